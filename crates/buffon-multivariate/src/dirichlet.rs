//! The Dirichlet distribution.

use buffon_core::{math, transform};
use buffon_dist::{Beta, Gamma};
use libm::log;
use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OVector, U1};
use rand::Rng;

use crate::{BulkSample, Density, Distribution, Error};

/// From this concentration on, a gamma variate underflows less than once in 1e30 draws.
const SAFE_FROM: f64 = 0.1;

/// Shares that sum to 1, with density in proportion to the product of each share to the power of
/// its concentration less 1.
///
/// A draw is a vector of gamma variates over their sum (Devroye 1986, section XI.4). With tiny
/// concentrations that is done in logarithms, and all shares but one then often round to 0.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_multivariate::nalgebra::Vector3;
/// use buffon_multivariate::{Dirichlet, Distribution};
///
/// let shares = Dirichlet::new(Vector3::repeat(1e-300))?.sample(&mut Xoshiro256x8::seed_from_u64(1));
/// assert_eq!(shares.sum(), 1.0);
/// # Ok::<(), buffon_multivariate::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Dirichlet<D: Dim>
where
    DefaultAllocator: Allocator<D>,
{
    concentrations: OVector<f64, D>,
    /// In logarithms each shape is raised by 1, and the variate then lowered.
    gammas: OVector<Gamma, D>,
    least: f64,
}

impl<D: Dim> Dirichlet<D>
where
    DefaultAllocator: Allocator<D>,
{
    /// With mean in proportion to the concentrations.
    ///
    /// # Errors
    /// Unless there is a concentration, and each is positive and at most 1e280.
    pub fn new(concentrations: OVector<f64, D>) -> Result<Self, Error> {
        let (values, allowed) = (concentrations.as_slice(), "positive and at most 1e280");
        Error::check_vector("concentration", values, allowed, |a| a > 0.0 && a <= 1e280)?;
        let least = values.iter().copied().fold(f64::MAX, f64::min);
        let raise = if least < SAFE_FROM { 1.0 } else { 0.0 };
        let dimension = concentrations.shape_generic().0;
        let mut gammas = OVector::from_element_generic(dimension, U1, Gamma::with_rate(1.0, 1.0)?);
        for (gamma, shape) in gammas.iter_mut().zip(values) {
            *gamma = Gamma::with_rate(shape + raise, 1.0)?;
        }
        Ok(Self { concentrations, gammas, least })
    }

    /// The concentrations.
    pub fn concentrations(&self) -> &OVector<f64, D> {
        &self.concentrations
    }

    /// The mean.
    pub fn mean(&self) -> OVector<f64, D> {
        let mut mean = self.concentrations.clone();
        normalise(mean.as_mut_slice());
        mean
    }

    /// The logarithm of the density of all shares but the last; negative infinity unless the shares
    /// sum to 1, within 1e-9.
    pub fn ln_pdf(&self, x: &OVector<f64, D>) -> f64 {
        self.ln_density(x)
    }

    /// The density of all shares but the last.
    pub fn pdf(&self, x: &OVector<f64, D>) -> f64 {
        libm::exp(self.ln_density(x))
    }

    /// Turns gamma variates into shares.
    fn finish<R: Rng + ?Sized>(&self, rng: &mut R, variates: &mut [f64]) {
        if self.least < SAFE_FROM {
            // Logarithms in units of 1 / least, since they themselves may overflow.
            for (x, concentration) in variates.iter_mut().zip(self.concentrations.iter()) {
                let drop = transform::exponential(rng) * (self.least / concentration);
                *x = self.least * math::ln(*x) - drop;
            }
            let highest = variates.iter().copied().fold(f64::MIN, f64::max);
            variates.iter_mut().for_each(|x| *x = math::exp((*x - highest) / self.least));
        }
        normalise(variates);
    }
}

fn normalise(values: &mut [f64]) {
    let total: f64 = values.iter().sum();
    values.iter_mut().for_each(|x| *x /= total);
}

impl<D: Dim> Distribution<OVector<f64, D>> for Dirichlet<D>
where
    DefaultAllocator: Allocator<D>,
{
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> OVector<f64, D> {
        let mut shares = self.concentrations.clone();
        shares.iter_mut().zip(self.gammas.iter()).for_each(|(x, gamma)| *x = gamma.sample(rng));
        self.finish(rng, shares.as_mut_slice());
        shares
    }
}

impl<D: Dim> BulkSample<OVector<f64, D>> for Dirichlet<D>
where
    DefaultAllocator: Allocator<D>,
{
    fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [OVector<f64, D>]) {
        let mut variates = [0.0; 256];
        for block in out.chunks_mut(variates.len()) {
            for vector in block.iter_mut().filter(|vector| vector.len() != self.gammas.len()) {
                *vector = self.concentrations.clone();
            }
            for (i, gamma) in self.gammas.iter().enumerate() {
                gamma.fill(rng, &mut variates[..block.len()]);
                block.iter_mut().zip(&variates).for_each(|(vector, &x)| vector[i] = x);
            }
            block.iter_mut().for_each(|vector| self.finish(rng, vector.as_mut_slice()));
        }
    }
}

impl<D: Dim> Density<OVector<f64, D>> for Dirichlet<D>
where
    DefaultAllocator: Allocator<D>,
{
    /// Each share against the sum of those before it is a beta variate, whose density stays accurate
    /// at large concentrations.
    fn ln_density(&self, x: &OVector<f64, D>) -> f64 {
        let total: f64 = x.iter().sum();
        if x.len() != self.gammas.len() || x.iter().any(|share| share.is_nan()) {
            return f64::NAN;
        } else if !((total - 1.0).abs() <= 1e-9) || x.iter().any(|&share| share < 0.0) {
            return f64::NEG_INFINITY;
        }
        // Starting from the largest share keeps every ratio away from 1 and from 0 / 0.
        let first = (0..x.len()).max_by(|&i, &j| x[i].total_cmp(&x[j])).unwrap_or(0);
        let (mut shares, mut weight, mut sum) = (x[first], self.concentrations[first], 0.0);
        for i in (0..x.len()).filter(|&i| i != first) {
            shares += x[i];
            let beta = Beta::new(self.concentrations[i], weight);
            let term = beta.map_or(f64::NAN, |beta| beta.ln_pdf(x[i] / shares));
            if term == f64::NEG_INFINITY {
                return term;
            }
            sum += term - log(shares);
            weight += self.concentrations[i];
        }
        sum
    }
}
