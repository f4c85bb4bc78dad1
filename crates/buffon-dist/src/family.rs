//! The public face that every family shares, written once.

/// Gives a type each function twice: as its own method, so that no trait need be imported, and
/// through the trait.
macro_rules! methods {
    ($family:ty: $trait:ident $(<Value = $value:ty>)?; $($(#[$doc:meta])* fn $name:ident($this:ident $(, $arg:ident: $type:ty)?) -> $result:ty $body:block)*) => {
        impl $family {
            $($(#[$doc])* pub fn $name(&$this $(, $arg: $type)?) -> $result $body)*
        }

        impl $crate::$trait for $family {
            $(type Value = $value;)?
            $(fn $name(&self $(, $arg: $type)?) -> $result { <$family>::$name(self $(, $arg)?) })*
        }
    };
}

/// Implements `Univariate` and `Density` from a law.
macro_rules! univariate {
    ($family:ty, $law:ident, $value:ty) => {
        $crate::family::methods! { $family: Univariate<Value = $value>;
            /// P(X ≤ x).
            fn cdf(self, x: $value) -> f64 { $law::tails(self, x).get($crate::tails::Side::Lower) }
            /// P(X > x), accurate where `1 - cdf(x)` would round to 0.
            fn sf(self, x: $value) -> f64 { $law::tails(self, x).get($crate::tails::Side::Upper) }
            /// ln P(X ≤ x), finite where `cdf` underflows.
            fn ln_cdf(self, x: $value) -> f64 { $law::tails(self, x).ln($crate::tails::Side::Lower) }
            /// ln P(X > x), finite where `sf` underflows.
            fn ln_sf(self, x: $value) -> f64 { $law::tails(self, x).ln($crate::tails::Side::Upper) }
            /// The least x in the support with `cdf(x) ≥ p`.
            ///
            /// # Errors
            /// When `p` is NaN or outside [0, 1].
            fn quantile(self, p: f64) -> Result<$value, $crate::InvalidProbability> { $law::inverse(self, $crate::tails::Side::Lower, p) }
            /// The least x in the support with `sf(x) ≤ p`.
            ///
            /// # Errors
            /// When `p` is NaN or outside [0, 1].
            fn isf(self, p: f64) -> Result<$value, $crate::InvalidProbability> { $law::inverse(self, $crate::tails::Side::Upper, p) }
            /// The smallest closed interval that holds every draw.
            fn support(self) -> core::ops::RangeInclusive<$value> { $law::bounds(self) }
            /// The mean, where it exists.
            fn mean(self) -> Option<f64> { $law::moments(self).0 }
            /// The variance, where it exists.
            fn variance(self) -> Option<f64> { $law::moments(self).1 }
        }

        impl $crate::Density<$value> for $family {
            fn ln_density(&self, x: &$value) -> f64 {
                $law::ln_density_at(self, *x)
            }
        }
    };
}

/// The public functions of a `ContinuousLaw`.
macro_rules! continuous {
    ($family:ty) => {
        $crate::family::univariate!($family, ContinuousLaw, f64);
        $crate::family::methods! { $family: Continuous;
            /// The logarithm of the density at `x`; negative infinity outside the support.
            fn ln_pdf(self, x: f64) -> f64 { self.ln_density_at(x) }
            /// The density at `x`.
            fn pdf(self, x: f64) -> f64 { libm::exp(self.ln_density_at(x)) }
        }
    };
}

/// The public functions of a `DiscreteLaw`.
macro_rules! discrete {
    ($family:ty) => {
        $crate::family::univariate!($family, DiscreteLaw, u64);
        $crate::family::methods! { $family: Discrete;
            /// ln P(X = k); negative infinity outside the support.
            fn ln_pmf(self, k: u64) -> f64 { self.ln_density_at(k) }
            /// P(X = k).
            fn pmf(self, k: u64) -> f64 { libm::exp(self.ln_density_at(k)) }
        }
    };
}

/// Gives a family a getter for its parameters, and a `Debug` and a saved form that hold nothing
/// else. Reading the saved form goes through the constructor. An attribute on a parameter is
/// passed to serde.
macro_rules! parameters {
    ($family:ident::$constructor:ident($($(#[$serde:meta])* $name:ident: $type:ty),+)) => {
        impl $family {
            #[doc = concat!("The arguments of [`", stringify!($constructor), "`](Self::", stringify!($constructor), ") that give this distribution.")]
            #[allow(unused_parens)]
            pub fn parameters(&self) -> ($($type),+) {
                ($(self.$name),+)
            }
        }

        impl core::fmt::Debug for $family {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($family))$(.field(stringify!($name), &self.$name))+.finish()
            }
        }

        #[cfg(feature = "serde")]
        const _: () = {
            #[derive(serde::Serialize, serde::Deserialize)]
            #[serde(deny_unknown_fields)]
            struct Parameters {
                $($(#[$serde])* $name: $type),+
            }

            impl serde::Serialize for $family {
                fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    Parameters { $($name: self.$name),+ }.serialize(serializer)
                }
            }

            impl<'de> serde::Deserialize<'de> for $family {
                fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                    let saved = Parameters::deserialize(deserializer)?;
                    Self::$constructor($(saved.$name),+).map_err(serde::de::Error::custom)
                }
            }
        };
    };
}

/// Implements `sample` and `fill` by a family's own `draw` and `draw_all`. The latter takes
/// `dyn Rng`, so that its kernels are compiled once, and not for each generator.
macro_rules! sampler {
    ($family:ty => $value:ty) => {
        impl $crate::Distribution<$value> for $family {
            #[inline(always)]
            fn sample<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> $value {
                self.draw(rng)
            }
        }

        impl $crate::BulkSample<$value> for $family {
            #[inline]
            fn fill<R: rand::Rng + ?Sized>(&self, mut rng: &mut R, out: &mut [$value]) {
                self.draw_all(&mut rng, out);
            }
        }
    };
}

/// The sampler of a family whose `transform` method, free of branches, maps one variate of a
/// `Source` to a draw. Single draws may use another method.
macro_rules! transformed {
    ($family:ty => $value:ty, from $source:ident) => {
        $crate::family::transformed!($family => $value, from $source, singly by transform);
    };
    ($family:ty => $value:ty, from $source:ident, singly by $single:ident) => {
        impl $family {
            #[inline(always)]
            fn draw<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> $value {
                self.$single(<$crate::sampling::source::$source as $crate::sampling::source::Source<$value>>::draw(rng))
            }

            fn draw_all(&self, rng: &mut dyn rand::Rng, out: &mut [$value]) {
                let this = *self;
                $crate::sampling::source::fill_transformed::<_, $crate::sampling::source::$source>(rng, out, #[inline(always)] move |x| this.transform(x));
            }
        }

        $crate::family::sampler!($family => $value);
    };
}

pub(crate) use {continuous, discrete, methods, parameters, sampler, transformed, univariate};
