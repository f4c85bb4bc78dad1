//! Running several chains side by side.

mod csv;
mod draws;
mod kept;
mod rounds;
mod saved;

use alloc::string::String;
use alloc::{format, vec, vec::Vec};
use core::fmt;
use core::ops::ControlFlow;

use buffon_core::{Streams, Xoshiro256x8};
use buffon_estimate::Warnings;
pub use draws::Draws;
use kept::Kept;
pub use saved::SavedChain;

use crate::{Chain, ChainMean, Coordinates, Error, Estimate, Kernel, Parameters, Target, Warning};

const MOST_CHAINS: usize = 1 << 16;
const MOST_STARTS: u32 = 1000;
const DEFAULT_WARMUP: u64 = 1000;

type Callback<'a> = &'a dyn Fn(&ChainsProgress) -> ControlFlow<()>;

/// How far the chains have come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ChainsProgress {
    /// The steps that each chain has made, warm-up included.
    pub steps: u64,
    /// Those that it will have made when this call ends.
    pub total: u64,
    /// Whether warm-up is still going on.
    pub warming_up: bool,
}

/// Several chains on their own streams, with warm-up, thinning, threads and progress.
///
/// Each call that draws first finishes the warm-up, and a later call goes on where the last ended.
/// The draws depend on the seed, and not on threads, on the callback, or on how they are split
/// between calls.
///
/// # Errors
/// Each such call fails on a setting that is out of range, and with the first error of a kernel.
pub struct Chains<'a, S, T, K> {
    chains: Vec<Chain<S, T, K>>,
    thinning: u64,
    progress: Option<Callback<'a>>,
    #[cfg(feature = "rayon")]
    threads: usize,
}

impl<'a, S, T, K> Chains<'a, S, T, K>
where
    S: Clone + Send,
    T: Target<S> + Clone + Send,
    K: Kernel<S> + Clone + Send,
{
    /// `count` chains with 1000 steps of warm-up. Chain i uses stream (`seed`, i), first for its
    /// `start`. Spread the starts out, so that R-hat can tell when chains disagree.
    ///
    /// A start that is drawn from that stream is drawn again, up to 1000 times, while its density is
    /// 0 or its density or gradient is not finite.
    ///
    /// # Errors
    /// Unless there are 1 to 65,536 chains, and as for [`Chain::new`].
    pub fn new(
        seed: u64,
        count: usize,
        target: T,
        kernel: K,
        mut start: impl FnMut(&mut Xoshiro256x8) -> S,
    ) -> Result<Self, Error> {
        Error::require(
            (1..=MOST_CHAINS).contains(&count),
            "the number of chains",
            count as f64,
            "from 1 to 65536",
        )?;
        let chain = |index| {
            let mut rng = Xoshiro256x8::from_stream(seed, index);
            let mut tries = 0;
            loop {
                let before = rng.clone();
                let start = start(&mut rng);
                tries += 1;
                match Chain::new(rng.clone(), target.clone(), kernel.clone(), start) {
                    Err(Error::InvalidState { .. } | Error::NotFinite { .. })
                        if rng != before && tries < MOST_STARTS => {}
                    outcome => return outcome,
                }
            }
        };
        let chains = Self {
            chains: (0..count as u64).map(chain).collect::<Result<_, _>>()?,
            thinning: 1,
            progress: None,
            #[cfg(feature = "rayon")]
            threads: 1,
        };
        Ok(chains.warmup(DEFAULT_WARMUP))
    }

    /// Sets the steps of warm-up, in which kernels adapt and no draw is kept. It has no effect on
    /// chains that have made a step.
    #[must_use]
    pub fn warmup(mut self, steps: u64) -> Self {
        self.chains
            .iter_mut()
            .filter(|chain| chain.steps() == 0)
            .for_each(|chain| chain.warmup_steps = steps);
        self
    }

    /// Makes a draw of every `steps`-th state only.
    #[must_use]
    pub fn thinning(self, steps: u64) -> Self {
        Self { thinning: steps, ..self }
    }

    /// Calls `callback` on the calling thread, often enough for a progress bar. If it breaks, the
    /// call ends with the draws so far and a warning, and the chains can go on later.
    #[must_use]
    pub fn on_progress(self, callback: &'a dyn Fn(&ChainsProgress) -> ControlFlow<()>) -> Self {
        Self { progress: Some(callback), ..self }
    }

    /// Runs the chains on this many threads, at most 1024. With 0 it uses the current rayon pool.
    #[cfg(feature = "rayon")]
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Keeps `draws` draws of each chain, with the coordinates named `x[1]`, `x[2]` and so on.
    ///
    /// # Errors
    /// As for [`sample_with`](Self::sample_with).
    pub fn sample(&mut self, draws: u64) -> Result<Draws, Error>
    where
        S: Coordinates,
    {
        let size = self.chains[0].state.coordinates().len();
        for other in self.chains.iter().map(|chain| chain.state.coordinates().len()) {
            Error::require(
                other == size,
                "a chain's number of coordinates",
                other as f64,
                "that of the first",
            )?;
        }
        let record = |state: &S, row: &mut [f64]| row.copy_from_slice(state.coordinates());
        let kept = self.sample_with(draws, (1..=size).map(|at| format!("x[{at}]")), record)?;
        Ok(kept.with_places(&self.chains, record))
    }

    /// Keeps `draws` draws of each chain, as the named values of `parameters`.
    ///
    /// # Errors
    /// When the states are not their free coordinates, and as for [`sample_with`](Self::sample_with).
    pub fn sample_parameters(&mut self, draws: u64, parameters: &Parameters) -> Result<Draws, Error>
    where
        S: Coordinates,
    {
        self.chains
            .iter()
            .try_for_each(|chain| parameters.check_free(chain.state.coordinates()))?;
        let record = |state: &S, row: &mut [f64]| parameters.write_values(state.coordinates(), row);
        let kept = self.sample_with(draws, parameters.names(), record)?;
        Ok(kept.with_places(&self.chains, record))
    }

    /// Keeps `draws` draws of each chain. `record` writes a number for each of the `names`.
    ///
    /// # Errors
    /// When the draws would not fit in memory or a recorded number is not finite, and see [`Chains`].
    pub fn sample_with(
        &mut self,
        draws: u64,
        names: impl IntoIterator<Item: Into<String>>,
        record: impl Fn(&S, &mut [f64]) + Sync,
    ) -> Result<Draws, Error> {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        let mut kept = (self
            .chains
            .iter()
            .map(|chain| Kept::with_room(draws, names.len(), chain.report.sampling)))
        .collect::<Result<Vec<_>, _>>()?;
        let finished = self.advance(draws, &mut kept, |kept, chain| kept.push(chain, &record))?;
        Ok(Draws::new(names, kept, !finished))
    }

    /// Hands `draws` draws of each chain to that chain's sink, and keeps none. It returns false if
    /// the callback ended it early.
    ///
    /// # Errors
    /// Unless there is one sink for each chain, and see [`Chains`].
    pub fn stream<A: Send>(
        &mut self,
        draws: u64,
        sinks: &mut [A],
        take: impl Fn(&mut A, &S) + Sync,
    ) -> Result<bool, Error> {
        Error::require(
            sinks.len() == self.chains.len(),
            "the number of sinks",
            sinks.len() as f64,
            "that of the chains",
        )?;
        self.advance(draws, sinks, |sink, chain| {
            take(sink, &chain.state);
            Ok(())
        })
    }

    /// The mean of `function` over `draws` draws of each chain, in constant memory. Its error allows
    /// for autocorrelation, and for chains that disagree.
    ///
    /// # Errors
    /// With fewer than 8 draws or a value that is not finite, and see [`Chains`].
    pub fn mean(
        &mut self,
        draws: u64,
        function: impl Fn(&S) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        Ok(self.means(draws, |state| [function(state)])?[0])
    }

    /// Several [`mean`](Self::mean)s from the same draws.
    ///
    /// # Errors
    /// As for [`mean`](Self::mean).
    pub fn means<const N: usize>(
        &mut self,
        draws: u64,
        function: impl Fn(&S) -> [f64; N] + Sync,
    ) -> Result<[Estimate; N], Error> {
        let mut sums = vec![[const { ChainMean::new() }; N]; self.chains.len()];
        let finished = self.advance(draws, &mut sums, |sums, chain| {
            let values = function(&chain.state);
            sums.iter_mut().zip(values).for_each(|(sum, value)| sum.push(value));
            Error::require_finite("the recorded values", &values)
        })?;
        let cancelled = Warnings::when(!finished, Warning::Cancelled);
        let warnings =
            self.chains.iter().fold(cancelled, |all, chain| all | chain.report.warnings());
        let mut means = [Estimate::new(0.0, 0.0, 0)?; N];
        for (index, mean) in means.iter_mut().enumerate() {
            *mean = ChainMean::pool(sums.iter().map(|sums| &sums[index]))?.with_warnings(warnings);
        }
        Ok(means)
    }

    /// All that is needed to go on later, with the same bits.
    pub fn save(&mut self) -> Vec<SavedChain<S>> {
        self.chains.iter_mut().map(Chain::save).collect()
    }

    /// Goes on from what [`save`](Self::save) returned. Build the chains as before, thinning
    /// included; their seed, starts and warm-up are then replaced.
    ///
    /// # Errors
    /// When the number of chains or their steps differ, and as for [`Chain::restore`]. The chains
    /// are then unchanged.
    pub fn restore(&mut self, saved: &[SavedChain<S>]) -> Result<(), Error> {
        if saved.len() != self.chains.len() {
            return Err(Error::Saved("the number of chains differs"));
        }
        let mut chains = self.chains.clone();
        chains.iter_mut().zip(saved).try_for_each(|(chain, saved)| chain.restore(saved))?;
        if chains.iter().any(|chain| {
            (chain.steps(), chain.warmup_steps) != (chains[0].steps(), chains[0].warmup_steps)
        }) {
            return Err(Error::Saved("the chains have made different numbers of steps"));
        }
        self.chains = chains;
        Ok(())
    }
}

impl<S, T, K> Chains<'_, S, T, K> {
    /// The chains, with their states, kernels and reports.
    pub fn chains(&self) -> &[Chain<S, T, K>] {
        &self.chains
    }
}

impl<S: fmt::Debug, T, K> fmt::Debug for Chains<'_, S, T, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Chains")
            .field("chains", &self.chains)
            .field("thinning", &self.thinning)
            .finish_non_exhaustive()
    }
}
