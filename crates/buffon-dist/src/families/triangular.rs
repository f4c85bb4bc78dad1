//! The triangular distribution.

use super::prelude::*;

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
        Check("triangular").peaked(min, mode, max)?;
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

family! {
    Triangular::new(min: f64, mode: f64, max: f64) -> Continuous,
    name: "triangular",
    drawn_by: "a transform",
    fitted_to: Real,
    cases: "-2 1 7; 0 0 1; -1 0 0; 0 1e-9 1",
}

impl Law for Triangular {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        self.min..=self.max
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

    fn likeliest(&self) -> Option<f64> {
        Some(self.mode)
    }

    fn higher_moments(&self) -> Moments {
        let rise = (self.mode - self.min) / (self.max - self.min);
        let (fall, spread) = (1.0 - rise, 1.0 - rise * (1.0 - rise));
        let cubic = (fall - rise) * (1.0 + rise) * (1.0 + fall);
        (Some(0.2 * cubic / (spread * sqrt(0.5 * spread))), Some(-0.6))
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(0.5 - LN_2 + log(self.max - self.min))
    }

    #[inline(always)]
    fn short_split(&self, x: f64) -> Split {
        let Self { min, mode, max } = *self;
        // Each side's tail is a square with the sign of the distance from that end.
        let is_rising = x < mode;
        let [up, down] =
            [mode - min, max - mode].map(|length| 1.0 / (sqrt(length) * sqrt(max - min)));
        let root = pick(is_rising, (x - min) * up, (max - x) * down);
        let tail = root * root.abs();
        // The other tail is a complement, which must keep its digits.
        let rest = only_if(tail <= 0.97, 1.0 - tail);
        Split { below: pick(is_rising, tail, rest), above: pick(is_rising, rest, tail) }
    }

    #[inline(always)]
    fn short_quantile(&self, level: Split) -> f64 {
        let Self { min, mode, max } = *self;
        let (rising, falling) = ((mode - min) / (max - min), (max - mode) / (max - min));
        let is_rising = level.below < rising;
        let tail = pick(is_rising, level.below, level.above);
        let distance =
            (max - min) * sqrt(only_if(tail <= 0.97, tail) * pick(is_rising, rising, falling));
        pick(is_rising, min + distance, max - distance)
    }
}

impl DensityLaw for Triangular {
    fn ln_density_within(&self, x: f64) -> f64 {
        ln_density([self.min, self.mode, self.max], x)
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let Self { min, mode, max } = *self;
        let height = at_most((x - min) * (1.0 / (mode - min)), (max - x) * (1.0 / (max - mode)));
        short::ln(only_if(min < x, height) * (2.0 / (max - min)))
    }
}

impl Transform<f64> for Triangular {
    type Of = Words;

    #[inline(always)]
    fn transform(&self, word: u64) -> f64 {
        draw_from([self.min, self.mode, self.max], transform::uniform_open_from_word(word))
    }
}

#[cfg(feature = "alloc")]
impl Triangular {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (low, high) = (sample.low, sample.high);
        let (gap, mode) = ((high - low) / sqrt(sample.size), 3.0 * sample.mean - low - high);
        let mode = Kink(mode.max(low).min(high), high - low);
        // The excess is what makes intervals cover in simulations of 30 to 2000 observations.
        Plan::new([Below(low, gap), mode, Above(high, gap)]).with_kink(Self::best_mode, 8.0)
    }

    /// With the ends held, the likelihood is convex between observations, so its peak is at one.
    fn best_mode(parameters: &[f64], sample: &Sample<'_>) -> f64 {
        let (min, max) = (parameters[0], parameters[2]);
        let (mut best, mut below, mut gained) = ((f64::NEG_INFINITY, parameters[1]), 0.0, 0.0);
        for (x, weight) in sample.in_order() {
            let [rise, fall] = [x - min, max - x].map(|length| math::ln(length / (max - min)));
            (below, gained) = (below + weight, gained + weight * (rise - fall));
            let ln_likelihood = gained - below * rise - (sample.size - below) * fall;
            best = if ln_likelihood > best.0 { (ln_likelihood, x) } else { best };
        }
        best.1
    }
}

fn ln_density<F: Real>([min, mode, max]: [F; 3], x: F) -> F {
    let ln_height = if x < mode {
        ln_ratio(x - min, mode - min)
    } else if x > mode {
        ln_ratio(max - x, max - mode)
    } else {
        F::of(0.0)
    };
    F::of(LN_2) - log(max - min) + ln_height
}

#[inline(always)]
fn draw_from<F: Real>([min, mode, max]: [F; 3], u: F) -> F {
    let width = max - min;
    let rising = (mode - min) / width;
    let left = u < rising;
    let distance =
        width * sqrt(if left { u * rising } else { (F::of(1.0) - u) * ((max - mode) / width) });
    if left { at_most(min + distance, max) } else { -at_most(distance - max, -min) }
}

twin! {
    TriangularF32::new(min: f32, mode: f32, max: f32) of Triangular,
    ln_pdf(x: f32 in min..=max) = ln_density([min, mode, max], x),
}

impl TriangularF32 {
    /// As [`Triangular::new`].
    ///
    /// # Errors
    /// Unless all are finite, `min` is below `max` by a finite distance, and `mode` is between them.
    #[inline]
    pub fn new(min: f32, mode: f32, max: f32) -> Result<Self, Error> {
        Check("triangular").peaked(min, mode, max)?;
        Ok(Self { min, mode, max })
    }
}

impl Transform<f32> for TriangularF32 {
    type Of = ShortWords;

    #[inline(always)]
    fn transform(&self, word: u32) -> f32 {
        draw_from([self.min, self.mode, self.max], lanes::uniform_open_from(word))
    }
}
