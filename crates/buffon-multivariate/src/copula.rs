//! Gaussian and t copulas.

use buffon_core::math::exp;
use buffon_dist::{Continuous, Either, Normal, StudentT, Univariate};
use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OMatrix, OVector};
use rand::Rng;

use crate::ellipsoid::{Ellipsoid, Form};
use crate::linear::{finite, zeros};
use crate::{
    BulkSample, ContinuousMarginals, Density, Distribution, Error, Marginals, MultivariateNormal,
    MultivariateT,
};

/// Any marginals, joined by the dependence of a normal or a t vector (Embrechts, Lindskog and
/// McNeil 2003). With uniform marginals it is the copula itself.
///
/// The correlation is that of the hidden vector: Kendall's tau of two continuous coordinates is
/// 2 asin(r) / π. Each tail is mapped by its own probability, so both reach equally far.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_dist::{Gamma, Poisson};
/// use buffon_multivariate::{Copula, Distribution, nalgebra::Matrix2};
///
/// let marginals = (Gamma::with_rate(2.0, 1.0)?, Poisson::new(4.0)?);
/// let joint = Copula::student_t(Matrix2::new(1.0, 0.7, 0.7, 1.0), 4.0, marginals)?;
/// let x = joint.sample(&mut Xoshiro256x8::seed_from_u64(1));
/// assert!(x[0] > 0.0 && x[1].fract() == 0.0);
/// # Ok::<(), buffon_multivariate::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Copula<D: Dim, M>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    hidden: Either<MultivariateNormal<D>, MultivariateT<D>>,
    /// The distribution of each hidden coordinate.
    score: Either<Normal, StudentT>,
    marginals: M,
}

impl<D: Dim, M: Marginals> Copula<D, M>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    /// The Gaussian copula, under which extremes are independent in the limit.
    ///
    /// # Errors
    /// When `correlation` is no covariance, its diagonal is not 1, or its size is not the number of
    /// marginals.
    pub fn gaussian(correlation: OMatrix<f64, D, D>, marginals: M) -> Result<Self, Error> {
        let hidden = Either::Left(MultivariateNormal { shape: shape(correlation, &marginals)? });
        Ok(Self { hidden, score: Either::Left(Normal::new(0.0, 1.0)?), marginals })
    }

    /// The t copula with `nu` degrees of freedom, under which extremes tend to come together.
    ///
    /// # Errors
    /// As [`gaussian`](Self::gaussian), and unless `nu` is between 0.1 and 1e300. Below that the
    /// hidden vector would overflow.
    pub fn student_t(
        correlation: OMatrix<f64, D, D>,
        nu: f64,
        marginals: M,
    ) -> Result<Self, Error> {
        Error::check_vector("degrees of freedom", &[nu], "at least 0.1", |nu| nu >= 0.1)?;
        let hidden = Either::Right(MultivariateT::with_shape(shape(correlation, &marginals)?, nu)?);
        Ok(Self { hidden, score: Either::Right(StudentT::new(nu)?), marginals })
    }

    /// The marginals.
    pub fn marginals(&self) -> &M {
        &self.marginals
    }

    fn reveal(&self, vector: &mut OVector<f64, D>) {
        for (i, x) in vector.iter_mut().enumerate() {
            let tail = self.score.sf(x.abs()).max(f64::MIN_POSITIVE);
            *x = finite(self.marginals.marginal(i).point(tail, *x > 0.0));
        }
    }
}

fn shape<D: Dim>(
    correlation: OMatrix<f64, D, D>,
    marginals: &impl Marginals,
) -> Result<Ellipsoid<D>, Error>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    const NAME: &str = "correlation matrix";
    let shape =
        Ellipsoid::new(zeros(correlation.shape_generic().0), correlation, Form::Covariance, NAME)?;
    Error::check_size("the number of marginals", marginals.count(), shape.centre.len())?;
    for row in 0..marginals.count() {
        let value = shape.matrix[(row, row)];
        if (value - 1.0).abs() > 1e-10 {
            return Err(Error::Entry { name: NAME, row, column: Some(row), value, allowed: "1" });
        }
    }
    Ok(shape)
}

impl<D: Dim, M: Marginals> Distribution<OVector<f64, D>> for Copula<D, M>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> OVector<f64, D> {
        let mut vector = self.hidden.sample(rng);
        self.reveal(&mut vector);
        vector
    }
}

impl<D: Dim, M: Marginals> BulkSample<OVector<f64, D>> for Copula<D, M>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    fn fill<R: Rng + ?Sized>(&self, rng: &mut R, out: &mut [OVector<f64, D>]) {
        self.hidden.fill(rng, out);
        out.iter_mut().for_each(|vector| self.reveal(vector));
    }
}

impl<D: Dim, M: ContinuousMarginals> Density<OVector<f64, D>> for Copula<D, M>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    /// A coordinate whose tail underflows counts as lying where that begins.
    fn ln_density(&self, x: &OVector<f64, D>) -> f64 {
        if x.len() != self.marginals.count() || x.iter().any(|x| x.is_nan()) {
            return f64::NAN;
        }
        let (mut scores, mut sum, mut rounding) = (x.clone(), 0.0, 0.0);
        for (i, score) in scores.iter_mut().enumerate() {
            let marginal = self.marginals.continuous(i);
            let (below, above, ln_pdf) =
                (marginal.cdf(x[i]), marginal.sf(x[i]), marginal.ln_pdf(x[i]));
            if ln_pdf == f64::NEG_INFINITY {
                return ln_pdf;
            }
            let distance = self.score.isf(below.min(above).max(f64::MIN_POSITIVE));
            *score = distance.unwrap_or(f64::NAN).min(1e300).copysign(below - above);
            let ln_slope = ln_pdf - self.score.ln_pdf(*score);
            sum += ln_slope;
            rounding += (4.0 * f64::EPSILON * x[i].abs() * exp(ln_slope)).max(0.0);
        }
        // The rounding of `x` must not take its scores off the subspace of a singular correlation.
        sum + match &self.hidden {
            Either::Left(normal) => normal.ln_density_within(&scores, rounding),
            Either::Right(t) => t.ln_density_within(&scores, rounding),
        }
    }
}
