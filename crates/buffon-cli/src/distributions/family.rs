//! A family and its parameters, from the command line.

use anyhow::{Context, bail};
use buffon_dist::catalogue::{Any, FAMILIES, Family, Number};

use crate::exit::UsageError;

#[derive(clap::Args)]
#[command(after_help = list_of_families())]
pub struct Choice {
    /// One of the families listed below
    family: String,
    /// Its parameters, in order or as name=value
    #[arg(value_name = "PARAM")]
    parameters: Vec<String>,
}

pub struct Chosen {
    pub family: &'static Family,
    pub arguments: Vec<Number>,
    pub distribution: Any,
}

impl Choice {
    pub fn build(&self) -> anyhow::Result<Chosen> {
        let family = find_family(&self.family)?;
        let arguments = arrange(family, &self.parameters)?;
        Ok(Chosen { family, distribution: family.build(&arguments)?, arguments })
    }
}

impl Chosen {
    /// Whether it has masses and no density.
    pub fn has_masses(&self) -> bool {
        matches!(self.distribution, Any::Count(_)) || self.family.name == "empirical"
    }

    /// Whether its counts go on past `u64::MAX`, and do not just end at a parameter of that value.
    pub fn has_endless_counts(&self) -> bool {
        matches!(&self.distribution, Any::Count(counts) if *counts.support().end() == u64::MAX)
            && self.arguments.iter().all(|number| number.count != Some(u64::MAX))
    }

    pub fn title(&self) -> String {
        let Family { name, parameters, takes_list, .. } = self.family;
        if *takes_list {
            return format!("{name}, {} {}s", self.arguments.len(), parameters[0]);
        }
        let shown = |number: &Number| match number.count.filter(|&count| count < 1 << 20) {
            Some(count) => count.to_string(),
            None => format!("{:?}", number.real),
        };
        let pairs = parameters.iter().zip(&self.arguments);
        let pairs: Vec<String> =
            pairs.map(|(name, value)| format!("{name} = {}", shown(value))).collect();
        format!("{name}, {}", pairs.join(", "))
    }
}

pub fn number(text: &str) -> anyhow::Result<Number> {
    let text = text.trim();
    let hint = if text.contains(',') { " (give one at a time, with a decimal point)" } else { "" };
    let shown = crate::output::shortened(text);
    text.parse().ok().with_context(|| format!("{shown:?} is not a number{hint}"))
}

fn find_family(given: &str) -> Result<&'static Family, UsageError> {
    let plain = |name: &str| name.to_lowercase().replace(['-', '_'], "");
    FAMILIES.iter().find(|family| plain(family.name) == plain(given)).ok_or_else(|| {
        let likeness = |name: &str| strsim::jaro_winkler(name, given);
        let names = || FAMILIES.iter().map(|family| family.name);
        let nearest = names().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        UsageError(match nearest.filter(|name| likeness(name) > 0.8) {
            Some(nearest) => format!("there is no family {given:?}; did you mean {nearest}?"),
            None => format!(
                "there is no family {given:?}; there are {}",
                names().collect::<Vec<_>>().join(", ")
            ),
        })
    })
}

/// Puts named parameters in their places, and the others in the places that are left.
fn arrange(family: &Family, given: &[String]) -> anyhow::Result<Vec<Number>> {
    let misuse = |fault: String| UsageError(format!("{fault}; the form is `{}`", usage(family)));
    let place_of = |name: &str| {
        let place = family.parameters.iter().position(|known| *known == name);
        place.ok_or_else(|| misuse(format!("there is no parameter {name:?}")))
    };
    let (mut named, mut unnamed) = (vec![None; family.parameters.len()], Vec::new());
    for text in given {
        match text.split_once('=') {
            None => unnamed.push(text.as_str()),
            Some((name, value)) if family.takes_list => {
                unnamed.push(place_of(name).map(|_| value)?)
            }
            Some((name, value)) => {
                if named[place_of(name)?].replace(value).is_some() {
                    bail!(misuse(format!("{name} is given twice")));
                }
            }
        }
    }
    if family.takes_list && !given.is_empty() {
        return unnamed
            .into_iter()
            .map(|text| number(text).context(family.parameters[0]))
            .collect();
    } else if given.len() > named.len() {
        bail!(misuse(format!("{} parameters are too many", given.len())));
    }
    let mut unnamed = unnamed.into_iter();
    let read = |(text, &name): (Option<&str>, &&'static str)| {
        let text =
            text.or_else(|| unnamed.next()).ok_or_else(|| misuse(format!("{name} is missing")))?;
        number(text).context(name)
    };
    named.into_iter().zip(family.parameters).map(read).collect()
}

fn usage(family: &Family) -> String {
    let more = if family.takes_list { "..." } else { "" };
    format!("{} {}{more}", family.name, family.parameters.join(" "))
}

fn list_of_families() -> String {
    FAMILIES.iter().fold("Families:".into(), |list, family| format!("{list}\n  {}", usage(family)))
}
