//! The densities, whose code both samplers share.

#![allow(clippy::disallowed_methods, reason = "a user's model calls the platform's maths")]

pub enum Model {
    /// Independent normals, by their precisions.
    Normals(Vec<f64>),
    /// Non-centred: eight standardised effects, their mean, and the logarithm of their scale.
    Schools { effects: Vec<f64>, errors: Vec<f64> },
    /// A stationary AR(1) series of unit variance.
    Series { length: usize, correlation: f64 },
}

impl Model {
    pub fn normals() -> Self {
        Self::Normals((0..100).map(|at| 10f64.powf(4.0 - 8.0 * f64::from(at) / 99.0)).collect())
    }

    pub fn dimensions(&self) -> usize {
        match self {
            Self::Normals(precisions) => precisions.len(),
            Self::Schools { effects, .. } => effects.len() + 2,
            Self::Series { length, .. } => *length,
        }
    }

    #[inline(never)]
    pub fn evaluate(&self, x: &[f64], gradient: &mut [f64]) -> f64 {
        match self {
            Self::Normals(precisions) => {
                let mut ln_density = 0.0;
                for ((slope, x), precision) in gradient.iter_mut().zip(x).zip(precisions) {
                    *slope = -x * precision;
                    ln_density += 0.5 * x * *slope;
                }
                ln_density
            }
            Self::Schools { effects, errors } => {
                let schools = effects.len();
                let (mean, ln_scale) = (x[schools], x[schools + 1]);
                let scale = ln_scale.exp();
                let prior = 1.0 + scale * scale / 25.0;
                let mut ln_density = ln_scale - prior.ln() - mean * mean / 50.0;
                let (mut by_mean, mut by_scale) = (-mean / 25.0, -2.0 * scale / (25.0 * prior));
                for ((slope, z), (effect, error)) in
                    gradient.iter_mut().zip(x).zip(effects.iter().zip(errors))
                {
                    let residual = effect - mean - scale * z;
                    let pull = residual / (error * error);
                    ln_density -= 0.5 * (z * z + residual * pull);
                    *slope = scale * pull - z;
                    (by_mean, by_scale) = (by_mean + pull, by_scale + pull * z);
                }
                (gradient[schools], gradient[schools + 1]) = (by_mean, 1.0 + scale * by_scale);
                ln_density
            }
            Self::Series { correlation, .. } => {
                let precision = 1.0 / (1.0 - correlation * correlation);
                let (mut ln_density, mut own) = (-0.5 * x[0] * x[0], -x[0]);
                for (slope, pair) in gradient.iter_mut().zip(x.windows(2)) {
                    let innovation = pair[1] - correlation * pair[0];
                    ln_density -= 0.5 * precision * innovation * innovation;
                    *slope = own + correlation * precision * innovation;
                    own = -precision * innovation;
                }
                gradient[x.len() - 1] = own;
                ln_density
            }
        }
    }
}
