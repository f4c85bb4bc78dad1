//! The figures of the chains, as text or as JSON.

use std::io::{self, Write};

use buffon_estimate::Estimate;
use buffon_estimate::diagnostics::{Summary, SummaryTable};
use serde_json::{Map, Value, json};

use super::chains::{Chains, Source};
use super::quantiles::Choice;
use super::remarks::Remarks;
use super::sampler::Statistics;
use crate::output::{self, listed, printable};

/// A column is padded to its longest cell, or to this many letters.
const WIDEST_COLUMN: usize = 200;

pub struct Report<'c> {
    chains: &'c Chains,
    choice: &'c Choice,
    /// With all the warnings.
    pub table: SummaryTable,
    /// Each parameter's summary and chosen quantiles; none if it has draws that are not finite.
    figures: Vec<(Option<Summary>, Vec<Estimate>)>,
}

impl<'c> Report<'c> {
    pub fn of(chains: &'c Chains, choice: &'c Choice) -> anyhow::Result<Self> {
        let (mut table, mut figures) = (SummaryTable::new(), Vec::new());
        chains.warnings.lines().for_each(|warning| table.warn(warning));
        let fractions = chains.sources.iter().map(|source| source.statistics.energy_fraction);
        table.warn_of_energy(&fractions.collect::<Vec<_>>());
        let (mut broken, mut missing, mut doubts) = (Vec::new(), 0, Remarks::default());
        let bar = output::progress_bar(chains.parameters.len() as u64);
        for (name, draws) in bar.wrap_iter(chains.parameters.iter()) {
            if let count @ 1.. = draws.iter().flatten().filter(|x| !x.is_finite()).count() {
                missing += count;
                broken.push(name);
                figures.push((None, Vec::new()));
                continue;
            }
            let (summary, quantiles) = (Summary::of(draws)?, choice.estimates(draws)?);
            for (quantile, heading) in quantiles.iter().zip(choice.headings()) {
                let unsaid =
                    quantile.warnings().iter().filter(|&it| !summary.warnings().contains(it));
                unsaid.for_each(|warning| doubts.add(name, format!("at {heading}, {warning}")));
            }
            table.push(name, summary);
            figures.push((Some(summary), quantiles));
        }
        doubts.lines().for_each(|warning| table.warn(warning));
        if missing > 0 {
            let has = if broken.len() == 1 { "it has" } else { "they have" };
            let names = listed(broken);
            table.warn(format!(
                "{names}: {missing} draws are missing, NaN or infinite, so {has} no figures"
            ));
        }
        Ok(Self { chains, choice, table, figures })
    }

    /// A figure that is absent or infinite is null.
    pub fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        let parameters = self.chains.parameters.iter().zip(&self.figures).map(
            |((name, _), (summary, chosen))| {
                let [quantiles, intervals] = self.choice.json(chosen);
                let figures = json!({
                    "mean": summary.map(|s| s.mean),
                    "sd": summary.map(|s| s.sd),
                    "median": summary.map(|s| s.median),
                    "rhat": summary.and_then(|s| s.rhat),
                    "ess_bulk": summary.and_then(|s| s.ess_bulk),
                    "ess_tail": summary.and_then(|s| s.ess_tail),
                    "mcse_mean": summary.and_then(|s| s.mcse_mean),
                    "mcse_sd": summary.and_then(|s| s.mcse_sd),
                    "quantiles": quantiles,
                    "intervals": intervals,
                });
                (name.clone(), figures)
            },
        );
        let chains = self.chains.sources.iter().map(|Source { draws, statistics, .. }| {
            json!({
                "draws": draws,
                "divergences": statistics.divergences,
                "saturated_trees": statistics.saturated_trees,
                "e_bfmi": statistics.energy_fraction,
            })
        });
        let report = json!({
            "parameters": parameters.collect::<Map<_, _>>(),
            "chains": chains.collect::<Value>(),
            "warnings": self.table.warnings(),
        });
        serde_json::to_writer_pretty(&mut *out, &report)?;
        writeln!(out)
    }

    pub fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        let draws = &self.chains.parameters[0].1;
        let plural = if draws.len() == 1 { "" } else { "s" };
        write!(out, "{} chain{plural} of {} draws\n{:#}", draws.len(), draws[0].len(), self.table)?;
        if let headings @ [_, ..] = &self.choice.headings()[..] {
            let rows =
                self.chains.parameters.iter().zip(&self.figures).map(|((name, _), figures)| {
                    let cell = |at| figures.1.get(at).map(value_and_error);
                    (&**name, (0..headings.len()).map(cell).collect())
                });
            write_table(out, headings.into(), rows)?;
        }
        if self.chains.sources.iter().any(|source| source.statistics != Statistics::default()) {
            let rows = self.chains.sources.iter().map(|Source { name, statistics, .. }| {
                let figures = [
                    statistics.divergences.map(|count| count.to_string()),
                    statistics.saturated_trees.map(|count| count.to_string()),
                    statistics.energy_fraction.map(|fraction| format!("{fraction:.3}")),
                ];
                (&**name, figures.into())
            });
            write_table(
                out,
                ["divergences", "saturated_trees", "E-BFMI"].map(String::from).into(),
                rows,
            )?;
        }
        Ok(())
    }
}

/// Without the count and the warnings that an estimate prints after them.
fn value_and_error(estimate: &Estimate) -> String {
    buffon_dist::WithError(estimate.value(), estimate.std_error()).to_string()
}

/// Named rows of figures, after a blank line.
fn write_table<'n>(
    out: &mut impl Write,
    headings: Vec<String>,
    rows: impl Iterator<Item = (&'n str, Vec<Option<String>>)>,
) -> io::Result<()> {
    let mut lines = vec![[vec![String::new()], headings].concat()];
    lines.extend(rows.map(|(name, figures)| {
        let figures = figures.into_iter().map(|figure| figure.unwrap_or_else(|| "-".into()));
        std::iter::once(printable(name)).chain(figures).collect()
    }));
    let width =
        |column: usize| lines.iter().map(|line| line[column].chars().count()).fold(0, usize::max);
    let widths: Vec<usize> = (0..lines[0].len()).map(|at| width(at).min(WIDEST_COLUMN)).collect();
    writeln!(out)?;
    for line in &lines {
        write!(out, "{:<1$}", line[0], widths[0])?;
        line.iter()
            .zip(&widths)
            .skip(1)
            .try_for_each(|(cell, &width)| write!(out, "  {cell:>width$}"))?;
        writeln!(out)?;
    }
    Ok(())
}
