//! Whatever an operation may be given: numbers, data, and values of the tape.

use alloc::vec::Vec;
use core::fmt;

use crate::record::{Single, Span};
use crate::{DataMatrix, Matrix, Scalar, Vector};

/// The size of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// One number, which an operation repeats to fit its other operands.
    Scalar,
    /// A vector of this length.
    Vector(usize),
    /// A matrix of so many rows and columns.
    Matrix(usize, usize),
}

impl Shape {
    /// The number of entries.
    #[inline]
    pub fn entries(self) -> usize {
        match self {
            Self::Scalar => 1,
            Self::Vector(length) => length,
            Self::Matrix(rows, columns) => rows.saturating_mul(columns),
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scalar => f.write_str("a number"),
            Self::Vector(length) => write!(f, "a vector of {length}"),
            Self::Matrix(rows, columns) => write!(f, "a {rows} by {columns} matrix"),
        }
    }
}

/// An argument of an operation. It is made by `into()`, which the operations call for you, from:
///
/// - a number, or a [`Scalar`];
/// - a [`Vector`], or a reference to any [`Numbers`];
/// - a [`Matrix`], or a reference to a [`DataMatrix`].
#[derive(Clone, Copy, Debug)]
pub struct Operand<'a, 't> {
    pub(crate) source: Source<'a, 't>,
    pub(crate) shape: Shape,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Source<'a, 't> {
    Number(f64),
    Single(Single),
    Stored(Span),
    Floats(&'a [f64]),
    Converted(Converted<'a>),
    Scalars(&'a [Scalar<'t>]),
}

/// Data that is not a slice of floats.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Converted<'a> {
    Flags(&'a [bool]),
    U8(&'a [u8]),
    U32(&'a [u32]),
    U64(&'a [u64]),
    Usize(&'a [usize]),
    I32(&'a [i32]),
    I64(&'a [i64]),
    Optional(&'a [Option<f64>]),
    Table(&'a DataMatrix),
}

impl Converted<'_> {
    /// Fills `out` with the entries from `first` on.
    pub(crate) fn write(self, first: usize, out: &mut [f64]) {
        #[inline(always)]
        fn each<T: Copy>(data: &[T], out: &mut [f64], float: impl Fn(T) -> f64) {
            for (out, &entry) in out.iter_mut().zip(data) {
                *out = float(entry);
            }
        }
        buffon_core::dispatch!(_ => match self {
            Self::Flags(data) => each(&data[first..], out, f64::from),
            Self::U8(data) => each(&data[first..], out, f64::from),
            Self::U32(data) => each(&data[first..], out, f64::from),
            Self::U64(data) => each(&data[first..], out, |entry| entry as f64),
            Self::Usize(data) => each(&data[first..], out, |entry| entry as f64),
            Self::I32(data) => each(&data[first..], out, f64::from),
            Self::I64(data) => each(&data[first..], out, |entry| entry as f64),
            Self::Optional(data) => each(&data[first..], out, |entry| entry.unwrap_or(f64::NAN)),
            Self::Table(table) => table.write(first, out),
        })
    }
}

#[doc(hidden)]
impl Operand<'_, '_> {
    #[inline]
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// Its value, if it was given as a plain number.
    #[inline]
    pub fn number(&self) -> Option<f64> {
        if let Source::Number(number) = self.source { Some(number) } else { None }
    }

    /// Whether it was given from outside the tape.
    pub fn is_data(&self) -> bool {
        matches!(self.source, Source::Number(_) | Source::Floats(_) | Source::Converted(_))
    }

    /// Its entries, if they were given as options.
    #[inline]
    pub fn options(&self) -> Option<&[Option<f64>]> {
        if let Source::Converted(Converted::Optional(data)) = self.source {
            Some(data)
        } else {
            None
        }
    }
}

impl Operand<'_, '_> {
    #[inline]
    pub(crate) fn single(single: Single) -> Self {
        Self { source: Source::Single(single), shape: Shape::Scalar }
    }

    #[inline]
    pub(crate) fn stored(span: Span, shape: Shape) -> Self {
        Self { source: Source::Stored(span), shape }
    }

    #[inline]
    pub(crate) fn as_single(&self) -> Option<Single> {
        match self.source {
            Source::Number(number) => Some(Single::constant(number)),
            Source::Single(single) => Some(single),
            _ => None,
        }
    }
}

/// A slice, array or `Vec` of `f64`, `bool`, `u8`, `u32`, `u64`, `usize`, `i32`, `i64`, [`Scalar`], or
/// `Option<f64>`, whose `None` reads as NaN. One of `[f64; N]` is a matrix with those rows.
pub trait Numbers<'t>: sealed::Sealed {
    #[doc(hidden)]
    fn operand(&self) -> Operand<'_, 't>;
}

mod sealed {
    pub trait Sealed {}

    pub trait Entry<'t>: Sized {
        fn operand(entries: &[Self]) -> super::Operand<'_, 't>;
    }
}
use sealed::{Entry, Sealed};

macro_rules! entries {
    ($($entry:ty => $source:expr,)+) => {$(
        impl<'t> Entry<'t> for $entry {
            #[inline]
            fn operand(entries: &[Self]) -> Operand<'_, 't> {
                Operand { source: $source(entries), shape: Shape::Vector(entries.len()) }
            }
        }
    )+};
}

entries! {
    f64 => Source::Floats,
    Scalar<'t> => Source::Scalars,
    bool => |data| Source::Converted(Converted::Flags(data)),
    u8 => |data| Source::Converted(Converted::U8(data)),
    u32 => |data| Source::Converted(Converted::U32(data)),
    u64 => |data| Source::Converted(Converted::U64(data)),
    usize => |data| Source::Converted(Converted::Usize(data)),
    i32 => |data| Source::Converted(Converted::I32(data)),
    i64 => |data| Source::Converted(Converted::I64(data)),
    Option<f64> => |data| Source::Converted(Converted::Optional(data)),
}

impl<'t, const N: usize> Entry<'t> for [f64; N] {
    fn operand(rows: &[Self]) -> Operand<'_, 't> {
        Operand { source: Source::Floats(rows.as_flattened()), shape: Shape::Matrix(rows.len(), N) }
    }
}

macro_rules! collections {
    ($([$($generic:tt)*] $collection:ty,)+) => {$(
        impl<T, $($generic)*> Sealed for $collection {}

        impl<'t, T: Entry<'t>, $($generic)*> Numbers<'t> for $collection {
            #[inline]
            fn operand(&self) -> Operand<'_, 't> {
                T::operand(self)
            }
        }
    )+};
}

collections!([] [T], [] Vec<T>, [const N: usize] [T; N],);

impl<D: ?Sized> Sealed for &D {}

impl<'t, D: Numbers<'t> + ?Sized> Numbers<'t> for &D {
    #[inline]
    fn operand(&self) -> Operand<'_, 't> {
        D::operand(self)
    }
}

impl<'a, 't, D: Numbers<'t> + ?Sized> From<&'a D> for Operand<'a, 't> {
    #[inline]
    fn from(data: &'a D) -> Self {
        data.operand()
    }
}

impl<'a> From<&'a DataMatrix> for Operand<'a, '_> {
    fn from(table: &'a DataMatrix) -> Self {
        Self { source: Source::Converted(Converted::Table(table)), shape: table.shape() }
    }
}

macro_rules! numbers {
    ($($number:ty),+) => {$(
        impl From<$number> for Operand<'_, '_> {
            #[inline]
            fn from(number: $number) -> Self {
                Self { source: Source::Number(number as f64), shape: Shape::Scalar }
            }
        }

        impl From<&$number> for Operand<'_, '_> {
            #[inline]
            fn from(number: &$number) -> Self {
                Self::from(*number)
            }
        }
    )+};
}

numbers!(f64, u8, u32, u64, usize, i32, i64);

impl From<bool> for Operand<'_, '_> {
    #[inline]
    fn from(flag: bool) -> Self {
        f64::from(flag).into()
    }
}

impl<'t> From<Scalar<'t>> for Operand<'_, 't> {
    #[inline]
    fn from(scalar: Scalar<'t>) -> Self {
        Self::single(scalar.single)
    }
}

impl<'t> From<Vector<'t>> for Operand<'_, 't> {
    #[inline]
    fn from(vector: Vector<'t>) -> Self {
        Self::stored(vector.span, Shape::Vector(vector.span.len))
    }
}

impl<'t> From<Matrix<'t>> for Operand<'_, 't> {
    #[inline]
    fn from(matrix: Matrix<'t>) -> Self {
        Self::stored(matrix.entries.span, matrix.shape())
    }
}
