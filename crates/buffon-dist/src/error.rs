//! The crate's error, and the checks that constructors share.

use core::fmt;
use core::ops::{Bound, RangeBounds};

use crate::InvalidProbability;
use crate::sample_error::{LOGARITHM, SampleError};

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

/// Checks the parameters of the family that it names.
#[derive(Clone, Copy)]
pub(crate) struct Check(pub &'static str);

impl Check {
    #[inline]
    pub fn that(
        self,
        holds: bool,
        name: &'static str,
        value: f64,
        allowed: &'static str,
    ) -> Result<(), Error> {
        if holds { Ok(()) } else { Err(Error::Parameter { family: self.0, name, value, allowed }) }
    }

    #[inline]
    pub fn count(
        self,
        holds: bool,
        name: &'static str,
        value: u64,
        allowed: &'static str,
    ) -> Result<(), Error> {
        if holds { Ok(()) } else { Err(Error::Count { family: self.0, name, value, allowed }) }
    }

    #[inline]
    pub fn finite(self, name: &'static str, value: f64) -> Result<(), Error> {
        self.that(value.is_finite(), name, value, "finite")
    }

    #[inline]
    pub fn positive(self, name: &'static str, value: f64) -> Result<(), Error> {
        self.that(value > 0.0 && value <= f64::MAX, name, value, "positive and finite")
    }

    /// For a scale that may be 0, which leaves all the mass at one point.
    #[inline]
    pub fn spread(self, name: &'static str, value: f64) -> Result<(), Error> {
        self.that((0.0..=f64::MAX).contains(&value), name, value, "finite and not negative")
    }

    /// For a parameter whose reciprocal or half is taken, and must stay finite and positive.
    #[inline]
    pub fn invertible(self, name: &'static str, value: f64) -> Result<(), Error> {
        let holds = (1e-308..=f64::MAX).contains(&value);
        self.that(holds, name, value, "positive (at least 1e-308) and finite")
    }

    /// For a shape, which the special functions add to others and multiply by small factors.
    #[inline]
    pub fn shape(self, name: &'static str, value: f64) -> Result<(), Error> {
        self.that(value > 0.0 && value <= 1e300, name, value, "positive and at most 1e300")
    }

    /// For degrees of freedom, which are twice a shape.
    #[inline]
    pub fn freedom(self, name: &'static str, value: f64) -> Result<(), Error> {
        let holds = (1e-300..=1e300).contains(&value);
        self.that(holds, name, value, "positive, from 1e-300 to 1e300")
    }

    /// For a shape that may also be 0.
    #[inline]
    pub fn shape_or_zero(self, name: &'static str, value: f64) -> Result<(), Error> {
        self.that((0.0..=1e300).contains(&value), name, value, "positive and at most 1e300, or 0")
    }

    /// For degrees of freedom that may also be infinite.
    #[inline]
    pub fn freedom_or_infinity(self, name: &'static str, value: f64) -> Result<(), Error> {
        let holds = (1e-300..=1e300).contains(&value) || value == f64::INFINITY;
        self.that(holds, name, value, "positive, from 1e-300 to 1e300, or infinite")
    }

    /// The ends of an interval of positive length. They may be infinite.
    pub fn interval(self, interval: impl RangeBounds<f64>) -> Result<[f64; 2], Error> {
        let [low, high] = ends_of(&interval);
        self.that(low < f64::INFINITY, "the interval's lower end", low, "a number below infinity")?;
        self.that(high > low, "the interval's upper end", high, "above its lower end")?;
        Ok([low, high])
    }

    #[inline]
    pub fn probability(self, name: &'static str, value: f64) -> Result<(), Error> {
        self.that((0.0..=1.0).contains(&value), name, value, "between 0 and 1")
    }
}

/// The ends of an interval, whether it includes them or not.
pub(crate) fn ends_of(interval: &impl RangeBounds<f64>) -> [f64; 2] {
    let end = |bound: Bound<&f64>, absent: f64| match bound {
        Bound::Included(&x) | Bound::Excluded(&x) => x,
        Bound::Unbounded => absent,
    };
    [end(interval.start_bound(), f64::NEG_INFINITY), end(interval.end_bound(), f64::INFINITY)]
}
