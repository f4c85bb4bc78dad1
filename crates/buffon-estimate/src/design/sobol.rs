//! Sobol points with the direction numbers of Joe and Kuo (2008), under a nested scrambling
//! (Owen 1995) made by hashing (Laine and Karras 2011).
//!
//! Coordinates are kept with their bits reversed. Sums and products carry only upwards, so they
//! then change each binary digit by a function of the more significant ones, as nesting asks.

use alloc::vec::Vec;

use buffon_core::Rng;
use buffon_core::transform::uniform_open_from_word;

/// A line for each dimension from the second on: the inner coefficients of its primitive polynomial,
/// then its initial direction numbers. LICENSE-JOE-KUO has the notice.
const TABLE: &str = include_str!("joe_kuo.txt");
pub(super) const MOST_DIMENSIONS: usize = 1111;
const BITS: usize = 32;
const ROUNDS: usize = 4;

pub(super) type Directions = [u32; BITS];

pub(super) fn directions(dimensions: usize) -> Vec<Directions> {
    let first = core::array::from_fn(|bit| 1 << bit);
    core::iter::once(first).chain(TABLE.lines().map(expand)).take(dimensions).collect()
}

/// The recurrence of Bratley and Fox (1988).
fn expand(line: &str) -> Directions {
    let mut numbers = line.split_ascii_whitespace().filter_map(|number| number.parse::<u32>().ok());
    let polynomial = numbers.next().unwrap_or(0);
    let (mut directions, mut degree) = ([0; BITS], 0);
    for initial in numbers {
        directions[degree] = (initial << (BITS - 1 - degree)).reverse_bits();
        degree += 1;
    }
    for bit in degree..BITS {
        let oldest = directions[bit - degree];
        let taps = (1..degree).filter(|lag| polynomial >> (degree - 1 - lag) & 1 == 1);
        directions[bit] =
            taps.fold(oldest ^ (oldest << degree), |sum, lag| sum ^ directions[bit - lag]);
    }
    directions
}

/// Visits one scrambling of the first `points` points, in Gray-code order.
pub(super) fn visit<R: Rng + ?Sized>(
    rng: &mut R,
    directions: &[Directions],
    points: usize,
    point: &mut [f64],
    mut visitor: impl FnMut(&[f64]),
) {
    let mut keys = || core::array::from_fn(|_| [rng.next_u64(), rng.next_u64() & !1]);
    let mut axes: Vec<(u32, [[u64; 2]; ROUNDS])> = directions.iter().map(|_| (0, keys())).collect();
    for index in 1..=points {
        let bit = index.trailing_zeros() as usize;
        for ((u, (digits, keys)), directions) in point.iter_mut().zip(&mut axes).zip(directions) {
            let scrambled = keys.iter().fold(u64::from(*digits), |word, &[shift, even]| {
                let word = word.wrapping_add(shift);
                word ^ word.wrapping_mul(even)
            });
            *u = uniform_open_from_word(scrambled.reverse_bits());
            *digits ^= directions[bit];
        }
        visitor(point);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unscrambled_points_are_scipys() {
        let all = directions(MOST_DIMENSIONS);
        assert_eq!(all.len(), MOST_DIMENSIONS);
        // scipy.stats.qmc.Sobol(1111, scramble=False), point 1,000,000, times 2²⁰.
        let gray = 1_000_000u32 ^ 500_000;
        let coordinate = |dimension: usize| {
            let bits = (0..BITS).filter(|bit| gray >> bit & 1 == 1);
            bits.fold(0, |sum, bit| sum ^ all[dimension][bit]).reverse_bits() >> 12
        };
        assert_eq!(
            [0, 1, 2, 7, 99, 999, 1110].map(coordinate),
            [27761, 327071, 868217, 17609, 314157, 303831, 424661]
        );
    }
}
