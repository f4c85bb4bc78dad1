//! Unweighted samples, a block at a time.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use buffon_core::transform::fill_uniform;
use buffon_core::{Streams, Xoshiro256x8, math};

use crate::lanes::{BATCH, Batch, Plan};
use crate::proposal::Proposal;
use crate::query::resolved::Resolved;
use crate::{Error, Network, Variable};

/// Resampled rows are picked from a pool worth this many times as many independent samples.
const POOL_FACTOR: f64 = 8.0;
/// The most batches in a pool.
const MAX_POOL: usize = 4096;

/// An endless source of samples given a query's evidence, from
/// [`Query::simulate`](crate::Query::simulate). Its memory does not grow.
///
/// ```
/// let coin = buffon_bayes::Network::builder().table("Coin", &["heads", "tails"], &[], &[0.5, 0.5]);
/// let network = coin.build()?;
/// let mut simulation = network.query().simulate(7)?;
/// let rows = simulation.next_rows()?;
/// let heads = (0..rows.count()).filter(|&row| rows.state(row, 0) == Some("heads")).count();
/// assert!((200..312).contains(&heads));
/// # Ok::<(), buffon_bayes::Error>(())
/// ```
pub struct Simulation<'a> {
    variables: Vec<&'a Variable>,
    /// For each column, its variable in the plan and the network's position of each of its states.
    sources: Vec<(usize, Vec<usize>)>,
    plan: Plan,
    batch: Batch,
    /// Where the plan is not exact, room for the pool and the number of batches in it.
    pool: Option<(Batch, usize)>,
    rng: Xoshiro256x8,
}

impl<'a> Simulation<'a> {
    pub(crate) fn new(
        network: &'a Network,
        query: Resolved<'_>,
        max_table: u64,
        seed: u64,
    ) -> Result<Self, Error> {
        let Proposal { plan, share, .. } = Proposal::choose(&query.reduced, max_table, true)?;
        let columns = || query.posteriors[..query.marginals].iter();
        let batches = ((POOL_FACTOR / share) as usize).min(MAX_POOL);
        Ok(Self {
            variables: columns().map(|column| &network.variables[column.positions[0]]).collect(),
            sources: columns()
                .map(|c| (c.numbers[0], query.reduced.states[c.numbers[0]].clone()))
                .collect(),
            batch: Batch::new(&plan.columns),
            pool: (!plan.is_exact()).then(|| (Batch::new(&plan.columns), batches)),
            plan,
            rng: Xoshiro256x8::from_stream(seed, 0),
        })
    }

    /// The variables of the columns.
    pub fn variables(&self) -> &[&'a Variable] {
        &self.variables
    }

    /// Whether the rows are independent and follow the posterior exactly, as they do where the
    /// tables of elimination fit. If not, they are resampled from weighted samples (Rubin 1987):
    /// some repeat, and their distribution is only close.
    pub fn is_exact(&self) -> bool {
        self.pool.is_none()
    }

    /// Draws the next block of rows.
    ///
    /// # Errors
    /// [`Error::NoWeight`] if the rows are resampled, and none of two million samples had weight.
    pub fn next_rows(&mut self) -> Result<Rows<'_>, Error> {
        match &mut self.pool {
            None => self.plan.run(&mut self.batch, &mut self.rng),
            Some((pool, batches)) => {
                resample(&self.plan, pool, *batches, &mut self.batch, &mut self.rng)?
            }
        }
        Ok(Rows(self))
    }
}

/// Each row is a weighted reservoir of one (Chao 1982), so the pool is never held whole.
fn resample(
    plan: &Plan,
    pool: &mut Batch,
    batches: usize,
    rows: &mut Batch,
    rng: &mut Xoshiro256x8,
) -> Result<(), Error> {
    let (mut ln_scale, mut total, mut uniforms) = (f64::NEG_INFINITY, 0.0, vec![0.0; BATCH]);
    for drawn in 1..=MAX_POOL {
        plan.run(pool, rng);
        let ln_heaviest = pool.ln_heaviest().max(ln_scale);
        if ln_heaviest.is_finite() {
            let (mut sums, mut sum) = (pool.weights_over(ln_heaviest), 0.0);
            for weight in &mut sums {
                sum += *weight;
                *weight = sum;
            }
            total = total * math::exp(ln_scale - ln_heaviest) + sum;
            ln_scale = ln_heaviest;
            fill_uniform(rng, &mut uniforms);
            for (row, uniform) in uniforms.iter().enumerate().filter(|(_, u)| **u * total < sum) {
                rows.copy_from(row, pool, sums.partition_point(|&sum| sum <= uniform * total));
            }
            if drawn >= batches {
                return Ok(());
            }
        }
    }
    Err(Error::NoWeight { samples: (MAX_POOL * BATCH) as u64 })
}

impl fmt::Debug for Simulation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation").field("is_exact", &self.is_exact()).finish_non_exhaustive()
    }
}

/// A block of samples, with a column for each of [`Simulation::variables`].
#[derive(Clone, Copy, Debug)]
pub struct Rows<'a>(&'a Simulation<'a>);

impl<'a> Rows<'a> {
    /// The number of rows, which is never 0.
    pub fn count(&self) -> usize {
        BATCH
    }

    /// The position of a state in its variable's [`states`](Variable::states), or `None` if there
    /// is no such row or column.
    #[inline]
    pub fn state_index(&self, row: usize, column: usize) -> Option<usize> {
        let (variable, states) = self.0.sources.get(column).filter(|_| row < BATCH)?;
        Some(states[self.0.batch.state(&self.0.plan.columns, *variable, row)])
    }

    /// The name of a state, or `None` if there is no such row or column.
    pub fn state(&self, row: usize, column: usize) -> Option<&'a str> {
        let state = self.state_index(row, column)?;
        Some(&self.0.variables[column].states[state])
    }
}
