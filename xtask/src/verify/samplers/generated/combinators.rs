//! Mixtures, truncations and maps, built with the combinators.

use anyhow::ensure;
use buffon_dist::*;
use libm::{exp, log, sqrt};

use super::problem::{Part, Problem};
use super::{Dice, Suite, add, close, same_moments};

pub fn add_checks(suite: &mut Suite) {
    add(suite, "truncated mixtures", 10, Problem::truncated, |problem, dice| {
        let law = Truncated::new(problem.build()?, problem.bounds[0], problem.bounds[1])?;
        problem.is_followed_by(&law, dice.levels(12), 1e-11)?;
        same_moments([law.mean(), law.variance()], problem.moments(), 1e-7, problem.blur())
    });
    add(suite, "affine and monotone maps of mixtures", 8, Problem::mixture, map_by_a_line);
    add(suite, "maps that turn", 40, Part::anywhere, square_and_invert);
    add(suite, "exponentials of normals", 10, Part::anywhere, |part, dice| {
        let (sigma, rate) = (dice.between(0.1, 3.0), dice.sign() / part.scale);
        let map = |x: f64| exp(sigma * rate * (x - part.loc));
        let inverse = |y: f64| part.loc + log(y) / (sigma * rate);
        let ln_slope = |x: f64| log(sigma / part.scale) + sigma * rate * (x - part.loc);
        let law = Monotone::new(part.build()?, map, inverse, ln_slope)?;
        let truth = LogNormal::new(0.0, sigma)?;
        // The base's floats are this coarse on the scale of the logarithm.
        let relative = 1e-8 + sigma * Problem::whole(vec![*part]).blur() / part.scale;
        same_moments([law.mean(), law.variance()], [truth.mean(), truth.variance()], relative, 0.0)
    });
}

/// The same line as an `Affine` and as a `Monotone`, against the mixture of the moved parts.
fn map_by_a_line(problem: &Problem, dice: &mut Dice) -> anyhow::Result<()> {
    let factor = dice.sign() * dice.magnitude(-6.0, 6.0);
    let shift = factor * problem.parts[0].loc * dice.between(-2.0, 2.0);
    let (map, inverse) = (|x: f64| shift + factor * x, |y: f64| (y - shift) / factor);
    let affine = Affine::new(problem.build()?, shift, factor)?;
    let monotone = Monotone::new(problem.build()?, map, inverse, |_| log(factor.abs()))?;
    let [mean, variance] = problem.moments();
    let truth = [mean.map(map), variance.map(|variance| variance * factor * factor)];
    for law in [&affine as &dyn Continuous, &monotone] {
        for p in dice.levels(8) {
            let y = if factor > 0.0 { law.quantile(p)? } else { law.isf(p)? };
            problem.has_level("the quantile's level", inverse(y), p, 1e-11)?;
        }
        same_moments([law.mean(), law.variance()], truth, 1e-7, problem.blur() * factor.abs())?;
    }
    Ok(())
}

/// x² and 1 / x are accepted just where zero is outside the mass.
fn square_and_invert(part: &Part, dice: &mut Dice) -> anyhow::Result<()> {
    let Part { loc, scale, .. } = *part;
    let root = |y: f64| sqrt(y).copysign(loc);
    let square = Monotone::new(part.build()?, |x| x * x, root, |x| log(2.0 * x.abs()));
    let inverse = Monotone::new(part.build()?, |x| 1.0 / x, |y| 1.0 / y, |x| -2.0 * log(x.abs()));
    match loc.abs() / scale {
        ..6.5 => ensure!(square.is_err() && inverse.is_err(), "a turn is accepted"),
        7.5.. => {
            let (square, inverse, base) = (square?, inverse?, Problem::whole(vec![*part]));
            for p in dice.levels(8) {
                let y = if loc > 0.0 { square.quantile(p)? } else { square.isf(p)? };
                base.has_level("the square's level", root(y), p, 1e-11)?;
                base.has_level("the reciprocal's level", 1.0 / inverse.isf(p)?, p, 1e-11)?;
            }
            close("the median", inverse.quantile(0.5)?, 1.0 / loc, 0.0)?;
            let (far, near) = (loc * loc, scale * scale);
            let truth = [Some(far + near), Some(near * (4.0 * far + 2.0 * near))];
            same_moments([square.mean(), square.variance()], truth, 1e-8, base.blur() * loc.abs())?;
        }
        _ => {}
    }
    Ok(())
}
