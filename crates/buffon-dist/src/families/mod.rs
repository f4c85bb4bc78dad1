//! The named families, one a file. The list here is the only other place that names one.

mod prelude;

/// Declares each family's module, exports its type and any twin in `f32`, and enters them in the
/// catalogue.
macro_rules! families {
    ($($(#[$condition:meta])? $module:ident::$family:ident $(and $twin:ident)?,)+) => {
        $(
            $(#[$condition])? mod $module;
            $(#[$condition])? pub use $module::{$family $(, $twin)?};
        )+

        #[cfg(feature = "alloc")]
        pub(crate) const ENTRIES: &[crate::catalogue::Family] =
            &[$(<$family as crate::catalogue::Listed>::ENTRY),+];
        #[cfg(feature = "alloc")]
        pub(crate) const TWIN_ENTRIES: &[crate::catalogue::Twin] =
            &[$($(crate::catalogue::Twin::of::<$twin, _, _>(),)?)+];
    };
}

families! {
    uniform::Uniform and UniformF32,
    normal::Normal and NormalF32,
    lognormal::LogNormal and LogNormalF32,
    exponential::Exponential and ExponentialF32,
    laplace::Laplace,
    cauchy::Cauchy and CauchyF32,
    logistic::Logistic,
    gumbel::Gumbel and GumbelF32,
    rayleigh::Rayleigh,
    pareto::Pareto and ParetoF32,
    weibull::Weibull and WeibullF32,
    triangular::Triangular and TriangularF32,
    gamma::Gamma and GammaF32,
    inverse_gamma::InverseGamma,
    chi_squared::ChiSquared and ChiSquaredF32,
    beta::Beta and BetaF32,
    student_t::StudentT and StudentTF32,
    fisher_f::FisherF and FisherFF32,
    inverse_gaussian::InverseGaussian and InverseGaussianF32,
    truncated_normal::TruncatedNormal,
    chi::Chi,
    levy::Levy,
    frechet::Frechet and FrechetF32,
    log_logistic::LogLogistic,
    gev::Gev,
    generalized_pareto::GeneralizedPareto,
    pert::Pert and PertF32,
    skew_normal::SkewNormal and SkewNormalF32,
    von_mises::VonMises,
    normal_inverse_gaussian::NormalInverseGaussian and NormalInverseGaussianF32,
    noncentral_chi_squared::NoncentralChiSquared,
    noncentral_t::NoncentralT,
    noncentral_f::NoncentralF,
    bernoulli::Bernoulli,
    binomial::Binomial and BinomialF32,
    geometric::Geometric,
    negative_binomial::NegativeBinomial,
    poisson::Poisson and PoissonF32,
    hypergeometric::Hypergeometric,
    zipf::Zipf and ZipfF32,
    discrete_uniform::DiscreteUniform,
    beta_binomial::BetaBinomial,
    zeta::Zeta and ZetaF32,
    log_series::LogSeries,
    #[cfg(feature = "alloc")] categorical::Categorical,
    #[cfg(feature = "alloc")] empirical::Empirical,
}
