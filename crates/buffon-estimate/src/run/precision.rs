//! When an estimate is good enough.

use crate::{Error, Estimate, Warning};

/// A run that may stop on fewer hits tends to stop where they are few by chance.
const FEW_HITS_TO_STOP: f64 = 10.0;

/// A target for the standard error, at which a run stops.
///
/// For a 95% interval of ± e, ask for e / 1.96. An error bar that rests on few draws never meets a
/// target, so a run does not stop merely because a rare event has not yet happened.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Precision {
    pub(super) target: f64,
    pub(super) relative: bool,
}

impl Precision {
    /// A standard error of at most `std_error`.
    pub const fn absolute(std_error: f64) -> Self {
        Self { target: std_error, relative: false }
    }

    /// A standard error of at most `fraction` of the value's size.
    pub const fn relative(fraction: f64) -> Self {
        Self { target: fraction, relative: true }
    }

    /// Whether `estimate` is this precise, and its error bar rests on enough draws.
    pub fn is_met_by(&self, estimate: &Estimate) -> bool {
        let allowed =
            if self.relative { self.target * estimate.value().abs() } else { self.target };
        let unfounded = [Warning::FewEffectiveSamples, Warning::NoVariation];
        estimate.std_error() <= allowed
            && estimate.rarer_count().is_none_or(|count| count == 0.0 || count >= FEW_HITS_TO_STOP)
            && !unfounded.iter().any(|&doubt| estimate.warnings().contains(doubt))
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let valid = self.target > 0.0 && self.target.is_finite();
        Error::require(valid, "the precision", self.target, "positive and finite")
    }
}
