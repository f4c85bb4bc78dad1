//! Tables with a column for each chain, such as `chain0, chain1`, or R's `X1.mu, X2.mu`.

use std::collections::HashSet;

use anyhow::ensure;

use super::remarks::Said;
use crate::output::listed;
use crate::table::Table;

/// The name of a parameter whose columns are named only for their chains or draws.
pub const NAMELESS: &str = "x";
const SEPARATORS: [char; 5] = ['.', '_', ':', ' ', '-'];
/// Numbered columns that outnumber the rows by this much are more likely draws than parameters.
const WIDE: usize = 10;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Columns {
    /// Each column is a parameter
    Parameters,
    /// Each column is a chain, of one parameter or of the one in its name
    Chains,
    /// Each column is a draw, and each row a chain
    Draws,
}

/// Each column's chain and parameter, if the columns are chains.
pub fn chains_among(
    names: &[&str],
    (table, rows): (&Table, usize),
    stated: Option<Columns>,
    said: &mut Said,
) -> anyhow::Result<Option<Vec<(u64, String)>>> {
    let complete = |read: fn(&str) -> Option<(u64, String)>| {
        let grid = names.iter().map(|name| read(name)).collect::<Option<Vec<_>>>();
        grid.filter(|grid| is_complete(grid))
    };
    // Without a first copy, which has no number, `theta.1` and `theta.2` are a Stan vector.
    let grid = complete(|name| by_word(name).or_else(|| by_prefix(name)))
        .or_else(|| complete(by_copy).filter(|grid| grid[0].1 == names[0]));
    match stated {
        Some(Columns::Chains) => {
            let each = || (1..).map(|chain| (chain, NAMELESS.into())).take(names.len()).collect();
            return Ok(Some(grid.unwrap_or_else(each)));
        }
        Some(_) => return Ok(None),
        None if grid.is_some() => said.notes.push(format!(
            "{} are taken for chains side by side; if they are not, give --columns parameters",
            listed(names)
        )),
        None => doubt_parameters(names, (table, rows), said)?,
    }
    Ok(grid)
}

/// Speaks up where columns that are read as parameters may be something else.
fn doubt_parameters(
    names: &[&str],
    (table, rows): (&Table, usize),
    said: &mut Said,
) -> anyhow::Result<()> {
    let count = names.len();
    let choice =
        format!("say what its {count} columns are with --columns parameters, chains or draws");
    ensure!(table.header.is_some() || count == 1, "it has no header; {choice}");
    ensure!(
        !table.has_levels,
        "neither row of its header numbers the chains; if its columns are parameters, give --columns parameters"
    );
    let first = stem(names[0]);
    let is_one_series = names.iter().all(|name| stem(name) == first)
        || names.iter().all(|name| name.to_ascii_lowercase().starts_with("chain"));
    let like_chains: Vec<&&str> = names.iter().filter(|name| by_word(name).is_some()).collect();
    if like_chains.len() > 1 {
        said.warnings.push(format!(
            "{} are read as parameters; if they are chains, give --columns chains and --ignore for any other column",
            listed(like_chains)
        ));
    } else if count > 1 && is_one_series {
        let is_of_an_array = ["", "V", "X"].contains(&first);
        ensure!(!is_of_an_array || count < WIDE * rows, "it has only {rows} rows; {choice}");
        said.notes.push(format!(
            "{} are read as parameters; if they are chains, give --columns chains",
            listed(names)
        ));
    }
    Ok(())
}

/// `chain0`, `chain:1.mu`, `mu_chain_2` or `mu[chain 2]`.
fn by_word(name: &str) -> Option<(u64, String)> {
    let start = name.to_ascii_lowercase().rfind("chain")?;
    let (before, after) = (&name[..start], &name[start + "chain".len()..]);
    let (chain, after) = leading_number(after.trim_start_matches(SEPARATORS))?;
    let parameter = match (before, after) {
        ("", "") => NAMELESS,
        ("", after) => after.strip_prefix(SEPARATORS)?,
        (before, "") => before.strip_suffix(SEPARATORS)?,
        (before, "]" | ")") => before.strip_suffix(['[', '('])?.trim_end(),
        _ => return None,
    };
    Some((chain, parameter.into()))
}

/// `1.mu`, before which R puts an X.
fn by_prefix(name: &str) -> Option<(u64, String)> {
    let (chain, rest) = leading_number(name.strip_prefix('X').unwrap_or(name))?;
    let parameter = rest.strip_prefix('.').filter(|rest| rest.contains(char::is_alphabetic))?;
    Some((chain, parameter.into()))
}

/// `mu`, `mu.1`, `mu.2`: how pandas and R rename columns that had one name.
fn by_copy(name: &str) -> Option<(u64, String)> {
    let copy = name.rsplit_once('.').and_then(|(stem, copy)| Some((copy.parse().ok()?, stem)));
    let (copy, parameter) = copy.unwrap_or((0, name));
    Some((copy, parameter.into()))
}

fn stem(name: &str) -> &str {
    name.trim_end_matches(|letter: char| letter.is_ascii_digit())
}

fn leading_number(text: &str) -> Option<(u64, &str)> {
    let rest = text.trim_start_matches(|letter: char| letter.is_ascii_digit());
    Some((text[..text.len() - rest.len()].parse().ok()?, rest))
}

/// Whether there are several chains, and each has each parameter once.
fn is_complete(grid: &[(u64, String)]) -> bool {
    let chains: HashSet<_> = grid.iter().map(|cell| cell.0).collect();
    let parameters: HashSet<_> = grid.iter().map(|cell| &cell.1).collect();
    let cells: HashSet<_> = grid.iter().collect();
    chains.len() > 1 && cells.len() == grid.len() && chains.len() * parameters.len() == grid.len()
}
