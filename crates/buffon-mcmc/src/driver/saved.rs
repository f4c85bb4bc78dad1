//! Saving a chain, and going on from there.

use alloc::vec::Vec;

use buffon_core::Xoshiro256x8;
use buffon_estimate::Fingerprint;

use crate::context::Cache;
use crate::kernel::Section;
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
    /// The fixed section, then the additions without their last zeros.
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

/// A copy of a kernel's memory.
struct Learned<S> {
    fixed: Vec<u64>,
    additions: Vec<u64>,
    replicas: Vec<S>,
    /// A hash of the kernels' names; and for a chain with additions, of their places too.
    identities: [u64; 2],
}

impl<S: Clone, T: Target<S>, K: Kernel<S>> Chain<S, T, K> {
    fn learned(&mut self) -> Learned<S> {
        let (mut fixed, mut additions, mut places) = (Vec::new(), Vec::new(), Vec::new());
        let (mut replicas, mut identity) = (Vec::new(), Fingerprint::new());
        self.kernel.visit_memory(&mut Memory {
            words: &mut |section, word| match section {
                Section::Fixed => fixed.push(*word),
                Section::Additions => {
                    additions.push(*word);
                    if places.last() != Some(&(fixed.len() as u64)) {
                        places.push(fixed.len() as u64);
                    }
                }
            },
            section: Section::Fixed,
            states: &mut |state| replicas.push(state.clone()),
            identity: &mut identity,
        });
        let names = identity.finish();
        places.extend([fixed.len() as u64, names]);
        Learned { fixed, additions, replicas, identities: [names, Fingerprint::of_words(&places)] }
    }

    /// All that is needed to go on later, with the same bits.
    pub fn save(&mut self) -> SavedChain<S> {
        let Learned { fixed: mut memory, mut additions, replicas, identities } = self.learned();
        while additions.pop_if(|word| *word == 0).is_some() {}
        memory.extend(&additions);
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
            checks: [
                identities[usize::from(!additions.is_empty())],
                Fingerprint::of_words(&memory),
            ],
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
        let own = self.learned();
        if saved.format != FORMAT_VERSION {
            return Err(Error::Saved("it is from a later release"));
        }
        if saved.checks[1] != Fingerprint::of_words(&saved.memory)
            || saved.warmup.steps > saved.warmup_steps
        {
            return Err(Error::Saved("it is damaged"));
        }
        let fits = |(_, additions): &(&[u64], &[u64])| {
            saved.checks[0] == own.identities[usize::from(!additions.is_empty())]
                && saved.replicas.len() == own.replicas.len()
        };
        let (fixed, additions) = (saved.memory.split_at_checked(own.fixed.len()).filter(fits))
            .ok_or(Error::Saved("it is from another kind or size of kernel"))?;
        self.set_state(saved.state.clone())?;

        let (mut words, mut replicas) = ([fixed.iter(), additions.iter()], saved.replicas.iter());
        self.kernel.visit_memory(&mut Memory {
            words: &mut |section, word| {
                *word = words[section as usize].next().copied().unwrap_or(0)
            },
            section: Section::Fixed,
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
