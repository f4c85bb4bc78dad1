use std::f64::consts::PI;

use buffon_core::math::{exp, ln};
use buffon_core::transform::{normal, uniform, uniform_open};
use buffon_core::{SeedableRng, Xoshiro256x8};
use buffon_dist::{Binomial, Exponential, Normal, Uniform};
use buffon_estimate::{
    Error, ProposalFamily, ProposalFn, Resampling, Run, Warning, WeightedSample,
};

use crate::assert_agrees;

const RUN: Run<'_> = Run::new(1).samples(50_000);

fn standard() -> Normal {
    Normal::new(0.0, 1.0).unwrap()
}

#[test]
fn weights_far_beyond_f64_are_fine_in_logarithms() {
    let wide = Normal::new(0.0, 2.0).unwrap();
    for offset in [-800.0, 800.0] {
        let target = |x: &f64| offset - 0.5 * x * x;
        assert_agrees(RUN.self_normalised_mean(&wide, target, |x| x * x).unwrap(), 1.0);
        assert_agrees(RUN.ln_normaliser(&wide, target).unwrap(), offset + 0.5 * ln(2.0 * PI));
        assert_agrees(
            RUN.ln_normaliser_ratio(&wide, target, |x| -2.0 * x * x).unwrap(),
            offset + ln(2.0),
        );
        assert!(matches!(RUN.importance_mean(&wide, target, |_| 1.0), Err(Error::Undefined(_))));
    }
}

#[test]
fn a_probability_whose_square_underflows_keeps_its_error() {
    let proposal = Normal::new(35.0, 1.0).unwrap();
    let tail = RUN
        .importance_mean(&proposal, |&x| standard().ln_pdf(x), |&x| f64::from(x > 35.0))
        .unwrap();
    assert_agrees(tail, standard().sf(35.0));
    assert!(tail.std_error() > 1e-3 * tail.value() && tail.warnings().is_empty(), "{tail}");
}

#[test]
fn values_may_be_of_the_users_own_type() {
    struct Pair(f64, f64);
    let proposal = ProposalFn::new(|rng| Pair(uniform(rng), uniform(rng)), |_| 5.0);
    let triangle = |pair: &Pair| if pair.0 < pair.1 { 0.0 } else { f64::NEG_INFINITY };
    // The function is NaN outside the triangle, where it must not be asked.
    let gap = |pair: &Pair| exp(ln(pair.1 - pair.0));
    assert_agrees(RUN.self_normalised_mean(&proposal, triangle, gap).unwrap(), 1.0 / 3.0);
}

#[test]
fn broken_densities_are_errors_that_name_the_draw() {
    let holed =
        ProposalFn::new(|rng| uniform(rng), |&x| if x < 0.01 { f64::NEG_INFINITY } else { 0.0 });
    assert!(matches!(RUN.ln_normaliser(&holed, |_| 0.0), Err(Error::ProposalDensityZero { .. })));
    for bad in [f64::NAN, f64::INFINITY] {
        let error = RUN.ln_normaliser(&standard(), |_| bad).unwrap_err();
        assert_eq!(error.to_string(), format!("the target's log-density gave {bad} at draw 0"));
    }
    let nowhere = |_: &f64| f64::NEG_INFINITY;
    assert_eq!(RUN.self_normalised_mean(&standard(), nowhere, |&x| x), Err(Error::NoWeight));
    assert_eq!(RUN.ln_normaliser(&standard(), nowhere), Err(Error::NoWeight));
    assert!(
        RUN.importance_mean(&standard(), nowhere, |&x| x)
            .unwrap()
            .warnings()
            .contains(Warning::NoHits)
    );
}

#[test]
fn a_poor_proposal_is_flagged() {
    let heavier = |x: &f64| -0.05 * x * x;
    assert!(
        RUN.ln_normaliser(&standard(), heavier)
            .unwrap()
            .warnings()
            .contains(Warning::InfiniteVariance)
    );
    let elsewhere = RUN.self_normalised_mean(&standard(), |x| -0.5 * (x - 6.0) * (x - 6.0), |&x| x);
    assert!(elsewhere.unwrap().warnings().contains(Warning::FewEffectiveSamples));
}

#[test]
fn weights_with_a_small_tail_index_are_smoothed_like_any_other() {
    let mut rng = Xoshiro256x8::seed_from_u64(1);
    for index in [0.2, 0.9] {
        let ln_weights = (0..40_000).map(|_| 800.0 - index * ln(uniform_open(&mut rng))).collect();
        let raw = WeightedSample::new(vec![(); 40_000], ln_weights).unwrap();
        // The fit to 600 weights has standard error (1 + k)/√600.
        assert!((raw.tail_index().unwrap() - index).abs() < 4.0 * (1.0 + index) / 600f64.sqrt());
        let smoothed = raw.clone().smoothed();
        assert_ne!(smoothed.ln_weights(), raw.ln_weights());
        assert_eq!(smoothed.clone().smoothed(), smoothed);
        assert_eq!(smoothed.warnings().contains(Warning::InfiniteVariance), index > 0.7);
    }
    let equal = WeightedSample::new(vec![(); 500], vec![3.0; 500]).unwrap().smoothed();
    assert!(equal.tail_index().is_none() && equal.warnings().is_empty());
}

#[test]
fn resampling_keeps_its_promises() {
    let mut rng = Xoshiro256x8::seed_from_u64(1);
    let pool =
        WeightedSample::new(vec!['a', 'b', 'c', 'd'], [0.25, 0.0, 0.75, 0.0].map(ln).to_vec())
            .unwrap();
    let mut count_a = |scheme| {
        let drawn = pool.resample(&mut rng, 10_000, scheme).unwrap();
        assert!(drawn.iter().all(|letter| "ac".contains(*letter)) && !drawn.is_sorted());
        drawn.iter().filter(|&&letter| letter == 'a').count() as f64
    };
    assert!((count_a(Resampling::Systematic) - 2500.0).abs() <= 1.0);
    assert!((count_a(Resampling::Multinomial) - 2500.0).abs() < 5.0 * 1875f64.sqrt());
    let mut both = pool.resample(&mut rng, 2, Resampling::WithoutReplacement).unwrap();
    both.sort_unstable();
    assert_eq!(both, ['a', 'c']);
    assert!(pool.resample(&mut rng, 3, Resampling::WithoutReplacement).is_err());
    assert!(pool.resample(&mut rng, usize::MAX, Resampling::Multinomial).is_err());
    assert_eq!(WeightedSample::<()>::new(vec![], vec![]), Err(Error::NoWeight));
    assert!(WeightedSample::new(vec![1], vec![0.0, 0.0]).is_err());
}

#[test]
fn tuning_finds_the_proposal_of_zero_variance() {
    let family = ProposalFamily::new(
        |[mean, sd]| Normal::new(mean, sd),
        [0.0, 3.0],
        [-10.0..=10.0, 0.0..=10.0],
    );
    let tuned = RUN.best_proposal(&family, |x| 800.0 - 2.0 * (x - 2.0) * (x - 2.0)).unwrap();
    // Each fitted parameter has a standard error below sd/√10,000.
    assert!((tuned.parameters[0] - 2.0).abs() < 0.025 && (tuned.parameters[1] - 0.5).abs() < 0.025);
    let outside = ProposalFamily::new(|[rate]| Exponential::new(rate), [5.0], [0.1..=1.0]);
    assert!(matches!(RUN.best_proposal(&outside, |_| 0.0), Err(Error::InvalidArgument { .. })));
}

#[test]
fn cross_entropy_climbs_tied_scores_and_reports_a_level_out_of_reach() {
    let target = Binomial::new(20, 0.001).unwrap();
    let family = ProposalFamily::new(|[p]| Binomial::new(20, p), [0.001], [0.0..=1.0]);
    let tuned = RUN.cross_entropy(&family, |&k| target.ln_pmf(k), |&k| k as f64, 12.0).unwrap();
    let tail = RUN
        .importance_mean(&tuned.proposal, |&k| target.ln_pmf(k), |&k| f64::from(k >= 12))
        .unwrap();
    assert_agrees(tail, target.sf(11));
    assert!(tail.std_error() < 0.02 * tail.value());

    let bounded =
        ProposalFamily::new(|[low]| Uniform::new(low, 1.0), [0.0], [0.0..=0.5]).pilot_samples(100);
    assert!(matches!(
        RUN.cross_entropy(&bounded, |_| 0.0, |&x| x, 2.0),
        Err(Error::LevelNotReached { .. })
    ));
}

#[test]
fn conditioning_beats_counting() {
    let counted = RUN.probability(|rng| normal(rng) + normal(rng) > 1.0).unwrap();
    let averaged = RUN.rao_blackwell(|rng| Normal::new(normal(rng), 1.0), |x| x.sf(1.0)).unwrap();
    assert!(averaged.std_error() < 0.6 * counted.std_error());
    assert!(matches!(
        RUN.rao_blackwell(|rng| Normal::new(0.0, normal(rng)), |x| x.sf(1.0)),
        Err(Error::Distribution(_))
    ));
}

#[test]
fn a_mixture_proposal_covers_two_modes() {
    let parts = [-8.0, 8.0].map(|mean| (Normal::new(mean, 1.5).unwrap(), 1.0));
    let proposal = buffon_dist::Mixture::new(parts).unwrap();
    let target =
        |x: &f64| -0.5 * (x.abs() - 8.0) * (x.abs() - 8.0) + if *x > 0.0 { ln(3.0) } else { 0.0 };
    let upper = RUN.self_normalised_mean(&proposal, target, |&x| f64::from(x > 0.0)).unwrap();
    assert_agrees(upper, 0.75);
    assert!(upper.warnings().is_empty());
}

#[test]
fn cross_entropy_keeps_both_sides_of_an_event() {
    let (run, ln_target) = (Run::new(1), |&x: &f64| standard().ln_pdf(x));
    let shifted = ProposalFamily::new(|[mean]| Normal::new(mean, 1.0), [0.0], [-20.0..=20.0]);
    let free = |[mean, sd]: [f64; 2]| Normal::new(mean, sd);
    let free = ProposalFamily::new(free, [0.0, 1.0], [-20.0..=20.0, 0.1..=20.0]);
    for left in [4.0, 4.2] {
        let score = |&x: &f64| (x - 4.0).max(-left - x);
        for proposal in [
            run.cross_entropy(&shifted, ln_target, score, 0.0).unwrap().proposal,
            run.cross_entropy(&free, ln_target, score, 0.0).unwrap().proposal,
        ] {
            let hit = |x: &f64| f64::from(score(x) >= 0.0);
            let tails = run.samples(4_000_000).importance_mean(&proposal, ln_target, hit).unwrap();
            assert_agrees(tails, standard().sf(4.0) + standard().sf(left));
            assert!(tails.warnings().is_empty() && tails.std_error() < 0.15 * tails.value());
        }
    }
}

#[test]
fn an_offset_does_not_hide_a_heavy_tail_among_weights() {
    let heavy = RUN.weighted_mean(|rng| (3.0 * uniform(rng), 1e6 + normal(rng) / normal(rng)));
    assert!(heavy.unwrap().warnings().contains(Warning::InfiniteVariance));
    let few_but_even = RUN.samples(50).weighted_mean(|rng| (0.1 * uniform(rng), uniform(rng)));
    assert!(few_but_even.unwrap().warnings().is_empty());
}
