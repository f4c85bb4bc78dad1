//! A Hamiltonian kernel's steps and warm-up, on plain slices.

use buffon_core::dispatch;
use buffon_core::transform::{integer_up_to, uniform};

use super::Host;
use super::descent::descend;
use super::dynamics::{Particle, Place, acceptance};
use super::fit::{Fit, Progress};
use super::lanes::Simd;
use super::metric::Whitening;
use super::tree::Tree;
use crate::adapt::ScaleTuner;
use crate::context::Trajectory;
use crate::coordinates::BOUNDLESS;
use crate::kernels::NOT_STARTED;
use crate::{Error, Memory, Metric, Warmup};

/// A tuned step size varies by this share, so that no one size resonates with the target.
const JITTER: f64 = 0.1;
/// A rise in energy that is rare on a normal target, and far commoner than a divergence elsewhere.
const NEAR_MISS: f64 = 3.0;
/// While the metric is learned, so many trajectories are whole at first, and later one in so many.
const WHOLE_STEPS: u64 = 40;
const WHOLE_ONE_IN: u64 = 6;
const CAUTIOUS_ACCEPTANCE: f64 = 0.95;
/// A shorter warm-up may see no near miss by luck, so it is cautious from the start.
const TELLING_WARMUP: f64 = 1000.0;

#[derive(Clone, Copy, Debug)]
pub(super) enum Length {
    Tree { max_depth: u32 },
    Fixed { steps: u32 },
}

#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub(super) length: Length,
    /// `None` for the metric that chooses itself.
    pub(super) metric: Option<Metric>,
    pub(super) acceptance: f64,
    pub(super) step_size: Option<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Sampler {
    pub(super) settings: Settings,
    size: usize,
    current: Place,
    spare: Place,
    particle: Particle,
    tree: Tree,
    metric: Whitening,
    fit: Fit,
    tuner: ScaleTuner,
    /// The doublings of the last whole trajectory in warm-up.
    last_depth: u64,
    /// How far the acceptance that is aimed at has been raised, from 0 to 1.
    caution: f64,
    /// Whether a descent has found nothing to do.
    is_off_walls: bool,
}

impl Sampler {
    pub(super) fn new(length: Length) -> Self {
        let (size, current, spare, particle, tree, metric, fit, tuner, last_depth) =
            Default::default();
        let settings = Settings { length, metric: None, acceptance: 0.8, step_size: None };
        Self {
            settings,
            size,
            current,
            spare,
            particle,
            tree,
            metric,
            fit,
            tuner,
            last_depth,
            caution: 0.0,
            is_off_walls: false,
        }
    }

    pub(super) fn make_room(&mut self, size: usize) -> Result<(), Error> {
        let Settings { length, metric, acceptance, step_size } = self.settings;
        Error::require(size > 0, "the number of coordinates", 0.0, "at least 1")?;
        Error::require(
            acceptance > 0.0 && acceptance < 1.0,
            "the target acceptance",
            acceptance,
            "between 0 and 1",
        )?;
        step_size
            .map_or(Ok(()), |step_size| Error::require_positive("the step size", step_size))?;
        metric.map_or(Ok(()), |metric| metric.check(size))?;
        match length {
            Length::Tree { max_depth } => {
                Error::require(
                    (1..=20).contains(&max_depth),
                    "the greatest depth",
                    max_depth.into(),
                    "from 1 to 20",
                )?;
                self.tree = Tree::new(size, max_depth);
            }
            Length::Fixed { steps } => {
                Error::require(
                    (1..=1 << 20).contains(&steps),
                    "the number of leapfrog steps",
                    steps.into(),
                    "from 1 to 2^20",
                )?;
            }
        }
        (self.size, self.current, self.particle) = (size, Place::new(size), Particle::new(size));
        self.spare = Place::new(size);
        (self.metric, self.fit) = (Whitening::identity(size, metric), Fit::new(size, metric));
        Ok(())
    }

    /// Takes up a state that this sampler did not make.
    pub(super) fn load(
        &mut self,
        position: &[f64],
        evaluate: &mut dyn FnMut(&mut [f64]) -> Option<f64>,
    ) -> Result<(), Error> {
        if position.len() != self.size {
            return Err(NOT_STARTED);
        }
        Error::require_finite("the state", position)?;
        self.current.position.as_flattened_mut()[..self.size].copy_from_slice(position);
        let gradient = &mut self.current.gradient.as_flattened_mut()[..self.size];
        let ln_density = evaluate(gradient)
            .ok_or(Error::Unsuited("this kernel needs a target with a gradient"))?;
        if !ln_density.is_finite() {
            return Err(Error::InvalidState { ln_density });
        }
        self.current.ln_density = ln_density;
        Error::require_finite("the gradient", gradient)
    }

    /// Doubles or halves the step size until one step is accepted about as often as wanted.
    pub(super) fn first_guess(&mut self, host: &mut dyn Host) -> Result<(), Error> {
        if self.settings.step_size.is_some() {
            return Ok(());
        }
        let (wanted, mut step_size) = (self.settings.acceptance, 1.0);
        let mut is_small = |step_size| {
            let error = dispatch!(simd => {
                let energy = self.particle.launch(simd, (&self.current, step_size), &self.metric, host);
                self.particle.leapfrog(simd, &self.metric, host) - energy
            });
            acceptance(error.abs()) > wanted
        };
        let growing = is_small(step_size);
        loop {
            let next = if growing { 2.0 * step_size } else { 0.5 * step_size };
            if next > BOUNDLESS {
                return Err(Error::Improper);
            }
            if next < 1.0 / BOUNDLESS || is_small(next) != growing {
                self.tuner = ScaleTuner::starting_at(step_size.min(next));
                return Ok(());
            }
            step_size = next;
        }
    }

    pub(super) fn step_size(&self, warmup: Option<Warmup>) -> f64 {
        let tuned = || if warmup.is_some() { self.tuner.current() } else { self.tuner.settled() };
        self.settings.step_size.unwrap_or_else(tuned)
    }

    pub(super) fn scales(&self) -> &[f64] {
        self.metric.scales()
    }

    /// The position, and the log-density there.
    pub(super) fn place(&self) -> (&[f64], f64) {
        (&self.current.position.as_flattened()[..self.size], self.current.ln_density)
    }

    pub(super) fn step(
        &mut self,
        host: &mut dyn Host,
        warmup: Option<Warmup>,
    ) -> Result<Trajectory, Error> {
        if warmup.is_some() && !self.is_off_walls {
            self.leave_wall(host)?;
        }
        let jitter = if self.settings.step_size.is_none() {
            JITTER * (2.0 * uniform(host.rng()) - 1.0)
        } else {
            0.0
        };
        let step_size = self.step_size(warmup) * (1.0 + jitter);
        let trajectory = match self.settings.length {
            Length::Tree { max_depth } => self.tree_transition(step_size, max_depth, warmup, host),
            Length::Fixed { steps } => {
                dispatch!(simd => self.fixed_transition(simd, step_size, steps, host))
            }
        };
        if let Some(warmup) = warmup {
            self.adapt(warmup, &trajectory, host)?;
        }
        Ok(trajectory)
    }

    fn leave_wall(&mut self, host: &mut dyn Host) -> Result<(), Error> {
        let strides = &mut self.particle.momentum.as_flattened_mut()[..self.size];
        strides.copy_from_slice(self.metric.scales());
        let spares = [&mut self.spare, &mut self.particle.place];
        self.is_off_walls = !descend(&mut self.current, spares, strides, host);
        if !self.is_off_walls {
            self.fit.forget();
            self.first_guess(host)?;
        }
        Ok(())
    }

    fn tree_transition(
        &mut self,
        step_size: f64,
        max_depth: u32,
        warmup: Option<Warmup>,
        host: &mut dyn Host,
    ) -> Trajectory {
        // A metric is fitted to second moments, which half a trajectory renews as well as a whole.
        let halved = self.settings.metric != Some(Metric::Identity)
            && warmup.is_some_and(|warmup| {
                warmup.done > WHOLE_STEPS
                    && warmup.done % WHOLE_ONE_IN != 0
                    && self.fit.is_learning(warmup)
            });
        let limit = match warmup {
            Some(_) if halved => self.last_depth.saturating_sub(1).max(2),
            // The first draws fit the metric, and long trajectories under the old one are wasted.
            Some(warmup) => 3 + warmup.done / 4,
            None => u64::MAX,
        };
        let depth = limit.min(max_depth.into()) as usize;
        let trajectory = dispatch!(simd => self.tree.transition(simd, &mut self.current, (step_size, depth), &self.metric, host));
        if warmup.is_some() && !halved {
            self.last_depth = (trajectory.leapfrog_steps + 1).ilog2().into();
        }
        trajectory
    }

    #[inline(always)]
    fn fixed_transition<V: Simd>(
        &mut self,
        simd: V,
        step_size: f64,
        steps: u32,
        host: &mut dyn Host,
    ) -> Trajectory {
        let steps = steps - steps / 2 + integer_up_to(host.rng(), (steps / 2 * 2).into()) as u32;
        let (first_energy, mut error) =
            (self.particle.launch(simd, (&self.current, step_size), &self.metric, host), 0.0);
        host.counts().proposals += 1;
        let mut trajectory =
            Trajectory { energy: first_energy, step_size, ..Trajectory::default() };
        for _ in 0..steps {
            trajectory.leapfrog_steps += 1;
            error = self.particle.leapfrog(simd, &self.metric, host) - first_energy;
            trajectory.greatest_error = trajectory.greatest_error.max(error);
            if self.particle.has_diverged(error, host) {
                return trajectory;
            }
        }
        if uniform(host.rng()) < acceptance(error) {
            host.counts().accepted += 1;
            self.current.copy_from(&self.particle.place);
            trajectory.energy += error;
        }
        Trajectory { acceptance: acceptance(error), ..trajectory }
    }

    /// A correction removes the stiff directions that kept steps short. Where the tails are stiffer
    /// than the bulk, the longer steps would diverge, so each near miss raises the aim.
    fn wanted_acceptance(&mut self, warmup: Warmup, trajectory: &Trajectory) -> f64 {
        let wanted = self.settings.acceptance;
        if !self.metric.is_corrected() {
            return wanted;
        }
        if warmup.done >= warmup.total / 4 && trajectory.greatest_error > NEAR_MISS {
            self.caution += 0.3 * (1.0 - self.caution);
        }
        let boldness = (1.0 - self.caution) * (warmup.total as f64 / TELLING_WARMUP).min(1.0);
        wanted + (1.0 - boldness) * (CAUTIOUS_ACCEPTANCE - wanted).max(0.0)
    }

    fn adapt(
        &mut self,
        warmup: Warmup,
        trajectory: &Trajectory,
        host: &mut dyn Host,
    ) -> Result<(), Error> {
        if self.settings.step_size.is_none() {
            let wanted = self.wanted_acceptance(warmup, trajectory);
            self.tuner.update(trajectory.acceptance - wanted)?;
        }
        if self.settings.metric == Some(Metric::Identity) {
            return Ok(());
        }
        let [position, gradient] = [&self.current.position, &self.current.gradient]
            .map(|vector| &vector.as_flattened()[..self.size]);
        let draw = ([position, gradient], self.current.ln_density);
        let steps = (1 << self.last_depth.min(20)).max((2.0 / trajectory.step_size) as usize);
        match self.fit.observe(warmup, draw, steps, &mut self.metric)? {
            Progress::WithinWindow => {}
            Progress::WindowEnded => self.tuner.resume_at(self.tuner.current()),
            Progress::Reshaped => self.first_guess(host)?,
        }
        Ok(())
    }

    pub(super) fn visit_memory<S>(&mut self, memory: &mut Memory<'_, S>) {
        memory.count(&mut self.last_depth);
        self.tuner.visit_memory(memory);
        self.metric.visit_memory(memory);
        self.fit.visit_memory(memory);
        memory.additions().float(&mut self.caution);
        memory.additions().flag(&mut self.is_off_walls);
    }
}
