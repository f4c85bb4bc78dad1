//! Means and integrals over a design, with errors from its independent sets.

use alloc::{vec, vec::Vec};
use core::array;
use core::ops::RangeInclusive;

use buffon_core::Xoshiro256x8;
use libm::hypot;

use super::hidden_error::{allow_for_tails, error_from_jump, largest_jump};
use super::{Design, Point};
use crate::accumulate::FEW_VALUES;
use crate::estimators::integral::Axis;
use crate::estimators::mean::push_checked;
use crate::estimators::{Estimator, Scrutiny};
use crate::run::DEFAULT_BLOCK_SIZE;
use crate::{Block, Error, Estimate, Run, RunningMean, TailedMean, Warning, Warnings};

/// Values gathered before they go to an accumulator in SIMD lanes.
const BATCH: usize = 512;

/// A run that may stop on fewer sets tends to stop where their spread is small by chance.
const FEW_SETS_TO_STOP: u64 = 64;

/// Completes the estimate from the sets' means with what the single `values` and a `jump` show.
pub(super) fn examine(
    estimate: Estimate,
    values: &TailedMean,
    jump: f64,
    scrutiny: Scrutiny,
) -> Result<Estimate, Error> {
    let sets = estimate.samples();
    if scrutiny == Scrutiny::Quick {
        return Error::require_samples(sets, FEW_SETS_TO_STOP).map(|()| estimate);
    }
    let from_jump = error_from_jump(jump, values);
    let std_error = hypot(allow_for_tails(estimate.std_error(), sets, values), from_jump);
    let independent = values.moments().estimate()?.std_error();
    let caution = values.caution().in_part(std_error / independent);
    let mut estimate = caution.apply(estimate.with_std_error(std_error)?)?;
    if from_jump > 0.0 {
        // The error is known even if the sets agree exactly.
        estimate = estimate.without_warning(Warning::NoVariation);
    }
    let (draws, gain) = (values.moments().count(), independent / estimate.std_error());
    Ok(estimate
        .with_samples(draws)
        .with_effective_samples(draws as f64 * gain * gain)
        .with_warnings(Warnings::when(sets < FEW_VALUES, Warning::FewEffectiveSamples)))
}

impl Run<'_> {
    /// The mean of `function` over the unit cube, on the points of `design`.
    ///
    /// The run's samples are rounded down to whole sets, and a precision is first looked at after
    /// 64 sets. The effective samples are the independent draws that would give the same error.
    /// Beforehand, `function` is called at up to 256 points along the diagonal, to look for jumps.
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
        let run = self.in_whole_sets(design)?;
        let jump = largest_jump(design, start_block());
        let read = |(sets, [values]): &(RunningMean, [TailedMean; 1]), scrutiny| {
            examine(sets.estimate()?, values, jump, scrutiny)
        };
        Estimator::new("design", &Default::default, &read, |block, rng, (sets, values)| {
            let mut function = start_block();
            draw_sets(
                design,
                block,
                rng,
                |point| [function(point)],
                |[mean]| sets.push(mean),
                values,
            )
        })
        .run(&run)
    }

    /// This run, with its samples rounded down and its blocks rounded up to whole sets.
    pub(super) fn in_whole_sets(&self, design: &Design) -> Result<Self, Error> {
        let (points, budget) = (design.points as u64, self.budget());
        let enough = budget >= 2 * points;
        Error::require(enough, "the number of samples", budget as f64, "at least two sets' worth")?;
        let block_size =
            self.block_size_or(DEFAULT_BLOCK_SIZE).div_ceil(points).saturating_mul(points);
        Ok(self.samples(budget / points * points).block_size(block_size))
    }
}

/// Draws the sets of a block. `on_set` gets each set's means, and `values` the single values.
pub(super) fn draw_sets<const N: usize>(
    design: &Design,
    block: Block,
    rng: &mut Xoshiro256x8,
    mut function: impl FnMut(&[f64]) -> [f64; N],
    mut on_set: impl FnMut([f64; N]),
    values: &mut [TailedMean; N],
) -> Result<(), Error> {
    let (mut point, mut first) = (vec![0.0; design.dimensions], block.draws().start);
    let mut waiting: [Vec<f64>; N] = array::from_fn(|_| Vec::with_capacity(BATCH));
    let mut hand_on = |waiting: &[Vec<f64>; N]| {
        (values.iter_mut().zip(waiting))
            .try_for_each(|(all, new)| push_checked(all, new, first))?;
        first += BATCH as u64;
        Ok::<(), Error>(())
    };
    let mut checked = Ok(());
    for _ in 0..block.samples() / design.points as u64 {
        let (mut origin, mut sums) = (None, [0.0; N]);
        design.visit(rng, &mut point, |point| {
            let found = function(point);
            let origin = origin.get_or_insert(found);
            for i in 0..N {
                sums[i] += found[i] - origin[i];
                waiting[i].push(found[i]);
            }
            if waiting[0].len() == BATCH {
                checked = checked.clone().and_then(|()| hand_on(&waiting));
                waiting.iter_mut().for_each(Vec::clear);
            }
        });
        checked.clone()?;
        let origin = origin.unwrap_or([0.0; N]);
        on_set(array::from_fn(|i| origin[i] + sums[i] / design.points as f64));
    }
    hand_on(&waiting)
}
