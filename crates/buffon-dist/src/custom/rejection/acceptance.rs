//! What a run of rejection sampling tells besides its draws.

use core::fmt;

use buffon_core::math::sqrt;

/// How many proposals were kept, and the normalising constant that this implies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Acceptance {
    pub(super) accepted: u64,
    pub(super) proposed: u64,
    pub(super) ln_bound: f64,
}

impl Acceptance {
    /// The number of draws.
    pub fn accepted(&self) -> u64 {
        self.accepted
    }

    /// The number of proposals, kept or not.
    pub fn proposed(&self) -> u64 {
        self.proposed
    }

    /// The share of the proposals that were kept; 1 if there were none.
    pub fn rate(&self) -> f64 {
        if self.proposed == 0 { 1.0 } else { self.accepted as f64 / self.proposed as f64 }
    }

    /// The logarithm of the rate times the bound. That estimates the integral of an unnormalised
    /// target, the marginal likelihood of a posterior, or the probability of a condition.
    pub fn ln_normaliser(&self) -> f64 {
        libm::log(self.rate()) + self.ln_bound
    }

    /// The standard error of [`ln_normaliser`](Self::ln_normaliser), which is the relative one of
    /// the rate. It counts at least one rejection, and is infinite without draws.
    pub fn relative_std_error(&self) -> f64 {
        let rejected = (self.proposed - self.accepted).max(1);
        sqrt(rejected as f64 / (self.proposed as f64 * self.accepted as f64))
    }
}

impl fmt::Display for Acceptance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of {} proposals kept ({:.4})", self.accepted, self.proposed, self.rate())
    }
}
