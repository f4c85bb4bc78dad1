//! The families in `f32`, against their twins. `cargo xtask verify` tests their draws' distribution.

use std::fmt::Write;

use buffon_core::transform::{integer_up_to, uniform};
use buffon_core::{SeedableRng, SimdLevel, Xoshiro128PlusPlus as Rng};
use buffon_dist::catalogue::{AnySingle, Number, Pair, TWINS};
use buffon_dist::*;

use crate::draws::Value;

/// Each twin at each case that `f32` can hold.
fn cases() -> impl Iterator<Item = (String, AnySingle)> {
    TWINS.iter().flat_map(|twin| {
        twin.family.each_case().filter_map(|case| {
            let arguments = Vec::from_iter(case.split_whitespace().flat_map(str::parse));
            Some((format!("{} {case}", twin.family.name), twin.build(&arguments).ok()?))
        })
    })
}

macro_rules! either {
    ($any:expr, $pair:ident => $body:expr) => {
        match $any {
            AnySingle::Real($pair) => $body,
            AnySingle::Count($pair) => $body,
        }
    };
}

trait Narrow: 'static + Copy + Default + Into<Self::Wide> {
    type Wide: Value;
    const EDGES: &[Self];
    /// The values that a few roundings could make of it.
    fn neighbours(self) -> [Self::Wide; 2];
}

impl Narrow for f32 {
    type Wide = f64;
    const EDGES: &[f32] = &[0.0, 1e-45, 1e-30, 1.0, -1.0, 1e30, f32::MAX, f32::MIN, f32::INFINITY];

    fn neighbours(self) -> [f64; 2] {
        [1.0 - 4e-7, 1.0 + 4e-7].map(|factor| factor * f64::from(self))
    }
}

impl Narrow for u64 {
    type Wide = u64;
    const EDGES: &[u64] = &[0, 1, 2, 1000, u64::MAX];

    fn neighbours(self) -> [u64; 2] {
        [self; 2]
    }
}

fn draws<T: Narrow>(pair: &Pair<T, T::Wide>, count: usize) -> Vec<T> {
    let (mut rng, mut draws) = (Rng::seed_from_u64(1), vec![T::default(); 2 * count]);
    pair.single.draw_many(&mut rng, &mut draws[..count]);
    draws[count..].fill_with(|| pair.single.draw_one(&mut rng));
    draws
}

/// The manual's bound: 2e-5 of the size or of 1, beside what rounding the point does.
fn density_faults<T: Narrow>(pair: &Pair<T, T::Wide>) -> Option<String> {
    draws(pair, 200).iter().chain(T::EDGES).find_map(|&x| {
        let (found, due) =
            (f64::from(pair.single.ln_density(x)), pair.double.ln_density(&x.into()));
        let near = x.neighbours().map(|x| pair.double.ln_density(&x));
        let blur = near
            .iter()
            .filter(|near| near.is_finite())
            .map(|near| (near - due).abs())
            .fold(0.0, f64::max);
        let is_close = (found - due).abs() <= 2e-5 * due.abs().max(1.0) + blur;
        let both_vanish = found < -1e30 && due < -1e30;
        (!(found == due || is_close || both_vanish))
            .then(|| format!("{found}, not {due}, at {:?}", x.into()))
    })
}

#[test]
fn log_densities_are_the_twins() {
    let fault =
        |(name, any)| Some(format!("{name}: {}", either!(&any, pair => density_faults(pair))?));
    assert_eq!(Vec::from_iter(cases().filter_map(fault)), [""; 0]);
    assert!(GammaF32::with_rate(2.0, 1.0).unwrap().ln_pdf(f32::NAN).is_nan());
    assert_eq!(NormalF32::new(1.0, 0.0).unwrap().ln_pdf(1.0), f32::INFINITY);
    assert_eq!(BinomialF32::new(7, 1.0).unwrap().ln_pmf(7), 0.0);
}

#[test]
fn any_parameters_are_refused_or_give_draws_in_the_support_and_no_nan() {
    const EXTREMES: [f32; 12] =
        [0.0, 1e-45, 1e-38, 1e-15, 1e-3, 1.0, 1.000_000_1, 1e7, 1e15, 1e19, f32::MAX, f32::NAN];
    let mut rng = Rng::seed_from_u64(2);
    for twin in TWINS {
        for _ in 0..400 {
            let mut argument = || {
                let size = EXTREMES[integer_up_to(&mut rng, 11) as usize];
                Number::from(f64::from(if uniform(&mut rng) < 0.2 { -size } else { size }))
            };
            let arguments = Vec::from_iter(twin.family.parameters.iter().map(|_| argument()));
            let Ok(any) = twin.build(&arguments) else { continue };
            let name = format!(
                "{} {:?}",
                twin.family.name,
                Vec::from_iter(arguments.iter().map(|it| it.real))
            );
            either!(&any, pair => check_soundness(pair, &name));
        }
    }
}

fn check_soundness<T: Narrow>(pair: &Pair<T, T::Wide>, name: &str) {
    let draws = draws(pair, 40);
    for x in draws.iter().map(|&x| x.into()) {
        assert!(x.real().is_finite() && pair.double.support().contains(&x), "{name} drew {x:?}");
    }
    for &x in draws.iter().chain(T::EDGES) {
        assert!(!pair.single.ln_density(x).is_nan(), "{name} at {:?}", x.into());
    }
}

#[test]
fn draws_are_pinned_at_every_simd_level() {
    let digests = SimdLevel::available().map(|level| {
        SimdLevel::set_limit(Some(level));
        cases().fold(String::new(), |mut text, (name, any)| {
            let mix = |digest: u64, bits: u64| {
                (digest ^ bits).wrapping_mul(0x100_0000_01b3).rotate_left(29)
            };
            let digest = match &any {
                AnySingle::Real(pair) => {
                    draws(pair, 700).iter().map(|x| x.to_bits().into()).fold(0, mix)
                }
                AnySingle::Count(pair) => draws(pair, 700).into_iter().fold(0, mix),
            };
            writeln!(text, "{name}: {digest:016x}").unwrap();
            text
        })
    });
    let digests = Vec::from_iter(digests);
    SimdLevel::set_limit(None);
    assert!(digests.iter().all(|digest| *digest == digests[0]));
    insta::assert_snapshot!("draws", digests[0]);
}

#[test]
fn a_rare_count_is_drawn_as_often_as_it_should_be() {
    // Its mass of 0 rounds to 1, and the uniforms of `f32` are 1.2e-7 apart.
    let (poisson, mut rng) = (PoissonF32::new(2e-8).unwrap(), AlwaysFar(Rng::seed_from_u64(3), 0));
    let hits = (0..2_000_000).filter(|_| {
        rng.1 = 0;
        poisson.sample(&mut rng) > 0
    });
    let due = 2e6 * 2e-8 * 4096.0;
    assert!((hits.count() as f64 - due).abs() < 5.0 * libm::sqrt(due));
}

/// Its first word is among the highest 1/4096.
struct AlwaysFar(Rng, u32);

impl rand::TryRng for AlwaysFar {
    type Error = std::convert::Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Self::Error> {
        self.1 += 1;
        Ok(self.0.try_next_u32()? | if self.1 == 1 { 0xfff0_0000 } else { 0 })
    }

    fn try_next_u64(&mut self) -> Result<u64, Self::Error> {
        self.0.try_next_u64()
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Self::Error> {
        self.0.try_fill_bytes(bytes)
    }
}

#[test]
fn the_low_bits_of_large_counts_are_even() {
    let mut rng = Rng::seed_from_u64(4);
    let (poisson, binomial) =
        (PoissonF32::new(1e16).unwrap(), BinomialF32::new(u64::MAX, 0.3).unwrap());
    let mut cells = [[0.0; 16]; 2];
    for _ in 0..16_000 {
        cells[0][poisson.sample(&mut rng) as usize % 16] += 1.0;
        cells[1][binomial.sample(&mut rng) as usize % 16] += 1.0;
    }
    let is_even = |count: &f64| (count - 1000.0).abs() < 5.0 * libm::sqrt(1000.0);
    assert!(cells.as_flattened().iter().all(is_even), "{cells:?}");
}

#[test]
fn a_categorical_from_f32_is_its_twin() {
    let (single, double) =
        (CategoricalF32::new([1.0, 0.0, 3.0]).unwrap(), Categorical::new([1.0, 0.0, 3.0]).unwrap());
    let rng = || Rng::seed_from_u64(5);
    assert!((&single).sample_iter(rng()).take(100).eq((&double).sample_iter(rng()).take(100)));
    assert!((single.ln_pmf(2) + 0.287_682_1).abs() < 1e-6);
    assert_eq!([single.ln_pmf(1), single.ln_pmf(3)], [f32::NEG_INFINITY; 2]);
    assert_eq!(Categorical::from(single), double);
}
