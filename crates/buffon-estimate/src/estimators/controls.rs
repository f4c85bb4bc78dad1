//! Control variates: quantities of known mean, whose chance errors are regressed out of the one
//! that is wanted (Lavenberg and Welch 1981).

use core::array;

use buffon_core::Xoshiro256x8;
use buffon_core::math::sqrt;
use buffon_dist::StudentT;

use super::Scrutiny;
use super::joint::Tally;
use crate::{Error, Estimate, Run, RunningCovariance, Warning, Warnings};

/// A centred control lies this far out in one run of 10,000.
const OFF_CENTRE_TAIL: f64 = 5e-5;

/// The least-squares fit of the first of `N` quantities to the others.
pub(crate) struct Regression<const N: usize> {
    /// Row i is quantity i less its fit, as a combination of all the quantities. The first is
    /// fitted to every control, and a control to those before it.
    combinations: [[f64; N]; N],
    /// The variance of each control's combination; 0 where the control is passed over.
    variances: [f64; N],
}

impl<const N: usize> Regression<N> {
    /// Sweeps out one control at a time. One that varies no more than its `noise`, once those
    /// before it are allowed for, is passed over.
    pub(crate) fn of(covariance: [[f64; N]; N], noise: [f64; N]) -> Self {
        let (mut residual, mut variances) = (covariance, [0.0; N]);
        let mut combinations: [[f64; N]; N] =
            array::from_fn(|i| array::from_fn(|j| f64::from(i == j)));
        for control in 1..N {
            let (pivot, pivot_combination) = (residual[control], combinations[control]);
            if pivot[control] > noise[control].max(1e-12 * covariance[control][control]) {
                variances[control] = pivot[control];
                for row in (0..N).filter(|&row| row == 0 || row > control) {
                    let slope = residual[row][control] / pivot[control];
                    for column in 0..N {
                        residual[row][column] -= slope * pivot[column];
                        combinations[row][column] -= slope * pivot_combination[column];
                    }
                }
            }
        }
        Self { combinations, variances }
    }

    /// The combination of the quantities that is the controlled one.
    pub(crate) fn weights(&self) -> [f64; N] {
        self.combinations[0]
    }

    fn controls_used(&self) -> u64 {
        self.variances.iter().filter(|&&variance| variance > 0.0).count() as u64
    }

    /// A warning if the draws that were fitted show a control to be off centre.
    pub(crate) fn warnings(&self, joint: &RunningCovariance<N>) -> Result<Warnings, Error> {
        let (means, n) = (joint.means().unwrap_or([0.0; N]), joint.count() as f64);
        let farthest = (self.combinations.iter().zip(self.variances))
            .filter(|&(_, variance)| variance > 0.0)
            .map(|(control, variance)| dot(control, &means).abs() / sqrt(variance / n))
            .fold(0.0, f64::max);
        let freedom = (n - self.controls_used() as f64).max(1.0);
        let off_centre = StudentT::new(freedom)?.sf(farthest) < OFF_CENTRE_TAIL;
        Ok(Warnings::when(off_centre, Warning::ControlNotCentred))
    }
}

pub(crate) fn dot<const N: usize>(weights: &[f64; N], values: &[f64; N]) -> f64 {
    weights.iter().zip(values).map(|(weight, value)| value * weight).sum()
}

fn fit<const N: usize>(joint: &RunningCovariance<N>) -> Option<Regression<N>> {
    Some(Regression::of(joint.covariance()?, [0.0; N]))
}

fn read<const N: usize>((joint, tails): &Tally<N>, scrutiny: Scrutiny) -> Result<Estimate, Error> {
    Error::require_samples(joint.count(), N as u64 + 1)?;
    let regression = fit(joint).ok_or(Error::Undefined("a square is too large for f64"))?;
    let weights = regression.weights();
    let fitted = joint.estimate_of(|means| (dot(&weights, &means), weights))?;
    // Fitted slopes use up degrees of freedom, and add their own noise.
    let freedom = (joint.count() - 1 - regression.controls_used()) as f64;
    let std_error = fitted.std_error() * ((joint.count() - 1) as f64 / freedom);
    let estimate = (fitted.with_std_error(std_error)?.with_degrees_of_freedom(freedom))
        .with_warnings(regression.warnings(joint)?);
    scrutiny.examine(estimate, || tails[0].caution())
}

impl Run<'_> {
    /// The mean of the first quantity, with the others as control variates: each of them must have
    /// mean 0, so subtract its known mean. The slopes are fitted by least squares.
    ///
    /// A control whose draws are plainly not centred raises [`Warning::ControlNotCentred`]. An
    /// offset of a few of its standard errors cannot be seen, and biases the result.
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
        let residual = |joint: &RunningCovariance<N>| Some(fit(joint)?.weights());
        self.tally_jointly("controls", &read, Some(&residual), draw)?
            .estimate(|tally| read(tally, Scrutiny::Full))
    }
}
