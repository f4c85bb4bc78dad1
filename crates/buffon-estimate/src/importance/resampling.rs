//! Choosing among weighted draws.

use buffon_core::Rng;
use buffon_core::lanes::{Elementary, Word, exp, ln, uniform_open_from};
use buffon_core::transform::integer_up_to;

use crate::Error;

/// A way to choose among weighted draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Resampling {
    /// Independent choices, with replacement.
    Multinomial,
    /// With replacement, each draw within one of its expected number of times (Kitagawa 1996).
    Systematic,
    /// No draw twice: each choice is by weight among those left (Efraimidis and Spirakis 2006).
    WithoutReplacement,
}

impl Resampling {
    /// Fills `chosen` with indices of `ln_weights`, in random order, with no heap and no `f64`. It
    /// works in the log-weights, and leaves them 0, as those of the chosen draws are.
    ///
    /// ```
    /// use buffon_core::{SeedableRng, Xoshiro128PlusPlus};
    /// use buffon_estimate::Resampling;
    ///
    /// let (mut rng, mut chosen) = (Xoshiro128PlusPlus::seed_from_u64(7), [0; 4]);
    /// Resampling::Systematic.choose_f32(&mut rng, &mut [-900.0, -2000.0, -900.0], &mut chosen)?;
    /// chosen.sort();
    /// assert_eq!(chosen, [0, 0, 2, 2]);
    /// # Ok::<(), buffon_estimate::Error>(())
    /// ```
    ///
    /// # Errors
    /// When a log-weight is NaN or +∞, no draw has weight, or without replacement too few have.
    /// Nothing is changed then.
    pub fn choose_f32<R: Rng + ?Sized>(
        self,
        mut rng: &mut R,
        ln_weights: &mut [f32],
        chosen: &mut [usize],
    ) -> Result<(), Error> {
        if let Some(draw) = ln_weights.iter().position(|&ln| !(ln < f32::INFINITY)) {
            let (value, draw) = (ln_weights[draw].into(), draw as u64);
            return Err(Error::InvalidValue { source: "the log-weight", value, draw });
        }
        let largest = ln_weights.iter().copied().fold(f32::NEG_INFINITY, f32::max);
        if largest == f32::NEG_INFINITY {
            return Err(Error::NoWeight);
        }
        self.choose(&mut rng, ln_weights, largest, chosen)?;
        ln_weights.fill(0.0);
        Ok(())
    }

    /// `ln_unit` brings the weights into range. They are overwritten.
    pub(super) fn choose<F: Elementary>(
        self,
        rng: &mut dyn Rng,
        ln_weights: &mut [F],
        ln_unit: F,
        chosen: &mut [usize],
    ) -> Result<(), Error> {
        if self == Self::WithoutReplacement {
            return first_arrivals(rng, ln_weights, ln_unit, chosen);
        }
        let (cumulative, mut total, mut lost) = (ln_weights, F::default(), F::default());
        for slot in &mut *cumulative {
            let (weight, before) = (exp(*slot - ln_unit), total);
            total += weight;
            // In `f32` a long sum would drift, so each weight makes good the rounding before it.
            if F::IS_SINGLE && weight > F::default() {
                let sum = before + (weight + lost);
                total = if sum > before { sum } else { before };
                lost = (weight + lost) - (total - before);
            }
            *slot = total;
        }
        let locate = |u: F| cumulative.partition_point(|&sum| sum <= u * total && sum < total);
        let half_step = F::of(0.5) * F::EPSILON;
        let mut uniform = || uniform_open_from::<F>(Word::draw(rng)) - half_step;
        if self == Self::Multinomial {
            chosen.fill_with(|| locate(uniform()));
            return Ok(());
        }
        let (offset, count) = (uniform(), F::of_count(chosen.len() as u64));
        for (slot, step) in chosen.iter_mut().zip(0..) {
            *slot = locate((F::of_count(step) + offset) / count);
        }
        shuffle(rng, chosen);
        Ok(())
    }
}

/// Gives each draw an exponential clock that runs at its weight, and keeps the earliest in a heap.
fn first_arrivals<F: Elementary>(
    rng: &mut dyn Rng,
    ln_weights: &mut [F],
    ln_unit: F,
    chosen: &mut [usize],
) -> Result<(), Error> {
    let has_weight = |ln_weight: F| ln_weight >= -F::MAX;
    let found = ln_weights.iter().filter(|&&ln_weight| has_weight(ln_weight)).count();
    Error::require_samples(found as u64, chosen.len() as u64)?;
    let (arrivals, mut filled) = (ln_weights, 0);
    for draw in 0..arrivals.len() {
        if !has_weight(arrivals[draw]) {
            continue;
        }
        arrivals[draw] =
            ln(-ln(uniform_open_from::<F>(Word::draw(rng)))) - (arrivals[draw] - ln_unit);
        if filled < chosen.len() {
            // The heap grows towards its root, at the front.
            filled += 1;
            sink(chosen, chosen.len() - filled, draw, arrivals);
        } else if chosen.first().is_some_and(|&latest| arrivals[draw] < arrivals[latest]) {
            sink(chosen, 0, draw, arrivals);
        }
    }
    for last in (1..chosen.len()).rev() {
        let (latest, displaced) = (chosen[0], chosen[last]);
        sink(&mut chosen[..last], 0, displaced, arrivals);
        chosen[last] = latest;
    }
    Ok(())
}

/// Puts `draw` at or below `at`, in a heap of draws whose root arrives last.
fn sink<F: Elementary>(heap: &mut [usize], mut at: usize, draw: usize, arrivals: &[F]) {
    while let Some(&left) = heap.get(2 * at + 1) {
        let is_right = heap.get(2 * at + 2).is_some_and(|&right| arrivals[right] > arrivals[left]);
        let child = 2 * at + 1 + usize::from(is_right);
        if arrivals[heap[child]] <= arrivals[draw] {
            break;
        }
        (heap[at], at) = (heap[child], child);
    }
    heap[at] = draw;
}

/// Fisher and Yates, with draws that do not depend on the width of `usize`.
pub(crate) fn shuffle<T, R: Rng + ?Sized>(rng: &mut R, items: &mut [T]) {
    for last in (1..items.len()).rev() {
        items.swap(last, integer_up_to(rng, last as u64) as usize);
    }
}
