//! The negative binomial distribution.

use core::ops::RangeInclusive;

use buffon_core::math::sqrt;
use buffon_core::{lanes, math};
use libm::log;
use rand::Rng;

use super::poisson::PoissonMethod;
use crate::Error;
use crate::error::Check;
use crate::family::{discrete, parameters, sampler};
use crate::law::{DiscreteLaw, Moments};
use crate::sampling::block::at_most;
use crate::sampling::gamma::GammaSampler;
use crate::sampling::table::fill_from_table;
use crate::special::beta::BetaPoint;
use crate::special::wide::Wide;
use crate::tails::Tails;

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

    fn point(&self, k: u64) -> BetaPoint {
        let point = BetaPoint::new(self.r, k as f64, self.p);
        if self.r > 1e200 {
            return point;
        }
        let r = Wide::from(self.r);
        point.with_gap((r - (r + Wide::from(k)) * Wide::from(self.p)).high)
    }
}

parameters!(NegativeBinomial::new(r: f64, p: f64));
discrete!(NegativeBinomial);

impl DiscreteLaw for NegativeBinomial {
    fn bounds(&self) -> RangeInclusive<u64> {
        0..=if self.p == 1.0 || self.r == 0.0 { 0 } else { u64::MAX }
    }

    fn ln_mass_within(&self, k: u64) -> f64 {
        if k == 0 { self.r * log(self.p) } else { self.point(k).ln_kernel() - log(k as f64) }
    }

    fn tails_within(&self, k: u64) -> Tails {
        self.point(k + 1).tails()
    }

    fn moments(&self) -> Moments {
        let mean = self.r * (1.0 - self.p) / self.p;
        (Some(mean), Some(mean / self.p))
    }
}

impl NegativeBinomial {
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

sampler!(NegativeBinomial => u64);
