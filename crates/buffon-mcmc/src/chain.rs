//! One chain.

use core::fmt;

use buffon_core::Xoshiro256x8;

use crate::context::{Cache, Setting, Trajectory};
use crate::{Context, Error, Kernel, Report, Target, Warmup};

/// A state with the target, kernel and generator that move it. It needs no heap.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8, transform::normal};
/// use buffon_mcmc::{Chain, ChainMean, Metropolis};
///
/// let kernel = Metropolis::new(|x: &mut f64, rng| *x += 2.4 * normal(rng));
/// let mut chain = Chain::new(Xoshiro256x8::seed_from_u64(7), |x: &f64| -0.5 * x * x, kernel, 0.0)?;
/// chain.warm_up(100)?;
/// let mut square = ChainMean::new();
/// for _ in 0..10_000 {
///     let x = chain.step()?;
///     square.push(x * x);
/// }
/// let variance = square.estimate()?;
/// assert!((variance.value() - 1.0).abs() < 4.0 * variance.std_error());
/// # Ok::<(), buffon_mcmc::Error>(())
/// ```
#[derive(Clone)]
pub struct Chain<S, T, K> {
    pub(crate) state: S,
    pub(crate) target: T,
    pub(crate) kernel: K,
    pub(crate) rng: Xoshiro256x8,
    pub(crate) cache: Cache,
    pub(crate) warmup_steps: u64,
    pub(crate) report: Report<S>,
    /// The last one of the last step, if a Hamiltonian kernel took part in it.
    pub(crate) trajectory: Option<Trajectory>,
}

impl<S: Clone, T: Target<S>, K: Kernel<S>> Chain<S, T, K> {
    /// A chain at `start`.
    ///
    /// # Errors
    /// When the density there is zero, infinite or NaN, or the kernel refuses its settings, the
    /// start or the target.
    pub fn new(rng: Xoshiro256x8, target: T, kernel: K, start: S) -> Result<Self, Error> {
        let (cache, report) = (Cache::default(), Report::new());
        let mut chain = Self {
            state: start,
            target,
            kernel,
            rng,
            cache,
            warmup_steps: 0,
            report,
            trajectory: None,
        };
        chain.with_context(Some(Warmup { done: 0, total: 0 }), |kernel, state, context| {
            if !context.target.is_implicit() {
                context.ln_density_of_state(state)?;
            }
            kernel.start(state, context)
        })?;
        Ok(chain)
    }

    /// Makes `steps` steps in which the kernel may adapt. Their states are no draws of the target.
    ///
    /// # Errors
    /// When the chain has made steps already, and as for [`step`](Self::step).
    pub fn warm_up(&mut self, steps: u64) -> Result<(), Error> {
        if self.steps() > 0 {
            return Err(Error::Unsuited("warm-up must come before any other step"));
        }
        self.warmup_steps = steps;
        (0..steps).try_for_each(|_| self.step().map(drop))
    }

    /// Makes one step, and returns the new state.
    ///
    /// # Errors
    /// When the kernel cannot go on, for example since the target is improper.
    #[inline]
    pub fn step(&mut self) -> Result<&S, Error> {
        let (done, total) = (self.report.warmup.steps, self.warmup_steps);
        self.with_context(
            (done < total).then_some(Warmup { done, total }),
            |kernel, state, context| {
                kernel.step(state, context)?;
                context.counts.steps += 1;
                Ok(())
            },
        )?;
        Ok(&self.state)
    }

    /// Moves the chain to `state`, keeping what the kernel has learned.
    ///
    /// # Errors
    /// When the density there is zero, infinite or NaN; the chain then stays where it was. A state
    /// of another size is refused at the next step.
    pub fn set_state(&mut self, state: S) -> Result<(), Error> {
        let ln_density = (!self.target.is_implicit()).then(|| self.target.ln_density(&state));
        if let Some(ln_density) = ln_density.filter(|value| !value.is_finite()) {
            return Err(Error::InvalidState { ln_density });
        }
        (self.state, self.cache) = (state, Cache { ln_density, version: self.cache.version + 1 });
        Ok(())
    }

    /// The log-density at the state, unless the target is implicit. Where no kernel knows it, the
    /// target is asked, which changes neither the counts nor later draws.
    #[cfg(feature = "alloc")]
    pub(crate) fn ln_density(&mut self) -> Option<f64> {
        if self.target.is_implicit() {
            return None;
        }
        let arrival = self.trajectory.and_then(|trajectory| trajectory.arrival);
        let noted = arrival.filter(|&(_, version)| version == self.cache.version);
        let known = self.cache.ln_density.or(noted.map(|(ln_density, _)| ln_density));
        Some(known.unwrap_or_else(|| self.target.ln_density(&self.state)))
    }

    #[inline]
    fn with_context(
        &mut self,
        warmup: Option<Warmup>,
        action: impl FnOnce(&mut K, &mut S, &mut Context<'_, S>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Report { warmup: warmup_counts, sampling, places } = &mut self.report;
        let before = warmup.is_none().then_some((sampling.steps, sampling.invalid_densities));
        self.trajectory = None;
        let mut context = Context {
            rng: &mut self.rng,
            target: &mut self.target,
            cache: &mut self.cache,
            counts: if warmup.is_some() { warmup_counts } else { sampling },
            trajectory: &mut self.trajectory,
            incidents: &mut |incident, place| places.note(incident, place, before),
            setting: Setting {
                warmup,
                inverse_temperature: 1.0,
                has_reference: false,
                is_nested: false,
            },
        };
        action(&mut self.kernel, &mut self.state, &mut context)
    }
}

impl<S, T, K> Chain<S, T, K> {
    /// The current state.
    pub fn state(&self) -> &S {
        &self.state
    }

    /// The kernel, with what it has learned.
    pub fn kernel(&self) -> &K {
        &self.kernel
    }

    /// The chain's own copy of the target.
    pub fn target(&self) -> &T {
        &self.target
    }

    /// The counts so far, and where things went wrong.
    pub fn report(&self) -> &Report<S> {
        &self.report
    }

    /// The steps made, warm-up included.
    pub fn steps(&self) -> u64 {
        self.report.warmup.steps.saturating_add(self.report.sampling.steps)
    }
}

impl<S: fmt::Debug, T, K> fmt::Debug for Chain<S, T, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Chain")
            .field("state", &self.state)
            .field("report", &self.report)
            .finish_non_exhaustive()
    }
}
