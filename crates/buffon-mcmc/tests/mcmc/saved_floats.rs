//! Saved chains whose states hold floats that JSON has no numbers for.

use std::collections::BTreeMap;
use std::fmt::Debug;

use buffon_core::{SeedableRng, Xoshiro256x8};
use buffon_mcmc::{Chain, Divergence, Metropolis, SavedChain};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{from_str, to_string};

const WILD: [f64; 4] = [f64::INFINITY, f64::NEG_INFINITY, f64::NAN, 0.1];

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Part {
    Nothing,
    One(f32),
    Two(Option<f64>, String),
    Named { values: BTreeMap<u8, [f64; 4]> },
}

/// Saves a chain that starts at `state`, and meets a NaN density beside it.
fn round_trip<S: Clone + Debug + Serialize + DeserializeOwned>(state: S) -> String {
    let target = |(_, moved): &(S, bool)| if *moved { f64::NAN } else { 0.0 };
    let proposal = |(_, moved): &mut (S, bool), _: &mut Xoshiro256x8| *moved = true;
    let rng = Xoshiro256x8::seed_from_u64(1);
    let mut chain = Chain::new(rng, target, Metropolis::new(proposal), (state, false)).unwrap();
    chain.step().unwrap();
    assert!(chain.report().invalid_density_at().is_some());
    let saved = chain.save();
    let text = to_string(&saved).unwrap();
    chain.restore(&from_str(&text).unwrap()).unwrap();
    assert_eq!(format!("{:?}", chain.save()), format!("{saved:?}"));
    text
}

#[test]
fn states_of_any_shape_go_through_json() {
    let text = round_trip(WILD.to_vec());
    round_trip([
        Part::Nothing,
        Part::One(f32::NEG_INFINITY),
        Part::One(0.1),
        Part::Two(Some(f64::NAN), "inf".into()),
        Part::Two(None, "nan".into()),
        Part::Named { values: [(7, WILD)].into() },
    ]);

    // As the first release wrote it.
    let with_nulls = text.replace(r#""inf","-inf","nan""#, "null,null,null");
    let saved: SavedChain<(Vec<f64>, bool)> = from_str(&with_nulls).unwrap();
    assert_eq!(format!("{:?}", saved.state().0), "[NaN, NaN, NaN, 0.1]");
}

#[test]
fn the_place_of_a_divergence_goes_through_json() {
    let text = r#"{"step":3,"place":["-inf",2.0]}"#;
    let divergence: Divergence<Vec<f64>> = from_str(text).unwrap();
    assert_eq!(divergence.place, [f64::NEG_INFINITY, 2.0]);
    assert_eq!(to_string(&divergence).unwrap(), text);
}
