//! A wrong model gets a message that names its statement, and never a panic.

use buffon_model::Error;
use buffon_model::prelude::*;

/// The model gets a real and a positive parameter to use.
#[track_caller]
fn says(
    message: &str,
    statements: impl for<'t> Fn(&Scope<'t>, Scalar<'t>, Scalar<'t>) + Send + Sync,
) {
    let model = Model::new(|m| {
        statements(m, m.scalar("mu", normal(0.0, 1.0)), m.scalar("sd", exponential(1.0)))
    });
    let error = model.and_then(|model| model.sampler(1).warmup(50).draws(50).sample()).unwrap_err();
    assert!(error.to_string().contains(message), "{error}");
}

const Y: [f64; 3] = [1.0, 2.0, 3.0];

#[test]
fn lengths_that_differ() {
    says("y: it is a vector of 3, but has a vector of 2 for its sd", |m, mu, _| {
        m.observe("y", &Y, normal(mu, &[1.0, 2.0]))
    });
    says("y: a vector of 3 and a vector of 2 do not fit each other in a sum", |m, mu, sd| {
        m.observe("y", &Y, normal(mu * &Y + &[1.0, 2.0], sd))
    });
    says("z: it is a number, but has a vector of 3 for its mean", |m, _, _| {
        _ = m.scalar("z", normal(&Y, 1.0))
    });
    says("y: it is a vector of 3, but has a vector of 1 for its censoring", |m, mu, sd| {
        m.observe("y", right_censored(&Y, &[true]), normal(mu, sd))
    });
    says("y: it is a vector of 3, but has a 2 by 2 matrix for its covariance", |m, mu, _| {
        m.observe("y", &Y, multivariate_normal(mu, &[[1.0, 0.0], [0.0, 1.0]]))
    });
    says("L: it is a 2 by 3 matrix, but", |m, _, _| _ = m.matrix("L", 2, 3, lkj_cholesky(1.0)));
    says("z: it is a vector of 18446744073709551615", |m, _, _| {
        _ = m.vector("z", usize::MAX, flat())
    });
    says("2^24 parameters", |m, _, _| _ = m.matrix("z", 1 << 40, 1 << 40, dirichlet(1.0)));
}

#[test]
fn an_index_out_of_range() {
    says("y: index 2 is out of range for a length of 2; indices start at 0", |m, _, sd| {
        m.observe("y", &Y, normal(m.vector("effect", 2, normal(0.0, 1.0)).gather(&[1, 1, 2]), sd));
    });
    says("after the last statement: index 3", |m, _, _| _ = m.tape().vector(&Y).at(3));
    says("y[3]: 3 is not one of the 3 categories", |m, _, _| {
        m.observe("y", &Y, categorical(m.vector("p", 3, dirichlet(1.0))))
    });
}

#[test]
fn a_name_used_twice() {
    says("mu: this name is used twice", |m, _, _| _ = m.scalar("mu", flat()));
    says("sd: this name is used twice", |m, mu, _| _ = m.record("sd", mu));
    says("y: this name is used twice", |m, mu, sd| {
        Y.iter().for_each(|y| m.observe("y", y, normal(mu, sd)))
    });
}

#[test]
fn data_that_cannot_happen() {
    says("y[2]: it is NaN", |m, mu, sd| m.observe("y", &[1.0, f64::NAN], normal(mu, sd)));
    says("y[1]: inf is outside the support of its normal", |m, mu, sd| {
        m.observe("y", &[f64::INFINITY], normal(mu, sd))
    });
    says("y[2]: 0.0 is outside the support of its gamma: it must be positive", |m, _, sd| {
        m.observe("y", &[1.0, 0.0], gamma(2.0, sd))
    });
    says("y[1]: 1.5 is outside the support of its poisson", |m, _, sd| {
        m.observe("y", &[1.5], poisson(sd))
    });
    says(
        "y[2]: 2.0 is outside the support of its bernoulli_logit: it must be 0 or 1",
        |m, mu, _| m.observe("y", &Y, bernoulli_logit(mu)),
    );
    says("y[3]: 3.0 is above 2.0, where its binomial_logit ends", |m, mu, _| {
        m.observe("y", &Y, binomial_logit(2, mu))
    });
    says("y[1]: 1.0 is below 1.5", |m, mu, sd| m.observe("y", &Y, normal(mu, sd).above(1.5)));
    says("y[2]: the sd of its normal must be positive and finite, but is -2.0", |m, mu, _| {
        m.observe("y", &Y, normal(mu, &[1.0, -2.0, 1.0]))
    });
    says("y: whether it was seen must be 0 or 1, but is 2.0", |m, mu, sd| {
        m.observe("y", right_censored(&Y, &Y), normal(mu, sd))
    });
    says("y[3]: the ends of its interval", |m, mu, sd| {
        m.observe("y", interval_censored(&Y, &[2.0; 3]), normal(mu, sd))
    });
    says("y: the sum of its shares must be 1, but is 6", |m, _, sd| {
        m.observe("y", &Y, dirichlet(sd))
    });
    says("y: a matrix is not positive definite", |m, mu, _| {
        m.observe("y", &[0.0; 2], multivariate_normal(mu, &[[1.0, 2.0], [2.0, 1.0]]))
    });
    says("x[1]: -1.0 is outside", |m, _, sd| {
        _ = m.impute("x", &[Some(-1.0), None], exponential(sd))
    });
}

#[test]
fn laws_in_the_wrong_place() {
    says("k: a parameter must be continuous", |m, _, sd| _ = m.scalar("k", poisson(sd)));
    says("z: the sd of its normal must be positive", |m, _, _| _ = m.scalar("z", normal(0.0, 0.0)));
    says("z: its lower bound 2.0 is not below its upper bound 1.0", |m, _, _| {
        _ = m.scalar("z", uniform(2.0, 1.0))
    });
    says("z: its lower bound NaN", |m, _, _| _ = m.scalar("z", normal(0.0, 1.0).above(f64::NAN)));
    says("y: `flat` and `within`", |m, _, _| m.observe("y", &Y, flat()));
    says("y: its mixture has no component", |m, _, _| m.observe("y", &Y, mixture(&[])));
    says("y: a mixture cannot have both", |m, mu, sd| {
        m.observe("y", &Y, mixture(&[normal(mu, sd), poisson(sd)]))
    });
    says("z: only a family of one variable can be truncated", |m, _, _| {
        _ = m.vector("z", 2, dirichlet(1.0).above(0.1))
    });
}

#[test]
fn statements_that_change_between_calls() {
    says("extra: it is stated in some calls only", |m, mu, _| {
        _ = (mu > 0.5).then(|| m.scalar("extra", normal(0.0, 1.0)))
    });
    says("extra: it is stated in some calls only", |m, mu, _| {
        _ = (mu < 2.5).then(|| m.scalar("extra", normal(0.0, 1.0)))
    });
    says("z: it is a vector of 2, but was a vector of 1", |m, mu, _| {
        _ = m.vector("z", 1 + usize::from(mu > 0.1), normal(0.0, 1.0))
    });
    says("z: its bounds or its constraint change", |m, mu, _| {
        _ = m.scalar("z", normal(0.0, 1.0).above(mu.value()))
    });
}

#[test]
fn no_start() {
    let start = "no start has a finite density and gradient; at the first, ";
    says(
        &format!("{start}y: the sd of its normal must be positive and finite, but is -"),
        |m, mu, sd| m.observe("y", &Y, normal(mu, -sd)),
    );
    says(
        &format!("{start}y[2]: the mean of its normal must be finite, but is NaN"),
        |m, mu, sd| m.observe("y", &Y, normal(mu * &[1.0, f64::NAN, 1.0], sd)),
    );
    says(&format!("{start}mu: the derivative of the log-density by it is NaN"), |m, mu, _| {
        m.add("kink", (0.0 * mu).sqrt())
    });
    says(&format!("{start}penalty[1]: it is NaN"), |m, _, sd| m.add("penalty", (-sd * &Y).ln()));
}

#[test]
fn other_failures_are_errors_too() {
    says("improper", |m, _, _| _ = m.scalar("free", flat()));
    says("ratio: it is inf at a draw", |m, _, sd| _ = m.record("ratio", sd / 0.0));
    let model = Model::new(|m| m.observe("y", 1.0, normal(m.scalar("mu", flat()), 1.0))).unwrap();
    assert!(
        model
            .sample_prior(1, 10)
            .unwrap_err()
            .to_string()
            .starts_with("mu: there are no draws from a flat prior")
    );
    assert!(matches!(model.ln_density(&[]), Err(Error::Unsuited(_))));
    assert!(matches!(model.sampler(1).draws(u64::MAX).sample(), Err(Error::Unsuited(_))));
    assert!(matches!(model.sampler(1).chains(0).sample(), Err(Error::Sampler(_))));
    assert!(matches!(model.sampler(1).start(&[f64::NAN]).sample(), Err(Error::NoStart(_))));
    let other = Model::new(|m| m.observe("y", &Y, normal(m.scalar("nu", flat()), 1.0))).unwrap();
    let fit = model.sample(1).unwrap();
    assert_eq!(other.predict(&fit, 1).unwrap_err().to_string(), "the fit has no draws of nu");
    assert!(model.leave_one_out(&fit).is_err());
    assert!(Model::new(|_| ()).unwrap().sample(1).is_err());
}
