//! Running summaries that merge, keep their accuracy, and need no heap.

mod caution;
mod chain_error;
mod chain_mean;
mod covariance;
mod extremes;
mod mean;
mod proportion;
#[cfg(feature = "serde")]
mod saved;
#[cfg(feature = "serde")]
mod saved_chain;
mod scaled_mean;
mod single_precision;
mod strides;
mod tailed_mean;
mod weighted_mean;

use core::fmt;

pub(crate) use caution::{Caution, FEW_VALUES};
pub use chain_mean::ChainMean;
#[cfg(feature = "alloc")]
pub(crate) use chain_mean::LEAST_STREAMED;
pub use covariance::RunningCovariance;
pub use mean::RunningMean;
pub use proportion::Proportion;
pub(crate) use scaled_mean::{ScaledMean, rows, with_column};
pub use single_precision::{RunningMeanF32, WeightedMeanF32};
pub use tailed_mean::TailedMean;
pub use weighted_mean::WeightedMean;
#[cfg(feature = "alloc")]
pub(crate) use weighted_mean::{FEW_EFFECTIVE_SAMPLES, doubt_weights};

/// A summary of draws that a [`Run`](crate::Run) can merge, save and send between ranks.
///
/// Pairs, triples, arrays and vectors of accumulators are accumulators too.
pub trait Accumulator: Send {
    /// Adds the draws that `later` has seen, as if they had followed this one's.
    fn merge(&mut self, later: &Self);

    /// Shows every number of the state to `visitor`, always in the same order. The visitor reads
    /// them to save the state, or overwrites them to restore it.
    fn visit_state(&mut self, visitor: &mut StateVisitor<'_>);
}

/// Reads or overwrites the numbers of an [`Accumulator`].
pub struct StateVisitor<'a>(pub(crate) &'a mut dyn FnMut(&mut u64));

impl StateVisitor<'_> {
    /// Visits a whole number.
    pub fn count(&mut self, count: &mut u64) {
        (self.0)(count);
    }

    /// Visits a float.
    pub fn float(&mut self, value: &mut f64) {
        let mut bits = value.to_bits();
        (self.0)(&mut bits);
        *value = f64::from_bits(bits);
    }

    /// Visits each whole number of a slice.
    pub fn counts(&mut self, counts: &mut [u64]) {
        counts.iter_mut().for_each(|count| self.count(count));
    }

    /// Visits each float of a slice.
    pub fn floats(&mut self, values: &mut [f64]) {
        values.iter_mut().for_each(|value| self.float(value));
    }
}

impl fmt::Debug for StateVisitor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StateVisitor").finish_non_exhaustive()
    }
}

impl<A: Accumulator> Accumulator for [A] {
    fn merge(&mut self, later: &Self) {
        self.iter_mut().zip(later).for_each(|(part, later)| part.merge(later));
    }

    fn visit_state(&mut self, visitor: &mut StateVisitor<'_>) {
        self.iter_mut().for_each(|part| part.visit_state(visitor));
    }
}

impl<A: Accumulator, const N: usize> Accumulator for [A; N] {
    fn merge(&mut self, later: &Self) {
        self[..].merge(later);
    }

    fn visit_state(&mut self, visitor: &mut StateVisitor<'_>) {
        self[..].visit_state(visitor);
    }
}

/// Merges element by element, so both vectors must have the same length.
#[cfg(feature = "alloc")]
impl<A: Accumulator> Accumulator for alloc::vec::Vec<A> {
    fn merge(&mut self, later: &Self) {
        self[..].merge(later);
    }

    fn visit_state(&mut self, visitor: &mut StateVisitor<'_>) {
        self[..].visit_state(visitor);
    }
}

macro_rules! tuple {
    ($($part:ident $index:tt),*) => {
        impl<$($part: Accumulator),*> Accumulator for ($($part,)*) {
            fn merge(&mut self, later: &Self) {
                $(self.$index.merge(&later.$index);)*
            }

            fn visit_state(&mut self, visitor: &mut StateVisitor<'_>) {
                $(self.$index.visit_state(visitor);)*
            }
        }
    };
}

tuple!(A 0, B 1);
tuple!(A 0, B 1, C 2);

/// The state of `tally` as words.
#[cfg(feature = "std")]
pub(crate) fn save(tally: &mut impl Accumulator) -> alloc::vec::Vec<u64> {
    let mut words = alloc::vec::Vec::new();
    tally.visit_state(&mut StateVisitor(&mut |word| words.push(*word)));
    words
}

/// Overwrites the state of `tally`, and says whether it took exactly these words.
#[cfg(feature = "std")]
pub(crate) fn restore(tally: &mut impl Accumulator, words: &[u64]) -> bool {
    let mut taken = 0;
    tally.visit_state(&mut StateVisitor(&mut |word| {
        *word = words.get(taken).copied().unwrap_or(0);
        taken += 1;
    }));
    taken == words.len()
}
