//! The check of a probability.

use core::fmt;

/// A probability that is NaN or outside [0, 1].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InvalidProbability(f64);

impl InvalidProbability {
    /// Passes `p` through if it is a probability.
    ///
    /// # Errors
    /// When `p` is NaN or outside [0, 1].
    #[inline]
    pub fn check(p: f64) -> Result<f64, Self> {
        if (0.0..=1.0).contains(&p) { Ok(p) } else { Err(Self(p)) }
    }

    /// Passes `ln_p` through if it is the logarithm of a probability.
    pub(crate) fn check_logarithm(ln_p: f64) -> Result<f64, Self> {
        if ln_p <= 0.0 {
            Ok(ln_p)
        } else {
            Err(Self(libm::exp(ln_p).clamp(1.0_f64.next_up(), f64::INFINITY)))
        }
    }

    /// The value that was given.
    pub fn value(&self) -> f64 {
        self.0
    }
}

impl fmt::Display for InvalidProbability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a probability must be between 0 and 1, but is {:?}", self.0)
    }
}

impl core::error::Error for InvalidProbability {}
