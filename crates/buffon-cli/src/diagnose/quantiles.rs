//! Quantiles and intervals of the user's choice.

use buffon_estimate::diagnostics::quantiles;
use buffon_estimate::{Error, Estimate};
use serde_json::{Value, json};

use crate::numbers::probability;

#[derive(clap::Args)]
#[group(id = "quantiles")]
pub struct Choice {
    /// Give this quantile of each parameter, with its Monte Carlo error; may be repeated
    #[arg(long, value_name = "P", value_delimiter = ',', value_parser = probability)]
    quantile: Vec<f64>,
    /// The same for both ends of the central interval that holds this mass, such as 0.9
    #[arg(long, value_name = "MASS", value_delimiter = ',', value_parser = probability)]
    interval: Vec<f64>,
}

impl Choice {
    /// Those of the quantiles, and then of the intervals' ends.
    fn probabilities(&self) -> Vec<f64> {
        let ends = self.interval.iter().flat_map(|mass| [0.5 - 0.5 * mass, 0.5 + 0.5 * mass]);
        self.quantile.iter().copied().chain(ends).collect()
    }

    /// One for each heading.
    pub fn estimates(&self, chains: &[Vec<f64>]) -> Result<Vec<Estimate>, Error> {
        match &self.probabilities()[..] {
            [] => Ok(Vec::new()),
            probabilities => quantiles(chains, probabilities),
        }
    }

    pub fn headings(&self) -> Vec<String> {
        let percent = |p: &f64| format!("{}%", (1e12 * p).round() / 1e10);
        self.probabilities().iter().map(percent).collect()
    }

    /// The quantiles and the intervals, with null figures if there are no `estimates`.
    pub fn json(&self, estimates: &[Estimate]) -> [Vec<Value>; 2] {
        let figures = |at: usize| {
            let found = estimates.get(at);
            let warnings = found.into_iter().flat_map(|found| found.warnings().iter());
            json!({
                "probability": self.probabilities()[at],
                "value": found.map(Estimate::value),
                "mcse": found.map(Estimate::std_error),
                "warnings": warnings.map(|warning| warning.to_string()).collect::<Value>(),
            })
        };
        let interval =
            |(mass, at)| json!({ "mass": mass, "lower": figures(at), "upper": figures(at + 1) });
        let count = self.quantile.len();
        let intervals = self.interval.iter().zip((count..).step_by(2)).map(interval);
        [(0..count).map(figures).collect(), intervals.collect()]
    }
}
