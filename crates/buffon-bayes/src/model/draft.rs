//! A network as the builder or a reader found it, and the checks that every network passes.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use super::network::parents_first;
use super::tabulate::{Body, Family, Tolerance};
use super::{MAX_NETWORK_ENTRIES, MAX_STATES, MAX_TABLE_ENTRIES, Network, Variable};
use crate::error::Listed;

/// What is wrong, and at which byte of the text it came from.
#[derive(Debug)]
pub(crate) struct Fault {
    #[cfg_attr(not(feature = "formats"), expect(dead_code))]
    pub at: usize,
    pub reason: String,
}

impl Fault {
    pub fn at<T>(at: usize, reason: impl Into<String>) -> Result<T, Self> {
        Err(Self { at, reason: reason.into() })
    }
}

/// A variable and its states.
pub(crate) struct Declaration {
    pub at: usize,
    pub name: String,
    pub states: Vec<String>,
}

/// A variable's parents and probabilities.
pub(crate) struct Definition<'a> {
    pub at: usize,
    pub child: String,
    pub parents: Vec<String>,
    pub body: Body<'a>,
}

#[derive(Default)]
pub(crate) struct Draft<'a> {
    pub name: String,
    pub declarations: Vec<Declaration>,
    pub definitions: Vec<Definition<'a>>,
}

/// A declaration with the positions of its states, by name.
pub(super) struct Indexed<'a> {
    pub declared: &'a Declaration,
    pub positions: BTreeMap<&'a str, usize>,
}

impl Draft<'_> {
    /// Checks everything, and returns the network with a warning for each table that was mended.
    pub fn finish(self, tolerance: Tolerance) -> Result<(Network, Vec<String>), Fault> {
        let by_name = index_variables(&self.declarations)?;
        let indexed = self.declarations.iter().map(index_states).collect::<Result<Vec<_>, _>>()?;
        let definitions = match_definitions(self.definitions, &self.declarations, &by_name)?;
        let family = |child: usize, parents: &[usize], at| Family {
            at,
            child: &indexed[child],
            parents: parents.iter().map(|&parent| &indexed[parent]).collect(),
            tolerance,
        };

        // Sizes come first, so that a short file cannot make us fill a huge table.
        let mut total = 0;
        for (child, (definition, parents)) in definitions.iter().enumerate() {
            let entries = family(child, parents, definition.at).entries(&definition.body);
            total += entries.min(MAX_NETWORK_ENTRIES);
            check_size(definition, entries, total)?;
        }

        let places: Vec<usize> = definitions.iter().map(|(definition, _)| definition.at).collect();
        let (mut variables, mut warnings) = (Vec::new(), Vec::new());
        for (child, (definition, parents)) in definitions.into_iter().enumerate() {
            let law = family(child, &parents, definition.at).law(definition.body, &mut warnings)?;
            let states = self.declarations[child].states.clone();
            variables.push(Variable { name: definition.child, states, parents, law });
        }

        let order = parents_first(&variables);
        if order.len() < variables.len() {
            let cycle = find_cycle(&variables, &order);
            let names: Vec<&str> = cycle.iter().map(|&v| variables[v].name()).collect();
            let reason = format!("the arcs form a cycle through {}", Listed(&names));
            return Fault::at(cycle.iter().map(|&v| places[v]).max().unwrap_or(0), reason);
        }
        let name = if self.name.is_empty() { "network".into() } else { self.name };
        Ok((Network { name, variables, by_name, order }, warnings))
    }
}

fn index_variables(declarations: &[Declaration]) -> Result<BTreeMap<String, usize>, Fault> {
    if declarations.is_empty() {
        return Fault::at(0, "the network has no variables");
    }
    let mut by_name = BTreeMap::new();
    for (index, Declaration { at, name, .. }) in declarations.iter().enumerate() {
        if name.is_empty() {
            return Fault::at(*at, "a variable has no name");
        }
        if by_name.insert(name.clone(), index).is_some() {
            return Fault::at(*at, format!("duplicate variable: `{name}` is declared twice"));
        }
    }
    Ok(by_name)
}

fn index_states(declared: &Declaration) -> Result<Indexed<'_>, Fault> {
    let Declaration { at, name, states } = declared;
    if !(1..=MAX_STATES).contains(&states.len()) {
        let count = states.len();
        return Fault::at(*at, format!("`{name}` has {count} states, and needs 1 to {MAX_STATES}"));
    }
    let mut positions = BTreeMap::new();
    for (position, state) in states.iter().enumerate() {
        if state.is_empty() {
            return Fault::at(*at, format!("a state of `{name}` has no name"));
        }
        if positions.insert(state.as_str(), position).is_some() {
            return Fault::at(*at, format!("duplicate state: `{name}` has `{state}` twice"));
        }
    }
    Ok(Indexed { declared, positions })
}

/// Gives each declared variable its one definition, and the positions of its parents.
fn match_definitions<'a>(
    definitions: Vec<Definition<'a>>,
    declarations: &[Declaration],
    by_name: &BTreeMap<String, usize>,
) -> Result<Vec<(Definition<'a>, Vec<usize>)>, Fault> {
    let mut matched: Vec<_> = declarations.iter().map(|_| None).collect();
    for definition in definitions {
        let Definition { at, child, .. } = &definition;
        let Some(&index) = by_name.get(child) else {
            return Fault::at(
                *at,
                format!("there is a table for `{child}`, which is not declared"),
            );
        };
        if matched[index].is_some() {
            return Fault::at(*at, format!("duplicate table: `{child}` already has one"));
        }
        let (mut parents, mut seen) = (Vec::new(), BTreeSet::new());
        for name in &definition.parents {
            let Some(&parent) = by_name.get(name) else {
                return Fault::at(*at, format!("the parent `{name}` of `{child}` is not declared"));
            };
            if parent == index {
                return Fault::at(
                    *at,
                    format!("the arcs form a cycle: `{child}` is its own parent"),
                );
            }
            if !seen.insert(parent) {
                return Fault::at(*at, format!("duplicate parent: `{child}` has `{name}` twice"));
            }
            parents.push(parent);
        }
        matched[index] = Some((definition, parents));
    }
    let complete = |(found, declared): (Option<_>, &Declaration)| match found {
        Some(found) => Ok(found),
        None => Fault::at(declared.at, format!("the table of `{}` is missing", declared.name)),
    };
    matched.into_iter().zip(declarations).map(complete).collect()
}

fn check_size(definition: &Definition<'_>, entries: u64, total: u64) -> Result<(), Fault> {
    let Definition { at, child, .. } = definition;
    if entries > MAX_TABLE_ENTRIES {
        let reason = format!(
            "the table of `{child}` is too large: it would have at least {entries} entries, and \
             the limit is {MAX_TABLE_ENTRIES}"
        );
        return Fault::at(*at, reason);
    }
    if total > MAX_NETWORK_ENTRIES {
        let reason = format!(
            "the tables are too large: with that of `{child}` they pass the limit of \
             {MAX_NETWORK_ENTRIES} entries in all"
        );
        return Fault::at(*at, reason);
    }
    Ok(())
}

/// Every unsorted variable has an unsorted parent, so following those must come round.
fn find_cycle(variables: &[Variable], sorted: &[usize]) -> Vec<usize> {
    let mut unsorted = vec![true; variables.len()];
    sorted.iter().for_each(|&v| unsorted[v] = false);
    let mut visited_at = vec![None; variables.len()];
    let mut path = Vec::new();
    let mut next = unsorted.iter().position(|&left| left);
    while let Some(variable) = next {
        if let Some(start) = visited_at[variable].replace(path.len()) {
            path.drain(..start);
            break;
        }
        path.push(variable);
        next = variables[variable].parents.iter().copied().find(|&parent| unsorted[parent]);
    }
    path.reverse();
    path
}
