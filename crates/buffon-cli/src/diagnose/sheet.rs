//! One CSV file as named columns.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{bail, ensure};

use super::layout::{self, Layout, Row, is_comment};
use super::numbers::{DecimalMark, is_number};

const CHAIN_NAMES: [&str; 5] = ["chain", "chains", "chain_id", "chain id", "chain_index"];
const DRAW_NAMES: [&str; 4] = ["draw", "iteration", "iter", "draws"];
/// What R and pandas call a column of row numbers once they have read it back.
const INDEX_NAMES: [&str; 6] = ["x", "index", "level_0", "1", "v1", "row"];

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Chain,
    Draw,
    Quantity,
    Ignored,
}

pub struct Column {
    pub name: String,
    pub role: Role,
    pub values: Vec<f64>,
}

pub struct Sheet {
    pub columns: Vec<Column>,
    /// Each row's line in the file.
    pub lines: Vec<u64>,
    /// Each row's chain, as written; empty without a chain column.
    pub chains: Vec<String>,
    pub comments: Vec<(u64, String)>,
    pub warnings: Vec<String>,
}

fn plain(name: &str) -> String {
    name.trim_matches(['.', '_']).to_lowercase()
}

impl Sheet {
    pub fn read(path: &Path) -> anyhow::Result<Self> {
        let whole = buffon_bayes::formats::read_text(std::fs::File::open(path)?)?;
        let (mut text, mut comments) = (String::with_capacity(whole.len()), Vec::new());
        for (line, number) in whole.lines().zip(1..) {
            let is_hint = line
                .trim_start_matches('"')
                .get(..4)
                .is_some_and(|start| start.eq_ignore_ascii_case("sep="));
            if is_comment(line) || is_hint && number == 1 {
                comments.push((number, line.to_owned()));
            } else {
                text.push_str(line);
            }
            text.push('\n');
        }
        drop(whole);

        let Layout { delimiter, header } = Layout::of(&text)?;
        let rows = || {
            layout::rows(&text, delimiter)
                .filter(|row| !matches!(row, Ok(row) if row.line <= header.line))
        };
        let mark = decimal_mark(rows(), delimiter)?;
        let first_rows = rows().take(100).collect::<Result<Vec<_>, _>>()?;
        let mut sheet = Self {
            columns: Vec::new(),
            lines: Vec::new(),
            chains: Vec::new(),
            comments,
            warnings: Vec::new(),
        };
        sheet.name_columns(&header, &first_rows)?;
        rows().try_for_each(|row| sheet.push(&row?, mark))?;
        sheet.ignore_row_numbers();
        Ok(sheet)
    }

    fn name_columns(&mut self, header: &Row, first_rows: &[Row]) -> anyhow::Result<()> {
        // R's write.table gives the column of row names no cell in the header.
        let has_row_names = first_rows.iter().all(|row| row.width() == header.cells.len() + 1)
            && first_rows.iter().all(|row| !row.cells[0].contains(['.', ',']))
            && first_rows.iter().map(|row| &row.cells[0]).collect::<HashSet<_>>().len()
                == first_rows.len();
        let names =
            has_row_names.then_some("").into_iter().chain(header.cells.iter().take(header.width()));
        let mut seen = HashSet::new();
        for (index, name) in names.enumerate() {
            let cells = || {
                first_rows
                    .iter()
                    .filter_map(|row| row.cells.get(index))
                    .filter(|cell| !cell.is_empty())
            };
            let role = if name.is_empty() || name.starts_with("Unnamed: ") {
                let before_names = seen.is_empty();
                ensure!(
                    before_names || cells().next().is_none(),
                    "line {}: column {} has no name",
                    header.line,
                    index + 1
                );
                Role::Ignored
            } else if !seen.insert(name) {
                bail!("line {}: two columns are named {name:?}", header.line);
            } else if CHAIN_NAMES.contains(&&*plain(name)) {
                ensure!(
                    self.column(Role::Chain).is_none(),
                    "line {}: two columns name the chain",
                    header.line
                );
                Role::Chain
            } else if DRAW_NAMES.contains(&&*plain(name)) {
                Role::Draw
            } else if cells().any(is_number) {
                Role::Quantity
            } else {
                self.warnings
                    .push(format!("the column {name:?} holds no numbers, and is left out"));
                Role::Ignored
            };
            self.columns.push(Column { name: name.into(), role, values: Vec::new() });
        }
        Ok(())
    }

    fn push(&mut self, row: &Row, mark: DecimalMark) -> anyhow::Result<()> {
        let (line, wanted) = (row.line, self.columns.len());
        ensure!(
            row.width() <= wanted,
            "line {line} has {} cells, but the header has {wanted}",
            row.width()
        );
        for (index, column) in
            self.columns.iter_mut().enumerate().filter(|(_, column)| column.role != Role::Ignored)
        {
            let name = &column.name;
            match (row.cells.get(index), column.role) {
                (None, _) => bail!("line {line} is cut short: it ends before {name:?}"),
                (Some(""), _) => bail!("line {line} has no value for {name:?}"),
                (Some(label), Role::Chain) => self
                    .chains
                    .push(mark.read(label).map_or(label.into(), |number| number.to_string())),
                (Some(cell), _) => match mark.read(cell) {
                    Some(number) => column.values.push(number),
                    None if cell == name => bail!(
                        "line {line} repeats the header; give each chain its own file, or a chain column"
                    ),
                    None if is_number(cell) => bail!(
                        "line {line}: {cell:?} has another decimal mark than the numbers before it"
                    ),
                    None => bail!("line {line}: {name:?} is {cell:?}, which is not a number"),
                },
            }
        }
        self.lines.push(line);
        Ok(())
    }

    fn ignore_row_numbers(&mut self) {
        let leading = self.columns.iter_mut().filter(|column| column.role != Role::Ignored);
        for column in leading.take_while(|column| INDEX_NAMES.contains(&&*plain(&column.name))) {
            let is_whole = column.values.first().is_some_and(|first| first.fract() == 0.0);
            if is_whole && column.values.windows(2).all(|pair| pair[1] == pair[0] + 1.0) {
                column.role = Role::Ignored;
            }
        }
    }

    pub fn column(&self, role: Role) -> Option<&Column> {
        self.columns.iter().find(|column| column.role == role)
    }
}

/// The mark that the first telling number uses.
fn decimal_mark(
    rows: impl Iterator<Item = anyhow::Result<Row>>,
    delimiter: u8,
) -> anyhow::Result<DecimalMark> {
    let mut doubtful = None;
    for row in rows {
        let row = row?;
        if let Some(mark) = row.cells.iter().find_map(DecimalMark::proved_by) {
            return Ok(mark);
        }
        let with_comma = || row.cells.iter().find(|cell| cell.contains(',') && is_number(cell));
        doubtful = doubtful.or_else(|| with_comma().map(|cell| (row.line, cell.to_owned())));
    }
    match doubtful {
        None => Ok(DecimalMark::Point),
        Some(_) if delimiter == b';' => Ok(DecimalMark::Comma),
        Some((line, cell)) => bail!(
            "line {line}: the comma in {cell:?} may mark decimals or thousands; save it with decimal points"
        ),
    }
}
