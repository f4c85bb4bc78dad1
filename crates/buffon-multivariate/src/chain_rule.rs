//! Vectors drawn a coordinate at a time.

use buffon_dist::{InvalidProbability, Univariate};
use rand::Rng;

use crate::{Density, Distribution, Error};

/// A joint distribution given by its conditionals: a function from the coordinates so far to the
/// distribution of the next. Each method takes its dimension from the length of a slice.
///
/// For conditionals of several types, use [`buffon_dist::Either`].
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_dist::Normal;
/// use buffon_multivariate::ChainRule;
///
/// let walk = ChainRule::new(|past: &[f64]| Normal::new(*past.last().unwrap_or(&0.0), 1.0));
/// let (mut rng, mut path) = (Xoshiro256x8::seed_from_u64(1), [0.0; 10]);
/// walk.draw_given(&mut rng, &mut path, |so_far| so_far[so_far.len() - 1] > 0.0)?;
/// assert!(path.iter().all(|&x| x > 0.0));
/// # Ok::<(), buffon_multivariate::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct ChainRule<F> {
    conditional: F,
    budget: u64,
}

impl<F> ChainRule<F> {
    /// From the function that builds each conditional. The first gets an empty slice.
    pub fn new<T, C>(conditional: F) -> Self
    where
        F: Fn(&[T]) -> Result<C, buffon_dist::Error>,
    {
        Self { conditional, budget: 10_000_000 }
    }

    /// Allows this many attempts in [`draw_given`](Self::draw_given), in place of ten million.
    #[must_use]
    pub fn with_budget(self, budget: u64) -> Self {
        Self { budget, ..self }
    }

    /// Overwrites `out` with one draw.
    ///
    /// # Errors
    /// When a conditional cannot be built.
    pub fn draw<T, C: Distribution<T>, R: Rng + ?Sized>(
        &self,
        rng: &mut R,
        out: &mut [T],
    ) -> Result<(), Error>
    where
        F: Fn(&[T]) -> Result<C, buffon_dist::Error>,
    {
        self.attempt(rng, out, |_| true).map(drop)
    }

    /// One draw that meets a constraint, by rejection. It returns the number of attempts.
    ///
    /// `allows` sees the coordinates so far each time that one is added, and an attempt ends as soon
    /// as it says no.
    ///
    /// # Errors
    /// When a conditional cannot be built, or the budget runs out.
    pub fn draw_given<T, C: Distribution<T>, R: Rng + ?Sized>(
        &self,
        rng: &mut R,
        out: &mut [T],
        allows: impl Fn(&[T]) -> bool,
    ) -> Result<u64, Error>
    where
        F: Fn(&[T]) -> Result<C, buffon_dist::Error>,
    {
        for failures in 0..self.budget {
            if self.attempt(rng, out, &allows)? {
                return Ok(failures + 1);
            }
        }
        Err(Error::Exhausted { attempts: self.budget })
    }

    /// One draw in which some coordinates are set and not drawn, and the logarithm of its likelihood
    /// weight (Fung and Chang 1989). The mean weight estimates the probability of those values.
    ///
    /// `fixed` gives the next coordinate's value, if it has one, from those before it. Once the
    /// weight is zero the rest of `out` is left as it was.
    ///
    /// # Errors
    /// When a conditional cannot be built, or its density is NaN or infinite at a fixed value.
    pub fn draw_weighted<T, C: Distribution<T> + Density<T>, R: Rng + ?Sized>(
        &self,
        rng: &mut R,
        out: &mut [T],
        fixed: impl Fn(&[T]) -> Option<T>,
    ) -> Result<f64, Error>
    where
        F: Fn(&[T]) -> Result<C, buffon_dist::Error>,
    {
        let mut ln_weight = 0.0;
        for row in 0..out.len() {
            let conditional = (self.conditional)(&out[..row])?;
            let Some(point) = fixed(&out[..row]) else {
                out[row] = conditional.sample(rng);
                continue;
            };
            let value = conditional.ln_density(&point);
            (out[row], ln_weight) = (point, ln_weight + value);
            if value == f64::NEG_INFINITY {
                break;
            } else if !value.is_finite() {
                let (name, allowed) = ("log-density of the fixed value", "below infinity");
                return Err(Error::Entry { name, row, column: None, value, allowed });
            }
        }
        Ok(ln_weight)
    }

    /// The logarithm of the joint density or mass.
    ///
    /// # Errors
    /// When a conditional cannot be built.
    pub fn ln_density<T, C: Density<T>>(&self, x: &[T]) -> Result<f64, Error>
    where
        F: Fn(&[T]) -> Result<C, buffon_dist::Error>,
    {
        let mut sum = 0.0;
        for (i, point) in x.iter().enumerate() {
            match (self.conditional)(&x[..i])?.ln_density(point) {
                f64::NEG_INFINITY => return Ok(f64::NEG_INFINITY),
                term => sum += term,
            }
        }
        Ok(sum)
    }

    /// The vector whose conditional distribution functions are `uniforms`: the inverse of
    /// Rosenblatt's (1952) transform. Independent uniforms give a draw.
    ///
    /// # Errors
    /// When the lengths differ, a conditional cannot be built, or a uniform is no probability.
    pub fn quantiles<C: Univariate>(
        &self,
        uniforms: &[f64],
        out: &mut [C::Value],
    ) -> Result<(), Error>
    where
        F: Fn(&[C::Value]) -> Result<C, buffon_dist::Error>,
    {
        Error::check_size("the number of uniforms", uniforms.len(), out.len())?;
        for (i, &u) in uniforms.iter().enumerate() {
            out[i] = (self.conditional)(&out[..i])?.quantile(u)?;
        }
        Ok(())
    }

    /// Rosenblatt's transform: each coordinate's conditional distribution function. With continuous
    /// conditionals it turns a draw into independent uniforms.
    ///
    /// # Errors
    /// When the lengths differ, a conditional cannot be built, or a coordinate is NaN.
    pub fn cdfs<C: Univariate>(&self, x: &[C::Value], uniforms: &mut [f64]) -> Result<(), Error>
    where
        F: Fn(&[C::Value]) -> Result<C, buffon_dist::Error>,
    {
        Error::check_size("the number of uniforms", uniforms.len(), x.len())?;
        for (i, u) in uniforms.iter_mut().enumerate() {
            *u = InvalidProbability::check((self.conditional)(&x[..i])?.cdf(x[i]))?;
        }
        Ok(())
    }

    fn attempt<T, C: Distribution<T>, R: Rng + ?Sized>(
        &self,
        rng: &mut R,
        out: &mut [T],
        allows: impl Fn(&[T]) -> bool,
    ) -> Result<bool, Error>
    where
        F: Fn(&[T]) -> Result<C, buffon_dist::Error>,
    {
        for i in 0..out.len() {
            out[i] = (self.conditional)(&out[..i])?.sample(rng);
            if !allows(&out[..=i]) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl<F> core::fmt::Debug for ChainRule<F> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("ChainRule").field("budget", &self.budget).finish_non_exhaustive()
    }
}
