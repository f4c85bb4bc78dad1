//! Markov chains on finitely many states, given by their transition matrix.

mod structure;

use alloc::{vec, vec::Vec};

use buffon_core::Rng;
use buffon_core::transform::uniform;

use crate::adapt::matrix::add_scaled;
use crate::{Context, Error, Kernel};

const MOST_STATES: usize = 4096;
/// Sums this close to 1 are taken for 1, and made so.
const SUM_TOLERANCE: f64 = 1e-6;

/// A Markov chain on the states `0..n`, with n at most 4096.
///
/// ```
/// use buffon_mcmc::MarkovChain;
///
/// let weather = MarkovChain::from_rows(&[[0.9, 0.1], [0.5, 0.5]])?;
/// assert!((weather.stationary()?[0] - 5.0 / 6.0).abs() < 1e-15);
/// assert!(weather.is_irreducible() && weather.is_reversible()?);
/// # Ok::<(), buffon_mcmc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Vec<Vec<f64>>", into = "Vec<Vec<f64>>"))]
pub struct MarkovChain {
    rows: Vec<Vec<f64>>,
}

/// Checks probabilities, and divides them by their sum unless that is 1 but for rounding.
fn normalised(
    name: &'static str,
    index: usize,
    entries: &[f64],
    states: usize,
) -> Result<Vec<f64>, Error> {
    let refuse = |cause, value| Err(Error::InvalidProbabilities { name, index, cause, value });
    if entries.len() != states {
        return refuse("must have an entry for each state, but has", entries.len() as f64);
    }
    if let Some(&entry) = entries.iter().find(|&&entry| !(entry >= 0.0)) {
        return refuse("must hold probabilities, but holds", entry);
    }
    let sum: f64 = entries.iter().sum();
    if !((sum - 1.0).abs() <= SUM_TOLERANCE) {
        return refuse("must sum to 1, but sums to", sum);
    }
    let divisor = if (sum - 1.0).abs() < 1e-12 { 1.0 } else { sum };
    Ok(entries.iter().map(|entry| entry / divisor).collect())
}

impl MarkovChain {
    /// From rows that sum to 1: `rows[i][j]` is the probability of going from i to j.
    ///
    /// # Errors
    /// Unless the matrix is square, with 1 to 4096 rows of probabilities that sum to 1 within 10⁻⁶.
    pub fn from_rows(rows: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        Self::checked("row", rows)
    }

    /// From a matrix, written row by row, whose columns sum to 1: `matrix[j][i]` is the probability
    /// of going from i to j.
    ///
    /// # Errors
    /// As for [`from_rows`](Self::from_rows), with columns for rows.
    pub fn from_columns(matrix: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        if let Some(index) = matrix.iter().position(|row| row.as_ref().len() != matrix.len()) {
            normalised("row", index, matrix[index].as_ref(), matrix.len())?;
        }
        let column =
            |index: usize| matrix.iter().map(|row| row.as_ref()[index]).collect::<Vec<_>>();
        Self::checked("column", &(0..matrix.len()).map(column).collect::<Vec<_>>())
    }

    fn checked(name: &'static str, rows: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        let states = rows.len();
        Error::require(
            (1..=MOST_STATES).contains(&states),
            "the number of states",
            states as f64,
            "from 1 to 4096",
        )?;
        let rows = rows
            .iter()
            .enumerate()
            .map(|(index, row)| normalised(name, index, row.as_ref(), states));
        Ok(Self { rows: rows.collect::<Result<_, _>>()? })
    }

    /// The Metropolis-Hastings chain that uses this one as its proposal, and keeps the distribution
    /// proportional to `weights` (Hastings 1970).
    ///
    /// # Errors
    /// Unless there is a finite weight of at least 0 for each state, and one is positive.
    pub fn metropolis_hastings(&self, weights: &[f64]) -> Result<Self, Error> {
        Error::require(
            weights.len() == self.states(),
            "the number of weights",
            weights.len() as f64,
            "that of the states",
        )?;
        for &weight in weights {
            Error::require(
                (0.0..f64::INFINITY).contains(&weight),
                "a weight",
                weight,
                "finite and at least 0",
            )?;
        }
        Error::require_positive("the largest weight", weights.iter().fold(0.0, |a, &b| b.max(a)))?;
        let mut rows = self.rows.clone();
        for (from, row) in rows.iter_mut().enumerate().filter(|&(from, _)| weights[from] > 0.0) {
            let mut rejected = 0.0;
            for (to, entry) in row.iter_mut().enumerate() {
                let back = self.rows[to][from];
                let accepted =
                    if back > 0.0 { entry.min(weights[to] / weights[from] * back) } else { 0.0 };
                (rejected, *entry) = (rejected + (*entry - accepted), accepted);
            }
            row[from] += rejected;
        }
        Ok(Self { rows })
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.rows.len()
    }

    /// For each state, the probabilities of the next.
    pub fn rows(&self) -> &[Vec<f64>] {
        &self.rows
    }

    fn check_state(&self, state: usize) -> Result<(), Error> {
        Error::require(state < self.states(), "a state", state as f64, "below the number of states")
    }

    fn next<R: Rng + ?Sized>(&self, from: usize, rng: &mut R) -> usize {
        let (mut rest, mut chosen) = (uniform(rng), from);
        for (to, &probability) in
            self.rows[from].iter().enumerate().filter(|&(_, &probability)| probability > 0.0)
        {
            (rest, chosen) = (rest - probability, to);
            if rest < 0.0 {
                break;
            }
        }
        chosen
    }

    /// The endless path of states after `start`.
    ///
    /// # Errors
    /// When there is no such state.
    pub fn simulate<R: Rng + ?Sized>(
        &self,
        rng: &mut R,
        start: usize,
    ) -> Result<impl Iterator<Item = usize>, Error> {
        self.check_state(start)?;
        let mut state = start;
        Ok(core::iter::repeat_with(move || {
            state = self.next(state, rng);
            state
        }))
    }

    /// The distribution after `steps` steps from the distribution `start`. Many steps are made by
    /// squaring the matrix.
    ///
    /// # Errors
    /// Unless `start` has a probability for each state, and they sum to 1 within 10⁻⁶.
    pub fn distribution_after(&self, start: &[f64], mut steps: u64) -> Result<Vec<f64>, Error> {
        let mut distribution = normalised("distribution", 0, start, self.states())?;
        let mut power = alloc::borrow::Cow::Borrowed(self);
        // A squaring costs as many steps as there are states.
        while steps > 2 * self.states() as u64 {
            if steps % 2 == 1 {
                distribution = power.apply(&distribution);
            }
            power = alloc::borrow::Cow::Owned(Self {
                rows: power.rows.iter().map(|row| power.apply(row)).collect(),
            });
            steps /= 2;
        }
        Ok((0..steps).fold(distribution, |distribution, _| power.apply(&distribution)))
    }

    /// One step. Renormalising keeps rounding from compounding over many squarings.
    fn apply(&self, distribution: &[f64]) -> Vec<f64> {
        let mut next = vec![0.0; self.states()];
        distribution
            .iter()
            .zip(&self.rows)
            .for_each(|(&probability, row)| add_scaled(&mut next, probability, row));
        let sum: f64 = next.iter().sum();
        next.iter_mut().for_each(|probability| *probability /= sum);
        next
    }
}

/// It keeps its own stationary distribution, so the chain's target may be implicit.
impl Kernel<usize> for MarkovChain {
    fn start(&mut self, state: &usize, context: &mut Context<'_, usize>) -> Result<(), Error> {
        if context.inverse_temperature() != 1.0 {
            return Err(Error::Unsuited("a transition matrix cannot be tempered"));
        }
        self.check_state(*state)
    }

    fn step(&mut self, state: &mut usize, context: &mut Context<'_, usize>) -> Result<(), Error> {
        self.check_state(*state)?;
        *state = self.next(*state, context.rng());
        context.moved(None);
        Ok(())
    }
}

impl TryFrom<Vec<Vec<f64>>> for MarkovChain {
    type Error = Error;

    fn try_from(rows: Vec<Vec<f64>>) -> Result<Self, Error> {
        Self::from_rows(&rows)
    }
}

impl From<MarkovChain> for Vec<Vec<f64>> {
    fn from(chain: MarkovChain) -> Self {
        chain.rows
    }
}
