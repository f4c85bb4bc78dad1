//! The regularised incomplete gamma function.
//!
//! A power series for small shapes (Gautschi 1979), continued fractions on each side of the mean,
//! and a fixed quadrature near the mean of a large shape, where the fractions would need ever more
//! terms.

use buffon_core::math::sqrt;
use libm::{log, log1p};

use super::fraction::continued_fraction;
use super::gaussian::rough_positive_quantile;
use super::quadrature::bell_tail_integral;
use super::saddle::{deviance_with, ln_1p_minus, ln_factorial_rest, ln_rising_rest};
use crate::law::tails::{Level, Side, Tails};
use crate::search::roots::positive_root;

/// The quadrature serves shapes from this size on, within `CENTRAL_SDS` of the mean.
pub(super) const LARGE_SHAPE: f64 = 200.0;
pub(super) const CENTRAL_SDS: f64 = 4.0;

/// A point x of the gamma distribution with shape a and rate 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GammaPoint {
    a: f64,
    x: f64,
    /// Stays right where x has underflowed.
    ln_x: f64,
    /// a - x.
    gap: f64,
}

impl GammaPoint {
    /// For a shape that is a count too large for a float.
    pub fn with_gap(a: f64, x: f64, gap: f64) -> Self {
        Self { a, x, ln_x: log(x), gap }
    }

    /// For a product or ratio that may have left the floats.
    pub fn with_ln(a: f64, x: f64, ln_x: impl FnOnce() -> f64) -> Self {
        Self { a, x, ln_x: if x.is_normal() { log(x) } else { ln_x() }, gap: a - x }
    }

    /// ln(xᵃ e⁻ˣ / Γ(a + 1)), the Poisson mass.
    pub fn ln_mass(&self) -> f64 {
        -deviance_with(self.a, self.x, self.gap, || self.ln_x) - ln_factorial_rest(self.a)
    }

    /// ln(xᵃ e⁻ˣ / Γ(a)), the density of ln X.
    pub fn ln_kernel(&self) -> f64 {
        self.ln_mass() + log(self.a)
    }

    pub fn ln_pdf(&self) -> f64 {
        if self.a < 10.0 {
            (self.a - 1.0) * self.ln_x - self.x - libm::lgamma(self.a)
        } else {
            self.ln_kernel() - self.ln_x
        }
    }

    pub fn tails(&self) -> Tails {
        let Self { a, x, gap, .. } = *self;
        if x == f64::INFINITY {
            Tails::ABOVE
        } else if a < 1.0 && x < 1.5 {
            self.small_shape_series()
        } else if a >= LARGE_SHAPE && gap.abs() < CENTRAL_SDS * sqrt(a) {
            self.central_quadrature()
        } else if gap > -0.5 && a >= 1.0 {
            let rest = continued_fraction(gap + 1.0, |n| ((n + 1.0) * x, gap + n + 1.0));
            self.lower_from_fraction(rest)
        } else {
            let fraction = continued_fraction(1.0 - gap, |n| (n * (a - n), 2.0 * n + 1.0 - gap));
            Tails::scaled(Side::Upper, 1.0 / fraction, self.ln_kernel())
        }
    }

    /// The fraction is a - x + x / rest, with rest = a - x + 1 + 2x / (a - x + 2 + ...).
    fn lower_from_fraction(&self, rest: f64) -> Tails {
        let Self { a, x, gap, .. } = *self;
        let factor = a / (gap + x / rest);
        if a < 150.0 && x < 1.0 {
            // A power keeps the digits that the rounding of an exponent near -700 would lose.
            let direct = libm::pow(x, a) / (a * libm::tgamma(a)) * factor;
            if direct > 1e-305 {
                return Tails::scaled(Side::Lower, direct, -x);
            }
        }
        Tails::scaled(Side::Lower, factor, self.ln_mass())
    }

    /// ln P, with every term in proportion to a, so that 1 - P keeps its digits as a → 0.
    fn small_shape_series(&self) -> Tails {
        let Self { a, x, ln_x, .. } = *self;
        let (mut power, mut sum) = (1.0, 0.0);
        for n in (1..=24).map(f64::from) {
            power *= -x / n;
            sum += power / (a + n);
        }
        Tails::from_ln(Side::Lower, a * ln_x - ln_rising_rest(1.0, a) + log1p(a * sum))
    }

    /// Integrates the density at x (1 ± t) away from the mean.
    fn central_quadrature(&self) -> Tails {
        let side = Side::of(-self.gap);
        let slope = side.sign() * (self.gap - 1.0);
        let ln_ratio = |t: f64| slope * t + (self.a - 1.0) * ln_1p_minus(side.sign() * t);
        Tails::scaled(
            side,
            bell_tail_integral(slope, 1.0 / sqrt(self.a), ln_ratio),
            self.ln_kernel(),
        )
    }
}

/// The x at which the gamma distribution of shape `a` has the given tail, where `point` places x
/// on the scale of rate 1, and `centre` is the x that it places at `a`.
pub(crate) fn gamma_root(
    a: f64,
    level: Level,
    centre: f64,
    point: impl Fn(f64) -> GammaPoint,
) -> f64 {
    positive_root(level, rough_positive_quantile(level, centre, 1.0 / sqrt(a)), |x| {
        let point = point(x);
        (point.tails(), point.ln_kernel())
    })
}
