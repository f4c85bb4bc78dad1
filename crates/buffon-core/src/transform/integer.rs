//! Unbiased integers in a range, by multiplication and rare rejection (Lemire 2019, "Fast random
//! integer generation in an interval").

use rand_core::Rng;

use super::BLOCK;
use crate::lanes::fill_words;

/// Maps `word` into `0..count`, taking new words while it falls in the surplus that would bias it.
#[inline(always)]
fn scale<R: Rng + ?Sized>(rng: &mut R, word: u64, count: u64) -> u64 {
    let mut product = u128::from(word) * u128::from(count);
    if (product as u64) < count {
        let surplus = count.wrapping_neg() % count;
        while (product as u64) < surplus {
            product = u128::from(rng.next_u64()) * u128::from(count);
        }
    }
    (product >> 64) as u64
}

/// A uniform integer from 0 to `max`, both included.
#[inline]
pub fn integer_up_to<R: Rng + ?Sized>(rng: &mut R, max: u64) -> u64 {
    let word = rng.next_u64();
    max.checked_add(1).map_or(word, |count| scale(rng, word, count))
}

/// [`integer_up_to`] from 32-bit words.
#[inline]
pub fn integer_up_to_u32<R: Rng + ?Sized>(rng: &mut R, max: u32) -> u32 {
    let count = u64::from(max) + 1;
    loop {
        let product = u64::from(rng.next_u32()) * count;
        let remainder = product as u32;
        if remainder > max || max == u32::MAX || remainder >= !max % (max + 1) {
            return (product >> 32) as u32;
        }
    }
}

/// A uniform integer between `a` and `b`, both included, in either order.
#[inline]
pub fn integer_between<R: Rng + ?Sized>(rng: &mut R, a: i64, b: i64) -> i64 {
    a.min(b).wrapping_add_unsigned(integer_up_to(rng, a.abs_diff(b)))
}

/// Fills `out` with uniform integers from 0 to `max`, both included.
pub fn fill_integers_up_to<R: Rng + ?Sized>(rng: &mut R, max: u64, out: &mut [u64]) {
    for block in out.chunks_mut(BLOCK) {
        fill_words(rng, block);
        if let Some(count) = max.checked_add(1) {
            block.iter_mut().for_each(|word| *word = scale(rng, *word, count));
        }
    }
}
