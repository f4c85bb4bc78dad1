//! `buffon diagnose`: convergence diagnostics of chains in CSV files.

mod chains;
mod cmdstan;
mod layout;
mod numbers;
mod plot;
mod sheet;

use std::io::Write;
use std::path::PathBuf;

use buffon_estimate::diagnostics::{Summary, SummaryTable};
use chains::Chains;
use serde_json::{Map, Value, json};

use crate::output;

#[derive(clap::Args)]
pub struct Arguments {
    /// CmdStan or plain CSV: a file a chain, or with `chain` and `draw` columns
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Plot traces, ranks and autocorrelations, of the 12 parameters that mix worst if there are more
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let chains = Chains::read(&arguments.files)?;
    let mut table = SummaryTable::new();
    chains.warnings.iter().for_each(|warning| table.warn(warning));
    let (mut figures, bar) = (Map::new(), output::progress_bar(chains.parameters.len() as u64));
    for (name, draws) in bar.wrap_iter(chains.parameters.iter()) {
        let summary = match draws.iter().flatten().filter(|x| !x.is_finite()).count() {
            0 => Some(Summary::of(draws)?),
            count => {
                table.warn(format!(
                    "{name}: {count} draws are missing, NaN or infinite, so it has no figures"
                ));
                None
            }
        };
        summary.into_iter().for_each(|summary| table.push(name, summary));
        figures.insert(name.clone(), to_json(summary));
    }
    drop(bar);

    if let Some(path) = &arguments.plot {
        output::refuse_input_as_output(path, &arguments.files)?;
        output::replace_file(path, plot::render(&chains, &table)?.as_bytes())?;
    }
    let mut out = output::results();
    if arguments.json {
        serde_json::to_writer_pretty(
            &mut out,
            &json!({ "parameters": figures, "warnings": table.warnings() }),
        )?;
        writeln!(out)?;
    } else {
        let draws = &chains.parameters[0].1;
        let plural = if draws.len() == 1 { "" } else { "s" };
        write!(out, "{} chain{plural} of {} draws\n{table:#}", draws.len(), draws[0].len())?;
    }
    out.flush()?;
    table.warnings().iter().for_each(output::warn);
    Ok(())
}

/// A figure that is absent or infinite is null.
fn to_json(summary: Option<Summary>) -> Value {
    json!({
        "mean": summary.map(|s| s.mean),
        "sd": summary.map(|s| s.sd),
        "median": summary.map(|s| s.median),
        "rhat": summary.and_then(|s| s.rhat),
        "ess_bulk": summary.and_then(|s| s.ess_bulk),
        "ess_tail": summary.and_then(|s| s.ess_tail),
        "mcse_mean": summary.and_then(|s| s.mcse_mean),
        "mcse_sd": summary.and_then(|s| s.mcse_sd),
    })
}
