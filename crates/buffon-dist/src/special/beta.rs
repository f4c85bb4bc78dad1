//! The regularised incomplete beta function.
//!
//! A power series for a small shape, the continued fraction of DiDonato and Morris (1992), and a
//! fixed quadrature near the mean when both shapes are large.

use buffon_core::math::sqrt;
use libm::{exp, log, log1p};

use super::fraction::continued_fraction;
use super::gamma::{CENTRAL_SDS, LARGE_SHAPE};
use super::gaussian::rough_positive_quantile;
use super::quadrature::bell_tail_integral;
use super::saddle::{deviance_with, ln_1p_minus, ln_factorial_rest, ln_ratio, ln_rising_rest};
use crate::law::tails::{Level, Side, Tails};
use crate::search::roots::positive_root;

/// A point x of the beta distribution with shapes a and b.
///
/// It carries y = 1 - x and both logarithms, since no one of them gives the others accurately.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BetaPoint {
    a: f64,
    b: f64,
    x: f64,
    y: f64,
    ln_x: f64,
    ln_y: f64,
    /// a - (a + b) x.
    gap: f64,
}

impl BetaPoint {
    pub fn new(a: f64, b: f64, x: f64) -> Self {
        let y = 1.0 - x;
        Self { a, b, x, y, ln_x: log(x), ln_y: log1p(-x), gap: a * y - b * x }
    }

    /// The point with x / y = `odds`. The logarithm is asked for where the odds have left the floats.
    pub fn from_odds(a: f64, b: f64, odds: f64, ln_odds: impl FnOnce() -> f64) -> Self {
        let (ln_odds, small) = if odds.is_normal() {
            (log(odds), odds.min(1.0 / odds))
        } else {
            let ln_odds = ln_odds();
            (ln_odds, exp(-ln_odds.abs()))
        };
        let (x, y, ln_y) = (small / (1.0 + small), 1.0 / (1.0 + small), -log1p(small));
        let below_half =
            |a, b| Self { a, b, x, y, ln_x: ln_y - ln_odds.abs(), ln_y, gap: a * y - b * x };
        if ln_odds <= 0.0 { below_half(a, b) } else { below_half(b, a).mirrored() }
    }

    /// Sets a - (a + b) x, for shapes that are counts too large for a float.
    pub fn with_gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    fn mirrored(&self) -> Self {
        let Self { a, b, x, y, ln_x, ln_y, gap } = *self;
        Self { a: b, b: a, x: y, y: x, ln_x: ln_y, ln_y: ln_x, gap: -gap }
    }

    /// ln(xᵃ yᵇ (a + b)! / (a! b!)), the binomial mass.
    pub fn ln_mass(&self) -> f64 {
        let n = self.a + self.b;
        let deviance = |p: &Self| {
            let ln_mean = || log(n) + p.ln_x;
            let mean = if p.x.is_normal() { n * p.x } else { exp(ln_mean()) };
            deviance_with(p.a, mean, p.gap, ln_mean)
        };
        let factorials = ln_factorial_rest(n)
            - ln_factorial_rest(self.a.max(self.b))
            - ln_factorial_rest(self.a.min(self.b));
        factorials - deviance(self) - deviance(&self.mirrored())
    }

    /// ln(xᵃ yᵇ / B(a, b)), the density of ln(X / Y).
    pub fn ln_kernel(&self) -> f64 {
        let (small, large) = (self.a.min(self.b), self.a.max(self.b));
        self.ln_mass() + log(small) - log1p(small / large)
    }

    pub fn ln_pdf(&self) -> f64 {
        if self.a.min(self.b) < 10.0 {
            (self.a - 1.0) * self.ln_x + (self.b - 1.0) * self.ln_y
                - super::saddle::ln_beta(self.a, self.b)
        } else {
            self.ln_kernel() - self.ln_x - self.ln_y
        }
    }

    pub fn tails(&self) -> Tails {
        let Self { a, b, x, y, gap, .. } = *self;
        if a == b && x == y {
            Tails::new(Side::Lower, 0.5)
        } else if a.min(b) >= LARGE_SHAPE && gap.abs() < CENTRAL_SDS * sqrt(a * (b / (a + b))) {
            self.central_quadrature()
        } else if gap > x - y {
            self.lower_tail()
        } else {
            self.mirrored().lower_tail().mirrored()
        }
    }

    /// For x below (a + 1) / (a + b + 2).
    fn lower_tail(&self) -> Tails {
        let Self { a, b, x, y, gap, .. } = *self;
        if a < 1.0 {
            return self.small_shape_series();
        }
        let fraction = continued_fraction((gap + 1.0) * (a / (a + 1.0)), |n| {
            let below = a + (2.0 * n - 1.0);
            let shared = n * ((b - n) * x);
            let numerator = (a + (n - 1.0)) / below * ((a + b + (n - 1.0)) * x / below) * shared;
            (numerator, n + shared / below + (a + n) / (below + 2.0) * (gap + 1.0 + n * (1.0 + y)))
        });
        Tails::scaled(Side::Lower, 1.0 / fraction, self.ln_kernel())
    }

    /// ln I, with every term in proportion to a, so that 1 - I keeps its digits as a → 0.
    fn small_shape_series(&self) -> Tails {
        let Self { a, b, x, ln_x, .. } = *self;
        let (mut power, mut sum) = (1.0, 0.0);
        for n in (1..=120).map(f64::from) {
            power *= (n - b) * x / n;
            sum += power / (a + n);
            if power.abs() < 1e-18 {
                break;
            }
        }
        let ln_bx = if x.is_normal() && (b * x).is_normal() { log(b * x) } else { log(b) + ln_x };
        let ln_front = a * ln_bx + ln_rising_rest(b, a) - ln_rising_rest(1.0, a);
        Tails::from_ln(Side::Lower, ln_front + log1p(a * sum))
    }

    /// Integrates the density at x ± x y t away from the mean.
    fn central_quadrature(&self) -> Tails {
        let Self { a, b, x, y, gap, .. } = *self;
        let side = Side::of(-gap);
        let sign = side.sign();
        let slope = sign * (gap + (x - y));
        let ln_ratio = |t: f64| {
            slope * t
                + (a - 1.0) * ln_1p_minus(sign * y * t)
                + (b - 1.0) * ln_1p_minus(-sign * x * t)
        };
        let sd = 1.0 / sqrt(a * y * y + b * x * x);
        Tails::scaled(side, bell_tail_integral(slope, sd, ln_ratio), self.ln_kernel())
    }
}

/// The positive value at which a beta distribution has the given tail, where `point` turns a value
/// into odds in proportion to it, and `centre` is the value that it turns into a / b.
pub(crate) fn odds_root(
    a: f64,
    b: f64,
    level: Level,
    centre: f64,
    point: impl Fn(f64) -> BetaPoint,
) -> f64 {
    positive_root(level, rough_positive_quantile(level, centre, sqrt(1.0 / a + 1.0 / b)), |value| {
        let point = point(value);
        (point.tails(), point.ln_kernel())
    })
}

pub(crate) fn beta_quantile(a: f64, b: f64, level: Level) -> f64 {
    let point = |odds| BetaPoint::from_odds(a, b, odds, || ln_ratio(odds, 1.0));
    let odds = odds_root(a, b, level, a / b, point);
    if odds < 1.0 { odds / (1.0 + odds) } else { 1.0 - 1.0 / (1.0 + odds) }
}
