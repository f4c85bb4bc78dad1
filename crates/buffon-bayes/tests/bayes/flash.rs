//! A network as words, sampled without a heap.

use buffon_bayes::{Method, Network, Run};
use buffon_core::{SeedableRng, Xoshiro128PlusPlus};
use buffon_dist::flash::NetworkTable;
use buffon_estimate::WeightedMeanF32;

const LAWN: &[u64] = &include!("fixtures/lawn.words");

/// Declared with a child before its parent.
fn lawn() -> Network {
    Network::builder()
        .table("Rain", &["yes", "no"], &[], &[0.2, 0.8])
        .table(
            "Lawn",
            &["wet", "dry"],
            &["Sprinkler", "Rain"],
            &[0.99, 0.01, 0.9, 0.1, 0.9, 0.1, 0.5, 0.5, 0.8, 0.2, 0.0, 1.0],
        )
        .table("Sprinkler", &["on", "drips", "off"], &["Rain"], &[0.01, 0.0, 0.99, 0.4, 0.1, 0.5])
        .build()
        .unwrap()
}

#[test]
fn weighted_draws_give_the_exact_posterior() {
    let (network, mut rng) = (lawn(), Xoshiro128PlusPlus::seed_from_u64(1));
    let exact =
        network.query().given("Lawn", "wet").method(Method::Exact).run(&Run::new(1)).unwrap();
    for words in [LAWN, &network.to_words().unwrap()] {
        let (table, mut states) = (NetworkTable::new(words).unwrap(), [0; 3]);
        let mut means = [WeightedMeanF32::new(); 2];
        for _ in 0..100_000 {
            let ln_weight = table.draw(&mut rng, &[(1, 0)], &mut states).unwrap();
            assert!(states[1] == 0 && states != [0, 0, 1]);
            means[0].push(ln_weight, f32::from(states[0] == 0));
            means[1].push(ln_weight, f32::from(states[2] == 1));
        }
        for (mean, (variable, state)) in means.iter().zip([("Rain", "yes"), ("Sprinkler", "drips")])
        {
            let (found, due) =
                (mean.estimate().unwrap(), exact.probability(variable, state).unwrap());
            assert!(
                (found.value() - due.value()).abs() < 5.0 * found.std_error(),
                "{found}, not {due}"
            );
        }
    }
}

#[test]
fn mistakes_are_named_and_damage_is_harmless() {
    let (table, mut rng) = (NetworkTable::new(LAWN).unwrap(), Xoshiro128PlusPlus::seed_from_u64(1));
    let mut message = |evidence, states: &mut [usize]| {
        table.draw(&mut rng, evidence, states).unwrap_err().to_string()
    };
    assert!(message(&[], &mut [0; 2]).contains("the length of `states`"));
    assert!(message(&[(1, 2)], &mut [0; 3]).contains("a state in the evidence"));
    assert!(message(&[(3, 0)], &mut [0; 3]).contains("unknown or repeated"));
    assert!(message(&[(0, 0), (0, 1)], &mut [0; 3]).contains("unknown or repeated"));
    for (at, damage) in (0..LAWN.len()).flat_map(|at| [0, 1, u64::MAX].map(|damage| (at, damage))) {
        let mut words = LAWN.to_vec();
        words[at] = damage;
        let drawn =
            NetworkTable::new(&words).and_then(|it| it.draw(&mut rng, &[(1, 0)], &mut [0; 3]));
        assert!(!drawn.is_ok_and(f32::is_nan));
    }
}
