//! Moments that have no formula are given where they exist, and only there.

use std::f64::consts::{PI, SQRT_2};

use buffon_dist::*;
use libm::{exp, log};

use crate::draws::assert_close;

const INFINITY: f64 = f64::INFINITY;

#[track_caller]
fn assert_moments(law: &impl Univariate, expected: [Option<f64>; 2], relative: f64) {
    let found = [law.mean(), law.variance()];
    assert_eq!(found.map(|m| m.is_some()), expected.map(|m| m.is_some()), "{found:?}");
    for (found, expected) in found.into_iter().flatten().zip(expected.into_iter().flatten()) {
        let error = (found - expected).abs();
        assert!(error <= relative * expected.abs().max(1.0), "{found:e} is not {expected:e}");
    }
}

#[test]
fn gaps_atoms_and_long_ranges_of_counts_have_moments() -> Result<(), Error> {
    let modes = Mixture::new([(Normal::new(0.0, 1.0)?, 1.0), (Normal::new(30.0, 1.0)?, 1.0)])?;
    assert_moments(&Truncated::new(modes, -10.0, 50.0)?, [Some(15.0), Some(226.0)], 1e-10);
    for p in [1e-3, 1e-5, 1e-9, 1e-15] {
        let trials = Truncated::new(Geometric::new(p)?, 1, u64::MAX)?;
        assert_moments(&trials, [Some(1.0 / p), Some((1.0 - p) / (p * p))], 1e-10);
    }
    let sample = Empirical::new([1.0, 2.0, 3.0, 10.0])?;
    assert_moments(&Truncated::new(sample.clone(), 1.5, 5.0)?, [Some(2.5), Some(0.25)], 1e-13);
    assert_moments(&Extreme::maximum(sample, 2)?, [Some(5.75), Some(14.312_5)], 1e-13);

    // Even steps, which evenly spaced nodes would take for a straight line.
    let ladder = Truncated::new(Empirical::new((0..30_000).map(f64::from))?, 100.5, 20_100.5)?;
    assert_moments(&ladder, [Some(10_100.5), Some((4e8 - 1.0) / 12.0)], 1e-9);
    let comb = Categorical::new((0..300_000).map(|k| f64::from(k % 2)))?;
    let odd = Truncated::new(comb, 0, 200_000)?;
    assert_moments(&odd, [Some(1e5), Some((1e10 - 1.0) / 3.0)], 1e-9);

    for law in [AnyDiscrete::new(Poisson::new(1e12)?), AnyDiscrete::new(Zipf::new(1 << 40, 1.5)?)] {
        let expected = [law.mean(), law.variance()];
        assert_moments(&Truncated::new(law, 0, u64::MAX)?, expected, 1e-9);
    }
    Ok(())
}

#[test]
fn heavy_tails_have_just_the_moments_that_exist() -> Result<(), Error> {
    assert_moments(&Truncated::new(Cauchy::new(0.0, 1.0)?, 0.0, INFINITY)?, [None; 2], 0.0);
    let half_t = Truncated::new(StudentT::new(2.0)?, 0.0, INFINITY)?;
    assert_moments(&half_t, [Some(SQRT_2), None], 1e-10);
    let wide = Truncated::new(Cauchy::new(0.0, 1.0)?, -1e11, 1e11)?;
    assert_close(wide.variance().unwrap(), 1e11 / libm::atan(1e11) - 1.0, 1e-9);
    for shape in [0.5, 1.0, 1.01, 1.5, 2.0, 2.01, 3.0] {
        let (pareto, root) = (Pareto::new(1.0, shape)?, Pareto::new(1.0, shape / 3.0)?);
        let expected = [pareto.mean(), pareto.variance()];
        assert_moments(&Truncated::new(Pareto::new(0.5, shape)?, 1.0, INFINITY)?, expected, 1e-8);
        assert_moments(&Extreme::minimum(root, 3)?, expected, 1e-8);
        assert_moments(&Monotone::new(Exponential::new(shape)?, exp, log, |x| x)?, expected, 1e-8);
        let ln_slope = |x| -log(3.0) - log(x) * 2.0 / 3.0;
        assert_moments(&Monotone::new(root, libm::cbrt, |y| y * y * y, ln_slope)?, expected, 1e-8);
        let table = NumericalInversion::new(|x| pareto.ln_pdf(x), 1.0..)?;
        assert_moments(&table, expected, 1e-7);
    }
    let trace = [
        (Either::Left(Normal::new(0.0, 1.0)?), 1.0),
        (Either::Right(Cauchy::new(0.0, 1.0)?), 1e-40),
    ];
    assert_moments(&Truncated::new(Mixture::new(trace)?, 0.0, INFINITY)?, [None; 2], 0.0);
    Ok(())
}

#[test]
fn a_table_has_the_moments_of_its_density() -> Result<(), Error> {
    for nu in [0.5, 1.0, 1.1, 1.8, 2.0, 2.2, 3.0, 30.0] {
        let t = Affine::new(StudentT::new(nu)?, 3.0, 0.5)?;
        let expected = [t.mean(), t.variance()];
        assert_moments(&NumericalInversion::new(|x| t.ln_pdf(x), ..)?, expected, 1e-7);
        assert_moments(&NumericalInversion::new(|x| log(t.pdf(x)), ..)?, expected, 1e-7);
    }
    let bounded = NumericalInversion::new(|x| -libm::log1p(x * x), -1.0..1.0)?;
    assert_moments(&bounded, [Some(0.0), Some(4.0 / PI - 1.0)], 1e-10);
    Ok(())
}

#[test]
fn a_tail_that_a_table_cut_off_gains_no_moments() -> Result<(), Error> {
    let cauchy = NumericalInversion::new(|x| log(1.0 / (1.0 + x * x)), ..)?;
    assert_moments(&cauchy, [None; 2], 0.0);
    assert_moments(&Truncated::new(cauchy.clone(), 0.0, INFINITY)?, [None; 2], 0.0);
    assert_moments(&Extreme::maximum(cauchy.clone(), 3)?, [None; 2], 0.0);
    assert_moments(&Monotone::new(cauchy.clone(), |x| -x, |y| -y, |_| 0.0)?, [None; 2], 0.0);
    let angle = Monotone::new(cauchy.clone(), libm::atan, libm::tan, |x| -libm::log1p(x * x))?;
    assert_moments(&angle, [Some(0.0), Some(PI * PI / 12.0)], 1e-8);
    assert_moments(&Truncated::new(cauchy, -1.0, 1.0)?, [Some(0.0), Some(4.0 / PI - 1.0)], 1e-8);
    Ok(())
}
