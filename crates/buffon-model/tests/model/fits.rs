//! What a fit gives, and what follows from it.

use std::cell::Cell;
use std::ops::ControlFlow;

use buffon_core::SimdLevel;
use buffon_model::prelude::*;
use buffon_model::{ChainsProgress, Estimate, Warning};

#[track_caller]
fn agrees(found: Estimate, due: f64) {
    assert!((found.value() - due).abs() < 4.5 * found.std_error(), "{found}, not {due}");
}

fn line<'a>(x: &'a [f64], y: &'a [Option<f64>]) -> Model<'a> {
    let statements =
        move |m: &Scope<'_>| m.observe("y", y, normal(m.scalar("slope", flat()) * x, 1.0));
    Model::new(statements).unwrap()
}

#[test]
fn draws_are_pinned_whatever_the_threads_level_or_progress() {
    let counts: Vec<u32> = (0..150).map(|index| index * index % 11).collect();
    let model = Model::new(|m| {
        let effect = m.vector("effect", 1, student_t(4.0, 0.0, 2.0)).at(0);
        m.observe(
            "counts",
            &counts,
            negative_binomial_log(effect, m.scalar("dispersion", gamma(2.0, 0.5))),
        );
    })
    .unwrap();
    let sampler = model.sampler(7).warmup(100).draws(20);
    let fit = sampler.clone().sample().unwrap();
    for (level, threads) in SimdLevel::available().zip([1, 3].into_iter().cycle()) {
        SimdLevel::set_limit(Some(level));
        assert_eq!(
            sampler
                .clone()
                .threads(threads)
                .on_progress(&|_| ControlFlow::Continue(()))
                .sample()
                .unwrap(),
            fit
        );
    }
    SimdLevel::set_limit(None);
    let predicted = model.predict(&fit, 7).unwrap();
    insta::assert_debug_snapshot!((
        fit.draws().names(),
        fit.draws().chain(3).last(),
        &predicted.chain(3).last().unwrap()[..4]
    ));
}

#[test]
fn new_cases_are_predicted_by_the_same_closure() {
    let fit = line(&[1.0, 2.0, 5.0], &[Some(2.0), Some(4.0), None]).sample(7).unwrap();
    let predicted = line(&[10.0], &[None]).predict(&fit, 7).unwrap();
    agrees(predicted.mean("y[1]").unwrap(), 20.0);
    agrees(predicted.mean_of(|y| (y[0] - 20.0) * (y[0] - 20.0)).unwrap(), 1.0 + 100.0 / 5.0);
    let seen = line(&[1.0, 5.0, 2.0], &[Some(2.0), None, Some(4.0)]).ln_likelihoods(&fit).unwrap();
    assert_eq!(seen.names(), ["y[1]", "y[3]"]);
}

#[test]
fn a_gap_is_filled_from_its_neighbours() {
    let model = Model::new(|m| {
        m.impute("x", &[Some(3.0), None], multivariate_normal(1.0, &[[1.0, 0.5], [0.5, 1.0]]));
    });
    agrees(model.unwrap().sample(7).unwrap().mean("x[2]").unwrap(), 2.0);
}

#[test]
fn a_negative_scale_is_rejected_counted_and_named() {
    let model =
        Model::new(|m| m.observe("y", 0.1, normal(0.0, m.scalar("sd", normal(0.0, 1.0))))).unwrap();
    let fit = model.sample(7).unwrap();
    assert!(fit.rejections() > 0 && fit.warning_kinds().contains(Warning::InvalidDensity));
    assert!(
        fit.to_string()
            .contains("rejected, one of them at y: the sd of its normal must be positive"),
        "{fit}"
    );
    assert!(fit.draws().column("sd").unwrap().concat().iter().all(|&sd| sd > 0.0));
}

#[test]
fn an_indefinite_matrix_is_rejected_and_counted() {
    let model = Model::new(|m| {
        let covariance = m.scalar("r", normal(0.0, 1.0)) * &[0, 1, 1, 0] + &[1, 0, 0, 1];
        m.observe("y", &[0.3, 0.4], multivariate_normal(0.0, covariance.reshape(2, 2)));
    });
    let fit = model.unwrap().sample(7).unwrap();
    assert!(
        fit.rejections() > 0 && fit.to_string().contains("y: a matrix is not positive definite"),
        "{fit}"
    );
}

#[test]
fn constant_entries_are_left_out_of_a_summary_without_a_warning() {
    let model = Model::new(|m| {
        let factor = m.matrix("L", 2, 2, lkj_cholesky(3.0));
        m.record("R", factor * factor.transpose());
    });
    let fit = model.unwrap().sample(7).unwrap();
    let summary = fit.summary().unwrap();
    assert_eq!(
        summary.rows().map(|row| row.0).collect::<Vec<_>>(),
        ["L[2,1]", "L[2,2]", "R[1,2]", "R[2,1]"]
    );
    assert_eq!((summary.warnings(), fit.draws().names().len()), (vec![], 8));
}

#[test]
fn a_start_is_found_on_another_scale_or_is_given() {
    let model = Model::new(|m| {
        let end = m.scalar("end", exponential(1e-9));
        m.observe("y", m.scalar("y0", uniform(0.0, end)) + 1e8, uniform(0.0, 2.0 * end));
    })
    .unwrap();
    assert!(model.sampler(7).warmup(0).draws(4).sample().is_ok());
    let fit = model.sampler(7).start(&[3e9, 1e9]).warmup(0).draws(1).max_depth(1).sample().unwrap();
    assert!(
        fit.draws().chain(0).all(|draw| draw[1] < draw[0])
            && fit.to_string().contains("no summary")
    );
}

#[test]
fn progress_counts_all_steps_and_can_cancel() {
    let (model, last) = (line(&[1.0], &[Some(1.0)]), Cell::new(0));
    let until = |end: u64| {
        let report = |progress: &ChainsProgress| {
            assert!(progress.total == 1500 && progress.steps >= last.replace(progress.steps));
            if progress.steps >= end { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        last.set(0);
        model.sampler(7).on_progress(&report).sample().unwrap()
    };
    assert!(until(u64::MAX).warning_kinds().is_empty() && last.get() == 1500);
    for end in [0, 1, 510] {
        assert!(until(end).warning_kinds().contains(Warning::Cancelled) && last.get() < 1500);
    }
}

#[test]
fn likelihoods_by_hand_compare_as_the_stated_ones_do() {
    let (x, y) = ([1.0; 30], std::array::from_fn::<_, 30, _>(|index| Some((index % 3) as f64)));
    let by_hand = Model::new(|m| {
        m.add_ln_likelihoods("y", m.ln_densities(&y, normal(m.scalar("slope", flat()), 1.0)))
    })
    .unwrap();
    let (stated, wide) = (
        line(&x, &y),
        Model::new(|m| m.observe("y", &y, normal(m.scalar("slope", flat()), 3.0))).unwrap(),
    );
    let fit = stated.sample(7).unwrap();
    let score = stated.leave_one_out(&fit).unwrap();
    assert_eq!(by_hand.leave_one_out(&fit).unwrap(), score);
    let gain = score.gain_over(&wide.leave_one_out(&wide.sample(7).unwrap()).unwrap()).unwrap();
    assert!(gain.value() > 4.0 * gain.std_error() && gain.warnings().is_empty(), "{gain}");
    assert!(score.gain_over(&line(&x[1..], &y[1..]).leave_one_out(&fit).unwrap()).is_err());
}

#[test]
fn a_mode_of_no_mass_is_left_and_one_that_matters_is_warned_of() {
    let two_modes = |weight: f64| {
        let statements = move |m: &Scope<'_>| {
            m.scalar("x", mixture(&[normal(-1.0, 0.01).weight(weight), normal(1.0, 0.01)]));
        };
        Model::new(statements).unwrap().sampler(7).chains(24).sample().unwrap()
    };
    let fit = two_modes(1e-12);
    assert!(fit.warning_kinds().is_empty(), "{fit}");
    agrees(fit.mean("x").unwrap(), 1.0);
    assert!(two_modes(1e-3).warning_kinds().contains(Warning::ChainsDisagree));
}
