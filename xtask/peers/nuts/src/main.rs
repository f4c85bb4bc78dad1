//! Races buffon's NUTS against nuts-rs: `nuts-race SIMD_LEVEL normals|series|stretched|SCHOOLS.json`.
//!
//! It prints a line for each entrant: its name, and the medians over seeds of the least bulk ESS of
//! the draws and of their squared deviations, a CPU-second and then a gradient.

mod models;
mod samplers;

use std::cell::Cell;

use buffon_core::transform::uniform;
use buffon_core::{SimdLevel, Streams, Xoshiro256x8};
use buffon_mcmc::diagnostics::Summary;
use models::Model;
use rustix::time::{ClockId, clock_gettime};
use samplers::{Counted, DRAWS, ENTRANTS, Sampler};

type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

/// A chain is timed up to three times, while it has taken less than this in all.
const REPEAT_SECONDS: f64 = 0.3;
/// Each entrant gets these seeds, or as many as it has begun within the seconds.
const SEEDS: u64 = 61;
const ENTRANT_SECONDS: f64 = 20.0;

fn main() -> Fallible<()> {
    let [_, level, model] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("give a SIMD level and a model".into());
    };
    SimdLevel::set_limit(SimdLevel::available().find(|known| known.to_string() == *level));
    let model = match model.as_str() {
        "stretched" => Model::stretched(),
        "normals" => Model::normals(),
        "series" => Model::Series { length: 50, correlation: 0.95 },
        path => {
            let file: serde_json::Value = serde_json::from_slice(&std::fs::read(path)?)?;
            let numbers = |name: &str| serde_json::from_value(file["data"][name].clone());
            Model::Schools { effects: numbers("y")?, errors: numbers("sigma")? }
        }
    };
    let mut results = vec![(Vec::new(), 0.0); ENTRANTS.len()];
    for seed in 0..SEEDS {
        for ((results, seconds), (_, sampler)) in results.iter_mut().zip(ENTRANTS) {
            if *seconds < ENTRANT_SECONDS {
                let started = cpu_seconds();
                results.push(measure(sampler, &model, seed)?);
                *seconds += cpu_seconds() - started;
            }
        }
    }
    for ((mut results, _), (name, _)) in results.into_iter().zip(ENTRANTS) {
        print!("{name}");
        for figure in 0..4 {
            results.sort_by(|a, b| a[figure].total_cmp(&b[figure]));
            print!(",{}", results[results.len() / 2][figure]);
        }
        println!();
    }
    Ok(())
}

fn cpu_seconds() -> f64 {
    let time = clock_gettime(ClockId::ProcessCPUTime);
    time.tv_sec as f64 + 1e-9 * time.tv_nsec as f64
}

fn measure(sampler: Sampler, model: &Model, seed: u64) -> Fallible<[f64; 4]> {
    let (mut rng, gradients, size) =
        (Xoshiro256x8::from_stream(seed, 0), Cell::new(0), model.dimensions());
    let start: Vec<f64> = (0..size).map(|_| 4.0 * uniform(&mut rng) - 2.0).collect();
    // The same chain again, since noise only ever adds time.
    let (mut seconds, mut draws, first_started) =
        (f64::INFINITY, vec![1.0; DRAWS * size], cpu_seconds());
    for _ in 0..3 {
        gradients.set(0);
        draws.clear();
        let started = cpu_seconds();
        sampler(Counted { model, gradients: &gradients }, start.clone(), rng.clone(), &mut draws)?;
        seconds = seconds.min(cpu_seconds() - started);
        if cpu_seconds() - first_started > REPEAT_SECONDS {
            break;
        }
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
