//! Tests of fit against known values. `cargo xtask verify` checks that their p-values are uniform.

use buffon_dist::fit::{FitError, Test, chi_squared_of_counts, kolmogorov_smirnov_of_two};
use buffon_dist::*;

use crate::draws::{assert_close, rng};

type Outcome = Result<(), Box<dyn std::error::Error>>;

/// The p-values are those of SciPy's `kstwo`, which is exact up to 140 observations.
#[test]
fn kolmogorov_smirnov_has_its_distribution() -> Outcome {
    for (count, gap, expected) in [
        (1, 0.7, 0.6000000000000001),
        (5, 0.3, 0.664),
        (10, 0.2, 0.7487190399999999),
        (20, 0.45, 0.00032446411409554644),
        (100, 0.0537, 0.9202652863045515),
        (140, 0.16, 0.0013440163244194184),
        (140, 0.4, 9.968909167860116e-21),
        (1000, 0.03, 0.3226902143914636),
        (1001, 0.03, 0.3221171653145285),
        (1001, 0.015, 0.975463241675291),
        (200000, 0.004, 0.003314212822560255),
    ] {
        let data: Vec<f64> =
            (0..count).map(|i| (f64::from(i) / f64::from(count) + gap).min(1.0)).collect();
        let result = Test::KolmogorovSmirnov.of(&data, &Uniform::new(0.0, 1.0)?)?;
        assert_close(result.statistic(), gap, 1e-12);
        assert_close(result.p_value(), expected, if count <= 140 { 1e-9 } else { 1e-4 / expected });
    }
    // The gap is at the step from 0 to 1, and not below the least observation.
    let counts = Test::KolmogorovSmirnov.of(&[0, 1, 1, 1], &Bernoulli::new(0.5)?)?;
    assert_eq!(counts.statistic(), 0.25);
    Ok(())
}

#[test]
fn two_samples_have_their_exact_p_values() -> Outcome {
    let ramp = |count: u32, step: f64, start: f64| {
        (0..count).map(|i| f64::from(i) * step + start).collect::<Vec<_>>()
    };
    // From SciPy's `ks_2samp`.
    let near = kolmogorov_smirnov_of_two(&ramp(47, 0.8, 3.05), &ramp(30, 1.0, 0.0))?;
    assert_close(near.p_value(), 0.0599373292643835, 1e-12);
    let far = kolmogorov_smirnov_of_two(&ramp(3000, 1.0, 0.0), &ramp(2000, 1.5, 400.25))?;
    assert_close(far.p_value(), 3.9657264448586295e-19, 1e-9);
    // With two values this is Fisher's exact test: 34 of the 70 deals are as uneven.
    assert_close(
        kolmogorov_smirnov_of_two(&[0, 0, 0, 1], &[0, 1, 1, 1_u64])?.p_value(),
        34.0 / 70.0,
        1e-14,
    );
    assert_eq!(kolmogorov_smirnov_of_two(&[1.0, 1.0], &[1.0])?.p_value(), 1.0);
    Ok(())
}

#[test]
fn what_cannot_be_tested_is_refused() -> Outcome {
    let (normal, poisson) = (Normal::new(0.0, 1.0)?, Poisson::new(2.0)?);
    assert!(matches!(Test::AndersonDarling.of(&[1, 2, 3], &poisson), Err(FitError::Untestable(_))));
    assert_eq!(Test::ChiSquared.of(&[0.1; 9], &normal), Err(FitError::TooFew));
    assert!(Test::KolmogorovSmirnov.of(&[0.1, f64::NAN], &normal).is_err());
    assert!(
        kolmogorov_smirnov_of_two(&[0.1], &[]).is_err()
            && chi_squared_of_counts(&[9, 9], &[1.0]).is_err()
    );
    assert_eq!(chi_squared_of_counts(&[9, 9, 1], &[1.0, 1.0, 0.0])?.p_value(), 0.0);
    assert_eq!(Test::AndersonDarling.of(&[-1.0, 1.0], &Exponential::new(1.0)?)?.p_value(), 0.0);
    let weighted = Normal::fitter().fit_weighted(&[1.0, 2.0], &[1.0, 2.0])?;
    assert!(weighted.test(Test::KolmogorovSmirnov, &[1.0, 2.0], &mut rng()).is_err());
    Ok(())
}

/// Data at the 5% point of Lilliefors's test, which Stephens (1974) puts at 0.895.
#[test]
fn the_bootstrap_allows_for_the_fit() -> Outcome {
    let (standard, count) = (Normal::new(0.0, 1.0)?, 2500);
    let scores: Vec<f64> = (0..count)
        .map(|i| standard.quantile((f64::from(i) + 0.5) / f64::from(count)))
        .collect::<Result<_, _>>()?;
    let bent = |bend: f64| scores.iter().map(|z| z + bend * z * z).collect::<Vec<_>>();
    let known = |bend: f64| {
        Test::KolmogorovSmirnov
            .of(&bent(bend), Normal::fit(&bent(bend)).unwrap().distribution())
            .unwrap()
    };
    let bend = (1..200)
        .map(|step| 0.0005 * f64::from(step))
        .find(|&bend| 50.0 * known(bend).statistic() > 0.895)
        .unwrap();
    let fitted =
        Normal::fit(&bent(bend))?.test(Test::KolmogorovSmirnov, &bent(bend), &mut rng())?;
    assert!(known(bend).p_value() > 0.35 && fitted.replicates() > 500);
    assert!((fitted.p_value() - 0.05).abs() < 4.0 * fitted.std_error(), "{fitted:?}");
    Ok(())
}
