//! Finite mixtures, drawn by composition (Devroye 1986, section II.4).

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use buffon_core::transform;
use rand::Rng;

use super::base::{inverse_of, jumps_at};
use crate::law::face::univariate;
use crate::law::tails::{Level, Side, Tails};
use crate::law::{Law, Moments};
use crate::search::roots::least_value;
use crate::search::steps::FAMILY_ROUNDING;
use crate::special::saddle::ln_add_exp;
use crate::traits::value::Ordered;
use crate::variates::block::BLOCK;
use crate::variates::weights;
use crate::{
    BulkSample, Categorical, Continuous, Density, Discrete, Distribution, Error,
    NumericalInversion, Univariate, Value,
};

/// Picks a part in proportion to its weight, and draws from that.
///
/// The parts may have values of any type, and the mixture has each trait that they have. For parts
/// of different types, wrap them in [`Either`](crate::Either) or
/// [`AnyContinuous`](crate::AnyContinuous).
///
/// ```
/// use buffon_dist::{AnyContinuous, Gamma, Mixture, Normal, Univariate};
///
/// let mixture = Mixture::new([
///     (AnyContinuous::new(Normal::new(-5.0, 1.0)?), 1.0),
///     (AnyContinuous::new(Gamma::with_rate(3.0, 1.0)?), 3.0),
/// ])?;
/// assert!((mixture.mean().unwrap() - 1.0).abs() < 1e-14);
/// # Ok::<(), buffon_dist::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Saved<D>")
)]
pub struct Mixture<D> {
    parts: Vec<D>,
    indices: Categorical,
    #[cfg_attr(feature = "serde", serde(skip))]
    ln_probabilities: Vec<f64>,
}

impl<D> Mixture<D> {
    /// From pairs of a part and its weight. The weights need not sum to 1.
    ///
    /// # Errors
    /// When a weight is negative, infinite or NaN, or none is positive.
    pub fn new(pairs: impl IntoIterator<Item = (D, f64)>) -> Result<Self, Error> {
        let (parts, weights): (Vec<D>, Vec<f64>) = pairs.into_iter().unzip();
        let indices = Categorical::new(weights)?;
        let ln_probabilities = (0..parts.len() as u64).map(|k| indices.ln_pmf(k)).collect();
        Ok(Self { parts, indices, ln_probabilities })
    }

    /// From pairs of a part and the logarithm of its weight.
    ///
    /// # Errors
    /// When a logarithm is NaN or positive infinity, or none is finite.
    pub fn from_ln_weights(pairs: impl IntoIterator<Item = (D, f64)>) -> Result<Self, Error> {
        let (parts, ln_weights): (Vec<D>, Vec<f64>) = pairs.into_iter().unzip();
        Self::new(parts.into_iter().zip(weights::from_logarithms(ln_weights)?))
    }

    /// The parts, in the order given.
    pub fn parts(&self) -> &[D] {
        &self.parts
    }

    /// The distribution of the index of the part that a draw comes from.
    pub fn indices(&self) -> &Categorical {
        &self.indices
    }

    /// The parts that can be drawn, with their probabilities.
    fn weighted(&self) -> impl Iterator<Item = (&D, f64)> {
        let pairs = self.parts.iter().zip(self.indices.weights());
        pairs
            .filter(|pair| *pair.1 > 0.0)
            .map(|(part, weight)| (part, weight / self.indices.total()))
    }

    /// The logarithm of the mean of a function over the parts, from that function's logarithm.
    fn ln_mean(&self, ln_f: impl Fn(&D) -> f64) -> f64 {
        let pairs = self.parts.iter().zip(&self.ln_probabilities).filter(|pair| pair.1.is_finite());
        pairs.map(|(part, ln)| ln + ln_f(part)).fold(f64::NEG_INFINITY, ln_add_exp)
    }
}

impl Mixture<NumericalInversion> {
    /// The distribution with density in proportion to a sum of unnormalised densities: each part is
    /// weighted by its own integral.
    ///
    /// # Errors
    /// When there is no part.
    pub fn from_unnormalised(
        parts: impl IntoIterator<Item = NumericalInversion>,
    ) -> Result<Self, Error> {
        Self::from_ln_weights(parts.into_iter().map(|part| {
            let ln_weight = part.ln_normaliser();
            (part, ln_weight)
        }))
    }
}

impl<T, D: Distribution<T>> Distribution<T> for Mixture<D> {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> T {
        self.parts[self.indices.sample(rng) as usize].sample(rng)
    }
}

impl<T, D: BulkSample<T>> BulkSample<T> for Mixture<D> {
    /// Lets each part fill its share of a block, and shuffles the block.
    fn fill<R: Rng + ?Sized>(&self, mut rng: &mut R, out: &mut [T]) {
        for block in out.chunks_mut(8 * BLOCK) {
            if block.len() < 16 * self.parts.len() {
                block.fill_with(|| self.sample(rng));
                continue;
            }
            let counts = count_picks(&self.indices, &mut rng, block.len());
            let mut start = 0;
            for (part, count) in self.parts.iter().zip(counts) {
                part.fill(rng, &mut block[start..start + count]);
                start += count;
            }
            for last in 1..block.len() {
                block.swap(last, transform::integer_up_to(rng, last as u64) as usize);
            }
        }
    }
}

/// How often each index comes up. Not inlined, so that its scratch is gone before the parts fill.
#[inline(never)]
fn count_picks(indices: &Categorical, rng: &mut dyn Rng, draws: usize) -> Vec<usize> {
    let (mut counts, mut picks) = (alloc::vec![0; indices.weights().len()], [0; BLOCK]);
    for start in (0..draws).step_by(BLOCK) {
        let picks = &mut picks[..BLOCK.min(draws - start)];
        indices.fill(rng, picks);
        picks.iter().for_each(|&index| counts[index as usize] += 1);
    }
    counts
}

impl<T: ?Sized, D: Density<T>> Density<T> for Mixture<D> {
    fn ln_density(&self, x: &T) -> f64 {
        self.ln_mean(|part| part.ln_density(x))
    }
}

impl<D: Univariate<Value: Value>> Mixture<D> {
    /// The smallest interval that holds an interval of each part.
    fn span(&self, of: impl Fn(&D) -> [D::Value; 2]) -> RangeInclusive<D::Value> {
        let widen = |a: [D::Value; 2], b: [D::Value; 2]| {
            [if b[0] < a[0] { b[0] } else { a[0] }, if b[1] > a[1] { b[1] } else { a[1] }]
        };
        let spans = self.weighted().map(|(part, _)| of(part));
        let [low, high] = spans.reduce(widen).unwrap_or_else(|| of(&self.parts[0]));
        low..=high
    }
}

impl<D: Univariate<Value: Value>> Law for Mixture<D> {
    type Point = D::Value;

    fn bounds(&self) -> RangeInclusive<D::Value> {
        self.span(|part| part.support().into_inner().into())
    }

    fn tails_within(&self, x: D::Value) -> Tails {
        let mean =
            |f: fn(&D, D::Value) -> f64| self.weighted().map(|(part, p)| p * f(part, x)).sum();
        let below: f64 = mean(D::cdf);
        let (side, tail) =
            if below <= 0.5 { (Side::Lower, below) } else { (Side::Upper, mean(D::sf)) };
        if tail > 1e-290 {
            return Tails::new(side, tail);
        }
        let ln_tail = if side == Side::Lower { D::ln_cdf } else { D::ln_sf };
        Tails::from_ln(side, self.ln_mean(|part| ln_tail(part, x)))
    }

    fn invert(&self, level: Level) -> D::Value {
        let bracket = self.span(|part| [inverse_of(part, level.side, level.p); 2]);
        least_value(bracket, |x| self.tails_within(x).reaches(level.side, level.p))
    }

    fn may_have_atoms(&self) -> bool {
        true
    }

    fn rounding(&self) -> f64 {
        4.0 * FAMILY_ROUNDING
    }

    fn has_step_at(&self, x: D::Value) -> bool {
        D::Value::IS_COUNT || jumps_at(self, x)
    }

    fn moments(&self) -> Moments {
        let mean: Option<f64> = self.weighted().map(|(part, p)| Some(p * part.mean()?)).sum();
        let spread = |(part, p): (&D, f64)| {
            let offset = part.mean()? - mean?;
            Some(p * (part.variance()? + offset * offset))
        };
        (mean, self.weighted().map(spread).sum())
    }
}

univariate!([D: Univariate<Value: Value>] Mixture<D> => D::Value);

impl<D: Continuous + Density<f64>> Continuous for Mixture<D> {
    fn ln_pdf(&self, x: f64) -> f64 {
        self.ln_density(&x)
    }
}

impl<D: Discrete + Density<u64>> Discrete for Mixture<D> {
    fn ln_pmf(&self, k: u64) -> f64 {
        self.ln_density(&k)
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Saved<D> {
    parts: Vec<D>,
    indices: Categorical,
}

#[cfg(feature = "serde")]
impl<D> TryFrom<Saved<D>> for Mixture<D> {
    type Error = Error;

    fn try_from(Saved { parts, indices }: Saved<D>) -> Result<Self, Error> {
        indices.check_one_each("mixture", "the number of parts", parts.len())?;
        Self::new(parts.into_iter().zip(indices.weights().iter().copied()))
    }
}
