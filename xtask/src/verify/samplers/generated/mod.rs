//! Problems generated from the seed, with known answers. A fixed list holds only the cases that
//! somebody thought of.

mod combinators;
mod counts;
mod densities;
mod problem;

use std::fmt::Debug;

use anyhow::Context;
use buffon_core::{Xoshiro256x8, transform};

use super::{Suite, Trial};

/// Draws a problem's parts.
struct Dice(Xoshiro256x8);

impl Dice {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * transform::uniform_open(&mut self.0)
    }

    /// 10 to a power between the two.
    fn magnitude(&mut self, low: f64, high: f64) -> f64 {
        libm::exp10(self.between(low, high))
    }

    fn sign(&mut self) -> f64 {
        self.between(-1.0, 1.0).signum()
    }

    fn up_to(&mut self, greatest: u64) -> u64 {
        transform::integer_up_to(&mut self.0, greatest)
    }

    /// Probabilities in the bulk, and far out in both tails.
    fn levels(&mut self, count: usize) -> Vec<f64> {
        let level = |i: usize| match i % 4 {
            0 => self.magnitude(-9.0, -1.0),
            1 => 1.0 - self.magnitude(-9.0, -1.0),
            _ => self.between(0.0, 1.0),
        };
        (0..count).map(level).collect()
    }
}

pub fn add_checks(suite: &mut Suite) {
    combinators::add_checks(suite);
    densities::add_checks(suite);
    counts::add_checks(suite);
}

/// Adds a check that makes `count` problems and solves each. A wrong answer fails it, and so does a
/// refusal that `solve` passes on.
fn add<P: Debug + 'static>(
    suite: &mut Suite,
    name: &str,
    count: usize,
    make: fn(&mut Dice) -> P,
    solve: fn(&P, &mut Dice) -> anyhow::Result<()>,
) {
    suite.add(format!("generated, {name}"), move |trial| {
        let (mut dice, count) = (Dice(trial.rng()), trial.size(count));
        let attempt = |_| {
            let problem = make(&mut dice);
            solve(&problem, &mut dice).with_context(|| format!("{problem:?}")).err()
        };
        let failures: Vec<_> = (0..count).filter_map(attempt).collect();
        let first = failures.first().map_or(String::new(), |error| format!("; first, {error:#}"));
        let detail = format!("{} of {count} fail{first}", failures.len());
        trial.holds("every problem is solved", failures.is_empty(), detail);
        Ok(())
    });
}

fn close(name: &str, found: f64, truth: f64, tolerance: f64) -> anyhow::Result<()> {
    let is_close = found == truth || (found - truth).abs() <= tolerance;
    anyhow::ensure!(is_close, "{name} is {found:?}, against {truth:?} ± {tolerance:.1e}");
    Ok(())
}

/// A mean and a variance, where they exist.
type Moments = [Option<f64>; 2];

/// The moments exist just where they should, and agree to `relative` of the spread. Values are
/// allowed to be off by `blur`, for the rounding of the floats.
fn same_moments(found: Moments, truth: Moments, relative: f64, blur: f64) -> anyhow::Result<()> {
    let exist = |moments: Moments| moments.map(|moment| moment.is_some());
    anyhow::ensure!(exist(found) == exist(truth), "the moments are {found:?}, against {truth:?}");
    let Some((mean, true_mean)) = found[0].zip(truth[0]) else { return Ok(()) };
    let sd = truth[1].map_or(true_mean.abs(), f64::sqrt);
    let slack = relative * sd + blur + 4.0 * f64::EPSILON * true_mean.abs();
    close("the mean", mean, true_mean, slack)?;
    found[1].map_or(Ok(()), |variance| close("the sd", variance.sqrt(), sd, slack))
}
