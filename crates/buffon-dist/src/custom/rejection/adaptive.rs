//! Adaptive rejection sampling (Gilks and Wild 1992), in the form that needs no derivative.

use core::ops::RangeBounds;

use buffon_core::transform;
use rand::Rng;

use super::attempts::first_kept;
use super::hull::{Candidate, Hull};
use crate::error::Check;
use crate::error::sample::LOGARITHM;
use crate::search::peak::{Probe, climb};
use crate::{Error, SampleError};

const NAME: &str = "log-density";
/// The envelope starts close, so only a broken density could need this many proposals.
const BUDGET: u64 = 100_000;
const FIRST_POINTS: usize = 8;
/// One in so many of the draws that need no call of the density is checked against it anyway.
const AUDIT_EVERY: u8 = 32;

/// Exact draws from a log-concave density, under an envelope that tightens with each call of the
/// density (Gilks and Wild 1992). It needs no derivative, no normalising constant and no heap.
///
/// Drawing changes the envelope, and so takes `&mut self`. A draw fails if the density turns out to
/// be NaN or not log-concave, and so does every draw after it.
///
/// ```
/// use buffon_core::{SeedableRng, Xoshiro256x8};
/// use buffon_dist::AdaptiveRejection;
///
/// let mut gamma = AdaptiveRejection::new(|x| 2.0 * x.ln() - x, 0.0.., 1.0)?;
/// assert!(gamma.sample(&mut Xoshiro256x8::seed_from_u64(1))? > 0.0);
/// assert!(AdaptiveRejection::new(|x| -(x * x).ln_1p(), .., 0.0).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct AdaptiveRejection<F> {
    ln_density: F,
    hull: Hull,
    failure: Option<SampleError<f64>>,
    /// The draws since the last audit.
    unchecked: u8,
}

impl<F: Fn(f64) -> f64> AdaptiveRejection<F> {
    /// `start` is any point of positive density; the mode and the scale are found from there. `..`
    /// is the whole line.
    ///
    /// # Errors
    /// When `start` is not inside the support or has no density, or when the density is found to be
    /// NaN, not log-concave, or of infinite mass.
    pub fn new(ln_density: F, support: impl RangeBounds<f64>, start: f64) -> Result<Self, Error> {
        let check = Check("adaptive rejection");
        let ends = check.interval(support)?;
        check.that(ends[0] < start && start < ends[1], "start", start, "inside the support")?;
        let hull = Explorer { ln_density: &ln_density, ends }.first_hull(start)?;
        Ok(Self { ln_density, hull, failure: None, unchecked: 0 })
    }

    /// One draw.
    ///
    /// # Errors
    /// When the density has been found to be NaN or not log-concave.
    pub fn sample<R: Rng + ?Sized>(&mut self, rng: &mut R) -> Result<f64, SampleError<f64>> {
        if let Some(failure) = self.failure {
            return Err(failure);
        }
        let draw = first_kept(BUDGET, || self.attempt(rng)).map(|kept| kept.0);
        self.failure = draw.err();
        draw
    }

    /// Fills `out` with draws.
    ///
    /// # Errors
    /// As soon as a draw fails. Discard `out` then.
    pub fn fill<R: Rng + ?Sized>(
        &mut self,
        rng: &mut R,
        out: &mut [f64],
    ) -> Result<(), SampleError<f64>> {
        out.iter_mut().try_for_each(|slot| self.sample(rng).map(|draw| *slot = draw))
    }

    fn attempt<R: Rng + ?Sized>(&mut self, rng: &mut R) -> Result<Option<f64>, SampleError<f64>> {
        let (u, v) = (transform::uniform_open(rng), transform::uniform_open(rng));
        let Candidate { x, above, below } = self.hull.propose(u, v);
        let height = above - transform::exponential(rng);
        let is_squeezed = height <= below;
        if is_squeezed {
            // Where the envelope meets the squeeze, nothing else would ever show a bump or a dip.
            self.unchecked = (self.unchecked + 1) % AUDIT_EVERY;
            if self.unchecked > 0 {
                return Ok(Some(x));
            }
        }
        let value = (self.ln_density)(x);
        if value.is_nan() {
            return Err(SampleError::Function { name: NAME, point: x, value, allowed: LOGARITHM });
        }
        let sags = self.hull.surrounds(x) && value < below - rounding(below);
        if sags || value > above + rounding(above) {
            return Err(SampleError::NotLogConcave { point: x });
        }
        if !is_squeezed {
            self.hull.learn((x, value));
        }
        Ok((is_squeezed || height <= value).then_some(x))
    }
}

impl<F> core::fmt::Debug for AdaptiveRejection<F> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let mut fields = f.debug_struct("AdaptiveRejection");
        fields.field("points", &self.hull.point_count()).finish_non_exhaustive()
    }
}

/// How far rounding may take a logarithm from where secants put it.
fn rounding(height: f64) -> f64 {
    1e-8 + 1e-10 * height.abs()
}

/// Finds points that span the bulk of a density.
struct Explorer<'a> {
    ln_density: &'a dyn Fn(f64) -> f64,
    ends: [f64; 2],
}

impl Explorer<'_> {
    fn first_hull(&self, start: f64) -> Result<Hull, Error> {
        let mut best = self.probe(start)?;
        if best.1 == f64::NEG_INFINITY {
            return Err(Error::Function {
                name: NAME,
                point: start,
                value: best.1,
                allowed: "finite",
            });
        }
        let left = self.descend(&mut best, -1.0)?;
        let right = self.descend(&mut best, 1.0)?;
        let mode = climb([left, best, right], 0.1, |x| self.probe(x).map_or(f64::NAN, |at| at.1));
        let edges = [self.edge(mode, left)?, self.edge(mode, right)?];

        // Where the density ends at an edge, so does the envelope, and the points stay inside.
        let closed = edges.map(|edge| edge.1 == f64::NEG_INFINITY);
        let margin =
            |side: usize| if closed[side] { 0.01 * (edges[1].0 - edges[0].0) } else { 0.0 };
        let (first, last) = (edges[0].0 + margin(0), edges[1].0 - margin(1));
        let mut points = [mode; FIRST_POINTS];
        for (point, i) in points.iter_mut().zip(0_u8..) {
            *point =
                self.probe(first + (last - first) * f64::from(i) / (FIRST_POINTS - 1) as f64)?;
        }
        if !points.is_sorted_by(|a, b| a.0 < b.0) {
            return Err(Error::Unresolved { near: mode.0 });
        }
        self.check_between(&points)?;
        let [a, b, .., y, z] = points;
        for (side, inner, outer) in [(0, b, a), (1, y, z)] {
            if !closed[side] {
                self.check_tail(inner, outer)?;
            }
        }
        let ends = [0, 1].map(|side| if closed[side] { edges[side].0 } else { self.ends[side] });
        Ok(Hull::new(&points, ends))
    }

    /// The density counts as zero at the ends of the support.
    fn probe(&self, x: f64) -> Result<Probe<f64>, Error> {
        if self.ends[0] < x && x < self.ends[1] {
            return match (self.ln_density)(x) {
                f64::INFINITY => Err(Error::NotLogConcave { near: x }),
                value => Ok((x, Error::check_logarithm(NAME, x, value)?)),
            };
        }
        Ok((x.clamp(self.ends[0], self.ends[1]), f64::NEG_INFINITY))
    }

    /// Steps ever further in one direction, until the logarithm is 3 below the best seen.
    fn descend(&self, best: &mut Probe<f64>, sign: f64) -> Result<Probe<f64>, Error> {
        let (start, mut step) = (best.0, sign * (1e-3 * best.0.abs()).max(1.0));
        loop {
            let probe = self.probe(start + step)?;
            if probe.0.abs() > 1e300 {
                return Err(Error::InfiniteMass { near: start + 0.5 * step });
            } else if probe.1 < best.1 - 3.0 {
                return Ok(probe);
            } else if probe.1 > best.1 {
                *best = probe;
            }
            step *= 2.0;
        }
    }

    /// Between the mode and `outer`: where the logarithm has fallen by 2 to 4, or the density ends.
    fn edge(&self, mode: Probe<f64>, mut outer: Probe<f64>) -> Result<Probe<f64>, Error> {
        let mut inner = mode.0;
        for _ in 0..200 {
            let middle = inner.midpoint(outer.0);
            if outer.1 >= mode.1 - 4.0 || middle == inner || middle == outer.0 {
                break;
            }
            match self.probe(middle)? {
                probe if probe.1 > mode.1 - 2.0 => inner = middle,
                probe => outer = probe,
            }
        }
        Ok(outer)
    }

    /// Checks that the logarithm is concave through `points` and through fresh ones between them.
    fn check_between(&self, points: &[Probe<f64>]) -> Result<(), Error> {
        let (mut before, mut last) = (None, points[0]);
        for pair in points.windows(2) {
            let between =
                [0.19, 0.41, 0.63, 0.83].map(|share| pair[0].0 + share * (pair[1].0 - pair[0].0));
            for next in between.map(|x| self.probe(x)).into_iter().chain([Ok(pair[1])]) {
                let next = next?;
                if next.0 > last.0 {
                    before.map_or(Ok(()), |before| check_concave(before, last, next))?;
                    (before, last) = (Some(last), next);
                }
            }
        }
        Ok(())
    }

    /// Looks far beyond where the envelope will often land, for a heavy tail or another mode.
    fn check_tail(&self, mut inner: Probe<f64>, mut outer: Probe<f64>) -> Result<(), Error> {
        if !(outer.1 < inner.1) {
            return Err(Error::NotLogConcave { near: outer.0 });
        }
        // Lower down, the logarithm of a density that underflows is too coarse for secants.
        let floor = outer.1 - 200.0;
        for _ in 0..40 {
            let next = match self.probe(outer.0 + 2.0 * (outer.0 - inner.0)) {
                Err(_) if outer.1 < floor => break,
                probe => probe?,
            };
            if next.1 > floor {
                check_concave(inner, outer, next)?;
            } else if next.1 > outer.1 {
                return Err(Error::NotLogConcave { near: next.0 });
            }
            (inner, outer) = (outer, next);
        }
        Ok(())
    }
}

fn check_concave(a: Probe<f64>, middle: Probe<f64>, b: Probe<f64>) -> Result<(), Error> {
    let chord = a.1 + (b.1 - a.1) * ((middle.0 - a.0) / (b.0 - a.0));
    let holds = middle.1 >= chord - rounding(chord) && chord.is_finite();
    if holds { Ok(()) } else { Err(Error::NotLogConcave { near: middle.0 }) }
}
