//! Why a generator could not be built.

use core::fmt;

/// A generator's parameters or state were refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The modulus is below 3, which leaves no room for a sequence.
    #[non_exhaustive]
    ModulusTooSmall {
        /// The modulus given.
        modulus: u64,
    },
    /// The sequence reaches 0 and stays there.
    #[non_exhaustive]
    CollapsesToZero {
        /// The multiplier given.
        multiplier: u64,
        /// The modulus given.
        modulus: u64,
        /// The seed given.
        seed: u64,
    },
    /// The sequence reaches a value that it then repeats for ever.
    #[non_exhaustive]
    StandsStill {
        /// The multiplier given.
        multiplier: u64,
        /// The modulus given.
        modulus: u64,
        /// The value that repeats.
        at: u64,
    },
    /// The modulus is neither prime nor a large power of two, so words would be uneven.
    #[non_exhaustive]
    UnsuitableModulus {
        /// The modulus given.
        modulus: u64,
    },
    /// The period is too short for a source of random words.
    #[non_exhaustive]
    PeriodTooShort {
        /// The period found.
        period: u64,
        /// The least period accepted.
        needed: u64,
    },
    /// Successive pairs lie on a few lines, far apart.
    #[non_exhaustive]
    CoarseLattice {
        /// The multiplier given.
        multiplier: u64,
    },
    /// A saved state cannot have come from this generator.
    InvalidState(&'static str),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::ModulusTooSmall { modulus } => {
                write!(f, "the modulus must be at least 3, but is {modulus}")
            }
            Self::CollapsesToZero { multiplier, modulus, seed } => write!(
                f,
                "x <- {multiplier} x mod {modulus} from seed {seed} collapses to 0; \
                 choose a multiplier and a seed that share no factor with the modulus"
            ),
            Self::StandsStill { multiplier, modulus, at } => write!(
                f,
                "x <- {multiplier} x mod {modulus} stands still at {at}; \
                 choose another multiplier or seed"
            ),
            Self::UnsuitableModulus { modulus } => write!(
                f,
                "random words need a modulus that is prime or a power of two from 2^46 up, \
                 but it is {modulus}"
            ),
            Self::PeriodTooShort { period, needed } => {
                write!(f, "random words need a period of at least {needed}, but it is {period}")
            }
            Self::CoarseLattice { multiplier } => write!(
                f,
                "with multiplier {multiplier}, successive pairs lie on too few lines \
                 to serve as random words"
            ),
            Self::InvalidState(cause) => write!(f, "invalid generator state: {cause}"),
        }
    }
}

impl core::error::Error for Error {}
