//! Tables with a column for each chain, such as `chain0, chain1`, or R's `X1.mu, X2.mu`.

use std::collections::HashSet;

use anyhow::ensure;

use super::remarks::Said;
use crate::output::listed;

/// The name of a parameter whose columns are named only for their chains.
const NAMELESS: &str = "x";
const SEPARATORS: [char; 5] = ['.', '_', ':', ' ', '-'];

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Columns {
    /// Each column is a parameter
    Parameters,
    /// Each column is a chain, of one parameter or of the one in its name
    Chains,
}

/// Each column's chain and parameter, if the columns are chains.
pub fn chains_among(
    names: &[&str],
    has_header: bool,
    stated: Option<Columns>,
    said: &mut Said,
) -> anyhow::Result<Option<Vec<(u64, String)>>> {
    let grid = names.iter().map(|name| by_word(name).or_else(|| by_prefix(name)));
    let grid = grid.collect::<Option<Vec<_>>>().filter(|grid| is_complete(grid));
    match stated {
        Some(Columns::Parameters) => return Ok(None),
        Some(Columns::Chains) => {
            let each = || (1..).map(|chain| (chain, NAMELESS.into())).take(names.len()).collect();
            return Ok(Some(grid.unwrap_or_else(each)));
        }
        None => {}
    }
    ensure!(
        has_header || names.len() == 1,
        "it has no header; say what its {} columns are with --columns parameters or --columns chains",
        names.len()
    );
    let is_numbered = |name: &&str| name.trim_start_matches(['V', 'X']).parse::<u64>().is_ok();
    let like_chains: Vec<&&str> = names.iter().filter(|name| by_word(name).is_some()).collect();
    if grid.is_some() {
        said.notes.push(format!(
            "{} are taken for chains side by side; if they are not, give --columns parameters",
            listed(names)
        ));
    } else if like_chains.len() > 1 {
        said.warnings.push(format!(
            "{} are read as parameters; if they are chains, give --columns chains and --ignore for any other column",
            listed(like_chains)
        ));
    } else if names.len() > 1 && names.iter().all(is_numbered) {
        said.notes.push(
            "its numbered columns are read as parameters; if they are chains, give --columns chains".into(),
        );
    }
    Ok(grid)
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
