//! Poisson and binomial draws: sequential search for a small mean, and transformed rejection with
//! a squeeze for a large one (Hörmann 1993, "The transformed rejection method for generating
//! Poisson random variables" and "The generation of binomial random variates").

use buffon_core::lanes::fill_words;
use buffon_core::math::sqrt;
use buffon_core::{dispatch, transform};
use rand::Rng;

use super::block::{BLOCK, floor_offset, settle_marked};
use crate::special::double_length::DoubleLength;

/// The hats hold from this mean on.
pub(crate) const SEARCH_BELOW: f64 = 10.0;

/// 1 / (k + 1), in groups. A mean below [`SEARCH_BELOW`] has less than 1e-29 of its mass beyond.
const RECIPROCALS: [[f64; 8]; 8] = {
    let mut table = [[0.0; 8]; 8];
    let mut k = 0;
    while k < 64 {
        table[k / 8][k % 8] = 1.0 / (k + 1) as f64;
        k += 1;
    }
    table
};

/// Inversion from 0 upwards, where `rise(k) / (k + 1)` is the mass at k + 1 over the mass at k.
///
/// It takes eight steps between branches, which cost less than one mispredicted branch.
#[inline(always)]
pub(crate) fn search<R: Rng + ?Sized>(
    rng: &mut R,
    mass_of_zero: f64,
    rise: impl Fn(f64) -> f64 + Copy,
) -> u64 {
    // Rounding can leave the sum short of u, and the draw is then repeated.
    loop {
        let u = transform::uniform(rng);
        if mass_of_zero > 0.8 && u < mass_of_zero {
            return 0;
        }
        let mut walk = Walk { mass: mass_of_zero, sum: 0.0 };
        if let Some(k) = walk.cross(0, u, rise).or_else(move || walk.go_on(u, rise)) {
            return k;
        }
    }
}

/// The next mass, and the sum of those before it.
#[derive(Clone, Copy)]
struct Walk {
    mass: f64,
    sum: f64,
}

impl Walk {
    /// The count in this group at which the sum passes `u`.
    #[inline(always)]
    fn cross(&mut self, group: u8, u: f64, rise: impl Fn(f64) -> f64) -> Option<u64> {
        let mut count = u64::from(8 * group);
        for (reciprocal, k) in RECIPROCALS[usize::from(group)].iter().zip(8 * group..) {
            self.sum += self.mass;
            count += u64::from(u >= self.sum);
            self.mass *= rise(f64::from(k)) * reciprocal;
        }
        (u < self.sum).then_some(count)
    }

    #[inline(never)]
    fn go_on(mut self, u: f64, rise: impl Fn(f64) -> f64 + Copy) -> Option<u64> {
        (1..8).find_map(|group| self.cross(group, u, rise))
    }
}

/// The transformation (2a / (1/2 - |u|) + b) u of a uniform, centred on the mean.
///
/// The mean is held as a count and a fraction, so that no draw loses its low bits.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Hat {
    whole: u64,
    fraction: f64,
    shift: f64,
    a: f64,
    b: f64,
    /// Scales the hat to the masses.
    height: f64,
    /// Below this share of the hat's height, and away from its tails, every point is accepted.
    squeeze: f64,
}

impl Hat {
    /// Heights are masses. The shift is often given as 0.43, which leaves them up to 0.6% above
    /// the hat; 0.445 does not.
    #[inline]
    pub fn poisson(mean: f64) -> Self {
        let b = 0.931 + 2.53 * sqrt(mean);
        let (whole, fraction) = split(mean);
        let (height, squeeze) = (1.1239 + 1.1328 / (b - 3.4), 0.9277 - 3.6224 / (b - 2.0));
        Self {
            whole,
            fraction,
            shift: fraction + 0.445,
            a: 0.02483 * b - 0.059,
            b,
            height,
            squeeze,
        }
    }

    /// Heights are relative to the mass at the mode. `p` is at most one half.
    #[inline]
    pub fn binomial(n: u64, p: f64) -> Self {
        let mean = n as f64 * p;
        let (whole, mut fraction) = split(mean);
        if mean > 1e6 {
            fraction =
                (DoubleLength::from(n) * DoubleLength::from(p) - DoubleLength::from(whole)).high;
        }
        let sd = sqrt(mean * (1.0 - p));
        let b = 1.15 + 2.53 * sd;
        let inverse = 1.0 / b;
        let (height, squeeze) = ((2.83 + 5.1 * inverse) * sd, 0.92 - 4.2 * inverse);
        Self {
            whole,
            fraction,
            shift: fraction + 0.5,
            a: 0.0248 * b + 0.01 * p - 0.0873,
            b,
            height,
            squeeze,
        }
    }

    /// k less the mean.
    #[inline]
    pub fn excess(&self, k: u64) -> f64 {
        k.wrapping_sub(self.whole) as i64 as f64 - self.fraction
    }

    /// ⌊mean + `more`⌋, or at a whole number perhaps one less.
    #[inline]
    pub fn count_below(&self, more: f64) -> u64 {
        floor_offset(self.whole, self.fraction + more)
    }

    /// `accepts(k, height)` tells whether that height is under the mass at k.
    #[inline(always)]
    pub fn draw<R: Rng + ?Sized>(&self, rng: &mut R, accepts: impl Fn(u64, f64) -> bool) -> u64 {
        loop {
            let (across, up) = (rng.next_u64(), rng.next_u64());
            if self.is_squeezed(across, up) {
                return floor_offset(self.whole, self.offset(across));
            }
            if let Some(k) = self.settle(across, up, &accepts) {
                return k;
            }
        }
    }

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

    #[inline(always)]
    fn is_squeezed(&self, across: u64, up: u64) -> bool {
        (centred(across).abs() <= 0.43) & (transform::uniform_open_from_word(up) <= self.squeeze)
    }

    /// The candidate, measured from `whole`.
    #[inline(always)]
    fn offset(&self, across: u64) -> f64 {
        let u = centred(across);
        (2.0 * self.a / (0.5 - u.abs()) + self.b) * u + self.shift
    }

    #[inline(always)]
    fn settle(&self, across: u64, up: u64, accepts: impl Fn(u64, f64) -> bool) -> Option<u64> {
        let offset = Some(self.offset(across)).filter(|offset| offset.abs() < 1e15)?;
        let k = self.whole.checked_add_signed(floor_offset(0, offset) as i64)?;
        accepts(k, transform::uniform_open_from_word(up) * self.ceiling(centred(across)))
            .then_some(k)
    }

    /// The height of the hat over the candidate that u gives.
    #[inline(always)]
    fn ceiling(&self, u: f64) -> f64 {
        let edge = (0.5 - u.abs()) * (0.5 - u.abs());
        self.height * edge / (self.a + self.b * edge)
    }
}

#[inline(always)]
fn centred(word: u64) -> f64 {
    transform::uniform_open_from_word(word) - 0.5
}

#[inline(always)]
fn split(mean: f64) -> (u64, f64) {
    if mean < 1e15 {
        let whole = mean as i64;
        (whole as u64, mean - whole as f64)
    } else {
        (mean as u64, mean - libm::floor(mean))
    }
}

/// The whole part of a variate with a long tail, or `u64::MAX` beyond that. The low bits of a large
/// one, which rounding has spoilt, are drawn afresh.
#[inline]
pub(crate) fn whole_part<R: Rng + ?Sized>(x: f64, rng: &mut R) -> u64 {
    const KEPT_BITS: u32 = 28;
    match x {
        ..268_435_456.0 => x as i64 as u64,
        18_446_744_073_709_551_615.0.. => u64::MAX,
        _ => (x as u64) ^ (rng.next_u64() >> 1 >> ((x as u64).leading_zeros() + KEPT_BITS - 1)),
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
            let share = k.map_or(0.0, &mass) / hat.ceiling(centred(across));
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
