//! The normal distribution on an interval.

use super::prelude::*;
use crate::search::roots::root_between;
use crate::special::quadrature::short_integral;
use crate::variates::normal_slice::NormalSlice;

/// A normal distribution conditioned on lying between `lo` and `hi`.
///
/// It stays accurate and fast however far out the interval lies, since every mass is taken relative
/// to the density at the interval's point nearest the mean. Draws follow Robert (1995).
///
/// ```
/// let far = buffon_dist::TruncatedNormal::new(0.0, 1.0, 38.0, f64::INFINITY)?;
/// assert!((far.quantile(0.5)? - 38.018).abs() < 1e-3);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct TruncatedNormal {
    mean: f64,
    sd: f64,
    lo: f64,
    hi: f64,
}

impl TruncatedNormal {
    /// `mean` and `sd` are those before truncation. Either bound may be infinite.
    ///
    /// # Errors
    /// Unless `mean` is finite, `sd` positive and finite, and `lo` below `hi`; or when the interval is
    /// more than 1e150 sd from the mean, or less than 1e-300 sd wide.
    #[inline]
    pub fn new(mean: f64, sd: f64, lo: f64, hi: f64) -> Result<Self, Error> {
        let check = Check("truncated_normal");
        check.finite("mean", mean)?;
        check.positive("sd", sd)?;
        let reach = |x| standardise(x, mean, sd);
        check.that(
            lo < f64::MAX && reach(lo) <= 1e150,
            "lo",
            lo,
            "a number at most 1e150 sd above the mean",
        )?;
        check.that(
            hi > f64::MIN && reach(hi) >= -1e150,
            "hi",
            hi,
            "a number at most 1e150 sd below the mean",
        )?;
        check.that(
            standardise(hi, lo, sd) >= 1e-300,
            "hi",
            hi,
            "above lo, by at least 1e-300 sd",
        )?;
        Ok(Self { mean, sd, lo, hi })
    }

    /// The normal distribution before truncation, which has the parameter `mean`.
    pub fn untruncated(&self) -> crate::Normal {
        crate::Normal::new(self.mean, self.sd).expect("the parameters have been checked")
    }

    fn score(&self, x: f64) -> f64 {
        standardise(x, self.mean, self.sd)
    }

    /// The point of highest density.
    fn peak(&self) -> f64 {
        self.mean.clamp(self.lo, self.hi)
    }

    /// The log-density at x less that at the peak.
    fn ln_height(&self, x: f64) -> f64 {
        let step = standardise(x, self.peak(), self.sd);
        -step * (self.score(self.peak()) + 0.5 * step)
    }

    /// The normal mass between two points over φ at its highest point there, and that point.
    fn mass(&self, from: f64, to: f64) -> (f64, f64) {
        let peak = self.mean.clamp(from, to);
        let mass = if from < peak && peak < to {
            0.5 * gaussian::SQRT_TAU
                * (erf(self.score(to) * FRAC_1_SQRT_2) - erf(self.score(from) * FRAC_1_SQRT_2))
        } else {
            gaussian::slab(self.score(peak).abs(), standardise(to, from, self.sd))
        };
        (mass, peak)
    }

    fn whole(&self) -> f64 {
        self.mass(self.lo, self.hi).0
    }

    fn window(&self) -> Window {
        let (peak, z) = (self.peak(), self.score(self.peak()));
        let reach = 110.0 / (z.abs() + hypot(z, sqrt(110.0)));
        let from = standardise(self.lo, peak, self.sd).max(-reach);
        Window { z, from, span: standardise(self.hi, peak, self.sd).min(reach) - from }
    }

    /// The quantile by a tangent close to an end, and by the normal's own quantile elsewhere.
    fn guess(&self, level: Level) -> f64 {
        let end = |side| if side == Side::Lower { self.lo } else { self.hi };
        let (near, whole) = (end(level.side), self.whole());
        let step = level.p * whole * exp(-self.ln_height(near));
        if step * (1.0 + self.score(near).abs()) < 1e-3 {
            return near - level.side.sign() * step * self.sd;
        }
        let z = self.score(self.peak());
        let side = if z == 0.0 { level.side } else { Side::of(z) };
        let beyond = gaussian::tails(self.score(end(side))).ln(side);
        let ln_tail = ln_add_exp(beyond, level.ln(side) + log(whole) + gaussian::ln_pdf(z));
        let score = if ln_tail < -1.0 {
            side.sign() * gaussian::isf_of_ln(ln_tail)
        } else {
            gaussian::quantile(Level::new(side, exp(ln_tail)))
        };
        self.mean + self.sd * score
    }
}

family! {
    TruncatedNormal::new(
        mean: f64,
        sd: f64,
        #[serde(serialize_with = "bound::save", deserialize_with = "bound::read_lower")]
        #[serde(default = "bound::no_lower")]
        lo: f64,
        #[serde(serialize_with = "bound::save", deserialize_with = "bound::read_upper")]
        #[serde(default = "bound::no_upper")]
        hi: f64
    ) -> Continuous,
    name: "truncated_normal",
    drawn_by: "rejection",
    fitted_to: Real,
    cases: "0 1 -1 2; 0 1 -1 1.49; 0 1 -1 1.51; 0 1 0 inf; 0 1 0.5 1.49; 0 1 0.5 1.51; \
        0 1 38 inf; 5 0.1 0 1; 0 1 30 30.001; -1e8 1 0 inf",
}

impl Law for TruncatedNormal {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        self.lo..=self.hi
    }

    fn tails_within(&self, x: f64) -> Tails {
        let whole = self.whole();
        let part = |side, from, to| {
            let (mass, peak) = self.mass(from, to);
            let share = mass / whole;
            if share.is_normal() || to - from > self.sd {
                Tails::scaled(side, share, self.ln_height(peak))
            } else {
                Tails::from_ln(
                    side,
                    ln_ratio(to - from, self.sd) - log(whole) + self.ln_height(peak),
                )
            }
        };
        let lower = part(Side::Lower, self.lo, x);
        if lower.get(Side::Lower) <= 0.5 { lower } else { part(Side::Upper, x, self.hi) }
    }

    fn invert(&self, level: Level) -> f64 {
        root_between(level, self.lo, self.hi, self.guess(level), |x| {
            (self.tails_within(x), self.ln_density_within(x))
        })
    }

    fn moments(&self) -> Moments {
        let (peak, window @ Window { z, from, span }) = (self.peak(), self.window());
        let centre = window.mean_of(&|u| u);
        let spread = window.mean_of(&|u| (u - centre) * (u - centre));
        let unit = self.sd * span;
        let symmetric = self.score(self.lo) == -self.score(self.hi) && z == 0.0;
        let mean = if symmetric { peak } else { peak + self.sd * (from + span * centre) };
        (Some(mean), Some(unit * spread * unit))
    }

    fn likeliest(&self) -> Option<f64> {
        Some(self.peak())
    }

    fn higher_moments(&self) -> Moments {
        let window = self.window();
        let centre = window.mean_of(&|u| u);
        shape_from(powers(|f| window.mean_of(&|u| f(u - centre))))
    }

    fn mean_surprise(&self) -> Option<f64> {
        let window = self.window();
        Some(log(self.whole()) + log(self.sd) + window.mean_of(&|u| window.fall(u)))
    }
}

impl DensityLaw for TruncatedNormal {
    fn ln_density_within(&self, x: f64) -> f64 {
        self.ln_height(x) - log(self.whole()) - log(self.sd)
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let (peak, inverse) = (at_least(at_most(self.mean, self.hi), self.lo), 1.0 / self.sd);
        let step = only_if(is_between(x, self.lo, self.hi), (x - peak) * inverse);
        -step * ((peak - self.mean) * inverse + 0.5 * step)
    }

    fn ln_front(&self) -> f64 {
        -log(self.whole()) - log(self.sd)
    }
}

impl Sampler<f64> for TruncatedNormal {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let (proposal, start, unit) = self.proposal();
        self.place(start + unit * proposal.draw(rng))
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        let (proposal, start, unit) = self.proposal();
        proposal.fill(rng, out);
        let this = *self;
        map_each(
            out,
            #[inline(always)]
            move |t| this.place(start + unit * t),
        );
    }
}

impl TruncatedNormal {
    /// A sampler of t, and the start and unit that make `start + unit * t` a draw.
    #[inline]
    fn proposal(&self) -> (NormalSlice, f64, f64) {
        let width = standardise(self.hi, self.lo, self.sd);
        if self.lo >= self.mean {
            (NormalSlice::beyond(self.score(self.lo), width), self.lo, self.sd)
        } else if self.hi <= self.mean {
            (NormalSlice::beyond(-self.score(self.hi), width), self.hi, -self.sd)
        } else {
            (NormalSlice::around(self.score(self.lo), self.score(self.hi)), self.mean, self.sd)
        }
    }

    #[inline(always)]
    fn place(&self, x: f64) -> f64 {
        finite(-at_most(-at_most(x, self.hi), -self.lo))
    }
}

#[cfg(feature = "alloc")]
impl TruncatedNormal {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (mean, sd) = (sample.mean, sample.sd());
        Plan::new([Location(mean, sd), Positive(sd), Edge(sample.low), Edge(sample.high)])
    }
}

/// Where the mass is, in standard deviations from a peak that is `z` from the mean. The closed forms
/// of the moments cancel in narrow and in distant intervals; a sum over panels does not.
#[derive(Clone, Copy)]
struct Window {
    z: f64,
    from: f64,
    span: f64,
}

impl Window {
    /// The log-density at the peak less that at the share `u` of the window.
    fn fall(self, u: f64) -> f64 {
        let t = self.from + self.span * u;
        t * (self.z + 0.5 * t)
    }

    fn mean_of(self, f: &dyn Fn(f64) -> f64) -> f64 {
        const PANELS: u32 = 40;
        let integral = |f: &dyn Fn(f64) -> f64| {
            let (width, weighted) = (1.0 / f64::from(PANELS), |u| f(u) * exp(-self.fall(u)));
            let panel = |i| short_integral(width, |u| weighted(f64::from(i) * width + u));
            (0..PANELS).map(panel).sum::<f64>()
        };
        integral(f) / integral(&|_| 1.0)
    }
}

/// An infinite bound is saved as absent, since JSON has no infinity. It may also be left out, or
/// given as the other families save an infinity.
#[cfg(feature = "serde")]
mod bound {
    use buffon_core::any_float::AnyFloat;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn no_lower() -> f64 {
        f64::NEG_INFINITY
    }

    pub fn no_upper() -> f64 {
        f64::INFINITY
    }

    pub fn save<S: Serializer>(bound: &f64, serializer: S) -> Result<S::Ok, S::Error> {
        bound.is_finite().then_some(bound).serialize(serializer)
    }

    pub fn read_lower<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
        Ok(Option::deserialize(deserializer)?.map_or(no_lower(), |AnyFloat(bound)| bound))
    }

    pub fn read_upper<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
        Ok(Option::deserialize(deserializer)?.map_or(no_upper(), |AnyFloat(bound)| bound))
    }
}
