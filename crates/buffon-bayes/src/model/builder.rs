//! Networks written in code.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use super::Network;
use super::draft::{Declaration, Definition, Draft};
use super::tabulate::{Body, Tolerance};
use crate::Error;

/// Collects variables, in any order, for [`build`](Self::build) to check.
///
/// ```
/// let network = buffon_bayes::Network::builder()
///     .table("Frost", &["yes", "no"], &[], &[0.1, 0.9])
///     .table("Drought", &["yes", "no"], &[], &[0.2, 0.8])
///     .noisy_or("Wilt", ["yes", "no"], &[("Frost", "yes", 0.7), ("Drought", "yes", 0.9)], 0.01)
///     .deterministic("Alarm", &["on", "off"], &["Frost", "Wilt"], |parents| {
///         if parents.contains(&"yes") { "on" } else { "off" }
///     })
///     .build()?;
/// assert_eq!(network.markov_blanket("Drought")?, ["Frost", "Wilt"]);
/// # Ok::<(), buffon_bayes::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct NetworkBuilder {
    draft: Draft<'static>,
}

impl NetworkBuilder {
    /// Names the network.
    pub fn name(mut self, name: &str) -> Self {
        self.draft.name = name.into();
        self
    }

    /// Adds a variable with a table of probabilities: one row for each combination of the parents'
    /// states, the last parent changing fastest, and in each row one entry for each state.
    pub fn table(self, name: &str, states: &[&str], parents: &[&str], table: &[f64]) -> Self {
        self.add(name, states, parents, Body::Table(table.into()))
    }

    /// Adds a variable whose state is the one that `rule` names, given its parents' states.
    pub fn deterministic<S: ToString>(
        self,
        name: &str,
        states: &[&str],
        parents: &[&str],
        rule: impl Fn(&[&str]) -> S + 'static,
    ) -> Self {
        let rule = Box::new(move |parents: &[&str]| rule(parents).to_string());
        self.add(name, states, parents, Body::Rule(rule))
    }

    /// Adds a noisy-OR gate (Pearl 1988) with the states `[on, off]`.
    ///
    /// Each cause is `(parent, state, strength)`: when the parent is in that state, it turns the
    /// gate on with probability `strength`. The gate also turns on by itself with probability
    /// `leak`. The cost grows with the number of causes, not with that of their combinations.
    pub fn noisy_or(
        self,
        name: &str,
        states: [&str; 2],
        causes: &[(&str, &str, f64)],
        leak: f64,
    ) -> Self {
        let parents: Vec<&str> = causes.iter().map(|cause| cause.0).collect();
        let causes = causes.iter().map(|&(_, state, strength)| (state.into(), strength)).collect();
        self.add(name, &states, &parents, Body::NoisyOr(causes, leak))
    }

    /// Adds a noisy-MAX gate (Díez 1993), whose `states` run from the strongest to "off".
    ///
    /// Each cause is `(parent, rows)`, with one row for each state of the parent: the distribution
    /// of the state that it proposes. `leak` is the distribution of one more proposal, and the
    /// strongest proposal wins.
    pub fn noisy_max(
        self,
        name: &str,
        states: &[&str],
        causes: &[(&str, &[f64])],
        leak: &[f64],
    ) -> Self {
        let parents: Vec<&str> = causes.iter().map(|cause| cause.0).collect();
        let rows = causes.iter().flat_map(|cause| cause.1).chain(leak).copied().collect();
        self.add(name, states, &parents, Body::NoisyMax(rows))
    }

    /// Checks the network, and normalises rows that are within 1e-4 of summing to 1.
    ///
    /// # Errors
    /// [`Error::InvalidNetwork`] for a cycle, a duplicate or unknown name, a table of the wrong
    /// length, a row that is no distribution, more than 65,536 states in a variable, or more than
    /// 2^24 entries in a table or 2^26 in all.
    pub fn build(self) -> Result<Network, Error> {
        match self.draft.finish(Tolerance::Rounding) {
            Ok((network, _)) => Ok(network),
            Err(fault) => Err(Error::InvalidNetwork(fault.reason)),
        }
    }

    pub(super) fn add(
        mut self,
        name: &str,
        states: &[impl AsRef<str>],
        parents: &[impl AsRef<str>],
        body: Body<'static>,
    ) -> Self {
        let states = states.iter().map(|state| String::from(state.as_ref())).collect();
        let parents = parents.iter().map(|parent| String::from(parent.as_ref())).collect();
        self.draft.declarations.push(Declaration { at: 0, name: name.into(), states });
        self.draft.definitions.push(Definition { at: 0, child: name.into(), parents, body });
        self
    }
}

impl fmt::Debug for NetworkBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<&String> = self.draft.declarations.iter().map(|d| &d.name).collect();
        f.debug_struct("NetworkBuilder").field("variables", &names).finish_non_exhaustive()
    }
}
