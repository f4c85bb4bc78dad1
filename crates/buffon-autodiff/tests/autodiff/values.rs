//! What the operations compute, against formulas and identities.

use buffon_autodiff::{DataMatrix, Differentiable, Vector, hidden_markov, solve_ode};
use buffon_core::math::{self, exp, ln, sin_cos};
use buffon_dist::special::{digamma, lanes, ln_gamma};
use buffon_dist::{NegativeBinomial, Normal};

#[track_caller]
fn gives(
    point: &[f64],
    operation: impl for<'t> Fn(Vector<'t>) -> Vector<'t>,
    due: &[f64],
    tolerance: f64,
) {
    let mut found = Vec::new();
    let mut function = Differentiable::new(|x| {
        found = operation(x).to_vec();
        x.sum()
    });
    function.value(point).unwrap();
    let is_close = |(a, b): (&f64, &f64)| a == b || (a - b).abs() <= tolerance * b.abs();
    assert!(
        found.len() == due.len() && found.iter().zip(due).all(is_close),
        "{found:?}, not {due:?}"
    );
}

#[test]
fn stable_forms_keep_their_digits_at_the_edges() {
    let line = [
        f64::NEG_INFINITY,
        -800.0,
        -37.0,
        -1.0,
        -1e-300,
        0.0,
        1e-17,
        0.3,
        9.0,
        700.0,
        f64::INFINITY,
    ];
    gives(&line, |x| x.ln_1p_exp(), &line.map(math::ln_1p_exp), 1e-15);
    gives(&line, |x| x.logistic(), &line.map(math::logistic), 1e-15);
    gives(&line, |x| x.ln_logistic(), &line.map(|x| -math::ln_1p_exp(-x)), 1e-15);
    gives(&line[3..], |x| x.ln_1p(), &line.map(math::ln_1p)[3..], 1e-15);
    gives(&line, |x| x.ln_add_exp(x), &line.map(|x| x + ln(2.0)), 1e-15);
    let standard = Normal::new(0.0, 1.0).unwrap();
    gives(&line, |x| x.ln_normal_cdf(), &line.map(|x| standard.ln_cdf(x)), 1e-13);
    gives(&line, |x| x.normal_cdf(), &line.map(|x| standard.cdf(x)), 1e-12);
    let rows = [-1000.0, -1000.0, f64::NEG_INFINITY, f64::NEG_INFINITY, 3.0, f64::INFINITY];
    gives(
        &rows,
        |x| x.reshape(3, 2).ln_sum_exp_of_rows(),
        &[ln(2.0) - 1000.0, rows[2], rows[5]],
        1e-15,
    );
}

#[test]
fn the_gamma_functions_in_lanes_match_the_careful_ones() {
    for x in (-3000..3000).map(|step| exp(0.1013 * f64::from(step))) {
        let (value, slope) = lanes::ln_gamma(x);
        assert!((value - ln_gamma(x)).abs() <= 2e-15 * ln_gamma(x).abs().max(1.0), "{x}");
        assert!((slope - digamma(x)).abs() <= 1e-13 * digamma(x).abs().max(1.0), "{x}");
    }
    for (a, k) in [(1e-8, 3), (0.7, 0), (2.5, 40), (1e6, 5), (1e15, 100)] {
        let mass = NegativeBinomial::with_mean(1.0, a).unwrap().ln_pmf(k);
        let due = mass + ln_gamma(k as f64 + 1.0) + (a + k as f64) * math::ln_1p(1.0 / a);
        assert!((lanes::ln_rising(a, k as f64).0 - due).abs() < 1e-12, "{a} {k}");
    }
}

#[test]
fn indexing_and_recurrences() {
    let x = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
    gives(
        &x,
        |x| x.gather(&[5, 0, 0]).prepend(9.0).append(&[7, 8]),
        &[9.0, 6.0, 1.0, 1.0, 7.0, 8.0],
        0.0,
    );
    gives(
        &x[..3],
        |x| x.cumulative_sum().append(x.recurrence(&[9.0, 10.0, 2.0])),
        &[1.0, 3.0, 6.0, 1.0, 12.0, 27.0],
        0.0,
    );
    gives(&x, |x| x.reshape(2, 3).transpose().flatten(), &[1.0, 4.0, 2.0, 5.0, 3.0, 6.0], 0.0);
    gives(
        &x,
        |x| {
            x.reshape(2, 3).scale_rows(&[1, 10]).add_to_rows(&[0, 0, 1]).add_diagonal(0.5).flatten()
        },
        &[1.5, 2.0, 4.0, 40.0, 50.5, 61.0],
        0.0,
    );
    gives(&x, |x| (x.reshape(2, 3) * x.reshape(3, 2)).flatten(), &[22.0, 28.0, 49.0, 64.0], 0.0);
}

#[test]
fn runs_of_indices_may_change_between_calls() {
    let indices = [
        [1; 20],
        [0; 20],
        std::array::from_fn(|at| at % 2),
        std::array::from_fn(|at| at / 17),
        [2; 20],
    ];
    let mut calls = indices.iter();
    let mut total = Differentiable::new(|x| x.gather(calls.next().unwrap()).sum());
    for due in [[0.0, 20.0], [20.0, 0.0], [10.0, 10.0], [17.0, 3.0]] {
        let mut gradient = [0.0; 2];
        assert_eq!(
            (total.gradient(&[1.0, 100.0], &mut gradient), gradient),
            (Ok(due[0] + 100.0 * due[1]), due)
        );
    }
    assert!(total.value(&[1.0, 100.0]).is_err());
}

#[test]
fn a_table_multiplies_as_its_rows_do() {
    let rows: Vec<[f64; 2]> = (0..70).map(|row| [f64::from(row), 1.0]).collect();
    let (table, due) =
        (DataMatrix::from_rows(&rows).unwrap(), rows.iter().map(|row| 2.0 * row[0] + 3.0));
    gives(&[2.0, 3.0], |x| &table * x, &due.collect::<Vec<_>>(), 0.0);
    gives(&[1.0], |x| (x.at(0) * &table).max(&table).flatten(), rows.as_flattened(), 0.0);
}

#[test]
fn a_factor_and_its_solves_undo_each_other() {
    let matrix = [4.0, 2.0, -2.0, 2.0, 10.0, 2.0, -2.0, 2.0, 6.0];
    gives(
        &matrix,
        |x| x.reshape(3, 3).cholesky().flatten(),
        &[2.0, 0.0, 0.0, 1.0, 3.0, 0.0, -1.0, 1.0, 2.0],
        0.0,
    );
    let right = [1.0, -2.0, 0.5];
    gives(
        &matrix,
        |x| {
            let factor = x.reshape(3, 3).cholesky();
            x.reshape(3, 3) * factor.transpose().solve_upper(factor.solve_lower(&right))
        },
        &right,
        1e-15,
    );
}

#[test]
fn hidden_states_are_summed_over_all_paths() {
    let (transition, first) = ([[0.9, 0.1], [0.3, 0.7]], [0.2, 0.8]);
    let emissions: Vec<f64> =
        (0..24).map(|index| -400.0 - f64::from(index * index % 13) * 9.0).collect();
    let ln_path = |path: usize| {
        let state = |step: usize| path >> step & 1;
        let chance = |step: usize| {
            if step == 0 { first[state(0)] } else { transition[state(step - 1)][state(step)] }
        };
        (0..12).map(|step| ln(chance(step)) + emissions[12 * state(step) + step]).sum()
    };
    let due = math::ln_sum_exp(&(0..1 << 12).map(ln_path).collect::<Vec<f64>>());
    gives(
        &emissions,
        |x| {
            let tape = x.tape();
            tape.vector(hidden_markov(
                x.reshape(2, 12),
                tape.matrix(&transition),
                tape.vector(&first),
            ))
        },
        &[due],
        1e-14,
    );
}

#[test]
fn an_oscillator_is_followed_at_any_scale() {
    for (size, pace) in [(1.0, 1.0), (1e-12, 1e6), (1e9, 1e-7)] {
        let times = [0.0, 1.0, 20.0].map(|time| time / pace);
        let due = [0.0, 1.0, 20.0].map(|time| [size * sin_cos(time).0, size * sin_cos(time).1]);
        gives(
            &[0.0, size],
            |x| solve_ode(x.entries(), &times, 1e-8, |_, [u, v]| [pace * v, -pace * u]).flatten(),
            due.as_flattened(),
            1e-6,
        );
    }
}
