//! A distribution that passes every call on to another.

/// Implements a trait by `$each!(self, inner => call)`, which makes the call on what is wrapped.
macro_rules! forwarded {
    ([$($generics:tt)*] Density<$value:ty> for $type:ty, by $each:ident) => {
        impl<$($generics)*> $crate::Density<$value> for $type {
            forwarded! { $each:
                ln_density(x: &$value) -> f64;
                ln_density_slice(points: &[$value], out: &mut [f64]) -> Result<(), $crate::Error> where $value;
                ln_density_sum(points: &[$value]) -> f64 where $value;
            }
        }
    };
    ([$($generics:tt)*] Univariate<$value:ty> for $type:ty, by $each:ident) => {
        impl<$($generics)*> $crate::Univariate for $type {
            type Value = $value;

            forwarded! { $each:
                cdf(x: $value) -> f64;
                sf(x: $value) -> f64;
                ln_cdf(x: $value) -> f64;
                ln_sf(x: $value) -> f64;
                quantile(p: f64) -> Result<$value, $crate::InvalidProbability>;
                isf(p: f64) -> Result<$value, $crate::InvalidProbability>;
                quantile_of_ln(ln_p: f64) -> Result<$value, $crate::InvalidProbability>;
                isf_of_ln(ln_p: f64) -> Result<$value, $crate::InvalidProbability>;
                cdf_slice(points: &[$value], out: &mut [f64]) -> Result<(), $crate::Error>;
                quantile_slice(probabilities: &[f64], out: &mut [$value]) -> Result<(), $crate::Error>;
                support() -> core::ops::RangeInclusive<$value>;
                median() -> $value;
                mode() -> Option<$value>;
                mean() -> Option<f64>;
                variance() -> Option<f64>;
                std_dev() -> Option<f64>;
                skewness() -> Option<f64>;
                excess_kurtosis() -> Option<f64>;
                entropy() -> Option<f64>;
            }
        }
    };
    ($each:ident: $($name:ident($($argument:ident: $type:ty),*) -> $result:ty $(where $sized:ty)?;)+) => {$(
        fn $name(&self $(, $argument: $type)*) -> $result $(where $sized: Sized)? {
            $each!(self, inner => inner.$name($($argument),*))
        }
    )+};
}

pub(super) use forwarded;
