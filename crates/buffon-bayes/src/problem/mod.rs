//! A network and its evidence as plain factors, which is all that the methods look at.

mod factor;
mod lowering;
mod support;

use alloc::vec::Vec;

pub(crate) use factor::Factor;
pub(crate) use lowering::lower;

/// Variables are numbered so that parents come first. One with a single state is in no scope.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    /// For each variable, the positions in the network of the states that it still has.
    pub states: Vec<Vec<usize>>,
    /// For each variable, how many those are.
    pub sizes: Vec<usize>,
    /// For each variable, a factor over its parents and then itself.
    pub tables: Vec<Factor>,
    /// The evidence: observations, likelihoods and predicates alike.
    pub findings: Vec<Factor>,
    /// Whether each variable has evidence on it or below it. The tables of the others sum to 1
    /// whatever happens above them, so they can be drawn last, forward.
    pub informed: Vec<bool>,
}

impl Problem {
    pub fn factors(&self) -> impl Iterator<Item = &Factor> {
        self.tables.iter().chain(&self.findings)
    }

    /// The factors whose product is proportional to the posterior of the informed variables.
    pub fn informed_factors(&self) -> impl Iterator<Item = &Factor> {
        let tables = self.tables.iter().zip(&self.informed).filter(|(_, informed)| **informed);
        tables.map(|(table, _)| table).chain(&self.findings)
    }

    /// The variables that are not informed and have more than one state, parents first.
    pub fn uninformed(&self) -> impl Iterator<Item = usize> {
        (0..self.sizes.len()).filter(|&v| !self.informed[v] && self.sizes[v] > 1)
    }

    /// The variables of `scope` that have more than one state.
    pub fn free(&self, scope: &[usize]) -> Vec<usize> {
        scope.iter().copied().filter(|&variable| self.sizes[variable] > 1).collect()
    }

    /// The same problem with only the `kept` states of each variable.
    pub fn restrict(&self, kept: &[Vec<usize>]) -> Self {
        let restrict = |factor: &Factor| factor.restrict(&self.sizes, kept);
        let states = kept.iter().zip(&self.states);
        Self {
            states: states.map(|(kept, all)| kept.iter().map(|&s| all[s]).collect()).collect(),
            sizes: kept.iter().map(Vec::len).collect(),
            tables: self.tables.iter().map(restrict).collect(),
            findings: self.findings.iter().map(restrict).collect(),
            informed: self.informed.clone(),
        }
    }
}
