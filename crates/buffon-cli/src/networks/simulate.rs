//! `buffon simulate`: unweighted samples as CSV.

use std::io::Write;

use super::conditions::Conditions;
use crate::numbers;
use crate::output;
use crate::seed::Seed;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    conditions: Conditions,
    /// The number of rows
    #[arg(short = 'n', long, value_name = "N", value_parser = numbers::count)]
    samples: u64,
    #[command(flatten)]
    seed: Seed,
    /// Put no ' before names that a spreadsheet would run as formulas
    #[arg(long)]
    verbatim: bool,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let file = super::read(&arguments.conditions.network)?;
    let mut warnings = file.warnings;
    let query = arguments.conditions.query(&file.network)?;
    let mut simulation = query.simulate(arguments.seed.or_fresh()?)?;
    if !simulation.is_exact() {
        let text = "the tables of exact sampling do not fit, so the rows are resampled from \
                    weighted samples: some repeat, and they follow the posterior only approximately";
        warnings.push(text.into());
    }

    let mut cells = Cells { verbatim: arguments.verbatim, first_marked: None };
    let (mut text, mut columns) = (Vec::new(), Vec::new());
    for (column, variable) in simulation.variables().iter().enumerate() {
        let end = if column + 1 == simulation.variables().len() { b'\n' } else { b',' };
        text.extend(cells.encode(variable.name(), end)?);
        let states = variable.states().iter().map(|state| cells.encode(state, end));
        columns.push(states.collect::<Result<Vec<_>, _>>()?);
    }
    warnings.extend(cells.first_marked.map(|name| {
        format!("names such as `{name}` get a ' in front, so that spreadsheets keep them as text; --verbatim leaves it out")
    }));
    warnings.iter().for_each(output::warn);

    // The header waits for the first rows, so that evidence without weight prints nothing.
    let (mut out, bar, mut left) =
        (output::results(), output::progress_bar(arguments.samples), arguments.samples);
    while left > 0 {
        let rows = simulation.next_rows()?;
        let count = left.min(rows.count() as u64);
        for row in 0..count as usize {
            for (column, states) in columns.iter().enumerate() {
                text.extend(rows.state_index(row, column).map_or(&[][..], |state| &states[state]));
            }
            out.write_all(&text)?;
            text.clear();
        }
        left -= count;
        // Rows on the terminal are progress enough.
        if !std::io::IsTerminal::is_terminal(out.get_ref()) {
            bar.inc(count);
        }
    }
    out.write_all(&text)?;
    Ok(out.flush()?)
}

/// Turns each name into the bytes of its cell, once.
struct Cells {
    verbatim: bool,
    first_marked: Option<String>,
}

impl Cells {
    fn encode(&mut self, name: &str, end: u8) -> anyhow::Result<Vec<u8>> {
        let marked = !self.verbatim && looks_like_a_formula(name);
        if marked {
            self.first_marked.get_or_insert_with(|| name.into());
        }
        // Some spreadsheets split at these too.
        let style = if name.contains([';', '\t']) {
            csv::QuoteStyle::Always
        } else {
            csv::QuoteStyle::Necessary
        };
        let mut writer = csv::WriterBuilder::new()
            .quote_style(style)
            .buffer_capacity(64)
            .from_writer(Vec::new());
        writer.write_record([format!("{}{name}", if marked { "'" } else { "" })])?;
        let mut cell = writer.into_inner()?;
        cell.pop();
        cell.push(end);
        Ok(cell)
    }
}

/// Signed numbers and bare signs are harmless. A name that starts with the mark is marked again, so
/// that no two become one.
fn looks_like_a_formula(name: &str) -> bool {
    let name = name.trim_start_matches(|c: char| c == '\'' || c.is_whitespace());
    let is_harmless =
        name.parse().is_ok_and(f64::is_finite) || name.chars().all(|c| "+-".contains(c));
    name.starts_with(['=', '+', '-', '@']) && !is_harmless
}
