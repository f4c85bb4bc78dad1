//! Draws follow their distribution, and have the same bits everywhere. `cargo xtask verify` tests
//! the fit with more draws and more statistics.

use std::fmt::{Debug, Write};

use buffon_core::{SimdLevel, Streams, Xoshiro256x8};
use buffon_dist::catalogue::{Any, Dynamic};
use buffon_dist::{ChiSquared, Univariate};

use crate::harness::cases;

/// What the tests need of `f64` and `u64`.
pub trait Value: Copy + Default + PartialOrd + Debug {
    fn bits(self) -> u64;
    fn real(self) -> f64;
    /// The nearest values below and above; for a count, which is never rounded, itself.
    fn rounding_interval(self) -> [Self; 2];
}

impl Value for f64 {
    fn bits(self) -> u64 {
        self.to_bits()
    }

    fn real(self) -> f64 {
        self
    }

    fn rounding_interval(self) -> [f64; 2] {
        [self.next_down(), self.next_up()]
    }
}

impl Value for u64 {
    fn bits(self) -> u64 {
        self
    }

    fn real(self) -> f64 {
        self as f64
    }

    fn rounding_interval(self) -> [u64; 2] {
        [self; 2]
    }
}

/// Runs generic code on a distribution of either kind.
macro_rules! either {
    ($any:expr, $distribution:ident => $body:expr) => {
        match $any {
            buffon_dist::catalogue::Any::Real($distribution) => $body,
            buffon_dist::catalogue::Any::Count($distribution) => $body,
        }
    };
}
pub(crate) use either;

/// `count` draws by `sample` if `length` is 0, else by fills of that length.
pub fn draws<T: Value>(
    distribution: &dyn Dynamic<T>,
    stream: u64,
    count: usize,
    length: usize,
) -> Vec<T> {
    let mut rng = Xoshiro256x8::from_stream(1, stream);
    let mut out = vec![T::default(); count];
    if length == 0 {
        out.fill_with(|| distribution.draw_one(&mut rng));
    } else {
        distribution.draw_many(&mut rng, &mut []);
        out.chunks_mut(length).for_each(|slice| distribution.draw_many(&mut rng, slice));
    }
    out
}

/// The p-value of Pearson's test, on cells between quantiles that rounding does not blur.
fn fit<T: Value>(distribution: &dyn Univariate<Value = T>, draws: &[T], steps: bool) -> f64 {
    let n = draws.len() as f64;
    let mut edges: Vec<(T, f64)> = Vec::new();
    for p in [3e-4, 2e-3, 0.01]
        .into_iter()
        .chain((1..25).map(|i| f64::from(i) / 25.0))
        .chain([0.99, 0.998, 0.9997])
    {
        let edge = distribution.quantile(p).unwrap();
        let [below, above] = edge.rounding_interval().map(|x| distribution.cdf(x));
        let (cdf, previous) = (distribution.cdf(edge), edges.last().map_or(0.0, |edge| edge.1));
        if (steps || above - below < 1e-5) && (cdf - previous).min(1.0 - cdf) * n >= 20.0 {
            edges.push((edge, cdf));
        }
    }
    let mut counts = vec![0.0; edges.len() + 1];
    for draw in draws {
        assert!(
            distribution.support().contains(draw) && draw.real().is_finite(),
            "{draw:?} is outside the support"
        );
        counts[edges.partition_point(|edge| edge.0 < *draw)] += 1.0;
    }
    let cdfs: Vec<f64> =
        [0.0].into_iter().chain(edges.iter().map(|edge| edge.1)).chain([1.0]).collect();
    let expected = cdfs.windows(2).map(|pair| n * (pair[1] - pair[0]));
    let statistic =
        counts.iter().zip(expected).map(|(seen, due)| (seen - due) * (seen - due) / due).sum();
    ChiSquared::new(edges.len() as f64).expect("some cells").sf(statistic)
}

pub fn rng() -> Xoshiro256x8 {
    Xoshiro256x8::from_stream(2, 0)
}

/// The tests make fewer than a thousand of these, and so fail together once in a thousand seeds.
#[track_caller]
pub fn assert_fits<T: Value>(truth: &dyn Univariate<Value = T>, draws: &[T]) {
    let p = fit(truth, draws, false);
    assert!(p > 1e-6, "p = {p:e}");
}

/// Both single draws and a fill follow `truth`.
#[track_caller]
pub fn assert_follows<T: Value>(sampler: &dyn Dynamic<T>, truth: &dyn Univariate<Value = T>) {
    assert_fits(truth, &draws(sampler, 0, 10_000, 0));
    assert_fits(truth, &draws(sampler, 1, 10_000, 4097));
}

#[track_caller]
pub fn assert_close(got: f64, expected: f64, relative: f64) {
    let close = got == expected || (got - expected).abs() <= relative * expected.abs();
    assert!(close, "{got:e} is not {expected:e}");
}

#[test]
fn single_draws_and_short_and_long_fills_fit() {
    let cases = cases();
    let lengths = [0, 33, 4097];
    let threshold = 1e-3 / (cases.len() * lengths.len()) as f64;
    let mut failures = Vec::new();
    for (case, index) in cases.iter().zip(0..) {
        for (length, way) in lengths.into_iter().zip(0..) {
            let steps = case.label.starts_with("empirical");
            let p = either!(&case.distribution, d => fit(&**d, &draws(&**d, 3 * index + way, 80_000, length), steps));
            if !(p > threshold) {
                failures.push(format!("{} in slices of {length}: p = {p:e}", case.label));
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

fn digest(words: impl IntoIterator<Item = u64>) -> u64 {
    let mix = |digest: u64, bits: u64| {
        (digest.rotate_left(23) ^ bits).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    words.into_iter().fold(0, mix)
}

/// A line for each case with its digest, which must be the same at every SIMD level.
fn digests(of: impl Fn(&Any) -> u64) -> String {
    let mut text = String::new();
    for case in cases() {
        let expected = of(&case.distribution);
        for level in SimdLevel::available() {
            SimdLevel::set_limit(Some(level));
            assert_eq!(of(&case.distribution), expected, "{} at {level}", case.label);
        }
        SimdLevel::set_limit(None);
        writeln!(text, "{expected:016x} {}", case.label).unwrap();
    }
    text
}

/// One test, since the limit on the SIMD level is the whole process's.
#[test]
fn bits_are_pinned_and_equal_at_every_simd_level() {
    let ways = [(5000, 0), (5, 1), (77, 77), (25_001, 25_001)];
    let of_draws = |any: &Any| {
        either!(any, d => {
            let all = ways.map(|(count, length)| draws(&**d, 0, count, length)).concat();
            digest(all.iter().map(|x| x.bits()))
        })
    };
    insta::assert_snapshot!("draws", digests(of_draws));
    let of_functions = |any: &Any| {
        either!(any, d => {
            let (levels, mut points) = (&crate::functions::levels()[..40], draws(&**d, 0, 40, 0));
            let (mut logarithms, mut cdfs) = ([0.0; 40], [0.0; 40]);
            d.ln_density_slice(&points, &mut logarithms).and(d.cdf_slice(&points, &mut cdfs)).unwrap();
            let others = [d.ln_density_sum(&points), d.ln_sf(points[0])];
            d.quantile_slice(levels, &mut points).unwrap();
            let values = logarithms.into_iter().chain(cdfs).chain(others).map(f64::to_bits);
            digest(values.chain(points.iter().map(|x| x.bits())))
        })
    };
    insta::assert_snapshot!("functions", digests(of_functions));
}
