//! Tables that are built on a host, kept in a chip's flash, and drawn from without a heap.
//!
//! `to_words` gives a table as whole numbers. A build script writes them with `{:?}`, and the
//! firmware includes that text as a constant. The words are the same on every machine, and every
//! later release reads them.
//!
//! ```
//! use buffon_core::{SeedableRng, Xoshiro128PlusPlus};
//! use buffon_dist::flash::CategoricalTable;
//! use buffon_dist::{Categorical, Distribution};
//!
//! let die = Categorical::new([1.0, 1.0, 2.0])?;
//! let words = die.to_words(); // On the chip: `static WORDS: &[u64] = &include!("die.words");`
//! let (table, rng) = (CategoricalTable::new(&words)?, Xoshiro128PlusPlus::seed_from_u64(7));
//! assert_eq!(table.sample(&mut rng.clone()), die.sample(&mut rng.clone()));
//! # Ok::<(), buffon_dist::Error>(())
//! ```

mod categorical;
mod inversion;
mod network;

pub use categorical::CategoricalTable;
pub use inversion::InversionTable;
#[cfg(feature = "alloc")]
pub(crate) use inversion::piece_quantile;
pub use network::NetworkTable;

use crate::Error;

/// A kind of table. Its words open with its tag, whose last character is the format's version, and
/// with the number that follow those two.
#[derive(Clone, Copy)]
struct Format {
    table: &'static str,
    tag: &'static [u8; 8],
}

impl Format {
    #[cfg(feature = "alloc")]
    fn write(self, body: impl IntoIterator<Item = u64>) -> alloc::vec::Vec<u64> {
        let mut words = alloc::vec![u64::from_le_bytes(*self.tag), 0];
        words.extend(body);
        words[1] = words.len() as u64 - 2;
        words
    }

    fn read(self, words: &[u64]) -> Result<&[u64], Error> {
        match words {
            [tag, length, body @ ..] if tag.to_le_bytes() == *self.tag => {
                let is_whole = *length == body.len() as u64;
                self.require(is_whole, "some are missing, or there are too many").map(|()| body)
            }
            _ => Err(self.refusal("they are of another kind of table, or of a later release")),
        }
    }

    fn require(self, holds: bool, cause: &'static str) -> Result<(), Error> {
        if holds { Ok(()) } else { Err(self.refusal(cause)) }
    }

    fn refusal(self, cause: &'static str) -> Error {
        Error::Words { table: self.table, cause }
    }
}

const DAMAGED: &str = "they are damaged";
