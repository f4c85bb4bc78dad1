use std::cell::Cell;
use std::ops::ControlFlow;
use std::time::Duration;

use buffon_core::math::exp;
use buffon_core::transform::{normal, uniform};
use buffon_core::{Streams, Xoshiro256x8};
use buffon_dist::Normal;
use buffon_estimate::{Design, Error, Estimate, Precision, Progress, Run, Warning};

/// One of each kind of tally.
pub fn every_kind(run: Run<'_>) -> Vec<Estimate> {
    let (run, wide) = (run.samples(100_001), Normal::new(0.0, 2.0).unwrap());
    let results = [
        run.mean(|rng| exp(normal(rng))),
        run.until(Precision::absolute(5e-3)).mean(normal),
        run.probability(|rng| normal(rng) > 2.0),
        run.ratio(|rng| [normal(rng), uniform(rng)]),
        run.quantile(0.9, normal),
        run.importance_mean(&wide, |x| -x * x, |&x| x),
        run.self_normalised_mean(&wide, |x| 800.0 - x * x, |&x| x),
        run.ln_normaliser_ratio(&wide, |x| -x * x, |x| -2.0 * x * x),
        run.mean_over(&Design::sobol(3, 256).unwrap(), |u| u.iter().product()),
        run.mean_over_with_controls(&Design::sobol(1, 64).unwrap(), |u| [exp(u[0]), u[0] - 0.5]),
    ];
    results.map(Result::unwrap).to_vec()
}

#[test]
fn threads_change_no_bit() {
    let alone = every_kind(Run::new(3));
    for threads in [0, 2, 5] {
        assert_eq!(every_kind(Run::new(3).threads(threads)), alone);
    }
    assert_ne!(every_kind(Run::new(4)), alone);
}

#[test]
fn a_run_stopped_in_any_way_is_repeated_by_its_count() {
    let cancel = |progress: &Progress| match progress.samples > 50_000 {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    };
    let run = Run::new(5).threads(2);
    let precise = run.until(Precision::relative(1e-3)).mean(uniform).unwrap();
    let timed = run.time_limit(Duration::from_millis(20)).mean(uniform).unwrap();
    let cancelled = run.samples(u64::MAX).on_progress(&cancel).mean(uniform).unwrap();
    assert!(precise.std_error() <= 1e-3 * precise.value() && precise.warnings().is_empty());
    assert!(cancelled.warnings().contains(Warning::Cancelled));
    for stopped in [precise, timed, cancelled] {
        let again = Run::new(5).samples(stopped.samples()).mean(uniform).unwrap();
        assert_eq!((again.value(), again.std_error()), (stopped.value(), stopped.std_error()));
    }
}

#[test]
fn progress_rises_to_the_budget() {
    let latest = Cell::new(0);
    let watch = |progress: &Progress| {
        assert!(progress.samples > latest.replace(progress.samples) && progress.estimate.is_some());
        ControlFlow::Continue(())
    };
    Run::new(1).samples(100_000).on_progress(&watch).mean(uniform).unwrap();
    assert_eq!(latest.get(), 100_000);
}

#[test]
fn a_precision_out_of_reach_ends_at_the_budget_with_a_warning() {
    let run = Run::new(1).samples(50_000);
    let tight = run.until(Precision::absolute(1e-9)).mean(uniform);
    let about_zero = run.until(Precision::relative(0.01)).mean(normal);
    let unseen = run.until(Precision::absolute(0.1)).mean(|rng| f64::from(uniform(rng) < 1e-12));
    for estimate in [tight, about_zero, unseen].map(Result::unwrap) {
        assert!(estimate.warnings().contains(Warning::PrecisionNotReached));
        assert_eq!(estimate.samples(), 50_000);
    }
}

#[test]
fn a_bad_value_is_an_error_at_its_draw_on_any_threads() {
    let is_bad = |rng: &mut Xoshiro256x8| uniform(rng) < 2e-5;
    let mut draws = (0..).flat_map(|block| {
        let mut rng = Xoshiro256x8::from_stream(2, block);
        (0..8192).map(move |_| is_bad(&mut rng))
    });
    let first = draws.position(|bad| bad).unwrap() as u64;
    for (threads, bad) in [(1, f64::NAN), (2, f64::INFINITY), (5, f64::NEG_INFINITY)] {
        let (run, draw) =
            (Run::new(2).threads(threads), |rng: &mut _| if is_bad(rng) { bad } else { 1.0 });
        for error in [
            run.mean(draw).err(),
            run.conditional_mean(|rng| Some(draw(rng))).err(),
            run.ratio(|rng| [1.0, draw(rng)]).err(),
            run.quantile(0.5, draw).err(),
            run.weighted_mean(|rng| (0.0, draw(rng))).err(),
            run.mean_over(
                &Design::independent(1).unwrap(),
                |u| if u[0] < 2e-5 { bad } else { 1.0 },
            )
            .err(),
        ] {
            assert_eq!(
                error.unwrap().to_string(),
                format!("the function gave {bad} at draw {first}")
            );
        }
    }
}

#[test]
fn settings_out_of_range_are_refused_by_name() {
    let run = Run::new(1);
    let refused = [
        run.samples(0),
        run.samples(1),
        run.block_size(0),
        run.threads(100_000),
        run.until(Precision::absolute(f64::NAN)),
        run.until(Precision::relative(-1.0)),
    ];
    let messages = refused.map(|run| run.mean(uniform).unwrap_err().to_string());
    insta::assert_snapshot!(messages.join("\n"), @"
    the number of samples must be at least 1, but is 0
    at least 2 draws must count towards the result, but 1 did
    the block size must be at least 1, but is 0
    the number of threads must be at most 1024, but is 100000
    the precision must be positive and finite, but is NaN
    the precision must be positive and finite, but is -1
    ");
    assert!(matches!(run.mean_in_bulk(|_, _| ()), Err(Error::InvalidValue { draw: 0, .. })));
}

#[test]
fn simd_levels_change_no_bit() {
    let best = every_kind(Run::new(3));
    for level in buffon_core::SimdLevel::available() {
        buffon_core::SimdLevel::set_limit(Some(level));
        assert_eq!(every_kind(Run::new(3)), best, "{level}");
    }
    buffon_core::SimdLevel::set_limit(None);
}
