use buffon_core::{SeedableRng, Xoshiro256x8};
use buffon_mcmc::{Error, MarkovChain};

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    assert!(
        found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-12 * b),
        "{found:?} is not {expected:?}"
    );
}

/// Each state goes to one of those listed for it, evenly.
fn graph(next: &[&[usize]]) -> MarkovChain {
    let row = |to: &&[usize]| {
        (0..next.len()).map(|state| f64::from(to.contains(&state)) / to.len() as f64).collect()
    };
    MarkovChain::from_rows(&next.iter().map(row).collect::<Vec<Vec<f64>>>()).unwrap()
}

#[test]
fn rows_and_columns_give_the_same_chain() {
    let chain = MarkovChain::from_rows(&[[0.9, 0.1], [0.5, 0.5]]).unwrap();
    assert_eq!(MarkovChain::from_columns(&[[0.9, 0.5], [0.1, 0.5]]).unwrap(), chain);
    for steps in [0, 1, 2, 5, 11, u64::MAX] {
        let first = 5.0 / 6.0 + libm::pow(0.4, steps as f64) / 6.0;
        assert_close(&chain.distribution_after(&[1.0, 0.0], steps).unwrap()[..1], &[first]);
    }
    assert_eq!(serde_json::from_str::<MarkovChain>("[[0.9,0.1],[0.5,0.5]]").unwrap(), chain);
    assert!(serde_json::from_str::<MarkovChain>("[[0.9,0.5],[0.1,0.5]]").is_err());
}

#[test]
fn bad_matrices_are_refused_with_the_place() {
    let errors = [
        MarkovChain::from_rows(&[[0.9, 0.5], [0.1, 0.5]]),
        MarkovChain::from_columns(&[[0.9, 0.1], [0.5, 0.5]]),
        MarkovChain::from_rows(&[[1.0, 0.0], [1.5, -0.5]]),
        MarkovChain::from_rows(&[[f64::NAN]]),
        MarkovChain::from_columns(&[vec![1.0, 1.0], vec![0.0]]),
        MarkovChain::from_rows(&[[0.0; 0]; 0]),
    ];
    insta::assert_snapshot!(errors.map(|error| error.unwrap_err().to_string()).join("\n"));
}

#[test]
fn classes_and_periods() {
    let ring = graph(&[&[1], &[2], &[0]]);
    assert!(ring.is_irreducible() && ring.period(1) == Some(3) && !ring.is_reversible().unwrap());
    assert_eq!(
        ring.distribution_after(&[1.0, 0.0, 0.0], 1_000_000_000_000).unwrap(),
        [0.0, 1.0, 0.0]
    );
    assert_eq!(
        ring.simulate(&mut Xoshiro256x8::seed_from_u64(1), 0).unwrap().take(4).collect::<Vec<_>>(),
        [1, 2, 0, 1]
    );
    assert_eq!(graph(&[&[1], &[0, 2], &[0]]).period(2), Some(1));

    let draining = graph(&[&[1, 2], &[2], &[3], &[2]]);
    assert!(
        !draining.is_irreducible() && draining.period(0).is_none() && draining.period(3) == Some(2)
    );
    assert_close(&draining.stationary().unwrap(), &[0.0, 0.0, 0.5, 0.5]);

    let ruin = graph(&[&[1, 3], &[1], &[0, 4], &[3], &[2]]);
    assert_eq!(ruin.closed_classes(), [[1], [3]]);
    assert!(matches!(ruin.stationary(), Err(Error::NotUnique { classes: 2, .. })));
}

#[test]
fn nearly_separate_states_keep_their_digits() {
    let chain = MarkovChain::from_rows(&[[1.0, 1e-300], [3e-300, 1.0]]).unwrap();
    assert_close(&chain.stationary().unwrap(), &[0.75, 0.25]);
}

#[test]
fn the_metropolis_hastings_matrix_keeps_its_target() {
    let proposal = MarkovChain::from_rows(&[
        [0.1, 0.6, 0.2, 0.1],
        [0.3, 0.0, 0.7, 0.0],
        [0.5, 0.25, 0.0, 0.25],
        [0.0, 0.5, 0.5, 0.0],
    ])
    .unwrap();
    for weights in [[1.0, 2.0, 3.0, 4.0], [5.0, 0.0, 5.0, 0.0]] {
        let (chain, target) =
            (proposal.metropolis_hastings(&weights).unwrap(), weights.map(|weight| weight / 10.0));
        assert_close(&chain.stationary().unwrap(), &target);
        assert!(chain.is_in_detailed_balance(&target).unwrap());
        assert_eq!(MarkovChain::from_rows(chain.rows()).unwrap(), chain);
    }
    assert!(
        proposal.metropolis_hastings(&[0.0; 4]).is_err()
            && proposal.metropolis_hastings(&[1.0]).is_err()
    );
}
