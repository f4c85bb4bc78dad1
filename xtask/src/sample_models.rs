//! Models with reference posteriors, most of them from posteriordb, written as a user would.

use std::path::Path;

use anyhow::Context;
use buffon_core::math::ln;
use buffon_model::prelude::*;
use serde_json::Value;

type Made = anyhow::Result<Model<'static>>;

pub struct Sample {
    folder: &'static str,
    pub name: &'static str,
    make: fn(&Data) -> Made,
}

const fn sample(folder: &'static str, name: &'static str, make: fn(&Data) -> Made) -> Sample {
    Sample { folder, name, make }
}

pub const SAMPLES: [Sample; 15] = [
    sample("posteriors", "eight_schools_noncentered", eight_schools),
    sample("posteriors", "kidscore_momiq", test_scores),
    sample("posteriors", "arK", autoregression),
    sample("posteriors", "garch11", garch),
    sample("posteriors", "low_dim_gauss_mix", two_normals),
    sample("posteriors", "sblrc_blr", correlated_regression),
    sample("models", "wells", wells),
    sample("models", "diamonds", diamonds),
    sample("models", "radon", radon),
    sample("models", "seeds", seeds),
    sample("models", "lkj_slopes", correlated_slopes),
    sample("models", "hmm_example", two_regimes),
    sample("models", "gp_pois_regr", gaussian_process),
    sample("models", "lotka_volterra", predators_and_prey),
    sample("models", "weibull_censored", survival),
];

impl Sample {
    /// The model, and its whole file in the folder of public data.
    pub fn load(&self, data: &Path) -> anyhow::Result<(Model<'static>, Value)> {
        let path = data.join(self.folder).join(self.name).with_extension("json");
        let text = std::fs::read(&path).with_context(|| path.display().to_string())?;
        let file: Value = serde_json::from_slice(&text)?;
        Ok(((self.make)(&Data(&file["data"]))?, file))
    }
}

struct Data<'v>(&'v Value);

impl Data<'_> {
    fn get<T: serde::de::DeserializeOwned>(&self, name: &str) -> anyhow::Result<T> {
        serde_json::from_value(self.0[name].clone()).with_context(|| format!("the data's {name}"))
    }

    fn columns<const N: usize>(&self, names: [&str; N]) -> anyhow::Result<[Vec<f64>; N]> {
        let mut columns = [const { Vec::new() }; N];
        for (column, name) in columns.iter_mut().zip(names) {
            *column = self.get(name)?;
        }
        Ok(columns)
    }

    fn matrix(&self, name: &str) -> anyhow::Result<DataMatrix> {
        Ok(DataMatrix::from_rows(&self.get::<Vec<Vec<f64>>>(name)?)?)
    }

    /// The files count from 1.
    fn indices(&self, name: &str) -> anyhow::Result<Vec<usize>> {
        Ok(self.get::<Vec<usize>>(name)?.iter().map(|index| index.wrapping_sub(1)).collect())
    }
}

fn centred(column: &[f64]) -> Vec<f64> {
    let mean = column.iter().sum::<f64>() / column.len() as f64;
    column.iter().map(|x| x - mean).collect()
}

fn eight_schools(data: &Data) -> Made {
    let [y, sigma] = data.columns(["y", "sigma"])?;
    Ok(Model::new(move |m| {
        let mu = m.scalar("mu", normal(0.0, 5.0));
        let tau = m.scalar("tau", half_cauchy(5.0));
        let z = m.vector("z", y.len(), normal(0.0, 1.0));
        let theta = m.record("theta", mu + tau * z);
        m.observe("y", &y, normal(theta, &sigma));
    })?)
}

fn test_scores(data: &Data) -> Made {
    let [score, iq] = data.columns(["kid_score", "mom_iq"])?;
    Ok(Model::new(move |m| {
        let [intercept, slope] = m.vector("beta", 2, flat()).entries();
        let sigma = m.scalar("sigma", half_cauchy(2.5));
        m.observe("kid_score", &score, normal(intercept + slope * &iq, sigma));
    })?)
}

fn autoregression(data: &Data) -> Made {
    let (y, lags): (Vec<f64>, usize) = (data.get("y")?, data.get("K")?);
    let past = DataMatrix::from_fn(y.len() - lags, lags, |row, lag| y[row + lags - 1 - lag])?;
    Ok(Model::new(move |m| {
        let alpha = m.scalar("alpha", normal(0.0, 10.0));
        let beta = m.vector("beta", lags, normal(0.0, 10.0));
        let sigma = m.scalar("sigma", half_cauchy(2.5));
        m.observe("y", &y[lags..], normal(alpha + &past * beta, sigma));
    })?)
}

fn garch(data: &Data) -> Made {
    let (y, first_sd): (Vec<f64>, f64) = (data.get("y")?, data.get("sigma1")?);
    Ok(Model::new(move |m| {
        let mu = m.scalar("mu", flat());
        let alpha0 = m.scalar("alpha0", flat().above(0.0));
        let alpha1 = m.scalar("alpha1", flat().between(0.0, 1.0));
        let beta1 = m.scalar("beta1", flat().between(0.0, 1.0 - alpha1));
        let shock = alpha0 + alpha1 * (&y[..y.len() - 1] - mu).square();
        let variance = shock.prepend(first_sd * first_sd).recurrence(beta1);
        m.observe("y", &y, normal(mu, variance.sqrt()));
    })?)
}

fn two_normals(data: &Data) -> Made {
    let [y] = data.columns(["y"])?;
    Ok(Model::new(move |m| {
        let [low, high] = m.vector("mu", 2, normal(0.0, 2.0).within(Constraint::Ordered)).entries();
        let [low_sd, high_sd] = m.vector("sigma", 2, half_normal(2.0)).entries();
        let theta = m.scalar("theta", beta(5.0, 5.0));
        let parts = [normal(low, low_sd).weight(theta), normal(high, high_sd).weight(1.0 - theta)];
        m.observe("y", &y, mixture(&parts));
    })?)
}

fn correlated_regression(data: &Data) -> Made {
    let (x, [y]) = (data.matrix("X")?, data.columns(["y"])?);
    Ok(Model::new(move |m| {
        let beta = m.vector("beta", x.columns(), normal(0.0, 10.0));
        let sigma = m.scalar("sigma", half_normal(10.0));
        m.observe("y", &y, normal(&x * beta, sigma));
    })?)
}

fn wells(data: &Data) -> Made {
    let [switched, dist, arsenic, assoc, educ] =
        data.columns(["switched", "dist", "arsenic", "assoc", "educ"])?;
    let (dist, arsenic) = (centred(&dist), centred(&arsenic));
    let row = |i: usize| {
        [dist[i] / 100.0, arsenic[i], dist[i] / 100.0 * arsenic[i], assoc[i], educ[i] / 4.0]
    };
    let x = DataMatrix::from_fn(switched.len(), 5, |i, j| row(i)[j])?;
    Ok(Model::new(move |m| {
        let (alpha, beta) = (m.scalar("alpha", flat()), m.vector("beta", 5, flat()));
        m.observe("switched", &switched, bernoulli_logit(alpha + &x * beta));
    })?)
}

fn diamonds(data: &Data) -> Made {
    let [carat] = data.columns(["carat"])?;
    let [ln_price, sizes @ ..] = data
        .columns(["price", "x", "y", "z"])?
        .map(|all| all.into_iter().map(ln).collect::<Vec<_>>());
    let mut columns = [&[carat.clone()][..], &sizes].concat();
    for factor in ["cut", "color", "clarity"] {
        let (level, contrasts): (_, Vec<Vec<f64>>) =
            (data.indices(factor)?, data.get(&format!("{factor}_contrasts"))?);
        columns.extend(
            (0..contrasts.len() - 1).map(|j| level.iter().map(|&k| contrasts[k][j]).collect()),
        );
    }
    columns.extend(sizes.map(|size| size.iter().zip(&carat).map(|(a, b)| a * b).collect()));
    let x = DataMatrix::from_columns(
        &columns.iter().map(|column| centred(column)).collect::<Vec<_>>(),
    )?;
    Ok(Model::new(move |m| {
        let b = m.vector("b", x.columns(), normal(0.0, 1.0));
        let intercept = m.scalar("Intercept", student_t(3.0, 8.0, 10.0));
        let sigma = m.scalar("sigma", student_t(3.0, 0.0, 10.0).above(0.0));
        m.observe("ln_price", &ln_price, normal(intercept + &x * b, sigma));
    })?)
}

fn radon(data: &Data) -> Made {
    let [floor, ln_radon] = data.columns(["floor_measure", "log_radon"])?;
    let (county, counties) = (data.indices("county_idx")?, data.get("J")?);
    Ok(Model::new(move |m| {
        let [mu_alpha, mu_beta] =
            ["mu_alpha", "mu_beta"].map(|name| m.scalar(name, normal(0.0, 10.0)));
        let [sigma_alpha, sigma_beta, sigma_y] =
            ["sigma_alpha", "sigma_beta", "sigma_y"].map(|name| m.scalar(name, half_normal(1.0)));
        let alpha = m.record(
            "alpha",
            mu_alpha + sigma_alpha * m.vector("alpha_raw", counties, normal(0.0, 1.0)),
        );
        let beta = m.record(
            "beta",
            mu_beta + sigma_beta * m.vector("beta_raw", counties, normal(0.0, 1.0)),
        );
        m.observe(
            "log_radon",
            &ln_radon,
            normal(alpha.gather(&county) + beta.gather(&county) * &floor, sigma_y),
        );
    })?)
}

fn seeds(data: &Data) -> Made {
    let [sprouted, sown, x1, x2] = data.columns(["n", "N", "x1", "x2"])?;
    Ok(Model::new(move |m| {
        let [a0, a1, a2, a12] = ["alpha0", "alpha1", "alpha2", "alpha12"]
            .map(|name| m.scalar(name, normal(0.0, 1000.0)));
        let tau = m.scalar("tau", gamma(0.001, 0.001));
        m.record("log_tau", tau.ln());
        let b = m.vector("b", sown.len(), normal(0.0, m.record("sigma", 1.0 / tau.sqrt())));
        m.observe(
            "n",
            &sprouted,
            binomial_logit(&sown, a0 + a1 * &x1 + (a2 + a12 * &x1) * &x2 + b),
        );
    })?)
}

fn correlated_slopes(data: &Data) -> Made {
    let [x1, x2, y] = data.columns(["x1", "x2", "y"])?;
    let (group, groups) = (data.indices("group")?, data.get("J")?);
    Ok(Model::new(move |m| {
        let beta = m.vector("beta", 3, normal(0.0, 5.0));
        let tau = m.vector("tau", 3, half_normal(2.0));
        let factor = m.matrix("L", 3, 3, lkj_cholesky(2.0));
        let z = m.matrix("z", groups, 3, normal(0.0, 1.0));
        let sigma = m.scalar("sigma", exponential(1.0));
        m.record("Omega", factor * factor.transpose());
        let b = m.record("b", (z * factor.scale_rows(tau).transpose()).add_to_rows(beta));
        let [b0, b1, b2] = [0, 1, 2].map(|column| b.column(column).gather(&group));
        m.observe("y", &y, normal(b0 + b1 * &x1 + b2 * &x2, sigma));
    })?)
}

fn two_regimes(data: &Data) -> Made {
    let [y] = data.columns(["y"])?;
    Ok(Model::new(move |m| {
        let [theta1, theta2] =
            ["theta1", "theta2"].map(|name| m.vector(name, 2, flat().within(Constraint::Simplex)));
        let mu = m.vector("mu", 2, normal(&[3.0, 10.0], 1.0).within(Constraint::PositiveOrdered));
        let [low, high] = mu.entries().map(|mean| m.ln_densities(&y, normal(mean, 1.0)));
        let (emissions, transition) =
            (low.append(high).reshape(2, y.len()), theta1.append(theta2).reshape(2, 2));
        m.add("y", hidden_markov(emissions, transition, m.tape().vector(&[0.5, 0.5])));
    })?)
}

fn gaussian_process(data: &Data) -> Made {
    let [x, k] = data.columns(["x", "k"])?;
    let squared_gaps = DataMatrix::from_fn(x.len(), x.len(), |i, j| (x[i] - x[j]) * (x[i] - x[j]))?;
    Ok(Model::new(move |m| {
        let rho = m.scalar("rho", gamma(25.0, 4.0));
        let alpha = m.scalar("alpha", half_normal(2.0));
        let f_tilde = m.vector("f_tilde", k.len(), normal(0.0, 1.0));
        let covariance = alpha.square() * (&squared_gaps / (-2.0 * rho.square())).exp();
        let f = m.record("f", covariance.add_diagonal(1e-10).cholesky() * f_tilde);
        m.observe("k", &k, poisson_log(f));
    })?)
}

fn predators_and_prey(data: &Data) -> Made {
    let times = [vec![0.0], data.get("ts")?].concat();
    let pelts: Vec<[f64; 2]> = [vec![data.get("y_init")?], data.get("y")?].concat();
    let counts = [0, 1].map(|species| pelts.iter().map(|row| row[species]).collect::<Vec<_>>());
    Ok(Model::new(move |m| {
        let prior = normal(&[1.0, 0.05, 1.0, 0.05], &[0.5, 0.05, 0.5, 0.05]).above(0.0);
        let [a, b, c, d] = m.vector("theta", 4, prior).entries();
        let start = m.vector("z_init", 2, lognormal(ln(10.0), 1.0));
        let sigma = m.vector("sigma", 2, lognormal(-1.0, 1.0));
        let z = solve_ode(start.entries(), &times, 1e-7, |_, [u, v]| {
            [(a - b * v) * u, (d * u - c) * v]
        })
        .ln();
        m.observe("hares", &counts[0], lognormal(z.column(0), sigma.at(0)));
        m.observe("lynxes", &counts[1], lognormal(z.column(1), sigma.at(1)));
    })?)
}

fn survival(data: &Data) -> Made {
    let (x, [t, event]) = (data.matrix("X")?, data.columns(["t", "event"])?);
    Ok(Model::new(move |m| {
        let alpha = m.scalar("alpha", normal(0.0, 5.0));
        let beta = m.vector("beta", x.columns(), normal(0.0, 2.0));
        let k = m.scalar("k", gamma(2.0, 1.0));
        m.observe("t", right_censored(&t, &event), weibull(k, (alpha + &x * beta).exp()));
    })?)
}
