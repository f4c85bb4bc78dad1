//! Saved states resume exactly, and those of earlier releases stay readable.

use std::fmt::Debug;

use buffon_core::*;
use serde_json::{Value, from_value, json, to_value};

fn resumes<R>(name: &str, mut rng: R)
where
    R: Rng + Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned,
{
    let fixtures: Value = serde_json::from_str(include_str!("fixtures/generators.json")).unwrap();
    for step in 0..150 {
        if step == 13 {
            assert_eq!(from_value::<R>(fixtures[name].clone()).unwrap(), rng);
        }
        let mut restored: R = from_value(to_value(&rng).unwrap()).unwrap();
        let (mut ours, mut theirs) = (vec![0; step], vec![0; step]);
        rng.fill_bytes(&mut ours);
        restored.fill_bytes(&mut theirs);
        assert_eq!((ours, rng.next_u64()), (theirs, restored.next_u64()));
    }
}

#[test]
fn every_generator_resumes_mid_stream() {
    resumes("Xoshiro256x8", Xoshiro256x8::seed_from_u64(1));
    resumes("Xoshiro256PlusPlus", Xoshiro256PlusPlus::seed_from_u64(1));
    resumes("Xoshiro128PlusPlus", Xoshiro128PlusPlus::seed_from_u64(1));
    resumes("Pcg64Dxsm", Pcg64Dxsm::seed_from_u64(1));
    resumes("Philox4x64", Philox4x64::seed_from_u64(1));
    resumes("McgRng", Mcg::new(48271, Mcg::MINSTD_MODULUS, 1).unwrap().into_rng().unwrap());
}

#[test]
fn impossible_states_are_refused() {
    fn refusal<T: serde::de::DeserializeOwned + Debug>(saved: Value) -> String {
        from_value::<T>(saved).unwrap_err().to_string()
    }
    assert!(refusal::<Xoshiro256PlusPlus>(json!([0, 0, 0, 0])).contains("all zero"));
    assert!(refusal::<Pcg64Dxsm>(json!([1, 2, 4, 0])).contains("odd"));
    assert!(
        refusal::<Mcg>(json!({"multiplier": 3, "modulus": 7, "state": 0})).contains("collapses")
    );
    let lanes = [[1, 2, 3, 4]; 8];
    assert!(refusal::<Xoshiro256x8>(json!({"lanes": lanes, "used": 0})).contains("two lanes"));
    let philox = json!({"key": [1, 2], "counter": [0, 0, 0, 0], "used": 4});
    assert!(refusal::<Philox4x64>(philox).contains("below 4"));
}
