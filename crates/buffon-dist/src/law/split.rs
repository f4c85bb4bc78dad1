//! Both tails as plain numbers, for the short paths.

use super::tails::Side;
use crate::special::short;
use crate::variates::block::at_most;

/// P(X ≤ x) and P(X > x). The smaller keeps its digits. What a caller leaves unread is not computed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Split {
    pub below: f64,
    pub above: f64,
}

impl Split {
    pub const UNKNOWN: Self = Self { below: f64::NAN, above: f64::NAN };

    #[inline(always)]
    pub fn new(side: Side, p: f64) -> Self {
        let lower = Self { below: p, above: 1.0 - p };
        if side == Side::Lower { lower } else { lower.mirrored() }
    }

    /// From the lower tail with a minus sign, or the upper one.
    #[inline(always)]
    pub fn of_signed(tail: f64) -> Self {
        let step = 0.5 + 0.5_f64.copysign(tail);
        Self { below: step - tail, above: (1.0 - step) + tail }
    }

    /// With an upper tail of `exp(-hazard)`.
    #[inline(always)]
    pub fn of_hazard(hazard: f64) -> Self {
        Self { below: -short::exp_m1(-hazard), above: short::exp(-hazard) }
    }

    #[inline(always)]
    pub fn of_ln_odds(ln_odds: f64) -> Self {
        let odds = short::exp(-ln_odds.abs());
        Self::of_signed((odds / (1.0 + odds)).copysign(ln_odds))
    }

    /// The logarithm of the lower tail over the upper.
    #[inline(always)]
    pub fn ln_odds(self) -> f64 {
        self.signed(short::ln_1p((1.0 - 2.0 * self.smaller()) / self.smaller()))
    }

    #[inline(always)]
    pub fn mirrored(self) -> Self {
        Self { below: self.above, above: self.below }
    }

    #[inline(always)]
    pub fn get(self, side: Side) -> f64 {
        if side == Side::Lower { self.below } else { self.above }
    }

    #[inline(always)]
    pub fn smaller(self) -> f64 {
        at_most(self.below, self.above)
    }

    /// A distance that is not negative, with a minus sign below the median.
    #[inline(always)]
    pub fn signed(self, distance: f64) -> f64 {
        distance.copysign(self.below - self.above)
    }

    /// Minus the logarithm of the upper tail. Near 1, that tail's rounding is made good by the other.
    #[inline(always)]
    pub fn hazard(self) -> f64 {
        let lost = (1.0 - self.above) - self.below;
        -short::ln(self.above) - lost * (2.0 - self.above)
    }
}
