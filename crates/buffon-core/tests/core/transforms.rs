//! The transforms' ranges and moments. `cargo xtask verify` tests their fit in full.

use buffon_core::rand_core::{Infallible, TryRng, utils};
use buffon_core::transform::*;
use buffon_core::{Rng, SeedableRng, Xoshiro256x8};

/// Repeats one word a few times, then behaves.
struct Stuck(u64, usize, Xoshiro256x8);

impl TryRng for Stuck {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.next_u64() as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.1 = self.1.saturating_sub(1);
        Ok(if self.1 > 0 { self.0 } else { self.2.next_u64() })
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        utils::fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}

type Fill<T> = fn(&mut Stuck, &mut [T]);
/// Bulk and single forms in both precisions, with the mean, variance and fourth central moment.
type Case = (&'static str, [Fill<f64>; 2], [Fill<f32>; 2], [f64; 3]);

fn cases() -> [Case; 6] {
    let (flat, bell) = ([0.5, 1.0 / 12.0, 1.0 / 80.0], [0.0, 1.0, 3.0]);
    macro_rules! each {
        ($draw:ident $([$index:literal])?) => { |rng, out| out.fill_with(|| $draw(rng)$([$index])?) };
    }
    [
        ("uniform", [fill_uniform, each!(uniform)], [fill_uniform_f32, each!(uniform_f32)], flat),
        (
            "open",
            [fill_uniform_open, each!(uniform_open)],
            [fill_uniform_open_f32, each!(uniform_open_f32)],
            flat,
        ),
        (
            "exponential",
            [fill_exponential, each!(exponential)],
            [fill_exponential_f32, each!(exponential_f32)],
            [1.0, 1.0, 9.0],
        ),
        ("normal", [fill_normal, each!(normal)], [fill_normal_f32, each!(normal_f32)], bell),
        (
            "box_muller",
            [fill_box_muller, each!(box_muller[1])],
            [fill_box_muller_f32, each!(box_muller_f32[0])],
            bell,
        ),
        ("polar", [fill_polar, each!(polar[0])], [fill_polar_f32, each!(polar_f32[1])], bell),
    ]
}

fn draws(case: &Case, rng: &mut Stuck, restart: usize, length: usize) -> Vec<Vec<f64>> {
    let mut all = Vec::new();
    for (wide, narrow) in case.1.iter().zip(case.2) {
        let (mut doubles, mut singles) = (vec![f64::NAN; length], vec![f32::NAN; length]);
        rng.1 = restart;
        wide(rng, &mut doubles);
        rng.1 = restart;
        narrow(rng, &mut singles);
        all.extend([doubles, singles.into_iter().map(f64::from).collect()]);
    }
    all
}

#[test]
fn means_and_variances_are_right() {
    let mut rng = Stuck(0, 0, Xoshiro256x8::seed_from_u64(1));
    for case in cases() {
        let [mean, variance, fourth] = case.3;
        for values in draws(&case, &mut rng, 0, 200_001) {
            let n = values.len() as f64;
            let first = values.iter().map(|x| x - mean).sum::<f64>() / n;
            let second = values.iter().map(|x| (x - mean) * (x - mean)).sum::<f64>() / n;
            assert!(first.abs() < 5.0 * (variance / n).sqrt(), "{}", case.0);
            assert!(
                (second - variance).abs() < 5.0 * ((fourth - variance * variance) / n).sqrt(),
                "{}",
                case.0
            );
        }
    }
}

#[test]
fn words_of_all_zeros_or_ones_stay_in_the_support() {
    for (word, length) in [0, u64::MAX].into_iter().flat_map(|w| [0, 1, 2, 7, 513].map(|n| (w, n)))
    {
        let mut rng = Stuck(word, 0, Xoshiro256x8::seed_from_u64(1));
        for case in cases() {
            for x in draws(&case, &mut rng, 40, length).concat() {
                let allowed = match case.0 {
                    "uniform" => (0.0..1.0).contains(&x),
                    "open" => x > 0.0 && x < 1.0,
                    "exponential" => x > 0.0 && x.is_finite(),
                    _ => x.abs() < 13.0,
                };
                assert!(allowed, "{}: {x}", case.0);
            }
        }
    }
}

#[test]
fn integers_are_unbiased_where_scaling_alone_is_not() {
    // Without rejection, multiples of 3 would come half of the time.
    const N: usize = 30_000;
    let mut rng = Xoshiro256x8::seed_from_u64(1);
    let mut filled = vec![0; N];
    fill_integers_up_to(&mut rng, (3 << 62) - 1, &mut filled);
    let single = (0..N).map(|_| integer_up_to(&mut rng, (3 << 62) - 1)).collect();
    let narrow = (0..N).map(|_| integer_up_to_u32(&mut rng, (3 << 30) - 1).into()).collect();
    for values in [filled, single, narrow] {
        let share = values.iter().filter(|&&k| k % 3 == 0).count() as f64 / N as f64;
        assert!((share - 1.0 / 3.0).abs() < 5.0 * (2.0 / 9.0 / N as f64).sqrt());
    }
}

#[test]
fn integer_ranges_include_both_ends() {
    let mut rng = Xoshiro256x8::seed_from_u64(1);
    let seen: std::collections::BTreeSet<_> =
        (0..200).map(|_| integer_between(&mut rng, 2, -2)).collect();
    assert!(seen.into_iter().eq(-2..=2));
    assert_eq!((integer_up_to(&mut rng, 0), integer_up_to_u32(&mut rng, 0)), (0, 0));
    let mut copy = rng.clone();
    assert_eq!(integer_up_to(&mut rng, u64::MAX), copy.next_u64());
    assert_eq!(integer_up_to_u32(&mut rng, u32::MAX), copy.next_u32());
}
