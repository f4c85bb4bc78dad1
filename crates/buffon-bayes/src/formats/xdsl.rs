//! Reads GeNIe's XDSL: `cpt`, `deterministic` and `noisymax` nodes.

use std::collections::BTreeMap;
use std::string::String;
use std::vec::Vec;
use std::{format, vec};

use super::xml::Element;
use super::{NAME_PROPERTY, unsupported};
use crate::model::draft::{Declaration, Definition, Draft, Fault};
use crate::model::tabulate::Body;

pub(super) fn parse(root: &Element) -> Result<Draft<'static>, Fault> {
    if let Some(dynamic) = root.all("dynamic").next() {
        return Fault::at(dynamic.at, "this is a dynamic network; unroll it in GeNIe first");
    }
    let nodes = &root.one("nodes")?.children;
    let name = own_name(root).or(root.attribute("id")).unwrap_or_default().into();
    let mut draft = Draft { name, ..Draft::default() };
    let (mut names, mut sizes) = (BTreeMap::new(), BTreeMap::new());
    for node in nodes {
        let identifier = id(node)?;
        if !["cpt", "deterministic", "noisymax"].contains(&node.name.as_str()) {
            return unsupported(node.at, identifier, &node.name);
        }
        let name = String::from(own_name(node).unwrap_or(identifier));
        let states = node.all("state").map(|state| id(state).map(String::from));
        let states = states.collect::<Result<Vec<_>, _>>()?;
        names.insert(identifier, name.clone());
        sizes.insert(identifier, states.len());
        draft.declarations.push(Declaration { at: node.at, name, states });
    }
    for node in nodes {
        let parents = node.optional("parents")?.map(words).unwrap_or_default();
        let source = node.one(match node.name.as_str() {
            "cpt" => "probabilities",
            "deterministic" => "resultingstates",
            _ => "parameters",
        })?;
        let body = match node.name.as_str() {
            "cpt" => Body::Table(source.probabilities()?),
            "deterministic" => Body::Outcomes(words(source)),
            _ => Body::NoisyMax(gate_rows(node, source.probabilities()?, &parents, &sizes)?),
        };
        draft.definitions.push(Definition {
            at: source.at,
            child: id(node)?.into(),
            parents,
            body,
        });
    }
    super::rename(&mut draft, &names);
    Ok(draft)
}

fn id(element: &Element) -> Result<&str, Fault> {
    let missing = || Fault::at(element.at, format!("a <{}> has no `id`", element.name));
    element.attribute("id").map_or_else(missing, Ok)
}

/// The name that our writer left where it could not be an identifier.
fn own_name(element: &Element) -> Option<&str> {
    let holders = element.all("properties").chain([element]);
    let mut properties = holders.flat_map(|holder| holder.all("property"));
    properties.find(|property| property.attribute("id") == Some(NAME_PROPERTY)).map(Element::text)
}

fn words(element: &Element) -> Vec<String> {
    element.text().split_whitespace().map(String::from).collect()
}

/// Puts each parent's rows, which come in the order of `<strengths>`, in the order of its states.
fn gate_rows(
    node: &Element,
    parameters: Vec<f64>,
    parents: &[String],
    sizes: &BTreeMap<&str, usize>,
) -> Result<Vec<f64>, Fault> {
    let size = node.all("state").count();
    let parent_sizes: Option<Vec<usize>> =
        parents.iter().map(|parent| sizes.get(parent.as_str()).copied()).collect();
    // An unknown parent or a wrong length is reported with those of other nodes, later.
    let fits = |sizes: &Vec<usize>| (sizes.iter().sum::<usize>() + 1) * size == parameters.len();
    let Some(parent_sizes) = parent_sizes.filter(|sizes| !sizes.is_empty() && fits(sizes)) else {
        return Ok(parameters);
    };
    let strengths = node.one("strengths")?;
    let reason = format!("the strengths of `{}` must list each parent's states once", id(node)?);
    let mut listed = strengths.text().split_whitespace().map(|word| word.parse::<usize>().ok());
    let (mut rows, mut first) = (parameters.clone(), 0);
    for states in parent_sizes {
        let mut seen = vec![false; states];
        for rank in 0..states {
            let Some(state) = listed.next().flatten().filter(|&s| s < states && !seen[s]) else {
                return Fault::at(strengths.at, reason);
            };
            seen[state] = true;
            let row = &parameters[(first + rank) * size..][..size];
            rows[(first + state) * size..][..size].copy_from_slice(row);
        }
        first += states;
    }
    if listed.next().is_some() { Fault::at(strengths.at, reason) } else { Ok(rows) }
}
