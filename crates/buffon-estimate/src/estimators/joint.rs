//! Several quantities from the same draws: their means, and ratios of them.

use buffon_core::Xoshiro256x8;

use super::mean::read_mean;
use super::{Estimator, Reader, Scrutiny, batches, deciding};
use crate::accumulate::Caution;
use crate::{Error, Estimate, Outcome, Run, RunningCovariance, TailedMean, Warning, Warnings};

pub(crate) type Tally<const N: usize> = (RunningCovariance<N>, [TailedMean; N]);

/// The combination of the quantities, with weight 1 on the first, whose error an estimate has, as
/// far as the draws so far tell. Its tails can be far lighter or far heavier than theirs.
pub(crate) type Residual<'r, const N: usize> =
    &'r (dyn Fn(&RunningCovariance<N>) -> Option<[f64; N]> + Sync);

/// The means of `N` quantities over the same draws, from [`Run::means`].
#[derive(Clone, Debug)]
pub struct Means<const N: usize> {
    estimates: [Estimate; N],
    joint: RunningCovariance<N>,
    cautions: [Caution; N],
}

impl<const N: usize> Means<N> {
    /// The estimate of each mean.
    pub fn estimates(&self) -> [Estimate; N] {
        self.estimates
    }

    /// The quantities' running means and covariances.
    pub fn joint(&self) -> &RunningCovariance<N> {
        &self.joint
    }

    /// The estimate of a smooth function of the means, such as a difference, allowing for their
    /// correlation. `function` returns its value and gradient at the means.
    ///
    /// It knows each quantity's tails, but not those of a difference that is nearly always the
    /// same: make such a difference a quantity of its own.
    ///
    /// # Errors
    /// When the result is not finite.
    pub fn estimate_of(
        &self,
        function: impl FnOnce([f64; N]) -> (f64, [f64; N]),
    ) -> Result<Estimate, Error> {
        let (value, gradient) = function(self.estimates.map(|estimate| estimate.value()));
        let mut combined = self.joint.estimate_of(|_| (value, gradient))?;
        let mut caution = Caution::default();
        for part in (0..N).filter(|&part| gradient[part] != 0.0) {
            combined = combined.with_warnings(self.estimates[part].warnings());
            caution = caution.and(self.cautions[part]);
        }
        caution.apply(combined)
    }
}

fn read_ratio((joint, tails): &Tally<2>, scrutiny: Scrutiny) -> Result<Estimate, Error> {
    let denominator = tails[1].moments().estimate()?;
    if denominator.value() == 0.0 {
        return Err(Error::Undefined("the denominator's mean is zero"));
    }
    let ratio = joint.estimate_of(|[a, b]| (a / b, [1.0 / b, -(a / b) / b]))?;
    // Beyond a tenth, the ratio's distribution is too skewed for value ± error.
    let unsure = denominator.std_error() > 0.1 * denominator.value().abs();
    let ratio = ratio.with_warnings(Warnings::when(unsure, Warning::DenominatorNearZero));
    scrutiny.examine(ratio, || tails[0].caution().and(tails[1].caution()))
}

impl Run<'_> {
    /// The means of `N` quantities from the same draws. A precision must be met by each.
    ///
    /// # Errors
    /// See [`Run`].
    pub fn means<const N: usize>(
        &self,
        draw: impl Fn(&mut Xoshiro256x8) -> [f64; N] + Sync,
    ) -> Result<Means<N>, Error> {
        const { assert!(N > 0, "there must be at least one quantity") };
        let precision = self.precision();
        let read = |(_, tails): &Tally<N>, scrutiny| {
            deciding(tails.iter().map(|tail| read_mean(tail, scrutiny)), precision)
        };
        let outcome = self.tally_jointly("means", &read, None, draw)?;
        let mut estimates = [Estimate::new(0.0, 0.0, 0)?; N];
        for (index, estimate) in estimates.iter_mut().enumerate() {
            *estimate = outcome.estimate(|(_, tails)| tails[index].estimate())?;
        }
        let (joint, tails) = &outcome.tally;
        Ok(Means { estimates, joint: *joint, cautions: tails.each_ref().map(TailedMean::caution) })
    }

    /// The ratio of the means of `[numerator, denominator]`, by the delta method. It is biased by
    /// O(1/n), and consistent.
    ///
    /// # Errors
    /// When the denominator's mean is zero, and see [`Run`].
    pub fn ratio(
        &self,
        draw: impl Fn(&mut Xoshiro256x8) -> [f64; 2] + Sync,
    ) -> Result<Estimate, Error> {
        let residual = |joint: &RunningCovariance<2>| {
            joint.means().map(|[a, b]| [1.0, -a / b]).filter(|weights| weights[1].is_finite())
        };
        self.tally_jointly("ratio", &read_ratio, Some(&residual), draw)?
            .estimate(|tally| read_ratio(tally, Scrutiny::Full))
    }

    /// With a `residual`, the first of the tally's tails is that of the residual.
    pub(super) fn tally_jointly<const N: usize>(
        &self,
        name: &'static str,
        read: Reader<'_, Tally<N>>,
        residual: Option<Residual<'_, N>>,
        draw: impl Fn(&mut Xoshiro256x8) -> [f64; N] + Sync,
    ) -> Result<Outcome<Tally<N>>, Error> {
        const ROWS: usize = 64;
        let empty = || (RunningCovariance::new(), [const { TailedMean::new() }; N]);
        Estimator::new(name, &empty, read, |block, rng, (joint, tails)| {
            let (mut columns, mut weights) = ([[0.0; ROWS]; N], None);
            for (batch, (first, count)) in batches(block, ROWS).enumerate() {
                for row in 0..count {
                    let values = draw(rng);
                    for (column, value) in columns.iter_mut().zip(values) {
                        column[row] = Error::finite(value, first + row as u64)?;
                    }
                    joint.push(values);
                }
                let due = (batch + 1).is_power_of_two() && joint.count() > 2 * N as u64;
                if let Some(residual) = residual.filter(|_| due) {
                    weights = residual(joint).zip(joint.means());
                }
                if let Some((weights, means)) = weights {
                    (0..count).for_each(|row| {
                        let terms = (0..N).map(|i| weights[i] * (columns[i][row] - means[i]));
                        columns[0][row] = terms.sum();
                    });
                }
                for (tail, column) in tails.iter_mut().zip(&columns) {
                    tail.follow(first);
                    tail.push_all(&column[..count]);
                }
            }
            Ok(())
        })
        .upgrading(residual.map(|_| (|(_, tails)| tails[0].forget_if_tame()) as fn(&mut Tally<N>)))
        .tally(self)
    }
}
