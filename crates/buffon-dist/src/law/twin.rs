//! A family's twin in `f32`, which draws and gives its log-density without any `f64`.

use core::ops::RangeInclusive;

pub(crate) const LINE_F32: RangeInclusive<f32> = f32::MIN..=f32::MAX;
pub(crate) const HALF_LINE_F32: RangeInclusive<f32> = 0.0..=f32::MAX;
pub(crate) const POSITIVE_F32: RangeInclusive<f32> = 0.0_f32.next_up()..=f32::MAX;

/// `within`, unless `x` is NaN or out of bounds, or these are one point. That gets `at_one_point`.
#[inline]
pub(crate) fn ln_density_in<T: PartialOrd>(
    bounds: RangeInclusive<T>,
    x: T,
    at_one_point: f32,
    within: impl FnOnce() -> f32,
) -> f32 {
    match x.partial_cmp(bounds.start()) {
        None => f32::NAN,
        Some(_) if !bounds.contains(&x) => f32::NEG_INFINITY,
        Some(_) if bounds.start() == bounds.end() => at_one_point,
        Some(_) => within(),
    }
}

/// Declares the twin from its fields: the parameters, and after a semicolon what drawing needs. The
/// bounds and the log-density may name them all. Its constructor and sampler are written beside it.
macro_rules! twin {
    (
        $(#[$doc:meta])*
        $single:ident::$constructor:ident($($name:ident: $type:tt),+ $(; $($field:ident: $kind:ty),+)?) of $double:ident,
        $function:ident($x:ident: $value:tt in $bounds:expr) = $within:expr,
    ) => {
        #[doc = concat!("[`", stringify!($double), "`] in `f32`, for chips without double precision.")]
        ///
        $(#[$doc])*
        #[doc = concat!("`", stringify!($double), "::from` gives the same distribution with all of its functions.")]
        #[derive(Clone, Copy, PartialEq)]
        pub struct $single {
            $($name: $type,)+
            $($($field: $kind,)+)?
        }

        $crate::law::face::parameters!($single::$constructor($($name: $type),+));
        $crate::law::face::sampler!($single => $value);

        impl $single {
            /// The logarithm of the density or mass, computed in `f32`; negative infinity outside
            /// the support.
            pub fn $function(&self, $x: $value) -> f32 {
                #[allow(unused_variables)]
                let Self { $($name,)+ $($($field,)+)? } = *self;
                let at_one_point = $crate::law::twin::twin!(at one point $value);
                $crate::law::twin::ln_density_in($bounds, $x, at_one_point, || $within)
            }
        }

        impl From<$single> for $double {
            fn from(single: $single) -> Self {
                Self::$constructor($(single.$name.into()),+).expect("what is valid in f32 is valid in f64")
            }
        }

        /// This computes in `f64`.
        impl $crate::Density<$value> for $single {
            fn ln_density(&self, x: &$value) -> f64 {
                $double::from(*self).$function((*x).into())
            }
        }

        #[cfg(feature = "alloc")]
        impl $crate::catalogue::ListedTwin for $single {
            type Value = $value;
            type Double = $double;

            #[inline]
            fn from_arguments(mut given: $crate::catalogue::Arguments<'_>) -> Result<Self, $crate::Error> {
                Self::$constructor($(given.next(stringify!($name))?),+)
            }

            #[inline]
            fn own_ln_density(&self, x: $value) -> f32 {
                self.$function(x)
            }
        }
    };
    (at one point f32) => { f32::INFINITY };
    (at one point u64) => { 0.0 };
}

pub(crate) use twin;
