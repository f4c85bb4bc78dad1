//! The categorical distribution, from weights in `f32`.

use alloc::vec::Vec;
use core::borrow::Borrow;

use buffon_core::math::ln_f32;
use rand::Rng;

use crate::law::face::sampler;
use crate::variates::source::Sampler;
use crate::{Categorical, Density, Error};

/// [`Categorical`] from weights in `f32`. Building uses `f64`, and drawing no floats at all.
///
/// `Categorical::from` gives the same distribution with all of its functions. For a chip without a
/// heap, see [`CategoricalTable`](crate::flash::CategoricalTable).
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(from = "Categorical", into = "Categorical"))]
pub struct CategoricalF32 {
    double: Categorical,
    masses: Vec<f32>,
}

impl CategoricalF32 {
    /// The weights need not sum to 1.
    ///
    /// # Errors
    /// As [`Categorical::new`].
    pub fn new(weights: impl IntoIterator<Item: Borrow<f32>>) -> Result<Self, Error> {
        Categorical::new(weights.into_iter().map(|weight| f64::from(*weight.borrow())))
            .map(Self::from)
    }

    /// From the logarithms of the weights.
    ///
    /// # Errors
    /// As [`Categorical::from_ln_weights`].
    pub fn from_ln_weights(
        ln_weights: impl IntoIterator<Item: Borrow<f32>>,
    ) -> Result<Self, Error> {
        let widened = ln_weights.into_iter().map(|ln| f64::from(*ln.borrow()));
        Categorical::from_ln_weights(widened).map(Self::from)
    }

    /// The logarithm of the mass, computed in `f32`; negative infinity outside the support.
    pub fn ln_pmf(&self, k: u64) -> f32 {
        ln_f32(*usize::try_from(k).ok().and_then(|k| self.masses.get(k)).unwrap_or(&0.0))
    }
}

impl From<Categorical> for CategoricalF32 {
    fn from(double: Categorical) -> Self {
        let masses =
            double.weights().iter().map(|weight| (weight / double.total()) as f32).collect();
        Self { double, masses }
    }
}

impl From<CategoricalF32> for Categorical {
    fn from(single: CategoricalF32) -> Self {
        single.double
    }
}

impl Sampler<u64> for CategoricalF32 {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        self.double.draw(rng)
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        self.double.draw_all(rng, out);
    }
}

sampler!(CategoricalF32 => u64);

/// This computes in `f64`.
impl Density<u64> for CategoricalF32 {
    fn ln_density(&self, &k: &u64) -> f64 {
        self.double.ln_pmf(k)
    }
}
