//! Normal pairs from a random radius and direction: the Box-Muller and polar methods.

use rand_core::Rng;

use super::{in_blocks, unit};
use crate::dispatch;
use crate::float::{Float, Word};
use crate::math::{Elementary, ln_normal, sin_cos_turns};

#[inline(always)]
fn box_muller_from<F: Elementary>(radius_word: F::Word, angle_word: F::Word) -> [F; 2] {
    let radius = (F::of(-2.0) * ln_normal(unit::open_from::<F>(radius_word))).root();
    let (sin, cos) = sin_cos_turns(unit::open_from::<F>(angle_word));
    [radius * cos, radius * sin]
}

#[inline]
pub(super) fn box_muller<F: Elementary, R: Rng + ?Sized>(rng: &mut R) -> [F; 2] {
    box_muller_from(F::Word::draw(rng), F::Word::draw(rng))
}

pub(super) fn fill_box_muller<F: Elementary>(rng: &mut dyn Rng, out: &mut [F]) {
    in_blocks(rng, out, |rng, words| {
        let (radii, rest) = words.split_at_mut(words.len() / 2);
        let (angles, unpaired) = rest.split_at_mut(radii.len());
        dispatch!(_ => for (radius, angle) in radii.iter_mut().zip(angles) {
            let [x, y] = box_muller_from::<F>(*radius, *angle);
            (*radius, *angle) = (x.bits(), y.bits());
        });
        if let [word] = unpaired {
            *word = box_muller_from::<F>(*word, F::Word::draw(rng))[0].bits();
        }
    });
}

/// A point of the open square around the unit disc, off both axes.
#[inline(always)]
fn in_square<F: Float>(words: [F::Word; 2]) -> [F; 2] {
    let coordinate = |word| unit::open_from::<F>(word) * F::of(2.0) - F::of(1.0);
    [coordinate(words[0]), coordinate(words[1])]
}

#[inline(always)]
fn squared_radius<F: Float>([x, y]: [F; 2]) -> F {
    x * x + y * y
}

#[inline(always)]
fn stretch<F: Elementary>(point: [F; 2]) -> [F; 2] {
    let squared = squared_radius(point);
    let factor = (F::of(-2.0) * ln_normal(squared) / squared).root();
    [point[0] * factor, point[1] * factor]
}

#[inline]
pub(super) fn polar<F: Elementary, R: Rng + ?Sized>(rng: &mut R) -> [F; 2] {
    loop {
        let point = in_square::<F>([F::Word::draw(rng), F::Word::draw(rng)]);
        if squared_radius(point) < F::of(1.0) {
            return stretch(point);
        }
    }
}

pub(super) fn fill_polar<F: Elementary>(rng: &mut dyn Rng, out: &mut [F]) {
    let (pairs, unpaired) = out.as_chunks_mut::<2>();
    for block in pairs.chunks_mut(super::BLOCK / 2) {
        let mut kept = 0;
        while kept < block.len() {
            F::Word::fill(rng, bytemuck::cast_slice_mut(block[kept..].as_flattened_mut()));
            let first_candidate = kept;
            for candidate in first_candidate..block.len() {
                let point = in_square::<F>(block[candidate].map(F::bits));
                block[kept] = point;
                kept += usize::from(squared_radius(point) < F::of(1.0));
            }
        }
        dispatch!(_ => for point in block {
            *point = stretch(*point);
        });
    }
    if let [last] = unpaired {
        *last = polar(rng)[0];
    }
}
