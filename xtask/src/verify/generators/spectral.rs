//! The spectral test (Coveyou and MacPherson 1967): how far apart the parallel planes lie that hold
//! all of an MCG's tuples. That is 1 over the length of the dual lattice's shortest vector.

use crate::verify::trial::Trial;

/// Hermite's constants to the power of the dimension, from 2 to 6. They give the best lattices.
const HERMITE_POWERS: [f64; 5] = [4.0 / 3.0, 2.0, 4.0, 8.0, 64.0 / 3.0];
const LEAST_MERIT: f64 = 0.6;

/// Records the figure of merit in each dimension, which is 1 for the best conceivable lattice.
pub fn judge(trial: &mut Trial, multiplier: u64, modulus: u64) {
    for (dimensions, hermite) in (2..).zip(HERMITE_POWERS) {
        let best =
            libm::pow(hermite * (modulus as f64) * (modulus as f64), 1.0 / dimensions as f64);
        let merit = (shortest_squared(multiplier, modulus, dimensions) as f64 / best).sqrt();
        let detail = format_args!("{merit:.3}, where {LEAST_MERIT} is wanted");
        trial.holds(format_args!("merit in {dimensions} dimensions"), merit >= LEAST_MERIT, detail);
    }
}

/// For a modulus below 2⁵⁰.
pub fn shortest_squared(multiplier: u64, modulus: u64, dimensions: usize) -> i128 {
    let mut basis = vec![vec![0; dimensions]; dimensions];
    basis[0][0] = i128::from(modulus);
    let mut power = 1;
    for (axis, vector) in basis.iter_mut().enumerate().skip(1) {
        power = power * i128::from(multiplier) % i128::from(modulus);
        (vector[0], vector[axis]) = (-power, 1);
    }
    reduce(&mut basis);
    let mut shortest = basis.iter().map(|vector| dot(vector, vector)).min().unwrap_or(0);
    search(&basis, &orthogonalise(&basis), &vec![0; dimensions], 0.0, &mut shortest);
    shortest
}

fn dot(a: &[i128], b: &[i128]) -> i128 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn plus(vector: &[i128], times: i128, other: &[i128]) -> Vec<i128> {
    vector.iter().zip(other).map(|(a, b)| a + times * b).collect()
}

/// Shortens vectors by multiples of each other for as long as that helps.
fn reduce(basis: &mut [Vec<i128>]) {
    let (count, mut shortened) = (basis.len(), true);
    while std::mem::take(&mut shortened) {
        for (i, j) in (0..count * count).map(|at| (at / count, at % count)).filter(|(i, j)| i != j)
        {
            let (product, square) = (dot(&basis[i], &basis[j]), dot(&basis[j], &basis[j]));
            if 2 * product.abs() > square {
                basis[i] =
                    plus(&basis[i], -(2 * product + square).div_euclid(2 * square), &basis[j]);
                shortened = true;
            }
        }
    }
}

fn projection(vector: &[i128], onto: &[f64]) -> f64 {
    vector.iter().zip(onto).map(|(&a, b)| a as f64 * b).sum::<f64>() / squared(onto)
}

fn squared(vector: &[f64]) -> f64 {
    vector.iter().map(|x| x * x).sum()
}

fn orthogonalise(basis: &[Vec<i128>]) -> Vec<Vec<f64>> {
    let mut axes: Vec<Vec<f64>> = Vec::new();
    for vector in basis {
        let mut rest: Vec<f64> = vector.iter().map(|&x| x as f64).collect();
        for axis in &axes {
            let share = projection(vector, axis);
            rest.iter_mut().zip(axis).for_each(|(x, along)| *x -= share * along);
        }
        axes.push(rest);
    }
    axes
}

/// Tries every combination that could beat `shortest` (Fincke and Pohst 1985), last vector first.
fn search(basis: &[Vec<i128>], axes: &[Vec<f64>], sum: &[i128], used: f64, shortest: &mut i128) {
    let Some((vector, earlier)) = basis.split_last() else {
        *shortest = Some(dot(sum, sum))
            .filter(|&length| length > 0)
            .map_or(*shortest, |length| length.min(*shortest));
        return;
    };
    let axis = &axes[earlier.len()];
    let offset = projection(sum, axis);
    let reach = ((*shortest as f64 - used).max(0.0) / squared(axis)).sqrt() + 1e-6;
    for times in (-offset - reach).ceil() as i128..=(-offset + reach).floor() as i128 {
        let along = offset + times as f64;
        search(
            earlier,
            axes,
            &plus(sum, times, vector),
            used + along * along * squared(axis),
            shortest,
        );
    }
}
