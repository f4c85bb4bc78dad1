//! Philox4x64-10 (Salmon, Moraes, Dror and Shaw 2011, "Parallel random numbers: as easy as
//! 1, 2, 3").

use rand_core::{SeedableRng, utils};

use super::{Streams, rng_from_words};
use crate::Error;

const MULTIPLIERS: [u64; 2] = [0xd2e7_470e_e14c_6c93, 0xca5a_8263_9512_1157];
const KEY_STEPS: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0xbb67_ae85_84ca_a73b];
const ROUNDS: usize = 10;

/// Philox4x64-10, a counter-based generator: any block of four words is a function of a key and a
/// 256-bit counter alone.
///
/// NumPy's `Philox` raises its counter before each block, so its counter c is c + 1 here.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Position", into = "Position"))]
pub struct Philox4x64 {
    position: Position,
    words: [u64; 4],
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Position {
    key: [u64; 2],
    counter: [u64; 4],
    /// Words already taken from the block at `counter`.
    used: u8,
}

impl Philox4x64 {
    /// Starts at the block `counter`, whose least significant word comes first.
    pub fn new(key: [u64; 2], counter: [u64; 4]) -> Self {
        Self { position: Position { key, counter, used: 0 }, words: Self::block(key, counter) }
    }

    /// The four words at `counter`, with no generator to keep.
    #[inline]
    pub fn block(mut key: [u64; 2], counter: [u64; 4]) -> [u64; 4] {
        let [mut a, mut b, mut c, mut d] = counter;
        for _ in 0..ROUNDS {
            let first = u128::from(a) * u128::from(MULTIPLIERS[0]);
            let second = u128::from(c) * u128::from(MULTIPLIERS[1]);
            (a, c) = ((second >> 64) as u64 ^ b ^ key[0], (first >> 64) as u64 ^ d ^ key[1]);
            (b, d) = (second as u64, first as u64);
            key = [key[0].wrapping_add(KEY_STEPS[0]), key[1].wrapping_add(KEY_STEPS[1])];
        }
        [a, b, c, d]
    }

    #[inline]
    fn next_word(&mut self) -> u64 {
        let Position { key, counter, used } = &mut self.position;
        let word = self.words[usize::from(*used % 4)];
        *used = (*used + 1) % 4;
        if *used == 0 {
            for digit in counter.iter_mut() {
                *digit = digit.wrapping_add(1);
                if *digit != 0 {
                    break;
                }
            }
            self.words = Self::block(*key, *counter);
        }
        word
    }
}

rng_from_words!(Philox4x64);

/// The seed is the key, and the counter starts at 0.
impl SeedableRng for Philox4x64 {
    type Seed = [u8; 16];

    fn from_seed(seed: Self::Seed) -> Self {
        Self::new(utils::read_words(&seed), [0; 4])
    }
}

impl Streams for Philox4x64 {
    fn from_stream(seed: u64, index: u64) -> Self {
        Self::new([seed, index], [0; 4])
    }
}

impl From<Philox4x64> for Position {
    fn from(generator: Philox4x64) -> Self {
        generator.position
    }
}

impl TryFrom<Position> for Philox4x64 {
    type Error = Error;

    fn try_from(position: Position) -> Result<Self, Error> {
        if position.used >= 4 {
            return Err(Error::InvalidState("`used` must be below 4"));
        }
        Ok(Self { words: Self::block(position.key, position.counter), position })
    }
}
