//! The multiplicative congruential generator (Lehmer 1951; Park and Miller 1988).

mod modular;
mod words;

pub use words::McgRng;

use crate::Error;

/// No prime divides a 64-bit modulus more often than this, so by then a sequence is on its cycle.
const LONGEST_LEAD_IN: u64 = 64;

/// The textbook sequence x ← a x mod m, for any multiplier and modulus below 2⁶⁴.
///
/// ```
/// use buffon_core::Mcg;
///
/// let mut mcg = Mcg::new(Mcg::MINSTD_16807, Mcg::MINSTD_MODULUS, 7)?;
/// assert_eq!([mcg.next_state(), mcg.next_state()], [117_649, 1_977_326_743]);
/// assert_eq!(mcg.period(), (1 << 31) - 2);
/// # Ok::<(), buffon_core::Error>(())
/// ```
///
/// # What it is unfit for
/// Use it to teach and to reproduce old results, and [`Xoshiro256x8`](crate::Xoshiro256x8) for
/// real work.
///
/// - Successive values lie on a lattice (Marsaglia 1968), which spoils integrals in several
///   dimensions and fails the birthday-spacings test.
/// - No value repeats within a period. That shows after about √period draws, some 50,000 for
///   MINSTD, and a fast loop exhausts MINSTD's whole period in seconds.
/// - Sequences from different seeds are multiples of each other, so there are no parallel streams.
/// - With a power of two as modulus, the low bits have short periods.
/// - One output gives away all the others.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Saved"))]
pub struct Mcg {
    multiplier: u64,
    modulus: u64,
    state: u64,
}

impl Mcg {
    /// The prime 2³¹ - 1, modulus of the "minimal standard" generators.
    pub const MINSTD_MODULUS: u64 = (1 << 31) - 1;
    /// The multiplier of Park and Miller (1988); C++'s `minstd_rand0`.
    pub const MINSTD_16807: u64 = 16_807;
    /// The multiplier that they advised in 1993; C++'s `minstd_rand`.
    pub const MINSTD_48271: u64 = 48_271;

    /// Starts the sequence at `seed`. The multiplier and the seed are taken modulo `modulus`.
    ///
    /// # Errors
    /// When the modulus is below 3, or the sequence would sooner or later collapse to 0 or stand
    /// still.
    pub fn new(multiplier: u64, modulus: u64, seed: u64) -> Result<Self, Error> {
        if modulus < 3 {
            return Err(Error::ModulusTooSmall { modulus });
        }
        let mcg = Self { multiplier: multiplier % modulus, modulus, state: seed % modulus };
        match mcg.state_after(LONGEST_LEAD_IN) {
            0 => Err(Error::CollapsesToZero { multiplier, modulus, seed }),
            at if at == mcg.state_after(LONGEST_LEAD_IN + 1) => {
                Err(Error::StandsStill { multiplier, modulus, at })
            }
            _ => Ok(mcg),
        }
    }

    /// The multiplier a.
    pub fn multiplier(&self) -> u64 {
        self.multiplier
    }

    /// The modulus m.
    pub fn modulus(&self) -> u64 {
        self.modulus
    }

    /// The latest x; at first, the seed.
    pub fn state(&self) -> u64 {
        self.state
    }

    /// Takes a step and returns the new x, which is between 1 and m - 1.
    #[inline]
    pub fn next_state(&mut self) -> u64 {
        self.state = modular::multiply(self.multiplier, self.state, self.modulus);
        self.state
    }

    /// Takes a step and returns x / m, which stays below 1 even where it would round to it.
    #[inline]
    pub fn next_uniform(&mut self) -> f64 {
        (self.next_state() as f64 / self.modulus as f64).min(1.0 - f64::EPSILON / 2.0)
    }

    /// Takes `steps` steps in O(log `steps`) time.
    pub fn advance(&mut self, steps: u64) {
        self.state = self.state_after(steps);
    }

    /// The length of the cycle that the sequence is on, or enters within 64 steps. It factors the
    /// modulus, which takes milliseconds at worst.
    pub fn period(&self) -> u64 {
        let on_cycle = self.state_after(LONGEST_LEAD_IN);
        let modulus = self.modulus / modular::gcd(on_cycle, self.modulus);
        modular::order(self.multiplier % modulus, modulus)
    }

    /// Turns the sequence into a source of full 32- and 64-bit words.
    ///
    /// # Errors
    /// Unless the modulus is prime or a power of two from 2⁴⁶ up, the period is at least 2³⁰ and a
    /// sixteenth of the modulus, and successive pairs lie on lines at most 32/√m apart. Both MINSTD
    /// multipliers pass; RANDU does not.
    pub fn into_rng(self) -> Result<McgRng, Error> {
        McgRng::try_from(self)
    }

    fn state_after(&self, steps: u64) -> u64 {
        let factor = modular::power(self.multiplier, steps, self.modulus);
        modular::multiply(factor, self.state, self.modulus)
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(rename = "Mcg")]
struct Saved {
    multiplier: u64,
    modulus: u64,
    state: u64,
}

#[cfg(feature = "serde")]
impl TryFrom<Saved> for Mcg {
    type Error = Error;

    fn try_from(saved: Saved) -> Result<Self, Error> {
        Self::new(saved.multiplier, saved.modulus, saved.state)
    }
}
