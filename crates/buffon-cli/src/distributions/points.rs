//! The column of standard input that `buffon eval` works on.

use std::io::Write;

use anyhow::{Context, bail, ensure};
use buffon_dist::catalogue::Number;

use super::values::Written;
use crate::output;
use crate::table::{Options, Table};

/// Has `answer` write a line for each point, and writes NaN for a missing one, so that rows match.
pub fn answer_each<W: Write>(
    column: Option<&str>,
    options: &Options,
    out: &mut W,
    answer: impl Fn(Number, &mut W) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let mut table = Table::stream(options).context("the input")?;
    let chosen = column.map_or_else(|| only_column(&table), |name| table.column(name));
    let chosen = chosen.context("the input")?;
    let title = table.title(chosen);
    // What was taken for a title or a name may have been a mistyped point.
    let has_digit = table.names[chosen].contains(|letter: char| letter.is_ascii_digit());
    let mut doubtful_header =
        table.header.filter(|&line| column.is_none() && (line > 1 || has_digit));
    let (mut rows, mut missing) = (0_u64, 0_u64);
    while let Some(row) = table.next_row(|| out.flush()).context("the input")? {
        if let Some(line) = doubtful_header.take() {
            output::note(format_args!("note: reading the column {title}, named in line {line}"));
        }
        let mut answer_row = || {
            let cell = row.cells.get(chosen).with_context(|| format!("it ends before {title}"))?;
            match table.number::<Number>(cell)? {
                Some(x) if x.real.is_nan() => {
                    missing += 1;
                    Ok(f64::NAN.write_line(out)?)
                }
                Some(x) => answer(x, out),
                None => bail!("{:?} is not a number", output::shortened(cell)),
            }
        };
        answer_row().with_context(|| format!("line {} of the input", row.line))?;
        rows += 1;
    }
    if let Some(line) = table.header {
        ensure!(rows > 0, "line {line} of the input: {title} is not a number, and no rows follow");
    }
    if missing > 0 {
        output::warn(format_args!("NaN stands for {missing} of {rows} points, which are missing"));
    }
    Ok(())
}

/// The only column, not counting the unnamed row numbers that R and pandas put first.
fn only_column(table: &Table) -> anyhow::Result<usize> {
    let last = table.names.len() - 1;
    let is_index = |column| table.header.is_some() && table.is_unnamed(column);
    let hint =
        if table.header.is_none() { ", or give --decimal comma for numbers like 1,5" } else { "" };
    ensure!(
        (0..last).all(is_index),
        "it has {}; choose one with --column{hint}",
        table.described()
    );
    Ok(last)
}
