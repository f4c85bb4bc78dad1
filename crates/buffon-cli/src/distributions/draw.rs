//! `buffon draw`: a stream of draws, in constant memory.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Context, bail};
use buffon_core::{SeedableRng, Xoshiro256x8};
use buffon_dist::AnyFamily;
use buffon_dist::catalogue::{Any, Dynamic};

use super::family::Choice;
use super::plot::Plot;
use super::values::{Written, npy_header};
use crate::exit::UsageError;
use crate::seed::Seed;
use crate::{numbers, output};

/// Every fill has this length, so that a longer run starts with the draws of a shorter one.
const BLOCK: usize = 4096;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    choice: Choice,
    /// How many draws [default: 1, or 10000 with --plot]
    #[arg(short = 'n', value_name = "N", value_parser = numbers::count)]
    count: Option<u64>,
    #[command(flatten)]
    seed: Seed,
    /// How the draws are written
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Also write a histogram against the density, with a trace
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// One value a line, in the shortest form that reads back exactly
    Text,
    /// Little-endian 64-bit floats, for counts too
    F64le,
    /// A NumPy array of float64, or of uint64 for counts
    Npy,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let chosen = arguments.choice.build()?;
    if arguments.format != Format::Text && io::stdout().is_terminal() {
        bail!(UsageError(
            "binary output would garble the terminal; send it to a file or a pipe".into()
        ));
    }
    if let Some(path) = &arguments.plot {
        output::check_plot_path(path)?;
    }
    match chosen.distribution() {
        Any::Real(distribution) => stream(&**distribution, &chosen, arguments),
        Any::Count(distribution) => stream(&**distribution, &chosen, arguments),
    }
}

fn stream<T: Written>(
    distribution: &dyn Dynamic<T>,
    chosen: &AnyFamily,
    arguments: &Arguments,
) -> anyhow::Result<()> {
    let total = arguments.count.unwrap_or(if arguments.plot.is_some() { 10_000 } else { 1 });
    let mut plot = arguments.plot.as_ref().map(|_| Plot::new(chosen));
    let mut rng = Xoshiro256x8::seed_from_u64(arguments.seed.or_fresh()?);
    if arguments.format == Format::F64le && T::IS_WHOLE && distribution.isf(1e-15)?.to_f64() > 9e15
    {
        output::warn("f64le rounds counts above 2^53; text and npy keep them exact");
    }

    let (mut out, mut block) = (output::results(), vec![T::default(); BLOCK]);
    let header = if arguments.format == Format::Npy { npy_header::<T>(total) } else { Vec::new() };
    let mut written = out.write_all(&header);
    let bar = (!io::stdout().is_terminal()).then(|| output::progress_bar(total));
    let mut left = total;
    // A reader that has seen enough, such as `head`, does not cost the plot.
    while left > 0 && (written.is_ok() || plot.is_some()) {
        distribution.draw_many(&mut rng, &mut block);
        let draws = &block[..left.min(BLOCK as u64) as usize];
        written = written.and_then(|()| write(draws, arguments.format, &mut out));
        plot.iter_mut().for_each(|plot| plot.add(draws));
        bar.iter().for_each(|bar| bar.inc(draws.len() as u64));
        left -= draws.len() as u64;
    }
    written = written.and_then(|()| out.flush());
    if let (Some(plot), Some(path)) = (plot, &arguments.plot) {
        output::replace_file(path, plot.to_svg()?.as_bytes())?;
    }
    written.context("cannot write the draws")
}

fn write<T: Written>(draws: &[T], format: Format, out: &mut impl Write) -> io::Result<()> {
    let words: Vec<[u8; 8]> = match format {
        Format::Text => return draws.iter().try_for_each(|draw| draw.write_line(out)),
        Format::F64le => draws.iter().map(|draw| draw.to_f64().to_le_bytes()).collect(),
        Format::Npy => draws.iter().map(|draw| draw.le_bytes()).collect(),
    };
    out.write_all(words.as_flattened())
}
