//! The densities, whose code both samplers share.

#![allow(clippy::disallowed_methods, reason = "a user's model calls the platform's maths")]

use buffon_core::linear::dot;
use buffon_core::transform::fill_normal;
use buffon_core::{Streams, Xoshiro256x8};

pub enum Model {
    /// Independent normals, by their precisions.
    Normals(Vec<f64>),
    /// Non-centred: eight standardised effects, their mean, and the logarithm of their scale.
    Schools { effects: Vec<f64>, errors: Vec<f64> },
    /// A stationary AR(1) series of unit variance.
    Series { length: usize, correlation: f64 },
    /// A normal of unit variance but for some orthonormal directions, each with its precision.
    Stretched(Vec<(Vec<f64>, f64)>),
}

impl Model {
    pub fn normals() -> Self {
        Self::Normals((0..100).map(|at| 10f64.powf(4.0 - 8.0 * f64::from(at) / 99.0)).collect())
    }

    /// 500 dimensions, and random directions whose standard deviations are 10, 20, 30, 40 and 50.
    pub fn stretched() -> Self {
        let (mut rng, mut axes) = (Xoshiro256x8::from_stream(0, 1), Vec::<(Vec<f64>, f64)>::new());
        for sd in [10.0, 20.0, 30.0, 40.0, 50.0] {
            let mut direction = vec![0.0; 500];
            fill_normal(&mut rng, &mut direction);
            for (earlier, _) in &axes {
                let along = dot(&direction, earlier);
                direction.iter_mut().zip(earlier).for_each(|(entry, u)| *entry -= along * u);
            }
            let length = dot(&direction, &direction).sqrt();
            axes.push((direction.iter().map(|entry| entry / length).collect(), 1.0 / (sd * sd)));
        }
        Self::Stretched(axes)
    }

    pub fn dimensions(&self) -> usize {
        match self {
            Self::Normals(precisions) => precisions.len(),
            Self::Schools { effects, .. } => effects.len() + 2,
            Self::Series { length, .. } => *length,
            Self::Stretched(axes) => axes[0].0.len(),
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
            Self::Stretched(axes) => {
                gradient.iter_mut().zip(x).for_each(|(slope, x)| *slope = -x);
                for (direction, precision) in axes {
                    let relief = (1.0 - precision) * dot(direction, x);
                    gradient.iter_mut().zip(direction).for_each(|(slope, u)| *slope += relief * u);
                }
                0.5 * dot(x, gradient)
            }
        }
    }
}
