//! A quantile function in flash. Its words are the bits of the greatest draw, and then of each
//! piece: the probability at which it starts, the reciprocal of its mass, and six coefficients.

use buffon_core::lanes::{bytemuck, fill_words};
use buffon_core::transform::uniform_open_from_word;
use rand::Rng;

use super::{DAMAGED, Format};
use crate::law::face::sampler;
use crate::special::polynomial::evaluate;
use crate::variates::block::at_most;
use crate::variates::source::Sampler;
use crate::{Error, InvalidProbability};

const FORMAT: Format = Format { table: "an inversion table", tag: b"buffonI1" };

/// Makes the draws of a [`NumericalInversion`](crate::NumericalInversion) from its words. A larger
/// `max_error` there needs fewer of them.
#[derive(Clone, Copy, Debug)]
pub struct InversionTable<'a> {
    pieces: &'a [[f64; 8]],
    greatest: f64,
}

impl<'a> InversionTable<'a> {
    /// From what [`NumericalInversion::to_words`](crate::NumericalInversion::to_words) gave.
    ///
    /// # Errors
    /// When they are other words, or are cut short.
    pub fn new(words: &'a [u64]) -> Result<Self, Error> {
        let floats: &[f64] = bytemuck::cast_slice(FORMAT.read(words)?);
        let (&greatest, rest) = floats.split_first().ok_or(FORMAT.refusal(DAMAGED))?;
        let (pieces, stray) = rest.as_chunks::<8>();
        let is_sound = stray.is_empty()
            && floats.iter().all(|x| x.is_finite())
            && pieces.first().is_some_and(|piece| piece[0] == 0.0)
            && pieces.is_sorted_by_key(|piece| piece[0]);
        FORMAT.require(is_sound, DAMAGED).map(|()| Self { pieces, greatest })
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn words(
        pieces: impl Iterator<Item = [f64; 8]>,
        greatest: f64,
    ) -> alloc::vec::Vec<u64> {
        FORMAT.write([greatest].into_iter().chain(pieces.flatten()).map(f64::to_bits))
    }

    /// The draw that a uniform `p` gives.
    ///
    /// # Errors
    /// When `p` is NaN or outside [0, 1].
    pub fn quantile(&self, p: f64) -> Result<f64, InvalidProbability> {
        InvalidProbability::check(p).map(|p| self.at(p))
    }

    fn at(&self, p: f64) -> f64 {
        // The bits of levels are in their order, and far cheaper to compare in software.
        let index =
            self.pieces[1..].partition_point(|piece| piece[0].to_bits() < p.abs().to_bits());
        at_most(piece_quantile(&self.pieces[index], p), self.greatest)
    }
}

#[inline(always)]
pub(crate) fn piece_quantile(piece: &[f64; 8], p: f64) -> f64 {
    evaluate(&piece[2..], (p - piece[0]) * piece[1])
}

impl Sampler<f64> for InversionTable<'_> {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.at(uniform_open_from_word(rng.next_u64()))
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        fill_words(rng, bytemuck::cast_slice_mut(out));
        out.iter_mut().for_each(|slot| *slot = self.at(uniform_open_from_word(slot.to_bits())));
    }
}

sampler!(InversionTable<'_> => f64);
