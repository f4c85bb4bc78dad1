//! Every law against the values of `buffon-dist` and `buffon-multivariate`, and against finite differences.

use buffon_core::math::{self, exp, ln};
use buffon_dist::{self as dist, Density, Univariate, Value};
use buffon_mcmc::{WithGradient, check_gradient};
use buffon_model::Operand;
use buffon_model::prelude::*;
use buffon_multivariate::nalgebra::{Const, Matrix3, Vector3};
use buffon_multivariate::{Dirichlet, InverseWishart, Lkj, MultivariateNormal, Wishart};

/// Past one block of a kernel.
const COPIES: usize = 131;

/// The harness: `statements` must have this log-density at `point`, and the gradient that differences give.
#[track_caller]
fn check(
    name: &str,
    point: &[f64],
    (due, tolerance): (f64, f64),
    statements: impl for<'t> Fn(&Scope<'t>, Vector<'t>) + Send + Sync,
) {
    let model = Model::new(|m| statements(m, m.vector("point", point.len(), flat())));
    let model = model.unwrap_or_else(|error| panic!("{name}: {error}"));
    let found = model.ln_density(point).unwrap_or_else(|error| panic!("{name}: {error}"));
    assert!((found - due).abs() <= tolerance * due.abs().max(1.0), "{name}: {found}, not {due}");
    // Differences cannot see a slope below rounding, so all are tilted. That holds each to 1e-8 at least.
    // They judge their own error by the size of the values, which cancellation hides, so those are raised.
    let mut target = WithGradient::new(|x, gradient| {
        let slopes = model.gradient(x).unwrap_or(vec![f64::NAN; x.len()]);
        gradient.iter_mut().zip(slopes).for_each(|(out, slope)| *out = slope + 1e-3);
        model.ln_density(x).unwrap_or(f64::NAN) + 1e-3 * x.iter().sum::<f64>() + tolerance / 1e-14
    });
    check_gradient(&mut target, &point.to_vec()).unwrap_or_else(|error| panic!("{name}: {error}"));
}

type Make = for<'t> fn(&[Operand<'t, 't>]) -> Law<'t, 't>;

/// A value that moves in proportion to its size with a coordinate that is 0.
fn moving<'t>(value: f64, by: Scalar<'t>) -> Scalar<'t> {
    value * by.exp()
}

/// Checks a family's density, censoring and truncation, from far in one tail to far in the other. Its first
/// `fixed` parameters are counts, and its first `large` ones are counts or shapes, with which rounding grows.
fn check_family<V: Value + Sync, D: Univariate<Value = V> + Density<V>>(
    name: &str,
    make: Make,
    [fixed, large]: [usize; 2],
    parameters: &[f64],
    law: D,
) {
    let name = format!("{name}{parameters:?}");
    let points = [1e-12, 0.01, 0.4, 0.9, 1.0 - 1e-12].map(|p| law.quantile(p).unwrap());
    let is_count = std::any::type_name::<V>() == "u64";
    let origin = vec![0.0; parameters.len() + 2];
    for (at, &point) in points.iter().enumerate() {
        let (x, due) = (point.to_f64(), law.ln_density(&point));
        let shapes = &parameters[..large];
        let size = shapes.iter().copied().chain(is_count.then_some(x)).fold(3.0, f64::max);
        let tolerance = 1e-14 * size * ln(size).max(ln(x.abs().max(1e-300)).abs().min(50.0));
        let is_at_end = [*law.support().start(), *law.support().end()]
            .iter()
            .any(|end| (end.to_f64() - x).abs() <= 1e-6 * x.abs());
        if !due.is_finite() || is_at_end && !is_count {
            continue;
        }
        // Each bit of `repeated` makes one input a vector.
        for repeated in [0_usize, 1, 3, 5, 15] {
            let copies = if repeated == 0 { 1.0 } else { COPIES as f64 };
            check(
                &format!("{name} at {x:?}, form {repeated}"),
                &origin,
                (copies * due, copies * tolerance),
                |m, by| {
                    let input = |place: usize, value: f64, is_fixed: bool| -> Operand<'_, '_> {
                        let one = if is_fixed {
                            m.tape().scalar(value)
                        } else {
                            moving(value, by.at(place))
                        };
                        if repeated >> place & 1 == 1 {
                            m.tape().collect([one; COPIES]).into()
                        } else {
                            one.into()
                        }
                    };
                    let given: Vec<_> = parameters
                        .iter()
                        .enumerate()
                        .map(|(place, &value)| input(place + 1, value, place < fixed))
                        .collect();
                    m.observe("x", input(0, x, is_count), make(&given));
                },
            );
        }
        let Some(&next) = points.get(at + 1).filter(|&&next| next > point && law.sf(next) > 1e-6)
        else {
            continue;
        };
        let atom = if is_count { exp(due) } else { 0.0 };
        let (above, between) =
            (ln(law.sf(point) + atom), ln(law.cdf(next) - law.cdf(point) + atom));
        let middle = law.quantile(0.5 * (law.cdf(point) + law.cdf(next))).unwrap();
        for (form, due) in [above, law.ln_cdf(point), between, law.ln_density(&middle) - between]
            .into_iter()
            .enumerate()
        {
            check(
                &format!("{name} from {x:?}, tail {form}"),
                &origin,
                (due, tolerance.max(1e-12)),
                |m, by| {
                    let parameter = |(place, &value)| {
                        if place < fixed {
                            Operand::from(value)
                        } else {
                            moving(value, by.at(place + 2)).into()
                        }
                    };
                    let law =
                        make(&parameters.iter().enumerate().map(parameter).collect::<Vec<_>>());
                    let [low, high] = [(x, 0), (next.to_f64(), 1)].map(|(end, place)| {
                        if is_count { m.tape().scalar(end) } else { moving(end, by.at(place)) }
                    });
                    match form {
                        0 => m.observe("x", right_censored(low, false), law),
                        1 => m.observe("x", left_censored(low, false), law),
                        2 => m.observe("x", interval_censored(low, high), law),
                        _ => m.observe("x", middle.to_f64(), law.between(low, high)),
                    }
                },
            );
        }
    }
}

macro_rules! families {
    ($($name:ident($($parameter:ident),+) with $fixed:tt is $law:expr, at $cases:expr;)+) => {$(
        mod $name {
            use super::*;

            #[test]
            fn matches_its_family() {
                for case in $cases {
                    let [$($parameter),+] = case;
                    let make: Make = |given| {
                        let &[$($parameter),+] = given else { unreachable!() };
                        buffon_model::laws::$name($($parameter),+)
                    };
                    check_family(stringify!($name), make, $fixed, &case, $law.unwrap());
                }
            }
        }
    )+};
}

const PLACES: [[f64; 2]; 3] = [[0.5, 2.0], [-3e-100, 1e-100], [1e101, 1e100]];
const SHAPES: [[f64; 2]; 5] = [[2.5, 0.7], [0.05, 3.0], [1.0, 1e-100], [300.0, 1e50], [1e5, 1.0]];

families! {
    normal(mean, sd) with [0, 0] is dist::Normal::new(mean, sd), at PLACES;
    cauchy(loc, scale) with [0, 0] is dist::Cauchy::new(loc, scale), at PLACES;
    laplace(loc, scale) with [0, 0] is dist::Laplace::new(loc, scale), at PLACES;
    logistic(loc, scale) with [0, 0] is dist::Logistic::new(loc, scale), at PLACES;
    gumbel(loc, scale) with [0, 0] is dist::Gumbel::new(loc, scale), at PLACES;
    lognormal(mu, sigma) with [0, 0] is dist::LogNormal::new(mu, sigma), at [[0.5, 2.0], [-200.0, 20.0], [1.0, 0.1]];
    student_t(nu, loc, scale) with [0, 0] is dist::Affine::new(dist::StudentT::new(nu).unwrap(), loc, scale),
        at [[3.0, 8.0, 10.0], [0.3, -1e-50, 1e-50], [1e12, 0.5, 1.0]];
    uniform(low, high) with [0, 0] is dist::Uniform::new(low, high), at [[-1.0, 3.0], [1e-90, 3e-90]];
    exponential(rate) with [0, 0] is dist::Exponential::new(rate), at [[0.7], [1e-200], [1e200]];
    gamma(shape, rate) with [0, 1] is dist::Gamma::with_rate(shape, rate), at SHAPES;
    inverse_gamma(shape, scale) with [0, 1] is dist::InverseGamma::new(shape, scale), at SHAPES;
    weibull(shape, scale) with [0, 1] is dist::Weibull::new(shape, scale), at [[1.5, 2.0], [0.1, 1e-20], [30.0, 1e3]];
    pareto(scale, shape) with [0, 0] is dist::Pareto::new(scale, shape), at [[2.0, 2.5], [1e-50, 0.2]];
    beta(a, b) with [0, 2] is dist::Beta::new(a, b), at [[2.0, 4.0], [0.1, 3.0], [1.0, 1.0], [3e3, 1e5]];
    bernoulli(p) with [0, 0] is dist::Bernoulli::new(p), at [[0.3], [1e-9], [0.999]];
    bernoulli_logit(odds) with [0, 0] is dist::Bernoulli::new(math::logistic(odds)), at [[0.3], [-20.0], [3.0]];
    binomial(n, p) with [1, 1] is dist::Binomial::new(n as u64, p), at [[10.0, 0.25], [0.0, 0.5], [1e6, 1e-5], [500.0, 0.999]];
    binomial_logit(n, odds) with [1, 1] is dist::Binomial::new(n as u64, math::logistic(odds)), at [[10.0, -1.0], [1e6, -12.0], [500.0, 3.0]];
    beta_binomial(n, a, b) with [1, 1] is dist::BetaBinomial::new(n as u64, a, b), at [[10.0, 2.0, 3.0], [200.0, 0.1, 0.5], [30.0, 1e4, 3e4]];
    poisson(mean) with [0, 0] is dist::Poisson::new(mean), at [[4.0], [1e-6], [1e6]];
    poisson_log(ln_mean) with [0, 0] is dist::Poisson::new(exp(ln_mean)), at [[1.3], [-14.0], [9.0]];
    negative_binomial(mean, dispersion) with [0, 0] is dist::NegativeBinomial::with_mean(mean, dispersion), at [[4.0, 2.0], [50.0, 0.05], [30.0, 1e4]];
    negative_binomial_log(ln_mean, dispersion) with [0, 0] is dist::NegativeBinomial::with_mean(exp(ln_mean), dispersion), at [[1.0, 2.0], [-5.0, 0.05]];
}

#[test]
fn limits_and_far_tails() {
    let poisson_mass = dist::Poisson::new(exp(1.0)).unwrap().ln_pmf(7);
    check("no overdispersion", &[1.0], (poisson_mass, 1e-13), |m, x| {
        m.observe("k", 7, negative_binomial_log(x.at(0), 1e18))
    });
    let binomial_mass = dist::Binomial::new(9, 0.25).unwrap().ln_pmf(2);
    check("no spread of the chance", &[1.0], (binomial_mass, 1e-13), |m, x| {
        m.observe("k", 2, beta_binomial(9, 1e18 * x.at(0), 3e18))
    });
    check("long odds", &[-800.0], (-800.0, 1e-14), |m, x| {
        m.observe("k", &[true, false], bernoulli_logit(x.at(0)))
    });
    check("certainty", &[0.0], (0.0, 1e-14), |m, x| {
        m.observe("none", &[0, 0], poisson(x.at(0).square()));
        m.observe("all", 5, binomial(5, 1.0));
    });
    let far = dist::Cauchy::new(0.0, 1.0).unwrap().ln_pdf(1e200);
    check("a far Cauchy", &[0.0], (far, 1e-14), |m, x| {
        m.observe("x", 1e200 * x.at(0).exp(), cauchy(0.0, 1.0))
    });
    let tail = dist::TruncatedNormal::new(0.5, 1.0, 40.0, f64::INFINITY).unwrap().ln_pdf(40.01);
    check("a far truncation", &[0.5], (tail, 1e-12), |m, x| {
        m.observe("x", 40.01, normal(x.at(0), 1.0).above(40.0))
    });
    let half = dist::Normal::new(0.0, 2.0).unwrap().ln_pdf(1.0) + ln(2.0);
    check("a half", &[2.0], (half, 1e-14), |m, x| m.observe("x", 1.0, half_normal(x.at(0))));
}

#[test]
fn mixtures_with_censoring_truncation_and_gaps() {
    let (first, second) =
        (dist::Normal::new(1.0, 2.0).unwrap(), dist::Gamma::with_rate(2.0, 0.5).unwrap());
    let density = |x, weight: f64| {
        (weight * first.pdf(x) + 3.0 * second.pdf(x) / second.cdf(6.0)) / (weight + 3.0)
    };
    let above = |x, weight: f64| {
        (weight * first.sf(x) + 3.0 * (1.0 - second.cdf(x) / second.cdf(6.0)).max(0.0))
            / (weight + 3.0)
    };
    let due = ln(density(-1.0, 0.5) * density(2.0, 1.0) * above(4.0, 1.5) * above(7.0, 2.5));
    let (y, seen) = ([Some(-1.0), Some(2.0), Some(4.0), None, Some(7.0)], [1, 1, 0, 1, 0]);
    check("mixture", &[1.0, 2.0, 0.5, 6.0], (due, 1e-13), |m, x| {
        let [mean, shape, rate, limit] = x.entries();
        let parts = [
            normal(mean, shape).weight(rate * &[1, 2, 3, 4, 5]),
            gamma(shape, rate).below(limit).weight(3.0),
        ];
        m.observe("y", right_censored(&y, &seen), mixture(&parts));
    });
}

#[test]
fn choices() {
    let point = [1.0, 2.0, 5.0, 3.0, 0.5, 0.5];
    check("categorical", &point, (ln(5.0 / 8.0 * 1.0 / 8.0), 1e-14), |m, x| {
        m.observe("k", &[Some(2.0), None, Some(0.0)], categorical(x.slice(..3)))
    });
    check("by row", &point, (ln(2.0 / 8.0 * 3.0 / 4.0), 1e-14), |m, x| {
        m.observe("k", &[1, 0], categorical_logit(x.reshape(2, 3).ln()))
    });
    let noise = dist::Logistic::new(0.5, 1.0).unwrap();
    let due = ln(noise.cdf(1.0) * (noise.cdf(5.0) - noise.cdf(2.0)) * noise.sf(5.0));
    check("ordinal", &point, (due, 1e-14), |m, x| {
        m.observe("k", &[0, 2, 3], ordered_logistic(x.at(4), x.slice(..3)))
    });
}

fn symmetric(x: Vector<'_>) -> Matrix<'_> {
    x.gather(&[0, 1, 2, 1, 3, 4, 2, 4, 5]).reshape(3, 3)
}

#[test]
fn vectors_and_matrices() {
    let entries = [2.0, 0.3, -0.5, 1.0, 0.2, 3.0, 4.0, -1.0, 0.1, 0.7, 0.0, 0.9];
    let matrix = |e: &[f64]| Matrix3::new(e[0], e[1], e[2], e[1], e[3], e[4], e[2], e[4], e[5]);
    let (a, b, vector) = (matrix(&entries), matrix(&entries[6..]), |first: usize| {
        Vector3::from_column_slice(&entries[first..first + 3])
    });
    let bell = MultivariateNormal::with_covariance(vector(6), a).unwrap();
    check("normal", &entries, (bell.ln_pdf(&vector(9)), 1e-14), |m, x| {
        m.observe("x", x.slice(9..), multivariate_normal(x.slice(6..9), symmetric(x)))
    });
    check(
        "normal rows",
        &entries,
        (bell.ln_pdf(&vector(6)) + bell.ln_pdf(&vector(9)), 1e-14),
        |m, x| {
            m.observe(
                "x",
                x.slice(6..).reshape(2, 3),
                multivariate_normal_cholesky(x.slice(6..9), symmetric(x).cholesky()),
            );
        },
    );
    check("Wishart", &entries, (Wishart::new(4.0, b).unwrap().ln_pdf(&a), 1e-14), |m, x| {
        m.observe("x", symmetric(x), wishart(x.at(6), symmetric(x.slice(6..))))
    });
    check(
        "inverse Wishart",
        &entries,
        (InverseWishart::new(4.0, b).unwrap().ln_pdf(&a), 1e-14),
        |m, x| {
            m.observe("x", symmetric(x), inverse_wishart(x.at(6), symmetric(x.slice(6..))));
        },
    );

    let shares = [0.2, 1e-9, 0.8 - 1e-9];
    let due = Dirichlet::new(Vector3::new(0.5, 2.0, 30.0)).unwrap().ln_pdf(&shares.into());
    check("Dirichlet", &[0.5, 2.0, 30.0, 0.0], (due, 1e-13), |m, x| {
        m.observe("x", x.at(3).exp() * &shares, dirichlet(x.slice(..3)))
    });

    // The Jacobian from a factor of three rows to its correlations is its middle diagonal entry.
    let (entries, correlation) =
        ([1.0, 0.3, -0.5, 1.0, 0.2, 1.0, 2.5], matrix(&[1.0, 0.3, -0.5, 1.0, 0.2, 1.0]));
    let due = Lkj::new(Const::<3>, 2.5).unwrap().ln_pdf(&correlation) + 0.5 * ln(1.0 - 0.3 * 0.3);
    check("LKJ", &entries, (due, 1e-14), |m, x| {
        m.observe("x", symmetric(x).cholesky(), lkj_cholesky(x.at(6)))
    });
}

#[test]
fn every_constraint_has_its_gradient_and_allocates_nothing() {
    let (gaps, lows) = ([Some(0.4), None, None], [0.0, -1.0]);
    let model = Model::new(|m| {
        let low = m.scalar("low", normal(0.0, 1.0).below(0.5));
        let sd = m.scalar("sd", half_cauchy(1.0));
        m.vector("varying", 2, logistic(low, sd).between(&lows, 3.0 + sd));
        m.scalar("under", flat().below(low));
        m.vector("ordered", 3, laplace(low, sd).above(low).within(Constraint::Ordered));
        m.matrix("sums", 2, 3, normal(low, sd).within(Constraint::SumToZero));
        m.matrix("shares", 2, 3, dirichlet(sd));
        let factor = m.matrix("factor", 3, 3, lkj_cholesky(sd));
        let covariance =
            m.matrix("covariance", 3, 3, wishart(3.0 + sd, factor * factor.transpose()));
        m.impute("gaps", &gaps, multivariate_normal(low, covariance));
        m.vector("none", 0, normal(0.0, 1.0));
    })
    .unwrap();
    let (mut target, dimension) = model.target();
    let point: Vec<f64> = (0..dimension).map(|index| math::sin(index as f64 + 1.0)).collect();
    check_gradient(&mut target, &point).unwrap();
    let values = model.constrain(&point).unwrap();
    assert!(
        values[4] < values[0] && values[0] < values[5] && model.ln_density(&values).is_ok(),
        "{values:?}"
    );
    let mut gradient = point.clone();
    let counted = allocation_counter::measure(|| {
        assert!(
            buffon_mcmc::Target::ln_density_and_gradient(&mut target, &point, &mut gradient)
                .unwrap()
                .is_finite()
        );
    });
    assert_eq!(counted.count_total, 0);
}
