//! Draws kept in memory.

use alloc::string::{String, ToString};
use alloc::{format, vec, vec::Vec};

use buffon_estimate::Warnings;
use buffon_estimate::diagnostics::{Summary, SummaryTable};

use crate::{Chain, Counts, Error, Estimate, Warning};

/// A message shows this many of a place's values.
const VALUES_SHOWN: usize = 8;

/// One chain's draws, a row at a time.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Kept {
    width: usize,
    pub(super) rows: Vec<f64>,
    /// Whether there was a divergence since the draw before.
    pub(super) divergent: Vec<bool>,
    /// The chain's counts before the first draw and at the last.
    counts: [Counts; 2],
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
        Ok(Self { width, rows, divergent, counts: [counts; 2] })
    }

    pub(super) fn push(
        &mut self,
        counts: Counts,
        record: impl FnOnce(&mut [f64]),
    ) -> Result<(), Error> {
        let start = self.rows.len();
        self.rows.resize(start + self.width, f64::NAN);
        record(&mut self.rows[start..]);
        self.divergent.push(counts.divergences > self.counts[1].divergences);
        self.counts[1] = counts;
        Error::require_finite("the recorded values", &self.rows[start..])
    }
}

/// Named numbers from each draw of several chains.
#[derive(Clone, Debug, PartialEq)]
pub struct Draws {
    names: Vec<String>,
    pub(super) chains: Vec<Kept>,
    cancelled: bool,
    /// Where a divergence and an invalid density were, in words.
    places: [String; 2],
}

impl Draws {
    pub(super) fn new(names: Vec<String>, chains: Vec<Kept>, cancelled: bool) -> Self {
        Self { names, chains, cancelled, places: Default::default() }
    }

    pub(super) fn with_places<S, T, K>(
        mut self,
        chains: &[Chain<S, T, K>],
        record: impl Fn(&S, &mut [f64]),
    ) -> Self {
        let reports = || chains.iter().map(Chain::report);
        let divergence = reports().find_map(|report| Some(&report.divergences().first()?.place));
        let invalid = reports()
            .filter(|report| report.sampling().invalid_densities > 0)
            .find_map(|report| report.invalid_density_at());
        for (text, place) in self.places.iter_mut().zip([divergence, invalid]) {
            let (Some(place), mut row) = (place, vec![0.0; self.names.len()]) else { continue };
            record(place, &mut row);
            let shown: Vec<String> = self
                .names
                .iter()
                .zip(&row)
                .take(VALUES_SHOWN)
                .map(|(name, x)| format!("{name} = {x:.3e}"))
                .collect();
            *text = format!(
                ", one of them at {}{}",
                shown.join(", "),
                if row.len() > VALUES_SHOWN { ", ..." } else { "" }
            );
        }
        self
    }

    /// The names of a draw's numbers.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The number of chains.
    pub fn chains(&self) -> usize {
        self.chains.len()
    }

    /// The number of draws of each chain.
    pub fn draws(&self) -> usize {
        self.chains[0].divergent.len()
    }

    /// One chain's draws, in order; none if there is no such chain.
    pub fn chain(&self, chain: usize) -> impl ExactSizeIterator<Item = &[f64]> {
        self.chains.get(chain).map_or(&[][..], |kept| &kept.rows).chunks_exact(self.names.len())
    }

    /// The draws of one name, for each chain.
    ///
    /// # Errors
    /// When there is no such name.
    pub fn column(&self, name: &str) -> Result<Vec<Vec<f64>>, Error> {
        let index = self.index_of(name)?;
        Ok(self.map(|row| row[index]))
    }

    fn index_of(&self, name: &str) -> Result<usize, Error> {
        let unknown = || Error::UnknownName { name: name.to_string(), known: self.names.clone() };
        self.names.iter().position(|known| known == name).ok_or_else(unknown)
    }

    fn map(&self, function: impl Fn(&[f64]) -> f64) -> Vec<Vec<f64>> {
        (0..self.chains()).map(|chain| self.chain(chain).map(&function).collect()).collect()
    }

    /// The posterior mean of one name.
    ///
    /// # Errors
    /// When there is no such name, and as for [`mean_of`](Self::mean_of).
    pub fn mean(&self, name: &str) -> Result<Estimate, Error> {
        let index = self.index_of(name)?;
        self.mean_of(|row| row[index])
    }

    /// The posterior mean of a function of a draw's numbers, with an error that allows for
    /// autocorrelation, and the warnings of its diagnostics and of the sampler.
    ///
    /// # Errors
    /// With fewer than four draws a chain, or a value that is not finite.
    pub fn mean_of(&self, function: impl Fn(&[f64]) -> f64) -> Result<Estimate, Error> {
        Ok(Summary::of(&self.map(function))?.estimate()?.with_warnings(self.warnings()))
    }

    fn count(&self, of: fn(&Counts) -> u64) -> u64 {
        self.chains.iter().map(|kept| of(&kept.counts[1]) - of(&kept.counts[0])).sum()
    }

    /// The sampler's own warnings about these draws.
    pub fn warnings(&self) -> Warnings {
        Warnings::when(self.cancelled, Warning::Cancelled)
            | Warnings::when(self.count(|counts| counts.divergences) > 0, Warning::Divergences)
            | Warnings::when(
                self.count(|counts| counts.invalid_densities) > 0,
                Warning::InvalidDensity,
            )
    }

    /// The diagnostics of every name, with the sampler's warnings in plain words.
    ///
    /// # Errors
    /// With fewer than four draws a chain.
    pub fn summary(&self) -> Result<SummaryTable, Error> {
        let mut table = SummaryTable::new();
        for (index, name) in self.names.iter().enumerate() {
            table.push(name, Summary::of(&self.map(|row| row[index]))?);
        }
        let (steps, [diverged_at, invalid_at]) = (self.count(|counts| counts.steps), &self.places);
        if let count @ 1.. = self.count(|counts| counts.divergences) {
            table.warn(format!(
                "{count} divergences in {steps} steps{diverged_at}: the draws may be biased, so raise the target acceptance or reparameterise"
            ));
        }
        if let count @ 1.. = self.count(|counts| counts.invalid_densities) {
            table.warn(format!(
                "{count} moves were rejected where the log-density is NaN or +inf{invalid_at}"
            ));
        }
        if let count @ 1.. = self.count(|counts| counts.depth_limits) {
            table.warn(format!("{count} of {steps} steps reached the greatest depth, which is slow: try a dense metric"));
        }
        if self.cancelled {
            table.warn(Warning::Cancelled.to_string());
        }
        Ok(table)
    }
}
