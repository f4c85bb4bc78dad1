//! The data that a family can be fitted to.

use alloc::borrow::Cow;
use core::f64::consts::TAU;

use crate::{AnyFamily, Univariate};

/// The numbers that have a positive and finite density at some parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "`described` says it")]
pub enum Domain {
    Real,
    Positive,
    NonNegative,
    Shares,
    Angles,
    Counts,
    CountsFromOne,
    Binary,
}

impl Domain {
    /// What each observation must be.
    pub fn described(self) -> &'static str {
        match self {
            Self::Real => "finite",
            Self::Positive => "above 0",
            Self::NonNegative => "at least 0",
            Self::Shares => "strictly between 0 and 1",
            Self::Angles => "within 2π of the others",
            Self::Counts => "a whole number from 0",
            Self::CountsFromOne => "a whole number from 1",
            Self::Binary => "0 or 1",
        }
    }

    /// Whether its families have masses.
    pub fn is_whole(self) -> bool {
        matches!(self, Self::Counts | Self::CountsFromOne | Self::Binary)
    }

    /// Whether it holds the finite `x`, among data whose least is `low`.
    pub fn holds(self, x: f64, low: f64) -> bool {
        match self {
            Self::Real => true,
            Self::Positive => x > 0.0,
            Self::NonNegative => x >= 0.0,
            Self::Shares => x > 0.0 && x < 1.0,
            // π is often saved rounded up.
            Self::Angles => x - low <= TAU + 1e-2,
            Self::Counts => x as u64 as f64 == x,
            Self::CountsFromOne => x as u64 as f64 == x && x > 0.0,
            Self::Binary => x == 0.0 || x == 1.0,
        }
    }

    /// The values as `distribution` takes them: angles are turned into its support.
    pub fn placed<'a>(self, values: &'a [f64], distribution: &AnyFamily) -> Cow<'a, [f64]> {
        if self != Self::Angles {
            return values.into();
        }
        let (low, high) = distribution.support().into_inner();
        let turned = |x: f64| match x {
            _ if (low..=high).contains(&x) => x,
            _ => (x - TAU * libm::floor((x - low) / TAU)).clamp(low, high),
        };
        values.iter().map(|&x| turned(x)).collect()
    }
}
