//! The families in `f32`, for the checks to hold against their twins in `f64`.

use alloc::boxed::Box;

use rand::Rng;

use super::{Arguments, Dynamic, Family, Listed, Number};
use crate::error::Check;
use crate::{BulkSample, Error};

/// Every family in `f32`.
pub const TWINS: &[Twin] = crate::families::TWIN_ENTRIES;

/// One entry of [`TWINS`].
#[derive(Debug)]
pub struct Twin {
    /// The entry of the family in `f64`.
    pub family: Family,
    construct: fn(Arguments<'_>) -> Result<AnySingle, Error>,
}

impl Twin {
    pub(crate) const fn of<S: ListedTwin<Value = T, Double: Dynamic<W>>, T, W>() -> Self
    where
        AnySingle: From<Pair<T, W>>,
    {
        let construct = |given: Arguments<'_>| {
            let single = S::from_arguments(given)?;
            let double = Box::new(single.clone().into());
            Ok(Pair { single: Box::new(single), double }.into())
        };
        Self { family: S::Double::ENTRY, construct }
    }

    /// Calls the constructor, with the arguments rounded to `f32`.
    ///
    /// # Errors
    /// When the constructor does.
    pub fn build(&self, arguments: &[Number]) -> Result<AnySingle, Error> {
        (self.construct)(Arguments(Check(self.family.name), arguments))
    }
}

/// A type with an entry in [`TWINS`].
pub(crate) trait ListedTwin:
    BulkSample<Self::Value> + Clone + Into<Self::Double> + Send + Sync + 'static
{
    type Value;
    type Double: Listed;

    fn from_arguments(given: Arguments<'_>) -> Result<Self, Error>;

    fn own_ln_density(&self, x: Self::Value) -> f32;
}

/// A family in `f32` behind a pointer.
pub trait Single<T>: Send + Sync {
    /// `sample`.
    fn draw_one(&self, rng: &mut dyn Rng) -> T;

    /// `fill`.
    fn draw_many(&self, rng: &mut dyn Rng, out: &mut [T]);

    /// `ln_pdf` or `ln_pmf`.
    fn ln_density(&self, x: T) -> f32;
}

impl<T, S: ListedTwin<Value = T>> Single<T> for S {
    fn draw_one(&self, rng: &mut dyn Rng) -> T {
        self.sample(rng)
    }

    fn draw_many(&self, rng: &mut dyn Rng, out: &mut [T]) {
        self.fill(rng, out);
    }

    fn ln_density(&self, x: T) -> f32 {
        self.own_ln_density(x)
    }
}

/// One distribution in both precisions.
#[allow(missing_debug_implementations)]
pub struct Pair<T, W> {
    /// In `f32`.
    pub single: Box<dyn Single<T>>,
    /// In `f64`.
    pub double: Box<dyn Dynamic<W>>,
}

/// A pair of either kind.
#[allow(missing_debug_implementations)]
pub enum AnySingle {
    /// Its values are real numbers.
    Real(Pair<f32, f64>),
    /// Its values are counts.
    Count(Pair<u64, u64>),
}

impl From<Pair<f32, f64>> for AnySingle {
    fn from(pair: Pair<f32, f64>) -> Self {
        Self::Real(pair)
    }
}

impl From<Pair<u64, u64>> for AnySingle {
    fn from(pair: Pair<u64, u64>) -> Self {
        Self::Count(pair)
    }
}
