//! The options that `query` and `simulate` share.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, bail};
use buffon_bayes::{Network, Query};

use super::evidence_file::{self, Finding};
use super::names;
use crate::numbers;

#[derive(clap::Args)]
pub struct Conditions {
    /// A BIF, XMLBIF, Hugin, GeNIe or UAI file, gzipped or not
    pub network: PathBuf,
    /// An observation; may be repeated
    #[arg(long, value_name = "VAR=STATE", value_parser = assignment)]
    given: Vec<(String, String)>,
    /// Observations from a UAI .evid file, a JSON object, or VAR=STATE lines
    #[arg(long, value_name = "FILE")]
    evidence: Vec<PathBuf>,
    /// Set a variable from outside, cutting it off from its causes; may be repeated
    #[arg(long = "do", value_name = "VAR=STATE", value_parser = assignment)]
    interventions: Vec<(String, String)>,
    /// Report only this variable; may be repeated
    #[arg(long, value_name = "VAR")]
    target: Vec<String>,
    /// The most entries in a table of exact inference or of a proposal
    #[arg(long, value_name = "ENTRIES", value_parser = numbers::positive_count, default_value_t = Query::DEFAULT_MAX_TABLE)]
    max_table: u64,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (variable, state) = text.split_once('=').ok_or("expected VAR=STATE")?;
    Ok((variable.into(), state.into()))
}

impl Conditions {
    /// The query that these options describe.
    pub fn query<'a>(&self, network: &'a Network) -> anyhow::Result<Query<'a>> {
        let mut findings = Vec::new();
        for path in &self.evidence {
            let found =
                evidence_file::read(path, network).with_context(|| path.display().to_string())?;

            findings.extend(found);
        }
        for (variable, state) in &self.given {
            findings.push(Finding::typed(network, variable, state)?);
        }

        let (mut query, mut observed) =
            (network.query().max_table(self.max_table), BTreeMap::new());
        for finding in findings {
            match finding {
                Finding::Likelihoods(variable, values) => {
                    query = query.given_likelihood(variable, &values)
                }
                Finding::State(variable, state) => {
                    if let Some(other) =
                        observed.insert(variable, state).filter(|&other| other != state)
                    {
                        bail!(
                            "the evidence is impossible: `{variable}` is both `{other}` and `{state}`"
                        );
                    }
                }
            }
        }
        // In the order of their names, so that the order of the options changes no bit.
        for (variable, state) in observed {
            query = query.given(variable, state);
        }
        for (variable, state) in &self.interventions {
            let variable = names::variable(network, variable)?;
            query = query.intervene(variable.name(), names::state(variable, state)?);
        }
        for target in &self.target {
            query = query.targets(&[names::variable(network, target)?.name()]);
        }
        Ok(query)
    }
}
