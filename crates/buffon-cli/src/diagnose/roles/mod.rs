//! Which columns hold draws, and which say whose they are.
//!
//! A name only suggests a role: the column's contents must bear it out. Where a table could be read
//! in another way, a note or an error names the option for that.

mod counters;
mod labels;
mod runs;

use anyhow::ensure;
pub use runs::LEAST_DRAWS;
use runs::*;

use super::remarks::Said;
use super::sheet::Sheet;
use crate::output::listed;
use crate::table::Table;

const MOST_LABELS: usize = 8;

/// Columns, by name or by number from 1, whose role the user states.
#[derive(clap::Args)]
#[group(id = "roles")]
#[command(next_help_heading = "Columns, by name or by number from 1")]
pub struct Options {
    /// The column that tells chains apart
    #[arg(long, value_name = "COLUMN")]
    chain: Option<String>,
    /// The column that orders each chain's draws
    #[arg(long, value_name = "COLUMN")]
    draw: Option<String>,
    /// In a long table, a column that tells parameters apart; may be repeated
    #[arg(long, value_name = "COLUMN")]
    variable: Vec<String>,
    /// A column of draws, whatever else it looks like; may be repeated
    #[arg(long, value_name = "COLUMN")]
    keep: Vec<String>,
    /// A column to leave out; may be repeated
    #[arg(long, value_name = "COLUMN")]
    ignore: Vec<String>,
}

pub struct Roles<'s> {
    sheet: &'s Sheet,
    /// Each with its draws in order.
    pub runs: Vec<Run<'s>>,
    /// The columns of draws, in order; while roles are found, also those that have none yet.
    pub values: Vec<usize>,
    /// Those of them that the user said hold draws.
    pub kept: Vec<usize>,
    draw: Option<usize>,
}

impl<'s> Roles<'s> {
    pub fn of(
        (table, sheet): (&Table, &'s Sheet),
        first_row: usize,
        options: &Options,
        said: &mut Said,
    ) -> anyhow::Result<Self> {
        let find = |names: &[String]| -> anyhow::Result<Vec<usize>> {
            names.iter().map(|name| table.column(name)).collect()
        };
        let rows: Vec<usize> = (first_row..sheet.lines.len()).collect();
        ensure!(!rows.is_empty(), "it has no draws after warm-up");
        let mut roles = Self {
            sheet,
            runs: vec![Run { chain: None, variable: Vec::new(), rows }],
            values: (0..sheet.columns.len()).collect(),
            kept: find(&options.keep)?,
            draw: find(options.draw.as_slice())?.pop(),
        };
        find(&options.ignore)?.into_iter().chain(roles.draw).for_each(|column| roles.take(column));
        for (columns, mark) in [
            (&options.variable[..], as_variable as fn(&mut _, _)),
            (options.chain.as_slice(), as_chain),
        ] {
            for column in find(columns)? {
                roles.runs = split(&roles.runs, (sheet, column), mark)?;
                roles.take(column);
            }
        }
        // Without a header, a first column is as likely to hold draws as anything else.
        if table.header.is_some() {
            roles.find_variable(said)?;
            roles.find_chain(said)?;
            roles.find_counters(said)?;
            roles.drop_unnamed(said)?;
            roles.note_blocks(said);
        }
        roles.drop_text(said)?;
        roles.put_in_order(said)?;
        Ok(roles)
    }

    fn take(&mut self, column: usize) {
        self.values.retain(|&other| other != column);
    }

    fn open(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.values.iter().copied().filter(|column| !self.kept.contains(column))
    }

    fn is_named(&self, column: usize, names: &[&str]) -> bool {
        let name = self.sheet.columns[column].name.trim_matches(['.', '_']);
        names.iter().any(|known| known.eq_ignore_ascii_case(name))
    }

    fn named(&self, names: &[&str]) -> Vec<usize> {
        self.open().filter(|&column| self.is_named(column, names)).collect()
    }

    /// The columns that may label the rows: the first few, before any of fractions, and never the last.
    fn leading(&self) -> Vec<usize> {
        let may_label =
            |at: &usize| self.sheet.columns[*at].is_discrete() && Some(at) != self.values.last();
        self.open().take_while(may_label).take(MOST_LABELS).collect()
    }

    /// The column in words, and as an option's value.
    fn spelled(&self, column: usize) -> (&'s str, String) {
        let title = &self.sheet.columns[column].title;
        let short = title.trim_start_matches("column ");
        let is_a_name = self.sheet.columns.iter().any(|other| other.name == short);
        (title, if is_a_name { format!("{title:?}") } else { short.into() })
    }

    fn has_chains(&self) -> bool {
        self.runs[0].chain.is_some()
    }

    /// Unnamed columns before the named ones are the rows' labels.
    fn drop_unnamed(&mut self, said: &mut Said) -> anyhow::Result<()> {
        let first_named = self.sheet.columns.iter().position(|column| !column.name.is_empty());
        let unnamed = self.named(&[""]);
        for &column in &unnamed {
            let (contents, (title, value)) = (&self.sheet.columns[column], self.spelled(column));
            ensure!(
                Some(column) < first_named || contents.is_empty(),
                "{title} has no name; give --keep {value} or --ignore {value}"
            );
            if !contents.is_text() {
                // A stray word there marks a row that is no draw, such as one of means.
                self.sheet.require_numbers(column)?;
            }
            if !contents.is_empty()
                && pattern(&self.runs, contents) > Pattern::Rises
                && self.draw.is_none()
            {
                said.notes.push(format!(
                    "{title} has no name and is left out; if it tells chains apart, give --chain {value}"
                ));
            }
        }
        self.values.retain(|column| unnamed.binary_search(column).is_err());
        Ok(())
    }

    fn drop_text(&mut self, said: &mut Said) -> anyhow::Result<()> {
        let text: Vec<usize> = self.open().filter(|&at| self.sheet.columns[at].is_text()).collect();
        self.values.retain(|column| text.binary_search(column).is_err());
        if !text.is_empty() {
            let titles = listed(text.iter().map(|&column| &self.sheet.columns[column].title));
            said.warnings.push(format!(
                "the text in {titles} is left out; if it tells chains or parameters apart, give --chain or --variable"
            ));
        }
        self.values.iter().chain(&self.draw).try_for_each(|&at| self.sheet.require_numbers(at))
    }
}
