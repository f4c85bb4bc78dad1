//! Inversion from a density alone, after Derflinger, Hörmann and Leydold (2010), "Random variate
//! generation by numerical inversion when only the density is known".
//!
//! A survey finds the mass, quadrature gives the distribution function, an audit holds that against
//! fresh points, and polynomials interpolate its inverse. Of the error allowed, a tenth goes to the
//! quadrature and half to the interpolation, and a twentieth is cut from each tail.

mod audit;
mod gaps;
mod integral;
mod moments;
mod panel;
mod piece;
mod scan;
mod survey;
mod table;

use alloc::vec::Vec;
use core::fmt;
use core::ops::{RangeBounds, RangeInclusive};

use buffon_core::lanes::{bytemuck, fill_words};
use integral::Integral;
use rand::Rng;
use table::Table;

use super::debug_fields;
use crate::Error;
use crate::error::{Check, ends_of};
use crate::flash::InversionTable;
use crate::law::face::{functions, sampler};
use crate::law::tails::{Level, Side, Tails};
use crate::law::{DensityLaw, Law, Moments};
use crate::variates::source::Sampler;

/// A distribution built from an unnormalised density alone, and drawn by inversion in SIMD lanes.
///
/// With F the true distribution function, each quantile x of a probability u has |u - F(x)| at most
/// 1e-10, or the error asked for, plus the change of F over one ulp of x. `cdf` has the same
/// absolute error, so tails below it are cut off. `pdf` and `support` are those of what is drawn.
/// `mean` and `variance` are those of the density, and `None` where it has none. The method follows
/// Derflinger, Hörmann and Leydold (2010).
///
/// The density may have several modes, jumps, kinks, integrable poles and heavy tails. Building
/// calls it a few hundred thousand times: at every scale around zero, the ends of the support,
/// each hint and each peak found; in steps of 0.2% at magnitudes from 1e-6 to 1e7; and then at
/// fresh points, until a whole round of them agrees with what was built. A mode that leaves no
/// trace at any of these is missed, so give a [`hint`](NumericalInversionBuilder::hint) for one
/// whose whole width is less than 1/300 of its distance from zero and from every hinted mode.
///
/// ```
/// use buffon_dist::NumericalInversion;
///
/// let gamma = NumericalInversion::new(|x| -0.5 * x.ln() - x, 0.0..)?;
/// assert!((gamma.cdf(1.0) - libm::erf(1.0)).abs() < 1e-10);
/// assert!((gamma.ln_normaliser() - 0.5 * std::f64::consts::PI.ln()).abs() < 1e-10);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct NumericalInversion {
    table: Table,
    ln_normaliser: f64,
    moments: Moments,
}

/// The options of a [`NumericalInversion`].
#[derive(Clone)]
#[must_use]
pub struct NumericalInversionBuilder<F> {
    ln_density: F,
    ends: [f64; 2],
    hints: Vec<f64>,
    max_error: f64,
}

impl NumericalInversion {
    /// From the logarithm of the density, and its support. `..` is the whole line.
    ///
    /// # Errors
    /// As [`build`](NumericalInversionBuilder::build).
    pub fn new(
        ln_density: impl Fn(f64) -> f64,
        support: impl RangeBounds<f64>,
    ) -> Result<Self, Error> {
        Self::builder(ln_density, support).build()
    }

    /// [`new`](Self::new), with options.
    pub fn builder<F: Fn(f64) -> f64>(
        ln_density: F,
        support: impl RangeBounds<f64>,
    ) -> NumericalInversionBuilder<F> {
        let ends = ends_of(&support);
        NumericalInversionBuilder { ln_density, ends, hints: Vec::new(), max_error: 1e-10 }
    }

    /// The logarithm of the integral of the density that was given.
    pub fn ln_normaliser(&self) -> f64 {
        self.ln_normaliser
    }

    /// The table as words, from which an [`InversionTable`] draws without a heap.
    pub fn to_words(&self) -> Vec<u64> {
        InversionTable::words(self.table.pieces.iter().map(|piece| piece.0), self.table.ends[1])
    }

    /// The index of the piece that holds `x`, or of the one before a gap that does.
    fn index_at(&self, x: f64) -> usize {
        self.table.pieces.partition_point(|piece| piece.start() <= x).saturating_sub(1)
    }
}

impl Sampler<f64> for NumericalInversion {
    #[inline]
    fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.table.draw_from(rng.next_u64())
    }

    fn draw_all(&self, rng: &mut dyn Rng, out: &mut [f64]) {
        for words in bytemuck::cast_slice_mut(out).chunks_mut(512) {
            fill_words(rng, words);
            self.table.draw_from_all(words);
        }
    }
}

impl<F: Fn(f64) -> f64> NumericalInversionBuilder<F> {
    /// Marks a point at or near a mode, or at a pole or a jump. There may be up to 1000.
    pub fn hint(mut self, x: f64) -> Self {
        self.hints.push(x);
        self
    }

    /// The largest error in probability, from 1e-13 to 1e-3.
    pub fn max_error(self, max_error: f64) -> Self {
        Self { max_error, ..self }
    }

    /// Builds the table.
    ///
    /// # Errors
    /// When an option is out of range; when the density is NaN, as the logarithm of a negative
    /// number is; when its mass is zero or infinite; or when it is too rough or too singular for the
    /// error asked for.
    pub fn build(self) -> Result<NumericalInversion, Error> {
        let (check, error) = (Check("numerical inversion"), self.max_error);
        let ends = check.interval(self.ends[0]..self.ends[1])?;
        check.that((1e-13..=1e-3).contains(&error), "max_error", error, "from 1e-13 to 1e-3")?;
        let hints = self.hints.len() as u64;
        check.count(hints <= 1000, "the number of hints", hints, "at most 1000")?;
        let in_support = |x: f64| x.is_finite() && ends[0] <= x && x <= ends[1];
        Error::check_entries("hint", &self.hints, "in the support", in_support)?;

        let integral = Integral::new(&self.ln_density, ends, &self.hints, 0.1 * error)?;
        let (pieces, ends) = piece::fit_all(&integral, 0.5 * error)?;
        let (moments, ln_normaliser) = (integral.moments()?, integral.ln_normaliser());
        drop(integral);
        Ok(NumericalInversion { table: Table::new(pieces, ends), ln_normaliser, moments })
    }
}

functions!(NumericalInversion: Continuous);
sampler!(NumericalInversion => f64);
debug_fields!(NumericalInversionBuilder<F>: ends, hints, max_error);

impl DensityLaw for NumericalInversion {
    fn ln_density_within(&self, x: f64) -> f64 {
        let piece = &self.table.pieces[self.index_at(x)];
        if x.next_down() - piece.start() > piece.offset(1.0) * (1.0 + 1e-12) {
            return f64::NEG_INFINITY;
        }
        libm::log(piece.mass()) - libm::log(piece.slope(piece.share_below(x.max(piece.start()))))
    }
}

impl Law for NumericalInversion {
    type Point = f64;

    fn bounds(&self) -> RangeInclusive<f64> {
        self.table.ends[0]..=self.table.ends[1]
    }

    fn tails_within(&self, x: f64) -> Tails {
        let index = self.index_at(x);
        let piece = &self.table.pieces[index];
        let below = piece.level() + piece.mass() * piece.share_below(x.max(piece.start()));
        Tails::new(Side::Lower, below.min(self.table.top(index)))
    }

    fn invert(&self, level: Level) -> f64 {
        self.table.quantile(level.get(Side::Lower))
    }

    fn moments(&self) -> Moments {
        self.moments
    }
}

impl fmt::Debug for NumericalInversion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NumericalInversion")
            .field("support", &self.support())
            .field("pieces", &self.table.pieces.len())
            .finish_non_exhaustive()
    }
}
