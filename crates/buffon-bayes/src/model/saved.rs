//! The serialised form of a network, which is checked like any other when it is read.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::tabulate::Body;
use super::{Law, Network, Variable};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Network")]
struct SavedNetwork<'a> {
    name: Cow<'a, str>,
    variables: Vec<SavedVariable<'a>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Variable")]
struct SavedVariable<'a> {
    name: Cow<'a, str>,
    states: Cow<'a, [String]>,
    parents: Vec<Cow<'a, str>>,
    law: SavedLaw<'a>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Law", rename_all = "snake_case")]
enum SavedLaw<'a> {
    Table(Cow<'a, [f64]>),
    NoisyMax(Vec<f64>),
}

impl<'a> SavedVariable<'a> {
    fn new(variable: &'a Variable, network: &'a Network) -> Self {
        Self {
            name: variable.name().into(),
            states: variable.states().into(),
            parents: variable.parents.iter().map(|&p| network.variables[p].name().into()).collect(),
            law: match &variable.law {
                Law::Table(table) => SavedLaw::Table(table.into()),
                Law::NoisyMax(gate) => SavedLaw::NoisyMax(
                    gate.effects.iter().flatten().chain(&gate.leak).copied().collect(),
                ),
            },
        }
    }
}

impl Serialize for Network {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let variables = self.variables.iter().map(|v| SavedVariable::new(v, self)).collect();
        SavedNetwork { name: self.name().into(), variables }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Network {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let saved = SavedNetwork::deserialize(deserializer)?;
        let mut builder = Network::builder().name(&saved.name);
        for variable in saved.variables {
            let body = match variable.law {
                SavedLaw::Table(table) => Body::Table(table.into_owned()),
                SavedLaw::NoisyMax(rows) => Body::NoisyMax(rows),
            };
            builder = builder.add(&variable.name, &variable.states, &variable.parents, body);
        }
        builder.build().map_err(de::Error::custom)
    }
}
