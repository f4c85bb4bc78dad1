//! Rao-Blackwellisation: averaging what is known exactly of X given Y, instead of drawing X
//! (Gelfand and Smith 1990).

use buffon_core::Xoshiro256x8;

use super::Estimator;
use super::mean::read_mean;
use crate::{Error, Estimate, Run, TailedMean};

impl Run<'_> {
    /// The mean of an exact `property` of a conditional distribution, such as its `sf` or mean.
    /// `conditional` draws Y and returns the distribution of X given Y. The variance is never more
    /// than that of drawing X as well.
    ///
    /// ```
    /// use buffon_core::transform::normal;
    /// use buffon_dist::Normal;
    /// use buffon_estimate::Run;
    ///
    /// let run = Run::new(1).samples(10_000);
    /// let tail = run.rao_blackwell(|rng| Normal::new(normal(rng), 1.0), |x| x.sf(1.0))?;
    /// assert!((tail.value() - 0.23975).abs() < 4.0 * tail.std_error());
    /// # Ok::<(), buffon_estimate::Error>(())
    /// ```
    ///
    /// # Errors
    /// When `conditional` fails, and see [`Run`].
    pub fn rao_blackwell<D>(
        &self,
        conditional: impl Fn(&mut Xoshiro256x8) -> Result<D, buffon_dist::Error> + Sync,
        property: impl Fn(&D) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        Estimator::new("Rao-Blackwell", &TailedMean::new, &read_mean, |block, rng, tally| {
            for number in block.draws() {
                tally.push(Error::finite(property(&conditional(rng)?), number)?);
            }
            Ok(())
        })
        .run(self)
    }

    /// The density of X at each of `points`, as the mean of its conditional densities. It is
    /// unbiased and needs no bandwidth. A precision must be met at every point.
    ///
    /// # Errors
    /// As for [`rao_blackwell`](Self::rao_blackwell).
    #[cfg(feature = "alloc")]
    pub fn rao_blackwell_density<T: Sync, D: buffon_dist::Density<T>>(
        &self,
        conditional: impl Fn(&mut Xoshiro256x8) -> Result<D, buffon_dist::Error> + Sync,
        points: &[T],
    ) -> Result<alloc::vec::Vec<Estimate>, Error> {
        let precision = self.precision();
        let outcome = Estimator::new(
            "Rao-Blackwell density",
            &|| alloc::vec![TailedMean::new(); points.len()],
            &|means, scrutiny| {
                super::deciding(means.iter().map(|mean| read_mean(mean, scrutiny)), precision)
            },
            |block, rng, means| {
                for number in block.draws() {
                    let law = conditional(rng)?;
                    for (mean, point) in means.iter_mut().zip(points) {
                        mean.push(Error::finite(libm::exp(law.ln_density(point)), number)?);
                    }
                }
                Ok(())
            },
        )
        .tally(self)?;
        (0..points.len()).map(|point| outcome.estimate(|means| means[point].estimate())).collect()
    }
}
