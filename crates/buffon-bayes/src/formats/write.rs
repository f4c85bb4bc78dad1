//! Writes networks so that they read back the same, to the last bit of every probability.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::string::{String, ToString};
use std::vec::Vec;
use std::{format, vec};

use quick_xml::escape::escape;

use super::{Format, MAX_NESTING, NAME_PROPERTY};
use crate::model::{Law, for_each_combination};
use crate::{Error, Network, Variable};

const XML_DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// The text of a file that holds `network`.
///
/// Hugin and GeNIe allow only identifiers as variables' names. Any other name gets an identifier
/// for those programs, and a property from which [`read`](super::read) restores it. Gates are
/// written as tables, except that GeNIe's format keeps a noisy-MAX gate of over 1024 entries.
///
/// # Errors
/// [`Error::Unwritable`] for [`Format::Uai`], and for a name with a control character, with a blank
/// at either end or, in BIF, with a `"`. [`Error::TableTooLarge`] for a gate too large to write out.
pub fn write(network: &Network, format: Format) -> Result<String, Error> {
    for name in super::names(network).chain([&network.name]) {
        let forbidden = |c: char| c.is_control() || (c == '"' && format == Format::Bif);
        if name.contains(forbidden) || name.trim() != name {
            return Err(Error::Unwritable(format!("this format cannot hold the name {name:?}")));
        }
    }
    match format {
        Format::Bif => bif(network),
        Format::XmlBif => xmlbif(network),
        Format::Hugin => hugin(network),
        Format::Xdsl => xdsl(network),
        Format::Uai => Err(Error::Unwritable("UAI files have no names, and are only read".into())),
    }
}

fn joined<T: AsRef<str>>(items: impl Iterator<Item = T>, separator: &str) -> String {
    let mut text = String::new();
    for (position, item) in items.enumerate() {
        text.extend([if position == 0 { "" } else { separator }, item.as_ref()]);
    }
    text
}

/// The shortest decimals that read back exactly.
fn numbers(values: &[f64], separator: &str) -> String {
    joined(values.iter().map(|value| format!("{value:?}")), separator)
}

/// Calls `visit` with the parents' states and the probabilities of each row.
fn for_each_row(
    network: &Network,
    variable: &Variable,
    mut visit: impl FnMut(&[usize], &[f64]),
) -> Result<(), Error> {
    let table = variable.table()?;
    let mut rows = table.chunks(variable.states.len());
    let sizes: Vec<_> =
        variable.parents.iter().map(|&p| network.variables[p].states.len()).collect();
    for_each_combination(&sizes, |states| visit(states, rows.next().unwrap_or_default()));
    Ok(())
}

fn bif_name(name: &str) -> Cow<'_, str> {
    let special = |c: char| c.is_whitespace() || "{}()[],;|".contains(c);
    let quoted = name.contains(special) || name.contains("//") || name.contains("/*");
    if quoted { format!("\"{name}\"").into() } else { name.into() }
}

fn bif(network: &Network) -> Result<String, Error> {
    // Other programs take these for keywords, unless they are quoted.
    const KEYWORDS: [&str; 8] =
        ["network", "variable", "probability", "property", "type", "discrete", "table", "default"];
    let name = &network.name;
    let is_plain = identifier(name) == *name && !KEYWORDS.contains(&name.as_str());
    let quote = if is_plain { "" } else { "\"" };
    let mut out = format!("network {quote}{name}{quote} {{\n}}\n");
    for variable in &network.variables {
        let (name, size) = (bif_name(&variable.name), variable.states.len());
        let states = joined(variable.states.iter().map(|state| bif_name(state)), ", ");
        out += &format!("variable {name} {{\n  type discrete [ {size} ] {{ {states} }};\n}}\n");
    }
    for variable in &network.variables {
        let parents = || variable.parents.iter().map(|&parent| &network.variables[parent]);
        let bar = if variable.parents.is_empty() { "" } else { " | " };
        let given = joined(parents().map(|parent| bif_name(&parent.name)), ", ");
        out += &format!("probability ( {}{bar}{given} ) {{\n", bif_name(&variable.name));
        for_each_row(network, variable, |states, row| {
            let labels = joined(parents().zip(states).map(|(p, &s)| bif_name(&p.states[s])), ", ");
            let label = if states.is_empty() { "table".into() } else { format!("({labels})") };
            out += &format!("  {label} {};\n", numbers(row, ", "));
        })?;
        out += "}\n";
    }
    Ok(out)
}

fn xmlbif(network: &Network) -> Result<String, Error> {
    let element = |tag: &str, text: &str| format!("  <{tag}>{}</{tag}>\n", escape(text));
    let mut out = format!("{XML_DECLARATION}<BIF VERSION=\"0.3\">\n<NETWORK>\n");
    out += element("NAME", &network.name).trim_start();
    for variable in &network.variables {
        out += "<VARIABLE TYPE=\"nature\">\n";
        out += &element("NAME", &variable.name);
        out.extend(variable.states.iter().map(|state| element("OUTCOME", state)));
        out += "</VARIABLE>\n";
    }
    for variable in &network.variables {
        out += "<DEFINITION>\n";
        out += &element("FOR", &variable.name);
        out.extend(variable.parents.iter().map(|&p| element("GIVEN", &network.variables[p].name)));
        out += "  <TABLE>\n";
        for_each_row(network, variable, |_, row| out += &format!("    {}\n", numbers(row, " ")))?;
        out += "  </TABLE>\n</DEFINITION>\n";
    }
    Ok(out + "</NETWORK>\n</BIF>\n")
}

/// The name itself if it is letters, digits and underscores after a letter, else one like it.
fn identifier(name: &str) -> String {
    let prefix = if name.starts_with(|c: char| c.is_ascii_alphabetic()) { "" } else { "x" };
    let plain = name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' });
    prefix.chars().chain(plain).collect()
}

/// A distinct identifier for each variable.
fn identifiers(network: &Network) -> Vec<String> {
    let mut taken: BTreeSet<String> = network.by_name.keys().cloned().collect();
    let choose = |(index, variable): (usize, &Variable)| {
        let mut identifier = identifier(&variable.name);
        while identifier != variable.name && !taken.insert(identifier.clone()) {
            identifier += &format!("_{index}");
        }
        identifier
    };
    network.variables.iter().enumerate().map(choose).collect()
}

fn hugin(network: &Network) -> Result<String, Error> {
    let quoted = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
    let identifiers = identifiers(network);
    let mut out = format!("net\n{{\n  name = {};\n}}\n", quoted(&network.name));
    for (variable, identifier) in network.variables.iter().zip(&identifiers) {
        let states = joined(variable.states.iter().map(|state| quoted(state)), " ");
        out += &format!("node {identifier}\n{{\n  states = ({states});\n");
        if *identifier != variable.name {
            out += &format!("  label = {0};\n  {NAME_PROPERTY} = {0};\n", quoted(&variable.name));
        }
        out += "}\n";
    }
    for (variable, identifier) in network.variables.iter().zip(&identifiers) {
        let depth = variable.parents.len() + 1;
        if depth > MAX_NESTING {
            return Err(Error::Unwritable(format!("`{}` has too many parents", variable.name)));
        }
        let bar = if variable.parents.is_empty() { "" } else { " | " };
        let given = joined(variable.parents.iter().map(|&parent| &identifiers[parent]), " ");
        out += &format!("potential ({identifier}{bar}{given})\n{{\n  data =");
        for_each_row(network, variable, |states, row| {
            // A parent's group opens when all the parents after it are back at their first state.
            let opened = 1 + states.iter().rev().take_while(|&&state| state == 0).count();
            let closed = if opened == depth { 0 } else { opened };
            out +=
                &format!("{}\n    {}{}", ")".repeat(closed), "(".repeat(opened), numbers(row, " "));
        })?;
        out += &format!("{};\n}}\n", ")".repeat(depth));
    }
    Ok(out)
}

fn xdsl(network: &Network) -> Result<String, Error> {
    let own_name =
        |name: &str| format!("<property id=\"{NAME_PROPERTY}\">{}</property>", escape(name));
    let (identifiers, title) = (identifiers(network), identifier(&network.name));
    let mut out =
        format!("{XML_DECLARATION}<smile version=\"1.0\" id=\"{title}\" numsamples=\"10000\">\n");
    if title != network.name {
        out += &format!("  <properties>{}</properties>\n", own_name(&network.name));
    }
    out += "  <nodes>\n";
    // GeNIe wants parents first. Where they are already, the order stays.
    let sorted =
        network.variables.iter().enumerate().all(|(i, v)| v.parents.iter().all(|&p| p < i));
    for position in 0..network.variables.len() {
        let index = if sorted { position } else { network.order[position] };
        let variable = &network.variables[index];
        let mut lines: Vec<String> = variable
            .states
            .iter()
            .map(|state| format!("<state id=\"{}\" />", escape(state)))
            .collect();
        if identifiers[index] != variable.name {
            lines.insert(0, own_name(&variable.name));
        }
        if !variable.parents.is_empty() {
            let parents = joined(variable.parents.iter().map(|&parent| &identifiers[parent]), " ");
            lines.push(format!("<parents>{parents}</parents>"));
        }
        let tag = match &variable.law {
            Law::Table(table) => {
                lines.push(format!("<probabilities>{}</probabilities>", numbers(table, " ")));
                "cpt"
            }
            Law::NoisyMax(gate) => {
                let ranks = gate.parent_sizes().flat_map(|size| 0..size).map(|s| s.to_string());
                let rows = gate.effects.iter().chain([&gate.leak]).map(|rows| numbers(rows, " "));
                lines.push(format!("<strengths>{}</strengths>", joined(ranks, " ")));
                lines.push(format!("<parameters>{}</parameters>", joined(rows, " ")));
                "noisymax"
            }
        };
        let (id, lines) = (&identifiers[index], lines.join("\n      "));
        out += &format!("    <{tag} id=\"{id}\">\n      {lines}\n    </{tag}>\n");
    }
    Ok(out + "  </nodes>\n" + &genie_layout(network, &identifiers) + "</smile>\n")
}

/// The captions and places of the nodes, each generation in a row. pyAgrum needs this part too.
fn genie_layout(network: &Network, identifiers: &[String]) -> String {
    let name = escape(&network.name);
    let mut out =
        format!("  <extensions>\n    <genie version=\"1.0\" app=\"buffon\" name=\"{name}\">\n");
    let (mut rows, mut widths) = (vec![0; identifiers.len()], vec![0; identifiers.len()]);
    for &index in &network.order {
        let variable = &network.variables[index];
        rows[index] = variable.parents.iter().map(|&parent| rows[parent] + 1).max().unwrap_or(0);
        let (left, top) = (20 + 140 * widths[rows[index]], 20 + 90 * rows[index]);
        widths[rows[index]] += 1usize;
        let (id, name, right, bottom) =
            (&identifiers[index], escape(&variable.name), left + 120, top + 50);
        out += &format!(
            "      <node id=\"{id}\"><name>{name}</name><interior color=\"ffffff\" />\
             <outline color=\"000000\" /><font color=\"000000\" name=\"Arial\" size=\"8\" />\
             <position>{left} {top} {right} {bottom}</position></node>\n"
        );
    }
    out + "    </genie>\n  </extensions>\n"
}
