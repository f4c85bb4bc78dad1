//! Why a chain could not start or go on.

use core::fmt;

/// A setting, a start or a target was refused, or a chain could not go on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A setting or an argument is out of range.
    #[non_exhaustive]
    InvalidArgument {
        /// What was set.
        name: &'static str,
        /// The value given.
        value: f64,
        /// What is allowed.
        allowed: &'static str,
    },
    /// The chain starts, or a kernel left it, where the density is zero, infinite or NaN.
    #[non_exhaustive]
    InvalidState {
        /// The log-density there.
        ln_density: f64,
    },
    /// A coordinate or a component of the gradient is not finite at the chain's state.
    #[non_exhaustive]
    NotFinite {
        /// What is not finite.
        name: &'static str,
        /// The component, counted from 0.
        index: usize,
        /// Its value.
        value: f64,
    },
    /// The density does not fall off, so its integral is infinite.
    Improper,
    /// The kernel, the target and what surrounds them do not go together; the text says how.
    Unsuited(&'static str),
    /// A kernel gave up; the text says why.
    Stuck(&'static str),
    /// A gradient differs from finite differences of the log-density.
    #[non_exhaustive]
    WrongGradient {
        /// The component, counted from 0.
        index: usize,
        /// What the target gave.
        given: f64,
        /// What differences give.
        expected: f64,
    },
    /// A row or column of a transition matrix, or a distribution over its states, is refused.
    #[non_exhaustive]
    InvalidProbabilities {
        /// "row", "column" or "distribution".
        name: &'static str,
        /// Which one, counted from 0.
        index: usize,
        /// What is wrong.
        cause: &'static str,
        /// The offending entry, sum or length.
        value: f64,
    },
    /// A finite chain has several closed classes of states, each with a stationary distribution.
    #[non_exhaustive]
    NotUnique {
        /// The number of closed classes.
        classes: usize,
    },
    /// Draws were asked for a name that they do not have.
    #[cfg(feature = "alloc")]
    #[non_exhaustive]
    UnknownName {
        /// The name asked for.
        name: alloc::string::String,
        /// The names that they have.
        known: alloc::vec::Vec<alloc::string::String>,
    },
    /// A saved chain is damaged or from another kernel; the text says how.
    Saved(&'static str),
    /// A distribution could not be built.
    Distribution(buffon_dist::Error),
    /// No estimate could be made of the draws, or threads could not be started.
    Estimate(buffon_estimate::Error),
}

impl Error {
    pub(crate) fn require(
        holds: bool,
        name: &'static str,
        value: f64,
        allowed: &'static str,
    ) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::InvalidArgument { name, value, allowed }) }
    }

    pub(crate) fn require_positive(name: &'static str, value: f64) -> Result<(), Self> {
        Self::require(value > 0.0 && value.is_finite(), name, value, "positive and finite")
    }

    pub(crate) fn require_finite(name: &'static str, values: &[f64]) -> Result<(), Self> {
        match values.iter().position(|value| !value.is_finite()) {
            Some(index) => Err(Self::NotFinite { name, index, value: values[index] }),
            None => Ok(()),
        }
    }
}

impl From<buffon_dist::Error> for Error {
    fn from(error: buffon_dist::Error) -> Self {
        Self::Distribution(error)
    }
}

impl From<buffon_estimate::Error> for Error {
    fn from(error: buffon_estimate::Error) -> Self {
        Self::Estimate(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidArgument { name, value, allowed } => {
                write!(f, "{name} must be {allowed}, but is {value}")
            }
            Self::InvalidState { ln_density } => {
                let density = match *ln_density {
                    f64::NEG_INFINITY => "0",
                    f64::INFINITY => "infinite",
                    _ => "NaN",
                };
                write!(
                    f,
                    "the density is {density} at the chain's state; start where it is positive and finite"
                )
            }
            Self::NotFinite { name, index, value } => {
                write!(f, "component {index} of {name} is {value}")
            }
            Self::Improper => {
                f.write_str("the target looks improper: its density does not fall off")
            }
            Self::Unsuited(cause) | Self::Stuck(cause) => f.write_str(cause),
            Self::WrongGradient { index, given, expected } => {
                write!(
                    f,
                    "component {index} of the gradient is {given}, but differences give {expected}"
                )
            }
            Self::InvalidProbabilities { name, index, cause, value } => {
                write!(f, "{name} {index} {cause} {value}")
            }
            Self::NotUnique { classes } => {
                write!(
                    f,
                    "the stationary distribution is not unique: there are {classes} closed classes"
                )
            }
            #[cfg(feature = "alloc")]
            Self::UnknownName { name, known } => {
                let (shown, more) =
                    (&known[..known.len().min(20)], if known.len() > 20 { ", ..." } else { "" });
                write!(f, "the draws have no {name:?}, but have {}{more}", shown.join(", "))
            }
            Self::Saved(cause) => write!(f, "the saved chain cannot be restored: {cause}"),
            Self::Distribution(error) => error.fmt(f),
            Self::Estimate(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for Error {}
