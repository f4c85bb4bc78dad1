//! Why a draw failed.

use core::fmt;

/// The error of a sampler that can fail. Such a sampler is a `Distribution<Result<T, _>>`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SampleError<T> {
    /// The target rises above the bound, so that draws would be biased.
    #[non_exhaustive]
    BoundTooSmall {
        /// Where it does.
        point: T,
        /// What the logarithm of the bound must at least be.
        ln_needed: f64,
        /// The logarithm of the bound that was given.
        ln_bound: f64,
    },
    /// One of the caller's functions gave a value that it cannot have.
    #[non_exhaustive]
    Function {
        /// What the function stands for.
        name: &'static str,
        /// Its argument.
        point: T,
        /// What it gave.
        value: f64,
        /// What is wanted.
        allowed: &'static str,
    },
    /// The logarithm of the density is not concave.
    #[non_exhaustive]
    NotLogConcave {
        /// The point that showed it.
        point: T,
    },
    /// The budget for one draw was spent.
    #[non_exhaustive]
    Exhausted {
        /// The proposals or steps that were tried.
        attempts: u64,
    },
}

/// The attempts allowed for one draw, unless the caller says otherwise.
pub(crate) const DEFAULT_BUDGET: u64 = 10_000_000;

/// What a logarithm of a density, mass or likelihood must be.
pub(crate) const LOGARITHM: &str = "the logarithm of a finite number that is not negative";

impl<T: fmt::Debug> fmt::Display for SampleError<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BoundTooSmall { point, ln_needed, ln_bound } => write!(
                f,
                "the bound is too small: its logarithm is {ln_bound:?}, but must be at least \
                 {ln_needed:?} at {point:?}"
            ),
            Self::Function { name, point, value, allowed } => {
                write!(f, "the {name} at {point:?} must be {allowed}, but is {value:?}")
            }
            Self::NotLogConcave { point } => {
                write!(f, "the density is not log-concave near {point:?}")
            }
            Self::Exhausted { attempts } => write!(
                f,
                "no draw in {attempts} attempts: the target has no mass, or too little for the \
                 budget"
            ),
        }
    }
}

impl<T: fmt::Debug> core::error::Error for SampleError<T> {}
