//! Every family by `sample`, by `fill`, and through its functions.

use buffon::dist::*;
use buffon::multivariate::nalgebra::{Matrix3, Vector3};
use buffon::multivariate::{Dirichlet, MultivariateNormal, MultivariateT};

use super::generators::filled;
use crate::{Bits, Jobs};

pub fn run(jobs: &mut Jobs<'_>) {
    macro_rules! families {
        ($($family:ident :: $constructor:ident $([$($parameter:expr),*])*;)*) => {$($(
            let family = $family::$constructor($($parameter),*).unwrap();
            let name = concat!(stringify!($family), $(" ", stringify!($parameter),)* " fill");
            filled(jobs, name, |rng, out| family.fill(rng, out));
            evaluated(jobs, &name[..name.len() - " fill".len()], &family);
        )*)*};
    }
    families! {
        Uniform::new [-1.0, 3.0];
        Normal::new [1.0, 2.0];
        LogNormal::new [0.0, 1.5];
        Exponential::new [5.0];
        Laplace::new [0.0, 2.0];
        Cauchy::new [0.0, 2.0];
        Logistic::new [0.0, 2.0];
        Gumbel::new [0.0, 2.0];
        Rayleigh::new [2.0];
        Pareto::new [1.0, 2.5];
        Weibull::new [1.5, 2.0];
        Triangular::new [0.0, 1.0, 4.0];
        Gamma::with_rate [2.5, 1.0] [0.3, 1.0];
        InverseGamma::new [3.0, 1.0];
        ChiSquared::new [5.0];
        Beta::new [2.0, 4.0] [0.1, 0.4];
        StudentT::new [5.0] [0.7];
        FisherF::new [3.0, 7.0];
        InverseGaussian::new [1.0, 2.0];
        TruncatedNormal::new [0.0, 1.0, -1.0, 2.0] [0.0, 1.0, 8.0, 20.0];
        Bernoulli::new [0.3];
        Binomial::new [10, 0.25] [1000, 0.3] [1 << 40, 0.5];
        Geometric::new [0.2];
        NegativeBinomial::new [2.5, 0.3] [50.0, 0.001];
        Poisson::new [4.0] [1000.0] [1e12];
        Hypergeometric::new [50, 20, 10] [10_000_000, 4_000_000, 1_000_000];
        Zipf::new [1_000_000, 1.2];
        DiscreteUniform::new [1, 6];
    }
    filled(jobs, "UniformF32 fill", |rng, out| UniformF32::new(-1.0, 3.0).unwrap().fill(rng, out));
    filled(jobs, "NormalF32 fill", |rng, out| NormalF32::new(1.0, 2.0).unwrap().fill(rng, out));
    filled(jobs, "ExponentialF32 fill", |rng, out| {
        ExponentialF32::new(5.0).unwrap().fill(rng, out)
    });
    let truncated = Truncated::new(Gamma::with_rate(2.5, 1.0).unwrap(), 1.0, 3.0).unwrap();
    filled(jobs, "Truncated fill", |rng, out| truncated.fill(rng, out));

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
fn evaluated<T: Bits>(
    jobs: &mut Jobs<'_>,
    name: &str,
    family: &(impl Distribution<T> + Univariate<Value = T> + Density<T>),
) {
    jobs.run(name, &mut |rng, digest| {
        (0..100).for_each(|_| digest.add(&[family.sample(rng)]));
        for x in [family.quantile(0.3), family.isf(1e-9)].map(Result::unwrap) {
            digest.add(&[x]);
            digest.add(&[family.cdf(x), family.ln_sf(x), family.ln_density(&x)]);
        }
    });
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
