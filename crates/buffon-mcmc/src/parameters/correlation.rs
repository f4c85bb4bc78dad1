//! The Cholesky factor of a correlation matrix, from partial correlations (Lewandowski, Kurowicka and
//! Joe 2009).
//!
//! Each row is a unit vector. An entry is a partial correlation, the tanh of its coordinate, times the
//! length that the earlier entries left. Matrices are `size` by `size`, row by row, and the coordinates
//! follow the entries below the diagonal.

use buffon_core::math::{exp, exp_m1, hypot, ln, ln_1p, sqrt};

use super::free::Free;

/// The square of a diagonal entry is still a float here.
const EDGE: f64 = 300.0;

/// What the Jacobian is taken for: the factor's entries below the diagonal, or the correlations.
#[derive(Clone, Copy)]
pub(super) enum Measure {
    Factor,
    Correlations,
}

impl Measure {
    /// The power of an entry's sech in the Jacobian.
    fn power(self, size: usize, row: usize, column: usize) -> f64 {
        match self {
            Self::Factor => (row + 1 - column) as f64,
            Self::Correlations => (size - column) as f64,
        }
    }
}

/// About the spread of a column's partial correlations when all matrices are equally likely. In
/// these units a random start is far from singular, whatever the size.
fn unit(size: usize, column: usize) -> f64 {
    1.0 / sqrt((size - column) as f64)
}

fn tanh_and_sech(t: f64) -> (f64, f64) {
    let small = exp(-t.abs());
    let sum = 1.0 + small * small;
    ((-exp_m1(-2.0 * t.abs()) / sum).copysign(t), 2.0 * small / sum)
}

/// Reads the coordinates from `first` on.
pub(super) fn constrain(
    measure: Measure,
    size: usize,
    (free, first): (&mut Free<'_>, usize),
    factor: &mut [f64],
) -> f64 {
    let (mut index, mut ln_jacobian, most) = (first, 0.0, 1f64.next_down());
    for (row, entries) in factor.chunks_exact_mut(size).enumerate() {
        let mut rest = 1.0;
        for (column, entry) in entries[..row].iter_mut().enumerate() {
            let unit = unit(size, column);
            let (tanh, sech) = tanh_and_sech(unit * free.within(index, EDGE));
            ln_jacobian += measure.power(size, row, column) * ln(sech) + ln(unit);
            *entry = (rest * tanh).clamp(-most, most);
            (rest, index) = ((rest * sech).clamp(f64::MIN_POSITIVE, 1.0), index + 1);
        }
        entries[row] = rest;
        entries[row + 1..].fill(0.0);
    }
    ln_jacobian
}

/// Reads no slope above the diagonal.
pub(super) fn pull_back(
    measure: Measure,
    size: usize,
    free: &[f64],
    [factor, slopes]: [&[f64]; 2],
    gradient: &mut [f64],
) {
    for row in 1..size {
        let (entries, slopes) = (&factor[row * size..], &slopes[row * size..]);
        let first = row * (row - 1) / 2;
        let (free, gradient) = (&free[first..], &mut gradient[first..first + row]);
        // The entries to the right of a column all have its sech as a factor.
        let mut later = 0.0;
        for (column, out) in gradient.iter_mut().enumerate().rev() {
            later += slopes[column + 1] * entries[column + 1];
            *out = later + measure.power(size, row, column);
        }
        let mut rest = 1.0;
        for (column, out) in gradient.iter_mut().enumerate() {
            let unit = unit(size, column);
            let (tanh, sech) = tanh_and_sech(unit * free[column]);
            rest *= sech;
            *out = unit * (slopes[column] * rest * sech - tanh * *out);
        }
    }
}

pub(super) fn unconstrain(size: usize, factor: &[f64], free: &mut [f64]) {
    for row in 1..size {
        let (entries, free) = (&factor[row * size..], &mut free[row * (row - 1) / 2..]);
        let mut rest = entries[row];
        for column in (0..row).rev() {
            // The entry over the length to its right is the sinh of the coordinate.
            let (entry, length) = (entries[column], hypot(entries[column], rest));
            let asinh = ln_1p(entry.abs() / rest * (1.0 + entry.abs() / (length + rest)));
            (free[column], rest) = (asinh.copysign(entry) / unit(size, column), length);
        }
    }
}
