//! Control variates on the points of a design.
//!
//! A control helps only with the error that the design leaves, so the best slopes are those between
//! the means of sets, and not between single values (Hickernell, Lemieux and Owen 2005). But sets
//! are few, so their slopes are taken only where they do clearly better.

use core::array;

use super::estimators::{draw_sets, examine};
use super::hidden_error::largest_jump;
use super::{Design, Point};
use crate::estimators::controls::{Regression, dot};
use crate::estimators::{Estimator, Reader, Scrutiny};
use crate::{Error, Estimate, Outcome, Run, RunningCovariance, TailedMean, Warning};

const LEAST_PILOT_DRAWS: u64 = 1024;
/// A run of this many draws can judge its own tails.
const SHORT_RUN: u64 = 4096;
/// By chance, a fit to the pilot's few sets hardly ever halves their spread.
const CLEARLY_BETTER: f64 = 0.5;

/// The means of the sets, and the single values, jointly and for the sake of their tails.
type Tally<const N: usize> = (RunningCovariance<N>, RunningCovariance<N>, [TailedMean; N]);

/// The fits between sets, and between single values.
fn regressions<const N: usize>((sets, points, _): &Tally<N>) -> Result<[Regression<N>; 2], Error> {
    let (between, within) = (sets.covariance().zip(points.covariance()))
        .ok_or(Error::Undefined("a square is too large for f64"))?;
    // A control that the design integrates exactly varies by rounding alone.
    let rounding = array::from_fn(|i| 1e-24 * within[i][i]);
    Ok([Regression::of(between, rounding), Regression::of(within, [0.0; N])])
}

impl Run<'_> {
    /// The mean of the first quantity on the points of `design`, with the others as control
    /// variates of mean 0, as in [`mean_with_controls`](Self::mean_with_controls).
    ///
    /// The slopes are fitted on a pilot of 4 `N` + 4 sets, or 1024 draws if that is more, on top of
    /// the run's samples. So the result is unbiased. A run of under 4096 draws takes 4096 more to
    /// judge its tails.
    ///
    /// ```
    /// use buffon_core::math::exp;
    /// use buffon_dist::Normal;
    /// use buffon_estimate::{Design, Run};
    ///
    /// let (normal, design) = (Normal::new(0.0, 0.2)?, Design::sobol(1, 256)?);
    /// let call = Run::new(1).samples(32 * 256).mean_over_with_controls(&design, |point| {
    ///     let price = exp(point.through(0, &normal) - 0.02);
    ///     [(price - 1.0).max(0.0), price - 1.0]
    /// })?;
    /// assert!((call.value() - 0.0796557).abs() < 4.0 * call.std_error());
    /// # Ok::<(), buffon_estimate::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`mean_over`](Self::mean_over).
    pub fn mean_over_with_controls<const N: usize>(
        &self,
        design: &Design,
        function: impl Fn(Point<'_>) -> [f64; N] + Sync,
    ) -> Result<Estimate, Error> {
        const { assert!(N > 0, "there must be at least one quantity") };
        let run = self.in_whole_sets(design)?;
        let draws = LEAST_PILOT_DRAWS.max((4 * N as u64 + 4) * design.points as u64);
        let unread = |_: &_, _| Err(Error::Undefined("a pilot has no estimate"));
        let pilot = self.pilot(0, draws).tally_sets(design, &unread, &function)?.tally;
        let [of_sets, of_points] = regressions(&pilot)?.map(|fit| fit.weights());
        let spread = |weights| Ok::<_, Error>(pilot.0.estimate_of(|_| (0.0, weights))?.std_error());
        let better = spread(of_sets)? < CLEARLY_BETTER * spread(of_points)?;
        let weights = if better { of_sets } else { of_points };

        let controlled = |point: Point<'_>| {
            let mut values = function(point);
            values[0] = dot(&weights, &values);
            values
        };
        let jump = largest_jump(design, |point| controlled(Point(point))[0]);
        let read = |tally: &Tally<N>, scrutiny| {
            let (sets, points, tails) = tally;
            let estimate =
                sets.estimate_of(|means| (means[0], array::from_fn(|i| f64::from(i == 0))))?;
            let [of_sets, of_points] = regressions(tally)?;
            let off_centre = of_sets.warnings(sets)? | of_points.warnings(points)?;
            examine(estimate.with_warnings(off_centre), &tails[0], jump, scrutiny)
        };
        let outcome = run.tally_sets(design, &read, &controlled)?;
        let estimate = outcome.estimate(|tally| read(tally, Scrutiny::Full))?;
        if estimate.samples() >= SHORT_RUN || !estimate.warnings().is_empty() {
            return Ok(estimate);
        }
        // A control's trend can hide a pole from a short run, most of all after a far value in the
        // pilot has spoilt the slope. So the pilot is drawn again, and longer.
        let longer = self.pilot(0, SHORT_RUN).tally_sets(design, &unread, &controlled)?.tally;
        let doubts = longer.2[0].estimate()?.without_warning(Warning::NoVariation).warnings();
        Ok(estimate.with_warnings(doubts))
    }

    fn tally_sets<const N: usize>(
        &self,
        design: &Design,
        read: Reader<'_, Tally<N>>,
        function: &(impl Fn(Point<'_>) -> [f64; N] + Sync),
    ) -> Result<Outcome<Tally<N>>, Error> {
        let none = RunningCovariance::new();
        let empty = || (none, none, [const { TailedMean::new() }; N]);
        Estimator::new("design with controls", &empty, read, |block, rng, (sets, points, tails)| {
            let counted = |point: &[f64]| {
                let values = function(Point(point));
                points.push(values);
                values
            };
            draw_sets(design, block, rng, counted, |means| sets.push(means), tails)
        })
        .tally(&self.in_whole_sets(design)?)
    }
}
