//! A model's named, constrained parameters, and its density on free coordinates.

mod constraint;

use alloc::string::{String, ToString};
use alloc::{format, vec, vec::Vec};
use core::ops::Range;

use buffon_core::Rng;
use buffon_core::transform::uniform;
pub use constraint::Constraint;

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
    /// `name[2]` and so on, as in Stan.
    ///
    /// # Errors
    /// For a length of 0, more than 2²⁴ values in all, or bounds that are not finite and in order.
    pub fn new<'n>(
        parameters: impl IntoIterator<Item = (&'n str, Constraint, usize)>,
    ) -> Result<Self, Error> {
        let (mut groups, mut names, mut free_length) = (Vec::new(), Vec::new(), 0);
        for (name, constraint, length) in parameters {
            constraint.check()?;
            let fits = (1..=MOST_VALUES - names.len()).contains(&length);
            Error::require(
                fits,
                "a parameter's length",
                length as f64,
                "at least 1, and at most 2^24 in all",
            )?;
            let free = free_length..free_length + constraint.free_length(length);
            free_length = free.end;
            groups.push(Group { constraint, free, values: names.len()..names.len() + length });
            names
                .extend((1..=length).map(|at| {
                    if length == 1 { name.to_string() } else { format!("{name}[{at}]") }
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
        let (values, slopes) = (vec![0.0; self.names.len()], vec![0.0; self.names.len()]);
        Unconstrained {
            model,
            groups: self.groups.clone(),
            free_length: self.free_length,
            values,
            slopes,
        }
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
            if group.constraint == Constraint::Simplex {
                let sum: f64 = values.iter().sum();
                Error::require((sum - 1.0).abs() < 1e-8, "the sum of a simplex", sum, "1")?;
            }
            group.constraint.unconstrain(values, free);
            for (y, &x) in free.iter().zip(values) {
                Error::require(
                    y.is_finite(),
                    "a parameter's value",
                    x,
                    "strictly within its constraint",
                )?;
            }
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
        constrain(&self.groups, free, values);
    }
}

#[inline]
fn constrain(groups: &[Group], free: &[f64], values: &mut [f64]) -> f64 {
    let each = groups.iter().map(|group| {
        group.constraint.constrain(&free[group.free.clone()], &mut values[group.values.clone()])
    });
    each.sum()
}

/// A model on free coordinates, from [`Parameters::target`]. It has a gradient if the model has. Its
/// log-density is NaN for a state of the wrong length.
#[derive(Clone, Debug)]
pub struct Unconstrained<T> {
    model: T,
    groups: Vec<Group>,
    free_length: usize,
    values: Vec<f64>,
    slopes: Vec<f64>,
}

impl<T: Target<Vec<f64>>> Target<Vec<f64>> for Unconstrained<T> {
    fn ln_density(&mut self, free: &Vec<f64>) -> f64 {
        if free.len() != self.free_length {
            return f64::NAN;
        }
        constrain(&self.groups, free, &mut self.values) + self.model.ln_density(&self.values)
    }

    fn ln_density_and_gradient(&mut self, free: &Vec<f64>, gradient: &mut [f64]) -> Option<f64> {
        if free.len() != self.free_length {
            return Some(f64::NAN);
        }
        let ln_jacobian = constrain(&self.groups, free, &mut self.values);
        let ln_density = self.model.ln_density_and_gradient(&self.values, &mut self.slopes)?;
        for Group { constraint, free: at, values } in &self.groups {
            let constrained = [&self.values[values.clone()], &self.slopes[values.clone()]];
            constraint.pull_back(&free[at.clone()], constrained, &mut gradient[at.clone()]);
        }
        Some(ln_jacobian + ln_density)
    }
}
