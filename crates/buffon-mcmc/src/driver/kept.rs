//! What is kept of one chain.

use alloc::vec::Vec;

use crate::context::Trajectory;
use crate::{Chain, Counts, Error, Kernel, Target};

/// One chain's draws, a row at a time.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Kept {
    width: usize,
    pub(super) rows: Vec<f64>,
    /// Whether there was a divergence since the draw before.
    pub(super) divergent: Vec<bool>,
    /// The chain's counts before the first draw and at the last.
    pub(super) counts: [Counts; 2],
    /// These two are shorter than the chain if some draws have none.
    ln_densities: Vec<f64>,
    trajectories: Vec<Trajectory>,
}

impl Kept {
    pub(super) fn with_room(draws: u64, width: usize, counts: Counts) -> Result<Self, Error> {
        Error::require(width > 0, "the number of names", 0.0, "at least 1")?;
        let (mut rows, mut divergent) = (Vec::new(), Vec::new());
        let fits = usize::try_from(draws).is_ok_and(|draws| {
            rows.try_reserve_exact(draws.saturating_mul(width)).is_ok()
                && divergent.try_reserve_exact(draws).is_ok()
        });
        Error::require(
            fits,
            "the number of draws",
            draws as f64,
            "small enough to keep; stream them instead",
        )?;
        Ok(Self {
            width,
            rows,
            divergent,
            counts: [counts; 2],
            ln_densities: Vec::new(),
            trajectories: Vec::new(),
        })
    }

    pub(super) fn push<S: Clone, T: Target<S>, K: Kernel<S>>(
        &mut self,
        chain: &mut Chain<S, T, K>,
        record: impl FnOnce(&S, &mut [f64]),
    ) -> Result<(), Error> {
        let (start, counts) = (self.rows.len(), chain.report.sampling);
        self.rows.resize(start + self.width, f64::NAN);
        record(&chain.state, &mut self.rows[start..]);
        self.divergent.push(counts.divergences > self.counts[1].divergences);
        // Where the kernel does without the target, asking it could cost more than all the steps.
        if counts.evaluations > 0 || chain.cache.ln_density.is_some() {
            self.ln_densities.extend(chain.ln_density());
        }
        // The version of a state is not saved, and restored chains give equal draws.
        self.trajectories.extend(chain.trajectory.map(|last| Trajectory { arrival: None, ..last }));
        self.counts[1] = counts;
        Error::require_finite("the recorded values", &self.rows[start..])
    }

    /// The same draws, with rows that `function` writes from these.
    pub(super) fn derive<E: From<Error>>(
        &self,
        width: usize,
        mut function: impl FnMut(&[f64], &mut [f64]) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut rows = Self::with_room(self.divergent.len() as u64, width, self.counts[0])?.rows;
        rows.resize(self.divergent.len() * width, f64::NAN);
        for (old, new) in self.rows.chunks_exact(self.width).zip(rows.chunks_exact_mut(width)) {
            function(old, new)?;
            Error::require_finite("the recorded values", new)?;
        }
        Ok(Self {
            width,
            rows,
            divergent: self.divergent.clone(),
            counts: self.counts,
            ln_densities: self.ln_densities.clone(),
            trajectories: self.trajectories.clone(),
        })
    }

    /// The log-density at each draw, if each has one.
    pub(super) fn ln_densities(&self) -> Option<&[f64]> {
        self.if_whole(&self.ln_densities)
    }

    /// The trajectory that led to each draw, if each has one.
    pub(super) fn trajectories(&self) -> Option<&[Trajectory]> {
        self.if_whole(&self.trajectories)
    }

    fn if_whole<'a, T>(&self, column: &'a [T]) -> Option<&'a [T]> {
        (column.len() == self.divergent.len() && !column.is_empty()).then_some(column)
    }
}
