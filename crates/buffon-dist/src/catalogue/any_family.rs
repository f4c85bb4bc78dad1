//! A family that is chosen at run time.

use alloc::vec::Vec;
use core::fmt;
use core::ops::RangeInclusive;
use core::str::FromStr;

use buffon_core::lanes::bytemuck;
use rand::Rng;

use super::{Any, FAMILIES, Family, Number, ParseFamilyError, text};
use crate::error::Check;
use crate::fit::{FitError, Fitter};
use crate::law::face::sampler;
use crate::traits::add_logarithms;
use crate::variates::source::Sampler;
use crate::{AnyContinuous, AnyDiscrete, Density, Error, InvalidProbability, Univariate};

/// Any of the named families, from text or from a saved form.
///
/// Parameters are given in order or by name. Counts are drawn and taken as floats; for exact ones
/// beyond 2⁵³, use [`into_discrete`](Self::into_discrete). With serde it is read from the same text,
/// or from a map such as `{"family": "gamma", "shape": 2, "scale": 3}`.
///
/// ```
/// use buffon_dist::{AnyFamily, Univariate};
///
/// let wait: AnyFamily = "gamma(shape=2, scale=4)".parse()?;
/// assert_eq!(wait.mean(), Some(8.0));
/// assert_eq!(wait.to_string(), "gamma(shape=2, rate=0.25)");
/// # Ok::<(), buffon_dist::ParseFamilyError>(())
/// ```
pub struct AnyFamily {
    family: &'static Family,
    arguments: Vec<Number>,
    distribution: Any,
}

impl AnyFamily {
    pub(crate) fn of(family: &'static Family, arguments: Vec<Number>) -> Result<Self, Error> {
        Ok(Self { family, distribution: family.build(&arguments)?, arguments })
    }

    /// The names of all the families.
    #[inline]
    pub fn names() -> impl Iterator<Item = &'static str> {
        FAMILIES.iter().map(|family| family.name)
    }

    /// A fit of the family of this name.
    ///
    /// # Errors
    /// When there is no such family.
    #[inline]
    pub fn fitter(name: &str) -> Result<Fitter<Self>, FitError> {
        Ok(Fitter::new(Family::named(name).map_err(FitError::Family)?, Self::of))
    }

    /// The family's name, in snake case.
    pub fn name(&self) -> &'static str {
        self.family.name
    }

    /// The parameters' names and values, in order. A list repeats its name.
    pub fn parameters(&self) -> impl Iterator<Item = (&'static str, f64)> {
        self.family.parameters.iter().cycle().zip(&self.arguments).map(|(&name, x)| (name, x.real))
    }

    /// Whether it has masses, and no density.
    pub fn has_masses(&self) -> bool {
        matches!(self.distribution, Any::Count(_)) || self.family.takes_list
    }

    /// The same distribution, if it has a density.
    pub fn into_continuous(self) -> Option<AnyContinuous> {
        match (self.has_masses(), self.distribution) {
            (false, Any::Real(real)) => Some(AnyContinuous(real)),
            _ => None,
        }
    }

    /// The same distribution, if it is one of counts.
    pub fn into_discrete(self) -> Option<AnyDiscrete> {
        if let Any::Count(counts) = self.distribution { Some(AnyDiscrete(counts)) } else { None }
    }

    #[doc(hidden)]
    pub fn family(&self) -> &'static Family {
        self.family
    }

    #[doc(hidden)]
    pub fn arguments(&self) -> &[Number] {
        &self.arguments
    }

    #[doc(hidden)]
    pub fn distribution(&self) -> &Any {
        &self.distribution
    }

    /// Whether its counts go on past `u64::MAX`, and do not just end at a parameter of that value.
    #[doc(hidden)]
    pub fn has_endless_counts(&self) -> bool {
        matches!(&self.distribution, Any::Count(counts) if *counts.support().end() == u64::MAX)
            && self.arguments.iter().all(|number| number.count != Some(u64::MAX))
    }

    fn real(&self, k: u64) -> f64 {
        if k == u64::MAX && self.has_endless_counts() { f64::INFINITY } else { k as f64 }
    }
}

/// Passes each function on. For counts a tail is a step, with the given value below 0.
macro_rules! passed_on {
    (tails: $($tail:ident $below:expr),+; inverses: $($inverse:ident),+; figures: $($figure:ident),+) => {
        $(fn $tail(&self, x: f64) -> f64 {
            match &self.distribution {
                Any::Real(real) => real.$tail(x),
                Any::Count(counts) if x >= 0.0 => counts.$tail(x as u64),
                Any::Count(_) => if x.is_nan() { x } else { $below },
            }
        })+

        $(fn $inverse(&self, p: f64) -> Result<f64, InvalidProbability> {
            match &self.distribution {
                Any::Real(real) => real.$inverse(p),
                Any::Count(counts) => counts.$inverse(p).map(|k| self.real(k)),
            }
        })+

        $(fn $figure(&self) -> Option<f64> {
            match &self.distribution {
                Any::Real(real) => real.$figure(),
                Any::Count(counts) => counts.$figure().map(crate::Value::to_f64),
            }
        })+
    };
}

impl Univariate for AnyFamily {
    type Value = f64;

    passed_on! {
        tails: cdf 0.0, sf 1.0, ln_cdf f64::NEG_INFINITY, ln_sf 0.0;
        inverses: quantile, isf, quantile_of_ln, isf_of_ln;
        figures: mean, variance, mode, skewness, excess_kurtosis, entropy
    }

    fn support(&self) -> RangeInclusive<f64> {
        match &self.distribution {
            Any::Real(real) => real.support(),
            Any::Count(counts) => {
                *counts.support().start() as f64..=self.real(*counts.support().end())
            }
        }
    }

    fn cdf_slice(&self, points: &[f64], out: &mut [f64]) -> Result<(), Error> {
        if let Any::Real(real) = &self.distribution {
            return real.cdf_slice(points, out);
        }
        Check("cdf_slice").room(points.len(), out.len())?;
        out.iter_mut().zip(points).for_each(|(slot, &x)| *slot = self.cdf(x));
        Ok(())
    }

    fn quantile_slice(&self, probabilities: &[f64], out: &mut [f64]) -> Result<(), Error> {
        match &self.distribution {
            Any::Real(real) => return real.quantile_slice(probabilities, out),
            Any::Count(counts) => {
                counts.quantile_slice(probabilities, bytemuck::cast_slice_mut(out))?
            }
        }
        out.iter_mut().for_each(|slot| *slot = self.real(slot.to_bits()));
        Ok(())
    }
}

impl Density<f64> for AnyFamily {
    fn ln_density(&self, &x: &f64) -> f64 {
        match &self.distribution {
            Any::Real(real) => real.ln_density(&x),
            Any::Count(counts) if x as u64 as f64 == x => counts.ln_density(&(x as u64)),
            Any::Count(_) if x.is_nan() => x,
            Any::Count(_) => f64::NEG_INFINITY,
        }
    }

    fn ln_density_slice(&self, points: &[f64], out: &mut [f64]) -> Result<(), Error> {
        if let Any::Real(real) = &self.distribution {
            return real.ln_density_slice(points, out);
        }
        Check("ln_density_slice").room(points.len(), out.len())?;
        out.iter_mut().zip(points).for_each(|(slot, x)| *slot = self.ln_density(x));
        Ok(())
    }

    fn ln_density_sum(&self, points: &[f64]) -> f64 {
        match &self.distribution {
            Any::Real(real) => real.ln_density_sum(points),
            Any::Count(_) => points.iter().map(|x| self.ln_density(x)).fold(0.0, add_logarithms),
        }
    }
}

impl Sampler<f64> for AnyFamily {
    fn draw<R: Rng + ?Sized>(&self, mut rng: &mut R) -> f64 {
        match &self.distribution {
            Any::Real(real) => real.draw_one(&mut rng),
            Any::Count(counts) => counts.draw_one(&mut rng) as f64,
        }
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        match &self.distribution {
            Any::Real(real) => return real.draw_many(rng, out),
            Any::Count(counts) => counts.draw_many(rng, bytemuck::cast_slice_mut(out)),
        }
        out.iter_mut().for_each(|slot| *slot = slot.to_bits() as f64);
    }
}

sampler!(AnyFamily => f64);

impl FromStr for AnyFamily {
    type Err = ParseFamilyError;

    #[inline]
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text::parse(FAMILIES, text)
    }
}

/// The text that reads back as the same distribution.
impl fmt::Display for AnyFamily {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}(", self.name())?;
        for (index, value) in self.arguments.iter().enumerate() {
            f.write_str(if index > 0 { ", " } else { "" })?;
            if !self.family.takes_list {
                write!(f, "{}=", self.family.parameters[index])?;
            }
            write!(f, "{value}")?;
        }
        f.write_str(")")
    }
}

impl fmt::Debug for AnyFamily {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Clone for AnyFamily {
    fn clone(&self) -> Self {
        Self::of(self.family, self.arguments.clone()).expect("it was built from these before")
    }
}

impl PartialEq for AnyFamily {
    fn eq(&self, other: &Self) -> bool {
        (self.name(), &self.arguments) == (other.name(), &other.arguments)
    }
}
