//! The families by name, for the command line and the project's own checks. It is not public API.

use alloc::boxed::Box;
use core::fmt::Debug;
use core::num::ParseFloatError;
use core::str::FromStr;

use rand::Rng;

use crate::error::Check;
use crate::*;

/// A family and its parameters behind one pointer type.
pub trait Dynamic<T>: Univariate<Value = T> + Density<T> + Debug + Send + Sync {
    /// `sample`.
    fn draw_one(&self, rng: &mut dyn Rng) -> T;

    /// `fill`.
    fn draw_many(&self, rng: &mut dyn Rng, out: &mut [T]);
}

impl<T, D: Univariate<Value = T> + Density<T> + BulkSample<T> + Debug + Send + Sync> Dynamic<T>
    for D
{
    fn draw_one(&self, rng: &mut dyn Rng) -> T {
        self.sample(rng)
    }

    fn draw_many(&self, rng: &mut dyn Rng, out: &mut [T]) {
        self.fill(rng, out);
    }
}

/// A distribution of either kind.
#[derive(Debug)]
pub enum Any {
    /// Its values are real numbers.
    Real(Box<dyn Dynamic<f64>>),
    /// Its values are counts.
    Count(Box<dyn Dynamic<u64>>),
}

/// A number as written, which may stand for a real or for a count too large for a float.
#[derive(Clone, Copy, Debug)]
pub struct Number {
    /// The nearest float.
    pub real: f64,
    /// The count, if the number is whole and fits.
    pub count: Option<u64>,
}

impl From<f64> for Number {
    fn from(real: f64) -> Self {
        Self {
            real,
            count: Some(real as u64).filter(|&count| count < u64::MAX && count as f64 == real),
        }
    }
}

impl FromStr for Number {
    type Err = ParseFloatError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = Self::from(text.parse::<f64>()?);
        let digits = text
            .split_once('.')
            .filter(|(_, fraction)| fraction.bytes().all(|digit| digit == b'0'));
        let exact = digits.map_or(text, |(whole, _)| whole).parse().ok();
        Ok(Self { count: exact.or(number.count), ..number })
    }
}

/// One entry of the catalogue.
#[derive(Debug)]
pub struct Family {
    /// In snake case.
    pub name: &'static str,
    /// The names of the parameters, in order.
    pub parameters: &'static [&'static str],
    /// Whether its one parameter is given any number of times.
    pub takes_list: bool,
    build: fn(&[Number]) -> Result<Any, Error>,
}

impl Family {
    /// The family of this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        FAMILIES.iter().find(|family| family.name == name)
    }

    /// Calls the family's constructor.
    ///
    /// # Errors
    /// When the constructor does, a count is not whole, or the arguments are too many or too few.
    pub fn build(&self, arguments: &[Number]) -> Result<Any, Error> {
        let complete = self.takes_list || arguments.len() == self.parameters.len();
        Check(self.name).count(
            complete,
            "the number of arguments",
            arguments.len() as u64,
            "that of the parameters",
        )?;
        (self.build)(arguments)
    }
}

/// A type that a constructor takes.
trait Argument: Sized {
    fn read(number: Number, check: Check, name: &'static str) -> Result<Self, Error>;
}

impl Argument for f64 {
    fn read(number: Number, _: Check, _: &'static str) -> Result<Self, Error> {
        Ok(number.real)
    }
}

impl Argument for u64 {
    fn read(number: Number, check: Check, name: &'static str) -> Result<Self, Error> {
        check.that(
            number.count.is_some(),
            name,
            number.real,
            "a whole number from 0 to 2^64 - 1",
        )?;
        Ok(number.count.unwrap_or_default())
    }
}

macro_rules! family {
    ($name:literal, $kind:ident, $constructor:path, [$each:ident]) => {
        Family { name: $name, parameters: &[stringify!($each)], takes_list: true, build: |list| Ok(Any::$kind(Box::new($constructor(list.iter().map(|number| number.real))?))) }
    };
    ($name:literal, $kind:ident, $constructor:path, $($parameter:ident),+) => {
        Family {
            name: $name,
            parameters: &[$(stringify!($parameter)),+],
            takes_list: false,
            build: |arguments| {
                let &[$($parameter),+] = arguments else { unreachable!("`Family::build` counts them") };
                let built = $constructor($(Argument::read($parameter, Check($name), stringify!($parameter))?),+)?;
                Ok(Any::$kind(Box::new(built)))
            },
        }
    };
}

/// Every family.
pub static FAMILIES: &[Family] = &[
    family!("uniform", Real, Uniform::new, a, b),
    family!("normal", Real, Normal::new, mean, sd),
    family!("lognormal", Real, LogNormal::new, mu, sigma),
    family!("exponential", Real, Exponential::new, rate),
    family!("laplace", Real, Laplace::new, loc, scale),
    family!("cauchy", Real, Cauchy::new, loc, scale),
    family!("logistic", Real, Logistic::new, loc, scale),
    family!("gumbel", Real, Gumbel::new, loc, scale),
    family!("rayleigh", Real, Rayleigh::new, sigma),
    family!("pareto", Real, Pareto::new, scale, shape),
    family!("weibull", Real, Weibull::new, shape, scale),
    family!("triangular", Real, Triangular::new, min, mode, max),
    family!("gamma", Real, Gamma::with_rate, shape, rate),
    family!("inverse_gamma", Real, InverseGamma::new, shape, scale),
    family!("chi_squared", Real, ChiSquared::new, k),
    family!("beta", Real, Beta::new, a, b),
    family!("student_t", Real, StudentT::new, nu),
    family!("fisher_f", Real, FisherF::new, d1, d2),
    family!("inverse_gaussian", Real, InverseGaussian::new, mean, shape),
    family!("truncated_normal", Real, TruncatedNormal::new, mean, sd, lo, hi),
    family!("bernoulli", Count, Bernoulli::new, p),
    family!("binomial", Count, Binomial::new, n, p),
    family!("geometric", Count, Geometric::new, p),
    family!("negative_binomial", Count, NegativeBinomial::new, r, p),
    family!("poisson", Count, Poisson::new, lambda),
    family!("hypergeometric", Count, Hypergeometric::new, population, successes, draws),
    family!("zipf", Count, Zipf::new, n, s),
    family!("discrete_uniform", Count, DiscreteUniform::new, min, max),
    family!("categorical", Count, Categorical::new, [weight]),
    family!("empirical", Real, Empirical::new, [observation]),
];
