//! The general methods, each set to draw from a family that it should then equal.

use buffon_dist::catalogue::Dynamic;
use buffon_dist::*;
use libm::{exp, log, log1p};

use super::{DRAWS, LONG_RUN, Law, LongRun, Suite};
use crate::verify::law::Value;

const INFINITY: f64 = f64::INFINITY;
const WEIGHTS: [f64; 7] = [0.0, 5.0, 0.0, 1e-3, 1.0, 3.0, 0.0];

pub fn add_checks(suite: &mut Suite) -> anyhow::Result<()> {
    add_inversion(suite)?;
    add_weights(suite)?;
    add_rejection(suite)?;
    add_composition(suite)?;
    add_truncation(suite)
}

/// For a sampler that is a full distribution.
fn equals<T: Value + 'static>(
    suite: &mut Suite,
    name: &str,
    long_run: LongRun,
    sampler: impl Dynamic<T> + 'static,
    truth: impl Univariate<Value = T> + Send + Sync + 'static,
) {
    suite.add(name, move |trial| trial.every_way(&sampler, &Law::of(&truth)?, long_run));
}

/// For one that only draws.
fn follows<T: Value + 'static>(
    suite: &mut Suite,
    name: &str,
    sampler: impl BulkSample<T> + Send + Sync + 'static,
    truth: impl Univariate<Value = T> + Send + Sync + 'static,
) {
    suite.add(name, move |trial| {
        let law = Law::of(&truth)?;
        trial.sampler("fill", &law, LONG_RUN, |rng, out| sampler.fill(rng, out))?;
        trial.each_draw("sample", &law, |rng| anyhow::Ok(sampler.sample(rng)))
    });
}

/// For one that can fail.
fn tries<T: Value + Send + Sync + 'static>(
    suite: &mut Suite,
    name: &str,
    sampler: impl Distribution<Result<T, SampleError<T>>> + Send + Sync + 'static,
    truth: impl Univariate<Value = T> + Send + Sync + 'static,
) {
    suite.add(name, move |trial| trial.each_draw("", &Law::of(&truth)?, |rng| sampler.sample(rng)));
}

fn add_inversion(suite: &mut Suite) -> anyhow::Result<()> {
    let modes = [(Normal::new(-20.0, 1.0)?, 0.3), (Normal::new(35.0, 0.5)?, 0.7)];
    for (name, truth) in [
        ("normal", AnyContinuous::new(Normal::new(0.0, 1.0)?)),
        ("Cauchy", AnyContinuous::new(Cauchy::new(0.0, 1.0)?)),
        ("beta 2 4", AnyContinuous::new(Beta::new(2.0, 4.0)?)),
        ("gamma 0.5", AnyContinuous::new(Gamma::with_rate(0.5, 1.0)?)),
        ("normal 1e6 1e-3", AnyContinuous::new(Normal::new(1e6, 1e-3)?)),
        ("two modes", AnyContinuous::new(Mixture::new(modes)?)),
    ] {
        suite.add(format!("NumericalInversion, {name}"), move |trial| {
            let table = NumericalInversion::new(|x| truth.ln_pdf(x), truth.support())?;
            let mut worst = 0.0_f64;
            for u in (1..100_000).map(|i| f64::from(i) / 1e5) {
                let x = table.quantile(u)?;
                let (at, next) = (truth.cdf(x), truth.cdf(x.next_up()));
                worst = worst.max((at - u).abs() - (next - at));
            }
            trial.close("largest error in probability", worst, 0.0, 1e-10);
            trial.every_way(&table, &Law::of(&truth)?, LongRun::Fill)
        });
    }
    follows(suite, "Inversion", Inversion::new(|u| log(u) - log1p(-u))?, Logistic::new(0.0, 1.0)?);
    tries(suite, "CdfInversion", CdfInversion::new(|x| exp(-exp(-x)), ..)?, Gumbel::new(0.0, 1.0)?);
    suite.add("CdfInversion, a jump and a flat stretch", |trial| {
        let cdf =
            |x: f64| 0.25 * x.min(1.0) + if x >= 3.0 { 0.75 - 0.25 * exp(3.0 - x) } else { 0.0 };
        let sampler = CdfInversion::new(cdf, 0.0..)?;
        trial.each_draw("", &Law::from_cdf(cdf, 0.0..=INFINITY), |rng| sampler.sample(rng))
    });
    suite.add("Grid", |trial| {
        // Masses in proportion to 1, 3, 5, ... sum to squares.
        let cdf = |x: f64| {
            ((x + 0.5).floor().clamp(0.0, 50.0) / 50.0)
                * ((x + 0.5).floor().clamp(0.0, 50.0) / 50.0)
        };
        trial.every_way(
            &Grid::new(log, 0.0..50.0, 50)?,
            &Law::from_cdf(cdf, 0.5..=49.5),
            LongRun::Fill,
        )
    });
    Ok(())
}

fn add_weights(suite: &mut Suite) -> anyhow::Result<()> {
    let (truth, poisson) = (Categorical::new(WEIGHTS)?, Poisson::new(4.0)?);
    let (many, ln_weights) = (Zipf::new(100_000, 1.07)?, WEIGHTS.map(log));
    let ranks =
        || (0..=100_000).map(|k| if k == 0 { -INFINITY } else { 900.0 - 1.07 * log(f64::from(k)) });
    follows(suite, "GuideTable", GuideTable::new(WEIGHTS)?, truth.clone());
    follows(suite, "GuideTable, large", GuideTable::from_ln_weights(ranks())?, many);
    follows(suite, "Categorical, large", Categorical::from_ln_weights(ranks())?, many);
    follows(suite, "CategoricalOf", CategoricalOf::new((0..).zip(WEIGHTS))?, truth.clone());
    follows(suite, "FiniteSearch", FiniteSearch::new(7, move |k| ln_weights[k as usize])?, truth);
    tries(suite, "SequentialSearch", SequentialSearch::new(move |k| poisson.ln_pmf(k)), poisson);
    suite.add("WithoutReplacement", |trial| {
        let (pairs, total) = (WithoutReplacement::new(WEIGHTS, 2)?, WEIGHTS.iter().sum::<f64>());
        let chance =
            |i: usize, j: usize| f64::from(i != j) * WEIGHTS[i] * WEIGHTS[j] / (total - WEIGHTS[i]);
        let law = Law::of(&Categorical::new((0..49).map(|code| chance(code / 7, code % 7)))?)?;
        trial.each_draw("", &law, |rng| {
            anyhow::Ok(pairs.sample(rng)).map(|pair| 7 * pair[0] + pair[1])
        })
    });
    Ok(())
}

fn add_rejection(suite: &mut Suite) -> anyhow::Result<()> {
    let (normal, binomial) = (Normal::new(0.0, 1.0)?, Binomial::new(30, 0.4)?);
    let from_cauchy = Rejection::with_found_bound(Cauchy::new(0.0, 1.0)?, |x| -0.5 * x * x)?;
    tries(suite, "Rejection, reals", from_cauchy, normal);
    let from_poisson =
        Rejection::with_found_bound(Poisson::new(12.0)?, move |&k| binomial.ln_pmf(k))?;
    tries(suite, "Rejection, counts", from_poisson, binomial);
    let one_observation =
        Posterior::with_found_bound(normal, |mean| -0.5 * (mean - 2.0) * (mean - 2.0))?;
    tries(suite, "Posterior", one_observation, Normal::new(1.0, 0.5_f64.sqrt())?);
    let above_one = Conditioned::new(normal, |&x| x > 1.0);
    tries(suite, "Conditioned", above_one, TruncatedNormal::new(0.0, 1.0, 1.0, INFINITY)?);
    for (name, truth) in [
        ("gamma 3", AnyContinuous::new(Gamma::with_rate(3.0, 1.0)?)),
        ("Laplace", AnyContinuous::new(Laplace::new(-7.0, 12.0)?)),
        ("beta 1 300", AnyContinuous::new(Beta::new(1.0, 300.0)?)),
    ] {
        suite.add(format!("AdaptiveRejection, {name}"), move |trial| {
            let (law, mut rng) = (Law::of(&truth)?, trial.rng());
            let fresh = AdaptiveRejection::new(|x| truth.ln_pdf(x), truth.support(), 0.5)?;
            trial.each_draw("first draws", &law, |rng| fresh.clone().sample(rng))?;
            let mut draws = vec![0.0; trial.size(DRAWS)];
            fresh.clone().fill(&mut rng, &mut draws)?;
            trial.draws("fill", &law, &draws)
        });
    }
    Ok(())
}

fn add_composition(suite: &mut Suite) -> anyhow::Result<()> {
    use LongRun::{Fill, Neither};
    let (normal, uniform, exponential) =
        (Normal::new(0.0, 1.0)?, Uniform::new(0.0, 1.0)?, Exponential::new(2.0)?);
    let halves = [
        (Either::Left(Beta::new(2.0, 1.0)?), 1.0),
        (Either::Right(Triangular::new(0.0, 0.0, 1.0)?), 1.0),
    ];
    equals(suite, "Mixture of Either", Fill, Mixture::new(halves)?, uniform);
    let ranges = [
        (AnyDiscrete::new(Bernoulli::new(0.5)?), 2.0),
        (AnyDiscrete::new(DiscreteUniform::new(2, 42)?), 41.0),
    ];
    equals(
        suite,
        "Mixture of AnyDiscrete",
        Fill,
        Mixture::new(ranges)?,
        DiscreteUniform::new(0, 42)?,
    );
    let mirrored = Affine::new(AnyContinuous::new(normal), 3.0, -2.0)?;
    equals(suite, "Affine of AnyContinuous", Fill, mirrored, Normal::new(3.0, 2.0)?);
    equals(
        suite,
        "Monotone",
        Fill,
        Monotone::new(normal, exp, log, |x| x)?,
        LogNormal::new(0.0, 1.0)?,
    );
    equals(
        suite,
        "Extreme, maximum of 3",
        Fill,
        Extreme::maximum(uniform, 3)?,
        Beta::new(3.0, 1.0)?,
    );
    for count in [16, 17, 1 << 40] {
        let (minimum, rate) = (Extreme::minimum(exponential, count)?, 2.0 * count as f64);
        equals(
            suite,
            &format!("Extreme, minimum of {count}"),
            Neither,
            minimum,
            Exponential::new(rate)?,
        );
    }
    follows(suite, "Sum", Sum::new(exponential, 3)?, Gamma::with_rate(3.0, 2.0)?);
    follows(
        suite,
        "Combined",
        Combined::new(exponential, exponential, |a, b| a - b),
        Laplace::new(0.0, 0.5)?,
    );
    Ok(())
}

fn add_truncation(suite: &mut Suite) -> anyhow::Result<()> {
    let normal = Normal::new(0.0, 1.0)?;
    // Rejection gives way to inversion at 1.645.
    for (lo, hi) in
        [(-1.0, 2.0), (1.64, INFINITY), (1.65, INFINITY), (-INFINITY, -100.0), (1.0, 1.000_001)]
    {
        let (truncated, truth) =
            (Truncated::new(normal, lo, hi)?, TruncatedNormal::new(0.0, 1.0, lo, hi)?);
        let long_run = if lo == -1.0 { LongRun::Fill } else { LongRun::Neither };
        equals(suite, &format!("Truncated, normal {lo} {hi}"), long_run, truncated, truth);
    }
    let far = Truncated::new(Pareto::new(1.0, 30.0)?, 1e100, INFINITY)?;
    equals(
        suite,
        "Truncated, Pareto beyond 1e100",
        LongRun::Neither,
        far,
        Pareto::new(1e100, 30.0)?,
    );
    let poisson = Poisson::new(400.0)?;
    for (lo, hi) in [(390, 420), (450, 3000), (2000, 3000), (0, 3)] {
        let kept = (0..=hi).map(|k| if k < lo { -INFINITY } else { poisson.ln_pmf(k) });
        let (truncated, truth) =
            (Truncated::new(poisson, lo, hi)?, Categorical::from_ln_weights(kept)?);
        equals(
            suite,
            &format!("Truncated, Poisson 400 from {lo} to {hi}"),
            LongRun::Neither,
            truncated,
            truth,
        );
    }
    Ok(())
}
