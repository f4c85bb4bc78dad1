//! Gamma variates by the method of Marsaglia and Tsang (2000), with a tighter squeeze.
//!
//! With t = z / √(9d), the candidate d (1 + t)³ is kept with probability exp(-3d R), where
//! R = t - t²/2 + t³/3 - ln(1 + t) = t⁴ ∫ s³ / (1 + ts) ds over (0, 1). As 1 / (1 + ts) is convex,
//! 4R / t⁴ lies between 1 / (1 + 0.8t) and (1 + 0.2t) / (1 + t). These bounds are so close that
//! hardly any candidate needs a logarithm.
//!
//! A shape below 1 is raised by 1, and the variate then lowered by the factor exp(-drop), where the
//! drop is exponential with rate `shape`. The two are kept apart, since the factor often underflows.

use buffon_core::lanes::{bytemuck, ln_normal};
use buffon_core::math::{exp, sqrt};
use buffon_core::transform;
use rand::Rng;

use super::block::{BLOCK, at_most, map_each, map_pairs, settle_marked};
use crate::special::saddle::ln_1p_minus;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct GammaSampler {
    shape: f64,
    d: f64,
    /// 1 / √(9d).
    c: f64,
}

impl GammaSampler {
    #[inline]
    pub fn new(shape: f64) -> Self {
        let d = shape + if shape < 1.0 { 2.0 / 3.0 } else { -1.0 / 3.0 };
        Self { shape, d, c: 1.0 / sqrt(9.0 * d) }
    }

    #[inline]
    pub fn is_raised(&self) -> bool {
        self.shape < 1.0
    }

    /// A variate of the shape, or of the raised shape.
    #[inline(always)]
    pub fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        if self.shape == 1.0 {
            return transform::exponential(rng);
        }
        loop {
            let t = self.c * transform::normal(rng);
            let w = transform::uniform(rng);
            if self.surely_keeps(t, w) || self.keeps(t, w) {
                return self.candidate(1.0 + t);
            }
        }
    }

    #[inline(always)]
    pub fn draw_drop<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        transform::exponential(rng) / self.shape
    }

    /// Fills `out` with `plain` of each variate or, for a raised shape, `lowered` of it and a drop.
    #[inline]
    pub fn fill(
        &self,
        rng: &mut dyn Rng,
        out: &mut [f64],
        plain: impl Fn(f64) -> f64 + Copy,
        lowered: impl Fn(f64, f64) -> f64 + Copy,
    ) {
        let mut exponentials = [0.0; BLOCK];
        let mean_drop = 1.0 / self.shape;
        for block in out.chunks_mut(BLOCK) {
            self.fill_block(rng, block);
            if self.is_raised() {
                transform::fill_exponential(rng, &mut exponentials[..block.len()]);
                map_pairs(
                    block,
                    &exponentials,
                    #[inline(always)]
                    move |g, e| lowered(g, e * mean_drop),
                );
            } else {
                map_each(block, plain);
            }
        }
    }

    /// The squeeze sees only the first 16 bits of each uniform; the rest are drawn where it fails.
    fn fill_block(&self, rng: &mut dyn Rng, block: &mut [f64]) {
        const STEP: f64 = 1.0 / 65_536.0;
        if self.shape == 1.0 {
            return transform::fill_exponential(rng, block);
        }
        let mut prefixes = [0_u16; BLOCK];
        transform::fill_normal(rng, block);
        rng.fill_bytes(bytemuck::cast_slice_mut(&mut prefixes[..block.len()]));
        let this = *self;
        // A candidate in doubt is marked by its sign, and holds 1 + t.
        map_pairs(
            block,
            &prefixes,
            #[inline(always)]
            move |z, prefix| {
                let t = this.c * z;
                let sure = this.surely_keeps(t, f64::from(u16::from_le(prefix)) * STEP);
                if sure { this.candidate(1.0 + t) } else { at_most(-1.0 - t, 0.0) }
            },
        );
        settle_marked(
            block,
            #[inline(always)]
            |g| g <= 0.0,
            |i, marked| {
                let w = (f64::from(u16::from_le(prefixes[i])) + transform::uniform(rng)) * STEP;
                if self.keeps(-marked - 1.0, w) { self.candidate(-marked) } else { self.draw(rng) }
            },
        );
    }

    #[inline(always)]
    fn candidate(&self, root: f64) -> f64 {
        (self.d * root) * (root * root)
    }

    /// `w` is one less the uniform of the paper, and x / (1 + x) ≤ 1 - exp(-x) ≤ x / (1 + x/2).
    #[inline(always)]
    fn surely_keeps(&self, t: f64, w: f64) -> bool {
        w * (1.0 + t) > self.quartic(t) * ((1.0 + 0.2 * t).abs() * (1.0 - 0.5 * w))
    }

    #[inline(always)]
    fn surely_rejects(&self, t: f64, w: f64) -> bool {
        (t <= -1.0) | (w * (1.0 + 0.8 * t) < self.quartic(t) * (1.0 - w))
    }

    #[inline(always)]
    fn quartic(&self, t: f64) -> f64 {
        let square = t * t;
        0.75 * self.d * square * square
    }

    #[inline(always)]
    fn keeps(&self, t: f64, w: f64) -> bool {
        !self.surely_rejects(t, w) && Self::is_under_density(self.d, t, w)
    }

    /// It takes no `self`, so that the caller's can stay in registers.
    #[cold]
    fn is_under_density(d: f64, t: f64, w: f64) -> bool {
        // The plain logarithm is off by d times the rounding error.
        let ln_rest = if d < 100.0 { ln_normal(1.0 + t) - t } else { ln_1p_minus(t) };
        ln_normal(1.0 - w) < 3.0 * d * (ln_rest + t * t * (0.5 - t * (1.0 / 3.0)))
    }
}

/// The degrees of freedom to draw with. At 1e300 a chi-squared variate over its mean is 1 to the
/// last bit, as it is in the limit.
#[inline(always)]
pub(crate) fn drawn_freedom(freedom: f64) -> f64 {
    at_most(freedom, 1e300)
}

/// Two gamma variates up to a common factor, which keeps the larger of them from underflowing.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct GammaPair([GammaSampler; 2]);

impl GammaPair {
    #[inline]
    pub fn new(a: f64, b: f64) -> Self {
        Self([GammaSampler::new(a), GammaSampler::new(b)])
    }

    #[inline]
    pub fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> (f64, f64) {
        let [first, second] = &self.0;
        let (g, h) = (first.draw(rng), second.draw(rng));
        if !(first.is_raised() || second.is_raised()) {
            return (g, h);
        }
        let (least, [u, v]) = self.drop_weights();
        let lead = (v * transform::exponential(rng) - u * transform::exponential(rng)) / least;
        lower_one(g, h, lead)
    }

    #[inline]
    pub fn fill(
        &self,
        rng: &mut dyn Rng,
        out: &mut [f64],
        combine: impl Fn(f64, f64) -> f64 + Copy,
    ) {
        let [first, second] = &self.0;
        let (least, [u, v]) = self.drop_weights();
        let (mut seconds, mut leads) = ([0.0; BLOCK], [0.0; BLOCK]);
        for block in out.chunks_mut(BLOCK) {
            let (seconds, leads) = (&mut seconds[..block.len()], &mut leads[..block.len()]);
            if least >= 1.0 {
                first.fill_block(rng, block);
                second.fill_block(rng, seconds);
                map_pairs(block, seconds, combine);
                continue;
            }
            transform::fill_exponential(rng, leads);
            transform::fill_exponential(rng, seconds);
            map_pairs(
                leads,
                seconds,
                #[inline(always)]
                move |e, f| (v * e - u * f) / least,
            );
            first.fill_block(rng, block);
            second.fill_block(rng, seconds);
            buffon_core::dispatch!(_ => for ((g, h), lead) in block.iter_mut().zip(&*seconds).zip(&*leads) {
                let (lowered_g, lowered_h) = lower_one(*g, *h, *lead);
                *g = combine(lowered_g, lowered_h);
            });
        }
    }

    /// The least shape, and each mean drop times it. The drops themselves may both overflow.
    #[inline]
    fn drop_weights(&self) -> (f64, [f64; 2]) {
        let least = at_most(self.0[0].shape, self.0[1].shape);
        (least, self.0.map(|sampler| if sampler.is_raised() { least / sampler.shape } else { 0.0 }))
    }
}

/// Lowers whichever variate has the greater drop, by the difference: the second's less the first's.
#[inline(always)]
fn lower_one(g: f64, h: f64, lead: f64) -> (f64, f64) {
    let factor = exp(-lead.abs());
    let [first, second] = [lead < 0.0, lead >= 0.0].map(
        #[inline(always)]
        |lowered| core::hint::select_unpredictable(lowered, factor, 1.0),
    );
    (g * first, h * second)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_squeezes_never_contradict_the_density() {
        for sampler in [1e-3, 0.5, 1.001, 2.5, 99.0, 1e6].map(GammaSampler::new) {
            for t in (-130..=130).map(|step| 0.1003 * f64::from(step) * sampler.c) {
                for w in (0..200).map(|step| libm::exp(-0.001 - 0.06 * f64::from(step))) {
                    let is_under = t > -1.0 && GammaSampler::is_under_density(sampler.d, t, w);
                    let contradicts = if is_under {
                        sampler.surely_rejects(t, w)
                    } else {
                        sampler.surely_keeps(t, w)
                    };
                    assert!(!contradicts, "shape {}, t = {t}, w = {w}", sampler.shape);
                }
            }
        }
    }
}
