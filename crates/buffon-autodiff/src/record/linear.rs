//! Products, factors and solves on slices that hold a matrix row by row, and their reverses (Giles
//! 2008; for the factor, Smith 1995).

use buffon_core::linear::dot;

use super::Span;
use super::sums::add_scaled;

/// `left` has `rows` by `inner` entries, and `right` `inner` by `columns`.
#[inline(always)]
pub(crate) fn product(
    [left, right]: [&[f64]; 2],
    [rows, inner, columns]: [usize; 3],
    out: &mut [f64],
) {
    for row in 0..rows {
        let (left, out) = (&left[row * inner..][..inner], &mut out[row * columns..][..columns]);
        if let [out] = out {
            *out = dot(left, right);
            continue;
        }
        out.fill(0.0);
        for (at, &factor) in left.iter().enumerate() {
            add_scaled(out, factor, &right[at * columns..]);
        }
    }
}

#[inline(always)]
pub(super) fn reverse_product(
    values: &[f64],
    [left, right]: [Span; 2],
    [rows, inner, columns]: [usize; 3],
    outputs: &[f64],
    adjoints: &mut [f64],
) {
    let (lefts, rights) = (&values[left.values()], &values[right.values()]);
    for row in 0..rows {
        let (lefts, outputs) =
            (&lefts[row * inner..][..inner], &outputs[row * columns..][..columns]);
        if left.is_active() {
            let by_left = &mut adjoints[left.slot + row * inner..][..inner];
            if let [output] = *outputs {
                add_scaled(by_left, output, rights);
            } else {
                for (at, adjoint) in by_left.iter_mut().enumerate() {
                    *adjoint += dot(outputs, &rights[at * columns..]);
                }
            }
        }
        if right.is_active() {
            let by_right = &mut adjoints[right.slots()];
            if let [output] = *outputs {
                add_scaled(by_right, output, lefts);
            } else {
                for (at, &factor) in lefts.iter().enumerate() {
                    add_scaled(&mut by_right[at * columns..], factor, outputs);
                }
            }
        }
    }
}

/// Uses up the factor's adjoints, and adds to those of the matrix on and below its diagonal.
#[inline(always)]
pub(super) fn reverse_cholesky(
    factor: &[f64],
    size: usize,
    [by_factor, by_matrix]: [&mut [f64]; 2],
) {
    for row in (0..size).rev() {
        let (above, by_row) = by_factor.split_at_mut(row * size);
        let entries = &factor[row * size..][..=row];
        let by_pivot = 0.5 * by_row[row] / entries[row];
        by_matrix[row * size + row] += by_pivot;
        add_scaled(&mut by_row[..row], -2.0 * by_pivot, entries);
        for column in (0..row).rev() {
            let earlier = &factor[column * size..][..=column];
            let by_entry = by_row[column] / earlier[column];
            by_matrix[row * size + column] += by_entry;
            add_scaled(&mut by_row[..column], -by_entry, earlier);
            add_scaled(&mut above[column * size..][..=column], -by_entry, entries);
        }
    }
}

/// Replaces each stretch b of `sides` by the x with L x = b.
#[inline(always)]
pub(crate) fn solve(factor: &[f64], size: usize, sides: &mut [f64]) {
    for side in sides.chunks_exact_mut(size.max(1)) {
        for row in 0..size {
            let entries = &factor[row * size..][..=row];
            side[row] = (side[row] - dot(&entries[..row], side)) / entries[row];
        }
    }
}

/// Turns the solutions' adjoints into those of the right-hand sides.
#[inline(always)]
pub(super) fn reverse_solve(
    [factor, solutions]: [&[f64]; 2],
    size: usize,
    adjoints: &mut [f64],
    mut by_factor: Option<&mut [f64]>,
) {
    let length = size.max(1);
    for (solution, adjoints) in
        solutions.chunks_exact(length).zip(adjoints.chunks_exact_mut(length))
    {
        for row in (0..size).rev() {
            let entries = &factor[row * size..][..=row];
            let by_side = adjoints[row] / entries[row];
            adjoints[row] = by_side;
            add_scaled(&mut adjoints[..row], -by_side, entries);
            if let Some(by_factor) = &mut by_factor {
                add_scaled(&mut by_factor[row * size..][..=row], -by_side, solution);
            }
        }
    }
}
