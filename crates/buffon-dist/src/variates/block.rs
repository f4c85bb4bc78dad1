//! Loops over a block of draws, and the branch-free steps that let them vectorise.

use buffon_core::dispatch;
use rand::Rng;

use crate::special::real::Real;

/// Draws made at a time. A scratch block of `f64` takes 2 KiB of stack.
pub(crate) const BLOCK: usize = 256;

/// The lesser of the two, in the form that is one instruction. A NaN gives `limit`.
#[inline(always)]
pub(crate) fn at_most<F: PartialOrd>(x: F, limit: F) -> F {
    if x < limit { x } else { limit }
}

/// The greater of the two. A NaN gives `limit`.
#[inline(always)]
pub(crate) fn at_least<F: PartialOrd>(x: F, limit: F) -> F {
    if x > limit { x } else { limit }
}

/// Both ends included. Unlike a range's `contains`, it has no branch.
#[inline(always)]
pub(crate) fn is_between(x: f64, low: f64, high: f64) -> bool {
    (low <= x) & (x <= high)
}

/// A choice that chance decides, so that a branch would be mispredicted.
#[inline(always)]
pub(crate) fn pick<F: Real>(first_wanted: bool, first: F, second: F) -> F {
    core::hint::select_unpredictable(first_wanted, first, second)
}

/// Replaces an overflow by the largest float of its sign.
#[inline(always)]
pub(crate) fn finite<F: Real>(x: F) -> F {
    at_least(at_most(x, F::MAX), -F::MAX)
}

/// `base + ⌊offset⌋`, wrapping, for an offset within ±2⁵⁰. A whole offset may give one less.
#[inline(always)]
pub(crate) fn floor_offset<F: Real>(base: u64, offset: F) -> u64 {
    // Adding this leaves the nearest whole number in the low bits.
    let rounder = F::of(1.5) / F::EPSILON;
    if F::IS_SINGLE && offset.magnitude() > F::of(4e6) {
        return base.wrapping_add_signed(offset.to_signed());
    }
    let sum: u64 = (offset - F::of(0.5) + rounder).bits().into();
    sum.wrapping_add(base.wrapping_sub(rounder.bits().into()))
}

#[inline]
pub(crate) fn map_each<T: Copy>(values: &mut [T], f: impl Fn(T) -> T) {
    dispatch!(_ => for value in values {
        *value = f(*value);
    });
}

#[inline]
pub(crate) fn map_pairs<T: Copy, U: Copy>(values: &mut [T], others: &[U], f: impl Fn(T, U) -> T) {
    dispatch!(_ => for (value, other) in values.iter_mut().zip(others) {
        *value = f(*value, *other);
    });
}

/// Lets `settle` replace each value whose `is_marked`, without a branch for each of the others.
#[inline]
pub(crate) fn settle_marked<T: Copy>(
    values: &mut [T],
    is_marked: impl Fn(T) -> bool,
    mut settle: impl FnMut(usize, T) -> T,
) {
    let mut masks = [0_u64; BLOCK / 64];
    dispatch!(_ => for (mask, group) in masks.iter_mut().zip(values.chunks(64)) {
        *mask = group.iter().zip(0_u64..).fold(0, #[inline(always)] |mask, (&value, i)| mask | u64::from(is_marked(value)) << i);
    });
    for (group, mut mask) in masks.into_iter().enumerate() {
        while mask != 0 {
            let i = 64 * group + mask.trailing_zeros() as usize;
            values[i] = settle(i, values[i]);
            mask &= mask - 1;
        }
    }
}

/// Fills `out` by rejection: `propose` fills a slice with candidates, NaN for those it rejects.
pub(crate) fn fill_by_rejection<F: Real>(out: &mut [F], mut propose: impl FnMut(&mut [F])) {
    let mut kept = 0;
    while kept < out.len() {
        let candidates = kept..out.len().min(kept + BLOCK);
        propose(&mut out[candidates.clone()]);
        for i in candidates {
            let candidate = out[i];
            out[kept] = candidate;
            kept += usize::from(candidate <= F::of(f64::INFINITY));
        }
    }
}

/// Fills `out` with `f` of two variates, which `first` and `second` draw a block at a time.
#[inline]
pub(crate) fn fill_from_two<F: Real>(
    rng: &mut dyn Rng,
    out: &mut [F],
    first: impl Fn(&mut dyn Rng, &mut [F]),
    second: impl Fn(&mut dyn Rng, &mut [F]),
    f: impl Fn(F, F) -> F + Copy,
) {
    for block in out.chunks_mut(BLOCK) {
        first(rng, block);
        combine_with(rng, block, &second, f);
    }
}

/// Not inlined, so that its scratch and that of `first` are never on the stack together.
#[inline(never)]
fn combine_with<F: Real>(
    rng: &mut dyn Rng,
    block: &mut [F],
    second: impl Fn(&mut dyn Rng, &mut [F]),
    f: impl Fn(F, F) -> F + Copy,
) {
    let mut others = [F::of(0.0); BLOCK];
    second(rng, &mut others[..block.len()]);
    map_pairs(block, &others, f);
}
