//! Fitting a model by NUTS.

use alloc::vec::Vec;
use core::cell::Cell;
use core::fmt;
use core::ops::ControlFlow;

use buffon_core::Xoshiro256x8;
use buffon_mcmc::{Chains, ChainsProgress, Metric, Nuts, Unconstrained};

use crate::evaluator::Posterior;
use crate::scope::layout::{Role, owners};
use crate::scope::pass::{Source, Wanted};
use crate::start::Starts;
use crate::{Error, Fit, Model};

/// Before a warm-up this long, scouts make short runs with short trajectories.
const LEAST_SCOUTED_WARMUP: u64 = 300;
const LEAST_SCOUTS: usize = 8;
const SCOUT_WARMUP: u64 = 60;
const SCOUT_DRAWS: u64 = 20;
const SCOUT_DEPTH: u32 = 6;
/// Scouts that lie apart get so many steps to arrive, and as many again to be judged by.
const SECOND_LOOK: u64 = 50;

type Callback<'a> = &'a dyn Fn(&ChainsProgress) -> ControlFlow<()>;
type Start<'s, 'm> = dyn FnMut(&mut Starts<'m>, &mut Xoshiro256x8) -> Result<Vec<f64>, Error> + 's;
type ModelChains<'c, 'm> = Chains<'c, Vec<f64>, Unconstrained<Posterior<'m>>, Nuts<Vec<f64>>>;

/// The settings of a fit, from [`Model::sampler`]. The draws depend on neither threads nor progress.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use buffon_model::ChainsProgress;
/// use buffon_model::prelude::*;
///
/// let model = Model::new(|m| m.observe("y", 1.2, normal(m.scalar("mean", normal(0.0, 1.0)), 1.0)))?;
/// let report = |progress: &ChainsProgress| {
///     eprint!("\r{} of {}", progress.steps, progress.total);
///     ControlFlow::Continue(())
/// };
/// let fit = model.sampler(7).draws(2000).target_acceptance(0.95).on_progress(&report).sample()?;
/// assert_eq!((fit.draws().chains(), fit.draws().draws()), (4, 2000));
/// # Ok::<(), buffon_model::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Sampler<'m> {
    model: &'m Model<'m>,
    seed: u64,
    chains: usize,
    warmup: u64,
    draws: u64,
    kernel: Nuts<Vec<f64>>,
    start: Option<&'m [f64]>,
    progress: Option<Callback<'m>>,
    #[cfg(feature = "rayon")]
    threads: usize,
}

impl<'m> Sampler<'m> {
    pub(crate) fn new(model: &'m Model<'m>, seed: u64) -> Self {
        Self {
            model,
            seed,
            chains: 4,
            warmup: 500,
            draws: 1000,
            kernel: Nuts::new(),
            start: None,
            progress: None,
            #[cfg(feature = "rayon")]
            threads: 0,
        }
    }

    /// Sets the number of chains, which is 4.
    pub fn chains(self, chains: usize) -> Self {
        Self { chains, ..self }
    }

    /// Sets each chain's steps of warm-up, which are 500.
    pub fn warmup(self, warmup: u64) -> Self {
        Self { warmup, ..self }
    }

    /// Sets the draws that are kept of each chain, which are 1000.
    pub fn draws(self, draws: u64) -> Self {
        Self { draws, ..self }
    }

    /// As [`Nuts::target_acceptance`]. Raise it from 0.8 towards 0.99 against divergences.
    pub fn target_acceptance(self, acceptance: f64) -> Self {
        Self { kernel: self.kernel.target_acceptance(acceptance), ..self }
    }

    /// As [`Nuts::max_depth`].
    pub fn max_depth(self, depth: u32) -> Self {
        Self { kernel: self.kernel.max_depth(depth), ..self }
    }

    /// As [`Nuts::metric`].
    pub fn metric(self, metric: Metric) -> Self {
        Self { kernel: self.kernel.metric(metric), ..self }
    }

    /// Starts every chain at these values of [`Model::parameter_names`], and not at random. R-hat is
    /// then blind to modes that are far from there.
    pub fn start(self, values: &'m [f64]) -> Self {
        Self { start: Some(values), ..self }
    }

    /// As [`Chains::on_progress`].
    pub fn on_progress(self, callback: &'m dyn Fn(&ChainsProgress) -> ControlFlow<()>) -> Self {
        Self { progress: Some(callback), ..self }
    }

    /// Runs the chains on this many threads, and not on the current rayon pool.
    #[cfg(feature = "rayon")]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Runs the chains.
    ///
    /// # Errors
    /// For a setting out of range, a [mistake](Error::Mistake) that shows only at some points,
    /// [no start](Error::NoStart), a posterior that is improper, and a record that is not finite.
    pub fn sample(self) -> Result<Fit, Error> {
        let (model, roles) = (self.model, [Role::Parameter, Role::Record]);
        if owners(model.layout.sites(Role::Parameter)).next().is_none() {
            return Err(Error::Unsuited("the model has no parameter that can vary".into()));
        }
        model.check_room(&roles, self.draws.saturating_mul(self.chains as u64))?;
        // Warm-up goes far astray, so its rejections mean nothing, and it is run by a call of its own.
        let is_cancelled = Cell::new(false);
        let report = |progress: &ChainsProgress| {
            let mut whole = *progress;
            whole.total = self.warmup.saturating_add(self.draws);
            is_cancelled.set(
                is_cancelled.get()
                    || self.progress.is_some_and(|callback| callback(&whole).is_break()),
            );
            if is_cancelled.get() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let progress = self.progress.map(|_| &report as Callback<'_>);
        let mut chains = match self.start {
            Some(values) => {
                self.chains_from(self.seed, progress, &mut |starts, _| starts.given(values))?
            }
            None if self.chains < 2 || self.warmup < LEAST_SCOUTED_WARMUP => {
                self.chains_from(self.seed, progress, &mut Starts::random)?
            }
            None => {
                let at_no_step = |progress: &ChainsProgress| {
                    let mut before = *progress;
                    (before.steps, before.warming_up) = (0, true);
                    report(&before)
                };
                let mut ends = self
                    .scouted(progress.map(|_| &at_no_step as Callback<'_>))?
                    .into_iter()
                    .cycle();
                self.chains_from(self.seed, progress, &mut |_, _| {
                    Ok(ends.next().unwrap_or_default())
                })?
            }
        };
        let mut run = || {
            chains.stream(0, &mut alloc::vec![(); self.chains], |_, _| ())?;
            let before: Vec<u64> = posteriors(&chains).map(|one| one.rejections).collect();
            Ok::<_, buffon_mcmc::Error>((
                chains.sample_parameters(self.draws, &model.constraints)?,
                before,
            ))
        };
        let outcome = run();
        let (sampled, before) = unless_mistaken(&chains, outcome)?;
        let rejected =
            posteriors(&chains).zip(before).filter(|(one, before)| one.rejections > *before);
        let rejected = rejected
            .filter_map(|(one, before)| Some((one.rejections - before, one.trouble.clone()?)));
        let rejections = rejected.reduce(|(count, cause), (more, _)| (count + more, cause));

        let mut values = model.evaluator(Source::Sampler, Wanted::Values);
        let draws = sampled.derive(model.names_of(&roles), |draw, row| values.write(draw, row))?;
        Ok(Fit::new(draws, &model.layout, rejections))
    }

    /// Starts for the chains, from short runs.
    fn scouted(&self, progress: Option<Callback<'_>>) -> Result<Vec<Vec<f64>>, Error> {
        let scouts = Self {
            kernel: Nuts::new().max_depth(SCOUT_DEPTH),
            warmup: SCOUT_WARMUP,
            chains: self.chains.max(LEAST_SCOUTS),
            ..*self
        };
        let mut chains = scouts.chains_from(!self.seed, progress, &mut Starts::random)?;
        let mut go_on = |draws| {
            let mut trails = alloc::vec![Vec::new(); scouts.chains];
            let outcome =
                chains.stream(draws, &mut trails, |trail, state| trail.push(state.clone()));
            unless_mistaken(&chains, outcome).map(|_| trails)
        };
        let (mut starts, mut trails) = (Starts::new(self.model), go_on(SCOUT_DRAWS)?);
        if starts.are_apart(&trails) {
            go_on(SECOND_LOOK)?;
            trails = go_on(SECOND_LOOK)?;
        }
        Ok(starts.keep_worthy(
            &trails,
            chains.chains().iter().map(|chain| chain.state().clone()).collect(),
        ))
    }

    fn chains_from<'c>(
        &self,
        seed: u64,
        progress: Option<Callback<'c>>,
        start: &mut Start<'_, 'm>,
    ) -> Result<ModelChains<'c, 'm>, Error> {
        let (mut starts, mut failure) = (Starts::new(self.model), None);
        let next = |rng: &mut Xoshiro256x8| match failure {
            None => {
                start(&mut starts, rng).map_err(|error| failure = Some(error)).unwrap_or_default()
            }
            Some(_) => Vec::new(),
        };
        let chains =
            Chains::new(seed, self.chains, self.model.posterior(), self.kernel.clone(), next);
        let chains = failure.map_or(Ok(chains), Err)??.warmup(self.warmup);
        #[cfg(feature = "rayon")]
        let chains = chains.threads(self.threads);
        Ok(progress.into_iter().fold(chains, Chains::on_progress))
    }
}

/// A mistake makes a chain fail in ways of its own, so it comes before their errors.
fn unless_mistaken<T>(
    chains: &ModelChains<'_, '_>,
    outcome: Result<T, buffon_mcmc::Error>,
) -> Result<T, Error> {
    posteriors(chains)
        .find_map(Posterior::mistake)
        .map_or(outcome.map_err(Error::from), |mistake| Err(mistake.clone()))
}

fn posteriors<'c, 'm>(chains: &'c ModelChains<'_, 'm>) -> impl Iterator<Item = &'c Posterior<'m>> {
    chains.chains().iter().map(|chain| chain.target().model())
}

impl fmt::Debug for Sampler<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sampler")
            .field("seed", &self.seed)
            .field("chains", &self.chains)
            .finish_non_exhaustive()
    }
}
