//! Random functions on (0, 1) with known integrals: poles, steps and peaks, at any scale.

use std::f64::consts::{PI, SQRT_2};

use buffon_core::Xoshiro256x8;
use buffon_core::math::{exp, ln};
use buffon_core::transform::uniform;

use crate::verify::random::{between, magnitude};

pub fn normal_quantile(u: f64) -> f64 {
    -SQRT_2 * statrs::function::erf::erfc_inv(2.0 * u)
}

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// u to the power -`index`, which is also the index of its values' tail.
    Pole {
        index: f64,
    },
    /// The quantile function of a lognormal distribution.
    Lognormal {
        sigma: f64,
    },
    /// A jump of 1 on top of a parabola.
    Step {
        at: f64,
        curve: f64,
    },
    Peak {
        at: f64,
        width: f64,
    },
    /// Like an option's payoff.
    Hinge {
        at: f64,
    },
}

impl Shape {
    pub fn step(rng: &mut Xoshiro256x8) -> Self {
        Self::Step { at: between(rng, 0.1, 0.9), curve: between(rng, -2.0, 2.0).max(0.0) }
    }

    pub fn peak(rng: &mut Xoshiro256x8, narrowest: f64, widest: f64) -> Self {
        Self::Peak { at: between(rng, 0.1, 0.9), width: magnitude(rng, narrowest, widest) }
    }

    fn at(self, u: f64) -> f64 {
        match self {
            Self::Pole { index } => exp(-index * ln(u)),
            Self::Lognormal { sigma } => exp(sigma * normal_quantile(u)),
            Self::Step { at, curve } => f64::from(u > at) + curve * u * u,
            Self::Peak { at, width } => exp(-0.5 * (u - at) * (u - at) / (width * width)),
            Self::Hinge { at } => (u - at).max(0.0),
        }
    }

    fn integral(self) -> f64 {
        match self {
            Self::Pole { index } => 1.0 / (1.0 - index),
            Self::Lognormal { sigma } => exp(0.5 * sigma * sigma),
            Self::Step { at, curve } => 1.0 - at + curve / 3.0,
            Self::Peak { at, width } => {
                let beyond = |gap: f64| libm::erf(gap / (SQRT_2 * width));
                width * (0.5 * PI).sqrt() * (beyond(at) + beyond(1.0 - at))
            }
            Self::Hinge { at } => 0.5 * (1.0 - at) * (1.0 - at),
        }
    }
}

/// A shape with a random sign, scale and offset.
#[derive(Clone, Copy, Debug)]
pub struct Integrand {
    shape: Shape,
    scale: f64,
    offset: f64,
}

impl Integrand {
    pub fn new(rng: &mut Xoshiro256x8, shape: Shape) -> Self {
        let scale = magnitude(rng, 1e-6, 1e6).copysign(uniform(rng) - 0.5);
        Self { shape, scale, offset: scale * between(rng, -100.0, 100.0).max(0.0) }
    }

    pub fn at(&self, u: f64) -> f64 {
        self.offset + self.scale * self.shape.at(u)
    }

    pub fn integral(&self) -> f64 {
        self.offset + self.scale * self.shape.integral()
    }

    pub fn scale(&self) -> f64 {
        self.scale
    }
}
