//! The Pareto distribution.

use core::ops::RangeInclusive;

use buffon_core::math;
use libm::{exp, log};

use crate::Error;
use crate::error::Check;
use crate::family::{continuous, parameters, transformed};
use crate::law::{ContinuousLaw, Moments};
use crate::sampling::block::at_most;
use crate::special::saddle::ln_ratio;
use crate::tails::{Level, Side, Tails};

/// The Pareto distribution, with P(X > x) = (scale / x)^shape for x ≥ scale.
#[derive(Clone, Copy, PartialEq)]
pub struct Pareto {
    scale: f64,
    shape: f64,
}

impl Pareto {
    /// Starting at `scale`, with tail index `shape`.
    ///
    /// # Errors
    /// Unless both are positive and finite, and `shape` at least 1e-308.
    #[inline]
    pub fn new(scale: f64, shape: f64) -> Result<Self, Error> {
        let check = Check("pareto");
        check.positive("scale", scale)?;
        check.invertible("shape", shape)?;
        Ok(Self { scale, shape })
    }
}

parameters!(Pareto::new(scale: f64, shape: f64));
continuous!(Pareto);

impl ContinuousLaw for Pareto {
    fn bounds(&self) -> RangeInclusive<f64> {
        self.scale..=f64::INFINITY
    }

    fn ln_density_within(&self, x: f64) -> f64 {
        ln_ratio(self.shape, x) - self.shape * ln_ratio(x, self.scale)
    }

    fn tails_within(&self, x: f64) -> Tails {
        let ln_z = ln_ratio(x, self.scale);
        Tails::from_hazard(self.shape * ln_z, || log(self.shape) + log(ln_z))
    }

    fn invert(&self, level: Level) -> f64 {
        let root = exp(-0.5 * level.ln(Side::Upper) / self.shape);
        self.scale * root * root
    }

    fn moments(&self) -> Moments {
        let Self { scale, shape } = *self;
        let excess = scale / (shape - 1.0);
        (
            (shape > 1.0).then_some(scale + excess),
            (shape > 2.0).then_some(excess * excess * (shape / (shape - 2.0))),
        )
    }
}

impl Pareto {
    #[inline(always)]
    fn transform(&self, e: f64) -> f64 {
        let power = e / self.shape;
        // Two factors, since a small scale may bring an overflowing power back into range.
        let root = math::exp(0.5 * power);
        at_most(self.scale * root * root, f64::MAX)
    }
}

transformed!(Pareto => f64, from Exponentials);
