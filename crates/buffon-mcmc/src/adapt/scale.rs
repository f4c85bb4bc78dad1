//! Tuning a scale towards an acceptance rate, by stochastic approximation (Robbins and Monro 1951).
//!
//! The gain falls only when the error changes sign (Kesten 1958), so a scale that is far off keeps
//! moving fast. The final scale is a running average (Polyak and Juditsky 1992).

use buffon_core::math::{exp, ln, sqrt};

use crate::coordinates::BOUNDLESS;
use crate::{Error, Memory};

#[derive(Clone, Debug, Default)]
pub(crate) struct ScaleTuner {
    ln_scale: f64,
    last_error: f64,
    crossings: f64,
    ln_average: f64,
    averaged: f64,
}

impl ScaleTuner {
    pub(crate) fn starting_at(scale: f64) -> Self {
        Self { ln_scale: ln(scale), ln_average: ln(scale), ..Self::default() }
    }

    pub(crate) fn current(&self) -> f64 {
        exp(self.ln_scale)
    }

    /// An average that favours later values.
    pub(crate) fn settled(&self) -> f64 {
        exp(self.ln_average)
    }

    /// `error` is the acceptance probability of a step, less its target.
    pub(crate) fn update(&mut self, error: f64) -> Result<(), Error> {
        self.crossings += f64::from(error * self.last_error < 0.0);
        self.last_error = error;
        self.ln_scale += 1.5 * error / sqrt(1.0 + self.crossings);
        self.averaged += 1.0;
        self.ln_average += (self.ln_scale - self.ln_average) * 2.0 / (self.averaged + 1.0);
        match self.current() {
            scale if scale > BOUNDLESS => Err(Error::Improper),
            scale if scale > 1.0 / BOUNDLESS => Ok(()),
            _ => Err(Error::Stuck(
                "no move is accepted, however small: the density is not continuous at the state",
            )),
        }
    }

    /// Goes on from `scale` with more gain and a new average, as after a change of metric.
    pub(crate) fn resume_at(&mut self, scale: f64) {
        *self = Self { crossings: 0.5 * self.crossings, ..Self::starting_at(scale) };
    }

    pub(crate) fn visit_memory<S>(&mut self, memory: &mut Memory<'_, S>) {
        let Self { ln_scale, last_error, crossings, ln_average, averaged } = self;
        [ln_scale, last_error, crossings, ln_average, averaged]
            .into_iter()
            .for_each(|value| memory.float(value));
    }
}
