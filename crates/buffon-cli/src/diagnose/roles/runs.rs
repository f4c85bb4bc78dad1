//! Rows in groups, one for each chain and variable, and what a column's numbers do within them.

use std::collections::{BTreeMap, HashMap};

use anyhow::bail;

use crate::diagnose::sheet::{Column, Label, Sheet};

pub const LEAST_DRAWS: usize = 4;

/// The rows of one chain; in a long table, those of one of its variables.
#[derive(Clone)]
pub struct Run<'s> {
    pub chain: Option<Label<'s>>,
    pub variable: Vec<Label<'s>>,
    pub rows: Vec<usize>,
}

/// Splits each run by a column's labels, which `mark` records. Labels keep their first order.
pub fn split<'s>(
    runs: &[Run<'s>],
    (sheet, column): (&'s Sheet, usize),
    mark: fn(&mut Run<'s>, Label<'s>),
) -> anyhow::Result<Vec<Run<'s>>> {
    let (column, mut parts) = (&sheet.columns[column], Vec::new());
    for run in runs {
        let mut places = HashMap::new();
        for &row in &run.rows {
            let Some(label) = column.label(row) else {
                bail!("line {} has no value for {}", sheet.lines[row], column.title)
            };
            let place = *places.entry(label).or_insert_with(|| {
                let mut part =
                    Run { chain: run.chain, variable: run.variable.clone(), rows: vec![] };
                mark(&mut part, label);
                parts.push(part);
                parts.len() - 1
            });
            parts[place].rows.push(row);
        }
    }
    Ok(parts)
}

pub fn as_chain<'s>(run: &mut Run<'s>, label: Label<'s>) {
    run.chain = Some(label);
}

pub fn as_variable<'s>(run: &mut Run<'s>, label: Label<'s>) {
    run.variable.push(label);
}

/// Splits each run into chains where a counter starts again, if it always does so from one number.
pub fn split_at_restarts<'s>(runs: &[Run<'s>], counter: &Column) -> Option<Vec<Run<'s>>> {
    let mut parts = Vec::new();
    for run in runs {
        let pieces = run.rows.chunk_by(|&a, &b| counter.values[a] < counter.values[b]);
        for (rows, number) in pieces.zip(1..) {
            if rows.len() < LEAST_DRAWS || counter.values[rows[0]] != counter.values[run.rows[0]] {
                return None;
            }
            let (chain, variable) = (Some(Label::Whole(number)), run.variable.clone());
            parts.push(Run { chain, variable, rows: rows.into() });
        }
    }
    Some(parts)
}

/// Whether the runs' rows come in blocks or in turns, as chains are written and no draws fall.
pub fn are_orderly(runs: &[Run<'_>]) -> bool {
    let is_even = |rows: &[usize]| rows.windows(3).all(|at| at[1] - at[0] == at[2] - at[1]);
    are_long(runs) && runs.iter().all(|run| is_even(&run.rows))
}

pub fn are_equal(runs: &[Run<'_>]) -> bool {
    runs.iter().all(|run| run.rows.len() == runs[0].rows.len())
}

/// Whether the runs are long enough for chains, on average.
pub fn are_long(runs: &[Run<'_>]) -> bool {
    runs.iter().map(|run| run.rows.len()).sum::<usize>() >= LEAST_DRAWS * runs.len()
}

/// What a column's numbers do within runs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pattern {
    /// They are different whole numbers, mostly evenly spaced, in any order.
    Counts,
    /// They rise from row to row.
    Rises,
    /// They would count, but most occur equally often instead of once.
    Repeats,
    Varies,
}

/// The loosest pattern of any run.
pub fn pattern(runs: &[Run<'_>], column: &Column) -> Pattern {
    let of_run = |run: &Run<'_>| {
        let mut values: Vec<f64> = run.rows.iter().map(|&row| column.values[row]).collect();
        let rises = values.is_sorted_by(|a, b| a < b);
        let otherwise = if rises { Pattern::Rises } else { Pattern::Varies };
        if !values.iter().all(|x| x.fract() == 0.0) {
            return otherwise;
        }
        values.sort_by(f64::total_cmp);
        let ties: Vec<&[f64]> = values.chunk_by(|a, b| a == b).collect();
        let gaps = ties.windows(2).map(|pair| (pair[1][0] - pair[0][0]) as u64);
        match mostly_one(gaps) {
            true if ties.len() == values.len() => Pattern::Counts,
            true if ties.len() >= LEAST_DRAWS
                && mostly_one(ties.iter().map(|tie| tie.len() as u64)) =>
            {
                Pattern::Repeats
            }
            _ => otherwise,
        }
    };
    runs.iter().map(of_run).max().unwrap_or(Pattern::Varies)
}

/// Whether two thirds of the numbers are the same.
fn mostly_one(numbers: impl ExactSizeIterator<Item = u64>) -> bool {
    let (total, mut counts) = (numbers.len(), BTreeMap::<_, usize>::new());
    numbers.for_each(|number| *counts.entry(number).or_default() += 1);
    3 * counts.into_values().max().unwrap_or(0) >= 2 * total
}
