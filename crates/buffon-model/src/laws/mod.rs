//! The distributions of parameters and observations.
//!
//! Each argument is an [`Operand`]: one number for all entries, or a vector or matrix with one for each,
//! of data or of the model. Parameters are those of the same family in `buffon-dist`. A name that ends in
//! `_logit` takes log-odds, and one that ends in `_log` the logarithm of its mean.
//!
//! Densities keep their constants. A log-density is within about 10⁻¹⁴ of `buffon-dist`'s, times the
//! largest of 1, its own size, and any count or shape times its logarithm.

mod choices;
mod continuous;
mod counts;
mod density;
mod domain;
mod draw;
mod family;
mod faults;
mod support;
mod vectors;

use core::fmt;

use buffon_autodiff::{Operand, Shape, Tape};
use buffon_core::Xoshiro256x8;
use buffon_mcmc::Constraint;
pub use choices::*;
pub use continuous::*;
pub use counts::*;
pub(crate) use density::sum;
pub(crate) use domain::Domain;
use family::Family;
pub(crate) use faults::{require, require_shape};
pub(crate) use support::Sampling;
pub use vectors::*;

use crate::error::Fault;

/// A distribution, from one of this module's functions.
///
/// ```
/// use buffon_model::prelude::*;
///
/// let wait = [0.7, 1.9, 0.4, 3.1];
/// let model = Model::new(|m| {
///     let mean = m.scalar("mean", student_t(3.0, 0.0, 10.0).above(0.0));
///     // Waits of over 5 were never recorded.
///     m.observe("wait", &wait, exponential(1.0 / mean).below(5.0));
/// })?;
/// assert!(model.ln_density(&[1.5])? > model.ln_density(&[0.2])?);
/// # Ok::<(), buffon_model::Error>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Law<'a, 't> {
    kind: Kind<'a, 't>,
    parameters: [Operand<'a, 't>; 3],
    /// Where it is truncated; infinite numbers where it is not.
    bounds: [Operand<'a, 't>; 2],
    weight: Operand<'a, 't>,
    /// What ties its entries together.
    within: Option<Constraint>,
}

#[derive(Clone, Copy)]
enum Kind<'a, 't> {
    Flat,
    Family(&'static Family),
    Joint(&'static dyn Joint),
    Mixture(&'a [Law<'a, 't>]),
}

/// A distribution that reads a whole vector or matrix of parameters for each of its terms.
trait Joint: Sync {
    /// That of a parameter with this prior; `None` for a choice among categories.
    fn constraint(&self) -> Option<Constraint>;

    /// The log-density of each independent part of `x`.
    fn terms<'t>(
        &self,
        tape: Tape<'t>,
        x: &Operand<'_, 't>,
        law: &Law<'_, 't>,
    ) -> Result<Operand<'t, 't>, Fault>;

    /// All entries of a value of this shape.
    fn draw<'t>(
        &self,
        tape: Tape<'t>,
        shape: Shape,
        law: &Law<'_, 't>,
        rng: &mut Xoshiro256x8,
    ) -> Result<alloc::vec::Vec<f64>, Fault>;
}

impl<'a, 't> Law<'a, 't> {
    #[inline]
    fn new<const N: usize>(kind: Kind<'a, 't>, given: [Operand<'a, 't>; N]) -> Self {
        let or_zero = |at: usize| if at < N { given[at] } else { 0.0.into() };
        Self {
            kind,
            parameters: [or_zero(0), or_zero(1), or_zero(2)],
            bounds: [f64::NEG_INFINITY.into(), f64::INFINITY.into()],
            weight: 1.0.into(),
            within: None,
        }
    }

    /// Truncates it to `low` and above, in place of any such bound before. The density is divided by the
    /// mass that is left. A bound may depend on other parameters.
    #[inline]
    pub fn above(mut self, low: impl Into<Operand<'a, 't>>) -> Self {
        self.bounds[0] = low.into();
        self
    }

    /// Truncates it to `high` and below, as [`above`](Self::above) does.
    #[inline]
    pub fn below(mut self, high: impl Into<Operand<'a, 't>>) -> Self {
        self.bounds[1] = high.into();
        self
    }

    /// Truncates it on both sides, as [`above`](Self::above) does.
    #[inline]
    pub fn between(
        self,
        low: impl Into<Operand<'a, 't>>,
        high: impl Into<Operand<'a, 't>>,
    ) -> Self {
        self.above(low).below(high)
    }

    /// Keeps a parameter within a constraint. One for vectors holds for each row of a matrix.
    ///
    /// Bounds truncate. The density is also normalised for an ordering of entries that have one
    /// distribution, and for a normal that sums to zero. Otherwise it is the product of the entries'
    /// densities, so give it constant parameters.
    #[inline]
    pub fn within(mut self, constraint: Constraint) -> Self {
        match constraint {
            Constraint::Real => return self,
            Constraint::Positive => return self.above(0.0),
            Constraint::Above(low) => return self.above(low),
            Constraint::Below(high) => return self.below(high),
            Constraint::Between(low, high) => return self.between(low, high),
            Constraint::PositiveOrdered => return self.above(0.0).within(Constraint::Ordered),
            _ => self.within = Some(constraint),
        }
        self
    }

    /// Sets its weight in a [`mixture`], which is 1 otherwise.
    #[inline]
    pub fn weight(mut self, weight: impl Into<Operand<'a, 't>>) -> Self {
        self.weight = weight.into();
        self
    }

    /// Whether each side is truncated.
    #[inline]
    fn cuts(&self) -> [bool; 2] {
        [
            self.bounds[0].number() != Some(f64::NEG_INFINITY),
            self.bounds[1].number() != Some(f64::INFINITY),
        ]
    }
}

/// The same density everywhere, or within the bounds that it is given. It is not normalised, so the
/// data must make the posterior proper, and there are no draws from such a prior.
#[inline]
pub fn flat<'a, 't>() -> Law<'a, 't> {
    Law::new(Kind::Flat, [])
}

/// Each entry follows one of the `components`, with chances in proportion to their
/// [`weight`](Law::weight)s. They are families of one variable: all continuous, or all of counts.
///
/// ```
/// use buffon_model::prelude::*;
///
/// let visits = [0, 0, 3, 0, 5, 2, 0];
/// let zero_inflated = Model::new(|m| {
///     let (absent, rate) = (m.scalar("absent", beta(2.0, 2.0)), m.scalar("rate", gamma(2.0, 1.0)));
///     let parts = [bernoulli(0.0).weight(absent), poisson(rate).weight(1.0 - absent)];
///     m.observe("visits", &visits, mixture(&parts));
/// })?;
/// assert!(zero_inflated.ln_density(&[0.5, 3.0])? > zero_inflated.ln_density(&[0.1, 1.5])?);
/// # Ok::<(), buffon_model::Error>(())
/// ```
pub fn mixture<'a, 't>(components: &'a [Law<'a, 't>]) -> Law<'a, 't> {
    Law::new(Kind::Mixture(components), [])
}

impl fmt::Debug for Law<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Law").finish_non_exhaustive()
    }
}
