//! A model's named, constrained parameters, and its density on free coordinates.

mod bounds;
mod constraint;
mod correlation;
mod covariance;
mod free;
mod ordered;
mod simplex;
mod unconstrained;
mod zero_sum;

use alloc::string::{String, ToString};
use alloc::{format, vec, vec::Vec};
use core::ops::Range;

use buffon_core::Rng;
use buffon_core::transform::uniform;
pub use constraint::Constraint;
use free::Free;
pub use unconstrained::Unconstrained;

use crate::{Error, Target};

const MOST_VALUES: usize = 1 << 24;

/// A model's parameters. A model is written on their values, laid end to end, and sampled on free
/// coordinates, with the Jacobian added here.
///
/// ```
/// use buffon_core::math::ln;
/// use buffon_mcmc::{Chains, Constraint, Nuts, Parameters, WithGradient};
///
/// // A gamma density with shape 3.
/// let parameters = Parameters::new([("rate", Constraint::Positive, 1)])?;
/// let target = parameters.target(WithGradient::new(|x, gradient| {
///     gradient[0] = 2.0 / x[0] - 1.0;
///     2.0 * ln(x[0]) - x[0]
/// }));
/// let mut chains = Chains::new(7, 4, target, Nuts::new(), |rng| parameters.random_start(rng))?;
/// let rate = chains.sample_parameters(1000, &parameters)?.mean("rate")?;
/// assert!((rate.value() - 3.0).abs() < 4.0 * rate.std_error());
/// # Ok::<(), buffon_mcmc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Parameters {
    groups: Vec<Group>,
    names: Vec<String>,
    free_length: usize,
}

#[derive(Clone, Debug, PartialEq)]
struct Group {
    constraint: Constraint,
    free: Range<usize>,
    values: Range<usize>,
}

impl Parameters {
    /// From each parameter's name, constraint and length. A vector's entries are named `name[1]`,
    /// `name[2]` and so on, as in Stan, and a matrix's `name[1,1]`, `name[1,2]` and so on.
    ///
    /// # Errors
    /// For a length of 0, more than 2²⁴ values in all, or bounds that are not finite and in order.
    pub fn new<'n>(
        parameters: impl IntoIterator<Item = (&'n str, Constraint, usize)>,
    ) -> Result<Self, Error> {
        let (mut groups, mut names, mut free_length) = (Vec::new(), Vec::new(), 0);
        for (name, constraint, length) in parameters {
            constraint.check()?;
            let count = if constraint.is_matrix() { length.saturating_mul(length) } else { length };
            let fits = (1..=MOST_VALUES - names.len()).contains(&count);
            Error::require(
                fits,
                "a parameter's length",
                length as f64,
                "at least 1, and at most 2^24 in all",
            )?;
            let free = free_length..free_length + constraint.free_length(length);
            free_length = free.end;
            groups.push(Group { constraint, free, values: names.len()..names.len() + count });
            names.extend((0..count).map(|at| match length {
                _ if constraint.is_matrix() => {
                    format!("{name}[{},{}]", at / length + 1, at % length + 1)
                }
                1 => name.to_string(),
                _ => format!("{name}[{}]", at + 1),
            }));
        }
        Ok(Self { groups, names, free_length })
    }

    /// The name of each value.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The target on free coordinates, given one on the values.
    pub fn target<T: Target<Vec<f64>>>(&self, model: T) -> Unconstrained<T> {
        Unconstrained::new(model, self.groups.clone(), self.free_length, self.names.len())
    }

    /// Free coordinates, each uniform between -2 and 2.
    pub fn random_start<R: Rng + ?Sized>(&self, rng: &mut R) -> Vec<f64> {
        (0..self.free_length).map(|_| 4.0 * uniform(rng) - 2.0).collect()
    }

    /// The values at these free coordinates.
    ///
    /// # Errors
    /// When the number of coordinates is wrong.
    pub fn constrain(&self, free: &[f64]) -> Result<Vec<f64>, Error> {
        self.check_free(free)?;
        let mut values = vec![0.0; self.names.len()];
        self.write_values(free, &mut values);
        Ok(values)
    }

    /// The free coordinates of these values, such as a start of your own.
    ///
    /// # Errors
    /// When the number of values is wrong, or they break a constraint.
    pub fn unconstrain(&self, values: &[f64]) -> Result<Vec<f64>, Error> {
        Error::require(
            values.len() == self.names.len(),
            "the number of values",
            values.len() as f64,
            "that of the parameters",
        )?;
        let mut free = vec![0.0; self.free_length];
        for group in &self.groups {
            let (values, free) = (&values[group.values.clone()], &mut free[group.free.clone()]);
            group.constraint.unconstrain(values, free)?;
        }
        Ok(free)
    }

    pub(crate) fn check_free(&self, free: &[f64]) -> Result<(), Error> {
        Error::require(
            free.len() == self.free_length,
            "the number of coordinates",
            free.len() as f64,
            "that of the free parameters",
        )
    }

    pub(crate) fn write_values(&self, free: &[f64], values: &mut [f64]) {
        constrain(&self.groups, free, values, |_, _| ());
    }
}

/// Writes the values, and returns the logarithm of the Jacobian. `on_edge` is as in [`Free`].
#[inline]
fn constrain(
    groups: &[Group],
    free: &[f64],
    values: &mut [f64],
    mut on_edge: impl FnMut(usize, f64),
) -> f64 {
    let each = groups.iter().map(|group| {
        let mut free = Free {
            coordinates: &free[group.free.clone()],
            on_edge: &mut |index, edge| on_edge(group.free.start + index, edge),
        };
        group.constraint.constrain(&mut free, &mut values[group.values.clone()])
    });
    each.sum()
}
