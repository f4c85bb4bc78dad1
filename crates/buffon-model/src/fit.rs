//! The draws of a fitted model.

use alloc::{format, vec::Vec};
use core::fmt;

use buffon_mcmc::diagnostics::SummaryTable;
use buffon_mcmc::{Draws, Estimate, Warning, Warnings, Warns};

use crate::Error;
use crate::scope::layout::{Layout, Role};

/// Draws from a model's posterior. It prints as its [`summary`](Self::summary).
///
/// ```
/// use buffon_model::prelude::*;
///
/// let model = Model::new(|m| {
///     let rate = m.scalar("rate", gamma(2.0, 1.0));
///     m.observe("calls", &[3, 5, 4], poisson(rate));
/// })?;
/// let fit = model.sample(7)?;
/// let [low, high] = fit.draws().interval("rate", 0.9)?;
/// assert!(low.value() < 3.5 && 3.5 < high.value() && fit.warning_kinds().is_empty());
/// let first_chain = fit.draws().csv(0).to_string(); // as CmdStan writes it
/// assert!(first_chain.contains("divergent__,rate,lp__"));
/// # Ok::<(), buffon_model::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Fit {
    draws: Draws,
    /// For each name, whether it is sound for it never to vary.
    may_be_constant: Vec<bool>,
    /// Their number, and the cause of one.
    rejections: Option<(u64, Error)>,
}

impl Fit {
    pub(crate) fn new(draws: Draws, layout: &Layout, rejections: Option<(u64, Error)>) -> Self {
        let parameters = layout.sites(Role::Parameter).iter();
        let mut may_be_constant: Vec<bool> = parameters
            .flat_map(|site| core::iter::repeat_n(site.is_structured(), site.len()))
            .collect();
        may_be_constant.resize(draws.names().len(), true);
        Self { draws, may_be_constant, rejections }
    }

    /// The draws of the parameters and then of the records, with their quantiles, intervals and CSV.
    pub fn draws(&self) -> &Draws {
        &self.draws
    }

    /// The posterior mean of one name, with its Monte Carlo error and any warnings.
    ///
    /// # Errors
    /// As for [`Draws::mean`].
    pub fn mean(&self, name: &str) -> Result<Estimate, Error> {
        Ok(self.draws.mean(name)?)
    }

    /// The proposals after warm-up at which the model had no density.
    pub fn rejections(&self) -> u64 {
        self.rejections.as_ref().map_or(0, |(count, _)| *count)
    }

    /// A row for each name, with the warnings in plain words. Constants, such as the diagonal of a
    /// correlation matrix, are left out.
    ///
    /// # Errors
    /// With fewer than four draws a chain.
    pub fn summary(&self) -> Result<SummaryTable, Error> {
        let varies = self.varying();
        let is_stuck = !varies.contains(&true);
        let mut table =
            self.draws.summary_where(|at| varies[at] || is_stuck || !self.may_be_constant[at])?;
        if let Some((count, cause)) = &self.rejections {
            table.warn_of(Warning::InvalidDensity, format!(
                "{count} proposals were rejected, one of them at {cause}; if many are, choose priors that keep it in range"
            ));
        }
        Ok(table)
    }

    /// Whether each name's draws differ by more than rounding.
    fn varying(&self) -> Vec<bool> {
        let mut rows = (0..self.draws.chains()).flat_map(|chain| self.draws.chain(chain));
        let (first, mut varies) =
            (rows.next().unwrap_or(&[]), alloc::vec![false; self.may_be_constant.len()]);
        for row in rows {
            for ((varies, x), first) in varies.iter_mut().zip(row).zip(first) {
                *varies |= (x - first).abs() > 64.0 * f64::EPSILON * first.abs();
            }
        }
        varies
    }
}

impl Warns for Fit {
    fn warning_kinds(&self) -> Warnings {
        let too_few = |_| self.draws.warning_kinds() | Warning::FewEffectiveSamples;
        self.summary().map_or_else(too_few, |table| table.warning_kinds())
    }
}

impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.summary() {
            Ok(table) => table.fmt(f),
            Err(error) => writeln!(f, "warning: there is no summary: {error}"),
        }
    }
}
