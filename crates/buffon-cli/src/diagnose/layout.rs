//! Finding a file's delimiter, and its header below any title.

use anyhow::{Context, bail, ensure};
use csv::{ReaderBuilder, StringRecord, Trim};

use super::numbers::is_number;

/// The header must be among this many first rows.
const ROWS_EXAMINED: usize = 200;

/// These are cells, not comments.
const SPREADSHEET_ERRORS: [&str; 7] =
    ["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"];

pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '"']);
    line.starts_with('#') && !SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error))
}

/// A row with something in it.
pub struct Row {
    pub line: u64,
    pub cells: StringRecord,
}

impl Row {
    /// The cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.cells.len() - self.cells.iter().rev().take_while(|cell| cell.is_empty()).count()
    }

    fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().filter(|cell| !cell.is_empty())
    }

    fn has_number(&self) -> bool {
        self.filled().any(is_number)
    }

    /// Whether its last names count up from 0 or 1, as pandas names the columns of an array.
    fn counts_columns(&self) -> bool {
        let numbers: Vec<&str> = self.filled().skip_while(|cell| !is_number(cell)).collect();
        let counts_from = |first: usize| {
            numbers.iter().zip(first..).all(|(cell, count)| *cell == count.to_string())
        };
        let labelled = numbers.len() < self.width();
        counts_from(0) && (labelled || numbers.len() > 2)
            || counts_from(1) && labelled && numbers.len() > 1
    }
}

/// The rows of a text whose comments have been blanked.
pub fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = anyhow::Result<Row>> {
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).flexible(true).trim(Trim::All).delimiter(delimiter);
    let records = builder.from_reader(text.as_bytes()).into_records().map(move |record| {
        let mut cells = record?;
        let position = cells.position().context("a row has no position")?;
        // The reader gives the place before the blank lines that it skipped.
        let skipped = text.as_bytes()[position.byte() as usize..]
            .iter()
            .take_while(|&&byte| byte == b'\n')
            .count();
        let line = position.line() + skipped as u64;
        if delimiter == b' ' {
            cells = cells.iter().filter(|cell| !cell.is_empty()).collect();
        } else if cells.as_slice().contains('"') {
            // Quotes after a space are not the reader's to remove.
            cells = cells
                .iter()
                .map(|cell| {
                    cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell)
                })
                .collect();
        }
        Ok(Row { line, cells })
    });
    records.filter(|row| !matches!(row, Ok(row) if row.width() == 0))
}

pub struct Layout {
    pub delimiter: u8,
    pub header: Row,
}

impl Layout {
    pub fn of(text: &str) -> anyhow::Result<Self> {
        let first_rows =
            |delimiter| rows(text, delimiter).take(ROWS_EXAMINED).collect::<Result<Vec<_>, _>>();
        for delimiter in [b'\t', b';', b'|', b',', b' '] {
            let rows = first_rows(delimiter)?;
            let split = rows.iter().filter(|row| row.cells.len() > 1 && row.has_number()).count();
            if split > 0 && 2 * split >= rows.iter().filter(|row| row.has_number()).count() {
                let header = header_among(rows)?;
                let decimal_commas = delimiter == b','
                    && header.cells.len() == 1
                    && is_one_column(first_rows(b';')?, header.line);
                return Ok(Self {
                    delimiter: if decimal_commas { b';' } else { delimiter },
                    header,
                });
            }
        }
        Ok(Self { delimiter: b';', header: header_among(first_rows(b';')?)? })
    }
}

fn is_one_column(rows: Vec<Row>, header_line: u64) -> bool {
    rows.iter().filter(|row| row.line > header_line).all(|row| is_number(&row.cells[0]))
}

fn header_among(mut rows: Vec<Row>) -> anyhow::Result<Row> {
    // A title may hold a number too, but then the row below it, the header, holds none.
    let starts_data = |at: usize| rows[at..].iter().take(2).all(Row::has_number);
    let Some(mut first) = (0..rows.len()).find(|&at| starts_data(at)) else {
        bail!(if rows.is_empty() { "it has no rows" } else { "it has no rows of numbers" });
    };
    let below_names = first > 0
        && rows[first - 1].filled().count() + 1 >= rows[first].filled().count()
        && rows[first - 1].width() > 1;
    first += usize::from(!below_names && rows[first].counts_columns());
    ensure!(
        first > 0,
        "line {} holds numbers, where a header of column names is wanted",
        rows[0].line
    );
    let header = rows.swap_remove(first - 1);
    let width = header.filled().count();
    // In a narrow file, a broken first row must not pass for the header, and the header for a title.
    if let Some(cell) = header.filled().find(|cell| first > 1 && is_broken_value(cell)) {
        bail!("line {}: {cell:?} is neither a number nor a column's name", header.line);
    }
    if let Some(other) =
        rows[..first - 1].iter().find(|row| width > 2 && row.filled().count() >= width)
    {
        bail!("lines {} and {} both look like the header; keep one", other.line, header.line);
    }
    Ok(header)
}

fn is_broken_value(cell: &str) -> bool {
    let has_fraction = |word: &str| word.contains(['.', ',']) && is_number(word);
    let is_missing = ["n/a", "null", "none"].iter().any(|word| cell.eq_ignore_ascii_case(word));
    let has_no_letter = !cell.chars().any(char::is_alphabetic) && !cell.starts_with("...");
    !is_number(cell)
        && (is_missing
            || has_no_letter
            || cell.starts_with('#')
            || cell.split(' ').any(has_fraction))
}
