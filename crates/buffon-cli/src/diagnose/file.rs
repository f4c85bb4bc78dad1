//! One file's chains, whatever its layout.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{bail, ensure};

use super::cmdstan::Comments;
use super::quantity::Quantity;
use super::remarks::Said;
use super::roles::{self, Roles};
use super::sampler::Statistics;
use super::sheet::{Label, Sheet};
use super::side_by_side::{self, Columns, NAMELESS};
use crate::output::listed;
use crate::table::{self, Table};

#[derive(clap::Args)]
#[group(id = "file")]
pub struct Options {
    /// The greatest tree depth that the sampler allowed [default: from the file, or else 10]
    #[arg(long, value_name = "DEPTH")]
    max_depth: Option<u32>,
    #[command(flatten)]
    roles: roles::Options,
    /// What the columns of draws are, where their names do not settle it
    #[arg(long, value_enum, value_name = "WHAT")]
    columns: Option<Columns>,
    #[command(flatten)]
    table: table::Options,
}

pub struct Chain {
    /// `None` if the file does not tell chains apart.
    pub label: Option<String>,
    pub parameters: Vec<(String, Vec<f64>)>,
    pub statistics: Statistics,
    /// The number of draws that the sampler was asked for.
    pub planned: Option<usize>,
}

struct Series {
    name: String,
    draws: Vec<f64>,
    is_kept: bool,
}

/// The chains are in the order of their labels, so that sorting the file changes nothing.
pub fn read(path: &Path, options: &Options, said: &mut Said) -> anyhow::Result<Vec<Chain>> {
    let mut table = Table::read(path, &options.table)?;
    let sheet = Sheet::read(&mut table, said)?;
    let comments = Comments(&table.comments);
    let roles =
        Roles::of((&table, &sheet), comments.warmup_rows(&sheet.lines), &options.roles, said)?;
    let name = |&column: &usize| match &sheet.columns[column] {
        column if column.name.is_empty() => &*column.title,
        column => &*column.name,
    };
    let names: Vec<&str> = roles.values.iter().map(name).collect();
    ensure!(!names.is_empty(), "it has no column of draws");
    if table.header.is_none() && options.columns.is_none() && names.len() == 1 {
        said.notes.push("its first row is read as a draw; if it is a header, give --header".into());
    }
    let grid = match (roles.runs[0].chain, options.columns) {
        (Some(_), Some(Columns::Chains)) => {
            bail!("a column tells its chains apart, so --columns chains does not suit it")
        }
        (Some(_), _) if sheet.lines.len() > roles.runs.len() => None,
        (_, stated) => {
            side_by_side::chains_among(&names, (&table, sheet.lines.len()), stated, said)?
        }
    };
    let chains = match options.columns {
        Some(Columns::Draws) => along_rows(&sheet, &roles),
        _ => down_columns(&sheet, &roles, &names, grid.as_deref()),
    };

    let max_depth = options.max_depth.map(f64::from).or(comments.setting("max_depth"));
    let chains = chains.into_iter().map(|(label, series)| {
        let (parameters, statistics) = sort_out(series, grid.is_some(), said);
        let statistics = Statistics::of(&statistics, max_depth, said);
        let (label, planned) =
            (label.map(|label| label.to_string()), comments.thinned("num_samples"));
        Chain { label, parameters, statistics, planned }
    });
    Ok(chains.collect())
}

type ByChain<'s> = BTreeMap<Option<Label<'s>>, Vec<Series>>;

/// With `grid`, each column has its own chain and parameter.
fn down_columns<'s>(
    sheet: &Sheet,
    roles: &Roles<'s>,
    names: &[&str],
    grid: Option<&[(u64, String)]>,
) -> ByChain<'s> {
    let mut chains = ByChain::new();
    let is_lone = grid.map_or(names.len() == 1, |grid| grid.iter().all(|cell| cell.1 == grid[0].1));
    for (at, &column) in roles.values.iter().enumerate() {
        for run in &roles.runs {
            let (chain, name) = match grid {
                Some(grid) => (Some(Label::Whole(grid[at].0 as i64)), &*grid[at].1),
                None => (run.chain, names[at]),
            };
            let name = full_name(name, &run.variable, is_lone);
            let draws = run.rows.iter().map(|&row| sheet.columns[column].values[row]).collect();
            let is_kept = roles.kept.contains(&column);
            chains.entry(chain).or_default().push(Series { name, draws, is_kept });
        }
    }
    chains
}

fn along_rows<'s>(sheet: &Sheet, roles: &Roles<'s>) -> ByChain<'s> {
    let mut chains = ByChain::new();
    for run in &roles.runs {
        for (&row, number) in run.rows.iter().zip(1..) {
            let name = full_name(NAMELESS, &run.variable, true);
            let draws = roles.values.iter().map(|&at| sheet.columns[at].values[row]).collect();
            let chain = run.chain.or(Some(Label::Whole(number)));
            chains.entry(chain).or_default().push(Series { name, draws, is_kept: false });
        }
    }
    chains
}

/// In a long table the labels index a column's name, or replace that of a lone column of values.
fn full_name(name: &str, labels: &[Label<'_>], is_lone: bool) -> String {
    match labels {
        [] => name.into(),
        [Label::Word(_, word)] if is_lone => (*word).into(),
        _ => {
            let labels: Vec<String> = labels.iter().map(Label::to_string).collect();
            format!("{name}[{}]", labels.join(","))
        }
    }
}

type Named = Vec<(String, Vec<f64>)>;

/// A chain's parameters, and its sampler's statistics.
fn sort_out(all: Vec<Series>, is_side_by_side: bool, said: &mut Said) -> (Named, Named) {
    let is_flag = |draws: &[f64]| draws.iter().all(|&x| x == 0.0 || x == 1.0);
    let beside_divergences =
        all.iter().any(|it| it.name == "diverging" && !it.is_kept && is_flag(&it.draws));
    let (mut parameters, mut statistics) = (Vec::new(), Vec::new());
    let (mut groups, mut guessed) = (BTreeSet::new(), Vec::new());
    for Series { name, draws, is_kept } in all {
        match Quantity::named(&name, beside_divergences) {
            Quantity::Parameter(name) => parameters.push((name, draws)),
            _ if is_kept => parameters.push((name, draws)),
            Quantity::Statistic(statistic) => {
                if statistic == name && !super::sampler::CMDSTAN_COLUMNS.contains(&statistic) {
                    guessed.push(name.clone());
                }
                statistics.push((statistic.to_owned(), draws));
            }
            Quantity::Grouped(group) => _ = groups.insert(group.to_owned()),
        }
    }
    if !guessed.is_empty() {
        said.notes.push(format!(
            "taken for the sampler's own, unless given to --keep: {}",
            listed(guessed)
        ));
    }
    if !groups.is_empty() {
        said.notes.push(format!("left out, being no part of the posterior: {}", listed(&groups)));
    }
    // A longer warm-up or a longer chain beside this one pads it with empty cells.
    if is_side_by_side || !groups.is_empty() {
        let filled = |(_, draws): &(_, Vec<f64>)| draws.iter().rposition(|x| !x.is_nan());
        if let Some(last) = parameters.iter().filter_map(filled).max() {
            parameters
                .iter_mut()
                .chain(&mut statistics)
                .for_each(|(_, draws)| draws.truncate(last + 1));
        }
    }
    (parameters, statistics)
}
