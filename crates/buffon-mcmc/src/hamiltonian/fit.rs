//! Fitting the metric to draws and gradients.
//!
//! The covariance Σ that brings the target closest to a standard normal in Fisher divergence solves
//! Σ Cov(gradient) Σ = Cov(draws). On the diagonal that is √(Var(draws) / Var(gradient)).

use alloc::{vec, vec::Vec};

use buffon_core::dispatch;
use buffon_core::math::sqrt;

use super::metric::Whitening;
use crate::adapt::matrix::{Matrix, add_scaled, dot};
use crate::adapt::{Spread, Windows};
use crate::coordinates::BOUNDLESS;
use crate::{Error, Memory, Metric, Warmup};

const SHORTEST_WINDOW: u64 = 10;
/// Up to this step a diagonal metric is refitted after every draw, and later after every window.
pub(super) const EAGER_STEPS: u64 = 100;
/// A dense fit counts the current metric as this many draws, for directions not yet explored.
const PRIOR_DRAWS: f64 = 0.1;

#[derive(Clone, Debug, Default)]
pub(super) struct Fit {
    windows: Windows,
    draws: Spread,
    gradients: Spread,
    dense: Option<DenseFit>,
}

#[derive(Clone, Debug)]
struct DenseFit {
    /// As rows, the columns of L and of L⁻ᵀ.
    columns: [Matrix; 2],
    covariances: [Matrix; 2],
    squares: Vec<f64>,
}

impl Fit {
    pub(super) fn new(size: usize, metric: Metric) -> Self {
        let pair = || [Matrix::zero(size), Matrix::zero(size)];
        let dense = (metric == Metric::Dense).then(|| DenseFit {
            columns: pair(),
            covariances: pair(),
            squares: vec![0.0; size],
        });
        let spread = Spread::new(size, dense.is_some());
        Self { windows: Windows::default(), draws: spread.clone(), gradients: spread, dense }
    }

    pub(super) fn is_learning(&self, warmup: Warmup) -> bool {
        self.windows.is_learning(warmup)
    }

    /// Takes in a draw, and says whether a window has ended.
    pub(super) fn observe(
        &mut self,
        warmup: Warmup,
        [draw, gradient]: [&[f64]; 2],
        metric: &mut Whitening,
    ) -> Result<bool, Error> {
        if !self.is_learning(warmup) {
            return Ok(false);
        }
        self.draws.push(draw);
        self.gradients.push(gradient);
        let ended = self.windows.ends(warmup, SHORTEST_WINDOW, 2);
        if !metric.is_dense() && (ended || warmup.done < EAGER_STEPS) && self.draws.freedom() >= 2.0
        {
            self.fit_diagonal(metric.scales_mut());
        }
        if ended {
            if let Some(dense) = &mut self.dense {
                dense.fit([&self.draws, &self.gradients], metric);
            }
            self.draws.start_window();
            self.gradients.start_window();
        }
        if metric.scales().iter().all(|&scale| scale < BOUNDLESS) {
            Ok(ended)
        } else {
            Err(Error::Improper)
        }
    }

    fn fit_diagonal(&self, scales: &mut [f64]) {
        let freedom = self.draws.freedom();
        for (scale, (draws, gradients)) in
            scales.iter_mut().zip(self.draws.squares().zip(self.gradients.squares()))
        {
            // A gradient that never changed, as on a Laplace density's flank, tells no scale.
            let variance =
                if gradients > 0.0 { sqrt(draws) / sqrt(gradients) } else { draws / freedom };
            if variance > 0.0 {
                *scale = sqrt(variance);
            }
        }
    }

    pub(super) fn visit_memory<S>(&mut self, memory: &mut Memory<'_, S>) {
        self.windows.visit_memory(memory);
        self.draws.visit_memory(memory);
        self.gradients.visit_memory(memory);
        for columns in self.dense.iter_mut().flat_map(|dense| &mut dense.columns) {
            memory.floats(columns.entries_mut());
        }
    }
}

impl DenseFit {
    /// With Cov(draws) = A Aᵀ, Cov(gradient) = R Rᵀ and Rᵀ A = U S Vᵀ, the solution is L = R⁻ᵀ U √S.
    /// The metric stays as it is where rounding leaves a covariance without a Cholesky factor.
    fn fit(&mut self, spreads: [&Spread; 2], metric: &mut Whitening) {
        if !metric.is_dense() {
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
        factor.entries_mut().fill(0.0);
        dispatch!(_ => for (j, column) in factor.rows_mut().enumerate() {
            for (k, (a, r)) in a.rows().zip(r.rows()).enumerate().skip(j) {
                add_scaled(&mut column[..=k], a[j], r);
            }
        });
        factor.orthogonalise_rows(&mut self.squares);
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
