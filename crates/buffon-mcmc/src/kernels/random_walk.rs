//! Random-walk Metropolis that learns its covariance (Haario, Saksman and Tamminen 2001) and aims
//! at the best acceptance rate (Gelman, Roberts and Gilks 1996).

use alloc::{vec, vec::Vec};

use buffon_core::math::{exp, sqrt};
use buffon_core::transform::normal;

use super::NOT_STARTED;
use super::metropolis::consider;
use crate::adapt::matrix::{Matrix, add_scaled, dot};
use crate::adapt::{ScaleTuner, Spread, Survey, Windows};
use crate::coordinates::{BOUNDLESS, check_start, refuse_improper};
use crate::{Context, Coordinates, Error, Kernel, Memory, Metric, Warmup};

/// Steps before the survey. They take the chain off a special start, such as a funnel's axis.
const FIRST_STEPS: u64 = 10;

/// Metropolis with normal steps, whose scale and covariance adapt during warm-up only.
///
/// Early in warm-up it measures the target's scales and correlations by searches along lines, so
/// their sizes and the start hardly matter. The walk's own draws then refine them: for a target that
/// is far from normal, give it some hundreds of warm-up steps for each coordinate. The chain fails on
/// a target that does not fall off.
#[derive(Clone, Debug)]
pub struct RandomWalk<S> {
    metric: Metric,
    first_scale: f64,
    proposed: Option<S>,
    walk: Walk,
}

#[derive(Clone, Debug, Default)]
struct Walk {
    tuner: ScaleTuner,
    windows: Windows,
    spread: Spread,
    /// Accepted moves in the current window and the one before.
    moves: [f64; 2],
    sds: Vec<f64>,
    /// The lower Cholesky factor of the covariance, where the metric is dense.
    factor: Matrix,
    spare: Matrix,
    noise: Vec<f64>,
    probe: Vec<f64>,
}

impl<S> RandomWalk<S> {
    /// A walk with a dense metric, whose steps start with standard deviation 1.
    pub fn new() -> Self {
        Self { metric: Metric::Dense, first_scale: 1.0, proposed: None, walk: Walk::default() }
    }

    /// Sets the steps' standard deviation before any adaptation.
    #[must_use]
    pub fn scale(self, first_scale: f64) -> Self {
        Self { first_scale, ..self }
    }

    /// Sets what is learned of the target's shape.
    #[must_use]
    pub fn metric(self, metric: Metric) -> Self {
        Self { metric, ..self }
    }
}

impl<S> Default for RandomWalk<S> {
    fn default() -> Self {
        Self::new()
    }
}

/// The steps' size for a normal target, in units of its standard deviations.
fn best_scale(size: f64) -> f64 {
    2.38 / sqrt(size)
}

impl Walk {
    /// Replaces the shape by a measured one, and may move `state`. It returns the log-density there.
    fn survey(
        &mut self,
        (metric, warmup): (Metric, Warmup),
        (state, ln_density): (&mut [f64], f64),
        ln_density_at: &mut dyn FnMut(&[f64]) -> f64,
    ) -> Result<f64, Error> {
        let size = state.len();
        let mut survey = Survey { ln_density_at, state, ln_density, probe: &mut self.probe };
        self.sds.fill(self.tuner.current());
        survey.along_axes(&mut self.sds, &mut self.noise)?;
        if metric == Metric::Dense {
            self.spare.set_diagonal(self.sds.iter().copied());
            // The work stays in proportion to the warm-up that was asked for.
            if (size * size / 4) as u64 <= warmup.total {
                survey.along_conjugates(&mut self.spare, &mut self.noise)?;
            }
            for (at, (row, sd)) in self.factor.rows_mut().zip(&mut self.sds).enumerate() {
                row.iter_mut()
                    .zip(self.spare.rows())
                    .for_each(|(entry, column)| *entry = column[at]);
                *sd = sqrt(dot(row, row));
            }
            self.spare.reset(size, size);
        }
        let mut scale = best_scale(size as f64);
        if metric == Metric::Identity {
            scale *= self.sds.iter().fold(f64::INFINITY, |least, &sd| least.min(sd));
            self.sds.fill(1.0);
        }
        self.tuner.resume_at(scale);
        self.windows.cut_short(warmup);
        self.spread.clear();
        self.moves = [0.0; 2];
        Ok(survey.ln_density)
    }

    fn adapt(
        &mut self,
        metric: Metric,
        warmup: Warmup,
        state: &[f64],
        acceptance: f64,
    ) -> Result<(), Error> {
        let size = state.len() as f64;
        self.tuner.update(acceptance - (0.234 + 0.206 / size))?;
        if metric == Metric::Identity || !self.windows.is_learning(warmup) {
            return Ok(());
        }
        self.spread.push(state);
        self.moves[0] += acceptance;
        if self.windows.ends(warmup, 20 + 5 * state.len() as u64, 4) {
            self.reshape(metric, size)?;
            self.spread.start_window();
            self.moves = [0.0, self.moves[0]];
        }
        Ok(())
    }

    /// Blends the draws' covariance with the one for which the current steps would be the best. Few
    /// moves span few directions, so the draws get their weight by the number of moves.
    fn reshape(&mut self, metric: Metric, size: f64) -> Result<(), Error> {
        let (best_scale, moves) = (best_scale(size), self.moves[0] + self.moves[1]);
        let trust =
            moves / (moves + if metric == Metric::Dense { 2.0 * size * size } else { 4.0 * size });
        let implied = self.tuner.settled() / best_scale;
        let (old_weight, new_weight) =
            ((1.0 - trust) * implied * implied, trust / self.spread.freedom().max(1.0));
        for (sd, squares) in self.sds.iter_mut().zip(self.spread.squares()) {
            *sd = sqrt(old_weight * *sd * *sd + new_weight * squares);
            if !(*sd < BOUNDLESS) {
                return Err(Error::Improper);
            }
        }
        self.spread.products(new_weight, &mut self.spare);
        for (index, (row, old)) in self.spare.rows_mut().zip(self.factor.rows()).enumerate() {
            for (entry, other) in row[..=index].iter_mut().zip(self.factor.rows()) {
                *entry += old_weight * dot(old, other);
            }
        }
        if self.spare.factorise() {
            core::mem::swap(&mut self.factor, &mut self.spare);
            self.tuner.resume_at(best_scale);
        }
        Ok(())
    }
}

impl<S: Coordinates> Kernel<S> for RandomWalk<S> {
    fn start(&mut self, state: &S, context: &mut Context<'_, S>) -> Result<(), Error> {
        Error::require_positive("the random walk's scale", self.first_scale)?;
        let size = check_start(state, context)?;
        self.metric.check(size)?;
        let dense = self.metric == Metric::Dense;
        let mut factor = Matrix::zero(if dense { size } else { 0 });
        factor.set_diagonal(core::iter::repeat(1.0));
        self.walk = Walk {
            tuner: ScaleTuner::starting_at(self.first_scale),
            spread: Spread::new(size, dense),
            sds: vec![1.0; size],
            spare: factor.clone(),
            factor,
            noise: vec![0.0; size],
            probe: vec![0.0; size],
            ..Walk::default()
        };
        self.proposed = Some(state.clone());
        refuse_improper(state, context)
    }

    fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error> {
        let Walk { tuner, sds, factor, noise, .. } = &mut self.walk;
        let proposed = self
            .proposed
            .as_mut()
            .filter(|_| state.coordinates().len() == sds.len())
            .ok_or(NOT_STARTED)?;
        proposed.clone_from(state);
        let scale = if context.warmup().is_some() { tuner.current() } else { tuner.settled() };
        noise.fill_with(|| normal(context.rng()));
        if self.metric == Metric::Dense {
            for (index, (x, row)) in
                proposed.coordinates_mut().iter_mut().zip(factor.rows()).enumerate()
            {
                *x += scale * dot(&row[..=index], noise);
            }
        } else {
            noise.iter_mut().zip(sds).for_each(|(z, sd)| *z *= *sd);
            add_scaled(proposed.coordinates_mut(), scale, noise);
        }
        let ln_ratio = consider(state, proposed, 0.0, context)?;
        let Some(warmup) = context.warmup() else { return Ok(()) };
        if !(self.walk.windows.is_first() && warmup.done >= FIRST_STEPS) {
            return self.walk.adapt(
                self.metric,
                warmup,
                state.coordinates(),
                exp(ln_ratio.min(0.0)),
            );
        }
        let here = context.ln_density_of_state(state)?;
        let reached = self.walk.survey(
            (self.metric, warmup),
            (state.coordinates_mut(), here),
            &mut |place| {
                proposed.coordinates_mut().copy_from_slice(place);
                context.ln_density_at(proposed)
            },
        );
        context.moved(reached.as_ref().ok().copied());
        reached.map(drop)
    }

    fn visit_memory(&mut self, memory: &mut Memory<'_, S>) {
        memory.name("random walk");
        let Walk { tuner, windows, spread, moves, sds, factor, .. } = &mut self.walk;
        tuner.visit_memory(memory);
        windows.visit_memory(memory);
        spread.visit_memory(memory);
        [&mut moves[..], sds, factor.entries_mut()]
            .into_iter()
            .for_each(|values| memory.floats(values));
    }
}
