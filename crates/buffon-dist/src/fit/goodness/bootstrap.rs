//! The p-value for a fitted distribution, by the parametric bootstrap.

use buffon_core::math::sqrt;
use rand::Rng;

use super::{Measured, Test, TestResult, kolmogorov, tallied};
use crate::fit::climb::Effort;
use crate::fit::fitter::as_reals;
use crate::fit::maximum::Problem;
use crate::fit::result::Found;
use crate::fit::{Fit, FitError};
use crate::{AnyFamily, BulkSample, Univariate, Value};

const MOST_REPLICATES: u32 = 999;
/// The p-value is known to within a seventh of itself once so many replicates have reached the data's.
const ENOUGH: u32 = 50;

impl<D: Univariate<Value: Value>> Fit<D> {
    /// Tests the family against the data that it was fitted to.
    ///
    /// Samples are drawn from the fit, and each is fitted and measured as the data were. That ends
    /// once 50 are as far off as the data, or after 999 (Besag and Clifford 1991). For continuous
    /// data a sample has at most 600 values, or 4000 for the chi-squared test, since the statistics
    /// have then reached their limiting distributions. Where the p-value for known parameters, which is the
    /// larger, is already below 0.001, it is given instead and nothing is drawn.
    ///
    /// # Errors
    /// When the fit was weighted, or to data of another length; as [`Test::of`]; or when most of
    /// the samples cannot be fitted.
    pub fn test<R: Rng + ?Sized>(
        &self,
        test: Test,
        data: &[D::Value],
        mut rng: &mut R,
    ) -> Result<TestResult, FitError> {
        self.found.test(test, &as_reals(data), &mut rng)
    }
}

impl Found {
    fn test(&self, test: Test, data: &[f64], rng: &mut dyn Rng) -> Result<TestResult, FitError> {
        if self.length != Some(data.len()) {
            return Err(FitError::Untestable("the fit was weighted, or made to other data"));
        }
        let observed = self.measure(test, data, &self.any)?;
        if let Some(bound) = test.p_value(&observed).filter(|&bound| bound < 0.001) {
            return Ok(TestResult::by_formula(observed.statistic, bound));
        }
        let enough = if test == Test::ChiSquared { 4000 } else { 600 };
        let size = if self.any.has_masses() { data.len() } else { data.len().min(enough) };
        let comparable = |measured: &Measured| match test {
            Test::KolmogorovSmirnov => kolmogorov::scaled(measured.statistic, measured.size),
            _ => measured.statistic,
        };
        let (mut draws, mut replicates, mut beyond, mut failures) =
            (alloc::vec![0.0; size], 0, 0, 0);
        while beyond < ENOUGH && replicates < MOST_REPLICATES {
            self.any.fill(rng, &mut draws);
            match self.refit(&draws).and_then(|refitted| self.measure(test, &draws, &refitted)) {
                Ok(measured) => {
                    replicates += 1;
                    // Counts tie, up to the precision of a fit.
                    beyond += u32::from(comparable(&measured) >= comparable(&observed) - 1e-6);
                }
                Err(_) if failures < 50 + 4 * replicates => failures += 1,
                Err(_) => {
                    return Err(FitError::Untestable("samples from the fit cannot be fitted"));
                }
            }
        }
        let (seen, all) =
            if beyond == ENOUGH { (beyond, replicates) } else { (beyond + 1, replicates + 1) };
        let p_value = f64::from(seen) / f64::from(all);
        let std_error = sqrt(p_value * (1.0 - p_value).max(1.0 / f64::from(all)) / f64::from(all));
        Ok(TestResult { statistic: observed.statistic, p_value, std_error, replicates })
    }

    fn refit(&self, draws: &[f64]) -> Result<AnyFamily, FitError> {
        let (sample, _) = self.settings.checked(draws, None)?;
        let problem =
            Problem { origin: self.peak, ..self.settings.problem(&sample, Effort::QUICK)? };
        Ok(problem.distribution(&problem.solve()?.point)?)
    }

    fn measure(&self, test: Test, data: &[f64], fitted: &AnyFamily) -> Result<Measured, FitError> {
        let sample = match fitted.family().fitted_to() {
            Some(domain) if !domain.is_whole() => tallied(&domain.placed(data, fitted))?,
            _ => self.settings.checked(data, None)?.0,
        };
        test.measure(&sample, fitted, true)
    }
}
