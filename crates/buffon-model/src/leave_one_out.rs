//! Leave-one-out cross-validation from one fit, by Pareto smoothed importance sampling (Vehtari, Gelman
//! and Gabry 2017).
//!
//! Weighting the draws by one over an observation's likelihood takes that observation out of the
//! posterior. This fails where the observation has much influence, and then the weights' tail shows it.

use alloc::string::String;
use alloc::{format, vec, vec::Vec};
use core::fmt;

use buffon_core::math::{exp, hypot, ln, ln_sum_exp, sqrt};
use buffon_estimate::{RunningMean, WeightedSample};
use buffon_mcmc::diagnostics::Summary;
use buffon_mcmc::{Draws, Estimate, Warning, Warnings, Warns};

use crate::{Error, Fit};

/// A warning names this many observations.
const NAMES_SHOWN: usize = 8;

/// How well a model predicts each observation from the others. It prints its score and warnings.
///
/// ```
/// use buffon_model::prelude::*;
///
/// let y: Vec<f64> = (0..40).map(|i| if i == 0 { 9.0 } else { f64::from(i % 5) - 2.0 }).collect();
/// let [robust, plain] = [4.0, 1000.0].map(|nu| {
///     let y = &y;
///     let model = Model::new(move |m| m.observe("y", y, student_t(nu, 0.0, m.scalar("sd", half_normal(5.0)))))?;
///     model.leave_one_out(&model.sample(7)?)
/// });
/// let gain = robust?.gain_over(&plain?)?;
/// assert!(gain.value() > 0.0);
/// # Ok::<(), buffon_model::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct LeaveOneOut {
    names: Vec<String>,
    pointwise: Vec<f64>,
    tail_indices: Vec<Option<f64>>,
    /// The observations whose weights cannot be trusted.
    doubtful: Vec<usize>,
    score: Estimate,
    monte_carlo_error: f64,
    effective_parameters: f64,
}

impl LeaveOneOut {
    pub(crate) fn of(ln_likelihoods: &Draws, fit: &Fit) -> Result<Self, Error> {
        let names = ln_likelihoods.names().to_vec();
        if names.len() < 2 {
            return Err(Error::Unsuited("leaving one out needs two observations or more".into()));
        }
        let rows: Vec<&[f64]> =
            (0..ln_likelihoods.chains()).flat_map(|chain| ln_likelihoods.chain(chain)).collect();
        let (mut pointwise, mut tail_indices, mut doubtful) = (Vec::new(), Vec::new(), Vec::new());
        // What each draw adds to the score's error. Observations share draws, so it is summed over them.
        let (mut influence, mut within_sample) = (vec![0.0; rows.len()], 0.0);
        let mut warnings = ln_likelihoods.warnings()
            | Warnings::when(
                fit.warning_kinds().contains(Warning::ChainsDisagree),
                Warning::ChainsDisagree,
            );
        for index in 0..names.len() {
            let column: Vec<f64> = rows.iter().map(|row| row[index]).collect();
            within_sample += ln_sum_exp(&column) - ln(rows.len() as f64);
            let ln_weights = column.iter().map(|ln_likelihood| -ln_likelihood).collect();
            let sample = WeightedSample::new(column, ln_weights)?.smoothed();
            let terms: Vec<f64> =
                sample.values().iter().zip(sample.ln_weights()).map(|(a, b)| a + b).collect();
            let score = ln_sum_exp(&terms);
            for ((sum, term), &ln_weight) in
                influence.iter_mut().zip(terms).zip(sample.ln_weights())
            {
                *sum += exp(term - score) - exp(ln_weight);
            }
            pointwise.push(score);
            tail_indices.push(sample.tail_index());
            let doubts = sample.warnings();
            doubtful.extend((!doubts.is_empty()).then_some(index));
            warnings = warnings | doubts;
        }
        let by_chain: Vec<&[f64]> = influence.chunks(ln_likelihoods.draws().max(1)).collect();
        let monte_carlo_error =
            Summary::of(&by_chain)?.mcse_mean.unwrap_or(0.0) * rows.len() as f64;
        let score = total(pointwise.iter().copied(), monte_carlo_error)?.with_warnings(warnings);
        let effective_parameters = within_sample - score.value();
        Ok(Self {
            names,
            pointwise,
            tail_indices,
            doubtful,
            score,
            monte_carlo_error,
            effective_parameters,
        })
    }

    /// The sum over the observations of the log-density of each given the others, often called elpd. More
    /// is better. Its error is that of having these observations and not others, with the draws' own.
    pub fn score(&self) -> Estimate {
        self.score
    }

    /// The part of that error which more draws would shrink.
    pub fn monte_carlo_error(&self) -> f64 {
        self.monte_carlo_error
    }

    /// How much better the model fits the observations than it predicts them. Far more than its number of
    /// parameters is a sign of a wrong model.
    pub fn effective_parameters(&self) -> f64 {
        self.effective_parameters
    }

    /// Each observation's name, its part of the score, and the Pareto index k̂ of its weights if they have a
    /// tail. Above 0.7 its part cannot be trusted.
    pub fn pointwise(&self) -> impl ExactSizeIterator<Item = (&str, f64, Option<f64>)> {
        (0..self.names.len())
            .map(|at| (self.names[at].as_str(), self.pointwise[at], self.tail_indices[at]))
    }

    /// This score less that of another model of the same observations. Its error is from the paired
    /// differences, and is rough with under 100 of them, or for a gain of under 4 (Sivula and others 2020).
    ///
    /// # Errors
    /// When the observations' names differ.
    pub fn gain_over(&self, other: &Self) -> Result<Estimate, Error> {
        if self.names != other.names {
            return Err(Error::Unsuited(
                "models can be compared only on the same observations, under the same names".into(),
            ));
        }
        let gains = self.pointwise.iter().zip(&other.pointwise).map(|(ours, theirs)| ours - theirs);
        let gain = total(gains, hypot(self.monte_carlo_error, other.monte_carlo_error))?;
        Ok(gain.with_warnings(self.warning_kinds() | other.warning_kinds()))
    }
}

fn total(
    terms: impl ExactSizeIterator<Item = f64>,
    monte_carlo_error: f64,
) -> Result<Estimate, Error> {
    let (count, mut mean) = (terms.len() as f64, RunningMean::new());
    terms.for_each(|term| mean.push(term));
    let spread = sqrt(count * mean.variance().unwrap_or(f64::NAN));
    Ok(Estimate::new(
        count * mean.mean().unwrap_or(f64::NAN),
        hypot(spread, monte_carlo_error),
        count as u64,
    )?)
}

impl Warns for LeaveOneOut {
    fn warning_kinds(&self) -> Warnings {
        self.score.warnings()
    }
}

impl fmt::Display for LeaveOneOut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (score, count) = (self.score, self.names.len());
        writeln!(
            f,
            "score {:.1} ± {:.1} over {count} observations, with {:.1} effective parameters",
            score.value(),
            score.std_error(),
            self.effective_parameters
        )?;
        if !self.doubtful.is_empty() {
            let shown: Vec<&str> =
                self.doubtful.iter().take(NAMES_SHOWN).map(|&at| self.names[at].as_str()).collect();
            let others = match self.doubtful.len() - shown.len() {
                0 => String::new(),
                more => format!(" and {more} more"),
            };
            writeln!(
                f,
                "warning: {}{others}: too influential to leave out by weighting, so the score may be too high; refit with such an observation as `None`, or allow for outliers",
                shown.join(", ")
            )?;
        }
        let of_weights = [Warning::InfiniteVariance, Warning::FewEffectiveSamples];
        score
            .warnings()
            .iter()
            .filter(|kind| !of_weights.contains(kind))
            .try_for_each(|kind| writeln!(f, "warning: {kind}"))
    }
}
