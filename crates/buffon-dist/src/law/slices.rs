//! The functions on slices. Real numbers go through the short path in lanes, and those that it
//! leaves through the careful one. Counts repeat, so each distinct one is worked out once.

use core::cell::Cell;

use buffon_core::dispatch;

use super::tails::Side;
use super::{DensityLaw, Law, careful_tail, inverse, is_in_bulk, is_inner_level, point_by};
use crate::error::Check;
use crate::traits::add_logarithms;
use crate::traits::value::{Ordered, within};
use crate::variates::block::BLOCK;
use crate::{Error, InvalidProbability};

/// The points that an iteration takes together, and carries on with until the last has settled.
const GROUP: usize = 32;
/// A shorter slice of counts does not repay a [`Memory`].
const WORTH_REMEMBERING: usize = 32;
const REMEMBERED: usize = 128;

pub(crate) fn ln_densities<L: DensityLaw>(
    law: &L,
    points: &[L::Point],
    out: &mut [f64],
) -> Result<(), Error> {
    Check("ln_density_slice").room(points.len(), out.len())?;
    if !law.runs_in_lanes() {
        map_counts(points, out, &|k| law.ln_density_at(k));
        return Ok(());
    }
    for (points, out) in points.chunks(4 * BLOCK).zip(out.chunks_mut(4 * BLOCK)) {
        if !short_ln_densities(law, points, out) {
            let left = out.iter_mut().zip(points).filter(|(short, _)| !short.is_finite());
            left.for_each(|(slot, &x)| *slot = law.careful_ln_density(x));
        }
    }
    Ok(())
}

/// Whether the short path served every point.
#[inline(never)]
fn short_ln_densities<L: DensityLaw>(law: &L, points: &[L::Point], out: &mut [f64]) -> bool {
    #[inline(always)]
    fn run<L: DensityLaw>(law: &L, points: &[L::Point], out: &mut [f64]) -> bool {
        // A finite value times 0 has no bit set but its sign.
        let (front, mut doubts) = (law.ln_front(), 0);
        for (slot, &x) in out.iter_mut().zip(points) {
            *slot = law.short_ln_density_at(x, front);
            doubts |= (*slot * 0.0).to_bits();
        }
        doubts << 1 == 0
    }
    dispatch!(_ => run(law, points, out))
}

pub(crate) fn ln_density_sum<L: DensityLaw>(law: &L, points: &[L::Point]) -> f64 {
    if !law.runs_in_lanes() && points.len() >= WORTH_REMEMBERING {
        let (memory, ln_density) = (Memory::new(), |k| law.ln_density_at(k));
        return points.iter().fold(0.0, |sum, &k| sum + memory.get(k, &ln_density));
    }
    let (mut terms, mut sum) = ([0.0; 2 * BLOCK], 0.0);
    for points in points.chunks(terms.len()) {
        let terms = &mut terms[..points.len()];
        let part = match ln_densities(law, points, terms).map(|()| sum_in_lanes(terms)) {
            Ok(part) if !part.is_nan() => part,
            _ => terms.iter().copied().fold(0.0, add_logarithms),
        };
        sum = add_logarithms(sum, part);
    }
    sum
}

/// Sixteen running sums, whatever the hardware.
pub(crate) fn sum_in_lanes(terms: &[f64]) -> f64 {
    let (rounds, rest) = terms.as_chunks::<16>();
    let sums = dispatch!(_ => {
        let mut sums = [0.0; 16];
        for round in rounds {
            for lane in 0..16 {
                sums[lane] += round[lane];
            }
        }
        sums
    });
    let quarters = [0, 1, 2, 3].map(|i| (sums[i] + sums[i + 4]) + (sums[i + 8] + sums[i + 12]));
    quarters.iter().chain(rest).fold(0.0, |sum, term| sum + term)
}

pub(crate) fn cdfs<L: Law>(law: &L, points: &[L::Point], out: &mut [f64]) -> Result<(), Error> {
    Check("cdf_slice").room(points.len(), out.len())?;
    if L::Point::IS_COUNT {
        map_counts(points, out, &|k| law.tail(Side::Lower, k));
        return Ok(());
    }
    let ((groups, rest), (slots, last_slots)) = (points.as_chunks(), out.as_chunks_mut::<GROUP>());
    dispatch!(_ => for (group, slots) in groups.iter().zip(slots) {
        *slots = law.short_tails(Side::Lower, group);
        if !slots.iter().fold(true, #[inline(always)] |all, &tail| all & is_in_bulk(tail)) {
            let left = slots.iter_mut().zip(group).filter(|(short, _)| !is_in_bulk(**short));
            left.for_each(|(slot, &x)| *slot = careful_tail(law, Side::Lower, x));
        }
    });
    last_slots.iter_mut().zip(rest).for_each(|(slot, &x)| *slot = law.tail(Side::Lower, x));
    Ok(())
}

pub(crate) fn quantiles<L: Law>(
    law: &L,
    levels: &[f64],
    out: &mut [L::Point],
) -> Result<(), Error> {
    Check("quantile_slice").room(levels.len(), out.len())?;
    let (low, high) = law.bounds().into_inner();
    let memory = (L::Point::IS_COUNT && levels.len() >= WORTH_REMEMBERING).then(Memory::new);
    let careful = |p: f64| {
        InvalidProbability::check(p).map(|p| match &memory {
            Some(memory) => point_by(law, Side::Lower, p, &|k| memory.get(k, &|k| law.tails(k))),
            None => law.point_at(Side::Lower, p),
        })
    };
    let ((groups, rest), (slots, last_slots)) = (levels.as_chunks(), out.as_chunks_mut::<GROUP>());
    for (group, slots) in groups.iter().zip(slots) {
        let serves = |x: f64, p: f64| (x.abs() < f64::INFINITY) & is_inner_level(p);
        let (short, serves_all): ([f64; GROUP], bool) = dispatch!(_ => {
            let (short, mut all) = (law.short_quantiles::<GROUP>(Side::Lower, group), true);
            for i in 0..GROUP {
                slots[i] = within(L::Point::exactly(short[i]), low, high);
                all &= serves(short[i], group[i]);
            }
            (short, all)
        });
        for i in (0..if serves_all { 0 } else { GROUP }).filter(|&i| !serves(short[i], group[i])) {
            slots[i] = careful(group[i])?;
        }
    }
    for (slot, &p) in last_slots.iter_mut().zip(rest) {
        *slot = inverse(law, Side::Lower, p)?;
    }
    Ok(())
}

fn map_counts<K: Ordered + Copy>(counts: &[K], out: &mut [f64], f: &dyn Fn(K) -> f64) {
    if counts.len() < WORTH_REMEMBERING {
        return out.iter_mut().zip(counts).for_each(|(slot, &k)| *slot = f(k));
    }
    let memory = Memory::new();
    out.iter_mut().zip(counts).for_each(|(slot, &k)| *slot = memory.get(k, f));
}

/// The last value of a function at each remainder of its argument.
struct Memory<T> {
    counts: [Cell<u64>; REMEMBERED],
    values: [Cell<T>; REMEMBERED],
}

impl<T: Copy + Default> Memory<T> {
    fn new() -> Self {
        // No count belongs in the place that it is first entered at.
        let counts = core::array::from_fn(|place| Cell::new(place as u64 + 1));
        Self { counts, values: core::array::from_fn(|_| Cell::default()) }
    }

    #[inline(always)]
    fn get<K: Ordered + Copy>(&self, k: K, f: &dyn Fn(K) -> T) -> T {
        let place = k.rank() as usize % REMEMBERED;
        if self.counts[place].get() != k.rank() {
            self.enter(place, k, f);
        }
        self.values[place].get()
    }

    #[cold]
    fn enter<K: Ordered + Copy>(&self, place: usize, k: K, f: &dyn Fn(K) -> T) {
        self.values[place].set(f(k));
        self.counts[place].set(k.rank());
    }
}
