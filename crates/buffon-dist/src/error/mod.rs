//! The crate's errors.

mod check;
pub(crate) mod display;
pub(crate) mod sample;

use core::fmt;

pub(crate) use check::Check;
#[cfg(feature = "alloc")]
pub(crate) use check::ends_of;

use crate::InvalidProbability;
use crate::error::sample::{LOGARITHM, SampleError};

/// Why a distribution could not be built, or a function not evaluated.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A real parameter is NaN, infinite or out of range.
    #[non_exhaustive]
    Parameter {
        /// The family or function that was given it.
        family: &'static str,
        /// The parameter's name.
        name: &'static str,
        /// What was given.
        value: f64,
        /// What is wanted.
        allowed: &'static str,
    },
    /// A whole-number parameter is out of range.
    #[non_exhaustive]
    Count {
        /// The family that was given it.
        family: &'static str,
        /// The parameter's name.
        name: &'static str,
        /// What was given.
        value: u64,
        /// What is wanted.
        allowed: &'static str,
    },
    /// One entry of a list of weights or observations is not allowed.
    #[non_exhaustive]
    Entry {
        /// What the list holds.
        name: &'static str,
        /// The entry's position, from 0.
        index: usize,
        /// What was given.
        value: f64,
        /// What is wanted.
        allowed: &'static str,
    },
    /// A probability is NaN or outside [0, 1].
    Probability(InvalidProbability),
    /// One of the caller's functions gave a value that it cannot have.
    #[non_exhaustive]
    Function {
        /// What the function stands for.
        name: &'static str,
        /// Its argument.
        point: f64,
        /// What it gave.
        value: f64,
        /// What is wanted.
        allowed: &'static str,
    },
    /// A density, an interval or an event has no mass, or none was found.
    NoMass,
    /// A density has infinite mass, or too much of it beyond the floats.
    #[non_exhaustive]
    InfiniteMass {
        /// Where the mass fails to fall off.
        near: f64,
    },
    /// No bound for rejection exists: the proposal is too light somewhere.
    #[non_exhaustive]
    NoBound {
        /// Where the target outgrows the proposal.
        near: f64,
    },
    /// The logarithm of a density is not concave.
    #[non_exhaustive]
    NotLogConcave {
        /// The point that showed it.
        near: f64,
    },
    /// A density is too rough, too narrow or too singular for the accuracy asked for.
    #[non_exhaustive]
    Unresolved {
        /// Where the method gave up.
        near: f64,
    },
    /// The words given to a table of [`flash`](crate::flash) are not its own.
    #[non_exhaustive]
    Words {
        /// The kind of table.
        table: &'static str,
        /// What is wrong with them.
        cause: &'static str,
    },
}

impl Error {
    /// Passes on the logarithm that a function gave, unless it is NaN or positive infinity.
    pub(crate) fn check_logarithm(name: &'static str, point: f64, value: f64) -> Result<f64, Self> {
        let refusal = Self::Function { name, point, value, allowed: LOGARITHM };
        if value < f64::INFINITY { Ok(value) } else { Err(refusal) }
    }

    /// Reports the first of `values` that is not allowed.
    #[cfg(feature = "alloc")]
    pub(crate) fn check_entries(
        name: &'static str,
        values: &[f64],
        allowed: &'static str,
        holds: impl Fn(f64) -> bool,
    ) -> Result<(), Self> {
        match values.iter().position(|&value| !holds(value)) {
            Some(index) => Err(Self::Entry { name, index, value: values[index], allowed }),
            None => Ok(()),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Parameter { family, name, value, allowed } => {
                write!(f, "{family}: {name} must be {allowed}, but is {value:?}")
            }
            Self::Count { family, name, value, allowed } => {
                write!(f, "{family}: {name} must be {allowed}, but is {value}")
            }
            Self::Entry { name, index, value, allowed } => {
                write!(f, "the {name} at index {index} must be {allowed}, but is {value:?}")
            }
            Self::Probability(cause) => cause.fmt(f),
            &Self::Function { name, point, value, allowed } => {
                SampleError::Function { name, point, value, allowed }.fmt(f)
            }
            Self::NoMass => {
                f.write_str("no mass was found: the total is zero wherever it was looked for")
            }
            Self::InfiniteMass { near } => {
                write!(
                    f,
                    "the mass is infinite, or beyond the floats: it does not fall off near {near:?}"
                )
            }
            Self::NoBound { near } => {
                write!(f, "no bound exists: the proposal is too light for the target near {near:?}")
            }
            &Self::NotLogConcave { near } => SampleError::NotLogConcave { point: near }.fmt(f),
            Self::Words { table, cause } => write!(f, "the words are not {table}: {cause}"),
            Self::Unresolved { near } => write!(
                f,
                "the density is too rough, narrow or singular near {near:?} for the accuracy asked for"
            ),
        }
    }
}

impl core::error::Error for Error {}

impl From<InvalidProbability> for Error {
    fn from(cause: InvalidProbability) -> Self {
        Self::Probability(cause)
    }
}
