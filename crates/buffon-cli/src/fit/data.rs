//! The column that `buffon fit` works on.

use anyhow::{Context, bail, ensure};
use buffon_dist::fit::FitError;

use super::Arguments;
use crate::output;
use crate::table::{Row, Table};

pub struct Data {
    /// The column's name, or "value".
    pub name: String,
    pub values: Vec<f64>,
    /// All positive.
    pub weights: Option<Vec<f64>>,
    lines: Vec<u64>,
    pub warnings: Vec<String>,
}

impl Data {
    pub fn read(arguments: &Arguments) -> anyhow::Result<Self> {
        let mut table = Table::read(&arguments.file, &arguments.table)?;
        let column = table.chosen_column(arguments.column.as_deref())?;
        let weight_column =
            arguments.weights.as_deref().map(|name| table.column(name)).transpose()?;
        if let Some(line) = table.doubtful_header(column).filter(|_| arguments.column.is_none()) {
            let title = table.title(column);
            output::note(format_args!("note: reading the column {title}, named in line {line}"));
        }
        let (mut values, mut weights, mut lines, mut missing) = (vec![], vec![], vec![], 0);
        let (mut warnings, mut label) = (Vec::new(), None);
        while let Some(row) = table.next_row(|| Ok(()))? {
            let mut read = |column| {
                cell(&mut table, &row, column).with_context(|| format!("line {}", row.line))
            };
            let (value, weight) = (read(column)?, weight_column.map_or(Ok(1.0), read)?);
            ensure!(!(weight < 0.0), "line {}: the weight {weight} is negative", row.line);
            if value.is_nan() || weight.is_nan() {
                missing += 1;
            } else if weight > 0.0 {
                values.push(value);
                weights.push(weight);
                lines.push(row.line);
                label = row.filled().find(|cell| is_summary(cell)).map(output::shortened);
            }
        }
        if let (Some(label), [.., line]) = (label, &lines[..]) {
            warnings.push(format!("line {line} is labelled {label:?}, and is left out"));
            _ = (values.pop(), weights.pop());
        } else if let ([rest @ .., last], [_, _, _, _, .., line]) = (&values[..], &lines[..])
            && rest.iter().all(|x| x.abs() < 0.5 * last.abs())
            && (rest.iter().sum::<f64>() / last - 1.0).abs() < 1e-6
        {
            warnings
                .push(format!("line {line} is the sum of those above; remove it if it is a total"));
        }
        ensure!(!values.is_empty(), "{} has no numbers", table.title(column));
        if missing > 0 {
            let rows = missing + values.len();
            warnings.push(format!("{missing} of {rows} values are missing, and are left out"));
        }
        let name = Some(output::printable(&output::shortened(&table.names[column])));
        Ok(Self {
            name: name.filter(|name| !name.is_empty()).unwrap_or_else(|| "value".into()),
            values,
            weights: weight_column.map(|_| weights),
            lines,
            warnings,
        })
    }

    /// The error's message, with a line of the file in place of an index.
    pub fn explained(&self, error: FitError) -> String {
        match error {
            FitError::OutsideSupport { family, index, value, allowed, .. } => format!(
                "{family}: {value:?} in line {} is outside the support: it must be {allowed}",
                self.lines[index]
            ),
            _ => error.to_string(),
        }
    }
}

/// Whether a cell names the row that a spreadsheet adds below a table.
fn is_summary(cell: &str) -> bool {
    let word = cell.trim().trim_end_matches(':');
    ["total", "totals", "grand total", "sum"].iter().any(|label| word.eq_ignore_ascii_case(label))
}

/// NaN where it is missing, as it is in a row that a spreadsheet has cut short.
fn cell(table: &mut Table, row: &Row, column: usize) -> anyhow::Result<f64> {
    let text = row.cells.get(column).unwrap_or_default();
    match table.number::<f64>(text)? {
        Some(x) if x.is_infinite() => bail!("{:?} is not finite", output::shortened(text)),
        Some(x) => Ok(x),
        None => bail!("{:?} is not a number", output::shortened(text)),
    }
}
