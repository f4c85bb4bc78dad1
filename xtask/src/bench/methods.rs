//! Numerical inversion beside SciPy's, the normal vector beside statrs's, far truncations, and
//! the alias table's growth.

use std::hint::black_box;

use buffon_core::{SeedableRng, Xoshiro256x8, transform};
use buffon_dist::{AnyFamily, BulkSample, Categorical, NumericalInversion, Truncated};
use buffon_multivariate::MultivariateNormal;
use buffon_multivariate::nalgebra::{
    DMatrix, DVector, DefaultAllocator, Dim, OMatrix, OVector, SMatrix, SVector,
    allocator::Allocator,
};
use libm::{log, log1p};

use super::peer::Peer;
use super::race::{Bench, Row, nanoseconds};

const LENGTH: usize = 4096;

pub fn run(bench: &mut Bench) -> anyhow::Result<()> {
    numerical_inversion(bench)?;
    let entry = |i: usize, j: usize| 1.0 / (1.0 + i.abs_diff(j) as f64);
    normal_vector(bench, "fixed", SVector::<f64, 10>::repeat(1.0), SMatrix::from_fn(entry))?;
    normal_vector(bench, "run-time", DVector::repeat(10, 1.0), DMatrix::from_fn(10, 10, entry))?;
    far_truncations(bench)?;
    alias_table(bench)
}

/// Each fill pays for its own set-up.
fn far_truncations(bench: &mut Bench) -> anyhow::Result<()> {
    let (mut rng, mut out) = (Xoshiro256x8::seed_from_u64(1), vec![0.0; LENGTH]);
    for (text, from) in
        [("normal 0 1", 8.0), ("gamma 2.5 1", 40.0), ("gamma 2.5 1", 1e6), ("student_t 3", 1e3)]
    {
        let far = Truncated::new(text.parse::<AnyFamily>()?, from, f64::INFINITY)?;
        let name = &format!("fill of {text} from {from}");
        let row = Row { name, unit: "ns a draw", peer: "a budget", target: Some(1.0) };
        bench.race_costs(row, || {
            Ok([nanoseconds(LENGTH, || far.fill(&mut rng, black_box(&mut out))), 100.0])
        })?;
    }
    Ok(())
}

fn numerical_inversion(bench: &mut Bench) -> anyhow::Result<()> {
    let (mut rng, mut out, far) =
        (Xoshiro256x8::seed_from_u64(1), vec![0.0; LENGTH], f64::INFINITY);
    let mut python = None;
    for (density, ln_density, support) in [
        ("normal", (|x| -0.5 * x * x) as fn(f64) -> f64, -far..far),
        ("Cauchy", |x| -log1p(x * x), -far..far),
        ("beta 2 4", |x| log(x) + 3.0 * log1p(-x), 0.0..1.0),
    ] {
        let name = &format!("numerical inversion, {density}");
        if !bench.wants(name) {
            continue;
        }
        match python.get_or_insert_with(|| Peer::python("inversion.py")) {
            Err(reason) => bench.skip(name, format_args!("{reason:#}")),
            Ok(python) => {
                let table = NumericalInversion::new(ln_density, support)?;
                let mut fill = || table.fill(&mut rng, black_box(&mut out));
                let choice = python.ask(&format!("choose {density}"))?;
                let row = Row { name, unit: "ns a draw", peer: &choice, target: Some(3.0) };
                bench.race_costs(row, || {
                    Ok([nanoseconds(LENGTH, &mut fill), python.time("time")?])
                })?;
            }
        }
    }
    Ok(())
}

fn normal_vector<D: Dim>(
    bench: &mut Bench,
    size: &str,
    mean: OVector<f64, D>,
    covariance: OMatrix<f64, D, D>,
) -> anyhow::Result<()>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    let ours = MultivariateNormal::with_covariance(mean.clone(), covariance)?;
    let (mut rng, mut out) = (Xoshiro256x8::seed_from_u64(1), vec![mean; LENGTH]);
    let name = &format!("normal vector of 10, {size} size");
    let row = Row { name, unit: "ns a vector", peer: "statrs, SmallRng", target: Some(3.0) };
    let fill = || ours.fill(&mut rng, black_box(&mut out));
    bench.race_rand(row, LENGTH, fill, &format!("{size} vector"))?;
    Ok(())
}

/// The cost of an outcome would grow a hundredfold from 1e5 to 1e7 if building were quadratic. What
/// growth there is comes from leaving the caches.
fn alias_table(bench: &mut Bench) -> anyhow::Result<()> {
    for decades in [3, 5, 6, 7] {
        let name = &format!("building an alias table of 1e{decades}");
        if !bench.wants(name) {
            continue;
        }
        let mut weights = vec![0.0; 10_usize.pow(decades)];
        transform::fill_exponential(&mut Xoshiro256x8::seed_from_u64(1), &mut weights);
        bench.race(
            Row { name, unit: "ns an outcome", peer: "rand_distr", target: Some(1.0) },
            weights.len(),
            || drop(black_box(Categorical::new(&weights))),
            || drop(black_box(rand_distr::weighted::WeightedAliasIndex::new(weights.clone()))),
        );
    }
    Ok(())
}
