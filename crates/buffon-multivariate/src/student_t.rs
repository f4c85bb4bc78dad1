//! The multivariate t distribution.

use core::f64::consts::PI;

use buffon_core::math::{ln_1p, sqrt};
use buffon_dist::{ChiSquared, StudentT, special};
use libm::{lgamma, log};
use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OMatrix, OVector};
use rand::Rng;

use crate::ellipsoid::{Ellipsoid, Form};
use crate::linear::{finite, zeros};
use crate::{BulkSample, Density, Distribution, Error};

const BLOCK: usize = 192;

/// The multivariate t distribution: a normal vector over the root of an independent chi-squared
/// variate divided by nu (Kotz and Nadarajah 2004). Its heavy tails make it a safe proposal.
///
/// ```
/// use buffon_multivariate::MultivariateT;
/// use buffon_multivariate::nalgebra::{Matrix2, Vector2};
///
/// let t = MultivariateT::new(Vector2::zeros(), Matrix2::identity(), 4.0)?;
/// assert!((t.pdf(&Vector2::zeros()) * std::f64::consts::TAU - 1.0).abs() < 1e-14);
/// # Ok::<(), buffon_multivariate::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct MultivariateT<D: Dim>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    shape: Ellipsoid<D>,
    chi_squared: ChiSquared,
    ln_peak: f64,
}

impl<D: Dim> MultivariateT<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    /// With `nu` degrees of freedom. The scale matrix may be singular.
    ///
    /// # Errors
    /// As [`MultivariateNormal::with_covariance`](crate::MultivariateNormal::with_covariance), and
    /// unless `nu` is between 1e-300 and 1e300.
    pub fn new(loc: OVector<f64, D>, scale: OMatrix<f64, D, D>, nu: f64) -> Result<Self, Error> {
        Self::with_shape(Ellipsoid::new(loc, scale, Form::Covariance, "scale matrix")?, nu)
    }

    pub(crate) fn with_shape(shape: Ellipsoid<D>, nu: f64) -> Result<Self, Error> {
        StudentT::new(nu)?;
        let half = 0.5 * shape.rank as f64;
        // ln(Γ(nu/2 + half) / Γ(nu/2)), in a form that does not cancel at large nu.
        let rise = if half > 0.0 { lgamma(half) - special::ln_beta(half, 0.5 * nu)? } else { 0.0 };
        let ln_peak = rise - half * log(PI * nu) - shape.ln_volume;
        Ok(Self { shape, chi_squared: ChiSquared::new(nu)?, ln_peak })
    }

    /// The centre, which is the mean if nu is above 1.
    pub fn loc(&self) -> &OVector<f64, D> {
        &self.shape.centre
    }

    /// The scale matrix.
    pub fn scale(&self) -> &OMatrix<f64, D, D> {
        &self.shape.matrix
    }

    /// The degrees of freedom.
    pub fn nu(&self) -> f64 {
        self.chi_squared.parameters()
    }

    /// The covariance, which exists if nu is above 2.
    pub fn covariance(&self) -> Option<OMatrix<f64, D, D>> {
        let nu = self.nu();
        (nu > 2.0).then(|| self.scale().map(|entry| entry * (nu / (nu - 2.0))))
    }

    /// The logarithm of the density; negative infinity off the subspace of a singular one.
    pub fn ln_pdf(&self, x: &OVector<f64, D>) -> f64 {
        self.ln_density(x)
    }

    /// The log-density at a point whose coordinates may be off by `error`.
    pub(crate) fn ln_density_within(&self, x: &OVector<f64, D>, error: f64) -> f64 {
        let (distance, nu) = (self.shape.distance(x.as_slice(), error), self.nu());
        let ratio = distance / nu * distance;
        let fall = if ratio < 1e300 { ln_1p(ratio) } else { 2.0 * log(distance) - log(nu) };
        self.ln_peak - 0.5 * (nu + self.shape.rank as f64) * fall
    }

    /// The density.
    pub fn pdf(&self, x: &OVector<f64, D>) -> f64 {
        libm::exp(self.ln_density(x))
    }

    /// Not inlined, so that its scratch and that of the normals are never on the stack together.
    #[inline(never)]
    fn stretch_all(&self, rng: &mut dyn Rng, block: &mut [OVector<f64, D>]) {
        let mut variates = [0.0; BLOCK];
        self.chi_squared.fill(rng, &mut variates[..block.len()]);
        block.iter_mut().zip(&variates).for_each(|(vector, &x)| self.stretch(vector, x));
    }

    /// Turns a centred normal vector into a draw.
    #[inline]
    fn stretch(&self, vector: &mut OVector<f64, D>, chi_squared: f64) {
        let factor = finite(sqrt(self.nu() / chi_squared));
        let pairs = vector.as_mut_slice().iter_mut().zip(self.shape.centre.as_slice());
        pairs.for_each(|(x, centre)| *x = finite(centre + factor * *x));
    }
}

impl<D: Dim> Distribution<OVector<f64, D>> for MultivariateT<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> OVector<f64, D> {
        let mut vector = self.shape.draw_around(rng, zeros(self.shape.dimension()));
        self.stretch(&mut vector, self.chi_squared.sample(rng));
        vector
    }
}

impl<D: Dim> BulkSample<OVector<f64, D>> for MultivariateT<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    fn fill<R: Rng + ?Sized>(&self, mut rng: &mut R, out: &mut [OVector<f64, D>]) {
        let origin = zeros(self.shape.dimension());
        for block in out.chunks_mut(BLOCK) {
            self.shape.fill_around(&mut rng, origin.as_slice(), block);
            self.stretch_all(&mut rng, block);
        }
    }
}

impl<D: Dim> Density<OVector<f64, D>> for MultivariateT<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    fn ln_density(&self, x: &OVector<f64, D>) -> f64 {
        self.ln_density_within(x, 0.0)
    }
}
