//! The constraints, and which map from free coordinates serves each.

use buffon_core::math::{exp, ln, sqrt};

use super::bounds::{between, past, shares};
use super::correlation::{self, Measure};
use super::free::Free;
use super::{covariance, ordered, simplex, zero_sum};
use crate::Error;

/// The values that a parameter may take. A model is only ever given finite values strictly inside.
///
/// The length of a matrix is its number of rows. Its values are all its entries, row by row.
///
/// ```
/// use buffon_mcmc::{Constraint, Parameters};
///
/// let parameters = Parameters::new([("L", Constraint::CorrelationCholesky, 2)])?;
/// assert_eq!(parameters.names(), ["L[1,1]", "L[1,2]", "L[2,1]", "L[2,2]"]);
/// assert_eq!(parameters.constrain(&[0.0])?, [1.0, 0.0, 0.0, 1.0]);
/// # Ok::<(), buffon_mcmc::Error>(())
/// ```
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
    /// An increasing vector above 0.
    PositiveOrdered,
    /// A vector that sums to 0. It has one free coordinate fewer.
    SumToZero,
    /// The lower Cholesky factor of a correlation matrix: rows of length 1, with a positive diagonal
    /// and zeros above it. The model is a density of the entries below the diagonal, as in Stan.
    CorrelationCholesky,
    /// A symmetric, positive definite matrix. The model is a density of the entries on and below the
    /// diagonal. In its gradient, the slopes by an entry and by its mirror image are added.
    Covariance,
}

impl Constraint {
    pub(super) fn check(self) -> Result<(), Error> {
        match self {
            Self::Above(bound) | Self::Below(bound) => {
                Error::require(bound.is_finite(), "a bound", bound, "finite")
            }
            Self::Between(low, high) => {
                let name = "the gap between two bounds";
                Error::require_positive(name, high - low)?;
                Error::require(low.next_up() < high, name, high - low, "wide enough for a float")
            }
            _ => Ok(()),
        }
    }

    #[doc(hidden)]
    pub fn is_matrix(self) -> bool {
        matches!(self, Self::CorrelationCholesky | Self::Covariance)
    }

    #[doc(hidden)]
    pub fn free_length(self, length: usize) -> usize {
        match self {
            Self::Simplex | Self::SumToZero => length - 1,
            Self::CorrelationCholesky => length * (length - 1) / 2,
            Self::Covariance => length * (length + 1) / 2,
            _ => length,
        }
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
    pub(super) fn constrain(self, free: &mut Free<'_>, values: &mut [f64]) -> f64 {
        match self {
            Self::Real => {
                values.copy_from_slice(free.coordinates);
                0.0
            }
            Self::Positive | Self::Above(_) | Self::Below(_) => {
                let (bound, side) = self.half_line();
                map_each(values, |index| past(bound, side, free, index))
            }
            Self::Between(low, high) => map_each(values, |index| between(low, high, free, index)),
            Self::Ordered | Self::PositiveOrdered => {
                ordered::constrain(self != Self::Ordered, free, values)
            }
            Self::Simplex => simplex::constrain(free, values),
            Self::SumToZero => zero_sum::constrain(free.coordinates, values),
            Self::CorrelationCholesky => {
                correlation::constrain(Measure::Factor, values.len().isqrt(), (free, 0), values)
            }
            Self::Covariance => covariance::constrain(values.len().isqrt(), free, values),
        }
    }

    /// The chain rule: from the gradient at the values to that at the free coordinates, with the
    /// Jacobian's own. It may overwrite the values and their slopes.
    #[inline]
    pub(super) fn pull_back(
        self,
        free: &[f64],
        [values, slopes]: [&mut [f64]; 2],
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
            Self::Ordered | Self::PositiveOrdered => {
                ordered::pull_back(self != Self::Ordered, free, slopes, gradient);
            }
            Self::Simplex => simplex::pull_back(values, slopes, gradient),
            Self::SumToZero => zero_sum::contrasts(slopes, gradient),
            Self::CorrelationCholesky => {
                let size = values.len().isqrt();
                correlation::pull_back(Measure::Factor, size, free, [values, slopes], gradient);
            }
            Self::Covariance => {
                covariance::pull_back(values.len().isqrt(), free, [values, slopes], gradient);
            }
        }
    }

    /// Writes the free coordinates, if the values keep the constraint.
    pub(super) fn unconstrain(self, values: &[f64], free: &mut [f64]) -> Result<(), Error> {
        self.check_shape(values)?;
        let ((bound, side), size) = (self.half_line(), values.len().isqrt());
        let mut each = |inverse: &dyn Fn(f64) -> f64| {
            free.iter_mut().zip(values).for_each(|(y, &x)| *y = inverse(x));
        };
        match self {
            Self::Real => each(&|x| x),
            Self::Positive | Self::Above(_) | Self::Below(_) => each(&|x| ln(side * (x - bound))),
            Self::Between(low, high) => each(&|x| ln(x - low) - ln(high - x)),
            Self::Ordered | Self::PositiveOrdered => {
                ordered::unconstrain(self != Self::Ordered, values, free);
            }
            Self::Simplex => simplex::unconstrain(values, free),
            Self::SumToZero => zero_sum::contrasts(values, free),
            Self::CorrelationCholesky => correlation::unconstrain(size, values, free),
            Self::Covariance => covariance::unconstrain(size, values, free),
        }
        match free.iter().position(|y| !y.is_finite()) {
            Some(_) if self.is_matrix() => {
                Err(Error::Unsuited("a parameter's matrix is singular, or not positive definite"))
            }
            Some(at) => Error::require(
                false,
                "a parameter's value",
                values[at],
                "strictly within its constraint",
            ),
            None => Ok(()),
        }
    }

    /// What the values must satisfy that their free coordinates would not show.
    fn check_shape(self, values: &[f64]) -> Result<(), Error> {
        let equal = |name, value: f64, (wanted, allowed): (f64, _), scale: f64| {
            Error::require((value - wanted).abs() <= 1e-8 * scale, name, value, allowed)
        };
        let (sum, size) = (values.iter().sum(), values.len().isqrt());
        match self {
            Self::Simplex => equal("the sum of a simplex", sum, (1.0, "1"), 1.0),
            Self::SumToZero => {
                equal("the values' sum", sum, (0.0, "0"), values.iter().map(|x| x.abs()).sum())
            }
            Self::CorrelationCholesky => {
                values.chunks(size).enumerate().try_for_each(|(at, row)| {
                    Error::require_positive("an entry on a factor's diagonal", row[at])?;
                    let above =
                        |&x| equal("an entry above a factor's diagonal", x, (0.0, "0"), 1.0);
                    row[at + 1..].iter().try_for_each(above)?;
                    let square = row.iter().map(|x| x * x).sum();
                    equal("the squared length of a factor's row", square, (1.0, "1"), 1.0)
                })
            }
            Self::Covariance => values.iter().enumerate().try_for_each(|(at, &entry)| {
                let (row, column) = (at / size, at % size);
                let sd = |index: usize| sqrt(values[index * size + index].abs());
                let mirror = (values[column * size + row], "equal to its mirror image");
                equal("an entry of a covariance matrix", entry, mirror, sd(row) * sd(column))
            }),
            _ => Ok(()),
        }
    }
}

/// Fills `values` from a map that gives each with its log-Jacobian, and returns the sum of those.
#[inline]
fn map_each(values: &mut [f64], mut map: impl FnMut(usize) -> (f64, f64)) -> f64 {
    values.iter_mut().enumerate().fold(0.0, |sum, (index, x)| {
        let (value, ln_jacobian) = map(index);
        *x = value;
        sum + ln_jacobian
    })
}
