//! The public face of a law. These macros only forward to generic code. They are needed because a
//! trait cannot give a type methods of its own, nor implement a trait of another crate.

/// Implements `Univariate` from `Law`.
macro_rules! univariate {
    ([$($generics:tt)*] $type:ty => $value:ty) => {
        const _: () = {
            use $crate::law::tails::Side::{Lower, Upper};
            use $crate::law::{Law, inverse, inverse_of_ln, slices};
            use $crate::{Error, InvalidProbability};

            impl<$($generics)*> $crate::Univariate for $type {
                type Value = $value;

                #[inline] fn cdf(&self, x: $value) -> f64 { self.tail(Lower, x) }
                #[inline] fn sf(&self, x: $value) -> f64 { self.tail(Upper, x) }
                #[inline] fn ln_cdf(&self, x: $value) -> f64 { self.tails(x).ln(Lower) }
                #[inline] fn ln_sf(&self, x: $value) -> f64 { self.tails(x).ln(Upper) }
                #[inline] fn quantile(&self, p: f64) -> Result<$value, InvalidProbability> { inverse(self, Lower, p) }
                #[inline] fn isf(&self, p: f64) -> Result<$value, InvalidProbability> { inverse(self, Upper, p) }
                #[inline] fn quantile_of_ln(&self, ln_p: f64) -> Result<$value, InvalidProbability> { inverse_of_ln(self, Lower, ln_p) }
                #[inline] fn isf_of_ln(&self, ln_p: f64) -> Result<$value, InvalidProbability> { inverse_of_ln(self, Upper, ln_p) }
                #[inline] fn cdf_slice(&self, points: &[$value], out: &mut [f64]) -> Result<(), Error> { slices::cdfs(self, points, out) }
                #[inline] fn quantile_slice(&self, probabilities: &[f64], out: &mut [$value]) -> Result<(), Error> { slices::quantiles(self, probabilities, out) }
                #[inline] fn support(&self) -> core::ops::RangeInclusive<$value> { self.bounds() }
                #[inline] fn mean(&self) -> Option<f64> { self.moments().0 }
                #[inline] fn variance(&self) -> Option<f64> { self.moments().1 }
                #[inline] fn mode(&self) -> Option<$value> { $crate::law::expectation::mode(self) }
                #[inline] fn skewness(&self) -> Option<f64> { $crate::law::expectation::shape(self).0 }
                #[inline] fn excess_kurtosis(&self) -> Option<f64> { $crate::law::expectation::shape(self).1 }
                #[inline] fn entropy(&self) -> Option<f64> { $crate::law::expectation::entropy(self) }
            }
        };
    };
}

/// Gives a `DensityLaw` the public traits, and their functions as its own, so that they can be
/// called without an import.
macro_rules! functions {
    ($type:ty: Continuous) => {
        $crate::law::face::functions!($type => f64, Continuous: ln_pdf pdf ln_pdf_slice ln_pdf_sum);
    };
    ($type:ty: Discrete) => {
        $crate::law::face::functions!($type => u64, Discrete: ln_pmf pmf ln_pmf_slice ln_pmf_sum);
    };
    ($type:ty => $value:ty, $kind:ident: $ln:ident $plain:ident $slice:ident $sum:ident) => {
        $crate::law::face::functions!($type => $value);

        impl $crate::$kind for $type {
            #[inline(always)] fn $ln(&self, x: $value) -> f64 { <$type>::$ln(self, x) }
        }

        impl $type {
            /// The logarithm of the density or mass at `x`; negative infinity outside the support.
            #[inline(always)] pub fn $ln(&self, x: $value) -> f64 { $crate::Density::ln_density(self, &x) }
            /// The density or mass at `x`.
            #[inline] pub fn $plain(&self, x: $value) -> f64 { $crate::$kind::$plain(self, x) }
            /// See [`Density::ln_density_slice`](crate::Density::ln_density_slice).
            #[inline] pub fn $slice(&self, points: &[$value], out: &mut [f64]) -> Result<(), $crate::Error> { $crate::Density::ln_density_slice(self, points, out) }
            /// The log-likelihood of the points.
            #[inline] pub fn $sum(&self, points: &[$value]) -> f64 { $crate::Density::ln_density_sum(self, points) }
        }
    };
    ($type:ty => $value:ty) => {
        $crate::law::face::univariate!([] $type => $value);

        impl $crate::Density<$value> for $type {
            #[inline(always)] fn ln_density(&self, x: &$value) -> f64 { $crate::law::DensityLaw::ln_density_at(self, *x) }
            #[inline] fn ln_density_slice(&self, points: &[$value], out: &mut [f64]) -> Result<(), $crate::Error> { $crate::law::slices::ln_densities(self, points, out) }
            #[inline] fn ln_density_sum(&self, points: &[$value]) -> f64 { $crate::law::slices::ln_density_sum(self, points) }
        }

        $crate::law::face::functions! { $type;
            "P(X ≤ x)." cdf(x: $value) -> f64;
            "P(X > x), accurate where `1 - cdf(x)` would round to 0." sf(x: $value) -> f64;
            "ln P(X ≤ x), finite where `cdf` underflows." ln_cdf(x: $value) -> f64;
            "ln P(X > x), finite where `sf` underflows." ln_sf(x: $value) -> f64;
            "The least x in the support with `cdf(x) ≥ p`." quantile(p: f64) -> Result<$value, $crate::InvalidProbability>;
            "The least x in the support with `sf(x) ≤ p`." isf(p: f64) -> Result<$value, $crate::InvalidProbability>;
            "The inverse of `ln_cdf`." quantile_of_ln(ln_p: f64) -> Result<$value, $crate::InvalidProbability>;
            "The inverse of `ln_sf`." isf_of_ln(ln_p: f64) -> Result<$value, $crate::InvalidProbability>;
            "`cdf` at each point." cdf_slice(points: &[$value], out: &mut [f64]) -> Result<(), $crate::Error>;
            "`quantile` of each probability." quantile_slice(probabilities: &[f64], out: &mut [$value]) -> Result<(), $crate::Error>;
            "The smallest closed interval that holds every draw." support() -> core::ops::RangeInclusive<$value>;
            "The quantile of one half." median() -> $value;
            "A point of the highest density or mass." mode() -> Option<$value>;
            "The mean, where it exists." mean() -> Option<f64>;
            "The variance, where it exists." variance() -> Option<f64>;
            "The standard deviation, where it exists." std_dev() -> Option<f64>;
            "The skewness, where it exists." skewness() -> Option<f64>;
            "The kurtosis less the normal's 3, where it exists." excess_kurtosis() -> Option<f64>;
            "The entropy, in natural units." entropy() -> Option<f64>;
        }
    };
    ($type:ty; $($doc:literal $name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)+) => {
        impl $type {$(
            #[doc = concat!($doc, " See [`Univariate::", stringify!($name), "`](crate::Univariate::", stringify!($name), ").")]
            #[inline]
            pub fn $name(&self $(, $argument: $kind)*) -> $result { $crate::Univariate::$name(self $(, $argument)*) }
        )+}
    };
}

/// Gives a type getters for its parameters, and a `Debug` and a saved form that hold nothing else.
/// Reading the saved form goes through the constructor. An attribute on a parameter is passed to
/// serde.
macro_rules! parameters {
    // These names are taken by the functions of every distribution.
    (getter mean: f64) => {};
    (getter mode: f64) => {};
    (getter $name:ident: $type:tt) => {
        #[doc = concat!("The parameter `", stringify!($name), "`.")]
        #[inline]
        pub fn $name(&self) -> $type { self.$name }
    };
    ($family:ident::$constructor:ident($($(#[$serde:meta])* $name:ident: $type:tt),+)) => {
        impl $family {
            #[doc = concat!("The arguments of [`", stringify!($constructor), "`](Self::", stringify!($constructor), ") that give this distribution.")]
            #[allow(unused_parens)]
            pub fn parameters(&self) -> ($($type),+) {
                ($(self.$name),+)
            }

            $($crate::law::face::parameters!(getter $name: $type);)+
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

/// Implements `sample` and `fill` from `Sampler`.
macro_rules! sampler {
    ($family:ty => $value:ty) => {
        impl $crate::Distribution<$value> for $family {
            #[inline(always)]
            fn sample<R: rand::Rng + ?Sized>(&self, rng: &mut R) -> $value {
                $crate::variates::source::Sampler::draw(self, rng)
            }
        }

        impl $crate::BulkSample<$value> for $family {
            #[inline]
            fn fill<R: rand::Rng + ?Sized>(&self, mut rng: &mut R, out: &mut [$value]) {
                $crate::variates::source::Sampler::draw_all(self, &mut rng, out);
            }
        }
    };
}

/// All of the above for a named family, and its entry in the catalogue, whose fields are explained
/// there. A family that is `fitted_to` some data has a function `fit_plan`.
macro_rules! family {
    (
        $family:ident::$constructor:ident($($(#[$serde:meta])* $parameter:ident: $type:tt),+) -> $kind:ident
        $(or $other:ident($($alias:ident),+))?,
        name: $name:literal,
        drawn_by: $drawn_by:literal,
        $(fitted_to: $domain:ident,)?
        cases: $cases:literal,
    ) => {
        $crate::law::face::parameters!($family::$constructor($($(#[$serde])* $parameter: $type),+));
        $crate::law::face::functions!($family: $kind);
        $crate::law::face::sampler!($family => $crate::law::face::family!(value $kind));

        #[cfg(feature = "alloc")]
        const _: () = {
            use $crate::catalogue::{Family, Listed};

            impl Listed for $family {
                const ENTRY: Family = Family {
                    $(fitting: Some(($crate::fit::Domain::$domain, Self::fit_plan)),)?
                    $(other_form: Some($crate::catalogue::Form {
                        parameters: &[$(stringify!($alias)),+],
                        convert: |mut given| Ok(Self::$other($(given.next(stringify!($alias))?),+)?.arguments()),
                    }),)?
                    drawn_by: $drawn_by,
                    cases: $cases,
                    ..Family::new::<Self, _>($name, stringify!($family), &[$(stringify!($parameter)),+])
                };

                #[inline]
                fn from_arguments(mut given: $crate::catalogue::Arguments<'_>) -> Result<Self, $crate::Error> {
                    Self::$constructor($(given.next(stringify!($parameter))?),+)
                }

                #[inline]
                fn arguments(&self) -> alloc::vec::Vec<$crate::catalogue::Number> {
                    alloc::vec![$(self.$parameter.into()),+]
                }
            }

            $(impl $family {
                #[doc = concat!("Fits it to [`", stringify!($domain), "`](crate::fit#data) data by maximum likelihood.")]
                ///
                /// # Errors
                /// As [`Fitter::fit`](crate::fit::Fitter::fit).
                #[inline]
                pub fn fit(data: &[<Self as $crate::Univariate>::Value]) -> Result<$crate::fit::Fit<Self>, $crate::fit::FitError> {
                    Self::fitter().fit(data)
                }

                /// A fit with options, or a test of it.
                #[inline]
                pub fn fitter() -> $crate::fit::Fitter<Self> {
                    $crate::fit::Fitter::of_listed()
                }
            })?
        };
    };
    (value Continuous) => { f64 };
    (value Discrete) => { u64 };
}

pub(crate) use {family, functions, parameters, sampler, univariate};
