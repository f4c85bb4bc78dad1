//! Running a function, and making values that do not come from its point.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell, RefMut};
use core::fmt;
use core::marker::PhantomData;

use crate::operand::Source;
use crate::record::{Edge, Node, Record, Single, Span};
use crate::{Error, Matrix, Operand, Scalar, Shape, Vector};

/// The memory of a tape between evaluations. A clone starts empty.
#[derive(Debug, Default)]
pub struct Arena(RefCell<Record>);

impl Clone for Arena {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Arena {
    /// The function's value, and any gradient, which is as long as the point.
    pub fn evaluate(
        &mut self,
        point: &[f64],
        gradient: Option<&mut [f64]>,
        function: &mut dyn for<'t> FnMut(Vector<'t>) -> Scalar<'t>,
    ) -> Result<f64, Error> {
        let span = self.0.get_mut().restart(point, gradient.is_some());
        let tape = Tape { record: &self.0, brand: PhantomData };
        let result = function(Vector { tape, span }).single;
        let record = self.0.get_mut();
        if let Some(error) = record.error.take() {
            return Err(error);
        }
        if let Some(gradient) = gradient {
            record.sweep(result, span, gradient);
        }
        Ok(result.value)
    }
}

/// The record of one evaluation. It makes the values that no operator does.
///
/// `'t` stands for that evaluation, so the compiler refuses a value from any other.
///
/// ```
/// use buffon_autodiff::Differentiable;
///
/// let mut powers = Differentiable::new(|point| {
///     let x = point.at(0);
///     point.tape().collect((1..=3).map(|power| x.powi(power))).sum()
/// });
/// assert_eq!(powers.value(&[2.0])?, 14.0);
/// # Ok::<(), buffon_autodiff::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Tape<'t> {
    record: &'t RefCell<Record>,
    brand: PhantomData<Cell<&'t ()>>,
}

impl<'t> Tape<'t> {
    /// A number as a [`Scalar`], such as the start of a sum.
    #[inline]
    pub fn scalar<'a>(self, number: impl Into<Operand<'a, 't>>) -> Scalar<'t>
    where
        't: 'a,
    {
        let number = number.into();
        let single = number.as_single().unwrap_or_else(|| {
            self.refuse(Error::WrongShape { wanted: "a number", given: number.shape });
            Single::constant(f64::NAN)
        });
        Scalar { tape: self, single }
    }

    /// Data or scalars as a [`Vector`]. A matrix gives its entries row by row.
    #[inline]
    pub fn vector<'a>(self, entries: impl Into<Operand<'a, 't>>) -> Vector<'t>
    where
        't: 'a,
    {
        let entries = entries.into();
        let span = match entries.source {
            Source::Stored(span) => span,
            _ => self.record().store(&entries),
        };
        Vector { tape: self, span }
    }

    /// A [`DataMatrix`](crate::DataMatrix), or an array of rows, as a [`Matrix`].
    pub fn matrix<'a>(self, entries: impl Into<Operand<'a, 't>>) -> Matrix<'t>
    where
        't: 'a,
    {
        let entries = entries.into();
        let Shape::Matrix(rows, columns) = entries.shape else {
            let error = Error::WrongShape { wanted: "a matrix", given: entries.shape };
            return self.refused(error).reshape(0, 0);
        };
        Matrix { entries: self.vector(entries), rows, columns }
    }

    /// A vector of these numbers or scalars. For a matrix, [`reshape`](Vector::reshape) it.
    pub fn collect<'a>(self, entries: impl IntoIterator<Item: Into<Operand<'a, 't>>>) -> Vector<'t>
    where
        't: 'a,
    {
        let first = self.record().staged.len();
        for (count, entry) in (1..).zip(entries) {
            let single = self.scalar(entry).single;
            let mut record = self.record();
            if !record.allows(count) {
                break;
            }
            record.staged.push(single);
        }
        let span = self.record().unstage(first);
        Vector { tape: self, span }
    }

    /// No code of the caller's may run while this is held.
    #[inline]
    pub(crate) fn record(self) -> RefMut<'t, Record> {
        self.record.borrow_mut()
    }

    #[cold]
    pub(crate) fn refuse(self, error: Error) {
        self.record().refuse(error);
    }

    /// What stands for the result of an operation that is refused.
    #[cold]
    pub(crate) fn refused(self, error: Error) -> Vector<'t> {
        self.refuse(error);
        Vector { tape: self, span: Span::default() }
    }

    #[inline]
    pub(crate) fn has_index(self, index: usize, length: usize) -> bool {
        if index >= length {
            self.refuse(Error::Index { index, length });
        }
        index < length
    }
}

#[doc(hidden)]
impl<'t> Tape<'t> {
    /// Removes the error of an operation so far.
    #[inline]
    pub fn take_error(self) -> Option<Error> {
        let error = &mut self.record().error;
        if error.is_some() { error.take() } else { None }
    }

    pub fn values(self, operand: &Operand<'_, 't>) -> Vec<f64> {
        self.vector(*operand).to_vec()
    }
}

impl Record {
    /// An operand's entries as stored values.
    pub(crate) fn store(&mut self, operand: &Operand<'_, '_>) -> Span {
        let first = self.staged.len();
        match operand.source {
            Source::Stored(span) => return span,
            Source::Floats(data) => {
                let span = self.span(data.len(), false);
                self.values[span.values()].copy_from_slice(data);
                return span;
            }
            Source::Converted(data) => {
                let span = self.span(operand.shape.entries(), false);
                data.write(0, &mut self.values[span.values()]);
                return span;
            }
            Source::Scalars(scalars) => self.staged.extend(scalars.iter().map(|one| one.single)),
            Source::Number(_) | Source::Single(_) => self.staged.extend(operand.as_single()),
        }
        self.unstage(first)
    }

    /// Makes `output`, which lies after `input`, a copy of it.
    pub(crate) fn copy(&mut self, input: Span, output: Span) {
        self.values.copy_within(input.values(), output.at);
        if input.is_active() {
            let Span { slot, len, .. } = input;
            let edge = Edge { output: output.slot, input: slot, len, scale: 1.0, factors: None };
            self.push(Node::Each(edge));
        }
    }
}

impl fmt::Debug for Tape<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tape").finish_non_exhaustive()
    }
}
