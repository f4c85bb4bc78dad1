//! Saving a chain, and going on from there.

use alloc::vec::Vec;

use buffon_core::Xoshiro256x8;
use buffon_estimate::Fingerprint;

use crate::context::Cache;
use crate::report::Places;
use crate::{Chain, Counts, Divergence, Error, Kernel, Memory, Report, Target};

const FORMAT_VERSION: u32 = 1;

/// A chain's state, generator, report and all that its kernel has learned; not its functions.
///
/// With `serde` it can be stored in any format that keeps floats exact. For JSON, turn on
/// serde_json's `float_roundtrip`; a float that is not finite is written as `"inf"`, `"-inf"` or
/// `"nan"`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(bound(serialize = "S: serde::Serialize", deserialize = "S: serde::Deserialize<'de>"))
)]
pub struct SavedChain<S> {
    format: u32,
    #[cfg_attr(feature = "serde", serde(with = "crate::any_state"))]
    state: S,
    rng: Xoshiro256x8,
    warmup_steps: u64,
    warmup: Counts,
    sampling: Counts,
    #[cfg_attr(feature = "serde", serde(default, with = "crate::any_state"))]
    invalid_density_at: Option<S>,
    divergences: Vec<Divergence<S>>,
    /// A hash of the kernels' names, then one of `memory`.
    checks: [u64; 2],
    memory: Vec<u64>,
    #[cfg_attr(feature = "serde", serde(with = "crate::any_state"))]
    replicas: Vec<S>,
}

impl<S> SavedChain<S> {
    /// The chain's state when it was saved.
    pub fn state(&self) -> &S {
        &self.state
    }
}

impl<S: Clone, T: Target<S>, K: Kernel<S>> Chain<S, T, K> {
    /// All that is needed to go on later, with the same bits.
    pub fn save(&mut self) -> SavedChain<S> {
        let (mut memory, mut replicas, mut identity) = (Vec::new(), Vec::new(), Fingerprint::new());
        self.kernel.visit_memory(&mut Memory {
            words: &mut |word| memory.push(*word),
            states: &mut |state| replicas.push(state.clone()),
            identity: &mut identity,
        });
        let Report { warmup, sampling, places } = self.report.clone();
        SavedChain {
            format: FORMAT_VERSION,
            state: self.state.clone(),
            rng: self.rng.clone(),
            warmup_steps: self.warmup_steps,
            warmup,
            sampling,
            invalid_density_at: places.invalid_density,
            divergences: places.divergences,
            checks: [identity.finish(), Fingerprint::of_words(&memory)],
            memory,
            replicas,
        }
    }

    /// Goes on from `saved`. This chain must have been built with the same target and kernel.
    ///
    /// # Errors
    /// When `saved` is damaged, of a later format, from another kind or size of kernel, or at a
    /// state that the target rules out. The chain is then unchanged.
    pub fn restore(&mut self, saved: &SavedChain<S>) -> Result<(), Error> {
        let own = self.save();
        if saved.format != FORMAT_VERSION {
            return Err(Error::Saved("it is from a later release"));
        }
        if saved.checks[1] != Fingerprint::of_words(&saved.memory)
            || saved.warmup.steps > saved.warmup_steps
        {
            return Err(Error::Saved("it is damaged"));
        }
        let shape =
            |chain: &SavedChain<S>| (chain.checks[0], chain.memory.len(), chain.replicas.len());
        if shape(saved) != shape(&own) {
            return Err(Error::Saved("it is from another kind or size of kernel"));
        }
        self.set_state(saved.state.clone())?;

        let (mut words, mut replicas) = (saved.memory.iter(), saved.replicas.iter());
        self.kernel.visit_memory(&mut Memory {
            words: &mut |word| *word = words.next().copied().unwrap_or(0),
            states: &mut |state| {
                replicas.next().into_iter().for_each(|replica| state.clone_from(replica))
            },
            identity: &mut Fingerprint::new(),
        });
        let places = Places {
            invalid_density: saved.invalid_density_at.clone(),
            divergences: saved.divergences.clone(),
        };
        self.report = Report { warmup: saved.warmup, sampling: saved.sampling, places };
        (self.rng, self.warmup_steps) = (saved.rng.clone(), saved.warmup_steps);
        self.cache = Cache { ln_density: None, ..self.cache };
        Ok(())
    }
}
