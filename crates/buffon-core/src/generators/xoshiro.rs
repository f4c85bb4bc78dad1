//! xoshiro256++ and xoshiro128++ (Blackman and Vigna 2021, "Scrambled linear pseudorandom number
//! generators").

use rand_core::{Infallible, SeedableRng, TryRng, utils};

use super::{Purpose, Streams, hash, rng_from_words};
use crate::Error;

const ALL_ZERO: Error = Error::InvalidState("a xoshiro state must not be all zero");

/// xoshiro256++: 64-bit words with period 2²⁵⁶ - 1.
///
/// It gives the words of the authors' reference code, and is seeded by SplitMix64 as they advise.
/// An all-zero seed, which would stand still, is replaced by `seed_from_u64(0)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "[u64; 4]", into = "[u64; 4]"))]
pub struct Xoshiro256PlusPlus([u64; 4]);

impl Xoshiro256PlusPlus {
    pub(super) fn from_words(state: [u64; 4]) -> Self {
        Self::try_from(state).unwrap_or_else(|_| Self::seed_from_u64(0))
    }

    #[inline(always)]
    fn next_word(&mut self) -> u64 {
        let word;
        (word, self.0) = step(self.0);
        word
    }
}

/// The next word of xoshiro256++, and the state after it.
#[inline(always)]
pub(super) fn step([a, b, c, d]: [u64; 4]) -> (u64, [u64; 4]) {
    let word = a.wrapping_add(d).rotate_left(23).wrapping_add(a);
    let (c, d) = (c ^ a, d ^ b);
    (word, [a ^ d, b ^ c, c ^ (b << 17), d.rotate_left(45)])
}

/// The state from which [`step`] leads to this one.
pub(super) fn step_back([a, b, c, d]: [u64; 4]) -> [u64; 4] {
    let d = d.rotate_right(45);
    let folded = b ^ c;
    let old_b = folded ^ (folded << 17) ^ (folded << 34) ^ (folded << 51);
    let old_a = a ^ d;
    [old_a, old_b, b ^ old_b ^ old_a, d ^ old_b]
}

rng_from_words!(Xoshiro256PlusPlus);

impl SeedableRng for Xoshiro256PlusPlus {
    type Seed = [u8; 32];

    fn from_seed(seed: Self::Seed) -> Self {
        Self::from_words(utils::read_words(&seed))
    }

    fn seed_from_u64(mut seed: u64) -> Self {
        Self([(); 4].map(|()| split_mix(&mut seed)))
    }
}

impl Streams for Xoshiro256PlusPlus {
    fn from_stream(seed: u64, index: u64) -> Self {
        Self::from_words(hash(Purpose::Xoshiro256Stream, [seed, index, 0, 0], 0))
    }
}

/// xoshiro128++: 32-bit words with period 2¹²⁸ - 1, for 32-bit chips.
///
/// It is seeded like [`Xoshiro256PlusPlus`]. A 64-bit word is two 32-bit ones, the low half first.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "[u32; 4]", into = "[u32; 4]"))]
pub struct Xoshiro128PlusPlus([u32; 4]);

impl Xoshiro128PlusPlus {
    fn from_halves(low: u64, high: u64) -> Self {
        Self::try_from([low as u32, (low >> 32) as u32, high as u32, (high >> 32) as u32])
            .unwrap_or_else(|_| Self::seed_from_u64(0))
    }
}

impl TryRng for Xoshiro128PlusPlus {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        let [a, b, c, d] = self.0;
        let word = a.wrapping_add(d).rotate_left(7).wrapping_add(a);
        let (c, d) = (c ^ a, d ^ b);
        self.0 = [a ^ d, b ^ c, c ^ (b << 9), d.rotate_left(11)];
        Ok(word)
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        utils::next_u64_via_u32(self)
    }

    #[inline]
    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        utils::fill_bytes_via_next_word(bytes, || self.try_next_u32())
    }
}

impl SeedableRng for Xoshiro128PlusPlus {
    type Seed = [u8; 16];

    fn from_seed(seed: Self::Seed) -> Self {
        let [low, high] = utils::read_words(&seed);
        Self::from_halves(low, high)
    }

    fn seed_from_u64(mut seed: u64) -> Self {
        Self::from_halves(split_mix(&mut seed), split_mix(&mut seed))
    }
}

impl Streams for Xoshiro128PlusPlus {
    fn from_stream(seed: u64, index: u64) -> Self {
        let [low, high, ..] = hash(Purpose::Xoshiro128Stream, [seed, index, 0, 0], 0);
        Self::from_halves(low, high)
    }
}

macro_rules! state_conversions {
    ($generator:ident, $word:ty) => {
        /// Starts from the given state words, which must not all be zero.
        impl TryFrom<[$word; 4]> for $generator {
            type Error = Error;

            fn try_from(state: [$word; 4]) -> Result<Self, Error> {
                if state == [0; 4] { Err(ALL_ZERO) } else { Ok(Self(state)) }
            }
        }

        /// The state words.
        impl From<$generator> for [$word; 4] {
            fn from(generator: $generator) -> Self {
                generator.0
            }
        }
    };
}

state_conversions!(Xoshiro256PlusPlus, u64);
state_conversions!(Xoshiro128PlusPlus, u32);

/// SplitMix64 (Steele, Lea and Flood 2014). Successive words are never both zero.
fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ (mixed >> 31)
}
