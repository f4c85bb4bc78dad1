//! `buffon diagnose`: convergence diagnostics of chains in CSV files.

mod chains;
mod cmdstan;
mod file;
mod plot;
mod quantiles;
mod quantity;
mod remarks;
mod report;
mod roles;
mod sampler;
mod sheet;
mod side_by_side;

use std::io::Write;
use std::path::PathBuf;

use chains::Chains;
use report::Report;

use crate::output;

#[derive(clap::Args)]
pub struct Arguments {
    /// Tables of draws, each of one chain or several; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Plot traces, ranks and autocorrelations, of the 12 parameters that mix worst if there are more
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    quantiles: quantiles::Choice,
    #[command(flatten)]
    reading: file::Options,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let chains = Chains::read(&arguments.files, &arguments.reading)?;
    chains.notes.lines().for_each(|line| output::note(format_args!("note: {line}")));
    let report = Report::of(&chains, &arguments.quantiles)?;
    if let Some(path) = &arguments.plot {
        output::refuse_input_as_output(path, &arguments.files)?;
        output::replace_file(path, plot::render(&chains, &report.table)?.as_bytes())?;
    }
    let mut out = output::results();
    if arguments.json { report.write_json(&mut out) } else { report.write_text(&mut out) }?;
    out.flush()?;
    report.table.warnings().iter().for_each(output::warn);
    Ok(())
}
