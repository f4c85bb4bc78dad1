//! Poisson and binomial draws of a large mean, by transformed rejection with a squeeze (Hörmann
//! 1993, "The transformed rejection method for generating Poisson random variables" and "The
//! generation of binomial random variates").

use buffon_core::dispatch;
use buffon_core::lanes::{fill_words, uniform_open_from};
use rand::Rng;

use super::block::{BLOCK, floor_offset, settle_marked};
use crate::special::double_length::DoubleLength;
use crate::special::real::{Real, Word, sqrt};

/// The hats hold from this mean on.
pub(crate) const SEARCH_BELOW: f64 = 10.0;

/// The transformation (2a / (1/2 - |u|) + b) u of a uniform, centred on the mean.
///
/// The mean is held as a count and a fraction, so that no draw loses its low bits.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Hat<F = f64> {
    whole: u64,
    fraction: F,
    shift: F,
    a: F,
    b: F,
    /// Scales the hat to the masses.
    height: F,
    /// Below this share of the hat's height, and away from its tails, every point is accepted.
    squeeze: F,
}

impl<F: Real> Hat<F> {
    /// Heights are masses. The shift is often given as 0.43, which leaves them up to 0.6% above
    /// the hat; 0.445 does not.
    #[inline]
    pub fn poisson(mean: F) -> Self {
        let b = F::of(0.931) + F::of(2.53) * sqrt(mean);
        let (whole, fraction) = split(mean);
        let (height, squeeze) = (
            F::of(1.1239) + F::of(1.1328) / (b - F::of(3.4)),
            F::of(0.9277) - F::of(3.6224) / (b - F::of(2.0)),
        );
        Self {
            whole,
            fraction,
            shift: fraction + F::of(0.445),
            a: F::of(0.02483) * b - F::of(0.059),
            b,
            height,
            squeeze,
        }
    }

    /// Heights are relative to the mass at the mode. `p` is at most one half.
    #[inline]
    pub fn binomial(n: u64, p: F) -> Self {
        let (mean, (whole, fraction)) = (F::of_count(n) * p, split_product(n, p));
        let sd = sqrt(mean * (F::of(1.0) - p));
        let b = F::of(1.15) + F::of(2.53) * sd;
        let inverse = F::of(1.0) / b;
        let (height, squeeze) =
            ((F::of(2.83) + F::of(5.1) * inverse) * sd, F::of(0.92) - F::of(4.2) * inverse);
        Self {
            whole,
            fraction,
            shift: fraction + F::of(0.5),
            a: F::of(0.0248) * b + F::of(0.01) * p - F::of(0.0873),
            b,
            height,
            squeeze,
        }
    }

    /// k less the mean.
    #[inline]
    pub fn excess(&self, k: u64) -> F {
        F::of_signed(k.wrapping_sub(self.whole) as i64) - self.fraction
    }

    /// ⌊mean + `more`⌋, or at a whole number perhaps one less.
    #[inline]
    pub fn count_below(&self, more: F) -> u64 {
        floor_offset(self.whole, self.fraction + more)
    }

    /// `accepts(k, height)` tells whether that height is under the mass at k.
    #[inline(always)]
    pub fn draw<R: Rng + ?Sized>(&self, rng: &mut R, accepts: impl Fn(u64, F) -> bool) -> u64 {
        loop {
            let (across, up) = (F::Word::draw(rng), F::Word::draw(rng));
            if self.is_squeezed(across, up) {
                return self.smoothed(floor_offset(self.whole, self.offset(across)), rng);
            }
            if let Some(k) = self.settle(across, up, &accepts) {
                return self.smoothed(k, rng);
            }
        }
    }

    /// Where the counts are many, the 2²³ uniforms of `f32` fall unevenly on them. So the bits of a
    /// count that stand for less than 1/512 of a standard deviation are drawn afresh.
    #[inline(always)]
    fn smoothed<R: Rng + ?Sized>(&self, k: u64, rng: &mut R) -> u64 {
        if !F::IS_SINGLE || self.b < F::of(2600.0) {
            return k;
        }
        k ^ (rng.next_u64() >> ((self.b / F::of(1300.0)).to_count().leading_zeros() + 1))
    }

    #[inline(always)]
    fn is_squeezed(&self, across: F::Word, up: F::Word) -> bool {
        (centred::<F>(across).magnitude() <= F::of(0.43))
            & (uniform_open_from::<F>(up) <= self.squeeze)
    }

    /// The candidate, measured from `whole`.
    #[inline(always)]
    fn offset(&self, across: F::Word) -> F {
        let u = centred::<F>(across);
        (F::of(2.0) * self.a / (F::of(0.5) - u.magnitude()) + self.b) * u + self.shift
    }

    #[inline(always)]
    fn settle(
        &self,
        across: F::Word,
        up: F::Word,
        accepts: impl Fn(u64, F) -> bool,
    ) -> Option<u64> {
        let offset = Some(self.offset(across)).filter(|offset| offset.magnitude() < F::of(1e15))?;
        let k = self.whole.checked_add_signed(floor_offset(0, offset) as i64)?;
        accepts(k, uniform_open_from::<F>(up) * self.ceiling(centred::<F>(across))).then_some(k)
    }

    /// The height of the hat over the candidate that u gives.
    #[inline(always)]
    fn ceiling(&self, u: F) -> F {
        let edge = (F::of(0.5) - u.magnitude()) * (F::of(0.5) - u.magnitude());
        self.height * edge / (self.a + self.b * edge)
    }
}

impl Hat {
    /// Not inlined, so that its scratch and that of a table are never on the stack together.
    #[inline(never)]
    pub fn fill(&self, rng: &mut dyn Rng, out: &mut [u64], accepts: impl Fn(u64, f64) -> bool) {
        // No count that the squeeze accepts is this large.
        const IN_DOUBT: u64 = u64::MAX;
        let (mut acrosses, mut ups) = ([0; BLOCK], [0; BLOCK]);
        let hat = *self;
        for block in out.chunks_mut(BLOCK) {
            fill_words(rng, &mut acrosses[..block.len()]);
            fill_words(rng, &mut ups[..block.len()]);
            dispatch!(_ => for ((k, &across), &up) in block.iter_mut().zip(&acrosses).zip(&ups) {
                let candidate = floor_offset(hat.whole, hat.offset(across));
                *k = if hat.is_squeezed(across, up) { candidate } else { IN_DOUBT };
            });
            settle_marked(
                block,
                #[inline(always)]
                |k| k == IN_DOUBT,
                |i, _| {
                    self.settle(acrosses[i], ups[i], &accepts)
                        .unwrap_or_else(|| self.draw(rng, &accepts))
                },
            );
        }
    }
}

#[inline(always)]
fn centred<F: Real>(word: F::Word) -> F {
    uniform_open_from::<F>(word) - F::of(0.5)
}

/// A mean as a count and a fraction.
#[inline(always)]
pub(crate) fn split<F: Real>(mean: F) -> (u64, F) {
    if mean < F::of(1e15) {
        (mean.to_signed() as u64, mean - F::of_signed(mean.to_signed()))
    } else {
        (mean.to_count(), mean - F::of_count(mean.to_count()))
    }
}

/// [`split`] of n p, without the rounding of that product where it would show.
#[inline]
pub(crate) fn split_product<F: Real>(n: u64, p: F) -> (u64, F) {
    let mean = F::of_count(n) * p;
    let (whole, fraction) = split(mean);
    if F::IS_SINGLE && whole > 0 {
        // In fixed point, with 32 bits of fraction.
        let bits: u64 = p.bits().into();
        let digits = u128::from(n) * u128::from(bits & 0x7f_ffff | 0x80_0000);
        let fixed = digits << 32 >> (150 - (bits >> 23));
        ((fixed >> 32) as u64, F::of_count(u64::from(fixed as u32)) * F::of(1.0 / 4_294_967_296.0))
    } else if !F::IS_SINGLE && mean > F::of(1e6) {
        let p: f64 = p.into();
        let rest = DoubleLength::from(n) * DoubleLength::from(p) - DoubleLength::from(whole);
        (whole, F::of(rest.high))
    } else {
        (whole, fraction)
    }
}

/// k less a mean that is [`split`].
pub(crate) fn excess_over((whole, fraction): (u64, f32), k: u64) -> f32 {
    (k.abs_diff(whole) as f32) * if k < whole { -1.0 } else { 1.0 } - fraction
}

/// The whole part of a variate with a long tail, or `u64::MAX` beyond that. The low bits of a large
/// one, which rounding has spoilt, are drawn afresh.
#[inline]
pub(crate) fn whole_part<F: Real, R: Rng + ?Sized>(x: F, rng: &mut R) -> u64 {
    let kept_bits = if F::IS_SINGLE { 10 } else { 28 };
    if x < F::of_count(1 << kept_bits) {
        x.to_signed() as u64
    } else if x >= F::of_count(u64::MAX) {
        u64::MAX
    } else {
        x.to_count() ^ (rng.next_u64() >> 1 >> (x.to_count().leading_zeros() + kept_bits - 1))
    }
}

/// Replaces the bits of each float by its [`whole_part`].
pub(crate) fn whole_parts(rng: &mut dyn Rng, slots: &mut [u64]) {
    slots.iter_mut().for_each(|slot| *slot = whole_part(f64::from_bits(*slot), rng));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Binomial, Poisson};

    /// The largest mass over the hat, and the least mass over the squeeze.
    fn extremes(hat: &Hat, mass: impl Fn(u64) -> f64) -> (f64, f64) {
        let (mut most, mut least) = (0.0_f64, f64::INFINITY);
        for across in (0..1 << 13).map(|i: u64| i << 51 | 1 << 50) {
            let k = hat.whole.checked_add_signed(floor_offset(0, hat.offset(across)) as i64);
            let share = k.map_or(0.0, &mass) / hat.ceiling(centred::<f64>(across));
            most = most.max(share);
            if hat.is_squeezed(across, 0) {
                least = least.min(share / hat.squeeze);
            }
        }
        (most, least)
    }

    #[test]
    fn the_masses_lie_between_the_squeeze_and_the_hat() {
        let near = (0..150).map(|i| SEARCH_BELOW + 0.173 * f64::from(i));
        for mean in near.chain([50.0, 77.7, 123.4, 1e3, 1e4, 1e6, 1e10, 1e17]) {
            let poisson = Poisson::new(mean).unwrap();
            let (most, least) = extremes(&Hat::poisson(mean), |k| poisson.pmf(k));
            assert!(most <= 1.0 && least >= 1.0, "Poisson({mean}): {most}, {least}");
            for p in [0.5, 0.3, 0.02] {
                let n = libm::ceil(mean / p) as u64;
                let (binomial, hat) = (Binomial::new(n, p).unwrap(), Hat::binomial(n, p));
                let peak = binomial.pmf(hat.count_below(p));
                let (most, least) = extremes(&hat, |k| binomial.pmf(k) / peak);
                assert!(most <= 1.0 && least >= 1.0, "Binomial({n}, {p}): {most}, {least}");
            }
        }
    }
}
