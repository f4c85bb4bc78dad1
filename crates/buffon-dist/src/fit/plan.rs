//! What a family tells the search for its maximum.

use alloc::vec::Vec;

use buffon_core::math::{logistic, logit};
use libm::{asinh, exp, hypot, log, sinh};

use super::Sample;

/// A parameter: where the search starts, and how it moves.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Unknown {
    /// Any real number, and about the spread of the data in its units.
    Location(f64, f64),
    /// A shape of either sign, which may run away to infinity.
    Signed(f64),
    Positive(f64),
    Probability(f64),
    /// A number below an edge, and its distance from that.
    Below(f64, f64),
    Above(f64, f64),
    /// An end of the support whose best value is this observation.
    Edge(f64),
    /// A location in which the likelihood has a kink at each observation, and a spread.
    Kink(f64, f64),
    /// A whole number, at least this.
    Trials(f64),
}

impl Unknown {
    pub fn start(self) -> f64 {
        match self {
            Self::Below(edge, gap) => (edge - gap).min(edge.next_down()),
            Self::Above(edge, gap) => (edge + gap).max(edge.next_up()),
            Self::Location(x, _) | Self::Kink(x, _) | Self::Edge(x) | Self::Trials(x) => x,
            Self::Signed(x) | Self::Positive(x) | Self::Probability(x) => x,
        }
    }

    /// Whether the likelihood has derivatives in it.
    pub fn is_smooth(self) -> bool {
        !matches!(self, Self::Edge(_) | Self::Kink(..) | Self::Trials(_))
    }

    /// Whether its steps are of a logarithm, so that one of 1 is large.
    pub fn is_relative(self) -> bool {
        !matches!(self, Self::Location(..))
    }

    /// `value` after a step in a coordinate that has no bounds. Steps are taken from the value
    /// itself, so that a large offset or a tiny scale costs no digits.
    pub fn moved(self, value: f64, step: f64) -> f64 {
        match self {
            _ if step == 0.0 => value,
            Self::Location(_, unit) | Self::Kink(_, unit) => value + unit * step,
            Self::Signed(_) => sinh(asinh(value) + step),
            Self::Probability(_) => logistic(logit(value) + step),
            Self::Below(edge, _) | Self::Above(edge, _) => edge + (value - edge) * exp(step),
            _ => value * exp(step),
        }
    }

    /// The slope of [`moved`](Self::moved) in the step, at 0.
    pub fn slope(self, value: f64) -> f64 {
        match self {
            Self::Location(_, unit) | Self::Kink(_, unit) => unit,
            Self::Signed(_) => hypot(1.0, value),
            Self::Probability(_) => value * (1.0 - value),
            Self::Below(edge, _) | Self::Above(edge, _) => value - edge,
            _ => value,
        }
    }

    /// The step from the start to `value`.
    pub fn travel(self, value: f64) -> f64 {
        match self {
            Self::Location(start, unit) => (value - start) / unit,
            Self::Signed(start) => asinh(value) - asinh(start),
            Self::Probability(start) => logit(value) - logit(start),
            _ => log(self.slope(value) / self.slope(self.start())),
        }
    }
}

/// The best value of the kinked parameter, given all of them.
pub(crate) type Kinked = fn(&[f64], &Sample<'_>) -> f64;

pub(crate) struct Plan {
    pub unknowns: Vec<Unknown>,
    pub stand_ins: Option<[f64; 2]>,
    /// The log-likelihood of the data less that of the stand-ins.
    pub remainder: Option<f64>,
    pub best_kink: Option<Kinked>,
    /// The variance of a kinked parameter nears its limit only as 1 + this / √n.
    pub kink_excess: f64,
    /// A parameter that must lie between the one before it and the one after.
    pub inner: Option<usize>,
    /// Whether the likelihood has no bound near these parameters. Rounding makes false peaks there.
    pub is_unbounded: fn(&[f64]) -> bool,
}

impl Plan {
    pub fn new(unknowns: impl Into<Vec<Unknown>>) -> Self {
        Self {
            unknowns: unknowns.into(),
            stand_ins: None,
            remainder: None,
            best_kink: None,
            kink_excess: 1.6,
            inner: None,
            is_unbounded: |_| false,
        }
    }

    /// Two points with the data's sufficient statistics. They have the same likelihood up to a
    /// constant, so the search need not go through the data at all.
    pub fn like(self, stand_ins: [f64; 2]) -> Self {
        Self { stand_ins: Some(stand_ins), ..self }
    }

    /// That constant, which saves the one pass through the data that would find it.
    pub fn plus(self, remainder: f64) -> Self {
        Self { remainder: Some(remainder).filter(|it| it.is_finite()), ..self }
    }

    /// Without this, a [`Kink`](Unknown::Kink) stays where it starts, and has the excess of a
    /// Laplace sample's median.
    pub fn with_kink(self, best_kink: Kinked, kink_excess: f64) -> Self {
        Self { best_kink: Some(best_kink), kink_excess, ..self }
    }
}
