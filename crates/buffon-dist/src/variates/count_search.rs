//! Poisson and binomial draws of a small mean, by inversion from 0 upwards.

use rand::Rng;

use crate::special::real::{Real, table};

/// A mean below [`SEARCH_BELOW`](super::count::SEARCH_BELOW) has less than 1e-29 of its mass beyond.
const COUNTS: usize = 64;

/// 1 / (k + 1).
const RECIPROCALS: [f64; COUNTS] = {
    let (mut table, mut k) = ([0.0; COUNTS], 0);
    while k < COUNTS {
        table[k] = 1.0 / (k + 1) as f64;
        k += 1;
    }
    table
};

/// `rise(k) / (k + 1)` is the mass at k + 1 over the mass at k.
#[inline(always)]
pub(crate) fn search<F: Real, R: Rng + ?Sized>(
    rng: &mut R,
    mass_of_zero: F,
    rise: impl Fn(F) -> F + Copy,
) -> u64 {
    if F::IS_SINGLE {
        by_steps(rng, mass_of_zero, rise)
    } else {
        by_groups(rng, mass_of_zero, rise)
    }
}

/// Above this level, a search in `f32` starts from the far end.
const FAR: f64 = 1.0 / 4096.0;

/// For small chips, on which a branch is cheap.
#[inline(always)]
fn by_steps<F: Real, R: Rng + ?Sized>(rng: &mut R, mass_of_zero: F, rise: impl Fn(F) -> F) -> u64 {
    let (mut left, mut mass) = (F::uniform(rng), mass_of_zero);
    if left < F::of(1.0 - FAR) {
        for (&reciprocal, k) in table!(RECIPROCALS).iter().zip(0..COUNTS as u16) {
            if left < mass {
                return k.into();
            }
            (left, mass) = (left - mass, mass * (rise(k.into()) * reciprocal));
        }
    }
    from_the_top(F::of_count(rng.next_u64()) * F::of(FAR / u64::MAX as f64), mass_of_zero, rise)
}

/// The greatest count with more than `tail` at or above it. Sums from 0 would round that away.
#[cold]
fn from_the_top<F: Real>(tail: F, mass_of_zero: F, rise: impl Fn(F) -> F) -> u64 {
    let mut masses = [mass_of_zero; COUNTS];
    for k in 1..COUNTS {
        masses[k] = masses[k - 1] * (rise(F::from(k as u16 - 1)) * table!(RECIPROCALS)[k - 1]);
    }
    let mut sum = F::of(0.0);
    let passes = |&mass: &F| {
        sum += mass;
        sum > tail
    };
    masses.iter().rposition(passes).unwrap_or_default() as u64
}

/// It takes eight steps between branches, which cost less than one mispredicted branch.
#[inline(always)]
fn by_groups<F: Real, R: Rng + ?Sized>(
    rng: &mut R,
    mass_of_zero: F,
    rise: impl Fn(F) -> F + Copy,
) -> u64 {
    // Rounding can leave the sum short of u, and the draw is then repeated.
    loop {
        let u = F::uniform(rng);
        if mass_of_zero > F::of(0.8) && u < mass_of_zero {
            return 0;
        }
        let mut walk = Walk { mass: mass_of_zero, sum: F::of(0.0) };
        if let Some(k) = walk.cross(0, u, rise).or_else(move || walk.go_on(u, rise)) {
            return k;
        }
    }
}

/// The next mass, and the sum of those before it.
#[derive(Clone, Copy)]
struct Walk<F> {
    mass: F,
    sum: F,
}

impl<F: Real> Walk<F> {
    /// The count in this group at which the sum passes `u`.
    #[inline(always)]
    fn cross(&mut self, group: u16, u: F, rise: impl Fn(F) -> F) -> Option<u64> {
        let mut count = u64::from(8 * group);
        for (&reciprocal, k) in
            table!(RECIPROCALS).as_chunks::<8>().0[usize::from(group)].iter().zip(8 * group..)
        {
            self.sum += self.mass;
            count += u64::from(u >= self.sum);
            self.mass *= rise(F::from(k)) * reciprocal;
        }
        (u < self.sum).then_some(count)
    }

    #[inline(never)]
    fn go_on(mut self, u: F, rise: impl Fn(F) -> F + Copy) -> Option<u64> {
        (1..8).find_map(|group| self.cross(group, u, rise))
    }
}
