//! `cargo xtask manual`: the manual's tables that have a row for each family.

use std::fmt::Write;
use std::fs;

use anyhow::Context;
use buffon_dist::catalogue::{FAMILIES, Family};

use crate::reference::tables;
use crate::verify::Score;

pub fn run() -> anyhow::Result<()> {
    for (page, table) in pages()? {
        let path = crate::in_repository(page);
        let text = fs::read_to_string(&path)?;
        fs::write(&path, text.replacen(table_like(&table, &text)?, &table, 1))?;
    }
    Ok(())
}

fn pages() -> anyhow::Result<[(&'static str, String); 2]> {
    Ok([("docs/distributions.md", families()?), ("docs/accuracy.md", accuracy()?)])
}

/// The table in `text` that has the same headings.
fn table_like<'t>(table: &str, text: &'t str) -> anyhow::Result<&'t str> {
    let headings = table.lines().next().unwrap_or_default();
    let rest = &text[text.find(headings).with_context(|| format!("no table {headings}"))?..];
    Ok(rest.find("\n\n").map_or(rest, |end| &rest[..=end]))
}

fn families() -> anyhow::Result<String> {
    let mut table =
        "| type | as text | parameters | drawn by | fitted to |\n|---|---|---|---|---|\n"
            .to_owned();
    for family @ Family { name, type_name, drawn_by, .. } in FAMILIES {
        let mut parameters =
            family.parameters.join(", ") + if family.takes_list { ", ..." } else { "" };
        if let Some(form) = &family.other_form {
            write!(parameters, "; or {}", form.parameters.join(", "))?;
        }
        let data = family.fitted_to().map_or(String::new(), |domain| format!("{domain:?} "));
        writeln!(table, "| `{type_name}` | `{name}` | {parameters} | {drawn_by} | {data}|")?;
    }
    Ok(table)
}

fn accuracy() -> anyhow::Result<String> {
    let mut table =
        "| family | buffon: rows passed | worst | statrs: rows passed | worst |\n|---|---|---|---|---|\n".to_owned();
    let cells = |score: &Score| match (score.attempted, score.worst) {
        (0, _) => "absent |".into(),
        (rows, f64::INFINITY) => format!("{} of {rows} | NaN or infinite", score.passed),
        (rows, worst @ ..10.0) => format!("{} of {rows} | {worst:.2}", score.passed),
        (rows, worst) => format!("{} of {rows} | {worst:.1e}", score.passed),
    };
    let mut totals = [[0; 2]; 2];
    for (family, rows) in tables(&crate::in_repository("tests/reference/distributions"))? {
        let scores = Score::of_both(family, &rows);
        writeln!(table, "| `{}` | {} | {} |", family.name, cells(&scores[0]), cells(&scores[1]))?;
        for (total, score) in totals.iter_mut().zip(scores) {
            *total = [total[0] + score.passed, total[1] + score.attempted];
        }
    }
    let [[ours, all], [theirs, tried]] = totals;
    Ok(table + &format!("| all | {ours} of {all} | | {theirs} of {tried} | |\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// statrs's figures depend on the platform's maths library, so they are left out.
    #[test]
    fn the_tables_are_up_to_date() -> anyhow::Result<()> {
        for ((page, table), columns) in pages()?.into_iter().zip([6, 4]) {
            let cells = |table: &str| -> Vec<String> {
                table.lines().map(|row| row.split('|').take(columns).collect()).collect()
            };
            let text = fs::read_to_string(crate::in_repository(page))?;
            assert_eq!(
                cells(table_like(&table, &text)?),
                cells(&table),
                "run `cargo xtask manual`"
            );
        }
        Ok(())
    }
}
