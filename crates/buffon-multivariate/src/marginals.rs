//! Lists of univariate distributions, of one type or of several.

use buffon_dist::{Continuous, Univariate, Value};

/// The marginals of a [`Copula`](crate::Copula): an array or `Vec` of one univariate type, or a tuple
/// of up to eight different ones. Counts are drawn as floats. It is sealed.
pub trait Marginals {
    #[doc(hidden)]
    fn count(&self) -> usize;

    #[doc(hidden)]
    fn marginal(&self, index: usize) -> &dyn Marginal;
}

/// [`Marginals`] that all have a density, as the joint distribution then does.
pub trait ContinuousMarginals: Marginals {
    #[doc(hidden)]
    fn continuous(&self, index: usize) -> &dyn Continuous;
}

/// It cannot be named outside the crate, which seals [`Marginals`].
pub trait Marginal {
    /// The point with this probability above it if `upper`, and otherwise below it.
    fn point(&self, tail: f64, upper: bool) -> f64;
}

impl<D: Univariate<Value: Value>> Marginal for D {
    fn point(&self, tail: f64, upper: bool) -> f64 {
        let point = if upper { self.isf(tail) } else { self.quantile(tail) };
        point.map_or(f64::NAN, Value::to_f64)
    }
}

macro_rules! list {
    ($([$($generics:tt)*] $type:ty),+) => {$(
        impl<D: Univariate<Value: Value>, $($generics)*> Marginals for $type {
            fn count(&self) -> usize {
                self.len()
            }

            fn marginal(&self, index: usize) -> &dyn Marginal {
                &self[index]
            }
        }

        impl<D: Continuous, $($generics)*> ContinuousMarginals for $type {
            fn continuous(&self, index: usize) -> &dyn Continuous {
                &self[index]
            }
        }
    )+};
}

list!([const N: usize] [D; N]);
#[cfg(feature = "alloc")]
list!([] alloc::vec::Vec<D>);

macro_rules! tuples {
    ($(($($part:ident $field:tt),+))+) => {$(
        impl<$($part: Univariate<Value: Value>),+> Marginals for ($($part),+) {
            fn count(&self) -> usize {
                [$($field),+].len()
            }

            fn marginal(&self, index: usize) -> &dyn Marginal {
                [$(&self.$field as &dyn Marginal),+][index]
            }
        }

        impl<$($part: Continuous),+> ContinuousMarginals for ($($part),+) {
            fn continuous(&self, index: usize) -> &dyn Continuous {
                [$(&self.$field as &dyn Continuous),+][index]
            }
        }
    )+};
}

tuples! {
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}
