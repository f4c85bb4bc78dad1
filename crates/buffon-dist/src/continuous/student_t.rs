//! Student's t distribution.

use core::f64::consts::LN_2;
use core::ops::RangeInclusive;

use buffon_core::math::sqrt;
use buffon_core::{math, transform};
use libm::{log, log1p};
use rand::Rng;

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, sampler};
use crate::law::{ContinuousLaw, Moments, REAL_LINE};
use crate::roots::positive_root;
use crate::sampling::block::{BLOCK, finite, map_pairs};
use crate::sampling::gamma::{GammaSampler, drawn_freedom};
use crate::special::beta::BetaPoint;
use crate::special::gaussian;
use crate::special::saddle::ln_beta;
use crate::tails::{Level, Side, Tails};

/// Student's t distribution, with density in proportion to (1 + x² / nu)^(-(nu + 1) / 2).
#[derive(Clone, Copy, PartialEq)]
pub struct StudentT {
    nu: f64,
    sampler: GammaSampler,
}

impl StudentT {
    /// With `nu` degrees of freedom, which need not be whole. Infinitely many give the standard normal.
    ///
    /// # Errors
    /// Unless `nu` is between 1e-300 and 1e300, or infinite.
    #[inline]
    pub fn new(nu: f64) -> Result<Self, Error> {
        let check = Check("student_t");
        check.freedom_or_infinity("nu", nu)?;
        Ok(Self { nu, sampler: GammaSampler::new(0.5 * drawn_freedom(nu)) })
    }

    fn is_normal(&self) -> bool {
        self.nu == f64::INFINITY
    }

    /// X² / nu is the odds of a beta variate.
    fn point(&self, distance: f64) -> BetaPoint {
        BetaPoint::from_odds(0.5, 0.5 * self.nu, distance / self.nu * distance, || {
            2.0 * log(distance) - log(self.nu)
        })
    }
}

parameters!(StudentT::new(#[serde(with = "buffon_core::any_float")] nu: f64));
continuous!(StudentT);

impl ContinuousLaw for StudentT {
    fn bounds(&self) -> RangeInclusive<f64> {
        REAL_LINE
    }

    fn ln_density_within(&self, x: f64) -> f64 {
        if self.is_normal() {
            return gaussian::ln_pdf(x);
        }
        let ratio = x / self.nu * x;
        let fall = if ratio < 1e300 { log1p(ratio) } else { 2.0 * log(x.abs()) - log(self.nu) };
        -0.5 * (self.nu + 1.0) * fall - 0.5 * log(self.nu) - ln_beta(0.5, 0.5 * self.nu)
    }

    fn tails_within(&self, x: f64) -> Tails {
        if x == 0.0 {
            Tails::new(Side::Lower, 0.5)
        } else if self.is_normal() {
            gaussian::tails(x)
        } else {
            self.point(x.abs()).tails().unfolded(Side::of(x))
        }
    }

    fn invert(&self, level: Level) -> f64 {
        if level.p == 0.5 {
            return 0.0;
        } else if self.is_normal() {
            return gaussian::quantile(level);
        }
        let folded = Level::new(Side::Upper, 2.0 * level.p);
        let distance = positive_root(folded, gaussian::quantile(level).abs(), |x| {
            let point = self.point(x);
            (point.tails(), point.ln_kernel() + LN_2)
        });
        level.side.sign() * distance
    }

    fn moments(&self) -> Moments {
        let variance = if self.is_normal() { 1.0 } else { self.nu / (self.nu - 2.0) };
        ((self.nu > 1.0).then_some(0.0), (self.nu > 2.0).then_some(variance))
    }
}

impl StudentT {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let g = self.sampler.draw(rng);
        let stretch = if self.sampler.is_raised() {
            self.lowered_stretch(g, self.sampler.draw_drop(rng))
        } else {
            self.stretch(g)
        };
        finite(transform::normal(rng) * stretch)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        let this = *self;
        let mut normals = [0.0; BLOCK];
        for block in out.chunks_mut(BLOCK) {
            self.sampler.fill(
                rng,
                block,
                #[inline(always)]
                move |g| this.stretch(g),
                #[inline(always)]
                move |g, drop| this.lowered_stretch(g, drop),
            );
            transform::fill_normal(rng, &mut normals[..block.len()]);
            map_pairs(
                block,
                &normals,
                #[inline(always)]
                |stretch, z| finite(z * stretch),
            );
        }
    }

    /// The factor on a normal variate, from a gamma variate of shape nu / 2.
    #[inline(always)]
    fn stretch(&self, g: f64) -> f64 {
        sqrt(0.5 * drawn_freedom(self.nu) / g)
    }

    #[inline(always)]
    fn lowered_stretch(&self, g: f64, drop: f64) -> f64 {
        let root = math::exp(0.25 * drop);
        self.stretch(g) * root * root
    }
}

sampler!(StudentT => f64);
