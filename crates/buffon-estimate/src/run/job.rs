//! What a run asks of the work that it schedules.

use core::fmt;
use core::ops::Range;

use buffon_core::Xoshiro256x8;

use super::Precision;
use crate::{Accumulator, Error, Estimate, Warnings};

/// A kind of Monte Carlo work, cut into blocks. Implement it to give an estimator of your own the
/// threads, ranks, stopping rules and checkpoints of [`Run`](super::Run).
pub trait Job: Sync {
    /// The summary of any number of blocks.
    type Tally: Accumulator;
    /// What a block can fail with.
    type Error: From<Error> + fmt::Display + Send;

    /// A tally of no draws.
    fn empty(&self) -> Self::Tally;

    /// Makes the draws of `block` into the empty `tally`, using no randomness but `rng`.
    ///
    /// # Errors
    /// An error ends the run. Of several, that of the earliest block is returned.
    fn draw_block(
        &self,
        block: Block,
        rng: &mut Xoshiro256x8,
        tally: &mut Self::Tally,
    ) -> Result<(), Self::Error>;

    /// The estimate that progress reports show, once there is one.
    fn estimate(&self, tally: &Self::Tally) -> Option<Estimate>;

    /// Whether the run may stop. It is asked after every block, so it should be cheap.
    fn is_precise(&self, tally: &Self::Tally, precision: &Precision) -> bool {
        self.estimate(tally).is_some_and(|estimate| precision.is_met_by(&estimate))
    }

    /// The draws in a block, unless [`Run::block_size`](super::Run::block_size) is set.
    fn block_size(&self) -> u64 {
        super::DEFAULT_BLOCK_SIZE
    }

    /// Adds whatever tells this job from others, so that their checkpoints are refused. The first
    /// block's tally is compared anyway.
    fn identify(&self, _fingerprint: &mut Fingerprint) {}

    /// For a job that now makes other tallies of the same draws than version 0.1.0 did: how to
    /// bring a tally from a checkpoint of that version up to date.
    #[doc(hidden)]
    fn upgrade(&self) -> Option<fn(&mut Self::Tally)> {
        None
    }
}

/// A stretch of a run's draws, with a random stream of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    pub(super) index: u64,
    pub(super) start: u64,
    pub(super) end: u64,
}

impl Block {
    /// The block's number, which is also its stream's.
    pub fn index(&self) -> u64 {
        self.index
    }

    /// The numbers of its draws within the run. Only the last block can be short.
    pub fn draws(&self) -> Range<u64> {
        self.start..self.end
    }

    /// How many draws it has.
    pub fn samples(&self) -> u64 {
        self.end - self.start
    }
}

/// What a finished run leaves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome<T> {
    /// The blocks' tallies, merged in order.
    pub tally: T,
    /// The number of draws made.
    pub samples: u64,
    /// Whether the run was cancelled, or missed its precision. Add these to its estimates.
    pub warnings: Warnings,
}

impl<T> Outcome<T> {
    /// Reads an estimate from the tally, and adds what the run knows.
    pub(crate) fn estimate(
        &self,
        read: impl FnOnce(&T) -> Result<Estimate, Error>,
    ) -> Result<Estimate, Error> {
        Ok(read(&self.tally)?.with_samples(self.samples).with_warnings(self.warnings))
    }
}

impl<T> crate::Warns for Outcome<T> {
    fn warning_kinds(&self) -> Warnings {
        self.warnings
    }
}

/// A 64-bit FNV-1a hash, the same on every platform and in every release. It tells accidents
/// apart, and is no defence against forgery.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fingerprint(u64);

impl Fingerprint {
    /// The fingerprint of nothing.
    pub const fn new() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }

    /// Adds a whole number, or a float's bits.
    pub fn word(&mut self, word: u64) {
        self.absorb(&word.to_le_bytes());
    }

    /// Adds a text.
    pub fn text(&mut self, text: &str) {
        self.word(text.len() as u64);
        self.absorb(text.as_bytes());
    }

    /// The hash of all that was added.
    pub fn finish(&self) -> u64 {
        self.0
    }

    /// The hash of these words alone, as a checksum of what is saved.
    #[doc(hidden)]
    pub fn of_words(words: &[u64]) -> u64 {
        let mut fingerprint = Self::new();
        words.iter().for_each(|&word| fingerprint.word(word));
        fingerprint.finish()
    }

    fn absorb(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }
}

impl Default for Fingerprint {
    fn default() -> Self {
        Self::new()
    }
}
