//! Eight xoshiro256++ generators side by side, so that one SIMD step yields eight words.

use core::{array, fmt};

use fearless_simd::{prelude::*, u64x8};
use rand_core::{Infallible, SeedableRng, TryRng, utils};

use super::xoshiro::step_back;
use super::{Purpose, Streams, Xoshiro256PlusPlus, hash};
use crate::{Error, dispatch};

const LANES: usize = 8;
/// Words made ahead for single draws, which spreads the cost of loading the state.
const AHEAD: usize = 64;

/// One word from each lane, as little-endian bytes.
type Round = [[u8; 8]; LANES];

/// The default generator: eight xoshiro256++ lanes, whatever the hardware's vector width.
///
/// Word n of its stream comes from lane n mod 8. The stream is the same however it is read:
/// `next_u64` takes a word, `next_u32` the high half of one, and `fill_bytes` whole little-endian
/// words, dropping what it does not need of the last. Each lane starts from a Philox hash of the
/// seed and its number.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Position", into = "Position"))]
pub struct Xoshiro256x8 {
    /// Indexed by state word, then by lane.
    state: [[u64; LANES]; 4],
    ahead: [Round; AHEAD / LANES],
    /// The first unused word of `ahead`.
    next: usize,
}

impl Xoshiro256x8 {
    fn from_lanes(lanes: [[u64; 4]; LANES]) -> Self {
        let state = array::from_fn(|word| array::from_fn(|lane| lanes[lane][word]));
        Self { state, ahead: Default::default(), next: AHEAD }
    }

    fn hashed(purpose: Purpose, key: [u64; 4]) -> Self {
        Self::from_lanes(array::from_fn(|lane| {
            Xoshiro256PlusPlus::from_words(hash(purpose, key, lane as u64)).into()
        }))
    }

    #[inline(always)]
    fn next_word(&mut self) -> [u8; 8] {
        let mut next = self.next;
        if next >= AHEAD {
            self.refill();
            next = 0;
        }
        self.next = next + 1;
        self.ahead.as_flattened()[next]
    }

    #[cold]
    fn refill(&mut self) {
        generate(&mut self.state, &mut self.ahead);
    }

    fn fill(&mut self, bytes: &mut [u8]) {
        let (words, odd_bytes) = bytes.as_chunks_mut::<8>();
        let unused = &self.ahead.as_flattened()[self.next..];
        let (head, words) = words.split_at_mut(unused.len().min(words.len()));
        head.copy_from_slice(&unused[..head.len()]);
        self.next += head.len();

        let (rounds, tail) = words.as_chunks_mut::<LANES>();
        if !rounds.is_empty() {
            generate(&mut self.state, rounds);
        }
        if !tail.is_empty() {
            // One round only, so that the next fill has little to copy.
            let last = &mut self.ahead[AHEAD / LANES - 1..];
            generate(&mut self.state, last);
            tail.copy_from_slice(&last[0][..tail.len()]);
            self.next = AHEAD - LANES + tail.len();
        }
        if !odd_bytes.is_empty() {
            odd_bytes.copy_from_slice(&self.next_word()[..odd_bytes.len()]);
        }
    }

    fn position(&self) -> Position {
        let rounds_ahead = (AHEAD - self.next).div_ceil(LANES);
        let lanes = array::from_fn(|lane| {
            (0..rounds_ahead).fold(self.state.map(|words| words[lane]), |state, _| step_back(state))
        });
        Position { lanes, used: (self.next % LANES) as u8 }
    }
}

fn generate(state: &mut [[u64; LANES]; 4], rounds: &mut [Round]) {
    dispatch!(simd => generate_in_lanes(simd, state, rounds))
}

#[inline(always)]
fn generate_in_lanes<S: Simd>(simd: S, state: &mut [[u64; LANES]; 4], rounds: &mut [Round]) {
    let mut a = u64x8::load_array(simd, state[0]);
    let mut b = u64x8::load_array(simd, state[1]);
    let mut c = u64x8::load_array(simd, state[2]);
    let mut d = u64x8::load_array(simd, state[3]);
    for round in rounds {
        let sum = a + d;
        let words = (((sum << 23) | (sum >> 41)) + a).to_array();
        for lane in 0..LANES {
            round[lane] = words[lane].to_le_bytes();
        }
        let shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = (d << 45) | (d >> 19);
    }
    *state = [a.to_array(), b.to_array(), c.to_array(), d.to_array()];
}

impl TryRng for Xoshiro256x8 {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((u64::from_le_bytes(self.next_word()) >> 32) as u32)
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(u64::from_le_bytes(self.next_word()))
    }

    #[inline]
    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.fill(bytes);
        Ok(())
    }
}

impl SeedableRng for Xoshiro256x8 {
    type Seed = [u8; 32];

    fn from_seed(seed: Self::Seed) -> Self {
        Self::hashed(Purpose::LaneSeed, utils::read_words(&seed))
    }

    fn seed_from_u64(seed: u64) -> Self {
        Self::hashed(Purpose::LaneSeed, [seed, 0, 0, 0])
    }
}

impl Streams for Xoshiro256x8 {
    fn from_stream(seed: u64, index: u64) -> Self {
        Self::hashed(Purpose::LaneStream, [seed, index, 0, 0])
    }
}

/// A place in the stream, free of the words made ahead: what is compared, shown and saved.
#[derive(Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Position {
    /// Each lane's state before the current round.
    lanes: [[u64; 4]; LANES],
    /// Words already taken from that round.
    used: u8,
}

impl From<Xoshiro256x8> for Position {
    fn from(generator: Xoshiro256x8) -> Self {
        generator.position()
    }
}

impl TryFrom<Position> for Xoshiro256x8 {
    type Error = Error;

    fn try_from(Position { lanes, used }: Position) -> Result<Self, Error> {
        if usize::from(used) >= LANES {
            return Err(Error::InvalidState("`used` must be below 8"));
        }
        for (index, lane) in lanes.iter().enumerate() {
            Xoshiro256PlusPlus::try_from(*lane)?;
            if lanes[..index].contains(lane) {
                return Err(Error::InvalidState("two lanes have the same state"));
            }
        }
        let mut generator = Self::from_lanes(lanes);
        for _ in 0..used {
            generator.next_word();
        }
        Ok(generator)
    }
}

impl PartialEq for Xoshiro256x8 {
    fn eq(&self, other: &Self) -> bool {
        self.position() == other.position()
    }
}

impl Eq for Xoshiro256x8 {}

impl fmt::Debug for Xoshiro256x8 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Xoshiro256x8").field(&self.position()).finish()
    }
}
