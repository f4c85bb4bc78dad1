//! Why a function has no value.

use core::fmt;

use crate::Shape;

/// An operation was refused. All but [`Undefined`](Self::Undefined) are mistakes in the function or
/// its data.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// Two operands do not fit each other.
    #[non_exhaustive]
    Mismatch {
        /// What was being computed.
        operation: &'static str,
        /// The operands' shapes.
        shapes: [Shape; 2],
    },
    /// An operand has a shape that the operation cannot take.
    #[non_exhaustive]
    WrongShape {
        /// What was wanted.
        wanted: &'static str,
        /// What was given.
        given: Shape,
    },
    /// An index is out of range.
    #[non_exhaustive]
    Index {
        /// The index, counted from 0.
        index: usize,
        /// The number of entries, rows or columns.
        length: usize,
    },
    /// An entry of a [`DataMatrix`](crate::DataMatrix) is NaN or infinite.
    #[non_exhaustive]
    NotFinite {
        /// Its row and column, counted from 0.
        place: [usize; 2],
        /// Its value.
        value: f64,
    },
    /// A setting or a size is out of range; the text says which.
    InvalidArgument(&'static str),
    /// The function has no value at this point, though it may at others; the text says why.
    Undefined(&'static str),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mismatch { operation, shapes: [left, right] } => {
                write!(f, "{left} and {right} do not fit each other in {operation}")
            }
            Self::WrongShape { wanted, given } => write!(f, "{wanted} is needed, not {given}"),
            Self::Index { index, length } => {
                write!(
                    f,
                    "index {index} is out of range for a length of {length}; indices start at 0"
                )
            }
            Self::NotFinite { place: [row, column], value } => {
                write!(f, "the data has {value} in row {row} and column {column}, counted from 0")
            }
            Self::InvalidArgument(cause) | Self::Undefined(cause) => f.write_str(cause),
        }
    }
}

impl core::error::Error for Error {}
