//! An alias table in flash. Its words are its columns.

use rand::Rng;

use super::{DAMAGED, Format};
use crate::Error;
use crate::law::face::sampler;
use crate::variates::alias::AliasTable;
use crate::variates::source::Sampler;

const FORMAT: Format = Format { table: "a categorical table", tag: b"buffonA1" };

/// Makes the draws of a [`Categorical`](crate::Categorical) from its words, of which there is one
/// for each outcome. It uses no floats.
#[derive(Clone, Copy, Debug)]
pub struct CategoricalTable<'a>(AliasTable<'a>);

impl<'a> CategoricalTable<'a> {
    /// From what [`Categorical::to_words`](crate::Categorical::to_words) gave.
    ///
    /// # Errors
    /// When they are other words, or are cut short.
    pub fn new(words: &'a [u64]) -> Result<Self, Error> {
        let table = AliasTable::new(FORMAT.read(words)?);
        FORMAT.require(table.is_sound(), DAMAGED).map(|()| Self(table))
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn words(columns: &[u64]) -> alloc::vec::Vec<u64> {
        FORMAT.write(columns.iter().copied())
    }
}

impl Sampler<u64> for CategoricalTable<'_> {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        self.0.pick(rng.next_u64())
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [u64]) {
        self.0.fill(rng, out);
    }
}

sampler!(CategoricalTable<'_> => u64);
