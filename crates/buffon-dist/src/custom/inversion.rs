//! Inversion by a quantile function (Devroye 1986, section II.2).

use buffon_core::transform;
use rand::Rng;

use super::debug_fields;
use crate::variates::block::BLOCK;
use crate::{BulkSample, Distribution, Error, Value};

/// Draws by applying a quantile function to a uniform, which is never 0 or 1.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_dist::{Distribution, Inversion};
///
/// let pareto = Inversion::new(|u| (1.0 - u).powf(-1.0 / 3.0))?;
/// assert!(pareto.sample(&mut Xoshiro256x8::seed_from_u64(1)) >= 1.0);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Inversion<F> {
    quantile: F,
}

impl<V: Value, F: Fn(f64) -> V> Inversion<F> {
    /// From a function that gives a real number or a count. It may fall as well as rise.
    ///
    /// # Errors
    /// When the function is NaN or infinite at the least or the greatest uniform, or at one of 63
    /// between. Elsewhere it is trusted.
    pub fn new(quantile: F) -> Result<Self, Error> {
        for word in (0..64).map(|step| step << 58).chain([u64::MAX]) {
            let point = transform::uniform_open_from_word(word);
            let value = quantile(point).to_f64();
            if !value.is_finite() {
                return Err(Error::Function { name: "quantile", point, value, allowed: "finite" });
            }
        }
        Ok(Self { quantile })
    }
}

impl<V, F: Fn(f64) -> V> Distribution<V> for Inversion<F> {
    #[inline]
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> V {
        (self.quantile)(transform::uniform_open(rng))
    }
}

impl<V, F: Fn(f64) -> V> BulkSample<V> for Inversion<F> {
    fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [V]) {
        let mut uniforms = [0.0; BLOCK];
        for block in out.chunks_mut(BLOCK) {
            transform::fill_uniform_open(rng, &mut uniforms[..block.len()]);
            block.iter_mut().zip(&uniforms).for_each(|(slot, &u)| *slot = (self.quantile)(u));
        }
    }
}

debug_fields!(Inversion<F>:);
