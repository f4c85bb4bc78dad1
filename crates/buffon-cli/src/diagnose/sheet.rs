//! One table in memory, as columns of numbers or labels.

use std::collections::HashSet;

use anyhow::{Context, bail, ensure};

use super::remarks::Said;
use crate::output::shortened;
use crate::table::{Row, Table};

pub struct Column {
    /// Empty if it has none.
    pub name: String,
    /// The column in words, for messages.
    pub title: String,
    /// NaN where a cell is missing or is text.
    pub values: Vec<f64>,
    /// The cells of text, with their rows.
    words: Vec<(usize, Box<str>)>,
    shortest_cell: usize,
}

/// What a cell is when it names a chain or a variable. Numbers sort by size, and `c2` before `c10`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Label<'s> {
    Whole(i64),
    Fraction(u64),
    Word(usize, &'s str),
}

impl std::fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Whole(number) => number.fmt(f),
            Self::Fraction(bits) => f64::from_bits(bits).fmt(f),
            Self::Word(_, word) => word.fmt(f),
        }
    }
}

impl Column {
    /// `None` if the cell is missing.
    pub fn label(&self, row: usize) -> Option<Label<'_>> {
        match self.values[row] {
            x if x as i64 as f64 == x => Some(Label::Whole(x as i64)),
            x if !x.is_nan() => Some(Label::Fraction(x.to_bits())),
            _ => {
                let at = self.words.binary_search_by_key(&row, |word| word.0).ok()?;
                Some(Label::Word(self.words[at].1.len(), &self.words[at].1))
            }
        }
    }

    /// A few numbers among remarks are text too, but a column of numbers may have many slips.
    pub fn is_text(&self) -> bool {
        self.words.len() > 9 * self.values.iter().filter(|x| !x.is_nan()).count()
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty() && self.values.iter().all(|x| x.is_nan())
    }

    /// Whether it has nothing but whole numbers, text and missing cells.
    pub fn is_discrete(&self) -> bool {
        self.values.iter().all(|x| x.is_nan() || x.fract() == 0.0)
    }
}

pub struct Sheet {
    pub columns: Vec<Column>,
    /// Each row's line in the file.
    pub lines: Vec<u64>,
}

impl Sheet {
    pub fn read(table: &mut Table, said: &mut Said) -> anyhow::Result<Self> {
        let mut seen = HashSet::new();
        let columns = table.names.iter().enumerate().map(|(at, name)| {
            let name = if table.is_unnamed(at) { "" } else { name };
            let line = table.header.unwrap_or(0);
            ensure!(
                name.is_empty() || seen.insert(name),
                "line {line}: two columns are named {name:?}"
            );
            let (name, title, values, words) = (name.into(), table.title(at), vec![], vec![]);
            Ok(Column { name, title, values, words, shortest_cell: usize::MAX })
        });
        let mut sheet = Self { columns: columns.collect::<Result<_, _>>()?, lines: Vec::new() };
        let mut next = table.next_row(|| Ok(()))?;
        while let Some(row) = next {
            next = table.next_row(|| Ok(()))?;
            if next.is_none() && sheet.is_cut_short(&row, table) {
                said.warnings
                    .push(format!("its last line, {}, is cut short and left out", row.line));
            } else {
                sheet.push(&row, table)?;
            }
        }
        ensure!(!sheet.lines.is_empty(), "it has no rows of numbers");
        Ok(sheet)
    }

    /// A cut within the last number may leave a number, but seldom one as long as those above it.
    fn is_cut_short(&self, row: &Row, table: &mut Table) -> bool {
        let last = &self.columns[self.columns.len() - 1];
        row.cells.get(self.columns.len() - 1).is_none_or(|cell| {
            let is_broken = !matches!(table.number::<f64>(cell), Ok(Some(_))) || cell.is_empty();
            let is_stub = self.lines.len() >= 20 && cell.len() + 3 < last.shortest_cell;
            table.is_unfinished() && !last.is_text() && !last.is_empty() && (is_broken || is_stub)
        })
    }

    fn push(&mut self, row: &Row, table: &mut Table) -> anyhow::Result<()> {
        let line = row.line;
        ensure!(
            table.header.is_none()
                || !row.cells.iter().zip(&table.names).all(|(a, b)| a == b)
                || row.filled().all(|cell| cell.parse::<f64>().is_ok()),
            "line {line} repeats the header; give each chain its own file, or a chain column"
        );
        for (at, column) in self.columns.iter_mut().enumerate() {
            let Some(cell) = row.cells.get(at) else {
                bail!("line {line} is cut short: it ends before {}", column.title)
            };
            let number = table.number(cell).with_context(|| format!("line {line}"))?;
            if number.is_none() {
                column.words.push((self.lines.len(), cell.into()));
            }
            column.values.push(number.unwrap_or(f64::NAN));
            column.shortest_cell = column.shortest_cell.min(cell.len());
        }
        self.lines.push(line);
        Ok(())
    }

    /// Refuses text in a column that should hold numbers.
    pub fn require_numbers(&self, column: usize) -> anyhow::Result<()> {
        let Column { title, words, .. } = &self.columns[column];
        words.first().map_or(Ok(()), |(row, word)| {
            bail!(
                "line {}: {title} is {:?}, which is not a number",
                self.lines[*row],
                shortened(word)
            )
        })
    }
}
