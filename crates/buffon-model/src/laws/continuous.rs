//! Families on the real line, or on a part of it.

use core::f64::consts::PI;

use super::family::prelude::*;

/// The density of `loc + scale * Z`, from the log-density of Z and its derivative.
#[inline(always)]
fn stretched([x, loc, scale]: [f64; 3], standard: impl Fn(f64) -> (f64, f64)) -> (f64, [f64; 3]) {
    let inverse = 1.0 / scale;
    let z = (x - loc) * inverse;
    let (value, slope) = standard(z);
    let by_x = slope * inverse;
    (value - ln(scale), [by_x, -by_x, -by_x * z - inverse])
}

#[inline(always)]
fn standard_normal(z: f64) -> (f64, f64) {
    (-0.5 * z * z - LN_SQRT_TAU, -z)
}

family! {
    /// The normal distribution, with this standard deviation.
    normal(mean: Real, sd: Positive) of x: f64 in Real,
    law: dist::Normal::new(mean, sd),
    ln_density: stretched([x, mean, sd], standard_normal),
    drift: [1.0, (x - mean) / sd],
    facts: { is_symmetric: true },
}

/// A [`normal`] about 0, on its positive side.
#[inline]
pub fn half_normal<'a, 't>(sd: impl Into<Operand<'a, 't>>) -> Law<'a, 't> {
    normal(0.0, sd).above(0.0)
}

pub(super) fn is_normal(law: &Law<'_, '_>) -> bool {
    matches!(law.kind, Kind::Family(family) if family.facts.name == "normal")
}

family! {
    /// The exponential of a normal with mean `mu` and standard deviation `sigma`.
    lognormal(mu: Real, sigma: Positive) of x: f64 in Positive,
    law: dist::LogNormal::new(mu, sigma),
    ln_density: {
        let (value, [by_ln, by_mu, by_sigma]) = stretched([ln(x), mu, sigma], standard_normal);
        (value - ln(x), [(by_ln - 1.0) / x, by_mu, by_sigma])
    },
    drift: [x, x * (ln(x) - mu) / sigma],
}

family! {
    /// Student's t with `nu` degrees of freedom, moved and stretched.
    student_t(nu: Positive, loc: Real, scale: Positive) of x: f64 in Real,
    law: dist::Affine::new(dist::StudentT::new(nu)?, loc, scale),
    ln_density: {
        let (front, by_half_nu) = ln_rising(0.5 * nu, 0.5);
        let z = (x - loc) * (1.0 / scale);
        let (fall, pull) = (ln_1p(z * z * (1.0 / nu)), (nu + 1.0) * z / (nu + z * z));
        let standard = (front - LN_SQRT_TAU - 0.5 * (nu + 1.0) * fall, -pull);
        let (value, [by_x, by_loc, by_scale]) = stretched([x, loc, scale], #[inline(always)] |_| standard);
        (value, [by_x, 0.5 * (by_half_nu - fall + pull * z * (1.0 / nu)), by_loc, by_scale])
    },
    drift: [UNKNOWN, 1.0, (x - loc) / scale],
    facts: { regressed: 1, is_symmetric: true },
}

family! {
    /// The Cauchy distribution, with half its mass within `scale` of `loc`.
    cauchy(loc: Real, scale: Positive) of x: f64 in Real,
    law: dist::Cauchy::new(loc, scale),
    ln_density: stretched([x, loc, scale], #[inline(always)] |z| {
        // Far out the square would overflow, and 1 is nothing beside it.
        let (base, power, top) = if z.abs() > 1e100 { (z.abs(), 2.0, z.signum()) } else { (1.0 + z * z, 1.0, z) };
        (-ln(PI) - power * ln(base), -2.0 * top / base)
    }),
    drift: [1.0, (x - loc) / scale],
    facts: { is_symmetric: true },
}

/// A [`cauchy`] about 0, on its positive side.
#[inline]
pub fn half_cauchy<'a, 't>(scale: impl Into<Operand<'a, 't>>) -> Law<'a, 't> {
    cauchy(0.0, scale).above(0.0)
}

family! {
    /// The double exponential, with density in proportion to exp(-|x - loc| / scale).
    laplace(loc: Real, scale: Positive) of x: f64 in Real,
    law: dist::Laplace::new(loc, scale),
    ln_density: stretched([x, loc, scale], #[inline(always)] |z| {
        (-z.abs() - ln(2.0), if z == 0.0 { 0.0 } else { -1.0_f64.copysign(z) })
    }),
    drift: [1.0, (x - loc) / scale],
    facts: { is_symmetric: true },
}

family! {
    /// The distribution whose cdf is the logistic function of (x - loc) / scale.
    logistic(loc: Real, scale: Positive) of x: f64 in Real,
    law: dist::Logistic::new(loc, scale),
    ln_density: stretched([x, loc, scale], #[inline(always)] |z| {
        let (softplus, share) = ln_1p_exp(z);
        (z - 2.0 * softplus, 1.0 - 2.0 * share)
    }),
    drift: [1.0, (x - loc) / scale],
    facts: { is_symmetric: true },
}

family! {
    /// The Gumbel distribution of maxima.
    gumbel(loc: Real, scale: Positive) of x: f64 in Real,
    law: dist::Gumbel::new(loc, scale),
    ln_density: stretched([x, loc, scale], #[inline(always)] |z| (-z - exp(-z), exp(-z) - 1.0)),
    drift: [1.0, (x - loc) / scale],
}

family! {
    /// The same density from `low` to `high`. It is normalised, unlike [`flat`](super::flat).
    uniform(low: Real, high: Real) of x: f64 in Real,
    law: dist::Uniform::new(low, high),
    ln_density: (-ln(high - low), [0.0, 1.0 / (high - low), -1.0 / (high - low)]),
    drift: [(high - x) / (high - low), (x - low) / (high - low)],
    facts: { ends: [Some(0), Some(1)] },
}

family! {
    /// The exponential distribution, with mean 1 / rate.
    exponential(rate: Positive) of x: f64 in NotNegative,
    law: dist::Exponential::new(rate),
    ln_density: (ln(rate) - rate * x, [-rate, 1.0 / rate - x]),
    drift: [-x / rate],
}

family! {
    /// The gamma distribution, with mean shape / rate.
    gamma(shape: Positive, rate: Positive) of x: f64 in Positive,
    law: dist::Gamma::with_rate(shape, rate),
    ln_density: {
        let ((ln_normaliser, digamma), ln_scaled) = (ln_gamma(shape), ln(x) + ln(rate));
        let value = shape * ln_scaled - ln(x) - rate * x - ln_normaliser;
        (value, [(shape - 1.0) / x - rate, ln_scaled - digamma, shape / rate - x])
    },
    drift: [UNKNOWN, -x / rate],
    facts: { regressed: 1 },
}

family! {
    /// The distribution of `scale` over a gamma variate of rate 1.
    inverse_gamma(shape: Positive, scale: Positive) of x: f64 in Positive,
    law: dist::InverseGamma::new(shape, scale),
    ln_density: {
        let ((ln_normaliser, digamma), ln_scaled) = (ln_gamma(shape), ln(scale) - ln(x));
        let value = shape * ln_scaled - ln(x) - scale / x - ln_normaliser;
        (value, [(scale / x - shape - 1.0) / x, ln_scaled - digamma, shape / scale - 1.0 / x])
    },
    drift: [UNKNOWN, x / scale],
    facts: { regressed: 1 },
}

family! {
    /// The Weibull distribution, with P(X > x) = exp(-(x / scale)^shape).
    weibull(shape: Positive, scale: Positive) of x: f64 in Positive,
    law: dist::Weibull::new(shape, scale),
    ln_density: {
        let ln_scaled = ln(x) - ln(scale);
        let hazard = exp(shape * ln_scaled);
        let (value, pull) = (ln(shape) + shape * ln_scaled - ln(x) - hazard, shape * (1.0 - hazard));
        (value, [(pull - 1.0) / x, 1.0 / shape + ln_scaled * (1.0 - hazard), -pull / scale])
    },
    drift: [-x * (ln(x) - ln(scale)) / shape, x / scale],
    facts: { regressed: 1 },
}

family! {
    /// The Pareto distribution, with P(X > x) = (scale / x)^shape from `scale` on.
    pareto(scale: Positive, shape: Positive) of x: f64 in Positive,
    law: dist::Pareto::new(scale, shape),
    ln_density: {
        let ln_scaled = ln(x) - ln(scale);
        let value = ln(shape) - shape * ln_scaled - ln(x);
        (value, [-(shape + 1.0) / x, shape / scale, 1.0 / shape - ln_scaled])
    },
    drift: [x / scale, -x * (ln(x) - ln(scale)) / shape],
    facts: { regressed: 1, ends: [Some(0), None] },
}

family! {
    /// The beta distribution, with mean a / (a + b).
    beta(a: Positive, b: Positive) of x: f64 in Fraction,
    law: dist::Beta::new(a, b),
    ln_density: {
        let ([of_a, of_b, of_both], ln_rest) = ([ln_gamma(a), ln_gamma(b), ln_gamma(a + b)], ln_1p(-x));
        let value = (a - 1.0) * ln(x) + (b - 1.0) * ln_rest + (of_both.0 - of_a.0 - of_b.0);
        let by_x = (a - 1.0) / x - (b - 1.0) / (1.0 - x);
        (value, [by_x, ln(x) + (of_both.1 - of_a.1), ln_rest + (of_both.1 - of_b.1)])
    },
    facts: { regressed: 2 },
}
