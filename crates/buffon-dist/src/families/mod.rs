//! The named families, one a file. The list here is the only other place that names one.

mod prelude;

/// Declares each family's module, exports its type, and enters it in the catalogue.
macro_rules! families {
    ($($(#[$condition:meta])? $module:ident::$family:ident,)+) => {
        $(
            $(#[$condition])? mod $module;
            $(#[$condition])? pub use $module::$family;
        )+

        #[cfg(feature = "alloc")]
        pub(crate) const ENTRIES: &[crate::catalogue::Family] =
            &[$(<$family as crate::catalogue::Listed>::ENTRY),+];
    };
}

families! {
    uniform::Uniform,
    normal::Normal,
    lognormal::LogNormal,
    exponential::Exponential,
    laplace::Laplace,
    cauchy::Cauchy,
    logistic::Logistic,
    gumbel::Gumbel,
    rayleigh::Rayleigh,
    pareto::Pareto,
    weibull::Weibull,
    triangular::Triangular,
    gamma::Gamma,
    inverse_gamma::InverseGamma,
    chi_squared::ChiSquared,
    beta::Beta,
    student_t::StudentT,
    fisher_f::FisherF,
    inverse_gaussian::InverseGaussian,
    truncated_normal::TruncatedNormal,
    chi::Chi,
    levy::Levy,
    frechet::Frechet,
    log_logistic::LogLogistic,
    gev::Gev,
    generalized_pareto::GeneralizedPareto,
    pert::Pert,
    skew_normal::SkewNormal,
    von_mises::VonMises,
    normal_inverse_gaussian::NormalInverseGaussian,
    noncentral_chi_squared::NoncentralChiSquared,
    noncentral_t::NoncentralT,
    noncentral_f::NoncentralF,
    bernoulli::Bernoulli,
    binomial::Binomial,
    geometric::Geometric,
    negative_binomial::NegativeBinomial,
    poisson::Poisson,
    hypergeometric::Hypergeometric,
    zipf::Zipf,
    discrete_uniform::DiscreteUniform,
    beta_binomial::BetaBinomial,
    zeta::Zeta,
    log_series::LogSeries,
    #[cfg(feature = "alloc")] categorical::Categorical,
    #[cfg(feature = "alloc")] empirical::Empirical,
}
