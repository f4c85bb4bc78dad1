//! The crate's error.

use core::fmt;

/// Why a distribution could not be built, or a vector not drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A size or an index does not fit.
    #[non_exhaustive]
    Size {
        /// What was counted.
        name: &'static str,
        /// What was given.
        value: usize,
        /// How it must compare with `limit`.
        relation: &'static str,
        /// What it is held against.
        limit: usize,
    },
    /// An entry of a vector or matrix is not allowed.
    #[non_exhaustive]
    Entry {
        /// The vector or matrix.
        name: &'static str,
        /// The entry's row, from 0.
        row: usize,
        /// Its column, in a matrix.
        column: Option<usize>,
        /// What was given.
        value: f64,
        /// What is wanted.
        allowed: &'static str,
    },
    /// A matrix differs from its transpose by more than rounding.
    #[non_exhaustive]
    NotSymmetric {
        /// The matrix.
        name: &'static str,
        /// The row of one of the two entries, from 0.
        row: usize,
        /// Its column.
        column: usize,
        /// That entry, and its mirror image.
        values: [f64; 2],
    },
    /// A matrix has an eigenvalue that is negative by more than rounding.
    #[non_exhaustive]
    NegativeEigenvalue {
        /// The matrix.
        name: &'static str,
        /// The least eigenvalue.
        value: f64,
    },
    /// A matrix that must have an inverse has none.
    #[non_exhaustive]
    Singular {
        /// The matrix.
        name: &'static str,
    },
    /// No draw met the constraint within the budget.
    #[non_exhaustive]
    Exhausted {
        /// The draws that were tried.
        attempts: u64,
    },
    /// A distribution of one variable could not be built or evaluated.
    Univariate(buffon_dist::Error),
    /// A parameter that is one number is NaN or out of range.
    #[non_exhaustive]
    Parameter {
        /// The parameter's name.
        name: &'static str,
        /// What was given.
        value: f64,
        /// What is wanted.
        allowed: &'static str,
    },
}

impl Error {
    pub(crate) fn check_size(name: &'static str, value: usize, limit: usize) -> Result<(), Self> {
        let refusal = Self::Size { name, value, relation: "equal to", limit };
        if value == limit { Ok(()) } else { Err(refusal) }
    }

    pub(crate) fn check_parameter(
        holds: bool,
        name: &'static str,
        value: f64,
        allowed: &'static str,
    ) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::Parameter { name, value, allowed }) }
    }

    pub(crate) fn check_index(value: usize, limit: usize) -> Result<(), Self> {
        let refusal = Self::Size { name: "a coordinate's index", value, relation: "below", limit };
        if value < limit { Ok(()) } else { Err(refusal) }
    }

    pub(crate) fn check_dimension(value: usize) -> Result<(), Self> {
        let refusal = Self::Size { name: "the dimension", value, relation: "at least", limit: 1 };
        if value > 0 { Ok(()) } else { Err(refusal) }
    }

    /// Refuses an empty vector, and reports the first entry that is not allowed.
    pub(crate) fn check_vector(
        name: &'static str,
        values: &[f64],
        allowed: &'static str,
        holds: impl Fn(f64) -> bool,
    ) -> Result<(), Self> {
        Self::check_dimension(values.len())?;
        match values.iter().position(|&value| !holds(value)) {
            Some(row) => Err(Self::Entry { name, row, column: None, value: values[row], allowed }),
            None => Ok(()),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Size { name, value, relation, limit } => {
                write!(f, "{name} must be {relation} {limit}, but is {value}")
            }
            Self::Entry { name, row, column: None, value, allowed } => {
                write!(f, "the {name} at index {row} must be {allowed}, but is {value:?}")
            }
            Self::Entry { name, row, column: Some(column), value, allowed } => {
                write!(f, "the {name} at ({row}, {column}) must be {allowed}, but is {value:?}")
            }
            Self::NotSymmetric { name, row, column, values: [value, mirrored] } => write!(
                f,
                "the {name} is not symmetric: it has {value:?} at ({row}, {column}), \
                 but {mirrored:?} at ({column}, {row})"
            ),
            Self::NegativeEigenvalue { name, value } => {
                write!(f, "the {name} has a negative eigenvalue, {value:.3e}")
            }
            Self::Singular { name } => write!(f, "the {name} is singular"),
            Self::Exhausted { attempts } => write!(
                f,
                "no draw in {attempts} attempts: the constraint is impossible, or too rare for the \
                 budget"
            ),
            Self::Univariate(cause) => cause.fmt(f),
            Self::Parameter { name, value, allowed } => {
                write!(f, "{name} must be {allowed}, but is {value:?}")
            }
        }
    }
}

impl core::error::Error for Error {}

impl From<buffon_dist::Error> for Error {
    fn from(cause: buffon_dist::Error) -> Self {
        Self::Univariate(cause)
    }
}

impl From<buffon_dist::InvalidProbability> for Error {
    fn from(cause: buffon_dist::InvalidProbability) -> Self {
        Self::Univariate(cause.into())
    }
}
