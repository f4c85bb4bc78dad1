//! Summaries side by side, with their warnings in plain words.

use alloc::string::{String, ToString};
use alloc::{format, vec, vec::Vec};
use core::fmt;

use super::Summary;
use super::summary::MOST_RHAT;
use crate::{Warning, Warnings, Warns};

const LEAST_ENERGY_FRACTION: f64 = 0.3;
/// A warning names this many rows, and counts the others.
const NAMES_SHOWN: usize = 8;

const HEADINGS: [&str; 10] =
    ["", "mean", "mcse", "sd", "5%", "median", "95%", "ess_bulk", "ess_tail", "rhat"];

/// Named summaries. It prints as a table followed by its warnings; `{:#}` leaves those out.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SummaryTable {
    rows: Vec<(String, Summary)>,
    notes: Vec<(Warning, String)>,
}

impl SummaryTable {
    /// A table with no rows.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a row.
    pub fn push(&mut self, name: impl Into<String>, summary: Summary) {
        self.rows.push((name.into(), summary));
    }

    /// Adds a warning that no row accounts for, such as a sampler's own.
    pub fn warn(&mut self, warning: impl Into<String>) {
        self.warn_of(Warning::Other, warning);
    }

    /// The same, with the kind that [`warning_kinds`](Warns::warning_kinds) is to report.
    pub fn warn_of(&mut self, kind: Warning, warning: impl Into<String>) {
        self.notes.push((kind, warning.into()));
    }

    /// Adds a warning if the [`energy_fraction`](super::energy_fraction) of any chain is below 0.3.
    pub fn warn_of_energy(&mut self, fractions: &[Option<f64>]) {
        let low = fractions.iter().flatten().filter(|&&share| share < LEAST_ENERGY_FRACTION);
        let Some(least) = low.clone().copied().reduce(f64::min) else { return };
        let (low, all, kind) = (low.count(), fractions.len(), Warning::SlowEnergy);
        let figures = format!("E-BFMI is below {LEAST_ENERGY_FRACTION} in {low} of {all} chains");
        self.warn_of(kind, format!("{figures}, down to {least:.2}: {kind}"));
    }

    /// The rows, in the order added.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = (&str, &Summary)> {
        self.rows.iter().map(|(name, summary)| (name.as_str(), summary))
    }

    /// The first row of this name.
    pub fn get(&self, name: &str) -> Option<&Summary> {
        self.rows().find(|row| row.0 == name).map(|row| row.1)
    }

    /// What is wrong and what to do about it; empty if all is well. Rows with the same fault share a
    /// sentence, which names the worst first and gives its figure.
    pub fn warnings(&self) -> Vec<String> {
        let notes = self.notes.iter().map(|note| note.1.clone());
        notes.chain(self.warning_kinds().iter().filter_map(|kind| self.sentence(kind))).collect()
    }

    fn sentence(&self, kind: Warning) -> Option<String> {
        let mut rows: Vec<_> = self.rows().filter(|row| row.1.warnings().contains(kind)).collect();
        let badness = |summary: &Summary| match kind {
            Warning::ChainsDisagree => summary.rhat.unwrap_or(0.0),
            Warning::FewEffectiveSamples => -summary.least_ess().unwrap_or(0.0),
            _ => 0.0,
        };
        rows.sort_by(|a, b| badness(b.1).total_cmp(&badness(a.1)));
        let names: Vec<String> =
            rows.iter().take(NAMES_SHOWN).map(|row| printable(row.0)).collect();
        let others = match rows.len() - names.len() {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        Some(format!("{}{others}: {}", names.join(", "), explain(kind, rows.first()?.1)))
    }
}

impl Warns for SummaryTable {
    fn warning_kinds(&self) -> Warnings {
        let of_notes = self.notes.iter().fold(Warnings::default(), |all, note| all | note.0);
        self.rows().fold(of_notes, |all, row| all | row.1.warnings())
    }
}

fn printable(name: &str) -> String {
    name.chars().map(|letter| if letter.is_control() { '?' } else { letter }).collect()
}

fn explain(warning: Warning, summary: &Summary) -> String {
    match warning {
        Warning::NoVariation => {
            "every draw is the same, so it is a constant or the sampler is stuck".into()
        }
        Warning::ChainsDisagree => format!(
            "R-hat is {:.3}, above {MOST_RHAT}: the chains disagree or drift, so run longer or reparameterise",
            summary.rhat.unwrap_or(f64::INFINITY)
        ),
        Warning::FewEffectiveSamples => format!(
            "the draws are worth only {:.0} independent ones, and {:.0} are wanted, so run longer",
            summary.least_ess().unwrap_or(0.0).min(summary.wanted_ess() - 1.0),
            summary.wanted_ess()
        ),
        Warning::InfiniteVariance => {
            "the tail is so heavy that the mean's error may not hold, so go by the quantiles".into()
        }
        other => other.to_string(),
    }
}

fn cells(name: &str, summary: &Summary) -> [String; 10] {
    // Three digits of the spread, and the other figures down to the same place.
    let magnitude =
        |x: f64| if x.is_normal() { libm::floor(libm::log10(x.abs())) as i32 } else { 0 };
    let spread = if summary.sd > 0.0 { summary.sd } else { summary.mean };
    let number = |x: f64| match magnitude(spread) {
        leading @ -5..7 if x.abs() < 1e12 => format!("{x:.0$}", (3 - leading).max(0) as usize),
        leading => format!("{x:.0$e}", (magnitude(x) - leading + 2).clamp(1, 16) as usize),
    };
    let absent = || String::from("-");
    let whole = |x: Option<f64>| x.map_or_else(absent, |x| format!("{x:.0}"));
    [
        printable(name),
        number(summary.mean),
        summary.mcse_mean.map_or_else(absent, number),
        number(summary.sd),
        number(summary.q05),
        number(summary.median),
        number(summary.q95),
        whole(summary.ess_bulk),
        whole(summary.ess_tail),
        summary.rhat.map_or_else(absent, |rhat| format!("{rhat:.3}")),
    ]
}

impl fmt::Display for SummaryTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = vec![HEADINGS.map(String::from)];
        lines.extend(self.rows().map(|(name, summary)| cells(name, summary)));
        let widths: [usize; 10] = core::array::from_fn(|column| {
            lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0).min(200)
        });
        for line in &lines {
            write!(f, "{:<1$}", line[0], widths[0])?;
            line.iter()
                .zip(widths)
                .skip(1)
                .try_for_each(|(cell, width)| write!(f, "  {cell:>width$}"))?;
            writeln!(f)?;
        }
        let warnings = if f.alternate() { Vec::new() } else { self.warnings() };
        warnings.iter().try_for_each(|warning| writeln!(f, "warning: {warning}"))
    }
}
