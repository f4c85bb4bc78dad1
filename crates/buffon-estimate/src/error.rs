//! Why an estimate could not be made.

use core::fmt;

/// An estimator's settings were refused, or a run failed.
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
    /// The user's function, or a density, gave a value that no estimate can absorb.
    #[non_exhaustive]
    InvalidValue {
        /// What gave the value.
        source: &'static str,
        /// The value.
        value: f64,
        /// The draw at which it did, counted from 0.
        draw: u64,
    },
    /// A proposal drew a value to which it gives no density.
    #[non_exhaustive]
    ProposalDensityZero {
        /// The draw at which it did, counted from 0.
        draw: u64,
    },
    /// Too few draws counted for an error bar, for example since a condition never held.
    #[non_exhaustive]
    TooFewSamples {
        /// The draws that counted.
        found: u64,
        /// The least number needed.
        needed: u64,
    },
    /// No draw had a positive weight.
    NoWeight,
    /// The cross-entropy method did not get as far as the rare event.
    #[non_exhaustive]
    LevelNotReached {
        /// The score at which the event begins.
        level: f64,
        /// The score at which the method stalled.
        reached: f64,
    },
    /// The result is not a finite number; the text says why.
    Undefined(&'static str),
    /// A distribution could not be built.
    Distribution(buffon_dist::Error),
    /// A checkpoint could not be read or written. An existing file is left as it was.
    #[cfg(feature = "std")]
    #[non_exhaustive]
    Checkpoint {
        /// The checkpoint's file.
        path: std::path::PathBuf,
        /// What is wrong.
        cause: alloc::string::String,
    },
    /// Threads or MPI could not be started, or another rank failed; the text says how.
    #[cfg(feature = "std")]
    Parallel(alloc::string::String),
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

    pub(crate) fn require_samples(found: u64, needed: u64) -> Result<(), Self> {
        if found >= needed { Ok(()) } else { Err(Self::TooFewSamples { found, needed }) }
    }

    /// Passes on a value of the user's function if it is finite.
    #[inline]
    pub(crate) fn finite(value: f64, draw: u64) -> Result<f64, Self> {
        match value.is_finite() {
            true => Ok(value),
            false => Err(Self::InvalidValue { source: "the function", value, draw }),
        }
    }

    /// Passes on the logarithm of a weight or density, which may be that of zero.
    #[inline]
    pub(crate) fn logarithm(source: &'static str, value: f64, draw: u64) -> Result<f64, Self> {
        if value < f64::INFINITY {
            Ok(value)
        } else {
            Err(Self::InvalidValue { source, value, draw })
        }
    }
}

impl From<buffon_dist::Error> for Error {
    fn from(error: buffon_dist::Error) -> Self {
        Self::Distribution(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidArgument { name, value, allowed } => {
                write!(f, "{name} must be {allowed}, but is {value}")
            }
            Self::InvalidValue { source, value, draw } => {
                write!(f, "{source} gave {value} at draw {draw}")
            }
            Self::ProposalDensityZero { draw } => {
                write!(f, "the proposal's density is zero at its own draw {draw}")
            }
            Self::TooFewSamples { found, needed } => {
                write!(f, "at least {needed} draws must count towards the result, but {found} did")
            }
            Self::NoWeight => f.write_str("no sample had weight: the target is zero at every draw"),
            Self::LevelNotReached { level, reached } => {
                write!(f, "the family of proposals reaches scores of {reached}, but not {level}")
            }
            Self::Undefined(cause) => write!(f, "the result is not a finite number: {cause}"),
            Self::Distribution(error) => error.fmt(f),
            #[cfg(feature = "std")]
            Self::Checkpoint { path, cause } => write!(f, "checkpoint {}: {cause}", path.display()),
            #[cfg(feature = "std")]
            Self::Parallel(cause) => f.write_str(cause),
        }
    }
}

impl core::error::Error for Error {}
