//! Uniform floats, made by writing a word's high bits into the fraction of a number in [1, 2).
//! Unlike a conversion from integers, that vectorises on every instruction set.

use rand_core::Rng;

use super::in_blocks;
use crate::dispatch;
use crate::float::{Float, Word};

#[inline(always)]
fn one_to_two<F: Float>(word: F::Word) -> F {
    F::with_bits(word >> (F::Word::BITS - F::FRACTION_BITS) | F::of(1.0).bits())
}

#[inline(always)]
pub(super) fn half_open_from<F: Float>(word: F::Word) -> F {
    one_to_two::<F>(word) - F::of(1.0)
}

/// A uniform in (0, 1), in either float.
#[inline(always)]
pub fn open_from<F: Float>(word: F::Word) -> F {
    one_to_two::<F>(word) - (F::of(1.0) - F::of(0.5) * F::EPSILON)
}

#[inline(always)]
pub(super) fn half_open<F: Float, R: Rng + ?Sized>(rng: &mut R) -> F {
    half_open_from(F::Word::draw(rng))
}

#[inline(always)]
pub(super) fn open<F: Float, R: Rng + ?Sized>(rng: &mut R) -> F {
    open_from(F::Word::draw(rng))
}

pub(super) fn fill_half_open<F: Float>(rng: &mut dyn Rng, out: &mut [F]) {
    in_blocks(rng, out, |_, words| {
        dispatch!(_ => for word in words {
            *word = half_open_from::<F>(*word).bits();
        })
    });
}

pub(super) fn fill_open<F: Float>(rng: &mut dyn Rng, out: &mut [F]) {
    in_blocks(rng, out, |_, words| {
        dispatch!(_ => for word in words {
            *word = open_from::<F>(*word).bits();
        })
    });
}
