//! One chain of each sampler, with its default settings but for the peer's metric.

use std::cell::Cell;
use std::collections::HashMap;

use buffon_core::Xoshiro256x8;
use buffon_mcmc::{Nuts, WithGradient};
use nuts_rs::rand::Rng;
use nuts_rs::{
    Chain, CpuLogpFunc, CpuMath, CpuMathError, DiagNutsSettings, HasDims, LogpError,
    LowRankNutsSettings, Settings,
};

use crate::Fallible;
use crate::models::Model;

const WARMUP: u64 = 1000;
pub const DRAWS: usize = 1000;

pub struct Counted<'a> {
    pub model: &'a Model,
    pub gradients: &'a Cell<u64>,
}

impl Counted<'_> {
    fn evaluate(&self, x: &[f64], gradient: &mut [f64]) -> f64 {
        self.gradients.set(self.gradients.get() + 1);
        self.model.evaluate(x, gradient)
    }
}

/// It adds the draws end to end to a buffer that has room for them.
pub type Sampler = fn(Counted<'_>, Vec<f64>, Xoshiro256x8, &mut Vec<f64>) -> Fallible<()>;

/// Ours first, then nuts-rs with each of its metrics. With fewer draws than coordinates, its low-rank
/// one needs far more regularisation than its default, and it is faster when refitted less often.
pub const ENTRANTS: [(&str, Sampler); 5] = [
    ("buffon", buffon),
    ("diagonal", |model, start, rng, draws| {
        peer(DiagNutsSettings { num_tune: WARMUP, ..Default::default() }, model, start, rng, draws)
    }),
    ("low rank", |model, start, rng, draws| {
        // On the largest target, the default gamma takes minutes and does not mix.
        let gamma = if start.len() > 100 { 0.1 } else { 1e-5 };
        peer(low_rank(gamma, 2.0, 20), model, start, rng, draws)
    }),
    ("low rank with gamma 0.1", |model, start, rng, draws| {
        peer(low_rank(0.1, 2.0, 100), model, start, rng, draws)
    }),
    ("low rank with gamma 1", |model, start, rng, draws| {
        peer(low_rank(1.0, 4.0, 100), model, start, rng, draws)
    }),
];

fn low_rank(gamma: f64, cutoff: f64, refit_every: u64) -> LowRankNutsSettings {
    let mut settings = LowRankNutsSettings { num_tune: WARMUP, ..Default::default() };
    settings.adapt_options.mass_matrix_options.gamma = gamma;
    settings.adapt_options.mass_matrix_options.eigval_cutoff = cutoff;
    settings.adapt_options.mass_matrix_update_freq = refit_every;
    settings
}

fn buffon(
    model: Counted<'_>,
    start: Vec<f64>,
    rng: Xoshiro256x8,
    draws: &mut Vec<f64>,
) -> Fallible<()> {
    let target = WithGradient::new(|x, gradient| model.evaluate(x, gradient));
    let mut chain = buffon_mcmc::Chain::new(rng, target, Nuts::new(), start)?;
    chain.warm_up(WARMUP)?;
    for _ in 0..DRAWS {
        draws.extend(chain.step()?);
    }
    Ok(())
}

fn peer(
    settings: impl Settings,
    model: Counted<'_>,
    start: Vec<f64>,
    mut rng: Xoshiro256x8,
    draws: &mut Vec<f64>,
) -> Fallible<()> {
    let mut chain = settings.new_chain(0, CpuMath::new(model), &mut rng)?;
    chain.set_position(&start)?;
    for _ in 0..WARMUP {
        chain.draw()?;
    }
    for _ in 0..DRAWS {
        draws.extend(chain.draw()?.0);
    }
    Ok(())
}

#[derive(Debug)]
pub enum Never {}

impl std::fmt::Display for Never {
    fn fmt(&self, _: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {}
    }
}

impl std::error::Error for Never {}

impl LogpError for Never {
    fn is_recoverable(&self) -> bool {
        match *self {}
    }
}

impl HasDims for Counted<'_> {
    fn dim_sizes(&self) -> HashMap<String, u64> {
        HashMap::from([("unconstrained_parameter".into(), self.model.dimensions() as u64)])
    }
}

impl CpuLogpFunc for Counted<'_> {
    type LogpError = Never;
    type ExpandedVector = Vec<f64>;
    type FlowParameters = ();

    fn dim(&self) -> usize {
        self.model.dimensions()
    }

    fn logp(&mut self, x: &[f64], gradient: &mut [f64]) -> Result<f64, Never> {
        Ok(self.evaluate(x, gradient))
    }

    fn expand_vector<R: Rng + ?Sized>(
        &mut self,
        _: &mut R,
        x: &[f64],
    ) -> Result<Vec<f64>, CpuMathError> {
        Ok(x.to_vec())
    }
}
