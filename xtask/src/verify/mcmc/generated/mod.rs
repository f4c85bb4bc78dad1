//! Targets drawn from the seed, fitted with default settings from random starts.

mod target;

use buffon_core::Xoshiro256x8;
use buffon_core::transform::integer_up_to;
use buffon_mcmc::diagnostics::Summary;
use buffon_mcmc::{Chains, Estimate, Kernel, Nuts, RandomWalk};
use target::{Generated, Shape};

use crate::verify::Suite;
use crate::verify::random::{between, magnitude};
use crate::verify::trial::Trial;

const DRAWS: u64 = 1000;
/// Of four chains. Below this a summary warns.
const LEAST_ESS: f64 = 400.0;
/// The first components are judged. They include all that are stretched in a large target.
const MOST_JUDGED: usize = 12;

type Rng<'r> = &'r mut Xoshiro256x8;
type Maker = fn(Rng<'_>) -> Generated;

pub fn add_checks(suite: &mut Suite) {
    let for_nuts: [(&str, usize, Maker); 3] = [
        ("rotated normals", 3, |rng| rotated(rng, 40.0, |_| Shape::Normal)),
        ("rotated, skewed and tailed", 3, |rng| rotated(rng, 40.0, Shape::any)),
        ("a few long and short directions", 1, few_directions),
    ];
    for (name, count, make) in for_nuts {
        suite.add(format!("generated {name}, Nuts"), move |trial| {
            (0..trial.size(count)).try_for_each(|_| fit(trial, make, Nuts::new(), |_| 1))
        });
    }
    let for_walks: [(&str, Maker); 3] = [
        ("rotated normals", |rng| rotated(rng, 12.0, |_| Shape::Normal)),
        ("rotated, skewed and tailed", |rng| rotated(rng, 8.0, Shape::any)),
        ("scales over eight orders", |rng| {
            let shapes = shapes(rng, [2.0, 12.0], Shape::any);
            Generated::new(rng, shapes, (0, 1.0), [1e8, 10.0])
        }),
    ];
    for (name, make) in for_walks {
        // A walk needs about three steps for each coordinate to make an effective draw.
        suite.add(format!("generated {name}, RandomWalk"), move |trial| {
            (0..trial.size(4))
                .try_for_each(|_| fit(trial, make, RandomWalk::new(), |size| 4 * size))
        });
    }
}

fn shapes(rng: Rng<'_>, [least, most]: [f64; 2], shape: fn(Rng<'_>) -> Shape) -> Vec<Shape> {
    (0..magnitude(rng, least, most + 1.0) as usize).map(|_| shape(rng)).collect()
}

fn stretched(rng: Rng<'_>, shapes: Vec<Shape>, directions: usize) -> Generated {
    let [condition, units, distance] = [1e8, 1e8, 1e3].map(|most| magnitude(rng, 1.0, most));
    Generated::new(rng, shapes, (directions, condition), [units, distance])
}

fn rotated(rng: Rng<'_>, most_size: f64, shape: fn(Rng<'_>) -> Shape) -> Generated {
    let shapes = shapes(rng, [2.0, most_size], shape);
    let size = shapes.len();
    stretched(rng, shapes, size)
}

fn few_directions(rng: Rng<'_>) -> Generated {
    let (shapes, count) = (shapes(rng, [50.0, 300.0], Shape::any), 2 + integer_up_to(rng, 6));
    stretched(rng, shapes, count as usize)
}

fn fit(
    trial: &mut Trial,
    make: Maker,
    kernel: impl Kernel<Vec<f64>> + Clone + Send,
    thinning: fn(usize) -> usize,
) -> anyhow::Result<()> {
    let target = make(&mut trial.rng());
    let names: Vec<String> = (1..=target.size()).map(|at| format!("z[{at}]")).collect();
    let start = |rng: Rng<'_>| names.iter().map(|_| between(rng, -2.0, 2.0)).collect::<Vec<_>>();
    let chains = Chains::new(trial.seed(), 4, target.clone(), kernel, start)?;
    // From a remote start a chain may fail to arrive, if it says so.
    let is_remote = chains.chains().iter().any(|chain| target.is_remote(chain.state()));
    let draws =
        chains
            .thinning(thinning(target.size()) as u64)
            .sample_with(DRAWS, &names, |x, z| target.standardise(x, z))?;

    let (judged, mut least) = (target.size().min(MOST_JUDGED), f64::INFINITY);
    let mut judge = |name: &str, found: Estimate, truth| {
        if found.warnings().is_empty() || !is_remote {
            trial.estimate(format_args!("{target}: {name}"), &found, truth, 0.0);
        }
    };
    for name in &names[..judged] {
        least = least.min(Summary::of(&draws.column(name)?)?.ess_bulk.unwrap_or(0.0));
        judge(name, draws.mean(name)?, 0.0);
    }
    let square = draws.mean_of(|z| z[..judged].iter().map(|z| z * z).sum())?;
    judge("the sum of squares", square, judged as f64);
    if !is_remote {
        let mixes = least >= LEAST_ESS;
        trial.holds(format_args!("{target}: mixes"), mixes, format_args!("{least:.0}"));
    }
    Ok(())
}
