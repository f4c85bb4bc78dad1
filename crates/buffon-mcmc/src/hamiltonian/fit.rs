//! Fitting the metric to draws and gradients.
//!
//! The covariance Σ that brings the target closest to a standard normal in Fisher divergence solves
//! Σ Cov(gradient) Σ = Cov(draws). On the diagonal that is √(Var(draws) / Var(gradient)).

use alloc::{vec, vec::Vec};

use buffon_core::dispatch;
use buffon_core::math::sqrt;

use super::low_rank::LowRankFit;
use super::metric::Whitening;
use crate::adapt::matrix::{Matrix, dot};
use crate::adapt::{Spread, Windows};
use crate::coordinates::BOUNDLESS;
use crate::{Error, Memory, Metric, Warmup};

const SHORTEST_WINDOW: u64 = 10;
/// A window's length while the chain is on its way in.
const ARRIVAL_WINDOW: u64 = 30;
/// Up to this step a diagonal metric is refitted after every draw, and later after every window.
const EAGER_STEPS: u64 = 100;
const SHORT_TRAJECTORY: usize = 8;
/// A dense fit counts the current metric as this many draws, for directions not yet explored.
const PRIOR_DRAWS: f64 = 0.1;
/// A chain that has arrived seldom beats its highest log-density by this much.
const GREAT_RISE: f64 = 10.0;
/// A fit is trusted if it puts the peak within this many standard deviations of the draw.
const FURTHEST_PEAK: f64 = 10.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Fit {
    windows: Windows,
    draws: Spread,
    gradients: Spread,
    dense: Option<DenseFit>,
    low_rank: Option<LowRankFit>,
    /// The highest log-density so far, and before this window. Each is 0 until it is known.
    records: [f64; 2],
}

/// What a draw brought about.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Progress {
    WithinWindow,
    WindowEnded,
    /// The metric changed so much that the step size may be far off.
    Reshaped,
}

#[derive(Clone, Debug)]
struct DenseFit {
    /// As rows, the columns of L and of L⁻ᵀ.
    columns: [Matrix; 2],
    covariances: [Matrix; 2],
    squares: Vec<f64>,
}

impl Fit {
    pub(super) fn new(size: usize, metric: Option<Metric>) -> Self {
        let pair = || [Matrix::zero(size), Matrix::zero(size)];
        let dense = (metric == Some(Metric::Dense)).then(|| DenseFit {
            columns: pair(),
            covariances: pair(),
            squares: vec![0.0; size],
        });
        let spread = Spread::new(size, dense.is_some());
        let low_rank = metric.is_none().then(|| LowRankFit::new(size));
        Self {
            windows: Windows::default(),
            draws: spread.clone(),
            gradients: spread,
            dense,
            low_rank,
            records: [0.0; 2],
        }
    }

    /// Drops the draws so far.
    pub(super) fn forget(&mut self) {
        self.records = [0.0; 2];
        self.draws.clear();
        self.gradients.clear();
        self.low_rank.iter_mut().for_each(LowRankFit::forget);
    }

    pub(super) fn is_learning(&self, warmup: Warmup) -> bool {
        self.windows.is_learning(warmup)
    }

    /// Takes in a draw. Trajectories have needed about `steps` leapfrog steps of late.
    pub(super) fn observe(
        &mut self,
        warmup: Warmup,
        ([draw, gradient], ln_density): ([&[f64]; 2], f64),
        steps: usize,
        metric: &mut Whitening,
    ) -> Result<Progress, Error> {
        if !self.is_learning(warmup) {
            return Ok(Progress::WithinWindow);
        }
        self.draws.push(draw);
        self.gradients.push(gradient);
        if let Some(low_rank) = &mut self.low_rank {
            low_rank.push(warmup.done, [draw, gradient]);
        }
        let is_outdated =
            self.low_rank.is_some() && self.is_outdated(warmup, ln_density, draw.len());
        if is_outdated {
            self.windows.start_again(warmup, 2 * ARRIVAL_WINDOW);
        }
        let ended = is_outdated || self.windows.ends(warmup, SHORTEST_WINDOW, 2);
        if !(ended || metric.is_diagonal() && warmup.done < EAGER_STEPS) {
            return Ok(Progress::WithinWindow);
        }
        let least = |metric: &Whitening| metric.scales().iter().copied().fold(f64::MAX, f64::min);
        let least_before = least(metric);
        if (metric.is_diagonal() || self.low_rank.is_some()) && self.draws.freedom() >= 2.0 {
            self.fit_diagonal(gradient, metric.scales_mut());
        }
        let turned = ended && self.end_window(warmup, steps, metric);
        if !metric.scales().iter().all(|&scale| scale < BOUNDLESS) {
            return Err(Error::Improper);
        }
        Ok(match turned || !(0.25..4.0).contains(&(least(metric) / least_before)) {
            true => Progress::Reshaped,
            false if ended => Progress::WindowEnded,
            false => Progress::WithinWindow,
        })
    }

    /// While the chain is still on its way in, the target's shape keeps changing under it. Windows
    /// then stay short, but for the last quarter of warm-up.
    fn is_outdated(&mut self, warmup: Warmup, ln_density: f64, size: usize) -> bool {
        let [highest, before] = self.records;
        self.records[0] = if highest == 0.0 { ln_density } else { highest.max(ln_density) };
        before != 0.0
            && ln_density > before + GREAT_RISE + 2.0 * sqrt(size as f64)
            && self.windows.length(warmup) >= (size as u64).clamp(SHORTEST_WINDOW, ARRIVAL_WINDOW)
            && warmup.done < warmup.total / 4 * 3
    }

    /// Says whether the metric has other directions than before.
    fn end_window(&mut self, warmup: Warmup, steps: usize, metric: &mut Whitening) -> bool {
        self.records[1] = self.records[0];
        let mut reshaped = false;
        if let Some(dense) = &mut self.dense {
            let was_diagonal = metric.is_diagonal();
            dense.fit([&self.draws, &self.gradients], metric);
            reshaped = was_diagonal != metric.is_diagonal();
        }
        if let Some(low_rank) = &mut self.low_rank {
            // While trajectories are short, an early correction would not repay its fitting.
            if steps > SHORT_TRAJECTORY || !metric.is_diagonal() || warmup.done >= warmup.total / 3
            {
                reshaped = metric.correct(|scales, in_use| low_rank.choose(scales, steps, in_use));
            }
            low_rank.start_window();
            if !self.windows.is_learning(warmup) {
                low_rank.forget();
            }
        }
        self.draws.start_window();
        self.gradients.start_window();
        reshaped
    }

    /// On a flank, the gradient is steep and hardly changes. The normal that fits it has its peak far
    /// beyond the real one, so there the scale grows only as the draws spread.
    fn fit_diagonal(&self, gradient: &[f64], scales: &mut [f64]) {
        let (freedom, squares) =
            (self.draws.freedom(), self.draws.squares().zip(self.gradients.squares()));
        let columns = scales.iter_mut().zip(gradient).zip(squares);
        dispatch!(_ => for ((scale, slope), (draws, gradients)) in columns {
            let (spread, fitted) = (draws / freedom, sqrt(draws) / sqrt(gradients));
            let trusted = (4.0 * spread).max(FURTHEST_PEAK * FURTHEST_PEAK / (slope * slope));
            let variance = if gradients > 0.0 { fitted.min(trusted) } else { spread };
            *scale = if variance > 0.0 { sqrt(variance) } else { *scale };
        });
    }

    pub(super) fn visit_memory<S>(&mut self, memory: &mut Memory<'_, S>) {
        self.windows.visit_memory(memory);
        self.draws.visit_memory(memory);
        self.gradients.visit_memory(memory);
        if let Some(low_rank) = &mut self.low_rank {
            memory.additions().floats(&mut self.records);
            low_rank.visit_memory(&mut memory.additions());
        }
        for columns in self.dense.iter_mut().flat_map(|dense| &mut dense.columns) {
            memory.floats(columns.entries_mut());
        }
    }
}

impl DenseFit {
    /// With Cov(draws) = A Aᵀ, Cov(gradient) = R Rᵀ and Rᵀ A = U S Vᵀ, the solution is L = R⁻ᵀ U √S.
    /// The metric stays as it is where rounding leaves a covariance without a Cholesky factor.
    fn fit(&mut self, spreads: [&Spread; 2], metric: &mut Whitening) {
        if metric.is_diagonal() {
            self.columns[0].set_diagonal(metric.scales().iter().copied());
            self.columns[1].set_diagonal(metric.scales().iter().map(|scale| 1.0 / scale));
        }
        for ((covariance, spread), columns) in
            self.covariances.iter_mut().zip(spreads).zip(&self.columns)
        {
            spread.products(1.0, covariance);
            columns.rows().for_each(|column| covariance.add_outer(PRIOR_DRAWS, column));
            if !covariance.factorise() {
                return;
            }
        }
        let ([factor, inverse], [a, r]) = (&mut self.columns, &self.covariances);
        factor.set_singular_vectors(a, r, &mut self.squares);
        for (column, dual) in factor.rows_mut().zip(inverse.rows_mut()) {
            let singular_value = sqrt(dot(column, column));
            let root = sqrt(singular_value);
            column.iter_mut().for_each(|entry| *entry /= root);
            for (i, (entry, r)) in dual.iter_mut().zip(r.rows()).enumerate() {
                *entry = dot(&r[..=i], column) / singular_value;
            }
            r.solve_transposed(column);
        }
        metric.set_dense(factor);
    }
}
