use std::f64::consts::PI;

use buffon_core::math::{exp, sqrt};
use buffon_core::transform::{integer_up_to, normal, uniform, uniform_open};
use buffon_core::{Streams, Xoshiro256x8};
use buffon_dist::Normal;
use buffon_estimate::{Error, Precision, Run, Warning};

use crate::assert_agrees;

const RUN: Run<'_> = Run::new(1).samples(100_000);

#[test]
fn integrals_over_every_kind_of_interval() {
    let (bell, far) = (|x: f64| exp(-x * x), f64::INFINITY);
    assert_agrees(RUN.integral(-far..=far, bell).unwrap(), sqrt(PI));
    assert_agrees(RUN.integral(2.0..=far, |x| exp(-x)).unwrap(), exp(-2.0));
    assert_agrees(RUN.integral(-far..=1.0, exp).unwrap(), exp(1.0));
    assert_agrees(RUN.integral(-1.0..=3.0, |x| x).unwrap(), 4.0);
    assert_agrees(
        RUN.integral_over_box([0.0..=far, 0.0..=2.0], |[x, y]| bell(x) * y).unwrap(),
        sqrt(PI),
    );
    for bad in [1.0..=0.0, f64::NAN..=1.0, 0.0..=f64::NAN, far..=far] {
        assert!(matches!(RUN.integral(bad, bell), Err(Error::InvalidArgument { .. })));
    }
}

#[test]
fn a_mean_that_does_not_exist_is_flagged() {
    let cauchy = RUN.mean(|rng| normal(rng) / normal(rng)).unwrap();
    let lower_tail = RUN.mean(|rng| -1.0 / uniform_open(rng)).unwrap();
    assert!(
        [cauchy, lower_tail].iter().all(|mean| mean.warnings().contains(Warning::InfiniteVariance))
    );
}

#[test]
fn a_condition_that_never_holds_is_an_error() {
    assert!(matches!(RUN.conditional_mean(|_| None), Err(Error::TooFewSamples { found: 0, .. })));
    assert!(matches!(RUN.conditional_probability(|_| None), Err(Error::TooFewSamples { .. })));
}

#[test]
fn a_denominator_about_zero_is_flagged() {
    assert!(
        RUN.ratio(|rng| [1.0, normal(rng)])
            .unwrap()
            .warnings()
            .contains(Warning::DenominatorNearZero)
    );
    assert!(RUN.ratio(|_| [1.0, 0.0]).is_err());
}

#[test]
fn repeated_and_constant_controls_do_no_harm() {
    let controlled = RUN.mean_with_controls(|rng| {
        let u = uniform(rng);
        [exp(u), u - 0.5, 2.0 * u - 1.0, 0.0]
    });
    assert_agrees(controlled.clone().unwrap(), exp(1.0) - 1.0);
    assert!(
        controlled.unwrap().std_error()
            < 0.15 * RUN.mean(|rng| exp(uniform(rng))).unwrap().std_error()
    );
}

#[test]
fn a_precision_binds_every_quantity() {
    let means =
        Run::new(1).until(Precision::absolute(0.01)).means(|rng| [normal(rng), 3.0 * normal(rng)]);
    assert!(means.unwrap().estimates().iter().all(|mean| mean.std_error() <= 0.01));
    let quantiles =
        Run::new(1).until(Precision::absolute(0.01)).quantiles(&[0.5, 0.999], normal).unwrap();
    assert!(quantiles.iter().all(|quantile| quantile.std_error() <= 0.01));
    assert_agrees(quantiles[1], 3.090232306167813);
}

#[test]
fn quantiles_are_the_order_statistics_of_all_the_draws() {
    let mut draws: Vec<f64> = (0..300)
        .flat_map(|block| {
            let mut rng = Xoshiro256x8::from_stream(1, block);
            (0..1000).map(move |_| normal(&mut rng))
        })
        .collect();
    draws.sort_by(f64::total_cmp);
    let found = Run::new(1)
        .samples(300_000)
        .block_size(1000)
        .quantiles(&[0.00001, 0.25, 0.5], normal)
        .unwrap();
    assert_eq!(
        [0, 1, 2].map(|at| found[at].value()),
        [draws[(300_000.0 * 0.00001f64).ceil() as usize - 1], draws[74_999], draws[149_999]]
    );
    assert!(
        found[0].warnings().contains(Warning::FewEffectiveSamples)
            && found[1].warnings().is_empty()
    );
    assert!(RUN.quantile(1.0, normal).is_err() && RUN.quantile(f64::NAN, normal).is_err());
}

#[test]
fn a_quantile_between_two_counts_reaches_both() {
    let die = |rng: &mut Xoshiro256x8| 1.0 + integer_up_to(rng, 5) as f64;
    let [inside, between] = RUN.quantiles(&[0.4, 0.5], die).unwrap()[..] else { panic!() };
    assert_eq!((inside.value(), inside.std_error()), (3.0, 0.0));
    assert!(between.interval().contains(&3.0) && between.interval().contains(&4.0), "{between}");
}

#[test]
fn a_large_bias_does_not_spoil_the_variance() {
    let assessed = RUN.assess(-1e4, normal).unwrap();
    assert_agrees(assessed.bias, 1e4);
    assert_agrees(assessed.variance, 1.0);
    assert_agrees(assessed.mean_squared_error, 1e8 + 1.0);
    assert!(assessed.time_variance().unwrap() > 0.0);
}

#[test]
fn a_run_keeps_its_accuracy_at_a_mean_of_1e9() {
    let (near, far) = (RUN.mean(normal).unwrap(), RUN.mean(|rng| 1e9 + normal(rng)).unwrap());
    assert!((far.value() - 1e9 - near.value()).abs() < 1e-5);
    assert!((far.std_error() / near.std_error() - 1.0).abs() < 1e-6 && far.warnings().is_empty());
    let constant = RUN.mean(|_| 0.1).unwrap();
    assert_eq!((constant.value(), constant.std_error()), (0.1, 0.0));
}

#[test]
fn mass_far_from_the_origin_is_found_once_its_place_is_given() {
    let (far, line) = (f64::INFINITY, f64::NEG_INFINITY..=f64::INFINITY);
    for (centre, sd) in [(1000.0, 1.0), (-3e9, 1e3), (1e-3, 1e-9)] {
        let law = Normal::new(centre, sd).unwrap();
        assert!(!RUN.integral(line.clone(), |x| law.pdf(x)).unwrap().warnings().is_empty());
        let (below, above) = (centre - sd, centre + 2.0 * sd);
        for range in [line.clone(), below..=far, -far..=above, below..=above, above..=far] {
            let truth = law.cdf(*range.end()) - law.cdf(*range.start());
            let mass = RUN.integral_around(range, centre + sd, 3.0 * sd, |x| law.pdf(x)).unwrap();
            assert_agrees(mass, truth);
            assert!(mass.warnings().is_empty() && mass.std_error() < 0.02 * truth, "{mass}");
        }
    }
    let bump = |[x, y]: [f64; 2]| exp(-(x - 500.0) * (x - 500.0) - 1e6 * y);
    let volume =
        RUN.integral_over_box_around([line.clone(), 0.0..=1.0], [500.0, 0.0], [1.0, 1e-6], bump);
    assert_agrees(volume.unwrap(), 1e-6 * sqrt(PI));
    for (centre, scale) in [(f64::NAN, 1.0), (0.0, 0.0), (0.0, far)] {
        let refused = RUN.integral_around(line.clone(), centre, scale, |_| 0.0);
        assert!(matches!(refused, Err(Error::InvalidArgument { .. })));
    }
}

#[test]
fn a_control_that_is_not_centred_is_flagged() {
    let flagged = |offsets: [f64; 2]| {
        let mean = RUN.mean_with_controls(|rng| {
            let (u, z) = (uniform(rng), 1e-3 * normal(rng));
            [exp(u), u - offsets[0], u + z - offsets[1]]
        });
        mean.unwrap().warnings().contains(Warning::ControlNotCentred)
    };
    assert!(!flagged([0.5, 0.5]) && flagged([0.0, 0.0]));
    // Each is within a standard error of 0, but their difference is not.
    assert!(flagged([0.5, 0.5001]));
}

#[test]
fn it_is_the_controlled_values_whose_tails_count() {
    let heavy_but_explained = RUN.mean_with_controls(|rng| {
        let control = exp(2.5 * normal(rng)) - exp(3.125);
        [uniform(rng) + control, control]
    });
    assert!(!heavy_but_explained.unwrap().warnings().contains(Warning::InfiniteVariance));
    let tame_but_for_a_few = RUN.ratio(|rng| {
        let u = uniform_open(rng);
        [1e3 * u + 1e-3 * normal(rng) / normal(rng), u]
    });
    assert!(tame_but_for_a_few.unwrap().warnings().contains(Warning::InfiniteVariance));
}
