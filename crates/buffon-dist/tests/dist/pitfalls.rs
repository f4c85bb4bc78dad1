//! Inputs that have broken other libraries.

use std::convert::Infallible;

use buffon_core::rand_core::{TryRng, utils::fill_bytes_via_next_word};
use buffon_core::{Rng, SeedableRng, Xoshiro256PlusPlus};
use buffon_dist::*;

use crate::draws::{Value, draws, either};
use crate::harness::cases;

const N: usize = 40_000;

/// Draws by `sample`, and draws by `fill`.
fn both_ways<T: Value>(distribution: &dyn catalogue::Dynamic<T>) -> [Vec<T>; 2] {
    [draws(distribution, 0, N, 0), draws(distribution, 1, N, N)]
}

#[track_caller]
fn assert_average<T: Copy>(draws: &[T], f: impl Fn(T) -> f64, mean: f64, variance: f64) {
    let average = draws.iter().map(|&x| f(x)).sum::<f64>() / N as f64;
    assert!((average - mean).abs() < 4.5 * (variance / N as f64).sqrt(), "{average} is not {mean}");
}

fn assert_low_bits_are_fair(draws: &[u64]) {
    for bit in 0..8 {
        assert_average(draws, |k| (k >> bit & 1) as f64, 0.5, 0.25);
    }
}

#[test]
fn huge_counts_keep_their_low_bits_and_their_variance() {
    let binomial =
        (both_ways(&Binomial::new(1 << 54, 0.5).unwrap()), 1 << 53, (1_u64 << 52) as f64);
    let poisson = (both_ways(&Poisson::new(1e16).unwrap()), 10_u64.pow(16), 1e16);
    for (ways, mean, variance) in [binomial, poisson] {
        for draws in ways {
            assert_low_bits_are_fair(&draws);
            assert_average(&draws, |k| k.abs_diff(mean).pow(2) as f64 / variance, 1.0, 2.0);
        }
    }
    both_ways(&Zipf::new(1 << 62, 0.5).unwrap())
        .iter()
        .for_each(|draws| assert_low_bits_are_fair(draws));
}

#[test]
fn a_binomial_with_a_tiny_p_is_near_poisson() {
    let mean = 9.223_372_036_854_776;
    for draws in both_ways(&Binomial::new(1 << 63, 1e-18).unwrap()) {
        assert_average(&draws, |k| k as f64, mean, mean);
        assert_average(
            &draws,
            |k| (k as f64 - mean) * (k as f64 - mean),
            mean,
            mean + 2.0 * mean * mean,
        );
    }
}

#[test]
fn a_geometric_with_a_tiny_p_has_its_mean() {
    for draws in both_ways(&Geometric::new(5e-17).unwrap()) {
        assert_average(&draws, |k| k as f64, 2e16, 4e32);
        assert_low_bits_are_fair(&draws);
    }
}

#[test]
fn counts_that_cannot_fit_are_refused() {
    assert!(Poisson::new(1e306).is_err() && Poisson::new(2e19).is_err());
    assert!(Geometric::new(1e-19).is_err());
    assert!(
        NegativeBinomial::new(1e10, 1e-10).is_err() && NegativeBinomial::new(0.5, 1e-19).is_err()
    );
}

#[test]
fn a_huge_hypergeometric_draws_and_evaluates() {
    let urn =
        Hypergeometric::new(5 * 10_u64.pow(15), 5 * 10_u64.pow(14), 5 * 10_u64.pow(13)).unwrap();
    both_ways(&urn)
        .iter()
        .for_each(|draws| assert_average(draws, |k| k as f64 - 5e12, 0.0, 4.455e12));
    assert_eq!(urn.quantile(0.5), Ok(5 * 10_u64.pow(12)));
}

#[test]
fn a_beta_with_tiny_shapes_falls_on_the_ends() {
    for draws in both_ways(&Beta::new(1e-3, 1e-3).unwrap()) {
        assert!(draws.iter().all(|x| (0.0..=1.0).contains(x)));
        // Half of (2⁻⁵⁴)^0.001 lies nearer to 1 than to the float below.
        assert_average(&draws, |x| f64::from(x == 1.0), 0.481_63, 0.25);
    }
    for draws in both_ways(&Beta::new(4e-309, 1e-309).unwrap()) {
        assert!(draws.iter().all(|&x| x == 0.0 || x == 1.0));
        assert_average(&draws, |x| x, 0.8, 0.16);
    }
}

#[test]
fn a_skewed_inverse_gaussian_stays_positive() {
    assert!(both_ways(&InverseGaussian::new(1e8, 2.0).unwrap()).concat().iter().all(|&x| x > 0.0));
}

#[test]
fn beta_functions_hold_at_large_shapes_and_tiny_levels() {
    assert_eq!(Beta::new(1e8, 1e8).unwrap().cdf(0.5), 0.5);
    for p in [1e-60, 1e-165] {
        let x = Beta::new(200.0, 2.0).unwrap().quantile(p).unwrap();
        let cdf = libm::pow(x, 200.0) * (201.0 - 200.0 * x);
        assert!((cdf / p - 1.0).abs() < 1e-12, "{x}");
    }
}

#[test]
fn a_normal_truncated_far_out_draws_just_beyond_its_bound() {
    for draws in both_ways(&TruncatedNormal::new(0.0, 1.0, 38.0, f64::INFINITY).unwrap()) {
        assert!(draws.iter().all(|x| (38.0..39.0).contains(x)));
        assert_average(&draws, |x| x, 38.026_279_466_575_87, 1.0 / (38.0 * 38.0));
    }
}

#[test]
fn truncation_to_no_mass_is_refused() {
    for (lo, hi) in [
        (1.0, 1.0),
        (2.0, 1.0),
        (f64::INFINITY, f64::INFINITY),
        (f64::NEG_INFINITY, f64::NEG_INFINITY),
    ] {
        assert!(TruncatedNormal::new(0.0, 1.0, lo, hi).is_err());
    }
}

/// Gives one word a number of times, and sound ones after.
struct Stuck {
    word: u64,
    times: u32,
    after: Xoshiro256PlusPlus,
}

impl TryRng for Stuck {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.try_next_u64().map(|word| word as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        let Some(times) = self.times.checked_sub(1) else { return Ok(self.after.next_u64()) };
        self.times = times;
        Ok(self.word)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}

#[test]
fn words_of_all_zeros_or_all_ones_give_values_in_the_support() {
    for case in cases() {
        for (word, times) in
            [0, u64::MAX].into_iter().flat_map(|word| [1, 2, 3, 8, 700].map(|times| (word, times)))
        {
            let stuck = || Stuck { word, times, after: Xoshiro256PlusPlus::seed_from_u64(1) };
            either!(&case.distribution, d => {
                let mut out = [d.draw_one(&mut stuck()); 305];
                d.draw_many(&mut stuck(), &mut out[1..5]);
                d.draw_many(&mut stuck(), &mut out[5..]);
                for x in out {
                    assert!(d.support().contains(&x) && x.real().is_finite(), "{} gave {x:?}", case.label);
                }
            });
        }
    }
}
