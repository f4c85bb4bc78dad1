//! Telling rounding from a real fault in a covariance.
//!
//! The covariance of a posterior is a small difference of large terms. Its error is the rounding of
//! those terms, which may be a large share of what is left, and the matrix does not say how large
//! they were. So beyond a small share, a fault needs a sign of rounding: the variances have lost
//! their last bits, or many faults of like size are scattered on both sides of zero.

use core::ops::RangeInclusive;

use buffon_core::math::sqrt;

use crate::Error;

/// The share of the variances up to which any fault is rounding.
pub(super) const NOISE: f64 = 3e-7;
/// A variance this far below the largest may be all rounding.
pub(super) const LOST: f64 = 1e-14;
/// The share of the largest variance up to which a fault with signs of rounding is taken for that.
pub(super) const EVIDENT_NOISE: f64 = 1e-3;

/// How far below zero an eigenvalue may lie.
#[derive(Clone, Copy)]
pub(super) struct Tolerance {
    pub always: f64,
    pub if_scattered: f64,
}

impl Tolerance {
    pub fn of(always: f64) -> Self {
        Self { always, if_scattered: 0.0 }
    }

    pub fn admits(self, eigenvalues: &[f64], least: f64) -> bool {
        let [below, above] =
            of_like_size(eigenvalues.iter().copied(), -0.01 * least..=-2.0 * least);
        -least <= self.always || (-least <= self.if_scattered && below >= 3 && 2 * above >= below)
    }
}

/// Counts the negative and the positive values whose size is among `sizes`.
fn of_like_size(values: impl Iterator<Item = f64>, sizes: RangeInclusive<f64>) -> [usize; 2] {
    let mut counts = [0; 2];
    for value in values.filter(|value| sizes.contains(&value.abs())) {
        counts[usize::from(value > 0.0)] += 1;
    }
    counts
}

fn above_diagonal(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(|column| (0..column).map(move |row| (row, column)))
}

/// The largest difference of mirrored entries, if the differences look like rounding; or else 0.
pub(super) fn scattered_asymmetry(matrix: &[f64], n: usize, largest: f64) -> f64 {
    let differences = || above_diagonal(n).map(|(i, j)| matrix[j * n + i] - matrix[i * n + j]);
    let worst = differences().map(f64::abs).fold(0.0, f64::max);
    if worst == 0.0 || worst > EVIDENT_NOISE * largest {
        return 0.0;
    }
    let [below, above] = of_like_size(differences(), 1e-4 * worst..=worst);
    if below.min(above) > 0 && below + above >= n.max(6) { worst } else { 0.0 }
}

/// What cancellation leaves of the variances: whole multiples of the last bit of the terms.
#[derive(Clone, Copy, Default)]
pub(super) struct Grain {
    /// That last bit, or 0 where the variances are just round numbers.
    pub step: f64,
    /// The error that it can explain in an eigenvalue.
    pub error: f64,
}

impl Grain {
    /// Steps up to this are from terms of ordinary size, even if hardly a bit of them is left.
    const FINE: f64 = 256.0 * f64::EPSILON;
    /// Steps above this are more likely to have been typed.
    const COARSE: f64 = 1.0 / 4096.0;

    pub fn of(matrix: &[f64], n: usize, largest: f64) -> Self {
        let (mut step, mut most_bits) = (f64::INFINITY, 0);
        for variance in matrix.iter().step_by(n + 1).filter(|variance| variance.is_normal()) {
            let significand = (variance.to_bits() & ((1 << 52) - 1)) | (1 << 52);
            let odd = significand >> significand.trailing_zeros();
            step = step.min(variance.abs() / odd as f64);
            most_bits = most_bits.max(odd.ilog2() + 1);
        }
        let error = 64.0 * n as f64 * step;
        if step <= Self::FINE && most_bits > 1 {
            Self { step, error }
        } else if step <= Self::COARSE && most_bits > 8 {
            Self { step, error: error.min(EVIDENT_NOISE * largest) }
        } else {
            Self::default()
        }
    }
}

/// Checks that a matrix is finite, and returns the size of its largest entry.
pub(super) fn check_finite(matrix: &[f64], n: usize, name: &'static str) -> Result<f64, Error> {
    if let Some(at) = matrix.iter().position(|entry| !entry.is_finite()) {
        let (row, column, value) = (at % n, Some(at / n), matrix[at]);
        return Err(Error::Entry { name, row, column, value, allowed: "finite" });
    }
    Ok(matrix.iter().fold(0.0, |largest, entry| entry.abs().max(largest)))
}

/// Checks that mirrored entries differ by no more than noise and their `known_error`.
pub(super) fn check_symmetry(
    matrix: &[f64],
    n: usize,
    name: &'static str,
    known_error: impl Fn(usize, usize) -> f64,
) -> Result<(), Error> {
    let root = |i: usize| sqrt(matrix[i * n + i].abs());
    for (row, column) in above_diagonal(n) {
        let values = [matrix[column * n + row], matrix[row * n + column]];
        let allowed = NOISE * root(row) * root(column) + known_error(row, column);
        if (values[0] - values[1]).abs() > allowed {
            return Err(Error::NotSymmetric { name, row, column, values });
        }
    }
    Ok(())
}
