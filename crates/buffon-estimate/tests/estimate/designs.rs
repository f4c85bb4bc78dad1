use buffon_core::math::{exp, sqrt};
use buffon_core::{SeedableRng, Xoshiro256x8};
use buffon_dist::Poisson;
use buffon_estimate::{Design, Error, Precision, Run, Warning};

use crate::assert_agrees;

fn one_set(design: Result<Design, Error>) -> Vec<Vec<f64>> {
    let mut points = Vec::new();
    design
        .unwrap()
        .for_each_point(&mut Xoshiro256x8::seed_from_u64(1), |point| points.push(point.to_vec()));
    assert!(points.iter().flatten().all(|&u| u > 0.0 && u < 1.0));
    points
}

/// Whether a grid with these numbers of parts along two axes has one point in each cell.
fn fills(points: &[Vec<f64>], [(a, a_parts), (b, b_parts)]: [(usize, usize); 2]) -> bool {
    let cell = |point: &Vec<f64>| {
        (point[a] * a_parts as f64) as usize * b_parts + (point[b] * b_parts as f64) as usize
    };
    let mut cells: Vec<usize> = points.iter().map(cell).collect();
    cells.sort_unstable();
    cells.into_iter().eq(0..a_parts * b_parts)
}

#[test]
fn each_design_has_its_balance() {
    let pair = one_set(Design::antithetic(3));
    assert!((0..3).all(|axis| pair[0][axis] + pair[1][axis] == 1.0));
    assert!(fills(&one_set(Design::stratified(2, 7)), [(0, 7), (1, 7)]));
    let latin = one_set(Design::latin_hypercube(5, 100));
    assert!((0..5).all(|axis| fills(&latin, [(axis, 100), (0, 1)])));
    let sobol = one_set(Design::sobol(1111, 256));
    assert!((0..1111).all(|axis| fills(&sobol, [(axis, 256), (0, 1)])));
    assert!((0..=8).all(|bits| fills(&sobol, [(0, 1 << bits), (1, 256 >> bits)])));
}

#[test]
fn sobol_points_integrate_in_a_thousand_dimensions() {
    let design = Design::sobol(1000, 128).unwrap();
    let product =
        |u: &[f64]| u.iter().zip(1..).map(|(u, rank)| 1.0 + (u - 0.5) / f64::from(rank)).product();
    let mean = Run::new(1).samples(64 * 128).mean_over(&design, |u| product(&u)).unwrap();
    assert_agrees(mean, 1.0);
    assert!(mean.effective_samples() > 20.0 * mean.samples() as f64 && mean.warnings().is_empty());
}

#[test]
fn points_feed_a_family_of_counts() {
    let (design, poisson) = (Design::latin_hypercube(1, 100).unwrap(), Poisson::new(4.0).unwrap());
    let mean = Run::new(1)
        .samples(10_050)
        .mean_over(&design, |point| point.through(0, &poisson) as f64)
        .unwrap();
    assert_agrees(mean, 4.0);
    assert_eq!(mean.samples(), 10_000);
}

#[test]
fn a_precision_waits_for_enough_sets() {
    let run = Run::new(1).until(Precision::absolute(0.1));
    let area = run
        .integral_over(&Design::sobol(1, 4096).unwrap(), &[0.0..=f64::INFINITY], |x| exp(-x[0]))
        .unwrap();
    assert_agrees(area, 1.0);
    assert_eq!(area.samples(), 64 * 4096);
}

#[test]
fn an_infinite_variance_shows_through_a_design() {
    let pole =
        Run::new(1).mean_over(&Design::antithetic(1).unwrap(), |u| 1.0 / sqrt(u[0] * sqrt(u[0])));
    assert!(pole.unwrap().warnings().contains(Warning::InfiniteVariance));
}

#[test]
fn designs_past_their_limits_are_refused() {
    let refused = [
        Design::sobol(1112, 16),
        Design::sobol(2, 1000),
        Design::antithetic(0),
        Design::stratified(40, 2),
        Design::stratified(2, 0),
        Design::latin_hypercube(1000, usize::MAX),
    ];
    assert!(refused.iter().all(|design| matches!(design, Err(Error::InvalidArgument { .. }))));
    let design = Design::sobol(2, 1024).unwrap();
    assert!(Run::new(1).samples(2047).mean_over(&design, |u| u[0]).is_err());
    assert!(Run::new(1).integral_over(&design, &[0.0..=1.0], |x| x[0]).is_err());
}

#[test]
fn a_jump_that_no_set_crossed_still_counts() {
    // One set in a thousand has its point between the step and the nearer edge of its cell.
    let at = 358.001 / 512.0;
    let (design, run) = (Design::sobol(2, 512).unwrap(), Run::new(1).samples(16 * 512));
    for slope in [0.0, 1e-3] {
        let mean = run.mean_over(&design, |u| f64::from(u[1] > at) + slope * u[0]).unwrap();
        assert!(mean.interval().contains(&(1.0 - at + 0.5 * slope)) && mean.warnings().is_empty());
        assert!(mean.std_error() < 2.0 / mean.samples() as f64);
    }
}

#[test]
fn controls_work_with_every_design() {
    let payoff = |u: &[f64]| exp(2.0 * u[0] * u[1]);
    // Σ 2ᵏ / (k! (k + 1)²).
    let truth = 1.841_935_755_270_206;
    for design in [Design::antithetic(2), Design::latin_hypercube(2, 50), Design::sobol(2, 256)] {
        let (design, run) = (design.unwrap(), Run::new(1).samples(20_000));
        let controlled = |centre: f64| {
            let mean = run.mean_over_with_controls(&design, |u| {
                let product = u[0] * u[1];
                [payoff(&u), product - centre, product * product - 1.0 / 9.0, u[0] - 0.5]
            });
            mean.unwrap()
        };
        let (plain, helped) = (run.mean_over(&design, |u| payoff(&u)).unwrap(), controlled(0.25));
        assert_agrees(helped, truth);
        assert!(
            helped.warnings().is_empty() && helped.std_error() < 0.75 * plain.std_error(),
            "{helped} {plain} {design:?}"
        );
        assert!(controlled(0.0).warnings().contains(Warning::ControlNotCentred));
    }
}

#[test]
fn a_controls_trend_does_not_hide_a_pole() {
    let design = Design::stratified(1, 31).unwrap();
    let is_quiet = |&seed: &u64| {
        let run = Run::new(seed).samples(14 * 31);
        let mean = run.mean_over_with_controls(&design, |u| [libm::pow(u[0], -0.8), u[0] - 0.5]);
        mean.unwrap().warnings().is_empty()
    };
    // At a rate of 1%, more would come in one of 1000 tries.
    assert!((0..200).filter(is_quiet).count() <= 7);
}
