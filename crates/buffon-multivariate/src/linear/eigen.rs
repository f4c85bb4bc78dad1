//! Eigenvalues and eigenvectors of a symmetric matrix: Householder reduction to tridiagonal form,
//! then implicit QR steps with Wilkinson's shift (Golub and Van Loan 2013, section 8.3).

use buffon_core::math::hypot;

use super::{add_scaled, dot, norm};

/// Wilkinson's shift always converges, as a rule in two steps an eigenvalue.
const STEPS_PER_EIGENVALUE: usize = 50;

/// Destroys `matrix`, whose entries should be about 1 at most. The eigenvalues come in no order,
/// each with the matching column of `vectors`. `work` is as long as `values`.
pub(crate) fn symmetric_eigen(
    matrix: &mut [f64],
    values: &mut [f64],
    vectors: &mut [f64],
    work: &mut [f64],
) {
    let n = values.len();
    tridiagonalise(matrix, work);
    accumulate_reflections(matrix, n, vectors);
    let beside = work;
    for i in 0..n {
        values[i] = matrix[i * n + i];
        beside[i] = if i + 1 < n { matrix[(i + 1) * n + i] } else { 0.0 };
    }

    let size = values.iter().chain(&*beside).fold(0.0, |size, x| x.abs().max(size));
    let couples = |entry: &f64| entry.abs() > 0.5 * f64::EPSILON * size;
    for _ in 0..STEPS_PER_EIGENVALUE * n {
        let Some(last) = beside.iter().rposition(couples) else { break };
        let first = beside[..last].iter().rposition(|entry| !couples(entry)).map_or(0, |i| i + 1);
        let columns = &mut vectors[first * n..(last + 2) * n];
        chase_bulge(&mut values[first..last + 2], &mut beside[first..=last], columns, n);
    }
}

/// Leaves the tridiagonal form on and above the diagonal, and each unit reflector below it.
fn tridiagonalise(matrix: &mut [f64], work: &mut [f64]) {
    let n = work.len();
    for k in 0..n - 1 {
        let (column, rest) = matrix[k * n..].split_at_mut(n);
        let (reflector, image) = (&mut column[k + 1..], &mut work[k + 1..]);
        let length = norm(reflector).copysign(reflector[0]);
        rest[k] = -length;
        if length.abs() < 1e-150 {
            reflector.fill(0.0);
            continue;
        }
        reflector[0] += length;
        let length = norm(reflector);
        reflector.iter_mut().for_each(|x| *x /= length);

        image.fill(0.0);
        for (column, &weight) in rest.chunks_exact(n).zip(&*reflector) {
            add_scaled(image, 2.0 * weight, &column[k + 1..]);
        }
        add_scaled(image, -dot(image, reflector), reflector);
        for (j, column) in rest.chunks_exact_mut(n).enumerate() {
            add_scaled(&mut column[k + 1..], -image[j], reflector);
            add_scaled(&mut column[k + 1..], -reflector[j], image);
        }
    }
}

fn accumulate_reflections(reflectors: &[f64], n: usize, product: &mut [f64]) {
    for (j, column) in product.chunks_exact_mut(n).enumerate() {
        column.fill(0.0);
        column[j] = 1.0;
        for k in (0..j).rev() {
            let (reflector, tail) = (&reflectors[k * n + k + 1..(k + 1) * n], &mut column[k + 1..]);
            add_scaled(tail, -2.0 * dot(reflector, tail), reflector);
        }
    }
}

/// One QR step on a block whose entries beside the diagonal all matter.
fn chase_bulge(diagonal: &mut [f64], beside: &mut [f64], vectors: &mut [f64], n: usize) {
    let last = beside.len();
    let (half_gap, corner) = (0.5 * (diagonal[last - 1] - diagonal[last]), beside[last - 1]);
    let shift = diagonal[last]
        - corner * (corner / (half_gap + hypot(half_gap, corner).copysign(half_gap)));
    let (mut lead, mut bulge) = (diagonal[0] - shift, beside[0]);
    for k in 0..last {
        let length = hypot(lead, bulge);
        let (cos, sin) = if length > 0.0 { (lead / length, bulge / length) } else { (1.0, 0.0) };
        if k > 0 {
            beside[k - 1] = length;
        }
        let (gap, coupling) = (diagonal[k + 1] - diagonal[k], beside[k]);
        let moved = sin * (sin * gap + 2.0 * cos * coupling);
        diagonal[k] += moved;
        diagonal[k + 1] -= moved;
        beside[k] = cos * sin * gap + (cos * cos - sin * sin) * coupling;
        lead = beside[k];
        if let Some(next) = beside.get_mut(k + 1) {
            (bulge, *next) = (sin * *next, cos * *next);
        }
        let (left, right) = vectors[k * n..(k + 2) * n].split_at_mut(n);
        for (a, b) in left.iter_mut().zip(right) {
            (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
        }
    }
}
