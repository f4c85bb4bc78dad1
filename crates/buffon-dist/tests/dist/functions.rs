//! The functions that the reference tables do not hold: those on slices and of log-probabilities,
//! the mode, the higher moments and the entropy.

use buffon_core::transform;
use buffon_dist::catalogue::{Any, Dynamic};
use buffon_dist::*;
use libm::{exp, log};

use crate::draws::{Value, assert_close, draws, either, rng};
use crate::harness::{Case, cases};

/// Mostly in the bulk, with some that every short path must pass on.
pub fn levels() -> Vec<f64> {
    let mut levels = vec![0.0; 101];
    transform::fill_uniform(&mut rng(), &mut levels);
    for (slot, level) in
        levels.iter_mut().step_by(11).zip([0.0, 1.0, 0.5, 1e-30, 1e-12, 1.0 - 1e-12, 0.25])
    {
        *slot = level;
    }
    levels
}

fn check_slices<T: Value>(d: &dyn Dynamic<T>, strays: &[T]) {
    let same = |a: f64, b: f64| a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan());
    let (levels, mut points) = (levels(), vec![T::default(); 101]);
    d.quantile_slice(&levels, &mut points).unwrap();
    for (&p, x) in levels.iter().zip(&points) {
        assert_eq!(x.bits(), d.quantile(p).unwrap().bits(), "{d:?} at {p}");
    }
    points.splice(40..40, strays.iter().copied());
    let (mut cdfs, mut logarithms) = (vec![0.0; points.len()], vec![0.0; points.len()]);
    d.cdf_slice(&points, &mut cdfs).unwrap();
    d.ln_density_slice(&points, &mut logarithms).unwrap();
    for ((x, cdf), ln) in points.iter().zip(cdfs).zip(logarithms) {
        assert!(same(cdf, d.cdf(*x)) && same(ln, d.ln_density(x)), "{d:?} at {x:?}");
        assert!((exp(d.ln_cdf(*x)) - cdf).abs() < 1e-6 || cdf.is_nan(), "{d:?} at {x:?}: {cdf}");
    }
    let sample = draws(d, 0, 700, 700);
    let terms = || sample.iter().map(|x| d.ln_density(x));
    let (sum, size) = (terms().sum::<f64>(), terms().map(f64::abs).sum::<f64>());
    let got = d.ln_density_sum(&sample);
    assert!(
        got == sum || (got - sum).abs() <= 1e-13 * size || sum.is_nan() && !got.is_nan(),
        "{d:?}"
    );
    assert!(
        d.cdf_slice(&points, &mut []).is_err() && d.ln_density_slice(&points, &mut []).is_err()
    );
    assert!(
        d.quantile_slice(&[1.5; 40], &mut points[..40]).is_err()
            && d.quantile_slice(&[], &mut points).is_err()
    );
}

#[test]
fn slices_have_the_bits_of_single_calls() {
    for case in cases() {
        match &case.distribution {
            Any::Real(d) => {
                let (low, high) = d.support().into_inner();
                let outside = [low.next_down(), low - 0.5, high.next_up(), high + 0.5, low - 1e9];
                for x in outside.into_iter().filter(|x| !d.support().contains(x)) {
                    let expected = (f64::NEG_INFINITY, f64::from(x > high), f64::from(x < low));
                    assert_eq!((d.ln_density(&x), d.cdf(x), d.sf(x)), expected, "{d:?} at {x:?}");
                }
                let strays = [f64::NAN, f64::INFINITY, f64::MIN, 0.0, -1.0, 5e-324];
                check_slices(&**d, &[&strays[..], &outside].concat());
            }
            Any::Count(d) => check_slices(&**d, &[0, 1, 128, 129, 1 << 63, u64::MAX]),
        }
    }
}

#[test]
fn quantiles_of_logarithms_invert_the_logarithms_of_the_tails() {
    assert_close(
        Normal::new(0.0, 1.0).unwrap().quantile_of_ln(-1e5).unwrap(),
        -447.197_893_678_525_1,
        1e-14,
    );
    let far = Gamma::with_rate(2.0, 1.0).unwrap().isf_of_ln(-1e4).unwrap();
    assert_close(far - log(1.0 + far), 1e4, 1e-15);
    for case in cases() {
        for ln_p in [-1e-30, -0.1, -3.0, -800.0, -1e5] {
            let holds =
                |at: f64, past: f64| at >= ln_p * (1.0 + 1e-9) && past <= ln_p * (1.0 - 1e-9);
            match &case.distribution {
                Any::Real(d) => {
                    let x = d.isf_of_ln(ln_p).unwrap().clamp(f64::MIN, f64::MAX);
                    let [before, after] =
                        [(x - 1e-11 * x.abs()).next_down(), (x + 1e-11 * x.abs()).next_up()];
                    assert!(holds(d.ln_sf(before), d.ln_sf(after)), "{d:?} at {ln_p}: {x:?}");
                }
                Any::Count(d) => {
                    let k = d.quantile_of_ln(ln_p).unwrap();
                    let before = k.checked_sub(1).map_or(f64::NEG_INFINITY, |k| d.ln_cdf(k));
                    assert!(holds(d.ln_cdf(k), before), "{d:?} at {ln_p}: {k}");
                }
            }
        }
        assert!(
            either!(&case.distribution, d => d.quantile_of_ln(1e-300).is_err() && d.isf_of_ln(f64::NAN).is_err())
        );
    }
}

/// Points with their weights and log-densities: all the counts that matter, or quantiles at the
/// nodes of the tanh-sinh rule.
fn nodes(any: &Any) -> Option<Vec<[f64; 3]>> {
    match any {
        Any::Count(d) => {
            let (low, high) = (d.quantile(1e-30).unwrap(), d.isf(1e-30).unwrap());
            let node = |k| [(k - low) as f64, exp(d.ln_density(&k)), d.ln_density(&k)];
            (high - low < 200_000).then(|| (low..=high).map(node).collect())
        }
        Any::Real(d) => {
            const STEP: f64 = 1.0 / 64.0;
            let node = |i: i32| {
                let t = STEP * (f64::from(i) + 0.5);
                let p = 1.0 / (1.0 + exp(libm::sinh(t.abs())));
                let x = if i < 0 { d.quantile(p) } else { d.isf(p) }.unwrap();
                [x, STEP * libm::cosh(t) * p * (1.0 - p), d.ln_density(&x)]
            };
            let [low, high] = [0.25, 0.75].map(|p| d.quantile(p).unwrap());
            (high - low > 1e-5 * high.abs()).then(|| (-420..420).map(node).collect())
        }
    }
}

#[test]
fn modes_moments_and_entropies_agree_with_quadrature() {
    let more = [
        "weibull 9 1",
        "weibull 11 1",
        "log_logistic 11 1",
        "gev 0 1 -0.05",
        "chi 99999",
        "chi 100001",
    ];
    let further = [
        "inverse_gamma 7 2",
        "pareto 1 6",
        "fisher_f 3 14",
        "noncentral_t 101 4",
        "zeta 9",
        "student_t inf",
    ];
    let (mut failures, mut compared) = (Vec::new(), 0);
    for Case { label, distribution } in
        cases().into_iter().chain(more.into_iter().chain(further).map(Case::new))
    {
        let Some(nodes) = nodes(&distribution).filter(|_| !label.starts_with("empirical")) else {
            continue;
        };
        let mean_of = |f: &dyn Fn(f64, f64) -> f64| {
            nodes
                .iter()
                .filter(|node| node[1] > 0.0)
                .map(|&[x, weight, ln]| weight * f(x, ln))
                .sum::<f64>()
        };
        let (mean, reach) =
            (mean_of(&|x, _| x), mean_of(&|x, _| (x - nodes[nodes.len() / 2][0]).abs()));
        let moment = |power| mean_of(&|x, _| libm::pow((x - mean) / reach, power));
        let (entropy, peak) = (
            mean_of(&|_, ln| if ln.is_finite() { -ln } else { 0.0 }),
            nodes.iter().map(|node| node[2]),
        );
        // The rule converges slowly over a kink. It cannot see mass that rounds to a pole, nor a
        // moment that is made beyond tails of 1e-150.
        let has_kink = label.starts_with("laplace") || label.starts_with("triangular");
        let is_lost = nodes.iter().any(|node| !node[2].is_finite() && node[1] > 1e-9);
        if is_lost || label == "lognormal 10 10" {
            continue;
        }
        let expected = [
            ("variance", moment(2.0) * reach * reach),
            ("skewness", moment(3.0) / libm::pow(moment(2.0), 1.5)),
            ("kurtosis", moment(4.0) / (moment(2.0) * moment(2.0)) - 3.0),
            ("entropy", entropy),
        ];
        let got = either!(&distribution, d => [d.variance(), d.skewness(), d.excess_kurtosis(), d.entropy()]);
        for ((name, expected), got) in
            expected.into_iter().zip(got).filter(|(it, _)| it.1.is_finite())
        {
            let scale = if name == "variance" { expected } else { expected.abs().max(1.0) };
            compared += usize::from(got.is_some());
            if got.is_some_and(|got| {
                !((got - expected).abs() <= scale * if has_kink { 1e-4 } else { 1e-7 })
            }) || (got, name) == (None, "entropy")
            {
                failures.push(format!("{label}: the {name} is {got:?}, not {expected:?}"));
            }
        }
        let at_mode = either!(&distribution, d => d.ln_density(&d.mode().unwrap_or(d.median())));
        let highest = peak.fold(f64::NEG_INFINITY, f64::max);
        if !(at_mode >= highest - 1e-9) {
            failures.push(format!("{label}: the mode has {at_mode}, below {highest}"));
        }
    }
    assert!(failures.is_empty() && compared > 500, "{compared} compared: {failures:#?}");
}

#[test]
fn moments_are_given_just_where_they_exist() {
    let families = |order: f64| {
        let (inverse, next) = (1.0 / order, order + 1.0);
        [
            format!("student_t {order}"),
            format!("pareto 1 {order}"),
            format!("inverse_gamma {order} 1"),
            format!("fisher_f 3 {}", 2.0 * order),
            format!("frechet {order} 1"),
            format!("log_logistic {order} 1"),
            format!("gev 0 1 {inverse}"),
            format!("generalized_pareto 0 1 {inverse}"),
            format!("noncentral_t {order} 1"),
            format!("noncentral_f 3 {} 1", 2.0 * order),
            format!("zeta {next}"),
        ]
    };
    for order in [0.5, 1.0, 1.5, 2.0, 2.5, 3.5, 4.0, 4.5] {
        for label in families(order) {
            let got = either!(&Case::new(&label).distribution, d => [d.mean(), d.variance(), d.skewness(), d.excess_kurtosis()]);
            let expected = [1.0, 2.0, 3.0, 4.0].map(|power| power < order);
            assert_eq!(got.map(|moment| moment.is_some_and(f64::is_finite)), expected, "{label}");
        }
    }
}

#[test]
fn parameters_read_back_and_other_forms_agree() -> Result<(), Error> {
    let gamma = Gamma::with_scale(2.0, 4.0)?;
    assert_eq!((gamma.shape(), gamma.rate(), gamma.scale()), (2.0, 0.25, 4.0));
    assert_eq!(TruncatedNormal::new(1.0, 2.0, 0.0, 1.0)?.untruncated(), Normal::new(1.0, 2.0)?);
    for (mean, dispersion) in [(3.0, 2.0), (1e-9, 5.0), (7.0, 1e18), (1e9, 0.5)] {
        let counts = NegativeBinomial::with_mean(mean, dispersion)?;
        assert_close(counts.mean().unwrap(), mean, 1e-12);
        assert_close(counts.variance().unwrap(), mean + mean * mean / dispersion, 1e-12);
    }
    let mirrored = Affine::new(gamma, 1.0, -2.0)?;
    assert_eq!((mirrored.mode(), mirrored.skewness()), (Some(-7.0), gamma.skewness().map(|x| -x)));
    let tied = Empirical::new([1.0, 2.0, 2.0, 7.0])?;
    assert_eq!(tied.mode(), Some(2.0));
    assert_close(tied.entropy().unwrap(), 1.5 * log(2.0), 1e-15);
    assert_close(tied.skewness().unwrap(), 13.5 / libm::pow(5.5, 1.5), 1e-15);

    let (mut indices, mut counts) = ([0; 300], [0; 300]);
    WeightedIndex::new([3_u32, 0, 1])?.fill(&mut rng(), &mut indices);
    Categorical::new([3.0, 0.0, 1.0])?.fill(&mut rng(), &mut counts);
    assert_eq!(indices, counts.map(|k| k as usize));
    assert!(WeightedIndex::new([1, -1]).is_err());
    assert_eq!(StandardNormal.sample(&mut rng()), Normal::new(0.0, 1.0)?.sample(&mut rng()));
    Ok(())
}
