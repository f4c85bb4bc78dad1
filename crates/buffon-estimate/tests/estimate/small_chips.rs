//! Means and resampling in `f32`, and small runs.

use buffon_core::math::{exp, ln};
use buffon_core::transform::{normal, normal_f32, uniform_f32};
use buffon_core::{SeedableRng, Xoshiro128PlusPlus as Rng};
use buffon_dist::Normal;
use buffon_estimate::Resampling::{Multinomial, Systematic, WithoutReplacement};
use buffon_estimate::*;

use crate::assert_agrees;

/// To a thousandth of the standard error, in the value and in that error.
#[track_caller]
fn assert_same(found: Estimate, due: Estimate) {
    let gaps = [found.value() - due.value(), found.std_error() - due.std_error()];
    assert!(gaps.iter().all(|gap| gap.abs() < 1e-3 * due.std_error()), "{found:?}, not {due:?}");
}

#[test]
fn a_mean_in_f32_keeps_up_over_many_values_with_an_offset() {
    let (mut rng, mut single, mut double) =
        (Rng::seed_from_u64(1), RunningMeanF32::new(), RunningMean::new());
    for _ in 0..40_000_000 {
        let value = 1e4 + uniform_f32(&mut rng);
        single.push(value);
        double.push(value.into());
    }
    assert_same(single.estimate().unwrap(), double.estimate().unwrap());
    single.push(f32::INFINITY);
    assert!(single.mean().is_none() && single.variance().is_none() && single.estimate().is_err());
}

#[test]
fn a_weighted_mean_in_f32_follows_its_twin() {
    let ln_weights: [fn(f32, f32) -> f32; 4] = [
        |_, z| z - 800.0,
        |_, z| 3.0 * z,
        |step, _| 1e-5 * step,
        |step, z| if step == 0.0 { -200.0 } else { z },
    ];
    for ln_weight in ln_weights {
        let (mut rng, mut single, mut double) =
            (Rng::seed_from_u64(2), WeightedMeanF32::new(), WeightedMean::new());
        for step in (0..1_000_000).map(|step| step as f32) {
            let z = normal_f32(&mut rng);
            let value = if step == 0.0 { -1e3 } else { 1e3 + z + normal_f32(&mut rng) };
            single.push(ln_weight(step, z), value);
            double.push(ln_weight(step, z).into(), value.into());
        }
        assert_same(single.estimate().unwrap(), double.estimate().unwrap());
        assert_same(single.ln_mean_weight().unwrap(), double.ln_mean_weight().unwrap());
    }
    for bad in [[f32::NAN, 1.0], [f32::INFINITY, 1.0], [0.0, f32::NAN]] {
        for pairs in [[bad, [0.0, 1.0], [0.0, 2.0]], [[0.0, 1.0], [0.0, 2.0], bad]] {
            let mut mean = WeightedMeanF32::new();
            pairs.into_iter().for_each(|[ln_weight, value]| mean.push(ln_weight, value));
            assert!(mean.mean().is_none() && mean.estimate().is_err());
        }
    }
}

#[test]
fn each_place_of_a_resample_is_chosen_by_weight() {
    let (weights, mut rng) = ([0.0, 1.0, 0.0, 6.0, 3.0, 0.0], Rng::seed_from_u64(3));
    for (scheme, place) in [(Multinomial, 2), (Systematic, 2), (WithoutReplacement, 0)] {
        let mut counts = [0.0; 6];
        for _ in 0..20_000 {
            let (mut ln_weights, mut chosen) = (weights.map(|w| ln(w) as f32 - 500.0), [0; 3]);
            scheme.choose_f32(&mut rng, &mut ln_weights, &mut chosen).unwrap();
            assert!(
                ln_weights == [0.0; 6]
                    && (scheme != WithoutReplacement || chosen.iter().sum::<usize>() == 8)
            );
            counts[chosen[place]] += 1.0;
        }
        for (count, p) in counts.into_iter().zip(weights.map(|w| w / 10.0)) {
            assert!((count - 2e4 * p).abs() <= 5.0 * libm::sqrt(2e4 * p * (1.0 - p)), "{scheme:?}");
        }
    }
}

#[test]
fn small_weights_after_a_large_one_are_not_rounded_away() {
    let (mut ln_weights, mut chosen) = (vec![ln(2e-8) as f32; 500_001], vec![0; 10_100]);
    ln_weights[0] = 0.0;
    Systematic.choose_f32(&mut Rng::seed_from_u64(4), &mut ln_weights, &mut chosen).unwrap();
    assert!(chosen.iter().filter(|&&index| index > 0).count().abs_diff(100) <= 1);
}

#[test]
fn a_refused_resample_changes_nothing() {
    let none = f32::NEG_INFINITY;
    for (scheme, given, cause) in [
        (Systematic, [1.0, f32::INFINITY], "gave inf at draw 1"),
        (Multinomial, [none, none], "no sample had weight"),
        (WithoutReplacement, [1.0, none], "at least 2 draws"),
    ] {
        let (mut ln_weights, mut chosen) = (given, [9; 2]);
        let error = scheme.choose_f32(&mut Rng::seed_from_u64(5), &mut ln_weights, &mut chosen);
        assert!(
            error.unwrap_err().to_string().contains(cause)
                && ln_weights == given
                && chosen == [9; 2]
        );
    }
}

#[test]
fn a_small_run_is_right_warns_and_ignores_threads() {
    let (run, standard) = (Run::new(7).small().samples(50_000), Normal::new(0.0, 1.0).unwrap());
    assert_agrees(run.integral(0.0..=1.0, exp).unwrap(), exp(1.0) - 1.0);
    let shifted =
        |run: Run<'_, 64>| run.self_normalised_mean(&standard, |x| 0.5 * x - 0.5 * x * x, |&x| x);
    assert_agrees(shifted(run).unwrap(), 0.5);
    assert_eq!(shifted(run.threads(3)), shifted(run));
    let heavy = run.mean(|rng| normal(rng) / normal(rng)).unwrap();
    assert!(heavy.warnings().contains(Warning::InfiniteVariance), "{heavy}");
}
