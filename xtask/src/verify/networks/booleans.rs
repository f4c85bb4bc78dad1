//! Twelve booleans in a Markov chain, given two of them and that two others are equal.

use buffon_bayes::{Method, Network, Run};

use super::SAMPLERS;
use crate::verify::suite::Suite;
use crate::verify::trial::Trial;

const NAMES: [&str; 12] =
    ["X1", "X2", "X3", "X4", "X5", "X6", "X7", "X8", "X9", "X10", "X11", "X12"];
const STATES: [&str; 2] = ["true", "false"];

pub fn add_checks(suite: &mut Suite) {
    for method in [Method::Exact].into_iter().chain(SAMPLERS) {
        suite.add(format!("twelve booleans, {method}"), move |trial| check(trial, method));
    }
}

fn check(trial: &mut Trial, method: Method) -> anyhow::Result<()> {
    let mut builder = Network::builder().table("X1", &STATES, &[], &[0.5, 0.5]);
    for pair in NAMES.windows(2) {
        builder = builder.table(pair[1], &STATES, &pair[..1], &[0.8, 0.2, 0.3, 0.7]);
    }
    let network = builder.build()?;
    let count_true =
        |states: &[&str]| states.iter().filter(|&&state| state == "true").count() as f64;
    let query = network.query().given("X3", "false").given("X10", "true");
    let query = query.given_that(&["X11", "X5"], |states| states[0] == states[1]);
    let query = query.targets(&["X5"]).expectation("true", &NAMES, count_true).method(method);
    let answer = query.run(&Run::new(trial.seed()).samples(trial.size(1 << 19) as u64))?;

    trial.holds("no warning", answer.warnings().is_empty(), answer.warnings().join("; "));
    trial.estimate("P(X5)", &answer.probability("X5", "true")?, 0.775_214, 5e-7);
    trial.estimate("mean number true", &answer.value("true")?, 7.206_953, 5e-7);
    if let Some(ln_evidence) = answer.ln_evidence() {
        trial.estimate("ln P(given)", &ln_evidence, libm::log(0.120_885_937_5), 1e-12);
    }
    Ok(())
}
