//! The samplers for a user's density, each held to its stated error.

use anyhow::ensure;
use buffon_dist::*;
use libm::{log, sin};

use super::problem::{Part, Problem, Shape};
use super::{Dice, Suite, Trial, add, close, same_moments};
use crate::verify::law::Law;
use crate::verify::sampler::DRAWS;

pub fn add_checks(suite: &mut Suite) {
    add(suite, "NumericalInversion of mixtures", 12, Problem::truncated, invert_density);
    add(suite, "NumericalInversion of staircases", 1, staircase, invert_staircase);
    add(suite, "CdfInversion", 40, Problem::truncated, |problem, dice| {
        let inversion =
            CdfInversion::new(|x| problem.cdf(x), problem.bounds[0]..problem.bounds[1])?;
        let check = |p| problem.has_level("the quantile's level", inversion.quantile(p)?, p, 1e-12);
        dice.levels(12).into_iter().try_for_each(check)
    });
    add(suite, "Grid", 6, Problem::mixture, grid);
    add(suite, "found bounds", 6, Part::anywhere, find_bounds);
    suite.add("generated, AdaptiveRejection", adaptive_rejection);
}

fn invert_density(problem: &Problem, dice: &mut Dice) -> anyhow::Result<()> {
    let (mixture, [low, high]) = (problem.build()?, problem.bounds);
    let error = [1e-10, 1e-10, dice.magnitude(-11.0, -5.0)][dice.up_to(2) as usize];
    // The logarithm of a sum that underflows shows less of a far mode than a sum of logarithms.
    let underflows = dice.up_to(1) == 0;
    let ln_density = |x| if underflows { log(mixture.pdf(x)) } else { mixture.ln_pdf(x) };
    let mut builder = NumericalInversion::builder(ln_density, low..high).max_error(error);

    // Hints only where the manual asks for them.
    let mut known = vec![0.0];
    for part in &problem.parts {
        let width = part.scale * if part.shape == Shape::Normal { 10.0 } else { 1.0 };
        let hint = part.mode().clamp(low, high);
        if known.iter().all(|x: &f64| (x - part.mode()).abs() > 300.0 * width) {
            builder = builder.hint(hint);
            known.extend((hint == part.mode()).then_some(hint));
        }
    }
    let table = builder.build()?;
    // A jump lies somewhere between two floats, which leaves that much mass in doubt.
    let has_jumps = problem.parts.iter().any(|part| part.shape != Shape::Normal);
    let coarseness = problem.blur() / problem.narrowest() / libm::exp(problem.ln_share_kept());
    let error = error + if has_jumps { coarseness } else { 0.0 };
    problem.is_followed_by(&table, dice.levels(400), error)?;
    close("ln_normaliser", table.ln_normaliser(), problem.ln_share_kept(), error + coarseness)?;
    let relative = (1e3 * error).max(1e-6);
    same_moments([table.mean(), table.variance()], problem.moments(), relative, problem.blur())
}

/// Even steps of two heights in turn, or of random ones.
#[derive(Debug)]
struct Staircase {
    start: f64,
    width: f64,
    steps: u64,
    /// The heights, in the order in which they repeat.
    pattern: Vec<f64>,
}

fn staircase(dice: &mut Dice) -> Staircase {
    let (width, period) = (dice.magnitude(-6.0, 6.0), 2 + dice.up_to(1) * dice.up_to(5));
    Staircase {
        start: width * dice.between(-1000.0, 100.0) * dice.up_to(1) as f64,
        width,
        steps: dice.magnitude(1.0, 3.0) as u64,
        pattern: (0..period).map(|_| dice.between(0.1, 1.0)).collect(),
    }
}

fn invert_staircase(stairs: &Staircase, dice: &mut Dice) -> anyhow::Result<()> {
    let Staircase { start, width, steps, ref pattern } = *stairs;
    let height = |step: u64| pattern[step as usize % pattern.len()];
    let ln_density = |x: f64| log(height(((x - start) / width) as u64));
    let table = NumericalInversion::new(ln_density, start..start + steps as f64 * width)?;
    let (total, mut below) = ((0..steps).map(height).sum::<f64>(), 0.0);
    for step in 0..steps {
        let share = dice.between(0.0, 1.0);
        let found = table.cdf(start + (step as f64 + share) * width);
        close("cdf", found, (below + share * height(step)) / total, 1e-10)?;
        below += height(step);
    }
    Ok(())
}

/// A grid that has several points in every part must be built, and a coarser one may be refused.
fn grid(problem: &Problem, dice: &mut Dice) -> anyhow::Result<()> {
    let reach =
        |sign: f64| problem.parts.iter().map(move |part| part.loc + sign * 7.0 * part.scale);
    let [low, high] = [reach(-1.0).fold(f64::MAX, f64::min), reach(1.0).fold(f64::MIN, f64::max)];
    let (mixture, count) = (problem.build()?, dice.magnitude(1.0, 4.0) as usize);
    let spacing = (high - low) / count as f64;
    let grid = match Grid::new(|x| mixture.ln_pdf(x), low..high, count) {
        Err(_) if problem.narrowest() < 4.0 * spacing => return Ok(()),
        built => built?,
    };
    let mass = |x: &f64| libm::exp(grid.ln_density(x));
    let largest = grid.points().iter().map(mass).fold(0.0, f64::max);
    let truth = Problem { bounds: [low, high], ..problem.clone() };
    // A Pareto part can hold this much between two of the points that check the grid.
    let unseen = 4.0 * (high - low) / 65_536.0 / problem.narrowest();
    truth.is_followed_by(&grid, dice.levels(40), 2.0 * largest + unseen)
}

fn find_bounds(part: &Part, dice: &mut Dice) -> anyhow::Result<()> {
    let proposal = Normal::new(part.loc, part.scale)?;
    let found = |ln_target: &dyn Fn(f64) -> f64| {
        Rejection::with_found_bound(proposal, |&x| ln_target(x)).map(|sampler| sampler.ln_bound())
    };
    // A peak is found to the nearest float, which is this many scales away.
    let coarseness = Problem::whole(vec![*part]).blur() / part.scale;

    let (rate, phase) = (dice.between(0.5, 30.0), dice.between(0.0, 7.0));
    let wave = found(&|x| proposal.ln_pdf(x) + log(2.0 + sin(rate * part.score(x) + phase)))?;
    close("a wave's bound", wave, log(3.0), 1e-10 + (rate * coarseness) * (rate * coarseness))?;

    let (shift, ratio) = (dice.between(-3.0, 3.0), dice.between(0.01, 0.9));
    let narrower = found(&|x| {
        let z = (part.score(x) - shift) / ratio;
        -0.5 * z * z + proposal.ln_pdf(part.loc)
    })?;
    let slack = 1e-10 + (coarseness / ratio) * (coarseness / ratio);
    close("a normal's bound", narrower, 0.5 * shift * shift / (1.0 - ratio * ratio), slack)?;

    let wider = Normal::new(part.loc, part.scale * (1.0 + dice.magnitude(-3.0, 1.0)))?;
    let refusal = found(&|x| wider.ln_pdf(x));
    ensure!(matches!(refusal, Err(Error::NoBound { .. })), "{wider:?} gives {refusal:?}");
    Ok(())
}

/// The draws of many problems are judged together, by their true levels.
fn adaptive_rejection(trial: &mut Trial) -> anyhow::Result<()> {
    const PROBLEMS: usize = 64;
    let (mut dice, mut levels) = (Dice(trial.rng()), vec![0.0; trial.size(DRAWS)]);
    for block in levels.chunks_mut(trial.size(DRAWS) / PROBLEMS) {
        let shape = [Shape::Normal, Shape::Uniform, Shape::Exponential][dice.up_to(2) as usize];
        let mut part = Part { shape, ..Part::anywhere(&mut dice) };
        // Further out, a level would show the steps between floats.
        part.loc = part.loc.clamp(-1e8 * part.scale, 1e8 * part.scale);
        let (law, problem) = (part.build()?, Problem::whole(vec![part]));
        let start = law.quantile(dice.between(0.0, 1.0))?;
        AdaptiveRejection::new(|x| law.ln_pdf(x), .., start)?.fill(&mut dice.0, block)?;
        block.iter_mut().for_each(|x| *x = problem.cdf(*x));
    }
    trial.draws("", &Law::of(&Uniform::new(0.0, 1.0)?)?, &levels)
}
