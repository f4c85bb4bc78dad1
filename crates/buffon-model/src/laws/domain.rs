//! The values that a variable or a parameter of a family may take.

use core::fmt;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Domain {
    Real,
    Positive,
    NotNegative,
    Probability,
    Fraction,
    Count,
    Flag,
}

impl Domain {
    /// Without branches, so that it runs in lanes.
    #[expect(clippy::manual_range_contains, reason = "a range's test branches")]
    #[inline(always)]
    pub fn contains(self, x: f64) -> bool {
        const ALL_WHOLE: f64 = 1.0 / f64::EPSILON;
        match self {
            Self::Real => x.abs() < f64::INFINITY,
            Self::Positive => (x > 0.0) & (x < f64::INFINITY),
            Self::NotNegative => (x >= 0.0) & (x < f64::INFINITY),
            Self::Probability => (x >= 0.0) & (x <= 1.0),
            Self::Fraction => (x > 0.0) & (x < 1.0),
            Self::Count => (x >= 0.0) & (x < ALL_WHOLE) & ((x + ALL_WHOLE) - ALL_WHOLE == x),
            Self::Flag => (x == 0.0) | (x == 1.0),
        }
    }

    pub fn is_discrete(self) -> bool {
        matches!(self, Self::Count | Self::Flag)
    }

    #[inline]
    pub fn ends(self) -> [f64; 2] {
        match self {
            Self::Real => [f64::NEG_INFINITY, f64::INFINITY],
            Self::Positive | Self::NotNegative | Self::Count => [0.0, f64::INFINITY],
            Self::Probability | Self::Fraction | Self::Flag => [0.0, 1.0],
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Real => "finite",
            Self::Positive => "positive and finite",
            Self::NotNegative => "finite and not negative",
            Self::Probability => "from 0 to 1",
            Self::Fraction => "strictly between 0 and 1",
            Self::Count => "a whole number from 0 to 2^52",
            Self::Flag => "0 or 1",
        })
    }
}
