//! The PERT distribution.

use super::prelude::*;
use crate::special::beta::{BetaPoint, odds_root};
use crate::special::saddle::ln_beta;
use crate::special::short::beta::Shapes;
use crate::{Beta, BetaF32};

/// A beta distribution stretched from `min` to `max`, with its peak at `mode` and the mean
/// (min + 4 mode + max) / 6. It is the usual smooth form of a three-point estimate.
///
/// ```
/// let days = buffon_dist::Pert::new(2.0, 3.0, 10.0)?;
/// assert_eq!(days.mean(), Some(4.0));
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Pert {
    min: f64,
    mode: f64,
    max: f64,
    beta: Beta,
}

impl Pert {
    /// The mode may be at either end.
    ///
    /// # Errors
    /// Unless `min ≤ mode ≤ max`, with a positive and finite distance between the ends.
    #[inline]
    pub fn new(min: f64, mode: f64, max: f64) -> Result<Self, Error> {
        let check = Check("pert");
        check.peaked(min, mode, max)?;
        let [a, b] = [mode - min, max - mode].map(|length| 1.0 + 4.0 * (length / (max - min)));
        Ok(Self { min, mode, max, beta: Beta::new(a, b)? })
    }

    #[inline(always)]
    fn shapes(&self) -> Shapes {
        Shapes(self.beta.a(), self.beta.b())
    }

    #[inline(always)]
    fn width(&self) -> f64 {
        self.max - self.min
    }

    fn point(&self, x: f64) -> BetaPoint {
        let (rise, fall) = (x - self.min, self.max - x);
        BetaPoint::from_odds(self.beta.a(), self.beta.b(), rise / fall, || ln_ratio(rise, fall))
    }

    /// Next to the end on `side` the tail is `front` s^(1 + `excess`), at the share s of the width.
    /// This gives that end, `front` and `excess`, whose digits a shape near 1 has lost.
    fn near_end(&self, side: Side) -> [f64; 3] {
        let (end, Shapes(a, b)) =
            (if side == Side::Lower { self.min } else { self.max }, self.shapes());
        let excess = 4.0 * ((self.mode - end).abs() / self.width());
        [end, exp(-ln_beta(a, b)) / (1.0 + excess), excess]
    }

    /// The point that parts the support in the ratio `odds`, measured from the nearer end.
    #[inline(always)]
    fn at_odds(&self, odds: f64) -> f64 {
        let distance = self.width() * (at_most(odds, 1.0) / (1.0 + odds));
        pick(odds < 1.0, self.min + distance, self.max - distance)
    }
}

family! {
    Pert::new(min: f64, mode: f64, max: f64) -> Continuous,
    name: "pert",
    drawn_by: "two gammas",
    fitted_to: Real,
    cases: "-2 1 7; 0 0 1; -1 0 0; 1e6 1000001 1000003",
}

impl Law for Pert {
    type Point = f64;

    #[inline]
    fn bounds(&self) -> RangeInclusive<f64> {
        self.min..=self.max
    }

    fn tails_within(&self, x: f64) -> Tails {
        let side = Side::of((x - self.min) - (self.max - x));
        let [end, front, excess] = self.near_end(side);
        match (x - end).abs() / self.width() {
            share @ 1e-305..1e-18 if pow(share, excess + 1.0).is_normal() => {
                Tails::new(side, front * share * pow(share, excess))
            }
            _ => self.point(x).tails(),
        }
    }

    fn invert(&self, level: Level) -> f64 {
        let [end, front, excess] = self.near_end(level.side);
        let scaled = level.p / front;
        // The smaller exponent loses less to its rounding.
        let share = if excess < 1.0 {
            scaled * pow(scaled, -excess / (1.0 + excess))
        } else {
            pow(scaled, 1.0 / (1.0 + excess))
        };
        if share < 1e-18 {
            return end - level.side.sign() * share * self.width();
        }
        let Shapes(a, b) = self.shapes();
        self.at_odds(odds_root(a, b, level, a / b, |odds| {
            BetaPoint::from_odds(a, b, odds, || log(odds))
        }))
    }

    fn moments(&self) -> Moments {
        let (rise, fall) = (self.mode - self.min, self.max - self.mode);
        let variance = self.beta.variance().map(|variance| variance * self.width() * self.width());
        (Some(self.mode + (fall - rise) / 6.0), variance)
    }

    fn likeliest(&self) -> Option<f64> {
        Some(self.mode)
    }

    fn higher_moments(&self) -> Moments {
        self.beta.higher_moments()
    }

    fn mean_surprise(&self) -> Option<f64> {
        Some(self.beta.entropy()? + log(self.width()))
    }

    #[inline(always)]
    fn short_tails<const N: usize>(&self, side: Side, x: &[f64; N]) -> [f64; N] {
        self.shapes().tails_of_odds(
            side,
            &short::each(
                #[inline(always)]
                |i| (x[i] - self.min) / (self.max - x[i]),
            ),
        )
    }

    #[inline(always)]
    fn short_quantiles<const N: usize>(&self, side: Side, p: &[f64; N]) -> [f64; N] {
        let odds = self.shapes().odds_at(side, p);
        short::each(
            #[inline(always)]
            |i| self.at_odds(odds[i]),
        )
    }
}

impl DensityLaw for Pert {
    fn ln_density_within(&self, x: f64) -> f64 {
        ln_density([self.min, self.max], [self.beta.a(), self.beta.b()], x)
    }

    #[inline(always)]
    fn short_ln_density(&self, x: f64) -> f64 {
        let inverse = 1.0 / self.width();
        self.shapes().ln_pdf((x - self.min) * inverse, (self.max - x) * inverse)
            - short::ln_once(self.width())
    }
}

impl Sampler<f64> for Pert {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        place([self.min, self.max], self.beta.draw(rng))
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        fill([self.min, self.max], &self.beta, rng, out);
    }
}

#[cfg(feature = "alloc")]
impl Pert {
    fn fit_plan(sample: &Sample<'_>) -> Plan {
        let (low, high, gap) = (sample.low, sample.high, 0.3 * sample.sd());
        let mode = sample.mean + 0.25 * ((sample.mean - low) - (high - sample.mean));
        let unknowns = [Below(low, gap), Location(mode.max(low).min(high), gap), Above(high, gap)];
        Plan { inner: Some(1), ..Plan::new(unknowns) }
    }
}

fn ln_density<F: Real>([min, max]: [F; 2], [a, b]: [F; 2], x: F) -> F {
    let (width, one) = (max - min, F::of(1.0));
    let term = |shape: F, length| {
        if shape == one { F::of(0.0) } else { (shape - one) * ln_ratio(length, width) }
    };
    term(a, x - min) + term(b, max - x) - ln_beta(a, b) - log(width)
}

#[inline(always)]
fn place<F: Real>([min, max]: [F; 2], share: F) -> F {
    at_most(min + (max - min) * share, max)
}

fn fill<F: Real>(ends: [F; 2], beta: &impl Sampler<F>, rng: &mut dyn Rng, out: &mut [F]) {
    for block in out.chunks_mut(4 * BLOCK) {
        beta.draw_all(rng, block);
        map_each(
            block,
            #[inline(always)]
            move |share| place(ends, share),
        );
    }
}

twin! {
    PertF32::new(min: f32, mode: f32, max: f32; beta: BetaF32) of Pert,
    ln_pdf(x: f32 in min..=max) = ln_density([min, max], [beta.a(), beta.b()], x),
}

impl PertF32 {
    /// As [`Pert::new`].
    ///
    /// # Errors
    /// Unless all are finite, `min` is below `max` by a finite distance, and `mode` is between them.
    #[inline]
    pub fn new(min: f32, mode: f32, max: f32) -> Result<Self, Error> {
        Check("pert").peaked(min, mode, max)?;
        let [a, b] = [mode - min, max - mode].map(|length| 1.0 + 4.0 * (length / (max - min)));
        Ok(Self { min, mode, max, beta: BetaF32::new(a, b)? })
    }
}

impl Sampler<f32> for PertF32 {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f32 {
        place([self.min, self.max], self.beta.draw(rng))
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f32]) {
        fill([self.min, self.max], &self.beta, rng, out);
    }
}
