//! One seed gives the same bits at every SIMD level, on any threads, and after an interruption.

use std::ops::ControlFlow;
use std::time::Duration;

use buffon_bayes::{Answer, Method, Network, Query, Run};
use buffon_core::SimdLevel;
use buffon_estimate::{Fingerprint, Progress};

use crate::queries::{SAMPLERS, random_network};

/// It has tables of one shuffle, of several, and too large for any.
fn network() -> Network {
    random_network(5, &[2, 3, 4, 2, 7, 3, 2, 5, 12, 3, 2, 4, 2, 3, 17, 18, 33, 34])
}

fn query(network: &Network, method: Method) -> Query<'_> {
    let query =
        network.query().given("V13", "0").given("V12", "0").given("V10", "0").method(method);
    if method == Method::Exact { query } else { query.max_table(16) }
}

fn digest(answer: &Answer) -> u64 {
    let mut digest = Fingerprint::new();
    let marginals = answer.marginals().iter().flat_map(|m| m.iter().map(|(_, p)| p));
    for estimate in marginals.chain(answer.ln_evidence()) {
        digest.word(estimate.value().to_bits());
        digest.word(estimate.std_error().to_bits());
    }
    digest.finish()
}

#[test]
fn every_level_and_thread_count_gives_the_pinned_bits() {
    let (network, mut pinned) = (network(), String::new());
    let levels: Vec<SimdLevel> = SimdLevel::available().collect();
    assert_eq!(levels[0], SimdLevel::Scalar);
    for method in [Method::Exact].into_iter().chain(SAMPLERS) {
        let samples =
            if matches!(method, Method::Gibbs | Method::Metropolis) { 7000 } else { 100_001 };
        let run = Run::new(3).samples(samples);
        let first = query(&network, method).run(&run).unwrap();
        for (&level, threads) in levels.iter().flat_map(|level| [1, 2, 5].map(|k| (level, k))) {
            SimdLevel::set_limit(Some(level));
            let again = query(&network, method).run(&run.threads(threads)).unwrap();
            assert_eq!(again, first, "{method}, {level}, {threads} threads");
        }
        SimdLevel::set_limit(None);
        pinned += &format!("{method} {:016x}\n", digest(&first));
    }
    insta::assert_snapshot!(pinned);
}

#[test]
fn a_resumed_query_has_the_bits_of_an_unbroken_one() {
    let (network, folder) = (network(), tempfile::tempdir().unwrap());
    for (method, samples) in [(Method::Importance, 100_000), (Method::Gibbs, 10_000)] {
        let path = folder.path().join(method.to_string());
        let (query, run) = (query(&network, method), Run::new(3).samples(samples));
        let saving = run.checkpoint(&path, Duration::ZERO);
        let stop = |_: &Progress| ControlFlow::Break(());
        assert!(query.run(&saving.on_progress(&stop)).unwrap().samples() < samples);
        assert_eq!(query.run(&saving).unwrap(), query.run(&run).unwrap());
        let other = query.given("V0", "0").run(&saving).unwrap_err();
        assert!(other.to_string().starts_with("checkpoint"), "{other}");
    }
}
