//! Numbers as programs and spreadsheets write them.

use std::borrow::Cow;

pub const SPREADSHEET_ERRORS: [&str; 7] =
    ["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"];

/// For a value that is missing or undefined. The last ones are from Microsoft's C library.
const MISSING: [&str; 11] =
    ["", "NA", "N/A", "#N/A", "<NA>", "null", "None", "nan(ind)", "nan(snan)", "1.#IND", "1.#QNAN"];

/// What stands before the fraction. The other of the two may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    /// The mark that `cell` proves, by being a number under it alone.
    pub fn proved_by(cell: &str) -> Option<Self> {
        if !cell.contains(['.', ',']) {
            return None;
        }
        match [Self::Point, Self::Comma].map(|mark| mark.read::<f64>(cell).is_some()) {
            [true, false] => Some(Self::Point),
            [false, true] => Some(Self::Comma),
            _ => None,
        }
    }

    /// Missing values read as NaN, and truth values as 0 and 1.
    pub fn read<T: std::str::FromStr>(self, cell: &str) -> Option<T> {
        if self == Self::Point
            && let Ok(number) = cell.parse()
        {
            return Some(number);
        }
        self.plain(cell)?.parse().ok()
    }

    fn plain(self, cell: &str) -> Option<Cow<'static, str>> {
        let unsigned = cell.strip_prefix('-').filter(|rest| !rest.is_empty()).unwrap_or(cell);
        if MISSING.iter().any(|word| unsigned.eq_ignore_ascii_case(word)) {
            return Some("NaN".into());
        }
        for (word, value) in [("true", "1"), ("false", "0"), ("1.#INF", "inf"), ("-1.#INF", "-inf")]
        {
            if cell.eq_ignore_ascii_case(word) {
                return Some(value.into());
            }
        }
        let cell: Cow<'_, str> =
            if cell.is_ascii() { cell.into() } else { cell.replace('\u{2212}', "-").into() };
        let (mark, separator) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction) =
            cell.split_once(mark).map_or((&*cell, None), |(whole, rest)| (whole, Some(rest)));
        let mut plain = ungrouped(whole, separator)?;
        plain.extend(fraction.into_iter().flat_map(|fraction| [".", fraction]));
        Some(plain.into())
    }
}

/// Removes separators of thousands, if they stand where such separators do.
fn ungrouped(whole: &str, separator: char) -> Option<String> {
    let groups: Vec<&str> = whole.split([separator, ' ', '\u{a0}', '\u{202f}', '\'']).collect();
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let first = groups[0].trim_start_matches(['-', '+']);
    let grouped = (1..=3).contains(&first.len())
        && digits(first)
        && !first.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3 && digits(group));
    (groups.len() == 1 || grouped).then(|| groups.concat())
}

/// Under either mark, and missing values included.
pub fn is_number(cell: &str) -> bool {
    DecimalMark::Point.read::<f64>(cell).or_else(|| DecimalMark::Comma.read(cell)).is_some()
}
