//! `buffon eval`: a family's functions at given points.

use std::io::Write;

use anyhow::{Context, bail, ensure};
use buffon_dist::AnyFamily;
use buffon_dist::catalogue::{Any, Dynamic, Number};

use super::family::{Choice, number};
use super::points;
use super::values::Written;
use crate::exit::UsageError;
use crate::{output, table};

const PAST_COUNTS: &str = "beyond 2^64 - 2, the largest count that can be computed with";

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    choice: Choice,
    /// What to compute
    #[arg(long, value_enum)]
    function: Function,
    /// A point, or a probability for quantile and isf; may be repeated [default: one from each
    /// row of standard input]
    #[arg(long, value_name = "X")]
    at: Vec<String>,
    /// The column of standard input that holds the points, by name or by number from 1
    #[arg(long, conflicts_with = "at")]
    column: Option<String>,
    #[command(flatten)]
    table: table::Options,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
#[value(rename_all = "snake_case")]
enum Function {
    Pdf,
    LnPdf,
    Pmf,
    LnPmf,
    Cdf,
    LnCdf,
    Sf,
    LnSf,
    Quantile,
    Isf,
    /// The inverse of ln_cdf
    QuantileOfLn,
    /// The inverse of ln_sf
    IsfOfLn,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let (chosen, function) = (arguments.choice.build()?, arguments.function);
    let name = chosen.name();
    match (function, chosen.has_masses()) {
        (Function::Pdf | Function::LnPdf, true) => {
            bail!(UsageError(format!("{name} has masses and no density; ask for pmf or ln_pmf")))
        }
        (Function::Pmf | Function::LnPmf, false) => {
            bail!(UsageError(format!("{name} has a density and no masses; ask for pdf or ln_pdf")))
        }
        _ => {}
    }

    let mut out = output::results();
    for text in &arguments.at {
        answer(&chosen, function, number(text).context("--at")?, &mut out)?;
    }
    if arguments.at.is_empty() {
        let (column, table) = (arguments.column.as_deref(), &arguments.table);
        points::answer_each(column, table, &mut out, |x, out| answer(&chosen, function, x, out))?;
    }
    out.flush().context("cannot write the values")
}

fn answer(
    chosen: &AnyFamily,
    function: Function,
    x: Number,
    out: &mut impl Write,
) -> anyhow::Result<()> {
    let inverts = matches!(
        function,
        Function::Quantile | Function::Isf | Function::QuantileOfLn | Function::IsfOfLn
    );
    match chosen.distribution() {
        Any::Real(real) if inverts => invert(&**real, function, x.real)?.write_line(out),
        Any::Real(real) => value(&**real, function, x.real).write_line(out),
        Any::Count(counts) if inverts => match invert(&**counts, function, x.real)? {
            u64::MAX if chosen.has_endless_counts() => {
                let whole_tail = match function {
                    Function::Quantile => 1.0,
                    Function::IsfOfLn => f64::NEG_INFINITY,
                    _ => 0.0,
                };
                ensure!(x.real == whole_tail, "the quantile is {PAST_COUNTS}");
                f64::INFINITY.write_line(out)
            }
            k => k.write_line(out),
        },
        Any::Count(counts) if chosen.has_endless_counts() && is_past_counts(x) => {
            value_past_counts(&**counts, function, x)?.write_line(out)
        }
        Any::Count(counts) => value_between_counts(&**counts, function, x).write_line(out),
    }?;
    Ok(())
}

fn invert<T: Written>(
    distribution: &dyn Dynamic<T>,
    function: Function,
    p: f64,
) -> anyhow::Result<T> {
    Ok(match function {
        Function::Isf => distribution.isf(p),
        Function::QuantileOfLn => distribution.quantile_of_ln(p),
        Function::IsfOfLn => distribution.isf_of_ln(p),
        _ => distribution.quantile(p),
    }?)
}

fn value<T: Written>(distribution: &dyn Dynamic<T>, function: Function, x: T) -> f64 {
    match function {
        Function::Cdf => distribution.cdf(x),
        Function::LnCdf => distribution.ln_cdf(x),
        Function::Sf => distribution.sf(x),
        Function::LnSf => distribution.ln_sf(x),
        Function::Pdf | Function::Pmf => libm::exp(distribution.ln_density(&x)),
        _ => distribution.ln_density(&x),
    }
}

/// In the library, `u64::MAX` stands for no end.
fn is_past_counts(x: Number) -> bool {
    x.count.map_or(x.real.is_finite() && x.real >= u64::MAX as f64, |k| k == u64::MAX)
}

/// Tails and masses only fall out there, so a value is known if it has already rounded to its limit.
fn value_past_counts(
    counts: &dyn Dynamic<u64>,
    function: Function,
    x: Number,
) -> anyhow::Result<f64> {
    let limit = match function {
        Function::Cdf => 1.0,
        Function::LnSf | Function::LnPmf => f64::NEG_INFINITY,
        _ => 0.0,
    };
    ensure!(value(counts, function, u64::MAX - 1) == limit, "{:e} is {PAST_COUNTS}", x.real);
    Ok(limit)
}

/// A distribution on the counts has no mass at other numbers, and its tails are steps.
fn value_between_counts(counts: &dyn Dynamic<u64>, function: Function, x: Number) -> f64 {
    match (x.count, function) {
        (Some(k), _) => value(counts, function, k),
        _ if x.real.is_nan() => f64::NAN,
        (_, Function::Pmf) => 0.0,
        (_, Function::LnPmf) => f64::NEG_INFINITY,
        _ if x.real > 0.0 => value(counts, function, x.real as u64),
        (_, Function::Sf) => 1.0,
        (_, Function::LnCdf) => f64::NEG_INFINITY,
        _ => 0.0,
    }
}
