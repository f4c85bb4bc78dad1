//! The work that needs a heap.

use buffon::dist::NumericalInversion;
use buffon::estimate::Design;
use buffon::math::ln;
use buffon::mcmc::Tempering;
use buffon::prelude::*;

use super::generators::filled;
use crate::Jobs;

pub fn run(jobs: &mut Jobs<'_>) {
    let categorical = Categorical::new((1..=100).map(f64::from)).unwrap();
    filled(jobs, "Categorical fill", |rng, out| categorical.fill(rng, out));
    let line = f64::NEG_INFINITY..f64::INFINITY;
    let densities: [(_, fn(f64) -> f64, _); 3] = [
        ("inversion: a quartic on an interval", |x| -x * x * x * x, 1.0..2.0),
        ("inversion: normal", |x| -0.5 * x * x, line.clone()),
        ("inversion: Cauchy", |x| -ln(1.0 + x * x), line),
    ];
    for (name, ln_density, support) in densities {
        jobs.run(name, &mut |rng, digest| {
            let (inversion, mut draws) =
                (NumericalInversion::new(ln_density, support.clone()).unwrap(), [0.0; 37]);
            inversion.fill(rng, &mut draws);
            digest.add(&draws);
            digest.add(&[inversion.ln_normaliser(), inversion.variance().unwrap_or_default()]);
        });
    }

    jobs.run("Sobol points", &mut |_, digest| {
        let design = Design::sobol(5, 64).unwrap();
        digest.add_estimate(
            Run::new(7).samples(1024).mean_over(&design, |u| u.iter().product()).unwrap(),
        );
    });
    let network = Network::builder()
        .table("Rain", &["yes", "no"], &[], &[0.2, 0.8])
        .table("Sprinkler", &["on", "off"], &["Rain"], &[0.01, 0.99, 0.4, 0.6])
        .noisy_or("Lawn", ["wet", "dry"], &[("Rain", "yes", 0.8), ("Sprinkler", "on", 0.9)], 0.01)
        .build()
        .unwrap();
    for (name, method) in [
        ("a network exactly", Method::Exact),
        ("a network by rejection", Method::Rejection),
        ("a network by weighting", Method::Weighting),
        ("a network by importance", Method::Importance),
        ("a network by Gibbs", Method::Gibbs),
        ("a network by Metropolis", Method::Metropolis),
    ] {
        jobs.run(name, &mut |_, digest| {
            let query = network.query().given("Lawn", "wet").method(method);
            let answer = query.run(&Run::new(7).samples(5000)).unwrap();
            digest.add_estimate(answer.probability("Rain", "yes").unwrap());
        });
    }

    let target = WithGradient::new(|x, gradient| {
        let bend = x[1] - x[0] * x[0];
        gradient.copy_from_slice(&[4.0 * bend * x[0] - 2.0 * x[0], -2.0 * bend]);
        -x[0] * x[0] - bend * bend
    });
    for (name, nuts) in [("NUTS", Nuts::new()), ("dense NUTS", Nuts::new().metric(Metric::Dense))] {
        jobs.run(name, &mut |_, digest| {
            let chains = Chains::new(7, 2, target.clone(), nuts.clone(), |rng| [normal(rng); 2]);
            digest.add_estimate(
                chains.unwrap().warmup(100).sample(100).unwrap().mean("x[2]").unwrap(),
            );
        });
    }
    jobs.run("a model", &mut |_, digest| digest.add_estimate(fitted_slope()));
    jobs.run("a tempered random walk", &mut |_, digest| {
        let chains =
            Chains::new(7, 1, target.clone(), Tempering::new(RandomWalk::new(), 3), |_| [0.0; 2]);
        digest.add_estimate(chains.unwrap().warmup(200).mean(200, |x| x[1]).unwrap());
    });
}

fn fitted_slope() -> Estimate {
    use buffon::model::prelude::{DataMatrix, Model, half_normal, normal, poisson_log};
    let x =
        DataMatrix::from_fn(9, 2, |row, column| if column == 0 { 1.0 } else { 0.25 * row as f64 })
            .unwrap();
    let model = Model::new(|m| {
        let beta = m.vector("beta", 2, normal(0.0, m.scalar("sd", half_normal(2.0))));
        m.observe("counts", &[1, 0, 2, 3, 2, 6, 5, 9, 11], poisson_log(&x * beta));
    });
    model
        .unwrap()
        .sampler(7)
        .chains(1)
        .warmup(60)
        .draws(40)
        .sample()
        .unwrap()
        .mean("beta[2]")
        .unwrap()
}
