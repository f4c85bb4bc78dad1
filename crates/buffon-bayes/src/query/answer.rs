//! What a query returns.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use buffon_estimate::{Estimate, Warnings, Warns};

use super::Method;
use crate::Error;
use crate::error::Listed;
use crate::model::state_index;

/// The quantities that a [`Query`](super::Query) asked for, each with its standard error.
///
/// An error of zero means that the value is exact. A state that was never drawn has one only if it
/// is proved impossible.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    pub(crate) method: Method,
    pub(crate) samples: u64,
    pub(crate) effective_samples: Option<f64>,
    pub(crate) rhat: Option<f64>,
    pub(crate) ln_evidence: Option<Estimate>,
    pub(crate) marginals: Vec<Posterior>,
    pub(crate) joints: Vec<Posterior>,
    pub(crate) values: Vec<(String, Estimate)>,
    pub(crate) warnings: Vec<String>,
}

impl Answer {
    /// The method that was used, which is never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.method
    }

    /// The samples drawn; 0 for an exact answer. A run of this many gives the same bits again.
    pub fn samples(&self) -> u64 {
        self.samples
    }

    /// How many independent, unweighted samples those are worth; for chains, at the state that
    /// mixes worst. An exact answer has none.
    pub fn effective_samples(&self) -> Option<f64> {
        self.effective_samples
    }

    /// For chains, the largest potential scale reduction (Gelman and Rubin 1992) of any state asked
    /// for. It is 1 if they mix at once, and infinite if none ever leaves its start.
    pub fn rhat(&self) -> Option<f64> {
        self.rhat
    }

    /// The logarithm of the probability of the evidence. Chains do not give it.
    pub fn ln_evidence(&self) -> Option<Estimate> {
        self.ln_evidence
    }

    /// The marginals, in the order asked for, or else in the network's.
    pub fn marginals(&self) -> &[Posterior] {
        &self.marginals
    }

    /// The marginal of one variable, or the joint distribution of several in the order asked for.
    ///
    /// # Errors
    /// [`Error::InvalidQuery`] if the query did not ask for it.
    pub fn posterior(&self, variables: &[&str]) -> Result<&Posterior, Error> {
        let mut all = self.marginals.iter().chain(&self.joints);
        all.find(|posterior| posterior.variables == variables).ok_or_else(|| {
            Error::InvalidQuery(format!("the query did not ask for {}", Listed(variables)))
        })
    }

    /// The probability that `variable` is in `state`.
    ///
    /// # Errors
    /// If the query did not ask for that marginal, or the state is unknown.
    pub fn probability(&self, variable: &str, state: &str) -> Result<Estimate, Error> {
        self.posterior(&[variable])?.probability(&[state])
    }

    /// The probability of the event, or the expectation, that was given this name.
    ///
    /// # Errors
    /// [`Error::InvalidQuery`] if there is none.
    pub fn value(&self, name: &str) -> Result<Estimate, Error> {
        let found = self.values.iter().find(|(own, _)| own == name).map(|(_, value)| *value);
        found.ok_or_else(|| Error::InvalidQuery(format!("the query did not ask for `{name}`")))
    }

    /// Reasons to doubt the answer, with what to do about them; usually none. Their kinds are
    /// in [`warning_kinds`](Warns::warning_kinds), and on each estimate.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Warns for Answer {
    fn warning_kinds(&self) -> Warnings {
        let tables = self.marginals.iter().chain(&self.joints);
        (tables.flat_map(|posterior| &posterior.probabilities))
            .chain(self.values.iter().map(|(_, value)| value))
            .chain(&self.ln_evidence)
            .fold(Warnings::default(), |all, estimate| all | estimate.warnings())
    }
}

/// The distribution of one variable, or of a few together, given the evidence.
#[derive(Clone, Debug, PartialEq)]
pub struct Posterior {
    pub(crate) variables: Vec<String>,
    pub(crate) states: Vec<Vec<String>>,
    pub(crate) probabilities: Vec<Estimate>,
}

impl Posterior {
    /// The names of the variables.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The probability of these states, one for each variable.
    ///
    /// # Errors
    /// If a state is unknown, or their number is wrong.
    pub fn probability(&self, states: &[&str]) -> Result<Estimate, Error> {
        if states.len() != self.variables.len() {
            let (variables, given) = (Listed(&self.variables), states.len());
            return Err(Error::InvalidQuery(format!("{given} states were given for {variables}")));
        }
        let mut cell = 0;
        for ((variable, known), state) in self.variables.iter().zip(&self.states).zip(states) {
            cell = cell * known.len() + state_index(variable, known, state)?;
        }
        Ok(self.probabilities[cell])
    }

    /// Each combination of states with its probability, the last variable changing fastest.
    pub fn iter(&self) -> impl Iterator<Item = (Vec<&str>, Estimate)> {
        self.probabilities.iter().enumerate().map(|(cell, &probability)| {
            let mut stride = self.probabilities.len();
            let states = self.states.iter().map(|known| {
                stride /= known.len();
                known[cell / stride % known.len()].as_str()
            });
            (states.collect(), probability)
        })
    }
}
