//! From the names that people type to those of the network.

use anyhow::{anyhow, bail};
use buffon_bayes::{Network, Variable};

const SUGGESTIONS: usize = 3;
/// A name is suggested only if its similarity, from 0 to 1, is this close to the best.
const NEARLY_AS_SIMILAR: f64 = 0.15;
/// Comparing names takes quadratic time, so only their starts count.
const COMPARED_LETTERS: usize = 100;

pub fn variable<'a>(network: &'a Network, typed: &str) -> anyhow::Result<&'a Variable> {
    network.variable(typed).or_else(|unknown| {
        let known = network.variables().iter().map(Variable::name);
        match loosely(typed, known.clone())? {
            Some(name) => Ok(network.variable(name)?),
            None => Err(anyhow!("{unknown}; did you mean {}?", nearest(typed, known))),
        }
    })
}

pub fn state<'a>(variable: &'a Variable, typed: &str) -> anyhow::Result<&'a str> {
    let known = variable.states().iter().map(String::as_str);
    match variable.state_index(typed) {
        Ok(index) => Ok(&variable.states()[index]),
        Err(unknown) => loosely(typed, known.clone())?.ok_or_else(|| match known.len() {
            ..=SUGGESTIONS => unknown.into(),
            _ => anyhow!("{unknown}; did you mean {}?", nearest(typed, known)),
        }),
    }
}

/// The one name that `typed` is, but for blanks and quotes around it, or else for its case too.
fn loosely<'a>(
    typed: &str,
    known: impl Iterator<Item = &'a str>,
) -> anyhow::Result<Option<&'a str>> {
    let trimmed = typed.trim();
    let unquoted = |quote| trimmed.strip_prefix(quote)?.strip_suffix(quote);
    let bare = unquoted('"').or_else(|| unquoted('\'')).unwrap_or(trimmed);
    let lower = bare.to_lowercase();
    let alike: Vec<&str> = known.filter(|name| name.to_lowercase() == lower).collect();
    match alike.iter().find(|&&name| name == bare) {
        None if alike.len() > 1 => bail!("`{bare}` is ambiguous: it could be {}", either(&alike)),
        exact => Ok(exact.or(alike.first()).copied()),
    }
}

fn nearest<'a>(typed: &str, known: impl Iterator<Item = &'a str>) -> String {
    let start = |name: &str| name.to_lowercase().chars().take(COMPARED_LETTERS).collect::<String>();
    let typed = start(typed.trim());
    let mut ranked: Vec<_> =
        known.map(|name| (strsim::jaro_winkler(&typed, &start(name)), name)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let best = ranked.first().map_or(0.0, |first| first.0);
    ranked.retain(|other| other.0 >= best - NEARLY_AS_SIMILAR);
    either(&ranked.iter().take(SUGGESTIONS).map(|&(_, name)| name).collect::<Vec<_>>())
}

fn either(names: &[&str]) -> String {
    names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(" or ")
}
