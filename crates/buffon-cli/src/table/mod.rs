//! Tables as people save them: the one reader behind every command that takes rows and columns.
//!
//! Cells are text. What a column means is for the command to say.

mod layout;
mod lines;
mod numbers;
mod rows;

use std::io::{self, Chain, Cursor, Read};
use std::path::Path;
use std::str::FromStr;

use anyhow::{bail, ensure};
use layout::{Layout, ROWS_EXAMINED};
use lines::{BLANK, Lines, is_blank, is_comment};
use numbers::{DecimalMark, is_number};
pub use rows::Row;
use rows::{Rows, filled_rows};

use crate::output::listed;

const MOST_COLUMNS: usize = 1 << 20;

/// What to say when a table's form cannot be told from its text.
#[derive(clap::Args)]
#[group(id = "table")]
#[command(next_help_heading = "Reading a table")]
pub struct Options {
    /// What stands between cells: one character, `tab` or `space` [default: found from the table]
    #[arg(long, value_name = "CHARACTER", value_parser = delimiter)]
    delimiter: Option<u8>,
    /// What stands before a number's fraction [default: found from the table]
    #[arg(long, value_enum, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// The line that names the columns, or 0 if none does [default: found from the table]
    #[arg(long, value_name = "LINE")]
    header: Option<u64>,
}

fn delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] if !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => Err("expected one ASCII character other than a quote, or `tab` or `space`"),
    }
}

fn refuse_other_formats(text: &str) -> anyhow::Result<()> {
    let start: String = text.chars().filter(|letter| !letter.is_whitespace()).take(6).collect();
    let formats = [("JSON", ["{\"", "[{", "[["]), ("HTML or XML", ["<table", "<!", "<?xml"])];
    match formats.iter().find(|(_, marks)| marks.iter().any(|mark| start.starts_with(mark))) {
        Some((format, _)) => bail!("it looks like {format}; save the table as CSV"),
        None => Ok(()),
    }
}

/// A file's name for messages.
pub fn source_name(path: &Path) -> String {
    if path == "-" { "standard input".into() } else { path.display().to_string() }
}

pub struct Table {
    /// Empty for a column without a name.
    pub names: Vec<String>,
    /// The line of the names, if there is one.
    pub header: Option<u64>,
    /// Whether the names are joined from two rows.
    pub has_levels: bool,
    /// Comments with their lines; of a stream, only those among its first rows.
    pub comments: Vec<(u64, String)>,
    /// `None` while no number has shown it.
    mark: Option<DecimalMark>,
    rows: Rows<Chain<Cursor<String>, Lines>>,
}

impl Table {
    /// Opens a file, or standard input for `-`, having seen all of it.
    pub fn read(path: &Path, options: &Options) -> anyhow::Result<Self> {
        let lines = match path == "-" {
            true => Lines::of_whole(io::stdin()),
            false => Lines::of_whole(std::fs::File::open(path)?),
        };
        Self::new(lines?, options, |_, _| false)
    }

    /// Opens standard input, having seen only its first rows. One is enough if it is a plain number,
    /// so that a program at the other end of a pipe gets each answer before it sends more.
    pub fn stream(options: &Options) -> anyhow::Result<Self> {
        let is_plain = options.header.is_none_or(|line| line == 0);
        let has_seen_enough = |rows, last: &str| {
            rows > ROWS_EXAMINED || rows == 1 && is_plain && last.trim().parse::<f64>().is_ok()
        };
        Self::new(Lines::of_stream(io::stdin())?, options, has_seen_enough)
    }

    fn new(
        mut lines: Lines,
        options: &Options,
        has_seen_enough: impl Fn(usize, &str) -> bool,
    ) -> anyhow::Result<Self> {
        let (mut text, mut comments, mut rows) = (String::new(), Vec::new(), 0);
        while let Some(line) = lines.next()? {
            let is_row = !is_blank(&line);
            text.extend([if is_row { &line } else { BLANK }, "\n"]);
            rows += usize::from(is_row && options.header.is_none_or(|first| lines.number >= first));
            if is_comment(&line) {
                comments.push((lines.number, line));
            } else if has_seen_enough(rows, &line) {
                break;
            }
        }
        refuse_other_formats(&text)?;
        let Layout { delimiter, names, header, has_levels } =
            Layout::of(&text, &comments, options)?;
        ensure!(names.len() <= MOST_COLUMNS, "it has more than {MOST_COLUMNS} columns");
        // Where commas do not part the cells but semicolons do, they mark decimals.
        let by_delimiter = (delimiter == b';').then_some(DecimalMark::Comma);
        let data = || filled_rows(&text, delimiter).filter(|row| Some(row.line) > header);
        let has_comma = |row: Row| row.filled().any(|cell| cell.contains(',') && is_number(cell));
        let mark = (options.decimal)
            .or_else(|| data().find_map(|row| row.filled().find_map(DecimalMark::proved_by)))
            .or_else(|| by_delimiter.filter(|_| data().any(has_comma)));
        let rows = Rows::new(Cursor::new(text).chain(lines), delimiter);
        Ok(Self { names, header, has_levels, comments, mark, rows })
    }

    /// The next row below the header. It may have fewer cells than there are columns.
    /// `before_waiting` is called whenever that may mean waiting for input.
    pub fn next_row(
        &mut self,
        mut before_waiting: impl FnMut() -> io::Result<()>,
    ) -> anyhow::Result<Option<Row>> {
        loop {
            if self.lines().may_wait() {
                before_waiting()?;
            }
            let Some(row) = self.rows.read()? else { return Ok(None) };
            if !row.is_blank() && Some(row.line) > self.header {
                let (line, found, wanted) = (row.line, row.width(), self.names.len());
                ensure!(
                    found <= wanted,
                    "line {line} has {found} cells, but the table has {wanted} columns"
                );
                return Ok(Some(row));
            }
        }
    }

    fn lines(&self) -> &Lines {
        self.rows.reader.get_ref().get_ref().1
    }

    /// Whether the last line has no end, as in a file that is still being written.
    pub fn is_unfinished(&self) -> bool {
        self.lines().is_unfinished
    }

    /// The number in a cell, NaN if it is missing, and `None` if the cell is other text.
    pub fn number<T: FromStr>(&mut self, cell: &str) -> anyhow::Result<Option<T>> {
        self.mark = self.mark.or_else(|| DecimalMark::proved_by(cell));
        let number = self.mark.unwrap_or(DecimalMark::Point).read(cell);
        match self.mark {
            None if number.is_some() && cell.contains(',') => bail!(
                "the comma in {cell:?} may mark decimals or thousands; say which with --decimal comma or --decimal point"
            ),
            _ if number.is_none() && is_number(cell) => {
                bail!("{cell:?} has another decimal mark than the table's other numbers")
            }
            _ => Ok(number),
        }
    }

    /// Whether a column has no name, or the one that pandas or readr gives such a column.
    pub fn is_unnamed(&self, column: usize) -> bool {
        let name = &self.names[column];
        let numbered = name.strip_prefix("Unnamed: ").or(name.strip_prefix("..."));
        name.is_empty() || numbered.is_some_and(|number| number.parse::<f64>().is_ok())
    }

    /// The column with this name; or else with this number, counted from 1, or this name in another case.
    pub fn column(&self, wanted: &str) -> anyhow::Result<usize> {
        let all = || 0..self.names.len();
        let number = wanted.trim_start_matches("column ").parse::<usize>().ok();
        let mut found: Vec<usize> = all().filter(|&at| self.names[at] == wanted).collect();
        if found.is_empty() {
            let is_like = |at: usize| self.names[at].eq_ignore_ascii_case(wanted);
            found.extend(all().filter(|&at| number == Some(at + 1) || is_like(at)));
        }
        match found[..] {
            [column] => Ok(column),
            [] => bail!("it has no column {wanted:?}, but has {}", self.described()),
            _ => bail!("two columns are named {wanted:?}; give its number"),
        }
    }

    /// The column asked for, or else the only one, not counting the unnamed row numbers that R and
    /// pandas put first.
    pub fn chosen_column(&self, wanted: Option<&str>) -> anyhow::Result<usize> {
        if let Some(wanted) = wanted {
            return self.column(wanted);
        }
        let last = self.names.len() - 1;
        let is_index = |column| self.header.is_some() && self.is_unnamed(column);
        let hint = if self.header.is_none() {
            ", or give --decimal comma for numbers like 1,5"
        } else {
            ""
        };
        ensure!(
            (0..last).all(is_index),
            "it has {}; choose one with --column{hint}",
            self.described()
        );
        Ok(last)
    }

    /// The header's line, if what was taken for a title or a name may have been a mistyped number.
    pub fn doubtful_header(&self, column: usize) -> Option<u64> {
        let has_digit = self.names[column].contains(|letter: char| letter.is_ascii_digit());
        self.header.filter(|&line| line > 1 || has_digit)
    }

    /// A column for messages.
    pub fn title(&self, column: usize) -> String {
        match &*self.names[column] {
            "" => format!("column {}", column + 1),
            name => format!("{name:?}"),
        }
    }

    /// The columns for messages.
    pub fn described(&self) -> String {
        listed((0..self.names.len()).map(|column| self.title(column)))
    }
}
