//! The error of the lane functions in ulps, against 106-bit series. `--nocapture` prints it.

use buffon_core::{SeedableRng, Xoshiro256x8, math, transform};

const POINTS: usize = 100_000;

/// An unevaluated sum of two floats (Dekker 1971).
#[derive(Clone, Copy)]
struct Wide(f64, f64);

impl Wide {
    fn plus(self, other: Self) -> Self {
        let sum = self.0 + other.0;
        let part = sum - self.0;
        let rest = (self.0 - (sum - part)) + (other.0 - part) + self.1 + other.1;
        Self(sum + rest, rest - ((sum + rest) - sum))
    }

    fn times(self, other: Self) -> Self {
        let product = self.0 * other.0;
        let rest = libm::fma(self.0, other.0, -product) + self.0 * other.1 + self.1 * other.0;
        Self(product, 0.0).plus(Self(rest, 0.0))
    }

    fn over(self, divisor: f64) -> Self {
        let quotient = self.0 / divisor;
        Self(quotient, (libm::fma(-quotient, divisor, self.0) + self.1) / divisor)
    }

    /// `x` less the nearest multiple of a constant given in three parts, and that multiple.
    fn reduce(x: f64, constant: [f64; 3]) -> (Self, f64) {
        let k = (x / constant[0]).round();
        let less = |r: Self, part| r.plus(Self(-k, 0.0).times(Self(part, 0.0)));
        (constant.into_iter().fold(Self(x, 0.0), less), k)
    }
}

/// eˣ as a factor and a power of two.
fn wide_exp(x: f64) -> (Wide, i32) {
    let (r, k) =
        Wide::reduce(x, [std::f64::consts::LN_2, 2.3190468138462996e-17, 5.707708438416212e-34]);
    let one = Wide(1.0, 0.0);
    ((1..22).rev().fold(one, |sum, n| one.plus(sum.times(r).over(n.into()))), k as i32)
}

/// sin(x + `quadrants` π/2).
fn wide_sin(x: f64, quadrants: f64) -> Wide {
    let half_pi = [std::f64::consts::FRAC_PI_2, 6.123233995736766e-17, -1.4973849048591698e-33];
    let (r, k) = Wide::reduce(x, half_pi);
    let quadrant = (k + quadrants).rem_euclid(4.0);
    let (one, shift) = (Wide(1.0, 0.0), 1.0 - quadrant % 2.0);
    let series = (1..13)
        .rev()
        .map(|n| 2.0 * f64::from(n) + shift)
        .fold(one, |sum, n| one.plus(sum.times(r).times(r).over(-n * (n - 1.0))));
    let value = if shift == 1.0 { series.times(r) } else { series };
    value.over(if quadrant < 2.0 { 1.0 } else { -1.0 })
}

fn ulp(x: f64) -> f64 {
    x.abs().next_up() - x.abs()
}

fn arguments(ranges: &[(f64, f64)]) -> Vec<f64> {
    let mut rng = Xoshiro256x8::seed_from_u64(1);
    let ranges = ranges.iter().flat_map(|range| std::iter::repeat_n(range, POINTS));
    ranges.map(|(low, high)| low + (high - low) * transform::uniform(&mut rng)).collect()
}

/// Checks that lanes and scalar agree, and that the error stays within the documented `bound`.
fn measure<T: Copy + PartialEq + std::fmt::Debug>(
    (name, bound): (&str, f64),
    arguments: Vec<T>,
    (scalar, lanes): (impl Fn(T) -> T, fn(&mut [T])),
    ulps: impl Fn(T, T) -> f64,
) {
    let mut values = arguments.clone();
    lanes(&mut values);
    let mut worst = 0f64;
    for (x, y) in arguments.into_iter().zip(values) {
        assert_eq!(scalar(x), y);
        let error = ulps(x, y).abs();
        assert!(error.is_finite(), "{name}({x:?})");
        worst = worst.max(error);
    }
    println!("{name}: {worst:.3} ulp");
    assert!(worst <= bound, "{name}: {worst} ulp");
}

const ANGLES: [(f64, f64); 3] = [(-0.8, 0.8), (-10.0, 10.0), (-1e6, 1e6)];

#[test]
fn f64_errors_are_as_documented() {
    let mut positive = arguments(&[(0.5, 2.0), (0.99, 1.01), (0.0, 10.0)]);
    positive.extend(arguments(&[(-744.0, 709.0)]).into_iter().map(libm::exp));
    measure(("ln", 0.84), positive, (math::ln, math::ln_in_place), |x, y| {
        let (factor, power) = wide_exp(y);
        factor.plus(Wide(-libm::scalbn(x, -power), 0.0)).0 / factor.0 / ulp(y)
    });
    let exponents = arguments(&[(-1.0, 1.0), (-708.0, 709.0)]);
    measure(("exp", 1.04), exponents, (math::exp, math::exp_in_place), |x, y| {
        let (factor, power) = wide_exp(x);
        factor.plus(Wide(-libm::scalbn(y, -power), 0.0)).0 / ulp(factor.0)
    });
    let error = |quadrants| move |x, y: f64| wide_sin(x, quadrants).plus(Wide(-y, 0.0)).0 / ulp(y);
    measure(
        ("sin", 2.22),
        arguments(&ANGLES),
        (|x| math::sin_cos(x).0, math::sin_in_place),
        error(0.0),
    );
    measure(
        ("cos", 2.22),
        arguments(&ANGLES),
        (|x| math::sin_cos(x).1, math::cos_in_place),
        error(1.0),
    );
}

#[test]
fn f32_errors_are_as_documented() {
    let narrow = |ranges: &[_]| arguments(ranges).into_iter().map(|x| x as f32).collect::<Vec<_>>();
    let error = |truth: fn(f64) -> f64| {
        move |x: f32, y: f32| {
            (truth(x.into()) - f64::from(y)) / f64::from(y.abs().next_up() - y.abs())
        }
    };
    let mut positive = narrow(&[(0.5, 2.0), (0.99, 1.01), (0.0, 10.0)]);
    positive.extend(narrow(&[(-103.0, 88.0)]).into_iter().map(libm::expf));
    measure(("ln_f32", 0.88), positive, (math::ln_f32, math::ln_in_place_f32), error(libm::log));
    let exponents = narrow(&[(-1.0, 1.0), (-104.0, 88.0)]);
    measure(
        ("exp_f32", 1.01),
        exponents,
        (math::exp_f32, math::exp_in_place_f32),
        error(libm::exp),
    );
    measure(
        ("sin_f32", 1.42),
        narrow(&ANGLES),
        (|x| math::sin_cos_f32(x).0, math::sin_in_place_f32),
        error(libm::sin),
    );
    measure(
        ("cos_f32", 1.42),
        narrow(&ANGLES),
        (|x| math::sin_cos_f32(x).1, math::cos_in_place_f32),
        error(libm::cos),
    );
}

#[test]
fn special_values_follow_ieee() {
    let infinity = f64::INFINITY;
    assert_eq!([0.0, -0.0, 1.0, infinity].map(math::ln), [-infinity, -infinity, 0.0, infinity]);
    assert_eq!(
        [-infinity, -746.0, -745.0, 0.0, 710.0, infinity].map(math::exp),
        [0.0, 0.0, 5e-324, 1.0, infinity, infinity]
    );
    let undefined =
        [math::ln(-1.0), math::ln(f64::NAN), math::exp(f64::NAN), math::sin_cos(infinity).0];
    assert!(undefined.iter().all(|x| x.is_nan()));
    assert_eq!([-200.0, 89.0].map(math::exp_f32), [0.0, f32::INFINITY]);
    let mut angles = [1.0, 1e22];
    math::sin_in_place(&mut angles);
    assert_eq!(angles, [math::sin_cos(1.0).0, -0.8522008497671888]);
}

/// Each result y is put back into an equation that defines it. What is left over, divided by the
/// equation's slope, is the error.
#[test]
fn errors_of_the_scalar_functions_are_as_documented() {
    fn check(
        (name, bound): (&str, f64),
        function: fn(f64) -> f64,
        ranges: &[(f64, f64)],
        error: impl Fn(f64, f64) -> f64,
    ) {
        let ulps = |x| (error(x, function(x)) / ulp(function(x))).abs();
        let worst = arguments(ranges).into_iter().map(ulps).max_by(f64::total_cmp).unwrap();
        println!("{name}: {worst:.3} ulp");
        assert!(worst < bound, "{name}: {worst} ulp");
    }
    let w = |x| Wide(x, 0.0);
    let gap = |a: Wide, b: Wide| a.plus(b.over(-1.0)).0;
    let e = |x| {
        let (factor, power) = wide_exp(x);
        factor.times(w(libm::scalbn(1.0, power)))
    };
    let (sin, cos, one) = (|x| wide_sin(x, 0.0), |x| wide_sin(x, 1.0), w(1.0));
    let (line, unit) = (&[(-1e-3, 1e-3), (-2.0, 2.0), (-30.0, 30.0)], &[(-1.0, 1.0)]);

    check(("exp_m1", 1.0), math::exp_m1, line, |x, y| gap(one.plus(w(y)), e(x)));
    check(("ln_1p", 1.0), math::ln_1p, &[line[0], (-1.0, 9.0)], |x, y| {
        gap(e(y), one.plus(w(x))) / e(y).0
    });
    check(("ln_1p_exp", 2.0), math::ln_1p_exp, line, |x, y| gap(e(y), one.plus(e(x))) / e(y).0);
    check(("ln_1m_exp", 3.0), math::ln_1m_exp, &[(-2.0, 0.0), (-30.0, 0.0)], |x, y| {
        gap(e(y).plus(e(x)), one) / e(y).0
    });
    check(("logistic", 3.0), math::logistic, line, |x, y| {
        gap(w(y).times(one.plus(e(-x))), one) * y
    });
    check(("logit", 2.0), math::logit, &[(0.0, 1.0), (0.499, 0.501)], |p, y| {
        gap(e(y).times(one.plus(w(-p))), w(p)) / p
    });
    check(("tanh", 3.0), math::tanh, line, |x, y| {
        let sum = e(x).plus(e(-x));
        gap(w(y).times(sum).plus(e(-x)), e(x)) / sum.0
    });
    check(("tan", 1.0), math::tan, line, |x, y| gap(w(y).times(cos(x)), sin(x)) / cos(x).0);
    check(("asin", 1.0), math::asin, unit, |x, y| gap(sin(y), w(x)) / cos(y).0);
    check(("acos", 1.0), math::acos, unit, |x, y| gap(cos(y), w(x)) / sin(y).0);
    check(("atan", 1.0), math::atan, line, |x, y| gap(sin(y), w(x).times(cos(y))) * cos(y).0);
    check(
        ("atan2", 2.0),
        |x| math::atan2(x, -3.0),
        line,
        |x, y| gap(sin(y).times(w(-3.0)), w(x).times(cos(y))) * cos(y).0 / 3.0,
    );
    check(
        ("hypot", 2.0),
        |x| math::hypot(x, 3.0),
        line,
        |x, y| gap(w(y).times(w(y)), w(x).times(w(x)).plus(w(9.0))) / (2.0 * y),
    );
    let cube = |x| w(x).times(w(x)).times(w(x));
    check(("powi", 1.0), |x| math::powi(x, 3), line, |x, y| gap(w(y), cube(x)));
    check(
        ("powf", 1.0),
        |x| math::powf(x, 1.5),
        &[(0.0, 30.0)],
        |x, y| gap(w(y).times(w(y)), cube(x)) / (2.0 * y),
    );
}

#[test]
fn the_log_scale_neither_overflows_nor_cancels() {
    let (infinity, nan, tiny) = (f64::INFINITY, f64::NAN, math::exp(-700.0));
    let ends = [-infinity, -700.0, 1e300, infinity];
    assert_eq!(ends.map(math::logistic), [0.0, tiny, 1.0, 1.0]);
    assert_eq!(ends.map(math::ln_1p_exp), [0.0, tiny, 1e300, infinity]);
    assert_eq!([0.0, tiny, 0.5, 1.0].map(math::logit), [-infinity, -700.0, 0.0, infinity]);
    assert_eq!(
        [-infinity, -700.0, -tiny, 0.0].map(math::ln_1m_exp),
        [0.0, -tiny, -700.0, -infinity]
    );
    for (x, y, sum) in [
        (0.0, -700.0, tiny),
        (1000.0, 1000.0, 1000.0 + std::f64::consts::LN_2),
        (3.0, -infinity, 3.0),
        (-infinity, -infinity, -infinity),
        (infinity, -infinity, infinity),
        (infinity, infinity, infinity),
    ] {
        assert_eq!([math::ln_add_exp(x, y), math::ln_add_exp(y, x)], [sum; 2]);
        assert_eq!(math::ln_sum_exp(&[y, -infinity, x]), sum);
        assert!(math::ln_add_exp(x, nan).is_nan() && math::ln_add_exp(nan, y).is_nan());
        assert!(math::ln_sum_exp(&[x, nan, y]).is_nan());
    }
    assert_eq!(math::ln_sum_exp(&[]), -infinity);
    assert!((math::ln_sum_exp(&[2.0, 5.0, 3.0].map(math::ln)) - math::ln(10.0)).abs() < 1e-15);
    let undefined = [-0.1, 1.1, nan].map(math::logit);
    assert!(undefined.into_iter().chain([0.1, nan].map(math::ln_1m_exp)).all(f64::is_nan));
    assert!(math::logistic(nan).is_nan() && math::ln_1p_exp(nan).is_nan());
}
