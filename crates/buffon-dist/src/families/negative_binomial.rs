//! The negative binomial distribution.

use super::poisson::PoissonMethod;
use super::prelude::*;
use crate::special::beta::BetaPoint;
use crate::special::double_length::DoubleLength;
use crate::special::short::beta::Shapes;
use crate::variates::gamma::GammaSampler;
use crate::variates::table::fill_from_table;

/// The number of failures before the r-th success, in trials of probability p.
///
/// A draw is a Poisson variate whose mean is a gamma variate. A long `fill` builds an alias table.
#[derive(Clone, Copy, PartialEq)]
pub struct NegativeBinomial {
    r: f64,
    p: f64,
    sampler: GammaSampler,
}

impl NegativeBinomial {
    /// `r` need not be whole. With an `r` of 0 every draw is 0.
    ///
    /// # Errors
    /// Unless `r` is from 0 to 1e300, and `p` above 0 and at most 1; or when `p` is so small
    /// that a draw might not fit `u64`.
    #[inline]
    pub fn new(r: f64, p: f64) -> Result<Self, Error> {
        let check = Check("negative_binomial");
        check.shape_or_zero("r", r)?;
        check.that(p > 0.0 && p <= 1.0, "p", p, "above 0 and at most 1")?;
        // The gamma variate passes this bound with a probability below 1e-19.
        let reach = (r + 10.0 * sqrt(r) + 45.0) * ((1.0 - p) / p);
        check.that(reach <= 1e19, "p", p, "large enough for draws to fit u64")?;
        Ok(Self { r, p, sampler: GammaSampler::new(r) })
    }

    /// With the given mean, and a variance of `mean + mean² / dispersion`. The dispersion is `r`,
    /// which R calls `size` and Stan `phi`.
    ///
    /// # Errors
    /// Unless `mean` is finite and not negative, and `dispersion` positive and at most 1e300; or as
    /// [`new`](Self::new).
    #[inline]
    pub fn with_mean(mean: f64, dispersion: f64) -> Result<Self, Error> {
        let check = Check("negative_binomial");
        check.spread("mean", mean)?;
        check.shape("dispersion", dispersion)?;
        let p = dispersion / (dispersion + mean);
        // Near 1 the rounding of p would move the mean, so r makes up for it.
        let p = if mean > 0.0 { p.min(1.0_f64.next_down()) } else { p };
        Self::new(if p > 0.999 && mean > 0.0 { mean * p / (1.0 - p) } else { dispersion }, p)
    }

    fn point(&self, k: u64) -> BetaPoint {
        let point = BetaPoint::new(self.r, k as f64, self.p);
        if self.r > 1e200 {
            return point;
        }
        let r = DoubleLength::from(self.r);
        point.with_gap((r - (r + DoubleLength::from(k)) * DoubleLength::from(self.p)).high)
    }
}

family! {
    NegativeBinomial::new(r: f64, p: f64) -> Discrete or with_mean(mean, dispersion),
    name: "negative_binomial",
    drawn_by: "a gamma and a Poisson",
    fitted_to: Counts,
    cases: "5 0.5; 0.3 0.02; 1e-3 0.01; 10 1e-6; 1e6 0.99999",
}

impl Law for NegativeBinomial {
    type Point = u64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<u64> {
        0..=if self.p == 1.0 || self.r == 0.0 { 0 } else { u64::MAX }
    }

    fn tails_within(&self, k: u64) -> Tails {
        self.point(k + 1).tails()
    }

    fn invert(&self, level: Level) -> u64 {
        guess_by_moments(self, level)
    }

    fn moments(&self) -> Moments {
        let mean = self.r * (1.0 - self.p) / self.p;
        (Some(mean), Some(mean / self.p))
    }

    fn likeliest(&self) -> Option<u64> {
        Some(((self.r - 1.0) * (1.0 - self.p) / self.p) as u64)
    }

    fn higher_moments(&self) -> Moments {
        let spread = self.r * (1.0 - self.p);
        (Some((2.0 - self.p) / sqrt(spread)), Some(6.0 / self.r + self.p * self.p / spread))
    }

    fn mean_surprise(&self) -> Option<f64> {
        entropy_by_counts(self)
    }

    #[inline(always)]
    fn short_split(&self, k: u64) -> Split {
        Shapes(self.r, k as f64 + 1.0).split(self.p, 1.0 - self.p)
    }
}

impl DensityLaw for NegativeBinomial {
    fn ln_density_within(&self, k: u64) -> f64 {
        if k == 0 { self.r * log(self.p) } else { self.point(k).ln_kernel() - log(k as f64) }
    }

    #[inline(always)]
    fn short_ln_density(&self, k: u64) -> f64 {
        let (count, total) = (k as f64, k as f64 + self.r);
        let (u, v) = (total * (self.p / self.r), total * (1.0 - self.p) / count);
        let front = short::stirling_error(total)
            - short::stirling_error(self.r)
            - counts::stirling_error_of_count(k);
        let spread = only_if(total <= 1e5, self.r / (total * count));
        let positive = 0.5 * short::ln(spread) - LN_SQRT_TAU + front
            - (self.r * short::bend(u) + count * short::bend(v));
        counts::unless_zero(k, positive, self.r * short::ln_once(self.p))
    }
}

impl Sampler<u64> for NegativeBinomial {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        let mut g = self.sampler.draw(rng);
        if self.sampler.is_raised() {
            g *= math::exp(-self.sampler.draw_drop(rng));
        }
        self.count(g, rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        if !fill_from_table(
            self,
            |k| (k as f64 + self.r) * (1.0 - self.p) / (k + 1) as f64,
            rng,
            out,
        ) {
            self.mix_all(rng, out);
        }
    }
}

impl NegativeBinomial {
    /// Not inlined, so that its scratch and that of a table are never on the stack together.
    #[inline(never)]
    fn mix_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        self.sampler.fill(
            rng,
            lanes::bytemuck::cast_slice_mut(out),
            #[inline(always)]
            |g| g,
            #[inline(always)]
            |g, drop| g * math::exp(-drop),
        );
        out.iter_mut().for_each(|slot| *slot = self.count(f64::from_bits(*slot), rng));
    }

    #[inline]
    fn count<R: Rng + ?Sized>(&self, g: f64, rng: &mut R) -> u64 {
        let lambda = at_most(g * ((1.0 - self.p) / self.p), 1.8e19);
        PoissonMethod::new(lambda).draw(lambda, rng)
    }
}

#[cfg(feature = "alloc")]
impl NegativeBinomial {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let excess = (sample.sd() / sample.mean) * sample.sd() - 1.0;
        let r = sample.mean / excess.max(0.05);
        Plan::new([Positive(r), Probability(r / (r + sample.mean))])
    }
}
