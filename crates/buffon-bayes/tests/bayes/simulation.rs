//! Unweighted rows follow the posterior.

use buffon_bayes::{Estimate, Query};

use crate::queries::{Enumeration, assert_near, random_network};

const BLOCKS: usize = 60;

/// Rows of one block may repeat each other, so the error comes from how the blocks differ.
fn frequency(query: &Query<'_>, event: impl Fn(&[usize]) -> bool) -> Estimate {
    let mut simulation = query.simulate(1).unwrap();
    let (columns, mut mean) = (simulation.variables().len(), buffon_estimate::RunningMean::new());
    for _ in 0..BLOCKS {
        let rows = simulation.next_rows().unwrap();
        let row = |row| (0..columns).map(|c| rows.state_index(row, c).unwrap()).collect::<Vec<_>>();
        let hits = (0..rows.count()).filter(|&index| event(&row(index))).count();
        mean.push(hits as f64 / rows.count() as f64);
    }
    mean.estimate().unwrap()
}

#[test]
fn rows_follow_the_posterior_whether_exact_or_resampled() {
    let network = random_network(4, &[3, 2, 4, 3, 2, 3, 2, 3]);
    let truth = Enumeration::new(&network, |s| f64::from(s[7] == 0 && s[6] == 0));
    for (max_table, is_exact) in [(1 << 20, true), (2, false)] {
        let query = network.query().given("V7", "0").given("V6", "0").max_table(max_table);
        assert_eq!(query.simulate(1).unwrap().is_exact(), is_exact);
        assert_eq!(frequency(&query, |s| s[7] == 0 && s[6] == 0).value(), 1.0);
        for (a, b) in [(0, 3), (1, 5), (2, 4)] {
            assert_near(frequency(&query, |s| s[a] == s[b]), truth.mean(|s| s[a] == s[b]));
        }
    }
}

#[test]
fn targets_choose_the_columns() {
    let network = random_network(4, &[3, 2, 4]);
    let mut simulation =
        network.query().intervene("V2", "3").targets(&["V2", "V0"]).simulate(1).unwrap();
    assert!(simulation.variables().iter().map(|variable| variable.name()).eq(["V2", "V0"]));
    let rows = simulation.next_rows().unwrap();
    assert_eq!(
        [rows.state(0, 0), rows.state(0, 2), rows.state(rows.count(), 0)],
        [Some("3"), None, None]
    );
}
