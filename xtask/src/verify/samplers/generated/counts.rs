//! Random laws on the counts, at their steps.

use anyhow::ensure;
use buffon_dist::*;

use super::{Dice, Suite, add, same_moments};

pub fn add_checks(suite: &mut Suite) {
    add(suite, "counts at computed steps", 200, combined, |law, dice| {
        let law = law.as_ref().map_err(|&error| error)?;
        for p in dice.levels(8) {
            let k = law.quantile(p)?;
            // Next to 1, the floats may not tell one step from another.
            let is_clear = |tail: f64| law.pmf(k) > 1e-11 * tail && 0.0 < tail && tail < 1.0;
            if is_clear(law.cdf(k)) && is_clear(law.sf(k)) {
                is_step(law, k, [law.cdf(k), law.sf(k)])?;
            }
        }
        Ok(())
    });
    add(
        suite,
        "counts at exact steps",
        100,
        |dice| (1 + dice.up_to(12), 1 + dice.up_to(14)),
        exact,
    );
    add(suite, "moments of truncated counts", 12, |dice| truncate(mix(dice, 3.0)?, dice), moments);
}

/// A family whose mean or size is up to 10 to the power `decades`.
fn family(dice: &mut Dice, decades: f64) -> Result<AnyDiscrete, Error> {
    let (size, p) = (dice.magnitude(0.3, decades), dice.between(0.01, 0.99));
    let n = size as u64;
    Ok(match dice.up_to(8) {
        0 => AnyDiscrete::new(Bernoulli::new(p)?),
        1 => AnyDiscrete::new(Binomial::new(n, p)?),
        2 => AnyDiscrete::new(Geometric::new(1.0 / size)?),
        3 => AnyDiscrete::new(NegativeBinomial::new(dice.magnitude(-1.0, 1.0), 1.0 / size)?),
        4 => AnyDiscrete::new(Poisson::new(size * p)?),
        5 => AnyDiscrete::new(Hypergeometric::new(n, dice.up_to(n), dice.up_to(n))?),
        6 => AnyDiscrete::new(Zipf::new(n, 3.0 * p)?),
        7 => AnyDiscrete::new(DiscreteUniform::new(dice.up_to(n), n)?),
        _ => {
            let weights = (0..n.min(500)).map(|k| p * (dice.up_to(3) + u64::from(k == 1)) as f64);
            AnyDiscrete::new(Categorical::new(weights)?)
        }
    })
}

fn truncate(law: AnyDiscrete, dice: &mut Dice) -> Result<Truncated<AnyDiscrete>, Error> {
    let (lo, hi) = (law.quantile(dice.between(0.0, 0.6))?, law.isf(dice.magnitude(-9.0, -0.5))?);
    Truncated::new(law, lo, hi)
}

fn mix(dice: &mut Dice, decades: f64) -> Result<AnyDiscrete, Error> {
    let parts =
        [(family(dice, decades)?, 1.0), (family(dice, decades)?, dice.magnitude(-2.0, 0.0))];
    Ok(AnyDiscrete::new(Mixture::new(parts)?))
}

/// A family, by itself or in a combinator.
fn combined(dice: &mut Dice) -> Result<AnyDiscrete, Error> {
    let law = family(dice, 7.0)?;
    Ok(match dice.up_to(5) {
        0 => AnyDiscrete::new(truncate(law, dice)?),
        1 => AnyDiscrete::new(Extreme::maximum(law, 1 + dice.up_to(40))?),
        2 => mix(dice, 7.0)?,
        _ => law,
    })
}

/// Both tails at `k` lead back to it, and a level clearly past them does not.
fn is_step(law: &dyn Discrete, k: u64, [cdf, sf]: [f64; 2]) -> anyhow::Result<()> {
    let found = [law.quantile(cdf)?, law.isf(sf)?];
    ensure!(found == [k; 2], "the step at {k}, of {cdf:?} and {sf:?}, gives {found:?}");
    let past =
        if cdf < sf { law.quantile(cdf * (1.0 + 1e-10)) } else { law.isf(sf * (1.0 - 1e-10)) };
    ensure!(past? > k, "a level past the step at {k} gives {past:?}");
    Ok(())
}

/// With 13 trials or fewer and a chance in sixteenths, every sum of masses is exact in floats.
fn exact(&(n, sixteenths): &(u64, u64), _: &mut Dice) -> anyhow::Result<()> {
    let p = sixteenths as f64 / 16.0;
    let mut masses = vec![1.0];
    for trials in 1..=n {
        let mass = |k: u64| masses.get(k as usize).copied().unwrap_or(0.0);
        masses = (0..=trials).map(|k| (1.0 - p) * mass(k) + p * mass(k.wrapping_sub(1))).collect();
    }
    let (binomial, mut below) = (Binomial::new(n, p)?, 0.0);
    for k in 0..n {
        below += masses[k as usize];
        is_step(&binomial, k, [below, 1.0 - below])?;
        is_step(&Categorical::new(&masses)?, k, [below, 1.0 - below])?;
        // More than k successes in n trials: the next success came within n - k - 1 failures.
        is_step(&NegativeBinomial::new((k + 1) as f64, p)?, n - k - 1, [1.0 - below, below])?;
    }
    is_step(&Geometric::new(p)?, n - 1, [1.0 - masses[0], masses[0]])?;
    is_step(&Extreme::maximum(Bernoulli::new(p)?, n)?, 0, [masses[0], 1.0 - masses[0]])
}

/// Against the plain sum over the masses.
fn moments(law: &Result<Truncated<AnyDiscrete>, Error>, _: &mut Dice) -> anyhow::Result<()> {
    let law = law.as_ref().map_err(|&error| error)?;
    let masses: Vec<(f64, f64)> = law.support().map(|k| (k as f64, law.pmf(k))).collect();
    let expect = |f: &dyn Fn(f64) -> f64| masses.iter().map(|&(k, mass)| mass * f(k)).sum::<f64>();
    let mean = expect(&|k| k) / expect(&|_| 1.0);
    let truth = [Some(mean), Some(expect(&|k| (k - mean) * (k - mean)))];
    same_moments([law.mean(), law.variance()], truth, 1e-8, 1e-9)
}
