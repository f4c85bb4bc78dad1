//! Serves `cargo xtask bench` with rand_distr's and statrs's loops at their best.
//!
//! rand_distr's ziggurat is twice as fast once it is inlined into its caller's loop, which keeps the
//! generator in registers. The compiler does that only in a program with a single such loop, unless
//! it is told to. So this one is built with LTO, a high inlining threshold and the native CPU.
//!
//! Each line of standard input names a row, and is answered with its nanoseconds an item.

mod functions;

use std::collections::HashMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use nalgebra::allocator::Allocator;
use nalgebra::{
    DMatrix, DVector, DefaultAllocator, Dim, DimMin, OMatrix, OVector, SMatrix, SVector,
};
use rand::SeedableRng;
use rand::rngs::SmallRng;
use rand_distr::*;

const LENGTH: usize = 4096;
const TURN_TIME: Duration = Duration::from_millis(4);

type Rows = HashMap<String, Box<dyn Fn() -> f64>>;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut rows = Rows::new();
    // The parameters are hidden from the optimiser, as a user's would be.
    macro_rules! families {
        ($($name:literal: $family:ty, ($($parameter:expr),+);)+) => {$(
            family(&mut rows, $name, LENGTH, || <$family>::new($(black_box($parameter)),+).unwrap());
        )+};
    }
    families! {
        "uniform": Uniform<f64>, (0.0, 1.0);
        "normal": Normal<f64>, (0.0, 1.0);
        "exponential": Exp<f64>, (1.0);
        "lognormal": LogNormal<f64>, (0.0, 1.0);
        "gamma 2.5": Gamma<f64>, (2.5, 1.0);
        "gamma 0.5": Gamma<f64>, (0.5, 1.0);
        "beta 2 4": Beta<f64>, (2.0, 4.0);
        "t 5": StudentT<f64>, (5.0);
        "Cauchy": Cauchy<f64>, (0.0, 1.0);
        "Weibull 1.5": Weibull<f64>, (1.0, 1.5);
        "Frechet 3": Frechet<f64>, (0.0, 1.0, 3.0);
        "skew normal 4": SkewNormal<f64>, (0.0, 1.0, 4.0);
        "NIG 2 1": NormalInverseGaussian<f64>, (2.0, 1.0);
        "zeta 2.5": Zeta<f64>, (2.5);
        "Poisson 4": Poisson<f64>, (4.0);
        "Poisson 1000": Poisson<f64>, (1000.0);
        "binomial 10 0.25": Binomial, (10, 0.25);
        "binomial 1000 0.3": Binomial, (1000, 0.3);
    }
    let pert =
        || Pert::<f64>::new(black_box(0.0), black_box(4.0)).with_mode(black_box(1.0)).unwrap();
    family(&mut rows, "PERT", LENGTH, pert);
    functions::add_rows(&mut rows);
    let weights: Vec<f64> = (0..1000).map(|i| f64::from(1 + i * 7919 % 1000)).collect();
    let alias = move || weighted::WeightedAliasIndex::new(weights.clone()).unwrap();
    family(&mut rows, "categorical of 1000", 16, alias);

    let entry = |i: usize, j: usize| 1.0 / (1.0 + i.abs_diff(j) as f64);
    normal_vector(&mut rows, "fixed", SVector::<f64, 10>::repeat(1.0), SMatrix::from_fn(entry))?;
    normal_vector(
        &mut rows,
        "run-time",
        DVector::repeat(10, 1.0),
        DMatrix::from_fn(10, 10, entry),
    )?;
    rows.insert("call option".into(), Box::new(|| nanoseconds(LENGTH, call_option)));

    println!("ready");
    for line in std::io::stdin().lines() {
        println!("{}", rows.get(&line?).ok_or("no such row")?());
    }
    Ok(())
}

/// `builds` is how many times a loop constructs the distribution.
fn family<T: Clone, D: Distribution<T> + 'static>(
    rows: &mut Rows,
    name: &str,
    builds: usize,
    build: impl Fn() -> D + 'static,
) {
    let built = build();
    let draw = move || best_loop(LENGTH, |rng| built.sample(rng));
    rows.insert(format!("draw {name}"), Box::new(draw));
    let build_and_draw = move || best_loop(builds, |rng| build().sample(rng));
    rows.insert(format!("build {name}"), Box::new(build_and_draw));
}

fn normal_vector<D: Dim + DimMin<D, Output = D>>(
    rows: &mut Rows,
    size: &str,
    mean: OVector<f64, D>,
    covariance: OMatrix<f64, D, D>,
) -> Result<(), Box<dyn std::error::Error>>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    let normal = statrs::distribution::MultivariateNormal::new_from_nalgebra(mean, covariance)?;
    let draw = move || best_loop(LENGTH, |rng| normal.sample(rng));
    rows.insert(format!("{size} vector"), Box::new(draw));
    Ok(())
}

/// The sums behind a call's price and its error, with the platform's `exp`.
#[inline(never)]
fn call_option(rng: &mut SmallRng) {
    let (mut local, mut sums) = (rng.clone(), [0.0; 2]);
    for _ in 0..LENGTH {
        let z: f64 = StandardNormal.sample(&mut local);
        let payoff = (100.0 * (0.03 + 0.2 * z).exp() - 105.0).max(0.0);
        sums = [sums[0] + payoff, sums[1] + payoff * payoff];
    }
    *rng = black_box((local, sums)).0;
}

/// The faster of two loops: with the generator behind a reference, and copied to a local.
fn best_loop<T: Clone>(length: usize, draw: impl Fn(&mut SmallRng) -> T) -> f64 {
    #[inline(never)]
    fn fill<const LOCAL: bool, T>(
        rng: &mut SmallRng,
        out: &mut [T],
        draw: impl Fn(&mut SmallRng) -> T,
    ) {
        if LOCAL {
            let mut local = rng.clone();
            out.fill_with(|| draw(&mut local));
            *rng = local;
        } else {
            out.fill_with(|| draw(rng));
        }
        black_box(out);
    }
    let mut out = vec![draw(&mut SmallRng::seed_from_u64(1)); length];
    let by_reference = nanoseconds(length, |rng| fill::<false, T>(rng, &mut out, &draw));
    by_reference.min(nanoseconds(length, |rng| fill::<true, T>(rng, &mut out, &draw)))
}

fn nanoseconds(items: usize, mut work: impl FnMut(&mut SmallRng)) -> f64 {
    let (mut rng, started, mut calls) = (SmallRng::seed_from_u64(2), Instant::now(), 0);
    while calls == 0 || started.elapsed() < TURN_TIME {
        work(&mut rng);
        calls += 1;
    }
    started.elapsed().as_secs_f64() * 1e9 / (calls * items) as f64
}
