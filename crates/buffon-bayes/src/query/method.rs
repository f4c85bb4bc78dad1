//! The ways to answer a query.

use core::fmt;

/// How a query is answered. Without evidence, every sampler is ancestral sampling.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// [`Exact`](Self::Exact) if its tables fit, and [`Importance`](Self::Importance) if not.
    #[default]
    Auto,
    /// Bucket-tree elimination (Kask, Dechter, Larrosa and Dechter 2005). It fails if a table would
    /// pass [`max_table`](crate::Query::max_table).
    Exact,
    /// Draws every variable, and keeps the samples that agree with the evidence (Henrion 1988). It
    /// needs evidence that is not rare.
    Rejection,
    /// Likelihood weighting (Fung and Chang 1989): fixes the observed variables, and weighs each
    /// sample by their probability. It fails on evidence that the prior does not expect.
    Weighting,
    /// Importance sampling from a proposal that has seen the evidence. Pilot runs choose among
    /// weighted mini-buckets (Liu, Fisher and Ihler 2015), evidence pre-propagation (Yuan and
    /// Druzdzel 2003) and likelihood weighting.
    Importance,
    /// Redraws each variable given its Markov blanket (Pearl 1987); a sample is one sweep. Many
    /// short chains start from importance samples and keep their weights, so no sweep is discarded,
    /// and the error comes from how the chains differ. Zeros in the tables can trap a chain, which
    /// [`Answer::rhat`](crate::Answer::rhat) shows.
    Gibbs,
    /// Like [`Gibbs`](Self::Gibbs), but proposes one other state and accepts or rejects it
    /// (Metropolis et al. 1953; Hastings 1970).
    Metropolis,
}

/// The name in lower case, as the command line has it.
impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::Exact => "exact",
            Self::Rejection => "rejection",
            Self::Weighting => "weighting",
            Self::Importance => "importance",
            Self::Gibbs => "gibbs",
            Self::Metropolis => "metropolis",
        })
    }
}
