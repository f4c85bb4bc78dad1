//! The modern generators, and their independent streams.

mod pcg;
mod philox;
mod xoshiro;
mod xoshiro_lanes;

pub use pcg::Pcg64Dxsm;
pub use philox::Philox4x64;
pub use xoshiro::{Xoshiro128PlusPlus, Xoshiro256PlusPlus};
pub use xoshiro_lanes::Xoshiro256x8;

/// A generator with 2⁶⁴ independent streams for each seed.
///
/// Philox takes the pair as its key. The others start from a Philox hash of it, so that two
/// streams are as unrelated as two random states: among 2⁴⁰ streams of 2⁴⁰ words each, the chance
/// of any overlap is below 2⁻¹³⁰ for the 256-bit xoshiros. For `Xoshiro128PlusPlus` it is below
/// 2⁻⁴⁸ among 2²⁰ such streams.
pub trait Streams: Sized {
    /// The stream number `index` of `seed`, in constant time. It is unrelated to
    /// `seed_from_u64(seed)`.
    fn from_stream(seed: u64, index: u64) -> Self;
}

/// What a hashed state is for, so that no two uses of one seed share words.
#[derive(Clone, Copy)]
enum Purpose {
    Xoshiro256Stream = 1,
    Xoshiro128Stream = 2,
    PcgStream = 3,
    LaneStream = 4,
    LaneSeed = 5,
}

fn hash(purpose: Purpose, [a, b, c, d]: [u64; 4], lane: u64) -> [u64; 4] {
    Philox4x64::block([a, b], [lane, c, d, purpose as u64])
}

/// Implements `TryRng` for a generator with a method `next_word(&mut self) -> u64`.
macro_rules! rng_from_words {
    ($generator:ty) => {
        impl rand_core::TryRng for $generator {
            type Error = rand_core::Infallible;

            #[inline]
            fn try_next_u32(&mut self) -> Result<u32, Self::Error> {
                Ok((self.next_word() >> 32) as u32)
            }

            #[inline]
            fn try_next_u64(&mut self) -> Result<u64, Self::Error> {
                Ok(self.next_word())
            }

            #[inline]
            fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Self::Error> {
                rand_core::utils::fill_bytes_via_next_word(bytes, || Ok(self.next_word()))
            }
        }
    };
}
pub(crate) use rng_from_words;
