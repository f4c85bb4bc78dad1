//! P-values. They use statrs and libm, so that verification does not lean on what it verifies.

mod anderson_darling;
#[cfg(test)]
mod tests;

pub use anderson_darling::anderson_darling;
use statrs::distribution::{ChiSquared, ContinuousCDF, Uniform};
use statrs::stats_tests::NaNPolicy;
use statrs::stats_tests::ks_test::{KSOneSampleAlternativeMethod, ks_onesample};

/// Cells are pooled until they expect this many. The usual 5 is too few for p-values of 10⁻⁸.
const LEAST_EXPECTED: f64 = 200.0;

/// Two-sided, for a standard normal statistic.
pub fn normal(z: f64) -> f64 {
    libm::erfc(z.abs() / std::f64::consts::SQRT_2)
}

pub fn chi_squared(statistic: f64, degrees_of_freedom: usize) -> f64 {
    match ChiSquared::new(degrees_of_freedom as f64) {
        Ok(law) if statistic.is_finite() => law.sf(statistic),
        Ok(_) => 0.0,
        Err(_) => 1.0,
    }
}

/// Pearson's test with neighbouring cells pooled: the p-value, and the number of cells left.
/// A count in a cell of probability zero gives 0.
pub fn pearson(counts: &[u64], probabilities: &[f64]) -> (f64, usize) {
    assert_eq!(counts.len(), probabilities.len());
    let total = counts.iter().sum::<u64>() as f64;
    let (mut cells, mut open) = (Vec::<[f64; 2]>::new(), [0.0; 2]);
    for (&count, &probability) in counts.iter().zip(probabilities) {
        if count > 0 && probability == 0.0 || probability.is_nan() {
            return (0.0, counts.len());
        }
        open = [open[0] + count as f64, open[1] + total * probability];
        if open[1] >= LEAST_EXPECTED {
            cells.push(std::mem::take(&mut open));
        }
    }
    if let Some(last) = cells.last_mut() {
        *last = [last[0] + open[0], last[1] + open[1]];
    }
    let statistic = cells.iter().map(|[seen, due]| (seen - due) * (seen - due) / due).sum();
    (chi_squared(statistic, cells.len().saturating_sub(1)), cells.len())
}

/// Against the uniform distribution on (0, 1), by the limiting law.
pub fn kolmogorov_smirnov(values: &[f64]) -> anyhow::Result<f64> {
    let method = KSOneSampleAlternativeMethod::TwoSidedAsymptotic;
    Ok(ks_onesample(values.to_vec(), &Uniform::standard(), method, NaNPolicy::Error)?
        .1
        .clamp(0.0, 1.0))
}

/// Exact and two-sided: twice the tail in which `hits` lies.
pub fn binomial(hits: u64, trials: u64, probability: f64) -> f64 {
    let expected = trials as f64 * probability;
    if probability == 0.0 || probability == 1.0 {
        return f64::from(hits as f64 == expected);
    }
    if hits as f64 > expected {
        return (2.0 * binomial_upper_tail(hits, trials, probability)).min(1.0);
    }
    (2.0 * binomial_upper_tail(trials - hits, trials, 1.0 - probability)).min(1.0)
}

/// P(at least `hits`), summed term by term.
pub fn binomial_upper_tail(hits: u64, trials: u64, probability: f64) -> f64 {
    if hits == 0 || probability == 1.0 {
        return 1.0;
    }
    let (n, ln_odds) = (trials as f64, libm::log(probability) - libm::log1p(-probability));
    let k = hits as f64;
    let mut ln_term = libm::lgamma(n + 1.0) - libm::lgamma(k + 1.0) - libm::lgamma(n - k + 1.0)
        + k * libm::log(probability)
        + (n - k) * libm::log1p(-probability);
    let mut tail = 0.0;
    for k in (hits..=trials).map(|k| k as f64) {
        let term = libm::exp(ln_term);
        tail += term;
        if k > n * probability && term <= 1e-17 * tail {
            break;
        }
        ln_term += libm::log((n - k) / (k + 1.0)) + ln_odds;
    }
    tail.min(1.0)
}
