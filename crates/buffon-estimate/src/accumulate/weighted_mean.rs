//! The self-normalised mean under weights given as logarithms, with its delta-method error
//! (Owen 2013, "Monte Carlo theory, methods and examples", section 9.2).

use buffon_core::math::{exp, ln, sqrt};

use super::{Accumulator, FEW_VALUES, StateVisitor};
use crate::{Error, Estimate, Warning, Warnings};

/// Below this many effective samples, an error bar is too noisy to trust without a look at the tails.
pub(crate) const FEW_EFFECTIVE_SAMPLES: f64 = 100.0;

/// Nearly even weights are no worse than none, however few the draws.
pub(crate) fn doubt_weights(effective_samples: f64, draws: u64) -> Warnings {
    let enough = (0.5 * draws as f64).clamp(FEW_VALUES as f64, FEW_EFFECTIVE_SAMPLES);
    Warnings::when(effective_samples < enough, Warning::FewEffectiveSamples)
}

/// Σ w x / Σ w over independent draws, for weights of any size, such as e⁸⁰⁰.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "super::saved::SavedWeightedMean"))]
#[cfg_attr(feature = "serde", serde(into = "super::saved::SavedWeightedMean"))]
pub struct WeightedMean {
    pub(super) count: u64,
    /// The largest log-weight, by which the sums below are divided.
    pub(super) ln_scale: f64,
    pub(super) weight: f64,
    pub(super) mean: f64,
    /// Σ w² (x - mean)ᵏ for k = 0, 1, 2.
    pub(super) squared_weight_moments: [f64; 3],
}

impl WeightedMean {
    /// An accumulator that has seen nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a value. A log-weight of negative infinity counts as a draw, and its value is ignored.
    #[inline]
    pub fn push(&mut self, ln_weight: f64, value: f64) {
        let weight = match ln_weight {
            f64::NEG_INFINITY => 0.0,
            f64::INFINITY => f64::NAN,
            _ => 1.0,
        };
        let squared_weight_moments = [weight, 0.0, 0.0];
        self.merge(&Self {
            count: 1,
            ln_scale: ln_weight,
            weight,
            mean: value,
            squared_weight_moments,
        });
    }

    /// The number of draws, with or without weight.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// (Σ w)² / Σ w² (Kong 1992); 0 while no draw has weight.
    pub fn effective_samples(&self) -> f64 {
        if self.weight > 0.0 {
            self.weight * self.weight / self.squared_weight_moments[0]
        } else {
            0.0
        }
    }

    /// The weighted mean. It is biased by O(1/n), and consistent.
    ///
    /// # Errors
    /// When no draw had weight, or a weight or a value was not finite.
    pub fn estimate(&self) -> Result<Estimate, Error> {
        Ok(self.unexamined()?.with_warnings(self.warnings()))
    }

    /// The estimate, for a caller that looks at the tails instead of the effective samples.
    pub(crate) fn unexamined(&self) -> Result<Estimate, Error> {
        let spread = self.squared_weight_moments[2].abs();
        let constant = Warnings::when(spread == 0.0, Warning::NoVariation);
        Ok(self.summarise(self.mean, sqrt(spread) / self.weight)?.with_warnings(constant))
    }

    /// The logarithm of the mean weight, which estimates that of a normalising constant.
    ///
    /// # Errors
    /// As for [`estimate`](Self::estimate).
    pub fn ln_mean_weight(&self) -> Result<Estimate, Error> {
        let n = self.count as f64;
        let relative_variance = (n / self.effective_samples() - 1.0).abs() / (n - 1.0);
        let ln_mean =
            self.summarise(self.ln_scale + ln(self.weight / n), sqrt(relative_variance))?;
        Ok(ln_mean.with_warnings(self.warnings()))
    }

    /// The mean so far, or 0 while no draw has weight.
    pub(crate) fn centre(&self) -> f64 {
        self.mean
    }

    fn warnings(&self) -> Warnings {
        doubt_weights(self.effective_samples(), self.count)
    }

    fn summarise(&self, value: f64, std_error: f64) -> Result<Estimate, Error> {
        Error::require_samples(self.count, 2)?;
        if self.weight == 0.0 {
            return Err(Error::NoWeight);
        }
        let effective = self.effective_samples();
        Ok(Estimate::new(value, std_error, self.count)?
            .with_effective_samples(effective)
            .with_degrees_of_freedom(effective - 1.0))
    }

    /// The moments about `mean`, with the weights multiplied by `factor`.
    #[inline]
    fn moments_about(&self, mean: f64, factor: f64) -> [f64; 3] {
        let ([zeroth, first, second], gap) = (self.squared_weight_moments, self.mean - mean);
        let shifted = first + gap * zeroth;
        [zeroth, shifted, second + gap * (first + shifted)].map(|moment| moment * factor * factor)
    }
}

impl Accumulator for WeightedMean {
    #[inline]
    fn merge(&mut self, later: &Self) {
        let count = self.count + later.count;
        if self.weight == 0.0 && later.weight != 0.0 {
            *self = *later;
        } else if later.weight != 0.0 {
            let (major, minor) =
                if later.ln_scale > self.ln_scale { (later, &*self) } else { (&*self, later) };
            let factor = exp(minor.ln_scale - major.ln_scale);
            let weight = major.weight + factor * minor.weight;
            let mean = major.mean + (minor.mean - major.mean) * (factor * minor.weight / weight);
            let (a, b) = (major.moments_about(mean, 1.0), minor.moments_about(mean, factor));
            let squared_weight_moments = [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
            *self = Self { count, ln_scale: major.ln_scale, weight, mean, squared_weight_moments };
        }
        self.count = count;
    }

    fn visit_state(&mut self, visitor: &mut StateVisitor<'_>) {
        visitor.count(&mut self.count);
        for value in [&mut self.ln_scale, &mut self.weight, &mut self.mean] {
            visitor.float(value);
        }
        visitor.floats(&mut self.squared_weight_moments);
    }
}
