#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "autodiff")]
#[doc(inline)]
pub use buffon_autodiff as autodiff;
#[cfg(feature = "bayes")]
#[doc(inline)]
pub use buffon_bayes as bayes;
#[doc(inline)]
pub use buffon_core::*;
#[cfg(feature = "dist")]
#[doc(inline)]
pub use buffon_dist as dist;
#[cfg(feature = "estimate")]
#[doc(inline)]
pub use buffon_estimate as estimate;
#[cfg(feature = "mcmc")]
#[doc(inline)]
pub use buffon_mcmc as mcmc;
#[cfg(feature = "model")]
#[doc(inline)]
pub use buffon_model as model;
#[cfg(feature = "multivariate")]
#[doc(inline)]
pub use buffon_multivariate as multivariate;

/// The traits, the named families, and the type that each crate's work starts from.
///
/// Models have `model::prelude` instead, whose `normal`, `uniform` and `exponential` are distributions.
pub mod prelude {
    #[cfg(feature = "bayes")]
    #[doc(no_inline)]
    pub use buffon_bayes::{Method, Network};
    #[doc(no_inline)]
    pub use buffon_core::transform::{exponential, normal, uniform, uniform_open};
    #[doc(no_inline)]
    pub use buffon_core::{Rng, SeedableRng, Streams, Xoshiro256x8};
    #[cfg(feature = "dist")]
    #[doc(no_inline)]
    pub use buffon_dist::{
        BulkSample, Continuous, Density, Discrete, Distribution, Univariate, families::*,
    };
    #[cfg(feature = "estimate")]
    #[doc(no_inline)]
    pub use buffon_estimate::{Estimate, Precision, Run, Warning, Warns};
    #[cfg(feature = "mcmc")]
    #[doc(no_inline)]
    pub use buffon_mcmc::{Chain, Gibbs, Metropolis, Slice};
    #[cfg(all(feature = "mcmc", feature = "alloc"))]
    #[doc(no_inline)]
    pub use buffon_mcmc::{Chains, Constraint, Metric, Nuts, Parameters, RandomWalk, WithGradient};
    #[cfg(feature = "multivariate")]
    #[doc(no_inline)]
    pub use buffon_multivariate::{Dirichlet, Multinomial, MultivariateNormal, MultivariateT};
}
