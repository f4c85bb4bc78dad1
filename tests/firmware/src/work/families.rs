//! Distributions without a heap.

use buffon::dist::*;
use buffon::multivariate::nalgebra::{Matrix3, Vector3};
use buffon::multivariate::{Dirichlet, MultivariateNormal, MultivariateT};

use super::generators::filled;
use crate::Jobs;

pub fn run(jobs: &mut Jobs<'_>) {
    let (gamma, poisson) = (Gamma::with_rate(0.3, 1.0).unwrap(), Poisson::new(1000.0).unwrap());
    filled(jobs, "Gamma fill", |rng, out| gamma.fill(rng, out));
    filled(jobs, "Poisson fill", |rng, out| poisson.fill(rng, out));
    let truncated = Truncated::new(Gamma::with_rate(2.5, 1.0).unwrap(), 1.0, 3.0).unwrap();
    filled(jobs, "Truncated fill", |rng, out| truncated.fill(rng, out));

    let far = Truncated::new(Gamma::with_rate(2.5, 1.0).unwrap(), 40.0, f64::INFINITY).unwrap();
    filled(jobs, "far Truncated fill", |rng, out| far.fill(rng, out));

    let beta = Rejection::new(
        Uniform::new(0.0, 1.0).unwrap(),
        |&x| Beta::new(2.0, 4.0).unwrap().ln_pdf(x),
        0.75,
    )
    .unwrap();
    filled(jobs, "Rejection fill", |rng, out| assert!(beta.fill(rng, out).is_ok()));

    let (mean, covariance) =
        (Vector3::new(1.0, 2.0, 3.0), Matrix3::new(4.0, 1.0, 0.5, 1.0, 2.0, 0.3, 0.5, 0.3, 1.0));
    vectors(
        jobs,
        "MultivariateNormal fill",
        MultivariateNormal::with_covariance(mean, covariance).unwrap(),
    );
    vectors(
        jobs,
        "singular MultivariateNormal fill",
        MultivariateNormal::with_covariance(mean, Matrix3::repeat(2.0)).unwrap(),
    );
    vectors(jobs, "MultivariateT fill", MultivariateT::new(mean, covariance, 4.0).unwrap());
    vectors(jobs, "Dirichlet fill", Dirichlet::new(mean).unwrap());
}

#[inline(never)]
fn vectors(
    jobs: &mut Jobs<'_>,
    name: &str,
    family: impl BulkSample<Vector3<f64>> + Density<Vector3<f64>>,
) {
    let mut buffer = [Vector3::zeros(); 201];
    jobs.run(name, &mut |rng, digest| {
        family.fill(rng, &mut buffer);
        buffer[0] = family.sample(rng);
        buffer.iter().for_each(|vector| digest.add(vector.as_slice()));
        digest.add(&[family.ln_density(&buffer[0])]);
    });
}
