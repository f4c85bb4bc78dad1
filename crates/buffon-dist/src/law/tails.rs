//! Both tails at a point, held as the one that is known accurately.

use core::f64::consts::LN_2;

use libm::{exp, expm1, log, log1p};

use super::split::Split;

/// P(X ≤ x) or P(X > x).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    #[inline(always)]
    pub fn other(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// The tail that lies away from the centre, for a point at `offset` from it.
    pub fn of(offset: f64) -> Self {
        if offset < 0.0 { Self::Lower } else { Self::Upper }
    }

    /// The direction in which this tail lies.
    pub fn sign(self) -> f64 {
        if self == Self::Lower { -1.0 } else { 1.0 }
    }
}

/// One tail as `factor * exp(exponent)`, so that its logarithm outlives underflow.
///
/// The other tail is its complement. The tail held must therefore not be close to 1, unless it is
/// given by its logarithm alone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tails {
    side: Side,
    factor: f64,
    exponent: f64,
    /// The other tail, where it is known more exactly than as a complement.
    other: Option<f64>,
}

impl Tails {
    /// At or below the lower end of the support.
    pub const BELOW: Self = Self::new(Side::Lower, 0.0);
    /// At or above the upper end of the support.
    pub const ABOVE: Self = Self::new(Side::Upper, 0.0);
    pub const NAN: Self = Self::new(Side::Lower, f64::NAN);

    pub const fn new(side: Side, probability: f64) -> Self {
        Self::scaled(side, probability, 0.0)
    }

    pub const fn scaled(side: Side, factor: f64, exponent: f64) -> Self {
        Self { side, factor, exponent, other: None }
    }

    /// Both tails as shares of a whole, so that each is the correctly rounded fraction.
    pub fn shares(below: f64, above: f64, whole: f64) -> Self {
        let held = Self::ratio(Side::of(below - above), below.min(above), whole);
        Self { other: Some((below.max(above) / whole).min(1.0)), ..held }
    }

    pub fn of_split(Split { below, above }: Split) -> Self {
        Self {
            other: Some(below.max(above)),
            ..Self::new(Side::of(below - above), below.min(above))
        }
    }

    pub fn from_ln(side: Side, ln: f64) -> Self {
        Self::scaled(side, 1.0, if ln > 0.0 { 0.0 } else { ln })
    }

    /// The tail `part / whole`, which may underflow.
    fn ratio(side: Side, part: f64, whole: f64) -> Self {
        let ratio = part / whole;
        if ratio.is_normal() {
            Self::new(side, ratio)
        } else {
            Self::from_ln(side, log(part) - log(whole))
        }
    }

    /// An upper tail of `exp(-hazard)`. The logarithm is asked for where the hazard underflows.
    pub fn from_hazard(hazard: f64, ln_hazard: impl FnOnce() -> f64) -> Self {
        if hazard < f64::MIN_POSITIVE {
            Self::from_ln(Side::Lower, ln_hazard())
        } else {
            Self::from_ln(Side::Upper, -hazard)
        }
    }

    /// The tails of -X at -x.
    pub fn mirrored(self) -> Self {
        Self { side: self.side.other(), ..self }
    }

    /// The tails of a symmetric X at a point on `side` of zero, from those of |X|.
    pub fn unfolded(self, side: Side) -> Self {
        match self.side {
            Side::Upper => Self::scaled(side, 0.5 * self.factor, self.exponent),
            Side::Lower => Self::new(side, 0.5 * self.get(Side::Upper)),
        }
    }

    pub fn get(self, side: Side) -> f64 {
        match self.other {
            _ if side == self.side => self.held(),
            Some(other) => other,
            None if self.factor == 1.0 => 0.0 - expm1(self.exponent),
            None => 1.0 - self.held(),
        }
    }

    /// Whether this point is at or beyond the quantile at which the tail on `side` is `p`.
    pub fn reaches(self, side: Side, p: f64) -> bool {
        if side == Side::Lower { self.get(side) >= p } else { self.get(side) <= p }
    }

    pub fn ln(self, side: Side) -> f64 {
        if side == self.side {
            let ln = log(self.factor) + self.exponent;
            if ln >= 0.0 { 0.0 } else { ln }
        } else if self.factor == 1.0 && self.exponent > -LN_2 {
            log(-expm1(self.exponent))
        } else {
            log1p(0.0 - self.held())
        }
    }

    fn held(self) -> f64 {
        let value = if self.exponent == 0.0 {
            self.factor
        } else if self.exponent.abs() < 700.0 {
            self.factor * exp(self.exponent)
        } else {
            let root = exp(0.5 * self.exponent);
            self.factor * root * root
        };
        if value > 1.0 { 1.0 } else { value }
    }
}

/// A tail probability to be inverted, strictly between 0 and 1 and held as the smaller tail.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    pub side: Side,
    /// At most one half.
    pub p: f64,
}

impl Level {
    pub fn new(side: Side, p: f64) -> Self {
        if p > 0.5 { Self { side: side.other(), p: 1.0 - p } } else { Self { side, p } }
    }

    pub fn mirrored(self) -> Self {
        Self { side: self.side.other(), ..self }
    }

    pub fn get(self, side: Side) -> f64 {
        if side == self.side { self.p } else { 1.0 - self.p }
    }

    pub fn ln(self, side: Side) -> f64 {
        if side == self.side { log(self.p) } else { log1p(-self.p) }
    }
}

impl Default for Tails {
    fn default() -> Self {
        Self::NAN
    }
}
