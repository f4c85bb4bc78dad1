use buffon_core::transform::fill_normal;
use buffon_core::{SeedableRng, Xoshiro256x8};
use buffon_estimate::{
    Accumulator, ChainMean, Error, Estimate, Proportion, RunningCovariance, RunningMean, Warning,
    WeightedMean,
};

fn normals(count: usize) -> Vec<f64> {
    let mut values = vec![0.0; count];
    fill_normal(&mut Xoshiro256x8::seed_from_u64(1), &mut values);
    values
}

#[test]
fn a_mean_of_1e9_does_not_spoil_a_variance_of_1() {
    let noise = normals(10_000);
    let variance = noise.iter().copied().collect::<RunningMean>().variance().unwrap();
    let values: Vec<f64> = noise.iter().map(|z| 1e9 + z).collect();
    let singly: RunningMean = values.iter().copied().collect();
    let (mut merged, mut joint) = (RunningMean::new(), RunningCovariance::<1>::new());
    for part in values.chunks(777) {
        let (mut mean, mut covariance) = (RunningMean::new(), RunningCovariance::new());
        mean.push_all(part);
        part.iter().for_each(|&x| covariance.push([x]));
        merged.merge(&mean);
        joint.merge(&covariance);
    }
    for found in [singly.variance(), merged.variance(), joint.covariance().map(|c| c[0][0])] {
        assert!((found.unwrap() - variance).abs() < 1e-6);
    }
}

#[test]
fn a_nan_is_never_absorbed() {
    let mean: RunningMean = [1.0, f64::NAN, 2.0].into_iter().collect();
    assert!(mean.mean().is_none() && mean.estimate().is_err());
    for (ln_weight, value) in [(f64::NAN, 1.0), (f64::INFINITY, 1.0), (0.0, f64::NAN)] {
        let mut weighted = WeightedMean::new();
        [(0.0, 1.0), (ln_weight, value), (0.0, 2.0)].iter().for_each(|&(w, x)| weighted.push(w, x));
        assert!(weighted.estimate().is_err());
    }
}

#[test]
fn weights_of_any_size_give_the_same_mean() {
    for offset in [-800.0, 0.0, 800.0] {
        let mut mean = WeightedMean::new();
        [(0.0, 1.0), (libm::log(3.0), 5.0), (f64::NEG_INFINITY, 9.0)]
            .iter()
            .for_each(|&(w, x)| mean.push(w + offset, x));
        assert!((mean.estimate().unwrap().value() - 4.0).abs() < 1e-12);
        assert!(
            (mean.ln_mean_weight().unwrap().value() - offset - libm::log(4.0 / 3.0)).abs() < 1e-12
        );
        assert!((mean.effective_samples() - 1.6).abs() < 1e-12);
    }
}

#[test]
fn no_hits_leave_the_rule_of_three() {
    let never = Proportion::new(0, 1000).estimate().unwrap();
    assert!(never.warnings().contains(Warning::NoHits) && never.std_error() > 0.0);
    let upper = 1.0 - libm::pow(0.025, 1e-3);
    assert!(*never.interval().start() == 0.0 && (never.interval().end() - upper).abs() < 1e-12);
    assert!(matches!(Proportion::default().estimate(), Err(Error::TooFewSamples { .. })));
}

#[test]
fn chains_that_disagree_or_never_move_say_so() {
    let chain = |shift: f64, scale: f64| {
        let mut chain = ChainMean::new();
        normals(5000).iter().for_each(|z| chain.push(shift + scale * z));
        chain
    };
    let warnings = |chains: &[ChainMean]| ChainMean::pool(chains).unwrap().warnings();
    assert!(warnings(&[chain(0.0, 1.0)]).is_empty());
    assert!(warnings(&[chain(0.0, 1.0), chain(2.0, 1.0)]).contains(Warning::ChainsDisagree));
    assert!(warnings(&[chain(3.0, 0.0)]).contains(Warning::NoVariation));
    let effective = |scale| chain(0.0, scale).estimate().unwrap().effective_samples();
    assert!((effective(1e-18) / effective(1.0) - 1.0).abs() < 1e-9);
}

#[test]
fn estimates_print_to_the_digits_that_they_know() {
    let printed = |value, std_error| Estimate::new(value, std_error, 100).unwrap().to_string();
    assert_eq!(printed(6.316563, 0.00104), "6.3166 ± 0.0010 (n = 100)");
    assert_eq!(printed(7.619853e-24, 2.6e-26), "7.620e-24 ± 2.6e-26 (n = 100)");
    assert_eq!(printed(12345.678, 250.0), "12346 ± 250 (n = 100)");
    assert_eq!(printed(0.5, 0.0), "0.5 ± 0 (n = 100)");
    assert!(Estimate::new(f64::NAN, 1.0, 1).is_err() && Estimate::new(1.0, -1.0, 1).is_err());
}

#[test]
fn what_was_saved_still_opens() {
    type Saved = (Estimate, Estimate, RunningMean, Proportion, WeightedMean, ChainMean);
    let (mut weighted, mut chain) = (WeightedMean::new(), ChainMean::new());
    let values = [1.0, 2.0, 4.0, 8.0, 16.0, 8.0, 4.0, 2.0];
    for value in values {
        weighted.push(0.0, value);
        chain.push(value);
    }
    let (mean, share) = (values.into_iter().collect::<RunningMean>(), Proportion::new(0, 7));
    let expected =
        (mean.estimate().unwrap(), share.estimate().unwrap(), mean, share, weighted, chain);
    assert_eq!(
        serde_json::from_str::<Saved>(&serde_json::to_string(&expected).unwrap()).unwrap(),
        expected
    );
    let text = include_str!("fixtures/accumulators.json");
    assert_eq!(serde_json::from_str::<Saved>(text).unwrap(), expected);
    assert!(
        serde_json::from_str::<Saved>(&text.replacen("\"std_error\":", "\"std_error\":-", 1))
            .is_err()
    );
    // A format without field names must find where the first copy ends.
    let twice = [expected.clone(), expected];
    let written = postcard::to_allocvec(&twice).unwrap();
    for bytes in [&written[..], include_bytes!("fixtures/accumulators.postcard")] {
        assert_eq!(postcard::from_bytes::<[Saved; 2]>(bytes).unwrap(), twice);
    }
}

#[test]
fn a_proportion_keeps_its_exact_interval_through_scaling() {
    let never = Proportion::new(0, 1000).estimate().unwrap();
    let upper = *never.interval().end();
    assert!((4.0 * upper - 0.0147).abs() < 5e-5);
    assert_eq!(never.scaled(4.0, 0.0).unwrap().interval(), 0.0..=4.0 * upper);
    assert_eq!(never.transformed(0.0, 4.0).unwrap().interval(), 0.0..=4.0 * upper);
    let flipped = never.scaled(4.0, 0.0).unwrap().scaled(-0.25, 1.0).unwrap();
    assert_eq!(flipped.interval(), 1.0 - upper..=1.0);

    let share = Proportion::new(600, 400).estimate().unwrap();
    let reweighed = share.with_effective_samples(400.0);
    let gap = |a: &Estimate, b: &Estimate| (a.interval().end() - b.interval().end()).abs();
    assert!(gap(&share, &reweighed) < 1e-15 && reweighed.effective_samples() == 400.0);

    // The logarithm bends the interval downwards, where the exact one is the shorter.
    let rare = Proportion::new(10, 990).estimate().unwrap();
    let ln_rare = rare.transformed(libm::log(0.01), 100.0).unwrap();
    assert!(*ln_rare.interval().start() < ln_rare.value() - 1.95 * ln_rare.std_error());
    assert!(*ln_rare.interval().end() > libm::log(*rare.interval().end()));
    for estimate in [flipped, reweighed, ln_rare] {
        assert_eq!(through_json(&estimate), estimate);
    }
}

#[test]
fn a_proportion_whose_trials_were_overwritten_before_saving_gets_them_back() {
    let share = Proportion::new(600, 400).estimate().unwrap();
    let text = serde_json::to_string(&share).unwrap();
    let overwritten = text.replace(r#""effective_samples":1000.0"#, r#""effective_samples":400.0"#);
    let loaded: Estimate = serde_json::from_str(&overwritten).unwrap();
    assert_eq!(loaded, share.with_effective_samples(400.0));
}

fn through_json<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
    serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
}

#[test]
fn accumulators_that_hold_an_infinity_or_nan_go_through_json() {
    for bad in [f64::INFINITY, f64::NEG_INFINITY, f64::NAN, f64::MAX] {
        let (mut weighted, mut chain) = (WeightedMean::new(), ChainMean::new());
        let values = [1.0, -f64::MAX, 2.0, 3.0, 4.0, 5.0, 6.0, bad];
        for value in values {
            weighted.push(value, value);
            chain.push(value);
        }
        let all = (values.into_iter().collect::<RunningMean>(), weighted, chain);
        let loaded = through_json(&all);
        assert_eq!(format!("{loaded:?}"), format!("{all:?}"));
        assert!(loaded.0.estimate().is_err() && loaded.2.estimate().is_err());
    }
    let lost_its_kind = r#"{"count":2,"mean":null,"squared_deviations":null}"#;
    assert_eq!(serde_json::from_str::<RunningMean>(lost_its_kind).unwrap().mean(), None);
}

#[test]
fn accumulators_that_no_values_could_give_are_refused() {
    fn refusal<T: serde::de::DeserializeOwned + std::fmt::Debug>(text: &str) -> String {
        serde_json::from_str::<T>(text).unwrap_err().to_string()
    }
    let mut chain = ChainMean::new();
    normals(1000).into_iter().for_each(|value| chain.push(value));
    let chain = serde_json::to_string(&chain).unwrap();
    let messages = [
        refusal::<RunningMean>(r#"{"count":5,"mean":1,"squared_deviations":-1}"#),
        refusal::<RunningMean>(r#"{"count":0,"mean":1,"squared_deviations":0}"#),
        refusal::<Proportion>(r#"{"hits":18446744073709551615,"misses":1}"#),
        refusal::<WeightedMean>(
            r#"{"count":2,"ln_scale":0,"weight":-1,"mean":0,"squared_weight_moments":[1,0,0]}"#,
        ),
        refusal::<ChainMean>(&chain.replacen(r#""count":1000"#, r#""count":1001"#, 1)),
    ];
    insta::assert_snapshot!(messages.join("\n"), @"
    the sum of squared deviations must be at least 0, and 0 for under two values, but is -1
    the mean of no values must be 0, but is 1
    the count must be below 2^63, but is 18446744073709552000
    a sum of weights must be 0, or from 1 to the count, but is -1
    a chain's count must be whole batches and a part of one, but is 1001
    ");
}
