//! One variable of a network.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::noisy_max::NoisyMax;
use super::{MAX_TABLE_ENTRIES, combinations};
use crate::Error;

/// The distribution of a variable given its parents.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Law {
    Table(Vec<f64>),
    /// Kept as a gate only where its table would be large.
    NoisyMax(NoisyMax),
}

/// A variable of a [`Network`](crate::Network): its states, parents and probabilities.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub(crate) name: String,
    pub(crate) states: Vec<String>,
    pub(crate) parents: Vec<usize>,
    pub(crate) law: Law,
}

impl Variable {
    /// The name, which no other variable of the network has.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names of the states.
    pub fn states(&self) -> &[String] {
        &self.states
    }

    /// The parents, as positions in [`Network::variables`](crate::Network::variables).
    pub fn parents(&self) -> &[usize] {
        &self.parents
    }

    /// The position of a state in [`states`](Self::states).
    ///
    /// # Errors
    /// [`Error::UnknownState`] unless a state has exactly this name.
    pub fn state_index(&self, state: &str) -> Result<usize, Error> {
        state_index(&self.name, &self.states, state)
    }

    /// The probabilities: one row for each combination of the parents' states, the last parent
    /// changing fastest, and in each row one entry for each state.
    ///
    /// # Errors
    /// [`Error::TableTooLarge`] for a noisy-MAX gate whose table would pass 2^24 entries.
    pub fn table(&self) -> Result<Cow<'_, [f64]>, Error> {
        match &self.law {
            Law::Table(table) => Ok(Cow::Borrowed(table)),
            Law::NoisyMax(gate) => {
                let entries = combinations(gate.parent_sizes().chain([self.states.len()]));
                if entries > MAX_TABLE_ENTRIES {
                    let purpose = format!("writing out the noisy-MAX gate `{}`", self.name);
                    return Err(Error::TableTooLarge {
                        purpose,
                        entries,
                        limit: MAX_TABLE_ENTRIES,
                    });
                }
                Ok(Cow::Owned(gate.table()))
            }
        }
    }
}

pub(crate) fn state_index(variable: &str, states: &[String], state: &str) -> Result<usize, Error> {
    states.iter().position(|name| name == state).ok_or_else(|| Error::UnknownState {
        variable: variable.into(),
        state: state.into(),
        states: states.into(),
    })
}
