//! A matrix that does not depend on the point.

use buffon_core::dispatch;

use crate::record::sums::LANES;
use crate::record::tiles::Tiles;
use crate::record::{MOST_ENTRIES, Node};
use crate::{Error, Shape, Vector};

/// A matrix of data, such as a regression's predictors. Make it once, outside the function: it is laid
/// out for fast products, and threads share it.
///
/// ```
/// use buffon_autodiff::{DataMatrix, Differentiable};
///
/// let predictors = DataMatrix::from_columns(&[[1.0, 1.0, 1.0], [0.0, 2.0, 4.0]])?;
/// let mut total = Differentiable::new(|coefficients| (&predictors * coefficients).sum());
/// assert_eq!(total.value(&[10.0, 1.0])?, 36.0);
/// # Ok::<(), buffon_autodiff::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct DataMatrix(Tiles);

impl DataMatrix {
    /// From a function of the row and the column.
    ///
    /// # Errors
    /// For an entry that is not finite, or more than 2²⁷ of them.
    pub fn from_fn(
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> f64,
    ) -> Result<Self, Error> {
        if rows.max(1).saturating_mul(columns.max(1)) > MOST_ENTRIES {
            return Err(Error::InvalidArgument("a matrix of data has more than 2^27 entries"));
        }
        let mut fault = None;
        let tiles = Tiles::new(rows, columns, |row, column| {
            let value = entry(row, column);
            if !value.is_finite() {
                fault.get_or_insert(Error::NotFinite { place: [row, column], value });
            }
            value
        });
        fault.map_or(Ok(Self(tiles)), Err)
    }

    /// From its rows.
    ///
    /// # Errors
    /// When their lengths differ, and as for [`from_fn`](Self::from_fn).
    pub fn from_rows(rows: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        Self::from_fn(rows.len(), common_length(rows)?, |row, column| rows[row].as_ref()[column])
    }

    /// From its columns.
    ///
    /// # Errors
    /// As for [`from_rows`](Self::from_rows).
    pub fn from_columns(columns: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        let entry = |row: usize, column: usize| columns[column].as_ref()[row];
        Self::from_fn(common_length(columns)?, columns.len(), entry)
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.0.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.0.columns
    }

    pub(crate) fn shape(&self) -> Shape {
        Shape::Matrix(self.rows(), self.columns())
    }

    /// Fills `out` with the entries from `first` on, row by row.
    pub(crate) fn write(&self, first: usize, out: &mut [f64]) {
        let Some(mut row) = first.checked_div(self.columns()) else { return };
        let mut column = first % self.columns();
        for out in out {
            *out = self.0.entry(row, column);
            (row, column) =
                if column + 1 < self.columns() { (row, column + 1) } else { (row + 1, 0) };
        }
    }

    pub(crate) fn product<'t>(&self, vector: Vector<'t>) -> Vector<'t> {
        let Vector { tape, span: input } = vector;
        if input.len != self.columns() {
            let shapes = [self.shape(), Shape::Vector(input.len)];
            return tape.refused(Error::Mismatch { operation: "a matrix product", shapes });
        }
        let mut record = tape.record();
        let span = record.span(self.rows(), input.is_active());
        let (earlier, out) = record.writing(span);
        dispatch!(simd => self.0.product(simd, &earlier[input.values()], out));
        if span.is_active() {
            let (table, sums) = (record.keep(&self.0), record.take_slots(LANES * input.len));
            record.push(Node::TableProduct { output: span, table, input, sums });
        }
        Vector { tape, span }
    }
}

fn common_length(lines: &[impl AsRef<[f64]>]) -> Result<usize, Error> {
    let mut lengths = lines.iter().map(|line| line.as_ref().len());
    let first = lengths.next().unwrap_or(0);
    match lengths.find(|&length| length != first) {
        Some(other) => {
            let shapes = [first, other].map(Shape::Vector);
            Err(Error::Mismatch { operation: "a matrix of data", shapes })
        }
        None => Ok(first),
    }
}
