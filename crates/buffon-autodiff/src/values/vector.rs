//! A vector of a tape.

use alloc::vec::Vec;
use core::fmt;
use core::ops::{Bound, RangeBounds};

use buffon_core::dispatch;

use crate::record::sums::sum;
use crate::record::{Edge, Node, Single, Span};
use crate::{Error, Matrix, Operand, Scalar, Shape, Tape};

/// A vector that carries its dependence on the point.
///
/// Operators and functions work entry by entry, in SIMD lanes. Their other [`Operand`] is a vector or
/// data of the same length, or one number. Indices start at 0.
///
/// ```
/// use buffon_autodiff::Differentiable;
///
/// let (group, weight) = ([0, 0, 1], [1.0, 2.0, 5.0]);
/// let mut total = Differentiable::new(|effects| (effects.gather(&group) * &weight).sum());
/// let mut gradient = [0.0; 2];
/// assert_eq!((total.gradient(&[10.0, 1.0], &mut gradient)?, gradient), (35.0, [3.0, 5.0]));
/// # Ok::<(), buffon_autodiff::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Vector<'t> {
    pub(crate) tape: Tape<'t>,
    pub(crate) span: Span,
}

impl<'t> Vector<'t> {
    /// The number of entries.
    #[inline]
    pub fn len(self) -> usize {
        self.span.len
    }

    /// Whether there are no entries.
    pub fn is_empty(self) -> bool {
        self.span.len == 0
    }

    /// The tape that it is of.
    #[inline]
    pub fn tape(self) -> Tape<'t> {
        self.tape
    }

    /// The plain numbers.
    pub fn to_vec(self) -> Vec<f64> {
        self.tape.record().values[self.span.values()].to_vec()
    }

    /// The first entry that passes a test, with its index. The test must not use the tape.
    #[doc(hidden)]
    #[inline]
    pub fn position(self, test: impl Fn(f64) -> bool) -> Option<(usize, f64)> {
        self.tape.record().values[self.span.values()]
            .iter()
            .copied()
            .enumerate()
            .find(|&(_, x)| test(x))
    }

    /// One entry.
    #[inline(always)]
    pub fn at(self, index: usize) -> Scalar<'t> {
        if !self.tape.has_index(index, self.len()) {
            return self.tape.scalar(f64::NAN);
        }
        Scalar { tape: self.tape, single: self.tape.record().entry(self.span, index) }
    }

    /// All `N` entries, as in `let [a, b] = point.entries()`.
    pub fn entries<const N: usize>(self) -> [Scalar<'t>; N] {
        if self.len() != N {
            let shapes = [self.len(), N].map(Shape::Vector);
            self.tape.refuse(Error::Mismatch { operation: "`entries`", shapes });
        }
        core::array::from_fn(|index| self.at(index))
    }

    /// The entries, in order.
    pub fn iter(self) -> impl ExactSizeIterator<Item = Scalar<'t>> + DoubleEndedIterator + Clone {
        (0..self.len()).map(move |index| self.at(index))
    }

    /// The entries in a range.
    #[inline(always)]
    pub fn slice(self, range: impl RangeBounds<usize>) -> Self {
        let end = match range.end_bound() {
            Bound::Included(last) => last.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => self.len(),
        };
        let first = match range.start_bound() {
            Bound::Included(&first) => first,
            Bound::Excluded(before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        match (end > self.len(), first > end) {
            (true, _) => self.tape.refused(Error::Index { index: end - 1, length: self.len() }),
            (_, true) => self.tape.refused(Error::Index { index: first, length: end }),
            _ => Self { span: self.span.part(first, end - first), ..self },
        }
    }

    /// The entry that each index names, such as the effect of each observation's group. It is faster
    /// where equal indices lie together.
    pub fn gather(self, indices: &[usize]) -> Self {
        let repeated = self.tape.record().repeat(self.span, indices);
        repeated.map_or_else(
            || self.gather_each(indices.len(), indices.iter().copied()),
            |span| Self { span, ..self },
        )
    }

    /// For each place i, the entry at `choices[i] + i * stride`. NaN counts as 0.
    #[doc(hidden)]
    pub fn pick(self, choices: Self, stride: usize) -> Self {
        let record = &mut *self.tape.record();
        let (first, choices) = (record.indices.len(), &record.values[choices.span.values()]);
        let index =
            |(place, &choice): (usize, &f64)| (place * stride).saturating_add(choice as usize);
        record.indices.extend(choices.iter().enumerate().map(index));
        Self { span: record.gather(self.span, first), ..self }
    }

    /// The iterator must not use the tape.
    #[doc(hidden)]
    #[inline]
    pub fn gather_each(self, count: usize, indices: impl Iterator<Item = usize>) -> Self {
        let mut record = self.tape.record();
        let first = record.indices.len();
        if record.allows(count) {
            record.indices.extend(indices);
        }
        Self { span: record.gather(self.span, first), ..self }
    }

    /// This vector, followed by a number or by more entries.
    pub fn append<'a>(self, later: impl Into<Operand<'a, 't>>) -> Self
    where
        't: 'a,
    {
        self.followed_by(self.tape.vector(later))
    }

    /// A number or some entries, followed by this vector.
    pub fn prepend<'a>(self, earlier: impl Into<Operand<'a, 't>>) -> Self
    where
        't: 'a,
    {
        self.tape.vector(earlier).followed_by(self)
    }

    fn followed_by(self, later: Self) -> Self {
        let (mut record, first, second) = (self.tape.record(), self.span, later.span);
        if !record.allows(first.len + second.len) {
            return self;
        }
        let span = record.span(first.len + second.len, first.is_active() || second.is_active());
        record.copy(first, span.part(0, first.len));
        record.copy(second, span.part(first.len, second.len));
        Self { span, ..self }
    }

    /// The matrix that has these entries, row by row.
    pub fn reshape(self, rows: usize, columns: usize) -> Matrix<'t> {
        let shapes = [Shape::Vector(self.len()), Shape::Matrix(rows, columns)];
        if shapes[1].entries() != self.len() {
            self.tape.refuse(Error::Mismatch { operation: "`reshape`", shapes });
        } else if self.tape.record().allows(rows.max(columns)) {
            return Matrix { entries: self, rows, columns };
        }
        Matrix { entries: Self { span: Span::default(), ..self }, rows: 0, columns: 0 }
    }

    /// The sum of the entries.
    pub fn sum(self) -> Scalar<'t> {
        let value = {
            let entries = &self.tape.record().values[self.span.values()];
            dispatch!(_ => sum(entries))
        };
        self.reduced(value, None)
    }

    /// The mean of the entries.
    pub fn mean(self) -> Scalar<'t> {
        self.sum() / self.len() as f64
    }

    /// The inner product.
    pub fn dot<'a>(self, other: impl Into<Operand<'a, 't>>) -> Scalar<'t>
    where
        't: 'a,
    {
        (self * other).sum()
    }

    /// ln Σ eˣ, which does not overflow.
    pub fn ln_sum_exp(self) -> Scalar<'t> {
        self.reshape(1, self.len()).ln_sum_exp_of_rows().at(0)
    }

    /// The shares eˣ / Σ eˣ.
    pub fn softmax(self) -> Self {
        (self - self.ln_sum_exp()).exp()
    }

    /// The sum of the entries up to each.
    pub fn cumulative_sum(self) -> Self {
        self.recurrence(1.0)
    }

    /// The y with y₀ = x₀ and yₜ = xₜ + cₜ yₜ₋₁, as in an autoregression or a moving variance. The
    /// coefficient c is one number, or a vector whose first entry is not used.
    pub fn recurrence<'a>(self, coefficient: impl Into<Operand<'a, 't>>) -> Self
    where
        't: 'a,
    {
        Self { span: self.tape.record().recurrence(self.span, &coefficient.into()), ..self }
    }

    /// A function of your own on each entry, which returns its value and its derivative.
    ///
    /// `Send` only keeps the tape's values out of the function, here and in the next two.
    pub fn map_with_slope(self, function: impl Fn(f64) -> (f64, f64) + Send) -> Self {
        self.mapped(&|inputs, outputs, slopes| map_slices(&function, inputs, outputs, slopes))
    }

    /// A function of your own from this vector to a number. It is given the entries, and zeros in
    /// which to put its gradient.
    pub fn reduce_with_gradient(
        self,
        function: impl FnOnce(&[f64], &mut [f64]) -> f64 + Send,
    ) -> Scalar<'t> {
        let one = self.map_with_jacobian(1, |x, value, gradient| value[0] = function(x, gradient));
        one.at(0)
    }

    /// A function of your own from this vector to one of `length` entries. It is given this one's
    /// entries, and zeros in which to put the result and, row by row, the gradient of each of its entries.
    ///
    /// ```
    /// use buffon_autodiff::Differentiable;
    ///
    /// let mut total = Differentiable::new(|point| {
    ///     let both = point.map_with_jacobian(2, |x, result, jacobian| {
    ///         result.copy_from_slice(&[x[0] + x[1], x[0] * x[1]]);
    ///         jacobian.copy_from_slice(&[1.0, 1.0, x[1], x[0]]);
    ///     });
    ///     both.sum()
    /// });
    /// let mut gradient = [0.0; 2];
    /// assert_eq!((total.gradient(&[2.0, 3.0], &mut gradient)?, gradient), (11.0, [4.0, 3.0]));
    /// # Ok::<(), buffon_autodiff::Error>(())
    /// ```
    pub fn map_with_jacobian(
        self,
        length: usize,
        function: impl FnOnce(&[f64], &mut [f64], &mut [f64]) + Send,
    ) -> Self {
        let (mut record, Span { slot: input, len, .. }) = (self.tape.record(), self.span);
        if !record.allows(length.saturating_mul(len + 1)) {
            return Self { span: Span::default(), ..self };
        }
        let span = record.span_and_room(length, self.span.is_active(), length * len);
        let jacobian = span.at + length;
        let (earlier, zeros) = record.writing(Span { len: length * (len + 1), ..span });
        zeros.fill(0.0);
        let (result, rows) = zeros.split_at_mut(length);
        function(&earlier[self.span.values()], result, rows);
        for row in (0..length).filter(|_| span.is_active()) {
            let factors = Some(jacobian + row * len);
            record.push(Node::Reduce(Edge {
                output: span.slot + row,
                input,
                len,
                scale: 1.0,
                factors,
            }));
        }
        Self { span, ..self }
    }

    /// `function` is given the entries, and writes the results and their derivatives.
    pub(crate) fn mapped(self, function: &SliceFunction<'_>) -> Self {
        let (mut record, Span { slot: input, len, .. }) = (self.tape.record(), self.span);
        let span = record.span_and_room(len, self.span.is_active(), len);
        let factors = Some(span.at + len);
        let (earlier, both) = record.writing(Span { len: 2 * len, ..span });
        let (outputs, slopes) = both.split_at_mut(len);
        function(&earlier[self.span.values()], outputs, slopes);
        if span.is_active() {
            record.push(Node::Each(Edge { output: span.slot, input, len, scale: 1.0, factors }));
        }
        Self { span, ..self }
    }

    /// A function of the entries, whose derivatives are stored from `factors` on, or else are all 1.
    pub(crate) fn reduced(self, value: f64, factors: Option<usize>) -> Scalar<'t> {
        let (mut single, Span { slot: input, len, .. }) = (Single::constant(value), self.span);
        if self.span.is_active() {
            let mut record = self.tape.record();
            single = Single { value, slope: 1.0, slot: record.take_slots(1) };
            record.push(Node::Reduce(Edge {
                output: single.slot,
                input,
                len,
                scale: 1.0,
                factors,
            }));
        }
        Scalar { tape: self.tape, single }
    }
}

type SliceFunction<'f> = dyn Fn(&[f64], &mut [f64], &mut [f64]) + 'f;

#[inline(always)]
pub(super) fn map_slices(
    function: &impl Fn(f64) -> (f64, f64),
    inputs: &[f64],
    outputs: &mut [f64],
    slopes: &mut [f64],
) {
    for ((&input, output), slope) in inputs.iter().zip(outputs).zip(slopes) {
        (*output, *slope) = function(input);
    }
}

impl fmt::Debug for Vector<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
