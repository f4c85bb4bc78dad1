//! Truncation of every family, far out and to narrow intervals.

use buffon_dist::catalogue::{Any, Dynamic};
use buffon_dist::*;

use crate::draws::{assert_close, assert_follows, draws};
use crate::harness::cases;

const INFINITY: f64 = f64::INFINITY;

#[test]
fn a_truncated_normal_agrees_with_the_family() {
    for (lo, hi, tolerance) in [
        (-1.0, 2.0, 1e-12),
        (0.0, INFINITY, 1e-12),
        (3.0, INFINITY, 1e-12),
        (38.0, INFINITY, 1e-10),
        (-INFINITY, -1000.0, 1e-7),
        (30.0, 30.001, 1e-10),
        (-1e-20, 3e-20, 1e-12),
        (1e-12, 2e-12, 1e-12),
    ] {
        let truncated = Truncated::new(Normal::new(0.0, 1.0).unwrap(), lo, hi).unwrap();
        let truth = TruncatedNormal::new(0.0, 1.0, lo, hi).unwrap();
        for p in [1e-30, 1e-4, 0.3, 0.9] {
            let x = truth.quantile(p).unwrap();
            assert_close(truncated.quantile(p).unwrap(), x, 1e-12);
            assert_close(truncated.isf(p).unwrap(), truth.isf(p).unwrap(), 1e-12);
            assert_close(truncated.cdf(x), truth.cdf(x), tolerance);
            assert_close(truncated.pdf(x), truth.pdf(x), tolerance);
        }
        assert_close(truncated.mean().unwrap(), truth.mean().unwrap(), 1e-9);
        assert_close(truncated.variance().unwrap(), truth.variance().unwrap(), 1e-7);
        assert_follows(&truncated, &truth);
    }
}

#[test]
fn memoryless_tails_are_right_far_beyond_underflow() {
    let exponential = Exponential::new(2.0).unwrap();
    let far = Truncated::new(exponential, 1e7, INFINITY).unwrap();
    assert_follows(&far, &Affine::new(exponential, 1e7, 1.0).unwrap());
    let pareto = Truncated::new(Pareto::new(1.0, 30.0).unwrap(), 1e100, INFINITY).unwrap();
    assert_follows(&pareto, &Pareto::new(1e100, 30.0).unwrap());

    let geometric = Geometric::new(0.25).unwrap();
    let far = Truncated::new(geometric, 1_000_000, u64::MAX).unwrap();
    let excess: Vec<u64> = draws(&far, 0, 10_000, 999).iter().map(|k| k - 1_000_000).collect();
    crate::draws::assert_fits(&geometric, &excess);
    assert_close(far.mean().unwrap(), 1e6 + 3.0, 1e-13);

    let start = 10_u64.pow(17);
    let narrow = Truncated::new(Zipf::new(1 << 62, 0.5).unwrap(), start, start + 99).unwrap();
    assert_follows(&narrow, &DiscreteUniform::new(start, start + 99).unwrap());
}

/// Lends a boxed family to `Truncated`.
pub struct Borrowed<'a, T>(pub &'a dyn Dynamic<T>);

macro_rules! lend {
    ($($name:ident($($x:ident: $argument:ty)?) -> $result:ty),+) => {
        $(fn $name(&self $(, $x: $argument)?) -> $result { self.0.$name($($x)?) })+
    };
}

impl<T: Value> Univariate for Borrowed<'_, T> {
    type Value = T;

    lend!(
        cdf(x: T) -> f64, sf(x: T) -> f64, ln_cdf(x: T) -> f64, ln_sf(x: T) -> f64,
        quantile(p: f64) -> Result<T, InvalidProbability>, isf(p: f64) -> Result<T, InvalidProbability>,
        support() -> std::ops::RangeInclusive<T>, mean() -> Option<f64>, variance() -> Option<f64>
    );
}

impl<T: Value> Density<T> for Borrowed<'_, T> {
    lend!(ln_density(x: &T) -> f64);
}

fn check_quantiles<T: Value>(base: &dyn Dynamic<T>, around: fn(T) -> [T; 2]) -> usize {
    let [lower, upper] =
        [&|p| base.quantile(p).unwrap(), &|p| base.isf(p).unwrap()] as [&dyn Fn(f64) -> T; 2];
    let intervals = [
        (lower(0.2), lower(0.7)),
        (lower(0.4), lower(0.4001)),
        (upper(1e-9), upper(0.0)),
        (lower(1e-300), lower(1e-290)),
        (upper(1e-290), upper(0.0)),
    ];
    let built =
        intervals.iter().filter_map(|&(lo, hi)| Truncated::new(Borrowed(base), lo, hi).ok());
    let check = |truncated: Truncated<_>| {
        for p in [1e-6, 0.3, 0.8] {
            let x = truncated.quantile(p).unwrap();
            let [before, after] = around(x).map(|x| truncated.cdf(x));
            let support = truncated.support();
            assert!(support.contains(&x), "{base:?} on {support:?}");
            let brackets =
                (before <= p * (1.0 + 1e-7) || x == *support.start()) && after >= p * (1.0 - 1e-7);
            assert!(brackets, "{base:?} on {support:?}: {before}, {p}, {after} at {x:?}");
        }
    };
    built.map(check).count()
}

#[test]
fn quantiles_invert_the_distribution_function_for_every_family() {
    let blur = |x: f64| {
        let x = x.clamp(f64::MIN, f64::MAX);
        [(x - 1e-13 * x.abs()).next_down(), (x + 1e-13 * x.abs()).next_up()]
    };
    for case in cases() {
        let checked = match &case.distribution {
            Any::Real(base) => check_quantiles(&**base, blur),
            Any::Count(base) => check_quantiles(&**base, |k| [k.saturating_sub(1), k]),
        };
        assert!(checked > 0, "{}", case.label);
    }
}

#[test]
fn both_bounds_are_included() {
    let data =
        Truncated::new(Empirical::new([1.0, 2.0, 2.0, 3.0, 9.0]).unwrap(), 2.0, 3.0).unwrap();
    assert_close(data.cdf(2.0), 2.0 / 3.0, 1e-15);
    assert_eq!((data.quantile(0.1), data.quantile(0.9)), (Ok(2.0), Ok(3.0)));
    let single = Truncated::new(Poisson::new(4.0).unwrap(), 500, 500).unwrap();
    assert_eq!((draws(&single, 0, 3, 3), single.cdf(499)), (vec![500; 3], 0.0));
}

#[test]
fn an_interval_without_mass_is_refused() {
    let beta = Beta::new(2.0, 4.0).unwrap();
    for (lo, hi) in [(2.0, 3.0), (-1.0, 0.0), (0.5, 0.5), (1.0, INFINITY)] {
        assert_eq!(Truncated::new(beta, lo, hi), Err(Error::NoMass));
    }
    assert!(
        Truncated::new(beta, 0.6, 0.5).is_err() && Truncated::new(beta, f64::NAN, 0.5).is_err()
    );
    let gap = Categorical::new([1.0, 0.0, 0.0, 1.0]).unwrap();
    assert_eq!(Truncated::new(gap.clone(), 1, 2), Err(Error::NoMass));
    assert_eq!(gap.given(|k| k == 1), Err(Error::NoMass));
}

/// A fill takes one exponential variate for each draw, so each can be held to its exact quantile.
#[test]
fn a_long_fill_of_a_thin_slice_is_the_exact_inverse() {
    use buffon_core::transform::fill_exponential;

    let infinity = f64::INFINITY;
    let bumpy = || {
        Mixture::new(
            [("normal 0 1", 1.0), ("normal 7.1 1e-3", 1e-13)]
                .map(|(text, weight)| (text.parse::<AnyFamily>().unwrap(), weight)),
        )
    };
    let plain = |text: &str| Mixture::new([(text.parse::<AnyFamily>().unwrap(), 1.0)]);
    for (base, lo, hi) in [
        (plain("normal 0 1"), 8.0, infinity),
        (plain("normal 0 1"), -30.001, -30.0),
        (plain("gamma 2.5 1"), 0.0, 0.01),
        (plain("cauchy 0 1"), 1e6, infinity),
        (plain("pareto 1 0.1"), 1e20, infinity),
        (plain("beta 2 4"), 0.99, 1.0),
        (bumpy(), 7.0, infinity),
    ] {
        let thin = Truncated::new(base.unwrap(), lo, hi).unwrap();
        let (mut depths, mut filled) = ([0.0; 1024], [0.0; 1024]);
        let mut source = crate::draws::rng();
        depths.chunks_mut(256).for_each(|block| fill_exponential(&mut source, block));
        thin.fill(&mut crate::draws::rng(), &mut filled);
        for (depth, x) in depths.into_iter().zip(filled) {
            let ln_tail = |x: f64| if lo > 0.0 { thin.ln_sf(x) } else { thin.ln_cdf(x) };
            let rounding = 8.0 * (ln_tail(x.next_up()) - ln_tail(x.next_down())).abs();
            assert!((ln_tail(x) + depth).abs() <= 1e-10 + rounding, "{thin:?} at {x}");
        }
    }
}
