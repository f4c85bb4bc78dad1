//! Every operation against finite differences, at every SIMD level, without allocating.

use buffon_autodiff::{DataMatrix, Differentiable, Matrix, Vector, hidden_markov, solve_ode};
use buffon_core::math::{ln, sin};
use buffon_core::transform::uniform;
use buffon_core::{SeedableRng, SimdLevel, Xoshiro256x8};
use buffon_mcmc::check_gradient;

/// Around the widths of lanes, tiles and blocks.
const LENGTHS: [usize; 6] = [0, 1, 7, 33, 128, 131];

fn point(length: usize) -> Vec<f64> {
    let mut rng = Xoshiro256x8::seed_from_u64(length as u64);
    (0..length).map(|_| 0.2 + 0.7 * uniform(&mut rng)).collect()
}

/// Each entry of the result gets a weight of its own, so that no error can cancel.
#[track_caller]
fn check(name: &str, point: &[f64], operation: impl for<'t> Fn(Vector<'t>) -> Vector<'t>) {
    let weights: Vec<f64> = (0..2000).map(|index| 1.5 + sin(index.into())).collect();
    let mut function = Differentiable::new(|x| {
        let result = operation(x);
        result.dot(&weights[..result.len()])
    });
    let value = function.value(point).unwrap_or_else(|error| panic!("{name}: {error}"));
    check_gradient(&mut function, &point.to_vec())
        .unwrap_or_else(|error| panic!("{name} at {point:?}: {error}"));
    let (mut first, mut again) = (point.to_vec(), point.to_vec());
    function.gradient(point, &mut first).unwrap();
    for level in SimdLevel::available() {
        SimdLevel::set_limit(Some(level));
        let counted = allocation_counter::measure(|| {
            assert_eq!(function.gradient(point, &mut again), Ok(value), "{name}")
        });
        assert_eq!((&again, counted.count_total), (&first, 0), "{name} at {level}");
    }
    SimdLevel::set_limit(None);
}

macro_rules! check_each {
    ($point:expr, |$x:ident| $($body:expr),+ $(,)?) => {
        $(check(stringify!($body), $point, |$x| $x.tape().vector($body));)+
    };
}

#[test]
fn functions_of_one_number() {
    macro_rules! functions {
        ($($name:ident at $points:expr;)+) => {$(
            for x in $points {
                check_each!(&[x], |x| x.at(0).$name(), x.$name(), x.reshape(1, 1).$name());
            }
        )+};
    }
    let (line, positive) = ([-30.0, -1.3, -1e-9, 0.0, 0.4, 25.0], [1e-6, 0.3, 1.0, 2.0, 1e5]);
    let (unit, far) = ([1e-6, 0.3, 0.5, 0.999], [-800.0, -40.0, 0.0, 3.0, 800.0]);
    functions! {
        abs at line; square at line; sqrt at positive; recip at positive; exp at line; ln at positive;
        exp_m1 at line; ln_1p at [-0.999, -1e-9, 0.0, 3.0, 1e9]; ln_1p_exp at far; logistic at far;
        ln_1m_exp at [-40.0, -0.7, -1e-5]; ln_logistic at far; logit at unit; tanh at far; sin at line;
        cos at [-30.0, 1e-3, 1.6]; tan at line; asin at unit; acos at unit; atan at line; erf at line;
        ln_gamma at [-2.5, 1e-6, 1.0, 1.46, 1e5]; digamma at positive; normal_cdf at far; ln_normal_cdf at far;
    }
}

#[test]
fn functions_of_two_numbers() {
    for point in [[0.3, 2.0], [7.0, -1.5], [1e-3, 0.0]] {
        check_each!(&point, |x| x.at(0).powf(x.at(1)), x.at(0).max(x.at(1)), x.at(0).min(x.at(1)));
    }
    for point in [[-800.0, 3.0], [2.0, 2.0], [900.0, 901.0]] {
        check_each!(
            &point,
            |x| x.at(0).ln_add_exp(x.at(1)),
            x.ln_add_exp(f64::NEG_INFINITY),
            x.softmax(),
            x.ln_sum_exp()
        );
    }
    check_each!(&[-2.0, 0.0], |x| x.powi(3), x.powi(0), x.powi(1), x.powi(2), x.at(0).powi(-2));
}

#[test]
fn scalar_arithmetic() {
    check_each!(&point(3), |x| {
        let [a, b, c] = x.entries();
        let mut sum = -(a + b) * (a - c) / (2.0 - b * b) + 3.0 / c - c / 4.0 + (1.0 + a) * 2.0
            - (5.0 * b - 1.0);
        sum *= a;
        sum /= b + 1.0;
        sum -= x.tape().scalar(2.0) * c;
        sum += a / a;
        sum
    });
}

#[test]
fn entry_by_entry() {
    for length in LENGTHS {
        let (data, counts) = (point(length), vec![3_u64; length]);
        macro_rules! operators {
            ($($operator:tt)+) => {$(
                check(stringify!($operator), &point(2 * length + 1), |x| {
                    let (a, b, c) = (x.slice(..length), x.slice(length + 1..), x.at(length));
                    let with_tape = (a $operator b).append(a $operator a).append(a $operator c).append(c $operator b);
                    let with_data = (a $operator &data).append(&data $operator b).append(c $operator &data).append(&data $operator c);
                    with_tape.append(with_data).append(a $operator 2.0).append(2.0 $operator b).append(a $operator &counts)
                });
            )+};
        }
        operators!(+ - * /);
        check_each!(
            &point(length + 1),
            |x| -x,
            x.exp(),
            x.sum(),
            x.mean(),
            x.dot(x),
            x.ln_sum_exp(),
            x.powf(x),
            x.max(0.5)
        );
        check_each!(
            &point(length + 1),
            |x| x.ln_add_exp(x.at(0)),
            x.slice(1..).min(&data),
            x.cumulative_sum(),
            x.recurrence(x.at(0))
        );
        check_each!(
            &point(length + 1),
            |x| x.recurrence(x.square()),
            x.tape().vector(&data).recurrence(x.at(0).sqrt())
        );
    }
}

#[test]
fn indexing() {
    for length in LENGTHS {
        let [sorted, mixed]: [Vec<usize>; 2] = [
            (0..length).map(|i| 5 * i / length).collect(),
            (0..length).map(|i| i * i % 5).collect(),
        ];
        check_each!(
            &point(5),
            |x| x.gather(&sorted),
            x.gather(&mixed),
            x.reshape(5, 1).gather_rows(&mixed)
        );
    }
    check_each!(
        &point(6),
        |x| x.slice(2..=4),
        x.prepend(2.0).append(x.at(1).exp()),
        x.tape().vector(&[x.at(3), x.at(0) * x.at(1)])
    );
    check_each!(&point(6), |x| x
        .tape()
        .collect(x.iter().rev().map(|entry| x.tape().collect([entry, entry.exp()]).sum())));
}

fn definite(x: Vector<'_>, size: usize) -> Matrix<'_> {
    let root = x.slice(..size * size).reshape(size, size);
    (root * root.transpose()).add_diagonal(x.at(0))
}

#[test]
fn matrices() {
    let table = DataMatrix::from_fn(2, 3, |row, column| (row + 2 * column) as f64 + 0.5).unwrap();
    macro_rules! on_two_by_three {
        (|$a:ident, $x:ident| $($body:expr),+) => {
            check_each!(&point(9), |$x| $({ let $a = $x.slice(3..).reshape(2, 3); $body }),+)
        };
    }
    on_two_by_three!(
        |a, x| a.transpose(),
        a.row(1),
        a.column(2),
        a.diagonal(),
        a.at(1, 0),
        a.sum(),
        a.sum_of_rows()
    );
    on_two_by_three!(
        |a, x| a.ln_sum_exp_of_rows(),
        a * x.slice(..3),
        a * a.transpose(),
        a.transpose() * a,
        &table * a.transpose()
    );
    on_two_by_three!(
        |a, x| -a + a.exp() - &table,
        x.at(0) * a / 3.0,
        &table / x.at(1) - a,
        a.powf(x.at(0)),
        a.gather_rows(&[1, 1, 0])
    );
    on_two_by_three!(
        |a, x| a.add_diagonal(x.slice(..2)),
        a.scale_rows(x.slice(..2)),
        a.add_to_rows(x.slice(..3))
    );
    for size in [1, 2, 5, 9] {
        let point = point(size * size + 2 * size);
        check_each!(
            &point,
            |x| definite(x, size).cholesky(),
            definite(x, size) * definite(x, size)
        );
        check_each!(
            &point,
            |x| definite(x, size).solve_lower(x.slice(..size)),
            definite(x, size).solve_upper(&point[..size])
        );
        check_each!(&point, |x| definite(x, size)
            .solve_lower_for_rows(x.slice(size * size..).reshape(2, size)));
    }
    for rows in LENGTHS {
        let table =
            DataMatrix::from_fn(rows, 3, |row, column| sin((3 * row + column) as f64)).unwrap();
        check_each!(&point(3), |x| &table * x + &table * x.exp());
    }
}

#[test]
fn operations_of_ones_own() {
    check_each!(
        &point(4),
        |x| x.map_with_slope(|x| (x * ln(x), ln(x) + 1.0)),
        x.at(1).map_with_slope(|x| (3.0 * x, 3.0))
    );
    check_each!(&point(2), |x| x.reduce_with_gradient(|x, gradient| {
        gradient.copy_from_slice(&[x[1], x[0]]);
        x[0] * x[1]
    }));
}

#[test]
fn hidden_states_and_differential_equations() {
    for (states, steps) in [(1, 3), (2, 1), (2, 60), (3, 5), (5, 40)] {
        check_each!(&point(states * (steps + states + 1)), |x| {
            let (emissions, chances) = (x.slice(..states * steps), x.slice(states * steps..));
            let transition = 0.3 * chances.slice(states..).reshape(states, states);
            hidden_markov(
                (30.0 * emissions).reshape(states, steps),
                transition,
                chances.slice(..states),
            )
        });
    }
    check_each!(&point(3), |x| solve_ode(
        [x.at(0), x.at(1)],
        &[0.0, 0.0, 0.5, 4.0],
        1e-10,
        |t, [u, v]| [v + t, -x.at(2) * u]
    ));
}

#[test]
fn a_value_that_is_not_used_may_have_any_derivative() {
    check_each!(
        &[-1.0, 2.0],
        |x| x.sqrt().at(1),
        x.ln().gather(&[1]),
        (x.at(0).sqrt() * x.at(1), x.at(1)).1,
        (x.sqrt() * x.at(1)).at(1)
    );
}
