//! A wrong operation is an error that names it, and never a panic.

use buffon_autodiff::{DataMatrix, Differentiable, Vector, hidden_markov, solve_ode};

#[track_caller]
fn says(text: &str, operation: impl for<'t> Fn(Vector<'t>) -> Vector<'t>) {
    // What follows a refusal must cope with its stand-in.
    let mut function =
        Differentiable::new(|x| (operation(x).exp() + x).gather(&[0]).sum() + x.at(0));
    let error = function.gradient(&[1.0, 2.0, 2.0, 1.0], &mut [0.0; 4]).unwrap_err().to_string();
    assert!(error.contains(text), "{error}");
}

#[test]
fn shapes_that_do_not_fit() {
    let table = DataMatrix::from_rows(&[[1.0; 3]; 2]).unwrap();
    says("a vector of 4 and a vector of 3 do not fit each other in a sum", |x| x + &[1.0; 3]);
    says("a vector of 4 and a vector of 1", |x| x.powf(x.slice(..1)));
    says("a vector of 4 and a 2 by 2 matrix", |x| x / x.reshape(2, 2));
    says("a 2 by 3 matrix and a vector of 4", |x| &table * x);
    says("a 2 by 2 matrix and a 2 by 3 matrix", |x| (x.reshape(2, 2) - &table).flatten());
    says("a 2 by 2 matrix and a vector of 4", |x| x.reshape(2, 2) * x);
    says("`reshape`", |x| x.reshape(usize::MAX, 3).transpose().flatten());
    says("`entries`", |x| x.tape().vector(&x.entries::<5>()));
    says("a recurrence", |x| x.recurrence(&[1.0]));
    says("a square matrix is needed", |x| x.reshape(1, 4).cholesky().flatten());
    says("a triangular solve", |x| x.reshape(2, 2).solve_upper(x));
    says("`scale_rows`", |x| x.reshape(2, 2).scale_rows(x).flatten());
    says("`add_to_rows`", |x| x.reshape(2, 2).add_to_rows(x).flatten());
    says("a vector of 2 and a vector of 4", |x| x.reshape(2, 2).add_diagonal(x).flatten());
    says("a number is needed", |x| x * x.at(0).max(x));
    says("`hidden_markov`", |x| x * hidden_markov(x.reshape(2, 2), x.reshape(2, 2), x));
}

#[test]
fn indices_out_of_range() {
    says("index 4 is out of range for a length of 4", |x| x.gather(&[0, 4]));
    says("index 9", |x| x * x.at(9));
    says("index 4", |x| x.slice(2..5));
    says("index 5", |x| x.slice(5..));
    says("index 2 is out of range for a length of 2", |x| x.reshape(2, 2).row(2));
    says("index 2", |x| x.reshape(2, 2).column(2));
    says("index 7", |x| x.reshape(2, 2).gather_rows(&[1, 7]).flatten());
}

#[test]
fn sizes_past_the_limit() {
    says("2^27", |x| x.map_with_jacobian(usize::MAX, |_, _, _| ()));
    says("2^27", |x| {
        let long = x.gather(&vec![0; 20_000]);
        (long.reshape(20_000, 1) * long.reshape(1, 20_000)).flatten()
    });
    says("2^27", |x| x.slice(..0).reshape(usize::MAX, 0).ln_sum_exp_of_rows());
}

#[test]
fn points_without_a_value() {
    let undefined = |text: &str, operation: &dyn for<'t> Fn(Vector<'t>) -> Vector<'t>| {
        let error =
            Differentiable::new(|x| operation(x).sum()).value(&[1.0, 2.0, 2.0, 1.0]).unwrap_err();
        assert!(
            matches!(error, buffon_autodiff::Error::Undefined(cause) if cause.contains(text)),
            "{error}"
        );
    };
    undefined("not positive definite", &|x| x.reshape(2, 2).cholesky().flatten());
    undefined("not symmetric", &|x| (x + &[9, 1, 0, 9]).reshape(2, 2).cholesky().flatten());
    undefined("its solution ends", &|x| {
        solve_ode([x.at(0)], &[0.0, 2.0, 3.0], 1e-6, |_, [y]| [y * y]).flatten()
    });
    undefined("too stiff", &|x| {
        solve_ode([x.at(0)], &[0.0, 1.0], 1e-6, |t, [y]| [1e9 * (t - y)]).flatten()
    });
    says("in order", |x| solve_ode([x.at(0)], &[1.0, 0.0], 1e-6, |_, y| y).flatten());
}

#[test]
fn bad_data() {
    let message = |rows: &[&[f64]]| DataMatrix::from_rows(rows).unwrap_err().to_string();
    assert!(message(&[&[1.0, 2.0], &[3.0, f64::NAN]]).contains("NaN in row 1 and column 1"));
    assert!(message(&[&[1.0, 2.0], &[3.0]]).contains("a vector of 2 and a vector of 1"));
    assert!(DataMatrix::from_fn(usize::MAX, 2, |_, _| 0.0).is_err());
    assert!(Differentiable::new(|x| x.sum()).gradient(&[1.0], &mut []).is_err());
}
