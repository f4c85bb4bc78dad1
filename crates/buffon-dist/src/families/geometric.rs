//! The geometric distribution.

use super::prelude::*;

/// The number of failures before the first success: P(X = k) = p (1 - p)ᵏ, from k = 0.
///
/// A draw is the whole part of an exponential variate. For a tiny p its low bits are drawn apart, so
/// that none is lost to rounding.
#[derive(Clone, Copy, PartialEq)]
pub struct Geometric {
    p: f64,
    /// -ln(1 - p).
    rate: f64,
}

impl Geometric {
    /// With success probability `p`.
    ///
    /// # Errors
    /// Unless `p` is between 2.5e-18 and 1. Below that a draw might not fit `u64`.
    #[inline]
    pub fn new(p: f64) -> Result<Self, Error> {
        let check = Check("geometric");
        check.that(
            (2.5e-18..=1.0).contains(&p),
            "p",
            p,
            "between 2.5e-18 and 1, so that draws fit u64",
        )?;
        Ok(Self { p, rate: -log1p(-p) })
    }
}

family! {
    Geometric::new(p: f64) -> Discrete,
    name: "geometric",
    drawn_by: "a transform",
    fitted_to: Counts,
    cases: "0.25; 0.99; 3.9e-6; 3.8e-6; 5e-17",
}

impl Law for Geometric {
    type Point = u64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<u64> {
        0..=if self.p == 1.0 { 0 } else { u64::MAX }
    }

    fn tails_within(&self, k: u64) -> Tails {
        Tails::from_ln(Side::Upper, -(k as f64 + 1.0) * self.rate)
    }

    fn moments(&self) -> Moments {
        let mean = (1.0 - self.p) / self.p;
        (Some(mean), Some(mean / self.p))
    }

    fn invert(&self, level: Level) -> u64 {
        (-level.ln(Side::Upper) / self.rate) as u64
    }

    fn likeliest(&self) -> Option<u64> {
        Some(0)
    }

    fn higher_moments(&self) -> Moments {
        let q = 1.0 - self.p;
        (Some((1.0 + q) / sqrt(q)), Some(6.0 + self.p * self.p / q))
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(self.rate * (1.0 - self.p) / self.p - log(self.p))
    }

    #[inline(always)]
    fn short_split(&self, k: u64) -> Split {
        Split::of_hazard((k as f64 + 1.0) * self.rate)
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        // A level near 1 is on a step if it is the float that the step's height rounds to.
        let error = 2.0 * f64::EPSILON / (level.above * self.rate);
        counts::count_above(level.hazard() * (1.0 / self.rate), error) - 1.0
    }
}

impl DensityLaw for Geometric {
    fn ln_density_within(&self, k: u64) -> f64 {
        log(self.p) - k as f64 * self.rate
    }

    #[inline]
    fn runs_in_lanes(&self) -> bool {
        true
    }

    #[inline(always)]
    fn short_ln_density(&self, k: u64) -> f64 {
        short::ln_once(self.p) - k as f64 * self.rate
    }
}

impl Sampler<u64> for Geometric {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        if self.rate >= FINEST_RATE {
            (transform::exponential(rng) / self.rate) as i64 as u64
        } else {
            self.draw_in_two_parts(rng)
        }
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        if self.rate < FINEST_RATE {
            return out.fill_with(|| self.draw_in_two_parts(rng));
        }
        let scale = 1.0 / self.rate;
        for block in out.chunks_mut(BLOCK) {
            transform::fill_exponential(rng, lanes::bytemuck::cast_slice_mut(block));
            map_each(
                block,
                #[inline(always)]
                move |bits| floor_offset(0, f64::from_bits(bits) * scale),
            );
        }
    }
}

impl Geometric {
    /// The quotient and the remainder by a power of two are independent: one is geometric, and the
    /// other so nearly uniform that rejection hardly ever repeats.
    fn draw_in_two_parts<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        let span = ((FINEST_RATE / self.rate) as u64).next_power_of_two();
        let quotient = (transform::exponential(rng) / (self.rate * span as f64)) as u64;
        loop {
            let remainder = rng.next_u64() & (span - 1);
            if transform::exponential(rng) > self.rate * remainder as f64 {
                return quotient.saturating_mul(span).saturating_add(remainder);
            }
        }
    }
}

#[cfg(feature = "alloc")]
impl Geometric {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        Plan::new([Probability(1.0 / (1.0 + sample.mean))])
    }
}

/// Down to this rate, an exponential variate has 30 bits to spare below the units.
const FINEST_RATE: f64 = 1.0 / (1 << 18) as f64;
