//! Races buffon's NUTS against nuts-rs: `nuts-race SIMD_LEVEL normals|series|SCHOOLS.json`.
//!
//! It prints a line for each sampler: its side, its metric, and the medians over seeds of the least
//! bulk ESS of the draws and of their squared deviations, a second and then a gradient.

mod models;
mod samplers;

use std::cell::Cell;
use std::time::Instant;

use buffon_core::transform::uniform;
use buffon_core::{SimdLevel, Streams, Xoshiro256x8};
use buffon_mcmc::diagnostics::Summary;
use models::Model;
use samplers::{Counted, OURS, PEERS, Sampler};

type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

const SEEDS: u64 = 21;

fn main() -> Fallible<()> {
    let [_, level, model] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("give a SIMD level and a model".into());
    };
    SimdLevel::set_limit(SimdLevel::available().find(|known| known.to_string() == *level));
    let model = match model.as_str() {
        "normals" => Model::normals(),
        "series" => Model::Series { length: 50, correlation: 0.95 },
        path => {
            let file: serde_json::Value = serde_json::from_slice(&std::fs::read(path)?)?;
            let numbers = |name: &str| serde_json::from_value(file["data"][name].clone());
            Model::Schools { effects: numbers("y")?, errors: numbers("sigma")? }
        }
    };
    let entrants =
        [OURS.map(|ours| ("buffon", ours)), PEERS.map(|peer| ("nuts-rs", peer))].concat();
    let mut results = vec![Vec::new(); entrants.len()];
    for seed in 0..SEEDS {
        for (results, &(_, (_, sampler))) in results.iter_mut().zip(&entrants) {
            results.push(measure(sampler, &model, seed)?);
        }
    }
    for (mut results, (side, (metric, _))) in results.into_iter().zip(entrants) {
        print!("{side},{metric}");
        for figure in 0..4 {
            results.sort_by(|a, b| a[figure].total_cmp(&b[figure]));
            print!(",{}", results[results.len() / 2][figure]);
        }
        println!();
    }
    Ok(())
}

fn measure(sampler: Sampler, model: &Model, seed: u64) -> Fallible<[f64; 4]> {
    let (mut rng, gradients, size) =
        (Xoshiro256x8::from_stream(seed, 0), Cell::new(0), model.dimensions());
    let start: Vec<f64> = (0..size).map(|_| 4.0 * uniform(&mut rng) - 2.0).collect();
    // The same chain three times, since noise only ever adds time.
    let (mut seconds, mut draws) = (f64::INFINITY, Vec::new());
    for _ in 0..3 {
        gradients.set(0);
        let started = Instant::now();
        draws = sampler(Counted { model, gradients: &gradients }, start.clone(), rng.clone())?;
        seconds = seconds.min(started.elapsed().as_secs_f64());
    }
    let mut least = [f64::INFINITY; 2];
    for coordinate in 0..size {
        let chain: Vec<f64> = draws.iter().copied().skip(coordinate).step_by(size).collect();
        let plain = Summary::of(&[&chain])?;
        let squares = Summary::of(&[chain
            .iter()
            .map(|x| (x - plain.mean) * (x - plain.mean))
            .collect::<Vec<_>>()])?;
        least = [
            least[0].min(plain.ess_bulk.unwrap_or(0.0)),
            least[1].min(squares.ess_bulk.unwrap_or(0.0)),
        ];
    }
    let gradients = gradients.get() as f64;
    Ok([least[0] / seconds, least[1] / seconds, least[0] / gradients, least[1] / gradients])
}
