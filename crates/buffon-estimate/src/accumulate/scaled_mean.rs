//! The mean of weight × value, for weights given as logarithms.

use buffon_core::math::{exp, exp_in_place, ln};

use super::mean::sum_in_lanes;
use super::{Accumulator, Caution, StateVisitor, TailedMean};
use crate::{Error, Estimate, Warning, Warnings};

/// The draws that are weighed at a time. Their sums depend on it in their last bits.
const ROWS: usize = 128;
const SMALL_ROWS: usize = 16;

pub(crate) const fn rows<const KEPT: usize>() -> usize {
    if KEPT < ROWS { SMALL_ROWS } else { ROWS }
}

/// Lends a column of so many [`rows`] on the stack.
#[inline(always)]
pub(crate) fn with_column<const KEPT: usize, R>(
    first: f64,
    task: impl FnOnce(&mut [f64]) -> R,
) -> R {
    if const { KEPT < ROWS } { task(&mut [first; SMALL_ROWS]) } else { task(&mut [first; ROWS]) }
}

/// Terms are kept divided by the largest weight that counts, so that their squares stay in range.
#[derive(Clone, Debug)]
pub(crate) struct ScaledMean<const KEPT: usize> {
    ln_scale: f64,
    terms: TailedMean<KEPT>,
    absolute_sum: f64,
}

impl<const KEPT: usize> ScaledMean<KEPT> {
    pub(crate) const fn new() -> Self {
        Self { ln_scale: f64::NEG_INFINITY, terms: TailedMean::empty(), absolute_sum: 0.0 }
    }

    /// Adds the draws from number `first` on: log-weights below infinity, and finite values.
    pub(crate) fn push_all(
        &mut self,
        first: u64,
        ln_weights: &[f64],
        value: impl Fn(usize) -> f64,
    ) {
        self.terms.follow(first);
        let rows = rows::<KEPT>();
        for (start, ln_weights) in (0..).step_by(rows).zip(ln_weights.chunks(rows)) {
            with_column::<KEPT, _>(f64::NEG_INFINITY, |terms| {
                let terms = &mut terms[..ln_weights.len()];
                let mut peak = self.ln_scale;
                for (row, (term, &ln_weight)) in terms.iter_mut().zip(ln_weights).enumerate() {
                    *term = if value(start + row) == 0.0 { *term } else { ln_weight };
                    peak = if *term > peak { *term } else { peak };
                }
                self.raise_scale(peak);
                terms.iter_mut().for_each(|term| *term -= peak.max(f64::MIN));
                exp_in_place(terms);
                terms.iter_mut().enumerate().for_each(|(row, term)| *term *= value(start + row));
                self.absolute_sum += sum_in_lanes(terms, f64::abs);
                self.terms.push_all(terms);
            });
        }
    }

    fn raise_scale(&mut self, ln_scale: f64) {
        if ln_scale > self.ln_scale {
            let factor = exp(self.ln_scale - ln_scale);
            self.terms.scale(factor);
            self.absolute_sum *= factor;
            self.ln_scale = ln_scale;
        }
    }

    /// Kong's effective sample size, taken over the sizes of the terms.
    fn effective_samples(&self) -> f64 {
        let moments = self.terms.moments();
        let squares =
            moments.squared_deviations + moments.count as f64 * moments.mean * moments.mean;
        if squares > 0.0 { self.absolute_sum * self.absolute_sum / squares } else { 0.0 }
    }

    /// See [`TailedMean::forget_if_tame`].
    pub(crate) fn forget_if_tame(&mut self) {
        if !self.caution().warns() {
            *self = Self::new();
        }
    }

    pub(crate) fn caution(&self) -> Caution {
        self.terms.caution()
    }

    fn scaled_estimate(&self) -> Result<Estimate, Error> {
        let effective = self.effective_samples();
        Ok((self.terms.moments().estimate()?.with_effective_samples(effective))
            .with_warnings(Warnings::when(effective == 0.0, Warning::NoHits)))
    }

    /// The mean, before any [`caution`](Self::caution).
    pub(crate) fn mean(&self) -> Result<Estimate, Error> {
        let scaled = self.scaled_estimate()?;
        let size = scaled.value().abs().max(scaled.std_error());
        if size == 0.0 {
            return Ok(scaled);
        }
        let true_size = exp(self.ln_scale + ln(size));
        if !true_size.is_normal() {
            return Err(Error::Undefined("it is beyond the range of f64; estimate its logarithm"));
        }
        scaled.scaled(1.0 / size, 0.0)?.scaled(true_size, 0.0)
    }

    /// The logarithm of the mean of terms that are not negative, before any [`caution`](Self::caution).
    pub(crate) fn ln_mean(&self) -> Result<Estimate, Error> {
        let scaled = self.scaled_estimate()?;
        if scaled.value() == 0.0 {
            return Err(Error::NoWeight);
        }
        scaled.transformed(self.ln_scale + ln(scaled.value()), 1.0 / scaled.value())
    }
}

impl<const KEPT: usize> Accumulator for ScaledMean<KEPT> {
    fn merge(&mut self, later: &Self) {
        if later.ln_scale < self.ln_scale {
            let mut later = later.clone();
            later.raise_scale(self.ln_scale);
            return self.merge(&later);
        }
        self.raise_scale(later.ln_scale);
        self.terms.merge(&later.terms);
        self.absolute_sum += later.absolute_sum;
    }

    fn visit_state(&mut self, visitor: &mut StateVisitor<'_>) {
        visitor.float(&mut self.ln_scale);
        visitor.float(&mut self.absolute_sum);
        self.terms.visit_state(visitor);
    }
}
