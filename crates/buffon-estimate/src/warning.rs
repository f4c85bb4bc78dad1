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
    /// A Markov chain lingers in a long tail, and is too short to have explored it.
    SlowTail,
    /// Trajectories were cut short by the greatest depth, which costs time.
    SaturatedTrees,
    /// Fresh momenta change a Hamiltonian chain's energy too little to reach the tails.
    SlowEnergy,
    /// Something that only its message describes, such as draws left out of a file.
    Other,
}

impl Warning {
    const ALL: [Self; 15] = [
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
        Self::SlowTail,
        Self::SaturatedTrees,
        Self::SlowEnergy,
        Self::Other,
    ];
}

/// The cause, and what to try.
impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::InfiniteVariance => {
                "the variance looks infinite, so the error bar may not hold: sample the tail more \
                 heavily, or report a quantile or a logarithm"
            }
            Self::FewEffectiveSamples => {
                "few effective samples, so the error bar may not hold: draw more"
            }
            Self::NoHits => "the event never happened, or always did: go by the interval",
            Self::NoVariation => {
                "every draw gave the same value, so the error is unknown: check that nothing is \
                 stuck, or too rare to be seen"
            }
            Self::PrecisionNotReached => {
                "the precision asked for was not reached: allow more draws or time"
            }
            Self::Cancelled => "the run was cancelled",
            Self::ChainsDisagree => {
                "the chains disagree, so they have not converged: run longer, or temper"
            }
            Self::DenominatorNearZero => "the denominator cannot be told from zero: draw more",
            Self::Divergences => {
                "trajectories diverged, so the draws may be biased: raise the target acceptance, \
                 or reparameterise"
            }
            Self::InvalidDensity => {
                "moves were rejected where the log-density is NaN: return -inf if that is meant"
            }
            Self::ControlNotCentred => "a control's mean is far from 0: subtract its known mean",
            Self::SlowTail => {
                "the chain lingers in a long tail, and is too short to have explored it: run much \
                 longer, or reparameterise"
            }
            Self::SaturatedTrees => {
                "trajectories reached the greatest depth, which is slow: reparameterise, or raise it"
            }
            Self::SlowEnergy => {
                "the energy changes too slowly for the tails to be explored: reparameterise"
            }
            Self::Other => "see the messages",
        })
    }
}

/// A result that may be in doubt. Every crate's results answer to this, also where their own
/// `warnings` are sentences.
pub trait Warns {
    /// The reasons to doubt it; usually none.
    fn warning_kinds(&self) -> Warnings;
}

#[cfg(feature = "alloc")]
impl<D> Warns for buffon_dist::fit::Fit<D> {
    fn warning_kinds(&self) -> Warnings {
        Warnings::when(!self.warnings().is_empty(), Warning::Other)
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
