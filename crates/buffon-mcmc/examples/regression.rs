//! A Bayesian linear regression by NUTS, on data made with known coefficients.

use buffon_core::math::ln;
use buffon_core::transform::normal;
use buffon_core::{SeedableRng, Xoshiro256x8};
use buffon_mcmc::Constraint::{Positive, Real};
use buffon_mcmc::{Chains, Nuts, Parameters, WithGradient, check_gradient};

const TRUTH: [f64; 3] = [1.5, -0.8, 0.5];

fn main() -> Result<(), buffon_mcmc::Error> {
    let mut rng = Xoshiro256x8::seed_from_u64(1);
    let observe = |x| (x, TRUTH[0] + TRUTH[1] * x + TRUTH[2] * normal(&mut rng));
    let data: Vec<(f64, f64)> = (0..200).map(|step| 0.05 * f64::from(step)).map(observe).collect();

    // Normal priors with sd 10 on the coefficients, and an exponential one on the noise.
    let parameters =
        Parameters::new([("intercept", Real, 1), ("slope", Real, 1), ("noise", Positive, 1)])?;
    let mut target = parameters.target(WithGradient::new(|values, gradient| {
        let (intercept, slope, noise) = (values[0], values[1], values[2]);
        let mut ln_density = -(intercept * intercept + slope * slope) / 200.0 - noise;
        gradient.copy_from_slice(&[-intercept / 100.0, -slope / 100.0, -1.0]);
        for (x, y) in &data {
            let residual = (y - intercept - slope * x) / noise;
            ln_density -= 0.5 * residual * residual + ln(noise);
            gradient[0] += residual / noise;
            gradient[1] += residual / noise * x;
            gradient[2] += (residual * residual - 1.0) / noise;
        }
        ln_density
    }));
    check_gradient(&mut target, &parameters.random_start(&mut rng))?;

    let mut chains = Chains::new(7, 4, target, Nuts::new(), |rng| parameters.random_start(rng))?;
    let draws = chains.sample_parameters(1000, &parameters)?;
    let table = draws.summary()?;
    print!("{table}");
    println!(
        "the mean response at x = 5: {}",
        draws.mean_of(|values| values[0] + 5.0 * values[1])?
    );

    assert!(table.warnings().is_empty());
    assert!(
        table
            .rows()
            .zip(TRUTH)
            .all(|((_, found), truth)| (found.mean - truth).abs() < 4.0 * found.sd)
    );
    Ok(())
}
