//! Why there is no fit, and reasons to doubt one.

use alloc::string::String;
use core::fmt;

use crate::{Error, ParseFamilyError};

/// Why a family could not be fitted, or a test not made.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum FitError {
    /// An observation cannot come from the family.
    #[non_exhaustive]
    OutsideSupport {
        /// The family's name.
        family: &'static str,
        /// The observation's position, from 0.
        index: usize,
        /// The observation.
        value: f64,
        /// What is wanted.
        allowed: &'static str,
    },
    /// The observations do not differ.
    #[non_exhaustive]
    AllEqual {
        /// Their value.
        value: f64,
    },
    /// There are too few observations.
    TooFew,
    /// No parameters that were tried give every observation a density.
    #[non_exhaustive]
    NoLikelihood {
        /// The family's name.
        family: &'static str,
    },
    /// Maximum likelihood does not apply to this family.
    #[non_exhaustive]
    NotFittable {
        /// The family's name.
        family: &'static str,
    },
    /// A parameter to be held is none of the family's.
    #[non_exhaustive]
    UnknownParameter {
        /// What was given.
        given: String,
        /// The names that there are.
        known: &'static [&'static str],
    },
    /// The test does not apply, for this reason.
    Untestable(&'static str),
    /// No family has the name.
    Family(ParseFamilyError),
    /// An observation, a weight or a held parameter is not allowed.
    Invalid(Error),
}

impl fmt::Display for FitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutsideSupport { family, index, value, allowed } => write!(
                f,
                "{family}: the observation {value:?} at index {index} is outside the support: it \
                 must be {allowed}"
            ),
            Self::AllEqual { value } => {
                write!(f, "the observations are all equal, to {value:?}, so they show no spread")
            }
            Self::TooFew => f.write_str("there are too few observations"),
            Self::NoLikelihood { family } => write!(
                f,
                "{family}: some observations are outside the support, or have no density that a \
                 float can hold, at all the parameters that were tried"
            ),
            Self::NotFittable { family } => {
                write!(f, "{family}: its parameters cannot be fitted by maximum likelihood")
            }
            Self::UnknownParameter { given, known } => {
                write!(f, "there is no parameter {given:?}; there are {}", known.join(", "))
            }
            Self::Untestable(reason) => write!(f, "the test does not apply: {reason}"),
            Self::Family(cause) => cause.fmt(f),
            Self::Invalid(cause) => cause.fmt(f),
        }
    }
}

impl core::error::Error for FitError {}

impl From<Error> for FitError {
    fn from(cause: Error) -> Self {
        Self::Invalid(cause)
    }
}

/// A reason to doubt a fit or its standard errors.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum FitWarning {
    /// The likelihood levels off as a parameter nears a limit, where a simpler family lies.
    #[non_exhaustive]
    AtLimit {
        /// The parameter's name.
        parameter: &'static str,
        /// Where it goes.
        limit: f64,
    },
    /// The likelihood was still rising when the search ended, and may have no bound.
    NoMaximum,
    /// A parameter is an end of the support, and lies at the outermost observation.
    #[non_exhaustive]
    AtEdge {
        /// The parameter's name.
        parameter: &'static str,
    },
    /// The likelihood is far from a bell around a parameter.
    #[non_exhaustive]
    Lopsided {
        /// The parameter's name.
        parameter: &'static str,
    },
    /// A number of trials was fitted, and the other errors take it as known.
    #[non_exhaustive]
    Trials {
        /// The parameter's name.
        parameter: &'static str,
    },
}

/// The cause, and what to try.
impl fmt::Display for FitWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AtLimit { parameter, limit } => write!(
                f,
                "the likelihood has no maximum: it levels off as {parameter} goes to its bound, \
                 {limit:?}, so a simpler family fits as well"
            ),
            Self::NoMaximum => f.write_str(
                "no maximum was found: the likelihood may grow without bound, as ties or an end of \
                 the support can make it, so hold a parameter fixed or try another family",
            ),
            Self::AtEdge { parameter } => write!(
                f,
                "{parameter} is at a bound, the outermost observation, so its true value can only \
                 lie further out"
            ),
            Self::Lopsided { parameter } => write!(
                f,
                "the likelihood is far from a bell around {parameter}, so its error may not hold: \
                 use more data, or hold a parameter fixed"
            ),
            Self::Trials { parameter } => write!(
                f,
                "{parameter} is poorly determined, and the other errors take it as known: hold it \
                 fixed if you know it"
            ),
        }
    }
}
