//! Finding a table's delimiter, and its header below any title.

use std::collections::HashSet;

use anyhow::{Context, bail, ensure};

use super::Options;
use super::numbers::{DecimalMark, is_number};
use super::rows::{NO_DELIMITER, Row, filled_rows};

/// The header must be among this many first rows.
pub const ROWS_EXAMINED: usize = 200;
const DELIMITERS: [u8; 5] = *b"\t;|, ";

pub struct Layout {
    pub delimiter: u8,
    /// Empty for a column without a name.
    pub names: Vec<String>,
    /// The line of the names, if there is one. The rows follow it.
    pub header: Option<u64>,
    /// Whether the names are joined from two rows.
    pub has_levels: bool,
}

impl Layout {
    /// From a text whose comments have been blanked, and those comments with their lines.
    pub fn of(text: &str, comments: &[(u64, String)], options: &Options) -> anyhow::Result<Self> {
        let skipped = options.header.unwrap_or(0);
        let first_rows = |delimiter| -> Vec<Row> {
            let rows = filled_rows(text, delimiter).skip_while(|row| row.line < skipped);
            rows.take(ROWS_EXAMINED).collect()
        };
        let delimiter = options.delimiter.unwrap_or_else(|| delimiter(first_rows, options.decimal));
        let rows = first_rows(delimiter);
        if let Some((names, line)) = joined_levels(&rows).filter(|_| options.header.is_none()) {
            return Ok(Self { delimiter, names, header: Some(line), has_levels: true });
        }
        let header = match options.header {
            Some(0) => None,
            Some(line) => rows.first().filter(|row| row.line == line),
            None => header_among(&rows)?,
        };
        let data = &rows[rows.partition_point(|row| header.is_some_and(|h| row.line <= h.line))..];
        let width = data.iter().map(Row::width).max().unwrap_or(1);
        if let Some(header) = header {
            let names = has_row_names(header, data).then_some("").into_iter();
            let names = names.chain(header.cells.iter().take(header.width().max(width)));
            let names = names.map(String::from).collect();
            return Ok(Self { delimiter, names, header: Some(header.line), has_levels: false });
        }
        // NumPy writes the header as a comment, not always with the rows' delimiter.
        let above = comments.iter().rfind(|(line, _)| match options.header {
            Some(wanted) => *line == wanted,
            None => data.first().is_some_and(|first| *line < first.line),
        });
        let named = above.and_then(|(line, comment)| {
            let comment = format!("{}\n", comment.trim().strip_prefix('#')?);
            let mut splits = DELIMITERS.iter().filter_map(|&at| filled_rows(&comment, at).next());
            let names = splits.find(|names| names.width() == width && !has_fraction(names))?;
            Some((names.cells.iter().take(width).map(String::from).collect(), Some(*line)))
        });
        let unnamed = (skipped == 0).then(|| (vec![String::new(); width], None));
        let (names, header) = named
            .or(unnamed)
            .with_context(|| format!("line {skipped} does not name the columns"))?;
        Ok(Self { delimiter, names, header, has_levels: false })
    }
}

/// The first that splits most rows of numbers, or of text if there are no numbers.
fn delimiter(first_rows: impl Fn(u8) -> Vec<Row>, mark: Option<DecimalMark>) -> u8 {
    let splits_most = |rows: &[Row], counts: fn(&Row) -> bool| {
        let split = rows.iter().filter(|row| counts(row) && row.cells.len() > 1).count();
        split > 0 && 2 * split >= rows.iter().filter(|row| counts(row)).count()
    };
    let lines = first_rows(NO_DELIMITER);
    for delimiter in DELIMITERS {
        let rows = first_rows(delimiter);
        if splits_most(&rows, has_number) {
            let is_one_column = delimiter == b',' && has_decimal_commas(&rows, &lines, mark);
            return if is_one_column { NO_DELIMITER } else { delimiter };
        }
    }
    let is_text = !lines.iter().any(has_number);
    let splits_text = |&delimiter: &u8| is_text && splits_most(&first_rows(delimiter), |_| true);
    DELIMITERS[..4].iter().copied().find(splits_text).unwrap_or(NO_DELIMITER)
}

/// Whether lines that commas split into `rows` are each one number. That takes more than their being
/// numbers: a single name above them, or without a header a line that has no comma.
fn has_decimal_commas(rows: &[Row], lines: &[Row], mark: Option<DecimalMark>) -> bool {
    let (above, data) = rows.split_at(rows.iter().position(has_number).unwrap_or(0));
    let is_lone = |row: &Row| row.cells.len() == 1;
    let is_shown = above.last().map_or_else(|| data.iter().any(is_lone), is_lone);
    (is_shown || mark == Some(DecimalMark::Comma))
        && lines.iter().filter(|line| line.line >= data[0].line).all(has_number)
}

/// Words such as `none` and `inf` may be names too, so among other words they do not count.
fn has_number(row: &Row) -> bool {
    row.filled().any(is_in_digits) || row.filled().all(is_number)
}

fn is_in_digits(cell: &str) -> bool {
    cell.contains(|letter: char| letter.is_ascii_digit()) && is_number(cell)
}

/// Whether a row has a number or a missing value wherever `other` has a number.
fn is_like(row: &Row, other: &Row) -> bool {
    let mut pairs = row.cells.iter().zip(&other.cells);
    row.cells.len() == other.cells.len()
        && other.filled().any(is_in_digits)
        && pairs.all(|(cell, other)| is_number(cell) || !is_in_digits(other))
}

fn is_fraction(word: &str) -> bool {
    word.contains(['.', ',']) && is_number(word)
}

fn has_fraction(row: &Row) -> bool {
    row.filled().any(is_fraction)
}

/// A title may hold a number too, but then the row below it, the header, holds none.
fn first_of_numbers(rows: &[Row]) -> Option<usize> {
    (0..rows.len()).find(|&at| rows[at..].iter().take(2).all(has_number))
}

/// The names and last line of a header in two levels, as pandas writes it. The first column may name
/// the levels, and a third row the index: `,mu,mu`, `chain,0,1` and `draw,,` give `draw`, `mu.chain 0`
/// and `mu.chain 1`.
fn joined_levels(rows: &[Row]) -> Option<(Vec<String>, u64)> {
    let above = &rows[..first_of_numbers(rows)?];
    let (upper, lower, index) = match above {
        [upper, lower] => (upper, lower, None),
        [upper, lower, index] if index.width() == 1 => (upper, lower, Some(index)),
        _ => return None,
    };
    let width = rows[above.len()].cells.len();
    let has_index = index.is_some() || upper.cells[0].is_empty() || lower.cells[0].is_empty();
    let part = |level: &Row, at: usize| match &level.cells[0] {
        name if has_index && !name.is_empty() => format!("{name} {}", &level.cells[at]),
        _ => level.cells[at].into(),
    };
    let is_level =
        |row: &Row| row.width() == width && row.cells.iter().skip(1).all(|it| !it.is_empty());
    let repeats = |row: &Row| row.filled().collect::<HashSet<_>>().len() < row.filled().count();
    // A row of units may repeat too, but not the names above it.
    let is_shown = repeats(upper) || index.is_some() && width > 2 && !has_fraction(lower);
    (is_level(upper) && is_level(lower) && is_shown).then(|| {
        let name = |at| match at {
            0 if has_index => index.map_or("", |row| &row.cells[0]).into(),
            _ => format!("{}.{}", part(upper, at), part(lower, at)),
        };
        ((0..width).map(name).collect(), index.unwrap_or(lower).line)
    })
}

/// The row above the first rows of numbers; without numbers, the first row that is as wide as any.
fn header_among(rows: &[Row]) -> anyhow::Result<Option<&Row>> {
    let Some(mut first) = first_of_numbers(rows) else {
        return Ok(rows.iter().rev().max_by_key(|row| row.width()));
    };
    // Missing values may have hidden the first rows.
    let numbers = &rows[first];
    while let [.., above, row] = &rows[..first]
        && is_like(row, numbers)
        && (above.width() >= numbers.width() || is_like(above, numbers))
    {
        first -= 1;
    }
    let below_names = first > 0
        && rows[first - 1].filled().count() + 1 >= rows[first].filled().count()
        && rows[first - 1].width() > 1;
    first += usize::from(!below_names && counts_columns(&rows[first], rows.get(first + 1)));
    let Some((header, titles)) = rows[..first].split_last() else { return Ok(None) };
    // In a narrow file, a broken first row must not pass for the header, and the header for a title.
    let is_suspect = !titles.is_empty() || header.width() == 1;
    if let Some(cell) = header.filled().find(|cell| is_suspect && is_broken_value(cell)) {
        bail!(
            "line {0}: {cell:?} is neither a number nor a column's name; if it is a name, give --header {0}",
            header.line
        );
    }
    let (filled, wanted) = (header.filled().count(), rows.get(first).map_or(0, Row::width));
    for title in titles.iter().filter(|_| filled > 2 || filled + 2 < wanted) {
        ensure!(
            title.filled().count() < filled.max(3),
            "lines {} and {} both look like the header; keep one, or choose it with --header",
            title.line,
            header.line
        );
    }
    Ok(Some(header))
}

/// Whether a row's last names count up from 0 or 1, as pandas names the columns of an array.
fn counts_columns(row: &Row, next: Option<&Row>) -> bool {
    let numbers: Vec<&str> = row.filled().skip_while(|cell| !is_number(cell)).collect();
    let counts_from =
        |first: usize| numbers.iter().zip(first..).all(|(cell, count)| *cell == count.to_string());
    let labelled = numbers.len() < row.width();
    let unlike_next = numbers.len() == 2 && next.is_some_and(|next| next.filled().all(is_fraction));
    counts_from(0) && (labelled || numbers.len() > 2 || unlike_next)
        || counts_from(1) && labelled && numbers.len() > 1
}

fn is_broken_value(cell: &str) -> bool {
    let has_no_letter = !cell.chars().any(char::is_alphabetic) && !cell.starts_with("...");
    !is_number(cell) && (has_no_letter || cell.starts_with('#') || cell.split(' ').any(is_fraction))
}

/// R's write.table gives the column of row names no cell in the header.
fn has_row_names(header: &Row, rows: &[Row]) -> bool {
    let mut seen = HashSet::new();
    let is_named = |row| {
        let Row { cells, .. }: &Row = row;
        row.width() == header.cells.len() + 1
            && !cells[0].contains(['.', ','])
            && seen.insert(&cells[0])
    };
    !rows.is_empty() && rows.iter().all(is_named)
}
