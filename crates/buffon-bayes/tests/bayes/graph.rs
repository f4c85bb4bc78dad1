//! Continuous and mixed models against their closed forms.

use std::f64::consts::PI;

use buffon_bayes::{Error, Graph, Run};
use buffon_core::{SeedableRng, Xoshiro256x8};
use buffon_dist::{Cauchy, Exponential, Gamma, Normal, Poisson};
use buffon_estimate::Warning;

use crate::queries::assert_near;

const RUN: Run<'static> = Run::new(1).samples(100_000);

#[test]
fn an_observed_count_gives_the_conjugate_posterior() {
    let mut graph = Graph::new();
    let rate = graph.node("rate", |_| Gamma::with_rate(2.0, 1.0));
    graph.observed("count", 3u64, move |values| Poisson::new(values.get(rate)));
    let mean = graph.expectation(&RUN, |values| values.get(rate)).unwrap();
    assert_near(mean, 2.5);
    assert!(mean.warnings().is_empty(), "{mean}");
    assert_near(graph.ln_evidence(&RUN).unwrap(), libm::log(0.125));
    assert_eq!(graph.expectation(&RUN.threads(3), |values| values.get(rate)).unwrap(), mean);
    assert!(matches!(
        graph.sample(&mut Xoshiro256x8::seed_from_u64(1), 9),
        Err(Error::InvalidQuery(_))
    ));
}

#[test]
fn a_condition_rejects_samples() {
    let mut graph = Graph::new();
    let x = graph.node("x", |_| Normal::new(0.0, 1.0));
    let positive = graph.computed("positive", move |values| values.get(x) > 0.0);
    graph.given_that(move |values| values.get(positive));
    assert_near(graph.expectation(&RUN, |values| values.get(x)).unwrap(), libm::sqrt(2.0 / PI));
    let beyond = graph.probability(&RUN, |values| values.get(x) > 1.0).unwrap();
    assert_near(beyond, libm::erfc(libm::sqrt(0.5)));
    assert!(graph.probability(&RUN, |values| values.get(x) > 9.0).unwrap().std_error() > 0.0);
    let rng = &mut Xoshiro256x8::seed_from_u64(1);
    assert!((0..100).all(|_| graph.sample(rng, 1000).unwrap().get(x) > 0.0));

    graph.given_that(|_| false);
    assert!(matches!(graph.sample(rng, 1000), Err(Error::NoWeight { .. })));
    assert!(matches!(graph.ln_evidence(&RUN), Err(Error::NoWeight { .. })));
}

#[test]
fn doubtful_answers_carry_warnings() {
    let mut graph = Graph::new();
    let wild = graph.node("wild", |_| Cauchy::new(0.0, 1.0));
    let level = graph.node("level", |_| Normal::new(0.0, 1.0));
    let warnings =
        |graph: &Graph<'_>, node| graph.expectation(&RUN, |v| v.get(node)).unwrap().warnings();
    assert!(warnings(&graph, wild).contains(Warning::InfiniteVariance));
    graph.observed("reading", 0.5, move |values| Normal::new(values.get(level), 1.0));
    assert!(warnings(&graph, wild).contains(Warning::InfiniteVariance));
    assert!(warnings(&graph, level).is_empty());
    graph.observed("surprise", 6.0, move |values| Normal::new(values.get(level), 0.1));
    assert!(warnings(&graph, level).contains(Warning::FewEffectiveSamples));
}

#[test]
fn a_failing_node_is_named() {
    let mut graph = Graph::new();
    let x = graph.node("x", |_| Normal::new(0.0, 1.0));
    graph.node("wait", move |values| Exponential::new(values.get(x)));
    assert!(graph.ln_evidence(&RUN).unwrap_err().to_string().starts_with("node `wait`: "));

    let mut graph = Graph::new();
    let x = graph.node("x", |_| Normal::new(0.0, 1.0));
    let root = graph.computed("root", move |values| libm::sqrt(values.get(x)));
    let error = graph.probability(&RUN, |values| values.get(root) > 1.0).unwrap_err();
    assert_eq!(error.to_string(), "node `root`: its value is NaN");
}
