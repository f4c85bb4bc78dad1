//! Families on the counts. A derivative by a count is given as 0.

use buffon_core::math::logistic;

use super::family::prelude::*;

/// A count times a logarithm or over a chance is 0 where the count is, whatever the other is.
#[inline(always)]
fn unless_zero(count: f64, value: f64) -> f64 {
    if count == 0.0 { 0.0 } else { value }
}

#[inline(always)]
fn ln_choose(n: f64, k: f64) -> f64 {
    ln_factorial(n).0 - ln_factorial(k).0 - ln_factorial(n - k).0
}

family! {
    /// 1 or `true` with probability `p`, and else 0.
    bernoulli(p: Probability) of x: u64 in Flag,
    law: dist::Bernoulli::new(p),
    ln_density: {
        let (chance, sign) = if x == 1.0 { (p, 1.0) } else { (1.0 - p, -1.0) };
        (ln(chance), [0.0, sign / chance])
    },
}

family! {
    /// A [`bernoulli`] with these log-odds, as in logistic regression.
    bernoulli_logit(log_odds: Real) of x: u64 in Flag,
    law: dist::Bernoulli::new(logistic(log_odds)),
    ln_density: {
        let sign = 2.0 * x - 1.0;
        let (surprise, other_chance) = ln_1p_exp(-sign * log_odds);
        (-surprise, [0.0, sign * other_chance])
    },
}

family! {
    /// The successes in `n` trials, each with probability `p`.
    binomial(n: Count, p: Probability) of k: u64 in Count,
    law: dist::Binomial::new(n as u64, p),
    ln_density: {
        let rest = n - k;
        let ln_chance = unless_zero(k, k * ln(p)) + unless_zero(rest, rest * ln_1p(-p));
        (ln_choose(n, k) + ln_chance, [0.0, 0.0, unless_zero(k, k / p) - unless_zero(rest, rest / (1.0 - p))])
    },
    facts: { regressed: 1, ends: [None, Some(0)] },
}

family! {
    /// A [`binomial`] whose trials have these log-odds.
    binomial_logit(n: Count, log_odds: Real) of k: u64 in Count,
    law: dist::Binomial::new(n as u64, logistic(log_odds)),
    ln_density: {
        // Counted by the rarer outcome, nothing cancels.
        let (rare, sign) = if log_odds < 0.0 { (k, 1.0) } else { (n - k, -1.0) };
        let (surprise, chance) = ln_1p_exp(-log_odds.abs());
        (ln_choose(n, k) - rare * log_odds.abs() - n * surprise, [0.0, 0.0, sign * (rare - n * chance)])
    },
    facts: { regressed: 1, ends: [None, Some(0)] },
}

family! {
    /// A [`binomial`] whose probability is drawn from a beta distribution.
    beta_binomial(n: Count, a: Positive, b: Positive) of k: u64 in Count,
    law: dist::BetaBinomial::new(n as u64, a, b),
    ln_density: {
        let (rest, both) = (n - k, a + b);
        let [of_a, of_b, of_both] = [ln_rising(a, k), ln_rising(b, rest), ln_rising(both, n)];
        let ln_binomial = ln_choose(n, k) + k * ln(a / both) + rest * ln(b / both);
        let shared = of_both.1 + n / both;
        (ln_binomial + (of_a.0 + of_b.0 - of_both.0), [0.0, 0.0, of_a.1 + k / a - shared, of_b.1 + rest / b - shared])
    },
    facts: { regressed: 3, ends: [None, Some(0)] },
}

family! {
    /// The Poisson distribution.
    poisson(mean: NotNegative) of k: u64 in Count,
    law: dist::Poisson::new(mean),
    ln_density: (unless_zero(k, k * ln(mean)) - mean - ln_factorial(k).0, [0.0, unless_zero(k, k / mean) - 1.0]),
}

family! {
    /// A [`poisson`] from the logarithm of its mean.
    poisson_log(ln_mean: Real) of k: u64 in Count,
    law: dist::Poisson::new(exp(ln_mean)),
    ln_density: (k * ln_mean - exp(ln_mean) - ln_factorial(k).0, [0.0, k - exp(ln_mean)]),
}

/// All but k times the logarithm of the mean. The derivatives are by that logarithm and the dispersion.
#[inline(always)]
fn overdispersed(k: f64, mean: f64, dispersion: f64) -> (f64, [f64; 2]) {
    let (rising, by_rising) = ln_rising(dispersion, k);
    let (growth, share) = (ln_1p(mean / dispersion), mean / (mean + dispersion));
    let pull = (k + dispersion) * share;
    (
        rising - ln_factorial(k).0 - (k + dispersion) * growth,
        [k - pull, by_rising - growth + pull / dispersion],
    )
}

family! {
    /// Counts with variance mean + mean² / dispersion.
    negative_binomial(mean: Positive, dispersion: Positive) of k: u64 in Count,
    law: dist::NegativeBinomial::with_mean(mean, dispersion),
    ln_density: {
        let (rest, [by_ln_mean, by_dispersion]) = overdispersed(k, mean, dispersion);
        (rest + k * ln(mean), [0.0, by_ln_mean / mean, by_dispersion])
    },
}

family! {
    /// A [`negative_binomial`] from the logarithm of its mean.
    negative_binomial_log(ln_mean: Real, dispersion: Positive) of k: u64 in Count,
    law: dist::NegativeBinomial::with_mean(exp(ln_mean), dispersion),
    ln_density: {
        let (rest, [by_ln_mean, by_dispersion]) = overdispersed(k, exp(ln_mean), dispersion);
        (rest + k * ln_mean, [0.0, by_ln_mean, by_dispersion])
    },
}
