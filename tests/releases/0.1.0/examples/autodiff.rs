//! A logistic regression whose gradient comes from num-dual's automatic differentiation.

use buffon_mcmc::{Chains, Nuts, WithGradient, check_gradient};
use num_dual::{Dual64, DualNum};

/// Doses, and how many of ten subjects responded.
const TRIALS: [(f64, f64); 5] = [(-2.0, 1.0), (-1.0, 3.0), (0.0, 5.0), (1.0, 7.0), (2.0, 9.0)];

fn ln_posterior([intercept, slope]: [Dual64; 2]) -> Dual64 {
    let prior = -(intercept * intercept + slope * slope) / 50.0;
    TRIALS.iter().fold(prior, |sum, &(dose, responses)| {
        let ln_odds = intercept + slope * dose;
        sum + ln_odds * responses - ln_odds.exp().ln_1p() * 10.0
    })
}

fn main() -> Result<(), buffon_mcmc::Error> {
    // Forward mode: one pass for each coordinate.
    let mut target = WithGradient::new(|x, gradient| {
        let along = |axis| ln_posterior([0, 1].map(|at| Dual64::new(x[at], f64::from(at == axis))));
        let passes = [0, 1].map(along);
        gradient.copy_from_slice(&passes.map(|pass| pass.eps));
        passes[0].re
    });
    check_gradient(&mut target, &[0.3, -0.2])?;
    let draws = Chains::new(7, 4, target, Nuts::new(), |_| [0.0; 2])?.sample_with(
        2000,
        ["intercept", "slope"],
        |x, row| row.copy_from_slice(x),
    )?;
    print!("{}", draws.summary()?);

    // The data are symmetric, so the intercept's posterior mean is 0.
    let intercept = draws.mean("intercept")?;
    assert!(
        intercept.value().abs() < 5.0 * intercept.std_error() && intercept.warnings().is_empty()
    );
    Ok(())
}
