//! Fits to a million points, beside SciPy's. Ours also give errors and the log-likelihood.

use std::hint::black_box;

use buffon_core::{SeedableRng, Xoshiro256x8};
use buffon_dist::catalogue::Family;
use buffon_dist::{AnyFamily, BulkSample};

use super::peer::Peer;
use super::race::{Bench, Row, nanoseconds};

/// Those for which SciPy has a method of their own, and the last three for its general search.
const FAMILIES: [&str; 16] = [
    "uniform",
    "normal",
    "lognormal",
    "exponential",
    "laplace",
    "logistic",
    "gumbel",
    "rayleigh",
    "pareto",
    "gamma",
    "beta",
    "inverse_gaussian",
    "von_mises",
    "cauchy",
    "weibull",
    "gev",
];

pub fn run(bench: &mut Bench) -> anyhow::Result<()> {
    bench.take_fewer_turns();
    let (mut python, mut data) = (None, vec![0.0; 1_000_000]);
    for family in FAMILIES {
        let name = &format!("a million points, {family}");
        if !bench.wants(name) {
            continue;
        }
        match python.get_or_insert_with(|| Peer::python("fits.py")) {
            Err(reason) => bench.skip(name, format_args!("{reason:#}")),
            Ok(python) => {
                let entry = Family::named(family)?;
                let truth =
                    entry.read(entry.each_case().take(1).flat_map(str::split_whitespace))?;
                truth.fill(&mut Xoshiro256x8::seed_from_u64(1), &mut data);
                let fitter = AnyFamily::fitter(family)?;
                fitter.fit(&data)?;
                let ours = || nanoseconds(1_000_000, || drop(black_box(fitter.fit(&data))));
                let row = Row { name, unit: "ms a fit", peer: "scipy.stats", target: Some(1.0) };
                bench.race_costs(row, || Ok([ours(), python.time(family)?]))?;
            }
        }
    }
    Ok(())
}
