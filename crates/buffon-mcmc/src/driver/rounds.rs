//! Advancing all chains in rounds, between which the callback has its turn. Every chain makes the
//! same steps in a round, so that they are of equal length whenever the run ends.

use super::{Chains, ChainsProgress};
use crate::{Chain, Error, Kernel, Target};

/// Without a callback, rounds only bound how long the other chains go on after one has failed.
const LONGEST_ROUND: u64 = if cfg!(feature = "std") { 1 << 20 } else { 256 };

impl<S: Clone + Send, T: Target<S> + Send, K: Kernel<S> + Send> Chains<'_, S, T, K> {
    /// Returns false if the callback ended it early.
    pub(super) fn advance<A: Send>(
        &mut self,
        draws: u64,
        sinks: &mut [A],
        take: impl Fn(&mut A, &mut Chain<S, T, K>) -> Result<(), Error> + Sync,
    ) -> Result<bool, Error> {
        let (thinning, warmup, mut steps) =
            (self.thinning, self.chains[0].warmup_steps, self.chains[0].steps());
        Error::require(thinning > 0, "the thinning", 0.0, "at least 1")?;
        if self.chains.iter().any(|chain| chain.steps() != steps) {
            return Err(Error::Unsuited("the chains cannot go on after one has failed"));
        }
        let drawn = steps.saturating_sub(warmup) / thinning;
        let total = drawn.saturating_add(draws).saturating_mul(thinning).saturating_add(warmup);
        let workers = Workers::start(self)?;

        let mut round = if self.progress.is_some() { 1 } else { LONGEST_ROUND };
        while steps < total {
            let started = buffon_estimate::Stopwatch::start();
            let numbers = steps..steps.saturating_add(round).min(total);
            workers.each(&mut self.chains, sinks, |chain, sink| {
                let mut due = thinning - numbers.start.saturating_sub(warmup) % thinning;
                for number in numbers.clone() {
                    chain.step()?;
                    due -= u64::from(number >= warmup);
                    if due == 0 {
                        take(sink, chain)?;
                        due = thinning;
                    }
                }
                Ok(())
            })?;
            steps = numbers.end;

            let Some(callback) = self.progress else { continue };
            if callback(&ChainsProgress { steps, total, warming_up: steps < warmup }).is_break() {
                break;
            }
            round = (2 * round).min(LONGEST_ROUND);
            match started.elapsed().as_millis() {
                0..40 => {}
                40..160 => round = round.div_ceil(2),
                _ => round = round.div_ceil(4),
            }
        }
        Ok(steps >= total)
    }
}

enum Workers {
    ThisThread,
    /// A pool of the run's own, or else the current one.
    #[cfg(feature = "rayon")]
    Pool(Option<rayon::ThreadPool>),
}

impl Workers {
    fn start<S, T, K>(_chains: &Chains<'_, S, T, K>) -> Result<Self, Error> {
        #[cfg(feature = "rayon")]
        match _chains.threads {
            0 => return Ok(Self::Pool(None)),
            1 => {}
            count => {
                Error::require(
                    count <= 1024,
                    "the number of threads",
                    count as f64,
                    "at most 1024",
                )?;
                let pool = rayon::ThreadPoolBuilder::new()
                    .num_threads(count.min(_chains.chains.len()))
                    .build();
                let failure = |cause| {
                    buffon_estimate::Error::Parallel(alloc::format!(
                        "cannot start {count} threads: {cause}"
                    ))
                };
                return Ok(Self::Pool(Some(pool.map_err(failure)?)));
            }
        }
        Ok(Self::ThisThread)
    }

    /// Of several errors, that of the first chain is returned.
    fn each<C: Send, A: Send>(
        &self,
        chains: &mut [C],
        sinks: &mut [A],
        work: impl Fn(&mut C, &mut A) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        match self {
            Self::ThisThread => {
                chains.iter_mut().zip(sinks).try_for_each(|(chain, sink)| work(chain, sink))
            }
            #[cfg(feature = "rayon")]
            Self::Pool(pool) => {
                let mut pairs: alloc::vec::Vec<_> = chains
                    .iter_mut()
                    .zip(sinks)
                    .map(|(chain, sink)| (chain, sink, Ok(())))
                    .collect();
                let mut tasks: alloc::vec::Vec<_> = (pairs.iter_mut())
                    .map(|(chain, sink, outcome)| || *outcome = work(chain, sink))
                    .collect();
                run_all(pool.as_ref(), tasks.iter_mut().map(|task| task as Task<'_>).collect());
                pairs.into_iter().try_for_each(|(_, _, outcome)| outcome)
            }
        }
    }
}

#[cfg(feature = "rayon")]
type Task<'t> = &'t mut (dyn FnMut() + Send);

/// Not generic, so that rayon is compiled here once and not for each model.
#[cfg(feature = "rayon")]
fn run_all(pool: Option<&rayon::ThreadPool>, tasks: alloc::vec::Vec<Task<'_>>) {
    use rayon::prelude::*;
    let run = || tasks.into_par_iter().with_max_len(1).for_each(|task| task());
    match pool {
        Some(pool) => pool.install(run),
        None => run(),
    }
}
