//! Maps from free coordinates onto constrained values, with their Jacobians.

use buffon_core::math::{exp, ln, ln_1p};

use crate::Error;

/// The values that a parameter may take.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Constraint {
    /// Any number.
    Real,
    /// Above 0, by the exponential.
    Positive,
    /// Above a finite bound.
    Above(f64),
    /// Below a finite bound.
    Below(f64),
    /// Between two finite bounds, by the logistic function.
    Between(f64, f64),
    /// An increasing vector, by the exponentials of its gaps.
    Ordered,
    /// A positive vector that sums to 1, by stick-breaking. It has one free coordinate fewer.
    Simplex,
}

/// The logistic function of y and of -y, and the logarithm of their product.
#[inline]
fn shares(y: f64) -> (f64, f64, f64) {
    let small = exp(-y.abs());
    let (major, ln_product) = (1.0 / (1.0 + small), -y.abs() - 2.0 * ln_1p(small));
    if y < 0.0 { (small * major, major, ln_product) } else { (major, small * major, ln_product) }
}

impl Constraint {
    pub(super) fn check(self) -> Result<(), Error> {
        match self {
            Self::Above(bound) | Self::Below(bound) => {
                Error::require(bound.is_finite(), "a bound", bound, "finite")
            }
            Self::Between(low, high) => {
                Error::require_positive("the gap between two bounds", high - low)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn free_length(self, length: usize) -> usize {
        length - usize::from(self == Self::Simplex)
    }

    /// The bound and the side of a half-line.
    fn half_line(self) -> (f64, f64) {
        match self {
            Self::Above(bound) => (bound, 1.0),
            Self::Below(bound) => (bound, -1.0),
            _ => (0.0, 1.0),
        }
    }

    /// Writes the values, and returns the logarithm of the Jacobian.
    #[inline]
    pub(super) fn constrain(self, free: &[f64], values: &mut [f64]) -> f64 {
        let mut ln_jacobian = 0.0;
        match self {
            Self::Real => values.copy_from_slice(free),
            Self::Positive | Self::Above(_) | Self::Below(_) => {
                let (bound, side) = self.half_line();
                for (x, &y) in values.iter_mut().zip(free) {
                    (*x, ln_jacobian) = (bound + side * exp(y), ln_jacobian + y);
                }
            }
            Self::Between(low, high) => {
                for (x, &y) in values.iter_mut().zip(free) {
                    let (below, above, ln_product) = shares(y);
                    *x = if y < 0.0 {
                        low + (high - low) * below
                    } else {
                        high - (high - low) * above
                    };
                    ln_jacobian += ln(high - low) + ln_product;
                }
            }
            Self::Ordered => {
                values[0] = free[0];
                for index in 1..free.len() {
                    values[index] = values[index - 1] + exp(free[index]);
                    ln_jacobian += free[index];
                }
            }
            Self::Simplex => {
                let mut rest = 1.0;
                for (index, &y) in free.iter().enumerate() {
                    // The offset sends the origin to equal shares.
                    let (taken, left, ln_product) = shares(y - ln((free.len() - index) as f64));
                    ln_jacobian += ln_product + ln(rest);
                    (values[index], rest) = (rest * taken, rest * left);
                }
                values[free.len()] = rest;
            }
        }
        ln_jacobian
    }

    /// The chain rule: from the gradient at the values to that at the free coordinates, with the
    /// Jacobian's own.
    #[inline]
    pub(super) fn pull_back(
        self,
        free: &[f64],
        [values, slopes]: [&[f64]; 2],
        gradient: &mut [f64],
    ) {
        match self {
            Self::Real => gradient.copy_from_slice(slopes),
            Self::Positive | Self::Above(_) | Self::Below(_) => {
                let (bound, side) = self.half_line();
                for (index, out) in gradient.iter_mut().enumerate() {
                    let stretch =
                        if bound == 0.0 { values[index] } else { side * exp(free[index]) };
                    *out = slopes[index] * stretch + 1.0;
                }
            }
            Self::Between(low, high) => {
                for (index, out) in gradient.iter_mut().enumerate() {
                    let (below, above, _) = shares(free[index]);
                    *out = slopes[index] * (high - low) * below * above + above - below;
                }
            }
            Self::Ordered => {
                let mut later = 0.0;
                for (index, out) in gradient.iter_mut().enumerate().rev() {
                    later += slopes[index];
                    *out = if index == 0 { later } else { later * exp(free[index]) + 1.0 };
                }
            }
            Self::Simplex => {
                // The log-Jacobian is the sum of the values' logarithms.
                let by_logarithm = |index: usize| slopes[index] * values[index] + 1.0;
                let (mut later, mut rest) = (by_logarithm(free.len()), values[free.len()]);
                for (index, out) in gradient.iter_mut().enumerate().rev() {
                    *out = (rest * by_logarithm(index) - values[index] * later)
                        / (rest + values[index]);
                    (later, rest) = (later + by_logarithm(index), rest + values[index]);
                }
            }
        }
    }

    /// Writes the free coordinates; one is not finite unless the values keep the constraint.
    pub(super) fn unconstrain(self, values: &[f64], free: &mut [f64]) {
        let (bound, side) = self.half_line();
        let mut rest = values.last().copied().unwrap_or(0.0);
        for (index, y) in free.iter_mut().enumerate().rev() {
            let x = values[index];
            *y = match self {
                Self::Real => x,
                Self::Positive | Self::Above(_) | Self::Below(_) => ln(side * (x - bound)),
                Self::Between(low, high) => ln(x - low) - ln(high - x),
                Self::Ordered if index == 0 => x,
                Self::Ordered => ln(x - values[index - 1]),
                Self::Simplex => ln(x) - ln(rest) + ln((values.len() - 1 - index) as f64),
            };
            rest += x;
        }
    }
}
