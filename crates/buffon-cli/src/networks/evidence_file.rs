//! The files of `--evidence`, recognised by their content.

use std::collections::BTreeSet;
use std::fmt;
use std::fs::File;
use std::path::Path;

use anyhow::{Context, bail, ensure};
use buffon_bayes::{Network, formats};
use serde::de::{Deserializer, Error, MapAccess, Visitor};
use serde_json::Value;

use super::names;

/// Evidence on one variable, in the network's own names.
pub enum Finding<'a> {
    State(&'a str, &'a str),
    Likelihoods(&'a str, Vec<f64>),
}

impl<'a> Finding<'a> {
    pub fn typed(network: &'a Network, variable: &str, state: &str) -> anyhow::Result<Self> {
        let variable = names::variable(network, variable)?;
        Ok(Self::State(variable.name(), names::state(variable, state)?))
    }
}

pub fn read<'a>(path: &Path, network: &'a Network) -> anyhow::Result<Vec<Finding<'a>>> {
    let text = formats::read_text(File::open(path).context("cannot read the file")?)?;
    ensure!(!text.trim().is_empty(), "the file is empty");
    let lines = (1..).zip(text.lines().map(str::trim));
    let mut lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')).peekable();
    match lines.peek().map(|&(_, first)| first) {
        Some(first) if first.starts_with(['{', '[']) => {
            let mut json = serde_json::Deserializer::from_str(&text);
            let findings = json.deserialize_map(JsonFindings(network))?;
            json.end()?;
            Ok(findings)
        }
        Some(first) if first.starts_with(|c: char| c.is_ascii_digit()) && !first.contains('=') => {
            let pairs = formats::read_evid(text.as_bytes(), network)?.into_iter();
            Ok(pairs.map(|(variable, state)| Finding::State(variable, state)).collect())
        }
        _ => {
            let parse = |line: &str| {
                let (variable, state) = line
                    .split_once('=')
                    .context("expected VAR=STATE, or a file that is all JSON or all numbers")?;
                Finding::typed(network, variable, state)
            };
            lines
                .map(|(number, line)| parse(line).with_context(|| format!("line {number}")))
                .collect()
        }
    }
}

/// Reads entry by entry, since a map would drop a repeated key and forget the lines.
struct JsonFindings<'a>(&'a Network);

impl<'de, 'a> Visitor<'de> for JsonFindings<'a> {
    type Value = Vec<Finding<'a>>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"one JSON object, such as {"VAR": "STATE"}"#)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        let (mut findings, mut seen) = (Vec::new(), BTreeSet::new());
        while let Some((variable, value)) = entries.next_entry::<String, Value>()? {
            let finding = json_finding(self.0, &variable, &value).map_err(A::Error::custom)?;
            if let Finding::Likelihoods(name, _) = finding
                && !seen.insert(name)
            {
                return Err(A::Error::custom(format!("`{name}` has two lists of likelihoods")));
            }
            findings.push(finding);
        }
        Ok(findings)
    }
}

fn json_finding<'a>(
    network: &'a Network,
    variable: &str,
    value: &Value,
) -> anyhow::Result<Finding<'a>> {
    match value {
        Value::String(state) => Finding::typed(network, variable, state),
        // A number is a state's name, never its position.
        Value::Number(_) | Value::Bool(_) => Finding::typed(network, variable, &value.to_string()),
        Value::Array(items) => {
            let name = names::variable(network, variable)?.name();
            let likelihoods: Vec<f64> = items.iter().filter_map(Value::as_f64).collect();
            ensure!(
                likelihoods.len() == items.len(),
                "the likelihoods of `{name}` must be numbers"
            );
            Ok(Finding::Likelihoods(name, likelihoods))
        }
        _ => bail!("expected a state or a list of likelihoods for `{variable}`"),
    }
}
