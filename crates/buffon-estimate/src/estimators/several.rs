//! Several quantities from the same draws: their means, ratios, and control variates.

use buffon_core::Xoshiro256x8;

use super::mean::read_mean;
use super::{Estimator, Reader, Scrutiny, batches, deciding};
use crate::{Error, Estimate, Outcome, Run, RunningCovariance, TailedMean, Warning, Warnings};

type Tally<const N: usize> = (RunningCovariance<N>, [TailedMean; N]);

/// The means of `N` quantities over the same draws, from [`Run::means`].
#[derive(Clone, Debug)]
pub struct Means<const N: usize> {
    estimates: [Estimate; N],
    joint: RunningCovariance<N>,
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
    /// # Errors
    /// When the result is not finite.
    pub fn estimate_of(
        &self,
        function: impl FnOnce([f64; N]) -> (f64, [f64; N]),
    ) -> Result<Estimate, Error> {
        let (value, gradient) = function(self.estimates.map(|estimate| estimate.value()));
        let used = self.estimates.iter().zip(gradient).filter(|(_, slope)| *slope != 0.0);
        let combined = self.joint.estimate_of(|_| (value, gradient))?;
        Ok(used.fold(combined, |combined, (part, _)| combined.with_warnings(part.warnings())))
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
    Ok(ratio
        .with_warnings(Warnings::when(unsure, Warning::DenominatorNearZero))
        .with_warnings(doubts(&ratio, tails, scrutiny)))
}

fn doubts(estimate: &Estimate, tails: &[TailedMean], scrutiny: Scrutiny) -> Warnings {
    let constant = Warnings::when(estimate.std_error() == 0.0, Warning::NoVariation);
    tails
        .iter()
        .filter(|_| scrutiny == Scrutiny::Full)
        .fold(constant, |all, tail| all | tail.warnings())
}

/// Regresses the first quantity on the others, by sweeping out one control at a time. A control
/// that the earlier ones explain is passed over.
fn read_controlled<const N: usize>(
    (joint, tails): &Tally<N>,
    scrutiny: Scrutiny,
) -> Result<Estimate, Error> {
    Error::require_samples(joint.count(), N as u64 + 1)?;
    let original = joint.covariance().ok_or(Error::Undefined("a square is too large for f64"))?;
    let mut residual = original;
    // Row i holds quantity i, less its regression so far, as a combination of all the quantities.
    let mut combination: [[f64; N]; N] =
        core::array::from_fn(|i| core::array::from_fn(|j| f64::from(i == j)));
    for control in 1..N {
        let (pivot, pivot_combination) = (residual[control], combination[control]);
        if pivot[control] > 1e-12 * original[control][control] {
            for row in (0..N).filter(|&row| row == 0 || row > control) {
                let slope = residual[row][control] / pivot[control];
                for column in 0..N {
                    residual[row][column] -= slope * pivot[column];
                    combination[row][column] -= slope * pivot_combination[column];
                }
            }
        }
    }
    let weights = combination[0];
    let fitted = joint
        .estimate_of(|means| (means.iter().zip(weights).map(|(m, w)| m * w).sum(), weights))?;
    // Fitted slopes use up degrees of freedom, and add their own noise (Lavenberg and Welch 1981).
    let (n, freedom) = (joint.count() as f64, (joint.count() - N as u64) as f64);
    let estimate =
        fitted.transformed(fitted.value(), (n - 1.0) / freedom)?.with_degrees_of_freedom(freedom);
    Ok(estimate.with_warnings(doubts(&estimate, tails, scrutiny)))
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
        let outcome = self.tally_jointly("means", &read, draw)?;
        let mut estimates = [Estimate::new(0.0, 0.0, 0)?; N];
        for (index, estimate) in estimates.iter_mut().enumerate() {
            *estimate = outcome.estimate(|(_, tails)| tails[index].estimate())?;
        }
        Ok(Means { estimates, joint: outcome.tally.0 })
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
        self.tally_jointly("ratio", &read_ratio, draw)?
            .estimate(|tally| read_ratio(tally, Scrutiny::Full))
    }

    /// The mean of the first quantity, with the others as control variates: each of them must have
    /// mean 0, so subtract its known mean. The slopes are fitted by least squares.
    ///
    /// ```
    /// use buffon_core::{math::exp, transform::uniform};
    /// use buffon_estimate::Run;
    ///
    /// let mean = Run::new(1).samples(10_000).mean_with_controls(|rng| {
    ///     let u = uniform(rng);
    ///     [exp(u), u - 0.5]
    /// })?;
    /// assert!(mean.std_error() < 0.001);
    /// # Ok::<(), buffon_estimate::Error>(())
    /// ```
    ///
    /// # Errors
    /// With no more draws than quantities, and see [`Run`].
    pub fn mean_with_controls<const N: usize>(
        &self,
        draw: impl Fn(&mut Xoshiro256x8) -> [f64; N] + Sync,
    ) -> Result<Estimate, Error> {
        const { assert!(N > 0, "there must be at least one quantity") };
        self.tally_jointly("controls", &read_controlled, draw)?
            .estimate(|tally| read_controlled(tally, Scrutiny::Full))
    }

    fn tally_jointly<const N: usize>(
        &self,
        name: &'static str,
        read: Reader<'_, Tally<N>>,
        draw: impl Fn(&mut Xoshiro256x8) -> [f64; N] + Sync,
    ) -> Result<Outcome<Tally<N>>, Error> {
        const ROWS: usize = 64;
        let empty = || (RunningCovariance::new(), [const { TailedMean::new() }; N]);
        Estimator::new(name, &empty, read, |block, rng, (joint, tails)| {
            let mut columns = [[0.0; ROWS]; N];
            for (first, count) in batches(block, ROWS) {
                for row in 0..count {
                    let values = draw(rng);
                    for (column, value) in columns.iter_mut().zip(values) {
                        column[row] = Error::finite(value, first + row as u64)?;
                    }
                    joint.push(values);
                }
                for (tail, column) in tails.iter_mut().zip(&columns) {
                    tail.follow(first);
                    tail.push_all(&column[..count]);
                }
            }
            Ok(())
        })
        .tally(self)
    }
}
