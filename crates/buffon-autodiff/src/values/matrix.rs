//! A matrix of a tape.

use core::fmt;

use buffon_core::dispatch;
use buffon_core::linear::{Summation, cholesky};
use buffon_core::math::{exp_in_place, ln, sqrt};

use crate::record::sums::sum;
use crate::record::{Edge, Node, Span, linear};
use crate::{Error, Operand, Scalar, Shape, Tape, Vector};

/// A matrix that carries its dependence on the point.
///
/// `*` with a vector or a matrix is the matrix product. The other operators and the functions work
/// entry by entry; for a product of that kind, multiply the two [`flatten`](Self::flatten)ed.
///
/// ```
/// use buffon_autodiff::Differentiable;
///
/// // The log-determinant of a matrix that has 1 beside its diagonal.
/// let mut ln_determinant = Differentiable::new(|point| {
///     let matrix = point.tape().matrix(&[[0.0, 1.0], [1.0, 0.0]]).add_diagonal(point);
///     2.0 * matrix.cholesky().diagonal().ln().sum()
/// });
/// let mut gradient = [0.0; 2];
/// assert_eq!(ln_determinant.gradient(&[1.0, 2.0], &mut gradient)?, 0.0);
/// assert_eq!(gradient, [2.0, 1.0]);
/// # Ok::<(), buffon_autodiff::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Matrix<'t> {
    /// Row by row.
    pub(crate) entries: Vector<'t>,
    pub(crate) rows: usize,
    pub(crate) columns: usize,
}

impl<'t> Matrix<'t> {
    /// The number of rows.
    pub fn rows(self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(self) -> usize {
        self.columns
    }

    /// The tape that it is of.
    pub fn tape(self) -> Tape<'t> {
        self.entries.tape
    }

    /// The entries, row by row.
    pub fn flatten(self) -> Vector<'t> {
        self.entries
    }

    /// One entry.
    #[inline]
    pub fn at(self, row: usize, column: usize) -> Scalar<'t> {
        self.row(row).at(column)
    }

    /// One row.
    #[inline]
    pub fn row(self, row: usize) -> Vector<'t> {
        let first = row.saturating_mul(self.columns);
        let is_there = self.tape().has_index(row, self.rows);
        self.entries.slice(if is_there { first..first + self.columns } else { 0..0 })
    }

    /// One column.
    pub fn column(self, column: usize) -> Vector<'t> {
        let rows = if self.tape().has_index(column, self.columns) { self.rows } else { 0 };
        self.entries.gather_each(rows, (0..rows).map(|row| row * self.columns + column))
    }

    /// The entries on the diagonal.
    pub fn diagonal(self) -> Vector<'t> {
        let size = self.rows.min(self.columns);
        self.entries.gather_each(size, (0..size).map(|at| at * self.columns + at))
    }

    /// The row that each index names, such as the effects of each observation's group.
    pub fn gather_rows(self, indices: &[usize]) -> Self {
        let are_there = indices.iter().all(|&row| self.tape().has_index(row, self.rows));
        let rows = if are_there { indices.len() } else { 0 };
        self.entries.picked(rows, self.columns, |row, column| indices[row] * self.columns + column)
    }

    /// The transpose.
    pub fn transpose(self) -> Self {
        self.entries.picked(self.columns, self.rows, |row, column| column * self.columns + row)
    }

    /// The sum of all entries.
    pub fn sum(self) -> Scalar<'t> {
        self.entries.sum()
    }

    /// The sum of each row.
    pub fn sum_of_rows(self) -> Vector<'t> {
        self * self.tape().collect((0..self.columns).map(|_| 1.0))
    }

    /// ln Σ eˣ of each row, which does not overflow.
    pub fn ln_sum_exp_of_rows(self) -> Vector<'t> {
        let (mut record, input, len) = (self.tape().record(), self.entries.span, self.columns);
        let span = record.span_and_room(self.rows, input.is_active(), input.len);
        let first_share = span.at + self.rows;
        let (earlier, both) = record.writing(Span { len: self.rows + input.len, ..span });
        let (results, shares) = both.split_at_mut(self.rows);
        for (row, peak) in results.iter_mut().enumerate() {
            let terms = &earlier[input.at + row * len..][..len];
            *peak = terms.iter().fold(-f64::MAX, |peak, &term| peak.max(term)).min(f64::MAX);
            shares[row * len..].iter_mut().zip(terms).for_each(|(gap, term)| *gap = term - *peak);
        }
        exp_in_place(shares);
        for (row, result) in results.iter_mut().enumerate() {
            let shares = &mut shares[row * len..][..len];
            let total = sum(shares);
            *result += ln(total);
            shares.iter_mut().for_each(|share| *share /= total);
        }
        for row in (0..self.rows).filter(|_| span.is_active()) {
            let (input, factors) = (input.slot + row * len, Some(first_share + row * len));
            record.push(Node::Reduce(Edge {
                output: span.slot + row,
                input,
                len,
                scale: 1.0,
                factors,
            }));
        }
        Vector { span, ..self.entries }
    }

    /// This matrix with a number, or a vector's entries, added along its diagonal.
    pub fn add_diagonal<'a>(self, addend: impl Into<Operand<'a, 't>>) -> Self
    where
        't: 'a,
    {
        let (both, count) = (self.entries.append(self.diagonal() + addend), self.entries.len());
        let index =
            |row, column| if row == column { count + row } else { row * self.columns + column };
        both.picked(self.rows, self.columns, index)
    }

    /// This matrix with each row multiplied by its entry of `factors`: diag(`factors`) times it.
    pub fn scale_rows<'a>(self, factors: impl Into<Operand<'a, 't>>) -> Self
    where
        't: 'a,
    {
        let factors = self.tape().vector(factors);
        if factors.len() != self.rows {
            return self.mismatch("`scale_rows`", Shape::Vector(factors.len()));
        }
        self.with(self.entries * factors.picked(self.rows, self.columns, |row, _| row).entries)
    }

    /// This matrix with a vector added to each row.
    pub fn add_to_rows<'a>(self, addend: impl Into<Operand<'a, 't>>) -> Self
    where
        't: 'a,
    {
        let addend = self.tape().vector(addend);
        if addend.len() != self.columns {
            return self.mismatch("`add_to_rows`", Shape::Vector(addend.len()));
        }
        self + addend.picked(self.rows, self.columns, |_, column| column)
    }

    /// The lower triangular L for which L Lᵀ is this matrix. Unless that is symmetric and positive
    /// definite, the function is [undefined](Error::Undefined) at this point.
    pub fn cholesky(self) -> Self {
        let Some(size) = self.size() else { return self };
        let (mut record, input) = (self.tape().record(), self.entries.span);
        let span = record.span(input.len, input.is_active());
        let (earlier, factor) = record.writing(span);
        let (matrix, mut is_symmetric) = (&earlier[input.values()], true);
        factor.copy_from_slice(matrix);
        for row in 0..size {
            for column in row + 1..size {
                let gap = matrix[row * size + column] - matrix[column * size + row];
                let scale = sqrt(matrix[row * size + row] * matrix[column * size + column]);
                is_symmetric &= !(gap.abs() > 1e-8 * scale);
                factor[row * size + column] = 0.0;
            }
        }
        let is_definite =
            dispatch!(_ => cholesky(factor, size, Summation::InLanes, |_, _, _| true).is_ok());
        if !(is_symmetric && is_definite) {
            factor.fill(f64::NAN);
            record.refuse(Error::Undefined(match is_symmetric {
                true => "a matrix is not positive definite, so it has no Cholesky factor",
                false => "a matrix is not symmetric, so it has no Cholesky factor",
            }));
        } else if span.is_active() {
            record.push(Node::Cholesky { output: span, input, size });
        }
        self.with(Vector { span, ..self.entries })
    }

    /// The x with L x = `right`, where L is this matrix on and below its diagonal.
    pub fn solve_lower<'a>(self, right: impl Into<Operand<'a, 't>>) -> Vector<'t>
    where
        't: 'a,
    {
        let right = self.tape().vector(right);
        self.solve_lower_for_rows(right.reshape(1, right.len())).entries
    }

    /// The x with U x = `right`, where U is this matrix on and above its diagonal.
    pub fn solve_upper<'a>(self, right: impl Into<Operand<'a, 't>>) -> Vector<'t>
    where
        't: 'a,
    {
        // With its rows and columns in reverse, an upper triangle is a lower one.
        let reversed = |x: Vector<'t>| x.gather_each(x.len(), (0..x.len()).rev());
        let right = reversed(self.tape().vector(right));
        reversed(self.with(reversed(self.entries)).solve_lower(right))
    }

    /// [`solve_lower`](Self::solve_lower) for each row of `rights`, with the solutions as rows.
    pub fn solve_lower_for_rows(self, rights: Self) -> Self {
        let Some(size) = self.size().filter(|&size| size == rights.columns) else {
            return self.mismatch("a triangular solve", Shape::Vector(rights.columns));
        };
        let (mut record, factor, sides) =
            (self.tape().record(), self.entries.span, rights.entries.span);
        let span = record.span(sides.len, factor.is_active() || sides.is_active());
        record.copy(sides, span);
        let (earlier, solutions) = record.writing(span);
        dispatch!(_ => linear::solve(&earlier[factor.values()], size, solutions));
        if span.is_active() {
            record.push(Node::Solve { output: span, factor, size });
        }
        rights.with(Vector { span, ..self.entries })
    }

    /// A function of your own on each entry, as in [`Vector::map_with_slope`].
    pub fn map_with_slope(self, function: impl Fn(f64) -> (f64, f64) + Send) -> Self {
        self.with(self.entries.map_with_slope(function))
    }

    pub(crate) fn shape(self) -> Shape {
        Shape::Matrix(self.rows, self.columns)
    }

    /// A matrix of the same shape, unless the entries were refused.
    pub(crate) fn with(self, entries: Vector<'t>) -> Self {
        let is_whole = entries.len() == self.entries.len();
        if is_whole {
            Self { entries, ..self }
        } else {
            Self { entries: entries.slice(..0), rows: 0, columns: 0 }
        }
    }

    pub(crate) fn product(self, right: Self, given: Shape) -> Self {
        if self.columns != right.rows {
            return self.mismatch("a matrix product", given);
        }
        let (sizes, inputs) =
            ([self.rows, self.columns, right.columns], [self, right].map(|one| one.entries.span));
        let (mut record, len) = (self.tape().record(), self.rows.saturating_mul(right.columns));
        if !record.allows(len) {
            return self;
        }
        let span = record.span(len, inputs.iter().any(|input| input.is_active()));
        let (earlier, out) = record.writing(span);
        let factors = inputs.map(|input| &earlier[input.values()]);
        dispatch!(_ => linear::product(factors, sizes, out));
        if span.is_active() {
            record.push(Node::Product { output: span, inputs, sizes });
        }
        Self { entries: Vector { span, ..self.entries }, rows: self.rows, columns: right.columns }
    }

    fn size(self) -> Option<usize> {
        if self.rows != self.columns {
            self.tape()
                .refuse(Error::WrongShape { wanted: "a square matrix", given: self.shape() });
        }
        (self.rows == self.columns).then_some(self.rows)
    }

    fn mismatch(self, operation: &'static str, other: Shape) -> Self {
        self.tape()
            .refused(Error::Mismatch { operation, shapes: [self.shape(), other] })
            .reshape(0, 0)
    }
}

impl<'t> Vector<'t> {
    /// The matrix whose entry in each row and column is this vector's at `index` of those.
    #[inline]
    fn picked(
        self,
        rows: usize,
        columns: usize,
        index: impl Fn(usize, usize) -> usize + Copy,
    ) -> Matrix<'t> {
        let indices = (0..rows).flat_map(|row| (0..columns).map(move |column| index(row, column)));
        self.gather_each(rows.saturating_mul(columns), indices).reshape(rows, columns)
    }
}

impl fmt::Debug for Matrix<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries((0..self.rows).map(|row| self.row(row))).finish()
    }
}
