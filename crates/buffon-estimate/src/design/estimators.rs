//! Means and integrals over a design, with errors from its independent sets.

use alloc::{vec, vec::Vec};
use core::ops::RangeInclusive;

use super::{Design, Point};
use crate::estimators::integral::Axis;
use crate::estimators::mean::push_checked;
use crate::estimators::{BATCH, Estimator, Scrutiny};
use crate::run::DEFAULT_BLOCK_SIZE;
use crate::{Error, Estimate, Run, RunningMean, TailedMean, Warning, Warnings};

/// With fewer sets, the standard error is itself off by a quarter or more.
const FEW_SETS: u64 = 8;
/// A run that may stop on fewer tends to stop where their spread is small by chance.
const FEW_SETS_TO_STOP: u64 = 64;

/// The sets' means, and the single values for the sake of their tails.
type Tally = (RunningMean, TailedMean);

fn read((sets, values): &Tally, scrutiny: Scrutiny) -> Result<Estimate, Error> {
    if scrutiny == Scrutiny::Quick {
        Error::require_samples(sets.count(), FEW_SETS_TO_STOP)?;
    }
    let estimate = sets.estimate()?;
    let variance = values.moments().variance().unwrap_or(0.0);
    let tails = if scrutiny == Scrutiny::Full { values.warnings() } else { Warnings::default() };
    Ok(estimate
        .with_samples(values.moments().count())
        .with_effective_samples(variance / (estimate.std_error() * estimate.std_error()))
        .with_warnings(
            tails | Warnings::when(sets.count() < FEW_SETS, Warning::FewEffectiveSamples),
        ))
}

impl Run<'_> {
    /// The mean of `function` over the unit cube, on the points of `design`.
    ///
    /// The run's samples are rounded down to whole sets, and a precision is first looked at after
    /// 64 sets. The effective samples are the independent draws that would give the same error.
    ///
    /// # Errors
    /// When the samples make fewer than two sets, and see [`Run`].
    pub fn mean_over(
        &self,
        design: &Design,
        function: impl Fn(Point<'_>) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        self.over_sets(design, || |point: &[f64]| function(Point(point)))
    }

    /// The integral of `function` over a box, on the points of `design`. Each side is as for
    /// [`integral`](Self::integral).
    ///
    /// # Errors
    /// Unless the box has a side for each dimension, and as for [`integral`](Self::integral) and
    /// [`mean_over`](Self::mean_over).
    pub fn integral_over(
        &self,
        design: &Design,
        sides: &[RangeInclusive<f64>],
        function: impl Fn(&[f64]) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        let matched = sides.len() == design.dimensions;
        Error::require(
            matched,
            "the number of sides",
            sides.len() as f64,
            "the design's dimensions",
        )?;
        let axes = &sides.iter().map(Axis::over).collect::<Result<Vec<_>, _>>()?;
        let function = &function;
        self.over_sets(design, || {
            let mut placed = vec![0.0; axes.len()];
            move |point: &[f64]| {
                let mut volume = 1.0;
                for ((x, axis), &u) in placed.iter_mut().zip(axes).zip(point) {
                    let (place, stretch) = axis.place(u);
                    (*x, volume) = (place, volume * stretch);
                }
                function(&placed) * volume
            }
        })
    }

    /// `start_block` gives each block its own function, which may hold scratch space.
    fn over_sets<F: FnMut(&[f64]) -> f64>(
        &self,
        design: &Design,
        start_block: impl Fn() -> F + Sync,
    ) -> Result<Estimate, Error> {
        let points = design.points as u64;
        let enough = self.budget() >= 2 * points;
        Error::require(
            enough,
            "the number of samples",
            self.budget() as f64,
            "at least two sets' worth",
        )?;
        let block_size =
            self.block_size_or(DEFAULT_BLOCK_SIZE).div_ceil(points).saturating_mul(points);
        let run = self.samples(self.budget() / points * points).block_size(block_size);

        Estimator::new("design", &Tally::default, &read, |block, rng, (sets, values)| {
            let (mut function, mut point) = (start_block(), vec![0.0; design.dimensions]);
            let (mut waiting, mut first) = (Vec::with_capacity(BATCH), block.draws().start);
            let mut checked = Ok(());
            for _ in 0..block.samples() / points {
                let (mut origin, mut sum) = (None, 0.0);
                design.visit(rng, &mut point, |point| {
                    let value = function(point);
                    sum += value - *origin.get_or_insert(value);
                    waiting.push(value);
                    if waiting.len() == BATCH {
                        checked =
                            checked.clone().and_then(|()| push_checked(values, &waiting, first));
                        first += BATCH as u64;
                        waiting.clear();
                    }
                });
                checked.clone()?;
                sets.push(origin.unwrap_or(0.0) + sum / points as f64);
            }
            push_checked(values, &waiting, first)
        })
        .run(&run)
    }
}
