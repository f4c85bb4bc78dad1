//! The triangular distribution.

use core::f64::consts::LN_2;
use core::ops::RangeInclusive;

use buffon_core::math::sqrt;
use buffon_core::transform;
use libm::log;

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, transformed};
use crate::law::{ContinuousLaw, Moments};
use crate::sampling::block::at_most;
use crate::special::saddle::ln_ratio;
use crate::tails::{Level, Side, Tails};

/// The distribution whose density rises in a line from `min` to `mode` and falls in one to `max`.
#[derive(Clone, Copy, PartialEq)]
pub struct Triangular {
    min: f64,
    mode: f64,
    max: f64,
}

impl Triangular {
    /// The mode may be at either end.
    ///
    /// # Errors
    /// Unless `min ≤ mode ≤ max`, with a positive and finite distance between the ends.
    #[inline]
    pub fn new(min: f64, mode: f64, max: f64) -> Result<Self, Error> {
        let check = Check("triangular");
        check.finite("min", min)?;
        check.that(
            max > min && max - min <= f64::MAX,
            "max",
            max,
            "above min, by a finite distance",
        )?;
        check.that((min..=max).contains(&mode), "mode", mode, "between min and max")?;
        Ok(Self { min, mode, max })
    }

    fn mirrored(&self) -> Self {
        Self { min: -self.max, mode: -self.mode, max: -self.min }
    }

    /// For x above `min` and up to the mode.
    fn rising_tails(&self, x: f64) -> Tails {
        let Self { min, mode, max } = *self;
        let (width, height) = (max - min, (x - min) / (mode - min));
        let lower = height * ((x - min) / width);
        if lower > 0.5 {
            Tails::new(Side::Upper, (max - mode) / width + (mode - x) / width * (1.0 + height))
        } else if lower.is_normal() {
            Tails::new(Side::Lower, lower)
        } else {
            Tails::from_ln(Side::Lower, ln_ratio(x - min, mode - min) + ln_ratio(x - min, width))
        }
    }
}

parameters!(Triangular::new(min: f64, mode: f64, max: f64));
continuous!(Triangular);

impl ContinuousLaw for Triangular {
    fn bounds(&self) -> RangeInclusive<f64> {
        self.min..=self.max
    }

    fn ln_density_within(&self, x: f64) -> f64 {
        let Self { min, mode, max } = *self;
        let ln_height = if x < mode {
            ln_ratio(x - min, mode - min)
        } else if x > mode {
            ln_ratio(max - x, max - mode)
        } else {
            0.0
        };
        LN_2 - log(max - min) + ln_height
    }

    fn tails_within(&self, x: f64) -> Tails {
        if x < self.mode {
            self.rising_tails(x)
        } else {
            self.mirrored().rising_tails(-x).mirrored()
        }
    }

    fn invert(&self, level: Level) -> f64 {
        let Self { min, mode, max } = *self;
        if level.side == Side::Upper {
            return 0.0 - self.mirrored().invert(level.mirrored());
        }
        let width = max - min;
        let (rising, falling) = ((mode - min) / width, (max - mode) / width);
        if level.p <= rising {
            min + width * sqrt(level.p) * sqrt(rising)
        } else {
            mode + (max - mode) * (level.p - rising) / (falling + sqrt(falling * (1.0 - level.p)))
        }
    }

    fn moments(&self) -> Moments {
        let (rise, fall) = (self.mode - self.min, self.max - self.mode);
        (
            Some(self.mode + (fall - rise) / 3.0),
            Some((rise * rise + rise * fall + fall * fall) / 18.0),
        )
    }
}

impl Triangular {
    #[inline(always)]
    fn transform(&self, word: u64) -> f64 {
        let Self { min, mode, max } = *self;
        let (u, width) = (transform::uniform_open_from_word(word), max - min);
        let rising = (mode - min) / width;
        let left = u < rising;
        let distance =
            width * sqrt(if left { u * rising } else { (1.0 - u) * ((max - mode) / width) });
        if left { at_most(min + distance, max) } else { -at_most(distance - max, -min) }
    }
}

transformed!(Triangular => f64, from Words);
