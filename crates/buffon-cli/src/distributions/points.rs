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
    let chosen = table.chosen_column(column).context("the input")?;
    let title = table.title(chosen);
    let mut doubtful_header = table.doubtful_header(chosen).filter(|_| column.is_none());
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
