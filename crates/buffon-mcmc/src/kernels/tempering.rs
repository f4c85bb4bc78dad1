//! Non-reversible parallel tempering with a ladder that tunes itself (Syed, Bouchard-Côté,
//! Deligiannidis and Doucet 2022).

use alloc::{vec, vec::Vec};

use buffon_core::math::exp;
use buffon_core::transform::exponential;

use super::NOT_STARTED;
use super::ladder::Ladder;
use crate::context::{Cache, Incident, Setting};
use crate::{Context, Counts, Error, Implicit, Kernel, Memory, Target};

const MOST_RUNGS: usize = 10_000;

/// Runs copies of a kernel on ever flatter versions of the target and swaps their states, so that
/// the chain crosses between modes. The chain's own state is that of the coldest rung.
///
/// Rung i follows the target to the power βᵢ, from 1 down to 0.001. A heavy-tailed target has no
/// finite integral at so low a power: give it a [`reference`](Self::reference). Warm-up moves the
/// inner rungs until all neighbours swap equally often.
///
/// The chain fails where the target is implicit, and inside a block or other tempering.
#[derive(Clone, Debug)]
pub struct Tempering<S, K, R = Implicit> {
    cold: K,
    rungs: usize,
    hottest: f64,
    reference: R,
    hot: Vec<Replica<S, K>>,
    ladder: Ladder,
    /// The log-densities of the target and of the reference at each rung's state.
    values: Vec<[f64; 2]>,
    gradient: Vec<f64>,
}

#[derive(Clone, Debug)]
struct Replica<S, K> {
    state: S,
    kernel: K,
    cache: Cache,
}

impl<S, K> Tempering<S, K> {
    /// Tempering around `kernel`, with 2 to 10,000 rungs. Add rungs if swaps fail more than half of
    /// the time.
    pub fn new(kernel: K, rungs: usize) -> Self {
        let (hot, values, gradient) = Default::default();
        Self {
            cold: kernel,
            rungs,
            hottest: 1e-3,
            reference: Implicit,
            hot,
            ladder: Ladder::default(),
            values,
            gradient,
        }
    }

    /// Tempers towards a distribution that is easy to explore, such as the prior: rung i follows
    /// target^βᵢ × reference^(1 - βᵢ), down to β = 0. The reference must be positive wherever the
    /// target is, and have a gradient if the kernel needs one.
    pub fn reference<R: Target<S>>(self, reference: R) -> Tempering<S, K, R> {
        let Self { cold, rungs, hot, ladder, values, gradient, .. } = self;
        Tempering { cold, rungs, hottest: 0.0, reference, hot, ladder, values, gradient }
    }
}

impl<S, K, R> Tempering<S, K, R> {
    /// Sets the lowest power. It should be low enough for the kernel to cross between modes unaided.
    #[must_use]
    pub fn hottest(self, hottest: f64) -> Self {
        Self { hottest, ..self }
    }

    /// The powers, from 1 down; empty until the chain starts.
    pub fn ladder(&self) -> &[f64] {
        &self.ladder.powers
    }

    /// For each pair of neighbouring rungs, the mean chance of a swap since the ladder last moved.
    pub fn swap_rates(&self) -> impl Iterator<Item = f64> {
        self.ladder.rejections.iter().map(|sum| 1.0 - sum / self.ladder.counted.max(1.0))
    }
}

struct Tempered<'a, S> {
    target: &'a mut dyn Target<S>,
    reference: &'a mut dyn Target<S>,
    power: f64,
    gradient: &'a mut Vec<f64>,
}

/// At power 0 the target drops out, even where it is impossible.
fn blend(power: f64, [target, reference]: [f64; 2]) -> f64 {
    if power == 0.0 { reference } else { power * target + (1.0 - power) * reference }
}

fn both<S>(target: &mut dyn Target<S>, reference: &mut dyn Target<S>, state: &S) -> [f64; 2] {
    [
        target.ln_density(state),
        if reference.is_implicit() { 0.0 } else { reference.ln_density(state) },
    ]
}

impl<S> Target<S> for Tempered<'_, S> {
    fn ln_density(&mut self, state: &S) -> f64 {
        blend(self.power, both(self.target, self.reference, state))
    }

    fn ln_density_and_gradient(&mut self, state: &S, gradient: &mut [f64]) -> Option<f64> {
        self.gradient.resize(gradient.len(), 0.0);
        let target = self.target.ln_density_and_gradient(state, gradient)?;
        let reference = match self.reference.is_implicit() {
            true => 0.0,
            false => self.reference.ln_density_and_gradient(state, self.gradient)?,
        };
        gradient
            .iter_mut()
            .zip(&*self.gradient)
            .for_each(|(slope, &other)| *slope = blend(self.power, [*slope, other]));
        Some(blend(self.power, [target, reference]))
    }
}

impl<S, K: Kernel<S>, R: Target<S>> Tempering<S, K, R> {
    /// Of what happens on hot rungs, the chain is told only the evaluations and invalid densities.
    fn on_hot_rungs(
        &mut self,
        context: &mut Context<'_, S>,
        action: impl Fn(&mut K, &mut S, &mut Context<'_, S>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (mut counts, has_reference) = (Counts::default(), !self.reference.is_implicit());
        for (replica, &power) in self.hot.iter_mut().zip(&self.ladder.powers[1..]) {
            let (reference, gradient, incidents) =
                (&mut self.reference, &mut self.gradient, &mut *context.incidents);
            let mut inner = Context {
                rng: context.rng,
                target: &mut Tempered { target: context.target, reference, power, gradient },
                cache: &mut replica.cache,
                counts: &mut counts,
                trajectory: &mut None,
                incidents: &mut |incident, place| {
                    if incident == Incident::InvalidDensity {
                        incidents(incident, place);
                    }
                },
                setting: Setting {
                    inverse_temperature: power,
                    has_reference,
                    is_nested: true,
                    ..context.setting
                },
            };
            action(&mut replica.kernel, &mut replica.state, &mut inner)?;
        }
        context.counts.evaluations += counts.evaluations;
        context.counts.invalid_densities += counts.invalid_densities;
        Ok(())
    }

    /// Even and odd pairs take turns, so that a state keeps its direction along the ladder.
    fn swap(&mut self, state: &mut S, context: &mut Context<'_, S>) {
        let states = core::iter::once(&*state).chain(self.hot.iter().map(|replica| &replica.state));
        for (value, state) in self.values.iter_mut().zip(states) {
            *value = both(context.target, &mut self.reference, state);
        }
        context.counts.evaluations += self.rungs as u64;
        let Ladder { powers, rejections, sweeps, counted, .. } = &mut self.ladder;
        let mut excess_before_swap = None;
        for (pair, rejection) in rejections.iter_mut().enumerate() {
            let excess = |[target, reference]: [f64; 2]| target - reference;
            let colder = excess_before_swap.take().unwrap_or(excess(self.values[pair]));
            let hotter = excess(self.values[pair + 1]);
            let ln_ratio = (powers[pair] - powers[pair + 1]) * (hotter - colder);
            let ln_ratio = if ln_ratio < f64::INFINITY { ln_ratio } else { f64::NEG_INFINITY };
            *rejection += 1.0 - exp(ln_ratio.min(0.0));
            if pair as u64 % 2 == *sweeps % 2 && -exponential(context.rng()) < ln_ratio {
                excess_before_swap = Some(hotter);
                self.values.swap(pair, pair + 1);
                let (colder, hotter) = self.hot.split_at_mut(pair);
                core::mem::swap(
                    colder.last_mut().map_or(&mut *state, |replica| &mut replica.state),
                    &mut hotter[0].state,
                );
                if pair == 0 {
                    context.moved(Some(self.values[0][0]));
                }
            }
        }
        (*sweeps, *counted) = (sweeps.wrapping_add(1), *counted + 1.0);
    }
}

impl<S: Clone, K: Kernel<S> + Clone, R: Target<S>> Kernel<S> for Tempering<S, K, R> {
    fn start(&mut self, state: &S, context: &mut Context<'_, S>) -> Result<(), Error> {
        if context.setting.is_nested {
            return Err(Error::Unsuited("tempering cannot run inside a block or other tempering"));
        }
        let (rungs, hottest) = (self.rungs, self.hottest);
        Error::require(
            (2..=MOST_RUNGS).contains(&rungs),
            "the number of rungs",
            rungs as f64,
            "from 2 to 10000",
        )?;
        let valid =
            (0.0..1.0).contains(&hottest) && (hottest > 0.0 || !self.reference.is_implicit());
        Error::require(
            valid,
            "the hottest power",
            hottest,
            "below 1, and above 0 unless there is a reference",
        )?;
        context.ln_density_of_state(state)?;

        let replica =
            Replica { state: state.clone(), kernel: self.cold.clone(), cache: Cache::default() };
        (self.hot, self.values) = (vec![replica; rungs - 1], vec![[0.0; 2]; rungs]);
        self.ladder = Ladder::geometric(rungs, hottest);
        self.cold.start(state, context)?;
        self.on_hot_rungs(context, |kernel, state, context| kernel.start(state, context))
    }

    fn step(&mut self, state: &mut S, context: &mut Context<'_, S>) -> Result<(), Error> {
        if self.hot.is_empty() {
            return Err(NOT_STARTED);
        }
        self.cold.step(state, context)?;
        self.on_hot_rungs(context, |kernel, state, context| kernel.step(state, context))?;
        self.swap(state, context);
        let windows = &mut self.ladder.windows;
        if context
            .warmup()
            .is_some_and(|warmup| windows.is_learning(warmup) && windows.ends(warmup, 16, 1))
        {
            self.ladder.respace();
        }
        for ((replica, &power), &values) in
            self.hot.iter_mut().zip(&self.ladder.powers[1..]).zip(&self.values[1..])
        {
            let ln_density = Some(blend(power, values)).filter(|value| value.is_finite());
            replica.cache = Cache { ln_density, version: replica.cache.version + 1 };
        }
        Ok(())
    }

    fn visit_memory(&mut self, memory: &mut Memory<'_, S>) {
        memory.name("tempering");
        let Ladder { powers, rejections, sweeps, counted, windows, .. } = &mut self.ladder;
        memory.floats(powers);
        memory.floats(rejections);
        memory.count(sweeps);
        memory.float(counted);
        windows.visit_memory(memory);
        self.cold.visit_memory(memory);
        for replica in &mut self.hot {
            (memory.states)(&mut replica.state);
            replica.kernel.visit_memory(memory);
            replica.cache = Cache { ln_density: None, version: replica.cache.version + 1 };
        }
    }
}
