//! The noncentral t distribution.

use super::prelude::*;
use crate::StudentT;
use crate::search::roots::positive_root;
use crate::special::gamma::GammaPoint;
use crate::special::marching::integral;
use crate::special::saddle::{ln_1p_minus, ln_rising_rest};

/// The distribution of (Z + delta) / S, for a standard normal Z and an independent S whose square is
/// chi-squared over its degrees of freedom. It gives the power of a t test.
///
/// ```
/// use buffon_dist::{NoncentralT, StudentT};
///
/// let critical = StudentT::new(19.0)?.isf(0.05)?;
/// assert!(NoncentralT::new(19.0, 2.6)?.sf(critical) > 0.8);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct NoncentralT {
    nu: f64,
    delta: f64,
    central: StudentT,
}

impl NoncentralT {
    /// With `nu` degrees of freedom, which need not be whole.
    ///
    /// # Errors
    /// Unless `nu` is from 0.001 to 1e15, and `delta` within ±1e6.
    #[inline]
    pub fn new(nu: f64, delta: f64) -> Result<Self, Error> {
        let check = Check("noncentral_t");
        check.moderate("nu", nu)?;
        check.that(delta.abs() <= 1e6, "delta", delta, "within ±1e6")?;
        Ok(Self { nu, delta, central: StudentT::new(nu)? })
    }

    /// The logarithm of the mean of S^`power` exp(`ln_f`(t S - delta)), where `ln_f` falls like the
    /// normal's log-density. The integral is over ln S, outwards from about its peak.
    fn ln_mean(&self, t: f64, power: f64, ln_f: &dyn Fn(f64) -> f64) -> f64 {
        let (nu, order, length) = (self.nu, self.nu + power, hypot(sqrt(self.nu), t));
        let half = 0.5 * self.delta * (t / length);
        let root = hypot(half, sqrt(order));
        let reach = if half > 0.0 { root + half } else { order / (root - half) };
        let (s, product) = (reach / length, reach * (t / length));
        let (start, excess) = (product - self.delta, (s - 1.0) * (s + 1.0));
        let ln_s = ln_ratio(reach, length);
        let point = match s {
            0.5..2.0 => GammaPoint::with_gap(0.5 * nu, 0.5 * nu * s * s, -0.5 * nu * excess),
            _ => GammaPoint::with_ln(0.5 * nu, 0.5 * nu * s * s, || log(0.5 * nu) + 2.0 * ln_s),
        };
        let ln_top = ln_f(start);
        let height = |v: f64| {
            let growth = expm1(2.0 * v);
            let bend = if v.abs() < 0.2 {
                excess * growth - ln_1p_minus(growth)
            } else {
                s * s * growth - 2.0 * v
            };
            exp((power * v - 0.5 * nu * bend + (ln_f(start + product * expm1(v)) - ln_top))
                .max(f64::MIN))
        };
        let (scale, noise) = (
            2.0 / hypot(reach, sqrt(nu + 1.0)),
            16.0 * f64::EPSILON * (nu * excess.abs() - ln_top),
        );
        let area =
            [1.0, -1.0].map(|sign| integral(scale, f64::INFINITY, noise, &|v| height(sign * v)));
        point.ln_kernel() + LN_2 + power * ln_s + ln_top + log(area[0] + area[1])
    }

    /// The density over the central one is a power series, unless that is long or cancels.
    fn ln_density_by_series(&self, t: f64) -> Option<f64> {
        let (half, w) = (0.5 * (self.nu + 1.0), self.delta * (t / hypot(sqrt(self.nu), t)));
        if self.delta.abs() > 10.0 || (t * self.delta).abs().min(w.abs() * sqrt(self.nu)) > 100.0 {
            return None;
        }
        let first_odd = w * sqrt(2.0 * half) * exp(ln_rising_rest(half, 0.5));
        let (mut terms, mut sums, mut j) = ([1.0, first_odd], [1.0, first_odd], 0.0);
        while terms[0] > 1e-17 * sums[0] {
            terms[0] *= w * w * (half + j) / ((2.0 * j + 1.0) * (j + 1.0));
            terms[1] *= w * w * (half + j + 0.5) / ((2.0 * j + 3.0) * (j + 1.0));
            (sums, j) = ([sums[0] + terms[0], sums[1] + terms[1]], j + 1.0);
        }
        let sum = sums[0] + sums[1];
        (sum > 0.02 * sums[0])
            .then(|| self.central.ln_pdf(t) - 0.5 * self.delta * self.delta + log(sum))
    }

    /// The logarithm of the mean of 1 / S, for nu above 1.
    fn ln_mean_stretch(&self) -> f64 {
        0.5 * log1p(1.0 / (self.nu - 1.0)) - ln_rising_rest(0.5 * (self.nu - 1.0), 0.5)
    }
}

family! {
    NoncentralT::new(nu: f64, delta: f64) -> Continuous,
    name: "noncentral_t",
    drawn_by: "a normal and a gamma",
    fitted_to: Real,
    cases: "10 1; 1 -2; 1.999 0; 0.2 0.5; 1e6 300",
}

impl Law for NoncentralT {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        REAL_LINE
    }

    fn tails_within(&self, x: f64) -> Tails {
        if x == 0.0 {
            return gaussian::tails(-self.delta);
        }
        let tail =
            |side| Tails::from_ln(side, self.ln_mean(x, 0.0, &|z| gaussian::tails(z).ln(side)));
        let side = Side::of(x - self.delta);
        Some(tail(side)).filter(|tails| tails.get(side) < 0.9).unwrap_or_else(|| tail(side.other()))
    }

    fn invert(&self, level: Level) -> f64 {
        // The search is for the distance from 0, on the side where the quantile lies.
        let at_zero = self.tails_within(0.0).get(level.side);
        if at_zero == level.p {
            return 0.0;
        }
        let sign = if at_zero > level.p { level.side.sign() } else { -level.side.sign() };
        let (mirrored, level) = (
            Self { delta: sign * self.delta, ..*self },
            if sign > 0.0 { level } else { level.mirrored() },
        );
        let spread = hypot(1.0, self.delta / sqrt(2.0 * self.nu));
        let guess = (mirrored.delta + spread * gaussian::quantile(level))
            .max(0.1 * (1.0 + mirrored.delta.max(0.0)));
        sign * positive_root(level, guess, |t| {
            (mirrored.tails_within(t), mirrored.ln_density_within(t) + log(t))
        })
    }

    fn moments(&self) -> Moments {
        let (ln_stretch, square) = (self.ln_mean_stretch(), self.nu / (self.nu - 2.0));
        let spread = -expm1(2.0 * ln_stretch - log1p(2.0 / (self.nu - 2.0)));
        let variance = square * (1.0 + self.delta * self.delta * spread);
        (
            (self.nu > 1.0).then_some(self.delta * exp(ln_stretch)),
            (self.nu > 2.0).then_some(variance),
        )
    }

    fn likeliest(&self) -> Option<f64> {
        mode_by_search(self)
    }

    fn higher_moments(&self) -> Moments {
        let Self { nu, delta, .. } = *self;
        // With many degrees of freedom the moments about 0 cancel, and the tails are light.
        if nu > 100.0 {
            let at = |level: Level| self.point_at(level.side, level.p) - delta;
            return shape_from(powers(|f| over_levels(&|level| f(at(level)))));
        }
        let (square, odd, even) =
            (delta * delta, delta * exp(self.ln_mean_stretch()), nu / (nu - 2.0));
        let third = odd * (square + 3.0) * nu / (nu - 3.0);
        let fourth = even * (3.0 + square * (6.0 + square)) * nu / (nu - 4.0);
        below_order(nu, shape_from([odd, even * (1.0 + square), third, fourth]))
    }

    fn mean_surprise(&self) -> Option<f64> {
        entropy_by_quantiles(self)
    }
}

impl DensityLaw for NoncentralT {
    fn ln_density_within(&self, x: f64) -> f64 {
        self.ln_density_by_series(x).unwrap_or_else(|| self.ln_mean(x, 1.0, &gaussian::ln_pdf))
    }
}

impl Sampler<f64> for NoncentralT {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.central.ratio.draw(self.delta, rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        self.central.ratio.draw_all(self.delta, rng, out);
    }
}

#[cfg(feature = "alloc")]
impl NoncentralT {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (median, spread) = sample.centre_and_spread();
        let nu = 3.0 + 0.25 * median * median / (spread * spread).max(0.1);
        Plan::new([Positive(nu), Location(median, 1.0)])
    }
}
