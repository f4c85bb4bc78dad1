//! Splitting text into rows of cells.

use std::io::Read;

use anyhow::ensure;
use csv::{Reader, ReaderBuilder, StringRecord};

/// The delimiter of a table with one column.
pub const NO_DELIMITER: u8 = 0;

pub struct Row {
    pub line: u64,
    /// Without their quotes and the spaces around them.
    pub cells: StringRecord,
    /// Whether the line is just `""`, which is how pandas writes a missing value in a lone column.
    is_quoted_nothing: bool,
}

impl Row {
    /// The cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.cells.len() - self.cells.iter().rev().take_while(|cell| cell.is_empty()).count()
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().filter(|cell| !cell.is_empty())
    }

    pub fn is_blank(&self) -> bool {
        self.width() == 0 && !self.is_quoted_nothing
    }
}

/// The rows of a text in which every line has an end and at least a space.
pub struct Rows<R> {
    pub reader: Reader<R>,
    delimiter: u8,
    record: StringRecord,
}

impl<R: Read> Rows<R> {
    pub fn new(text: R, delimiter: u8) -> Self {
        let mut builder = ReaderBuilder::new();
        let reader =
            builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text);
        Self { reader, delimiter, record: StringRecord::new() }
    }

    /// The next row, blank or not.
    pub fn read(&mut self) -> anyhow::Result<Option<Row>> {
        let line = self.reader.position().line();
        if !self.reader.read_record(&mut self.record)? {
            return Ok(None);
        }
        // An open quote takes in the rest of the text, with its last line end.
        let is_open = self.record.iter().next_back().is_some_and(|cell| cell.ends_with('\n'));
        ensure!(!is_open, "line {line} has a quote that is never closed");
        let mut cells =
            StringRecord::with_capacity(self.record.as_slice().len(), self.record.len());
        for cell in self.record.iter().map(str::trim) {
            if self.delimiter != b' ' || !cell.is_empty() {
                // Quotes after a space are not the parser's to remove.
                let unquoted = cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"'));
                cells.push_field(unquoted.unwrap_or(cell));
            }
        }
        Ok(Some(Row { line, cells, is_quoted_nothing: self.record == [""][..] }))
    }
}

/// The rows with something in them, up to any that cannot be read.
pub fn filled_rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut rows = Rows::new(text.as_bytes(), delimiter);
    std::iter::from_fn(move || rows.read().ok()?).filter(|row| row.width() > 0)
}
