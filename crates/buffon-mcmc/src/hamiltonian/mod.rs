//! Hamiltonian Monte Carlo: the public kernels.

mod descent;
mod dynamics;
mod fit;
mod lanes;
mod low_rank;
mod metric;
mod sampler;
mod tree;

use sampler::{Length, Sampler};

use crate::context::{Incident, Trajectory};
use crate::coordinates::refuse_improper;
use crate::kernels::NOT_STARTED;
use crate::{Context, Coordinates, Error, Kernel, Memory, Metric};

/// The No-U-Turn Sampler (Hoffman and Gelman 2014), with multinomial sampling (Betancourt 2017).
///
/// It needs a target with a gradient, on unconstrained coordinates; [`Parameters`](crate::Parameters)
/// makes those. Warm-up brings the chain in from a steep wall, tunes the step size, and fits the
/// metric to draws and gradients together: a scale for each coordinate, and a correction along the
/// directions that are much longer or shorter than the rest. The correction is kept only where it
/// saves more than it costs, and a step stays linear in the number of coordinates.
///
/// The chain fails at a start whose gradient is not finite, and on a target that does not fall off.
#[derive(Clone, Debug)]
pub struct Nuts<S>(Hamiltonian<S>);

/// Hamiltonian Monte Carlo with a set number of leapfrog steps (Duane et al. 1987; Neal 2011).
///
/// Each trajectory's length is drawn from half to one and a half times that number, so that none
/// returns to its start every time. It needs, adapts and fails as [`Nuts`] does.
#[derive(Clone, Debug)]
pub struct Hmc<S>(Hamiltonian<S>);

impl<S> Nuts<S> {
    /// NUTS that chooses its metric, aims at an acceptance of 0.8, and makes at most 10 doublings.
    pub fn new() -> Self {
        Self(Hamiltonian::new(Length::Tree { max_depth: 10 }))
    }

    /// Sets the most doublings of a trajectory, from 1 to 20.
    #[must_use]
    pub fn max_depth(mut self, max_depth: u32) -> Self {
        self.0.sampler.settings.length = Length::Tree { max_depth };
        self
    }
}

impl<S> Default for Nuts<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> Hmc<S> {
    /// HMC with 1 to 2²⁰ leapfrog steps on average. It chooses its metric, and aims at an
    /// acceptance of 0.8.
    pub fn new(steps: u32) -> Self {
        Self(Hamiltonian::new(Length::Fixed { steps }))
    }
}

macro_rules! hamiltonian {
    ($kernel:ident) => {
        impl<S> $kernel<S> {
            /// Fixes the metric's form, which warm-up would otherwise choose. A dense one may pay
            /// for hundreds of coordinates that are all strongly correlated.
            #[must_use]
            pub fn metric(mut self, metric: Metric) -> Self {
                self.0.sampler.settings.metric = Some(metric);
                self
            }

            /// Sets the mean acceptance probability that warm-up aims at. A higher one takes smaller
            /// steps, which cures mild divergences. Under a corrected metric, warm-up raises it
            /// towards 0.95 if trajectories come near to diverging.
            #[must_use]
            pub fn target_acceptance(mut self, acceptance: f64) -> Self {
                self.0.sampler.settings.acceptance = acceptance;
                self
            }

            /// Uses this step size throughout, in the metric's units, instead of tuning one.
            #[must_use]
            pub fn fixed_step_size(mut self, step_size: f64) -> Self {
                self.0.sampler.settings.step_size = Some(step_size);
                self
            }

            /// The step size for draws after warm-up, as tuned so far.
            pub fn step_size(&self) -> f64 {
                self.0.sampler.step_size(None)
            }

            /// The metric's scale for each coordinate; empty until the chain starts.
            pub fn scales(&self) -> &[f64] {
                self.0.sampler.scales()
            }
        }

        impl<S: Coordinates> Kernel<S> for $kernel<S> {
            fn start(&mut self, state: &S, context: &mut Context<'_, S>) -> Result<(), Error> {
                self.0.start(state, context)
            }

            fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error> {
                self.0.step(state, context)
            }

            fn visit_memory(&mut self, memory: &mut Memory<'_, S>) {
                memory.name(stringify!($kernel));
                self.0.sampler.visit_memory(memory);
                self.0.version = None;
            }
        }
    };
}

hamiltonian!(Nuts);
hamiltonian!(Hmc);

/// Joins a state's type to the sampler, which knows only slices and so is compiled once.
#[derive(Clone, Debug)]
struct Hamiltonian<S> {
    sampler: Sampler,
    probe: Option<S>,
    /// The version of the chain's state whose gradient the sampler holds.
    version: Option<u64>,
}

/// What the sampler asks of its chain.
trait Host {
    fn evaluate(&mut self, position: &[f64], gradient: &mut [f64]) -> f64;
    fn rng(&mut self) -> &mut buffon_core::Xoshiro256x8;
    fn counts(&mut self) -> &mut crate::Counts;
    fn diverged_from(&mut self, position: &[f64]);
}

struct Link<'l, 'c, S> {
    probe: &'l mut S,
    context: &'l mut Context<'c, S>,
}

impl<S: Coordinates> Host for Link<'_, '_, S> {
    fn evaluate(&mut self, position: &[f64], gradient: &mut [f64]) -> f64 {
        // One copy would end with a load across two fresh stores, which stalls the processor.
        let (whole, probe) = (position.len() / 4 * 4, self.probe.coordinates_mut());
        probe[..whole].copy_from_slice(&position[..whole]);
        probe[whole..].copy_from_slice(&position[whole..]);
        self.context.counts.evaluations += 1;
        let ln_density = self.context.target.ln_density_and_gradient(self.probe, gradient);
        self.context.vetted(ln_density.unwrap_or(f64::NAN), self.probe)
    }

    fn rng(&mut self) -> &mut buffon_core::Xoshiro256x8 {
        self.context.rng
    }

    fn counts(&mut self) -> &mut crate::Counts {
        self.context.counts
    }

    fn diverged_from(&mut self, position: &[f64]) {
        self.probe.coordinates_mut().copy_from_slice(position);
        self.context.counts.divergences += 1;
        (self.context.incidents)(Incident::Divergence, self.probe);
    }
}

impl<S> Hamiltonian<S> {
    fn new(length: Length) -> Self {
        Self { sampler: Sampler::new(length), probe: None, version: None }
    }
}

impl<S: Coordinates> Hamiltonian<S> {
    fn start(&mut self, state: &S, context: &mut Context<'_, S>) -> Result<(), Error> {
        self.sampler.make_room(state.coordinates().len())?;
        self.load(state, context)?;
        if !context.target.is_implicit() {
            refuse_improper(state, context)?;
        }
        self.sampler.first_guess(&mut Link { probe: self.probe.insert(state.clone()), context })
    }

    fn load(&mut self, state: &S, context: &mut Context<'_, S>) -> Result<(), Error> {
        context.counts.evaluations += 1;
        self.sampler.load(state.coordinates(), &mut |gradient| {
            context.target.ln_density_and_gradient(state, gradient)
        })?;
        self.version = Some(context.cache.version);
        Ok(())
    }

    fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error> {
        if self.version != Some(context.cache.version) {
            self.load(state, context)?;
        }
        let (probe, warmup) = (self.probe.as_mut().ok_or(NOT_STARTED)?, context.warmup());
        self.version = None;
        let trajectory = self.sampler.step(&mut Link { probe, context }, warmup)?;
        let (position, ln_density) = self.sampler.place();
        state.coordinates_mut().copy_from_slice(position);
        // In a block, the density that came with the gradient need not be the chain's.
        context.moved(None);
        let arrival = (!context.setting.is_nested).then_some((ln_density, context.cache.version));
        *context.trajectory = Some(Trajectory { arrival, ..trajectory });
        self.version = Some(context.cache.version);
        Ok(())
    }
}
