//! Reads XMLBIF: version 0.3 with `<DEFINITION>`, and the older form with `<PROBABILITY>`.

use std::format;
use std::string::String;
use std::vec::Vec;

use super::xml::Element;
use crate::model::draft::{Declaration, Definition, Draft, Fault};
use crate::model::tabulate::Body;

pub(super) fn parse(root: &Element) -> Result<Draft<'static>, Fault> {
    let network = if root.name == "network" { root } else { root.one("network")? };
    let mut draft = Draft::default();
    for element in &network.children {
        match element.name.as_str() {
            "name" => draft.name = element.text().into(),
            "variable" => draft.declarations.push(variable(element)?),
            "definition" => draft.definitions.push(definition(element, Body::Table)?),
            "probability" => draft.definitions.push(definition(element, Body::Transposed)?),
            _ => {}
        }
    }
    Ok(draft)
}

fn variable(element: &Element) -> Result<Declaration, Fault> {
    let name = element.one("name")?.text();
    for kind in element.attribute("type").into_iter().chain(element.all("type").map(Element::text))
    {
        if !["nature", "chance", "discrete"].contains(&kind.to_ascii_lowercase().as_str()) {
            return super::unsupported(element.at, name, kind);
        }
    }
    let states = element.all("outcome").chain(element.all("value"));
    let states = states.map(|state| state.text().into()).collect();
    Ok(Declaration { at: element.at, name: name.into(), states })
}

fn definition(
    element: &Element,
    layout: fn(Vec<f64>) -> Body<'static>,
) -> Result<Definition<'static>, Fault> {
    let child = String::from(element.one("for")?.text());
    if let Some(row) = element.all("entry").chain(element.all("default")).next() {
        let reason =
            format!("`{child}` has an <{}> row, and only a whole <TABLE> can be read", row.name);
        return Fault::at(row.at, reason);
    }
    let Some(table) = element.optional("table")? else {
        return Fault::at(element.at, format!("the table of `{child}` is missing"));
    };
    let parents = element.all("given").map(|parent| parent.text().into()).collect();
    Ok(Definition { at: table.at, child, parents, body: layout(table.probabilities()?) })
}
