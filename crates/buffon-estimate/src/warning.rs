//! Reasons to doubt an estimate.

use core::fmt;
use core::ops::BitOr;

/// A reason to doubt an estimate or its error bar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Warning {
    /// The largest values fall off so slowly that the variance looks infinite.
    InfiniteVariance,
    /// A few draws carry the estimate or its error.
    FewEffectiveSamples,
    /// The event never happened, or always did.
    NoHits,
    /// Every draw gave the same value.
    NoVariation,
    /// The run ended before it reached the precision asked for.
    PrecisionNotReached,
    /// The progress callback ended the run.
    Cancelled,
    /// Markov chains, or their halves, disagree by more than chance.
    ChainsDisagree,
    /// A ratio's denominator cannot be told from zero.
    DenominatorNearZero,
    /// Hamiltonian trajectories diverged, so part of the target may have been missed.
    Divergences,
    /// The log-density was NaN somewhere, and those places were taken to have no density.
    InvalidDensity,
    /// The draws of a control variate show that its mean is not 0.
    ControlNotCentred,
}

impl Warning {
    const ALL: [Self; 11] = [
        Self::InfiniteVariance,
        Self::FewEffectiveSamples,
        Self::NoHits,
        Self::NoVariation,
        Self::PrecisionNotReached,
        Self::Cancelled,
        Self::ChainsDisagree,
        Self::DenominatorNearZero,
        Self::Divergences,
        Self::InvalidDensity,
        Self::ControlNotCentred,
    ];
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::InfiniteVariance => "the variance looks infinite, so the error bar may not hold",
            Self::FewEffectiveSamples => "few effective samples, so the error bar may not hold",
            Self::NoHits => "the event never happened, or always did: go by the interval",
            Self::NoVariation => "every draw gave the same value, so the error is unknown",
            Self::PrecisionNotReached => "the precision asked for was not reached",
            Self::Cancelled => "the run was cancelled",
            Self::ChainsDisagree => "the chains disagree, so they have not converged",
            Self::DenominatorNearZero => "the denominator cannot be told from zero",
            Self::Divergences => "trajectories diverged, so the draws may be biased",
            Self::InvalidDensity => "moves were rejected where the log-density is NaN",
            Self::ControlNotCentred => "a control's mean is far from 0: subtract its known mean",
        })
    }
}

/// A set of [`Warning`]s, which needs no heap.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Warnings(u32);

impl Warnings {
    /// Whether there is no warning.
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether `warning` is among them.
    pub fn contains(self, warning: Warning) -> bool {
        self.0 & Self::from(warning).0 != 0
    }

    /// Each warning, in a fixed order.
    pub fn iter(self) -> impl Iterator<Item = Warning> {
        Warning::ALL.into_iter().filter(move |&warning| self.contains(warning))
    }

    /// `warning` if `doubt` holds, and otherwise none.
    pub fn when(doubt: bool, warning: Warning) -> Self {
        if doubt { warning.into() } else { Self::default() }
    }
}

impl From<Warning> for Warnings {
    fn from(warning: Warning) -> Self {
        Self(1 << warning as u32)
    }
}

impl<W: Into<Warnings>> BitOr<W> for Warnings {
    type Output = Self;

    fn bitor(self, other: W) -> Self {
        Self(self.0 | other.into().0)
    }
}

impl fmt::Debug for Warnings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

/// Saved as a list of names.
#[cfg(feature = "serde")]
mod saved {
    use serde::de::{Deserialize, Deserializer, SeqAccess, Visitor};
    use serde::ser::{Serialize, SerializeSeq, Serializer};

    use super::{Warning, Warnings, fmt};

    impl Serialize for Warnings {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut list = serializer.serialize_seq(Some(self.iter().count()))?;
            self.iter().try_for_each(|warning| list.serialize_element(&warning))?;
            list.end()
        }
    }

    struct List;

    impl<'de> Visitor<'de> for List {
        type Value = Warnings;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a list of warnings")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Warnings, A::Error> {
            let mut warnings = Warnings::default();
            while let Some(warning) = list.next_element::<Warning>()? {
                warnings = warnings | warning;
            }
            Ok(warnings)
        }
    }

    impl<'de> Deserialize<'de> for Warnings {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_seq(List)
        }
    }
}
