//! The Wishart distribution and its inverse, by the decomposition of Bartlett (1933).
//!
//! With the identity as its scale, a Wishart matrix is T Tᵀ for a triangular T of independent
//! entries: chi variates on the diagonal, and normals off it. Draws and densities both go through T,
//! so that many degrees of freedom cancel no large terms.

use buffon_core::transform;
use buffon_dist::{Chi, StandardNormal};
use libm::log;
use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OMatrix};
use rand::Rng;

use crate::ellipsoid::{Ellipsoid, Form};
use crate::linear::{finite, invert_lower, product, root_of, times_transpose, zeros};
use crate::{BulkSample, Density, Distribution, Error};

/// The sum of the outer products of `nu` normal vectors of mean 0 and covariance `scale`.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_multivariate::nalgebra::Matrix2;
/// use buffon_multivariate::{Distribution, Wishart};
///
/// let scatter = Wishart::new(10.0, Matrix2::new(2.0, 0.5, 0.5, 1.0))?;
/// let draw = scatter.sample(&mut Xoshiro256x8::seed_from_u64(1));
/// assert!(draw == draw.transpose() && scatter.ln_pdf(&draw).is_finite());
/// # Ok::<(), buffon_multivariate::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Wishart<D: Dim>(Bartlett<D, false>)
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>;

/// The inverse of a [`Wishart`] matrix whose scale is the inverse of this one's: the conjugate prior
/// of a covariance.
#[derive(Clone, Debug, PartialEq)]
pub struct InverseWishart<D: Dim>(Bartlett<D, true>)
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>;

#[derive(Clone, Debug, PartialEq)]
struct Bartlett<D: Dim, const INVERTED: bool>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    nu: f64,
    scale: Ellipsoid<D>,
}

impl<D: Dim, const INVERTED: bool> Bartlett<D, INVERTED>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    fn new(nu: f64, scale: OMatrix<f64, D, D>) -> Result<Self, Error> {
        let scale =
            Ellipsoid::new(zeros(scale.shape_generic().0), scale, Form::Covariance, "scale")?;
        let n = scale.centre.len();
        if scale.rank < n {
            return Err(Error::Singular { name: "scale" });
        }
        let holds = nu - (n - 1) as f64 >= 1e-300 && nu <= 1e300;
        Error::check_parameter(holds, "nu", nu, "above the dimension less 1, and at most 1e300")?;
        Ok(Self { nu, scale })
    }

    /// How many normals share a column with diagonal entry i, and that entry's distribution. For the
    /// inverse, the triangle is the transpose of an upper one.
    fn diagonal(&self, i: usize) -> (f64, Chi) {
        let last = self.scale.centre.len() - 1;
        let lost = if INVERTED { last - i } else { i };
        ((last - lost) as f64, Chi::new(self.nu - lost as f64).expect("`new` has checked nu"))
    }

    fn inverted(triangle: OMatrix<f64, D, D>) -> OMatrix<f64, D, D> {
        let mut result = triangle.clone();
        if INVERTED {
            invert_lower(triangle.as_slice(), triangle.nrows(), result.as_mut_slice());
        }
        result
    }

    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> OMatrix<f64, D, D> {
        let (mut triangle, n) = (self.scale.matrix.map(|_| 0.0), self.scale.centre.len());
        for (j, column) in triangle.as_mut_slice().chunks_exact_mut(n).enumerate() {
            // It must have an inverse whose square is a float.
            column[j] = self.diagonal(j).1.sample(rng).max(1e-100);
            column[j + 1..].fill_with(|| transform::normal(rng));
        }
        times_transpose(&product(&self.scale.factor, &Self::inverted(triangle))).map(finite)
    }

    fn ln_density(&self, x: &OMatrix<f64, D, D>) -> f64 {
        let (n, whitening) = (self.scale.centre.len(), &self.scale.whitening);
        let white = |root| times_transpose(&product(whitening, &root));
        let root = match root_of(x, n).and_then(|root| root_of(&white(root), n)) {
            Ok(root) => root,
            Err(ln_density) => return ln_density,
        };
        let mut sum = -((n + 1) as f64) * self.scale.ln_volume;
        for (j, column) in Self::inverted(root).as_slice().chunks_exact(n).enumerate() {
            let (normals, chi) = self.diagonal(j);
            let power = if INVERTED { 2.0 * (n + 1) as f64 } else { 0.0 } - (normals + 1.0);
            sum += chi.ln_pdf(column[j]) + power * log(column[j]) - core::f64::consts::LN_2;
            sum += StandardNormal.ln_density_sum(&column[j + 1..]);
        }
        // Overflow on the way gives NaN, which `max` passes over.
        sum.max(f64::NEG_INFINITY)
    }
}

impl<D: Dim> Wishart<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    /// The mean, which is `nu` times the scale.
    pub fn mean(&self) -> OMatrix<f64, D, D> {
        self.scale() * self.nu()
    }
}

impl<D: Dim> InverseWishart<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    /// The mean, which exists where `nu` is above the dimension plus 1.
    pub fn mean(&self) -> Option<OMatrix<f64, D, D>> {
        let excess = self.nu() - (self.scale().nrows() + 1) as f64;
        (excess > 0.0).then(|| self.scale() / excess)
    }
}

macro_rules! by_bartlett {
    ($($type:ident),+) => {$(
        impl<D: Dim> $type<D> where DefaultAllocator: Allocator<D> + Allocator<D, D> {
            /// With `nu` degrees of freedom, which need not be whole.
            ///
            /// # Errors
            /// Unless `scale` is symmetric and positive definite, and `nu` above its dimension
            /// less 1 and at most 1e300.
            pub fn new(nu: f64, scale: OMatrix<f64, D, D>) -> Result<Self, Error> {
                Bartlett::new(nu, scale).map(Self)
            }

            /// The degrees of freedom.
            pub fn nu(&self) -> f64 {
                self.0.nu
            }

            /// The scale matrix.
            pub fn scale(&self) -> &OMatrix<f64, D, D> {
                &self.0.scale.matrix
            }

            /// The logarithm of the density of one triangle's entries; negative infinity unless `x`
            /// is symmetric and positive definite.
            pub fn ln_pdf(&self, x: &OMatrix<f64, D, D>) -> f64 {
                self.0.ln_density(x)
            }
        }

        impl<D: Dim> Distribution<OMatrix<f64, D, D>> for $type<D> where DefaultAllocator: Allocator<D> + Allocator<D, D> {
            fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> OMatrix<f64, D, D> {
                self.0.draw(rng)
            }
        }

        impl<D: Dim> BulkSample<OMatrix<f64, D, D>> for $type<D> where DefaultAllocator: Allocator<D> + Allocator<D, D> {}

        impl<D: Dim> Density<OMatrix<f64, D, D>> for $type<D> where DefaultAllocator: Allocator<D> + Allocator<D, D> {
            fn ln_density(&self, x: &OMatrix<f64, D, D>) -> f64 {
                self.0.ln_density(x)
            }
        }
    )+};
}

by_bartlett!(Wishart, InverseWishart);
