//! Gamma variates by the method of Marsaglia and Tsang (2000), with a tighter squeeze.
//!
//! With t = z / √(9d), the candidate d (1 + t)³ is kept with probability exp(-3d R), where
//! R = t - t²/2 + t³/3 - ln(1 + t) = t⁴ ∫ s³ / (1 + ts) ds over (0, 1). As 1 / (1 + ts) is convex,
//! 4R / t⁴ lies between 1 / (1 + 0.8t) and (1 + 0.2t) / (1 + t). These bounds are so close that
//! hardly any candidate needs a logarithm.
//!
//! A shape below 1 is raised by 1, and the variate then lowered by the factor exp(-drop), where the
//! drop is exponential with rate `shape`. The two are kept apart, since the factor often underflows.

use buffon_core::lanes::{bytemuck, exp, exp_normal, ln_normal, sqrt};
use rand::Rng;

use super::block::{BLOCK, at_most, map_each, map_pairs, settle_marked};
use crate::special::real::Real;
use crate::special::saddle::ln_1p_minus;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct GammaSampler<F = f64> {
    shape: F,
    d: F,
    /// 1 / √(9d).
    c: F,
}

impl<F: Real> GammaSampler<F> {
    #[inline]
    pub fn new(shape: F) -> Self {
        let d = shape + if shape < F::of(1.0) { F::of(2.0 / 3.0) } else { F::of(-1.0 / 3.0) };
        Self { shape, d, c: F::of(1.0) / sqrt(F::of(9.0) * d) }
    }

    #[inline]
    pub fn is_raised(&self) -> bool {
        self.shape < F::of(1.0)
    }

    /// A variate of the shape, or of the raised shape.
    #[inline(always)]
    pub fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> F {
        if self.shape == F::of(1.0) && !F::IS_SINGLE {
            return F::exponential(rng);
        }
        loop {
            let t = self.c * F::normal(rng);
            let w = F::uniform(rng);
            if self.surely_keeps(t, w) || self.keeps(t, w) {
                return self.candidate(F::of(1.0) + t);
            }
        }
    }

    #[inline(always)]
    pub fn draw_drop<R: Rng + ?Sized>(&self, rng: &mut R) -> F {
        exponential::<F, R>(rng) / self.shape
    }

    /// A draw of the gamma distribution with this shape and `scale`.
    #[inline(always)]
    pub fn draw_scaled<R: Rng + ?Sized>(&self, scale: F, rng: &mut R) -> F {
        if !self.is_raised() {
            return scaled(self.draw(rng), scale);
        }
        let drop = self.draw_drop(rng);
        if drop < F::either(600.0, 50.0) {
            scaled(F::finite_exp(-drop) * self.draw(rng), scale)
        } else {
            lowered(self.draw(rng), drop, scale)
        }
    }

    pub fn fill_scaled(&self, scale: F, rng: &mut dyn Rng, out: &mut [F]) {
        self.fill(
            rng,
            out,
            #[inline(always)]
            move |g| scaled(g, scale),
            #[inline(always)]
            move |g, drop| lowered(g, drop, scale),
        );
    }

    /// Fills `out` with `plain` of each variate or, for a raised shape, `lowered` of it and a drop.
    #[inline]
    pub fn fill(
        &self,
        rng: &mut dyn Rng,
        out: &mut [F],
        plain: impl Fn(F) -> F + Copy,
        lowered: impl Fn(F, F) -> F + Copy,
    ) {
        let mut exponentials = [F::of(0.0); BLOCK];
        let mean_drop = F::of(1.0) / self.shape;
        for block in out.chunks_mut(BLOCK) {
            self.fill_block(rng, block);
            if self.is_raised() {
                F::exponentials(rng, &mut exponentials[..block.len()]);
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
    fn fill_block(&self, rng: &mut dyn Rng, block: &mut [F]) {
        let step = F::of(1.0 / 65_536.0);
        if self.shape == F::of(1.0) {
            return F::exponentials(rng, block);
        }
        let mut prefixes = [0_u16; BLOCK];
        F::normals(rng, block);
        rng.fill_bytes(bytemuck::cast_slice_mut(&mut prefixes[..block.len()]));
        let this = *self;
        // A candidate in doubt is marked by its sign, and holds 1 + t.
        map_pairs(
            block,
            &prefixes,
            #[inline(always)]
            move |z, prefix| {
                let t = this.c * z;
                let sure = this.surely_keeps(t, F::from(u16::from_le(prefix)) * step);
                if sure {
                    this.candidate(F::of(1.0) + t)
                } else {
                    at_most(F::of(-1.0) - t, F::of(0.0))
                }
            },
        );
        settle_marked(
            block,
            #[inline(always)]
            |g| g <= F::of(0.0),
            |i, marked| {
                let w = (F::from(u16::from_le(prefixes[i])) + F::uniform(rng)) * step;
                if self.keeps(-marked - F::of(1.0), w) {
                    self.candidate(-marked)
                } else {
                    self.draw(rng)
                }
            },
        );
    }

    #[inline(always)]
    fn candidate(&self, root: F) -> F {
        (self.d * root) * (root * root)
    }

    /// `w` is one less the uniform of the paper, and x / (1 + x) ≤ 1 - exp(-x) ≤ x / (1 + x/2).
    #[inline(always)]
    fn surely_keeps(&self, t: F, w: F) -> bool {
        w * (F::of(1.0) + t)
            > self.quartic(t)
                * ((F::of(1.0) + F::of(0.2) * t).magnitude() * (F::of(1.0) - F::of(0.5) * w))
    }

    #[inline(always)]
    fn surely_rejects(&self, t: F, w: F) -> bool {
        (t <= F::of(-1.0))
            | (w * (F::of(1.0) + F::of(0.8) * t) < self.quartic(t) * (F::of(1.0) - w))
    }

    #[inline(always)]
    fn quartic(&self, t: F) -> F {
        let square = t * t;
        F::of(0.75) * self.d * square * square
    }

    #[inline(always)]
    fn keeps(&self, t: F, w: F) -> bool {
        !self.surely_rejects(t, w) && Self::is_under_density(self.d, t, w)
    }

    /// It takes no `self`, so that the caller's can stay in registers.
    #[cold]
    fn is_under_density(d: F, t: F, w: F) -> bool {
        // The plain logarithm is off by d times the rounding error.
        let ln_rest = if d < F::of(100.0) { ln_normal(F::of(1.0) + t) - t } else { ln_1p_minus(t) };
        ln_normal(F::of(1.0) - w)
            < F::of(3.0) * d * (ln_rest + t * t * (F::of(0.5) - t * (F::of(1.0 / 3.0))))
    }
}

/// In `f32` by a logarithm, which spares a small chip's flash a second ziggurat.
#[inline(always)]
fn exponential<F: Real, R: Rng + ?Sized>(rng: &mut R) -> F {
    if !F::IS_SINGLE {
        return F::exponential(rng);
    }
    -ln_normal(F::of_count((rng.next_u32() | 1).into()) * F::of(1.0 / 4_294_967_296.0))
}

#[inline(always)]
fn scaled<F: Real>(g: F, scale: F) -> F {
    at_most(g * scale, F::MAX)
}

/// Two factors, since a large scale may bring an underflowing one back into range.
#[inline(always)]
fn lowered<F: Real>(g: F, drop: F, scale: F) -> F {
    let root =
        if drop < F::either(1416.0, 174.0) { exp_normal(F::of(-0.5) * drop) } else { F::of(0.0) };
    at_most(g * root * (scale * root), F::MAX)
}

/// The degrees of freedom to draw with. At 1e300 a chi-squared variate over its mean is 1 to the
/// last bit, as it is in the limit.
#[inline(always)]
pub(crate) fn drawn_freedom<F: Real>(freedom: F) -> F {
    at_most(freedom, F::either(1e300, 1e30))
}

/// Two gamma variates up to a common factor, which keeps the larger of them from underflowing.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct GammaPair<F = f64>([GammaSampler<F>; 2]);

impl<F: Real> GammaPair<F> {
    #[inline]
    pub fn new(a: F, b: F) -> Self {
        Self([GammaSampler::new(a), GammaSampler::new(b)])
    }

    #[inline]
    pub fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> (F, F) {
        let [first, second] = &self.0;
        let (g, h) = (first.draw(rng), second.draw(rng));
        if !(first.is_raised() || second.is_raised()) {
            return (g, h);
        }
        let (least, [u, v]) = self.drop_weights();
        let lead = (v * exponential(rng) - u * exponential(rng)) / least;
        lower_one(g, h, lead)
    }

    #[inline]
    pub fn fill(&self, rng: &mut dyn Rng, out: &mut [F], combine: impl Fn(F, F) -> F + Copy) {
        let [first, second] = &self.0;
        let (least, [u, v]) = self.drop_weights();
        let (mut seconds, mut leads) = ([F::of(0.0); BLOCK], [F::of(0.0); BLOCK]);
        for block in out.chunks_mut(BLOCK) {
            let (seconds, leads) = (&mut seconds[..block.len()], &mut leads[..block.len()]);
            if least >= F::of(1.0) {
                first.fill_block(rng, block);
                second.fill_block(rng, seconds);
                map_pairs(block, seconds, combine);
                continue;
            }
            F::exponentials(rng, leads);
            F::exponentials(rng, seconds);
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
    fn drop_weights(&self) -> (F, [F; 2]) {
        let least = at_most(self.0[0].shape, self.0[1].shape);
        (
            least,
            self.0.map(
                |sampler| if sampler.is_raised() { least / sampler.shape } else { F::of(0.0) },
            ),
        )
    }
}

/// Lowers whichever variate has the greater drop, by the difference: the second's less the first's.
#[inline(always)]
fn lower_one<F: Real>(g: F, h: F, lead: F) -> (F, F) {
    let factor = exp(-lead.magnitude());
    let [first, second] = [lead < F::of(0.0), lead >= F::of(0.0)].map(
        #[inline(always)]
        |lowered| core::hint::select_unpredictable(lowered, factor, F::of(1.0)),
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
                    let is_under = t > -1.0 && <GammaSampler>::is_under_density(sampler.d, t, w);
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
