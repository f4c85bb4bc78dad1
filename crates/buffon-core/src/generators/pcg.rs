//! A 128-bit congruential generator with the DXSM output function (O'Neill 2014, "PCG: a family of
//! simple fast space-efficient statistically good algorithms for random number generation").

use rand_core::{Infallible, SeedableRng, TryRng, utils};

use super::{Purpose, Streams, hash};

const MULTIPLIER: u64 = 0xda94_2042_e4dd_58b5;

/// PCG64-DXSM: 64-bit words with period 2¹²⁸. It is NumPy's `PCG64DXSM` and rand_pcg's
/// `Pcg64Dxsm`, and is seeded like the latter.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "[u64; 4]", into = "[u64; 4]"))]
pub struct Pcg64Dxsm {
    state: u128,
    increment: u128,
}

fn join(low: u64, high: u64) -> u128 {
    u128::from(low) | u128::from(high) << 64
}

impl Pcg64Dxsm {
    fn from_seed_words([a, b, c, d]: [u64; 4]) -> Self {
        let increment = join(c, d) | 1;
        let mut generator = Self { state: join(a, b).wrapping_add(increment), increment };
        generator.next_word();
        generator
    }

    /// Skips `words` words in O(log `words`) time (Brown 1994).
    pub fn advance(&mut self, mut words: u128) {
        let (mut factor, mut offset) = (u128::from(MULTIPLIER), self.increment);
        while words > 0 {
            if words & 1 == 1 {
                self.state = self.state.wrapping_mul(factor).wrapping_add(offset);
            }
            offset = offset.wrapping_mul(factor.wrapping_add(1));
            factor = factor.wrapping_mul(factor);
            words >>= 1;
        }
    }

    #[inline(always)]
    fn next_word(&mut self) -> u64 {
        let (high, low) = ((self.state >> 64) as u64, self.state as u64);
        self.state = self.state.wrapping_mul(MULTIPLIER.into()).wrapping_add(self.increment);
        let mixed = (high ^ (high >> 32)).wrapping_mul(MULTIPLIER);
        (mixed ^ (mixed >> 48)).wrapping_mul(low | 1)
    }
}

impl TryRng for Pcg64Dxsm {
    type Error = Infallible;

    /// The low half of a word, as in rand_pcg. NumPy keeps the high half for its next call.
    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.next_word() as u32)
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.next_word())
    }

    #[inline]
    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        utils::fill_bytes_via_next_word(bytes, || Ok(self.next_word()))
    }
}

impl SeedableRng for Pcg64Dxsm {
    type Seed = [u8; 32];

    fn from_seed(seed: Self::Seed) -> Self {
        Self::from_seed_words(utils::read_words(&seed))
    }
}

impl Streams for Pcg64Dxsm {
    fn from_stream(seed: u64, index: u64) -> Self {
        Self::from_seed_words(hash(Purpose::PcgStream, [seed, index, 0, 0], 0))
    }
}

/// Starts from a state and an odd increment (NumPy's `state` and `inc`), each with its low half
/// first.
impl TryFrom<[u64; 4]> for Pcg64Dxsm {
    type Error = crate::Error;

    fn try_from([a, b, c, d]: [u64; 4]) -> Result<Self, Self::Error> {
        if c % 2 == 0 {
            return Err(crate::Error::InvalidState("a PCG increment must be odd"));
        }
        Ok(Self { state: join(a, b), increment: join(c, d) })
    }
}

/// The state and the increment, each with its low half first.
impl From<Pcg64Dxsm> for [u64; 4] {
    fn from(Pcg64Dxsm { state, increment }: Pcg64Dxsm) -> Self {
        [state as u64, (state >> 64) as u64, increment as u64, (increment >> 64) as u64]
    }
}
