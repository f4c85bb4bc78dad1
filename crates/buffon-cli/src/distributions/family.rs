//! A family and its parameters, from the command line.

use anyhow::Context;
use buffon_dist::catalogue::{FAMILIES, Family, Number};
use buffon_dist::{AnyFamily, ParseFamilyError};

use crate::exit::UsageError;

#[derive(clap::Args)]
#[command(after_help = list_of_families())]
pub struct Choice {
    /// One of the families listed below, or a whole text such as "gamma(shape=2, scale=3)"
    family: String,
    /// Its parameters, in order or as name=value
    #[arg(value_name = "PARAM")]
    parameters: Vec<String>,
}

impl Choice {
    pub fn build(&self) -> anyhow::Result<AnyFamily> {
        let words = self.parameters.iter().map(String::as_str);
        let built = match self.parameters.is_empty() {
            true => self.family.parse(),
            false => Family::named(&self.family).and_then(|family| family.read(words)),
        };
        built.map_err(explained)
    }
}

/// Tells bad usage from bad input, and suggests the name that may have been meant.
pub fn explained(error: ParseFamilyError) -> anyhow::Error {
    match &error {
        ParseFamilyError::Name { given, known, .. } => {
            let likeness = |name: &str| strsim::jaro_winkler(name, given);
            let nearest = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
            UsageError(match nearest.filter(|name| likeness(name) > 0.8) {
                Some(nearest) => format!("there is no family {given:?}; did you mean {nearest}?"),
                None => error.to_string(),
            })
            .into()
        }
        ParseFamilyError::Form(fault) => UsageError(fault.clone()).into(),
        _ => error.into(),
    }
}

pub fn title(chosen: &AnyFamily) -> String {
    let Family { name, parameters, takes_list, .. } = chosen.family();
    if *takes_list {
        return format!("{name}, {} {}s", chosen.arguments().len(), parameters[0]);
    }
    let shown = |number: &Number| match number.count.filter(|&count| count < 1 << 20) {
        Some(count) => count.to_string(),
        None => format!("{:?}", number.real),
    };
    let pairs = parameters.iter().zip(chosen.arguments());
    let pairs: Vec<String> =
        pairs.map(|(name, value)| format!("{name} = {}", shown(value))).collect();
    format!("{name}, {}", pairs.join(", "))
}

pub fn number(text: &str) -> anyhow::Result<Number> {
    let text = text.trim();
    let hint = if text.contains(',') { " (give one at a time, with a decimal point)" } else { "" };
    let shown = crate::output::shortened(text);
    text.parse().ok().with_context(|| format!("{shown:?} is not a number{hint}"))
}

fn list_of_families() -> String {
    FAMILIES.iter().fold("Families:".into(), |list, family| format!("{list}\n  {}", family.usage()))
}
