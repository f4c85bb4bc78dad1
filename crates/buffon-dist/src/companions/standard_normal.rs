//! The normal distribution that needs no constructor.

use crate::law::face::sampler;
use crate::variates::source::{Normals, Transform};
use crate::{Density, Normal};

/// Draws of `Normal::new(0.0, 1.0)`, which `Normal::from` gives with all of its functions.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_dist::{Distribution, Normal, StandardNormal};
///
/// let z = StandardNormal.sample(&mut Xoshiro256x8::seed_from_u64(1));
/// assert!(Normal::from(StandardNormal).cdf(z) > 0.0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct StandardNormal;

impl Transform<f64> for StandardNormal {
    type Of = Normals;

    #[inline(always)]
    fn transform(&self, z: f64) -> f64 {
        z
    }
}

sampler!(StandardNormal => f64);

impl From<StandardNormal> for Normal {
    #[inline]
    fn from(_: StandardNormal) -> Self {
        Self::new(0.0, 1.0).expect("these parameters are valid")
    }
}

impl Density<f64> for StandardNormal {
    #[inline]
    fn ln_density(&self, x: &f64) -> f64 {
        Normal::from(*self).ln_pdf(*x)
    }
}
