//! Bayesian networks: sampling beside a scalar sampler, elimination beside pyAgrum, and scaling.

mod baseline;
mod exact;
mod scaling;

use std::hint::black_box;
use std::time::Instant;

use baseline::ScalarSampler;
use buffon_bayes::{Method, Network, Run};

use super::race::{Bench, Row, by_level, nanoseconds, peak_kibibytes};
use crate::sample_networks::{
    Evidence, HARD, SMALL_TABLES, all_leaves, given, grid, public, references,
};

const PEER_SAMPLES: usize = 1000;
/// Enough that a query's set-up, which is timed too, does not dominate.
const QUERY_SAMPLES: usize = 1 << 18;

pub fn run(bench: &mut Bench) -> anyhow::Result<()> {
    let evidence = ["V55", "V77", "V99"].map(|variable| (variable.into(), "a".into()));
    sampling(bench, "grid", &grid(10, 10)?, &evidence.into())?;
    match bench.data().map(std::path::Path::to_path_buf) {
        None => bench.skip("public networks", "give --data"),
        Some(data) => {
            for name in ["alarm", "hepar2", "andes", "pigs"] {
                let mild = references(&data, name)?.into_iter().find(|query| query.kind == "mild");
                sampling(bench, name, &public(&data, name)?, &mild.unwrap_or_default().evidence)?;
            }
            for name in SMALL_TABLES {
                unlikely_evidence(bench, &data, name)?;
            }
            for name in HARD {
                every_leaf(bench, name, &public(&data, name)?)?;
            }
            exact::run(bench, &data)?;
        }
    }
    scaling::run(bench)
}

fn sampling(
    bench: &mut Bench,
    name: &str,
    network: &Network,
    evidence: &Evidence,
) -> anyhow::Result<()> {
    let variables = network.variables().len();
    let row =
        |name, target| Row { name, unit: "ns a variable", peer: "scalar loop, SmallRng", target };

    let mut peer = ScalarSampler::new(network, &Evidence::new())?;
    let mut simulation = network.query().simulate(1)?;
    let (label, rows) = (format!("ancestral sampling, {name}"), simulation.next_rows()?.count());
    bench.race(
        row(&label, by_level(12.0, 6.0)),
        rows * variables,
        || _ = black_box(simulation.next_rows()),
        || (0..rows).for_each(|_| _ = black_box(peer.sample())),
    );

    let mut peer = ScalarSampler::new(network, evidence)?;
    let query = given(network, evidence).method(Method::Weighting);
    let (label, run) =
        (format!("likelihood weighting, {name}"), Run::new(1).samples(QUERY_SAMPLES as u64));
    query.run(&run)?;
    bench.race_costs(row(&label, by_level(8.0, 5.0)), || {
        Ok([
            nanoseconds(QUERY_SAMPLES * variables, || _ = black_box(query.run(&run))),
            nanoseconds(PEER_SAMPLES * variables, || _ = black_box(peer.tally(PEER_SAMPLES))),
        ])
    })?;
    Ok(())
}

fn against_budget(bench: &mut Bench, name: &str, unit: &str, cost: f64, budget: f64) {
    bench.report(
        Row { name, unit, peer: "the budget", target: Some(1.0) },
        Some([cost, budget]),
        budget / cost,
    );
}

/// The slowest of a network's unlikely queries, with a million samples and tables of 2^10.
fn unlikely_evidence(bench: &mut Bench, data: &std::path::Path, name: &str) -> anyhow::Result<()> {
    let label = format!("importance, unlikely evidence, {name}");
    if bench.wants(&label) {
        let (network, mut slowest) = (public(data, name)?, 0.0f64);
        for reference in references(data, name)?.iter().filter(|query| query.kind == "unlikely") {
            let query = given(&network, &reference.evidence).method(Method::Importance);
            let started = Instant::now();
            query.max_table(1 << 10).run(&Run::new(1))?;
            slowest = slowest.max(started.elapsed().as_secs_f64());
        }
        against_budget(bench, &label, "s", slowest, 1.0);
    }
    Ok(())
}

/// The worst of five forward samples, by the default method.
fn every_leaf(bench: &mut Bench, name: &str, network: &Network) -> anyhow::Result<()> {
    let label = format!("every leaf observed, {name}");
    if bench.wants(&label) {
        let (mut slowest, mut largest) = (0.0f64, 0.0f64);
        for seed in 0..5 {
            let (query, mut outcome) = (given(network, &all_leaves(network, seed)?), None);
            let started = Instant::now();
            largest = largest.max(peak_kibibytes(|| outcome = Some(query.run(&Run::new(1)))));
            slowest = slowest.max(started.elapsed().as_secs_f64());
            outcome.transpose()?;
        }
        against_budget(bench, &label, "s", slowest, 30.0);
        against_budget(bench, &label, "MiB of heap", largest / 1024.0, 1024.0);
    }
    Ok(())
}
