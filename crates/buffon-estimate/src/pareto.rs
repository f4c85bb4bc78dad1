//! Fitting a generalised Pareto distribution to a tail (Zhang and Stephens 2009), with the weak
//! prior of Vehtari, Simpson, Gelman, Yao and Gabry (2024, "Pareto smoothed importance sampling").

use libm::{exp, log, log1p, sqrt};

#[derive(Clone, Copy, Debug)]
pub(crate) struct ParetoTail {
    /// Moments of order 1/`index` and above are infinite.
    pub(crate) index: f64,
    /// The index without the prior, which pulls it towards ½.
    pub(crate) raw_index: f64,
    pub(crate) scale: f64,
}

/// How many of the largest of `draws` values count as their tail.
pub(crate) fn tail_length(draws: u64) -> usize {
    let draws = draws as f64;
    libm::ceil((draws / 5.0).min(3.0 * sqrt(draws))) as usize
}

/// Fits positive excesses over a threshold, sorted upwards; `None` for fewer than five.
pub(crate) fn fit(excesses: &[f64]) -> Option<ParetoTail> {
    let count = excesses.len();
    if count < 5 {
        return None;
    }
    let n = count as f64;
    let index_at = |theta: f64| excesses.iter().map(|x| log1p(-theta * x)).sum::<f64>() / n;
    let (quartile, largest) = (excesses[(count + 2) / 4 - 1], excesses[count - 1]);

    // The posterior mean of θ = -index/scale, over a grid of its prior's quantiles.
    let grid = 30 + count.isqrt();
    let (mut peak, mut total, mut weighted) = (f64::NEG_INFINITY, 0.0, 0.0);
    for point in 0..grid {
        let theta =
            1.0 / largest + (1.0 - sqrt(grid as f64 / (point as f64 + 0.5))) / (3.0 * quartile);
        let index = index_at(theta);
        let ln_likelihood = n * (log(-theta / index) - index - 1.0);
        if ln_likelihood > peak {
            let shrink = exp(peak - ln_likelihood);
            (peak, total, weighted) = (ln_likelihood, total * shrink, weighted * shrink);
        }
        if ln_likelihood.is_finite() {
            total += exp(ln_likelihood - peak);
            weighted += exp(ln_likelihood - peak) * theta;
        }
    }
    let theta = weighted / total;
    let index = index_at(theta);
    let tail = ParetoTail {
        index: (n * index + 5.0) / (n + 10.0),
        raw_index: index,
        scale: -index / theta,
    };
    (tail.index.is_finite() && tail.scale > 0.0).then_some(tail)
}
