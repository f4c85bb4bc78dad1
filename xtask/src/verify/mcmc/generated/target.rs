//! Independent components of known shape, stretched, rotated, rescaled and shifted at random.

use std::fmt;

use buffon_core::Xoshiro256x8;
use buffon_core::linear::dot;
use buffon_core::math::{ln_1p, sqrt};
use buffon_core::transform::{fill_normal, integer_up_to};
use buffon_mcmc::Target;

use crate::verify::random::{between, magnitude};

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Normal,
    /// Hyperbolic: exponential tails, whose rates are 2 (1 ± `skew`).
    Skewed {
        skew: f64,
    },
    /// Student's t, whose square still has a variance.
    Tailed {
        nu: f64,
    },
}

impl Shape {
    pub fn any(rng: &mut Xoshiro256x8) -> Self {
        match integer_up_to(rng, 2) {
            0 => Self::Normal,
            1 => Self::Skewed { skew: between(rng, -0.6, 0.6) },
            _ => Self::Tailed { nu: between(rng, 7.0, 20.0) },
        }
    }

    /// The log-density and its slope.
    fn at(self, z: f64) -> (f64, f64) {
        match self {
            Self::Normal => (-0.5 * z * z, -z),
            Self::Skewed { skew } => {
                let root = sqrt(1.0 + z * z);
                (2.0 * (skew * z - root), 2.0 * (skew - z / root))
            }
            Self::Tailed { nu } => {
                (-0.5 * (nu + 1.0) * ln_1p(z * z / nu), -(nu + 1.0) * z / (nu + z * z))
            }
        }
    }

    /// The mean and the standard deviation, by the trapezoid rule.
    fn moments(self) -> [f64; 2] {
        let mut sums = [0.0; 3];
        for z in (-1000..=1000).map(|step| 0.2 * f64::from(step)) {
            let density = buffon_core::math::exp(self.at(z).0);
            sums = [sums[0] + density, sums[1] + z * density, sums[2] + z * z * density];
        }
        let mean = sums[1] / sums[0];
        [mean, sqrt(sums[2] / sums[0] - mean * mean)]
    }
}

#[derive(Clone)]
pub struct Generated {
    shapes: Vec<Shape>,
    moments: Vec<[f64; 2]>,
    /// Of the first components. The others have 1.
    stretches: Vec<f64>,
    /// The unit normal of a reflection for each stretch. Together they turn its axis at random.
    mirrors: Vec<Vec<f64>>,
    units: Vec<f64>,
    offsets: Vec<f64>,
}

impl Generated {
    /// `stretched` components have variances that span a factor of `condition`. The coordinates' units
    /// span `units`, and the centre is up to `distance` units from the origin.
    pub fn new(
        rng: &mut Xoshiro256x8,
        shapes: Vec<Shape>,
        (stretched, condition): (usize, f64),
        [units, distance]: [f64; 2],
    ) -> Self {
        let (size, shortest) = (shapes.len(), 1.0 / magnitude(rng, 1.0, sqrt(condition)));
        let units = spanning(rng, size, 1.0 / sqrt(units), sqrt(units));
        Self {
            moments: shapes.iter().map(|shape| shape.moments()).collect(),
            shapes,
            stretches: spanning(rng, stretched, shortest, shortest * sqrt(condition)),
            mirrors: (0..stretched).map(|axis| mirror(rng, axis, size)).collect(),
            offsets: units.iter().map(|unit| unit * between(rng, -distance, distance)).collect(),
            units,
        }
    }

    pub fn size(&self) -> usize {
        self.shapes.len()
    }

    /// Whether the target is not normal, and `start` over a thousand standard deviations out. There,
    /// slopes tell next to nothing of where the mass is.
    pub fn is_remote(&self, start: &[f64]) -> bool {
        let mut z = vec![0.0; self.size()];
        self.standardise(start, &mut z);
        z.iter().any(|z| z.abs() > 1e3) && !self.shapes.iter().all(|it| matches!(it, Shape::Normal))
    }

    /// The components, each with mean 0 and variance 1.
    pub fn standardise(&self, x: &[f64], z: &mut [f64]) {
        self.components(x, z);
        z.iter_mut().zip(&self.moments).for_each(|(z, [mean, sd])| *z = (*z - mean) / sd);
    }

    fn components(&self, x: &[f64], z: &mut [f64]) {
        for (at, z) in z.iter_mut().enumerate() {
            *z = (x[at] - self.offsets[at]) / self.units[at];
        }
        self.mirrors.iter().for_each(|mirror| reflect(z, mirror));
        z.iter_mut().zip(&self.stretches).for_each(|(z, stretch)| *z /= stretch);
    }
}

impl Target<Vec<f64>> for Generated {
    fn ln_density(&mut self, x: &Vec<f64>) -> f64 {
        let mut z = x.clone();
        self.components(x, &mut z);
        self.shapes.iter().zip(z).map(|(shape, z)| shape.at(z).0).sum()
    }

    fn ln_density_and_gradient(&mut self, x: &Vec<f64>, gradient: &mut [f64]) -> Option<f64> {
        self.components(x, gradient);
        let mut total = 0.0;
        for (entry, shape) in gradient.iter_mut().zip(&self.shapes) {
            let (term, slope) = shape.at(*entry);
            (total, *entry) = (total + term, slope);
        }
        gradient.iter_mut().zip(&self.stretches).for_each(|(slope, stretch)| *slope /= stretch);
        self.mirrors.iter().rev().for_each(|mirror| reflect(gradient, mirror));
        gradient.iter_mut().zip(&self.units).for_each(|(slope, unit)| *slope /= unit);
        Some(total)
    }
}

impl fmt::Display for Generated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} coordinates in units to {:.1e}", self.size(), self.units[1])?;
        match self.stretches[..] {
            [least, most, ..] => {
                write!(f, ", {} stretched by {least:.1e} to {most:.1e}", self.stretches.len())
            }
            _ => Ok(()),
        }
    }
}

/// `low`, `high`, and then values between.
fn spanning(rng: &mut Xoshiro256x8, count: usize, low: f64, high: f64) -> Vec<f64> {
    let inner = std::iter::repeat_with(|| magnitude(rng, low, high));
    [low, high].into_iter().chain(inner).take(count).collect()
}

/// It takes a random direction among the coordinates from `axis` on to that axis (Stewart 1980).
fn mirror(rng: &mut Xoshiro256x8, axis: usize, size: usize) -> Vec<f64> {
    let mut normal = vec![0.0; size];
    fill_normal(rng, &mut normal[axis..]);
    normal[axis] += sqrt(dot(&normal, &normal)).copysign(normal[axis]);
    let length = sqrt(dot(&normal, &normal));
    normal.iter().map(|entry| entry / length).collect()
}

fn reflect(vector: &mut [f64], mirror: &[f64]) {
    let along = 2.0 * dot(vector, mirror);
    vector.iter_mut().zip(mirror).for_each(|(entry, normal)| *entry -= along * normal);
}
