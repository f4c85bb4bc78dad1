//! Draws kept in memory.

use alloc::string::{String, ToString};
use alloc::{format, vec, vec::Vec};

use buffon_estimate::diagnostics::{Summary, SummaryTable, energy_fraction, quantiles};

use super::Kept;
use crate::{Chain, Counts, Error, Estimate, Warning, Warnings, Warns};

/// A message shows this many of a place's values.
const VALUES_SHOWN: usize = 8;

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

    /// Other named numbers, which `function` writes from those of each draw. The sampler's statistics
    /// and warnings carry over.
    ///
    /// # Errors
    /// The function's first, and as for [`Chains::sample_with`](crate::Chains::sample_with).
    pub fn derive<E: From<Error>>(
        &self,
        names: impl IntoIterator<Item: Into<String>>,
        mut function: impl FnMut(&[f64], &mut [f64]) -> Result<(), E>,
    ) -> Result<Self, E> {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        let chains = self.chains.iter().map(|kept| kept.derive(names.len(), &mut function));
        let chains = chains.collect::<Result<_, E>>()?;
        Ok(Self { names, chains, cancelled: self.cancelled, places: self.places.clone() })
    }

    /// One chain whose draws are all 0, from which to [`derive`](Self::derive) independent ones.
    #[doc(hidden)]
    pub fn blank(draws: usize) -> Result<Self, Error> {
        let mut kept = Kept::with_room(draws as u64, 1, Counts::default())?;
        kept.rows.resize(draws, 0.0);
        kept.divergent.resize(draws, false);
        Ok(Self::new(vec![String::new()], vec![kept], false))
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
    /// autocorrelation, skew and heavy tails, and with its own warnings and the sampler's.
    ///
    /// # Errors
    /// With fewer than four draws a chain, or a value that is not finite.
    pub fn mean_of(&self, function: impl Fn(&[f64]) -> f64) -> Result<Estimate, Error> {
        Ok(Summary::of(&self.map(function))?.estimate()?.with_warnings(self.warnings()))
    }

    /// The posterior quantile of one name, with its Monte Carlo error.
    ///
    /// # Errors
    /// As for [`quantiles`](Self::quantiles).
    pub fn quantile(&self, name: &str, probability: f64) -> Result<Estimate, Error> {
        Ok(self.quantiles(name, &[probability])?[0])
    }

    /// Several [`quantile`](Self::quantile)s of one name.
    ///
    /// # Errors
    /// When there is no such name, a probability is not strictly between 0 and 1, or a chain has
    /// fewer than four draws.
    pub fn quantiles(&self, name: &str, probabilities: &[f64]) -> Result<Vec<Estimate>, Error> {
        let found = quantiles(&self.column(name)?, probabilities)?;
        Ok(found.into_iter().map(|quantile| quantile.with_warnings(self.warnings())).collect())
    }

    /// The ends of the central interval that holds this `mass` of one name's posterior.
    ///
    /// # Errors
    /// Unless `mass` is strictly between 0 and 1, and as for [`quantiles`](Self::quantiles).
    pub fn interval(&self, name: &str, mass: f64) -> Result<[Estimate; 2], Error> {
        Error::require(mass > 0.0 && mass < 1.0, "an interval's mass", mass, "between 0 and 1")?;
        let ends = self.quantiles(name, &[0.5 - 0.5 * mass, 0.5 + 0.5 * mass])?;
        Ok([ends[0], ends[1]])
    }

    /// The E-BFMI of each chain, as in [`energy_fraction`]; none unless the kernel is Hamiltonian.
    pub fn energy_fractions(&self) -> Vec<Option<f64>> {
        let of_chain = |kept: &Kept| {
            energy_fraction(&kept.trajectories()?.iter().map(|one| one.energy).collect::<Vec<_>>())
        };
        self.chains.iter().map(of_chain).collect()
    }

    /// The trajectories behind these draws that were cut short by the greatest depth.
    pub fn saturated_trees(&self) -> u64 {
        self.count(|counts| counts.depth_limits)
    }

    fn count(&self, of: fn(&Counts) -> u64) -> u64 {
        self.chains.iter().map(|kept| of(&kept.counts[1]) - of(&kept.counts[0])).sum()
    }

    /// The sampler's reasons to doubt these draws, which every estimate from them carries.
    /// [`warning_kinds`](Warns::warning_kinds) adds those that only call for a second look.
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
        self.summary_where(|_| true)
    }

    /// The same, of the names at some positions only.
    #[doc(hidden)]
    pub fn summary_where(&self, is_shown: impl Fn(usize) -> bool) -> Result<SummaryTable, Error> {
        let mut table = self.sampler_warnings();
        for (index, name) in self.names.iter().enumerate().filter(|(index, _)| is_shown(*index)) {
            table.push(name, Summary::of(&self.map(|row| row[index]))?);
        }
        Ok(table)
    }

    /// A table without rows.
    fn sampler_warnings(&self) -> SummaryTable {
        let mut table = SummaryTable::new();
        let (steps, [diverged_at, invalid_at]) = (self.count(|counts| counts.steps), &self.places);
        if let count @ 1.. = self.count(|counts| counts.divergences) {
            table.warn_of(Warning::Divergences, format!(
                "{count} divergences in {steps} steps{diverged_at}: the draws may be biased, so raise the target acceptance or reparameterise"
            ));
        }
        if let count @ 1.. = self.count(|counts| counts.invalid_densities) {
            table.warn_of(Warning::InvalidDensity, format!(
                "{count} moves were rejected where the log-density is NaN or +inf{invalid_at}: return -inf if that is meant"
            ));
        }
        if let count @ 1.. = self.saturated_trees() {
            table.warn_of(Warning::SaturatedTrees, format!(
                "{count} of {steps} steps reached the greatest depth, which is slow: reparameterise, or raise it"
            ));
        }
        table.warn_of_energy(&self.energy_fractions());
        if self.cancelled {
            table.warn_of(Warning::Cancelled, Warning::Cancelled.to_string());
        }
        table
    }
}

impl Warns for Draws {
    fn warning_kinds(&self) -> Warnings {
        self.sampler_warnings().warning_kinds()
    }
}
