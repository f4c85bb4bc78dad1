//! Six models of posteriordb, as log-densities with gradients on their constrained parameters.

use std::sync::Arc;

use buffon_core::math::{exp, ln};
use buffon_mcmc::Constraint::{Ordered, Positive, Real, Simplex};
use buffon_mcmc::Parameters;
use serde_json::Value;

pub struct Model {
    pub parameters: Parameters,
    /// It adds to a gradient of zeros.
    pub density: Density,
}

pub type Density = Arc<dyn Fn(&[f64], &mut [f64]) -> f64 + Send + Sync>;
pub type Builder = fn(&Value) -> anyhow::Result<Model>;

fn field<T: serde::de::DeserializeOwned>(data: &Value, name: &str) -> anyhow::Result<T> {
    Ok(serde_json::from_value(data[name].clone())?)
}

#[derive(Clone, Copy)]
enum Prior {
    Flat,
    Normal(f64),
    Cauchy(f64),
}

impl Prior {
    fn add(self, values: &[f64], slopes: &mut [f64]) -> f64 {
        let terms = values.iter().zip(slopes).map(|(x, slope)| {
            let (term, derivative) = match self {
                Self::Flat => (0.0, 0.0),
                Self::Normal(sd) => (-0.5 * x * x / (sd * sd), -x / (sd * sd)),
                Self::Cauchy(scale) => {
                    (-ln(scale * scale + x * x), -2.0 * x / (scale * scale + x * x))
                }
            };
            *slope += derivative;
            term
        });
        terms.sum()
    }
}

/// Coefficients, then the residual standard deviation.
fn regression(
    rows: Vec<Vec<f64>>,
    outcomes: Vec<f64>,
    [coefficients, scale]: [Prior; 2],
) -> Density {
    Arc::new(move |x, gradient| {
        let last = x.len() - 1;
        let (sd, n, mut squares) = (x[last], outcomes.len() as f64, 0.0);
        for (row, outcome) in rows.iter().zip(&outcomes) {
            let residual = (outcome - row.iter().zip(x).map(|(a, b)| a * b).sum::<f64>()) / sd;
            gradient.iter_mut().zip(row).for_each(|(slope, a)| *slope += residual / sd * a);
            squares += residual * residual;
        }
        gradient[last] = (squares - n) / sd;
        coefficients.add(&x[..last], gradient) + scale.add(&x[last..], &mut gradient[last..])
            - 0.5 * squares
            - n * ln(sd)
    })
}

pub fn test_scores(data: &Value) -> anyhow::Result<Model> {
    let rows = field::<Vec<f64>>(data, "mom_iq")?.into_iter().map(|iq| vec![1.0, iq]).collect();
    let density = regression(rows, field(data, "kid_score")?, [Prior::Flat, Prior::Cauchy(2.5)]);
    Ok(Model { parameters: Parameters::new([("beta", Real, 2), ("sigma", Positive, 1)])?, density })
}

pub fn correlated_regression(data: &Value) -> anyhow::Result<Model> {
    let density = regression(field(data, "X")?, field(data, "y")?, [Prior::Normal(10.0); 2]);
    Ok(Model {
        parameters: Parameters::new([("beta", Real, field(data, "D")?), ("sigma", Positive, 1)])?,
        density,
    })
}

pub fn autoregression(data: &Value) -> anyhow::Result<Model> {
    let (series, lags): (Vec<f64>, usize) = (field(data, "y")?, field(data, "K")?);
    let rows = series
        .windows(lags + 1)
        .map(|past| [1.0].iter().chain(past[..lags].iter().rev()).copied().collect());
    let density = regression(
        rows.collect(),
        series[lags..].to_vec(),
        [Prior::Normal(10.0), Prior::Cauchy(2.5)],
    );
    Ok(Model {
        parameters: Parameters::new([
            ("alpha", Real, 1),
            ("beta", Real, lags),
            ("sigma", Positive, 1),
        ])?,
        density,
    })
}

pub fn eight_schools(data: &Value) -> anyhow::Result<Model> {
    let (effects, errors): (Vec<f64>, Vec<f64>) = (field(data, "y")?, field(data, "sigma")?);
    let parameters =
        Parameters::new([("mu", Real, 1), ("tau", Positive, 1), ("z", Real, effects.len())])?;
    let density = move |x: &[f64], gradient: &mut [f64]| {
        let mut total = Prior::Normal(5.0).add(&x[..1], gradient)
            + Prior::Cauchy(5.0).add(&x[1..2], &mut gradient[1..])
            + Prior::Normal(1.0).add(&x[2..], &mut gradient[2..]);
        for (at, (effect, error)) in (2..).zip(effects.iter().zip(&errors)) {
            let residual = (effect - x[0] - x[1] * x[at]) / error;
            total -= 0.5 * residual * residual;
            [(0, 1.0), (1, x[at]), (at, x[1])]
                .into_iter()
                .for_each(|(by, factor)| gradient[by] += factor * residual / error);
        }
        total
    };
    Ok(Model { parameters, density: Arc::new(density) })
}

/// The flat prior on alpha1 + beta1 < 1 is that of a simplex with a third, slack entry.
pub fn garch(data: &Value) -> anyhow::Result<Model> {
    let (series, first_sd): (Vec<f64>, f64) = (field(data, "y")?, field(data, "sigma1")?);
    let parameters =
        Parameters::new([("mu", Real, 1), ("alpha0", Positive, 1), ("share", Simplex, 3)])?;
    let density = move |x: &[f64], gradient: &mut [f64]| {
        let (mut variance, mut slopes, mut total) = (first_sd * first_sd, [0.0; 4], 0.0);
        for error in series.iter().map(|y| y - x[0]) {
            let pull = error / variance;
            total -= 0.5 * (ln(variance) + error * pull);
            gradient[0] += pull;
            (0..4).for_each(|by| gradient[by] += 0.5 * (pull * pull - 1.0 / variance) * slopes[by]);
            let direct = [-2.0 * x[2] * error, 1.0, error * error, variance];
            slopes = [0, 1, 2, 3].map(|by| direct[by] + x[3] * slopes[by]);
            variance = x[1] + x[2] * error * error + x[3] * variance;
        }
        total
    };
    Ok(Model { parameters, density: Arc::new(density) })
}

pub fn mixture(data: &Value) -> anyhow::Result<Model> {
    let points: Vec<f64> = field(data, "y")?;
    let between = buffon_mcmc::Constraint::Between(0.0, 1.0);
    let parameters =
        Parameters::new([("mu", Ordered, 2), ("sigma", Positive, 2), ("theta", between, 1)])?;
    let density = move |x: &[f64], gradient: &mut [f64]| {
        let weights = [x[4], 1.0 - x[4]];
        let (heights, mut counts) = ([0, 1].map(|k| ln(weights[k] / x[2 + k])), [4.0; 2]);
        let mut total =
            Prior::Normal(2.0).add(&x[..4], gradient) + 4.0 * ln(weights[0] * weights[1]);
        for point in &points {
            let z = [0, 1].map(|k| (point - x[k]) / x[2 + k]);
            let parts = [0, 1].map(|k| heights[k] - 0.5 * z[k] * z[k]);
            let (major, odds) =
                (usize::from(parts[1] > parts[0]), exp(-(parts[0] - parts[1]).abs()));
            total += parts[major] + ln(1.0 + odds);
            for k in 0..2 {
                let share = (if k == major { 1.0 } else { odds }) / (1.0 + odds);
                gradient[k] += share * z[k] / x[2 + k];
                gradient[2 + k] += share * (z[k] * z[k] - 1.0) / x[2 + k];
                counts[k] += share;
            }
        }
        gradient[4] = counts[0] / weights[0] - counts[1] / weights[1];
        total
    };
    Ok(Model { parameters, density: Arc::new(density) })
}
