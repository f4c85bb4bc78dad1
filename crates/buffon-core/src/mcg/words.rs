//! Full machine words from a congruential sequence whose states have fewer bits.

use rand_core::{Infallible, TryRng, utils};

use super::{Mcg, modular};
use crate::Error;

const LEAST_PERIOD: u64 = 1 << 30;
/// With a power of two as modulus, bit k has period 2^(k-1), so the bits below this are dropped.
const WEAK_LOW_BITS: u32 = 30;
const LEAST_POWER_OF_TWO: u64 = 1 << (WEAK_LOW_BITS + 16);

/// An [`Mcg`] with a long period as a `rand_core` generator, from [`Mcg::into_rng`].
///
/// Successive states are read as the digits of a fraction, as many as it takes to fill a word:
/// for MINSTD, two for 32 bits and three for 64. Every bit of a word is then uniform. The
/// weaknesses listed at [`Mcg`] remain.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Mcg", into = "Mcg"))]
pub struct McgRng(Mcg);

impl McgRng {
    /// A fraction with at least `bits` random bits, scaled by 2⁶⁴.
    fn next_fraction(&mut self, bits: u32) -> u64 {
        let modulus = self.0.modulus;
        let (base, lowest, dropped) = match modulus.is_power_of_two() {
            true => (modulus >> WEAK_LOW_BITS, 0, WEAK_LOW_BITS),
            false => (modulus - 1, 1, 0),
        };
        let (mut digits, mut count, mut range) = ([0; 4], 0, 1u128);
        while range < 1 << bits {
            digits[count] = (self.0.next_state() - lowest) >> dropped;
            range *= u128::from(base);
            count += 1;
        }
        digits[..count].iter().rev().fold(0, |fraction, &digit| {
            ((u128::from(digit) << 64 | u128::from(fraction)) / u128::from(base)) as u64
        })
    }
}

/// The spectral test in two dimensions: the squared length of the shortest (r, t) with
/// r = a t mod m. Euclid's algorithm passes through it.
fn shortest_dual_vector_squared(multiplier: u64, modulus: u64) -> f64 {
    let (mut previous, mut current) = ((modulus, 0.0), (multiplier, 1.0));
    let mut shortest = f64::INFINITY;
    while current.0 != 0 {
        let (r, t) = (current.0 as f64, current.1);
        shortest = shortest.min(r * r + t * t);
        let quotient = (previous.0 / current.0) as f64;
        (previous, current) = (current, (previous.0 % current.0, previous.1 + quotient * t));
    }
    shortest
}

impl TryFrom<Mcg> for McgRng {
    type Error = Error;

    fn try_from(mcg: Mcg) -> Result<Self, Error> {
        let Mcg { multiplier, modulus, .. } = mcg;
        let large_power_of_two = modulus.is_power_of_two() && modulus >= LEAST_POWER_OF_TWO;
        if !large_power_of_two && !modular::is_prime(modulus) {
            return Err(Error::UnsuitableModulus { modulus });
        }
        let (period, needed) = (mcg.period(), LEAST_PERIOD.max(modulus / 16));
        if period < needed {
            return Err(Error::PeriodTooShort { period, needed });
        }
        if shortest_dual_vector_squared(multiplier, modulus) < modulus as f64 / 1024.0 {
            return Err(Error::CoarseLattice { multiplier });
        }
        Ok(Self(mcg))
    }
}

impl From<McgRng> for Mcg {
    fn from(rng: McgRng) -> Self {
        rng.0
    }
}

impl TryRng for McgRng {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.next_fraction(32) >> 32) as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.next_fraction(64))
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        utils::fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}
