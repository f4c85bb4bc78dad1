//! `buffon query`: marginals given evidence.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;

use buffon_bayes::{Answer, Error, Method, Query};
use buffon_estimate::{Precision, Progress, Run};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::conditions::Conditions;
use super::ranks::Ranks;
use super::report;
use crate::numbers;
use crate::output;
use crate::seed::Seed;

const METHODS: [(&str, Method); 7] = [
    ("auto", Method::Auto),
    ("exact", Method::Exact),
    ("rejection", Method::Rejection),
    ("weighting", Method::Weighting),
    ("importance", Method::Importance),
    ("gibbs", Method::Gibbs),
    ("metropolis", Method::Metropolis),
];
const BAR_STEPS: u64 = 1000;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    conditions: Conditions,
    /// How to answer; auto is exact if the tables fit --max-table, and else importance
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = method_parser())]
    method: Method,
    /// Draw this many samples [default: 1e6]
    #[arg(long, short = 'n', value_name = "N", group = "stop", value_parser = numbers::positive_count)]
    samples: Option<u64>,
    /// Draw for this long; --samples with the count reported repeats the run
    #[arg(long, value_name = "T", group = "stop", value_parser = numbers::seconds)]
    seconds: Option<Duration>,
    /// Draw until no standard error is above E, or 1e9 samples
    #[arg(long, value_name = "E", group = "stop", value_parser = numbers::positive)]
    precision: Option<f64>,
    /// Average each variable's distribution given its Markov blanket: slower, with smaller errors
    #[arg(long)]
    rao_blackwell: bool,
    #[command(flatten)]
    seed: Seed,
    /// Threads, which change no result [default: one for each core; under mpirun, 1]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: Option<u16>,
    /// Save progress to this file, and resume from it if it exists
    #[arg(long, value_name = "FILE", requires = "seed")]
    checkpoint: Option<PathBuf>,
    /// The seconds between checkpoints
    #[arg(long, value_name = "T", requires = "checkpoint", default_value = "5", value_parser = numbers::seconds)]
    checkpoint_every: Duration,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
}

fn method_parser() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(METHODS.map(|(name, _)| name)).map(|typed| {
        let found = METHODS.iter().find(|(name, _)| name.eq_ignore_ascii_case(&typed));
        found.map_or(Method::Auto, |&(_, method)| method)
    })
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let file = super::read(&arguments.conditions.network)?;
    let mut warnings = file.warnings;
    let mut query = arguments.conditions.query(&file.network)?.method(arguments.method);
    if arguments.rao_blackwell {
        query = query.rao_blackwell(true);
    }
    // Only now: a rank that fails before joining ends the job, instead of keeping the others waiting.
    let ranks = Ranks::join()?;
    let run = arguments.configure(ranks.run(&arguments.seed)?);
    let answer = arguments.answer(&query, run, ranks.is_first()).map_err(with_advice)?;
    if !ranks.is_first() {
        return Ok(());
    }
    warnings.extend_from_slice(answer.warnings());
    let mut out = output::results();
    let written = match arguments.json {
        true => report::json(&mut out, &answer, run.seed(), &warnings),
        false => report::table(&mut out, &answer, run.seed()),
    };
    let flushed = written.and_then(|()| out.flush());
    // After a long table, where they are seen.
    warnings.iter().for_each(output::warn);
    Ok(flushed?)
}

impl Arguments {
    fn configure<'a>(&'a self, mut run: Run<'a>) -> Run<'a> {
        run = self.samples.map_or(run, |samples| run.samples(samples));
        run = self.seconds.map_or(run, |limit| run.time_limit(limit));
        run = self.precision.map_or(run, |error| run.until(Precision::absolute(error)));
        run = self.threads.map_or(run, |threads| run.threads(threads.into()));
        self.checkpoint.as_ref().map_or(run, |path| run.checkpoint(path, self.checkpoint_every))
    }

    fn answer(
        &self,
        query: &Query<'_>,
        run: Run<'_>,
        shows_progress: bool,
    ) -> Result<Answer, Error> {
        let bar = output::progress_bar(BAR_STEPS);
        if bar.is_hidden() || !shows_progress {
            return query.run(&run);
        }
        // Elimination reports no progress, but the clock shows that it is at work.
        bar.enable_steady_tick(Duration::from_millis(200));
        let show = |progress: &Progress| {
            let error = progress.estimate.map(|worst| worst.std_error());
            let done = match (self.seconds, self.precision.zip(error)) {
                (Some(limit), _) => bar.elapsed().div_duration_f64(limit),
                (_, Some((goal, error))) => (goal / error) * (goal / error),
                _ => progress.samples as f64 / progress.budget as f64,
            };
            bar.set_position((done.min(1.0) * BAR_STEPS as f64) as u64);
            bar.set_message(error.map_or(String::new(), |error| format!("± {error:.1e}")));
            ControlFlow::Continue(())
        };
        query.run(&run.on_progress(&show))
    }
}

fn with_advice(error: Error) -> anyhow::Error {
    match error {
        Error::TableTooLarge { .. } => {
            anyhow::anyhow!("{error}; raise --max-table, or use --method auto")
        }
        Error::NoWeight { .. } => {
            anyhow::anyhow!("{error}; try --method auto, with a larger --max-table")
        }
        _ => error.into(),
    }
}
