//! Classic problems of estimation.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use buffon_core::Xoshiro256x8;
use buffon_core::math::{exp, ln, sin_cos, sqrt};
use buffon_core::transform::{normal, uniform, uniform_open};
use buffon_dist::*;
use buffon_estimate::{
    Design, Estimate, ProposalFamily, ProposalFn, Resampling, Run, RunningCovariance,
    WeightedSample,
};
use buffon_multivariate::MultivariateT;
use buffon_multivariate::nalgebra::{Matrix5, Vector5};

use crate::verify::Suite;
use crate::verify::law::Law;
use crate::verify::trial::Trial;

pub fn add_checks(suite: &mut Suite) {
    suite.add("Buffon's needle", needle);
    suite.add("the correlation of four normal pairs", correlation);
    suite.add("the integral of exp(exp(x))", double_exponential);
    suite.add("a quarter circle", quarter_circle);
    suite.add("P(Cauchy > 2)", cauchy_tail);
    suite.add("the integral of 1/sqrt(x (1 - x))", two_poles);
    suite.add("second moments of gamma draws", gamma_moments);
    suite.add("the mean of a binomial from a geometric", binomial_mean);
    suite.add("a Gaussian integral from a multivariate t", gaussian_integral);
    suite.add("P(Z > 10)", normal_tail);
    suite.add("the average against half the maximum", two_estimators);
    suite.add("a ratio of two integrals", ratio);
    suite.add("1001 voters", voters);
    suite.add("Rao-Blackwellisation", rao_blackwell);
    suite.add("sampling-importance-resampling", resampling);
}

pub fn run(trial: &mut Trial) -> Run<'static> {
    Run::new(trial.seed()).samples(trial.size(400_000) as u64)
}

/// Checks an estimate, and the variance a draw that its error bar implies. That variance's own
/// error comes from the fourth moment of `draw`, which makes the same kind of value.
fn with_variance(
    trial: &mut Trial,
    name: &str,
    found: Estimate,
    [truth, variance]: [f64; 2],
    draw: impl Fn(&mut Xoshiro256x8) -> f64 + Sync,
) -> anyhow::Result<()> {
    trial.estimate(name, &found, truth, 1e-7);
    trial.holds(format_args!("{name}, no warning"), found.warnings().is_empty(), found);
    let replicated = run(trial).block_size(8192).assess(truth, draw)?.variance;
    let implied = found.std_error() * found.std_error() * found.samples() as f64;
    trial.agrees(
        format_args!("{name}, variance"),
        (implied, replicated.std_error()),
        variance,
        5e-5 * variance,
    );
    Ok(())
}

/// Simple importance sampling, with its variance.
fn importance<T>(
    trial: &mut Trial,
    name: &str,
    proposal: impl Distribution<T> + Density<T> + Sync,
    (ln_target, function): (impl Fn(&T) -> f64 + Sync, impl Fn(&T) -> f64 + Sync),
    answers: [f64; 2],
) -> anyhow::Result<()> {
    let found = run(trial).importance_mean(&proposal, &ln_target, &function)?;
    with_variance(trial, name, found, answers, |rng| {
        let x = proposal.sample(rng);
        exp(ln_target(&x) - proposal.ln_density(&x)) * function(&x)
    })
}

fn needle(trial: &mut Trial) -> anyhow::Result<()> {
    let (length, spacing) = (0.8, 1.0);
    let crossing = run(trial)
        .probability(|rng| spacing * uniform(rng) < length * sin_cos(FRAC_PI_2 * uniform(rng)).0)?;
    trial.estimate("P(cross)", &crossing, 2.0 * length / (PI * spacing), 0.0);
    let pi = 2.0 * length / (spacing * crossing.value());
    trial.estimate("pi", &crossing.transformed(pi, -pi / crossing.value())?, PI, 0.0);
    Ok(())
}

fn correlation(trial: &mut Trial) -> anyhow::Result<()> {
    let mut rng = trial.rng();
    let draw = || {
        let mut pairs = RunningCovariance::new();
        (0..4).for_each(|_| pairs.push([normal(&mut rng), normal(&mut rng)]));
        pairs.covariance().map_or(f64::NAN, |c| c[0][1] / sqrt(c[0][0] * c[1][1]))
    };
    let draws: Vec<f64> = std::iter::repeat_with(draw).take(trial.size(100_000)).collect();
    trial.draws("", &Law::of(&Uniform::new(-1.0, 1.0)?)?, &draws)
}

fn double_exponential(trial: &mut Trial) -> anyhow::Result<()> {
    const AREA: f64 = 6.316_563_839;
    let function = |x| exp(exp(x));
    let plain = run(trial).integral(0.0..=1.0, function)?;
    with_variance(trial, "plain", plain, [AREA, 10.861_983], |rng| function(uniform(rng)))?;
    let paired = run(trial).mean_over(&Design::antithetic(1)?, |u| function(u[0]))?;
    // A pair is two draws, and half as many pairs leave their variance √2 times as uncertain.
    with_variance(trial, "antithetic", paired, [AREA, 2.0 * 1.146_753], |rng| {
        let u = uniform(rng);
        sqrt(sqrt(8.0)) * 0.5 * (function(u) + function(1.0 - u))
    })
}

/// The density proportional to 1 - b x² on (0, 1).
fn parabola([b]: [f64; 1]) -> Result<impl Distribution<f64> + Density<f64> + Sync, Error> {
    let draw = move |rng: &mut dyn buffon_core::Rng| loop {
        let x = uniform(rng);
        if uniform(rng) < 1.0 - b * x * x {
            return x;
        }
    };
    Ok(ProposalFn::new(draw, move |x| ln((1.0 - b * x * x) / (1.0 - b / 3.0))))
}

fn quarter_circle(trial: &mut Trial) -> anyhow::Result<()> {
    let ln_height = |x: &f64| 0.5 * ln(1.0 - x * x);
    for (b, variance) in [(0.0, 0.049_816), (0.5, 0.011_108), (0.737_59, 0.002_942_7)] {
        importance(
            trial,
            &format!("b = {b}"),
            parabola([b])?,
            (ln_height, |_| 1.0),
            [PI / 4.0, variance],
        )?;
    }
    let family = ProposalFamily::new(parabola, [0.0], [0.0..=0.99]).pilot_samples(1000);
    let tunings = (0..40).map(|_| Ok(run(trial).best_proposal(&family, ln_height)?.parameters[0]));
    let best = tunings.collect::<anyhow::Result<buffon_estimate::RunningMean>>()?.estimate()?;
    trial.estimate("the best b", &best, 0.737_59, 5e-6);
    Ok(())
}

fn cauchy_tail(trial: &mut Trial) -> anyhow::Result<()> {
    const TAIL: f64 = 0.147_583_6;
    let cauchy = Cauchy::new(0.0, 1.0)?;
    let counted = run(trial).probability(|rng| cauchy.sample(rng) > 2.0)?;
    with_variance(trial, "counted", counted, [TAIL, 0.125_803], |rng| {
        f64::from(cauchy.sample(rng) > 2.0)
    })?;
    importance(
        trial,
        "from 2/x²",
        Pareto::new(2.0, 1.0)?,
        (|&x| cauchy.ln_pdf(x), |_| 1.0),
        [TAIL, 9.552_53e-5],
    )
}

fn two_poles(trial: &mut Trial) -> anyhow::Result<()> {
    // From uniform draws the variance is just infinite, and the estimators suite has its rates.
    // The ratio is the same at x and 1 - x, so one of the mixture's halves will do.
    let ratio = |rng: &mut Xoshiro256x8| {
        let root = uniform_open(rng);
        4.0 / (root + sqrt(1.0 - root * root))
    };
    let matched = run(trial).mean(ratio)?;
    with_variance(trial, "from both poles", matched, [PI, 0.101_999], ratio)
}

fn gamma_moments(trial: &mut Trial) -> anyhow::Result<()> {
    let (target, proposal, square) =
        (Gamma::with_rate(2.0, 5.0)?, Exponential::new(3.0)?, |x: &f64| x * x);
    importance(
        trial,
        "shape 2, simple",
        proposal,
        (|&x| target.ln_pdf(x), square),
        [0.24, 0.124_540],
    )?;
    let normalised = run(trial).self_normalised_mean(&proposal, |&x| ln(x) - 5.0 * x, square)?;
    trial.estimate("shape 2, self-normalised", &normalised, 0.24, 0.0);

    let target = Gamma::with_rate(4.0, 10.0)?;
    let direct = run(trial).mean_of(&target, |x| x * x)?;
    with_variance(trial, "shape 4, direct", direct, [0.2, 0.044], |rng| {
        square(&target.sample(rng))
    })?;
    let perfect =
        run(trial).importance_mean(&Gamma::with_rate(6.0, 10.0)?, |&x| target.ln_pdf(x), square)?;
    trial.close("shape 4, from shape 6", perfect.value(), 0.2, 1e-14);
    trial.close("shape 4, from shape 6, error", perfect.std_error(), 0.0, 1e-16);
    Ok(())
}

fn binomial_mean(trial: &mut Trial) -> anyhow::Result<()> {
    let (target, proposal) = (Binomial::new(10, 0.25)?, Geometric::new(0.25)?);
    let simple = run(trial).importance_mean(&proposal, |&k| target.ln_pmf(k), |&k| k as f64)?;
    trial.estimate("simple", &simple, 2.5, 0.0);
    let unnormalised = ProposalFn::new(|rng| proposal.sample(rng), |&k| k as f64 * ln(0.75));
    let normalised = run(trial).self_normalised_mean(
        &unnormalised,
        |&k| target.ln_pmf(k) + 7.0,
        |&k| k as f64,
    )?;
    trial.estimate("self-normalised", &normalised, 2.5, 0.0);
    Ok(())
}

fn gaussian_integral(trial: &mut Trial) -> anyhow::Result<()> {
    let proposal = MultivariateT::new(Vector5::zeros(), Matrix5::identity(), 5.0)?;
    let ln_integral = run(trial).ln_normaliser(&proposal, |x| -0.5 * x.norm_squared())?;
    trial.estimate("its logarithm", &ln_integral, 2.5 * ln(TAU), 0.0);
    Ok(())
}

fn normal_tail(trial: &mut Trial) -> anyhow::Result<()> {
    let (target, run) = (Normal::new(0.0, 1.0)?, run(trial));
    let family = ProposalFamily::new(|[mean]| Normal::new(mean, 1.0), [0.0], [-50.0..=50.0]);
    let tuned = run.cross_entropy(&family, |&x| target.ln_pdf(x), |&x| x, 10.0)?;
    let tail =
        run.importance_mean(&tuned.proposal, |&x| target.ln_pdf(x), |&x| f64::from(x > 10.0))?;
    trial.estimate("by cross-entropy", &tail, 7.619_853e-24, 5e-31);
    trial.holds(
        "to 1%",
        tail.std_error() < 0.01 * tail.value() && tail.warnings().is_empty(),
        tail,
    );
    Ok(())
}

fn two_estimators(trial: &mut Trial) -> anyhow::Result<()> {
    const N: f64 = 20.0;
    let draws = |rng: &mut Xoshiro256x8| [(); N as usize].map(|()| uniform(rng));
    let average = run(trial).assess(0.5, |rng| draws(rng).iter().sum::<f64>() / N)?;
    let half_maximum =
        run(trial).assess(0.5, |rng| 0.5 * draws(rng).into_iter().fold(0.0, f64::max))?;
    trial.estimate("the average's bias", &average.bias, 0.0, 0.0);
    trial.estimate(
        "the average's squared error",
        &average.mean_squared_error,
        1.0 / (12.0 * N),
        0.0,
    );
    trial.estimate("the maximum's bias", &half_maximum.bias, -0.5 / (N + 1.0), 0.0);
    trial.estimate(
        "the maximum's squared error",
        &half_maximum.mean_squared_error,
        0.5 / ((N + 1.0) * (N + 2.0)),
        0.0,
    );
    Ok(())
}

fn ratio(trial: &mut Trial) -> anyhow::Result<()> {
    let powers = |rng: &mut Xoshiro256x8| {
        let u = uniform_open(rng);
        [u * u, u]
    };
    let long = run(trial).ratio(powers)?;
    trial.estimate("consistent", &long, 2.0 / 3.0, 0.0);
    // From two draws, the ratio (u² + v²)/(u + v) has mean (4 ln 2 - 1)/3.
    let short = run(trial).assess(2.0 / 3.0, |rng| {
        let ([a, b], [c, d]) = (powers(rng), powers(rng));
        (a + c) / (b + d)
    })?;
    trial.estimate("biased", &short.bias, (4.0 * ln(2.0) - 1.0) / 3.0 - 2.0 / 3.0, 0.0);
    Ok(())
}

fn voters(trial: &mut Trial) -> anyhow::Result<()> {
    const WIN: f64 = 0.736_631;
    let votes = Binomial::new(1001, 0.51)?;
    let wins = run(trial).probability(|rng| votes.sample(rng) > 500)?;
    trial.estimate("P(A wins)", &wins, WIN, 5e-7);
    let polls = run(trial)
        .samples(20_000)
        .assess(WIN, |rng| (0..50).filter(|_| votes.sample(rng) > 500).count() as f64 / 50.0)?;
    trial.estimate(
        "the squared error of 50 elections",
        &polls.mean_squared_error,
        WIN * (1.0 - WIN) / 50.0,
        0.0,
    );
    let margin = run(trial).conditional_mean(|rng| {
        Some(2.0 * votes.sample(rng) as f64 - 1001.0).filter(|&margin| margin > 0.0)
    })?;
    trial.estimate("the margin given a win", &margin, 34.046_06, 5e-6);
    Ok(())
}

fn rao_blackwell(trial: &mut Trial) -> anyhow::Result<()> {
    let (given, marginal) =
        (|rng: &mut Xoshiro256x8| Normal::new(normal(rng), 1.0), Normal::new(0.0, sqrt(2.0))?);
    let averaged = run(trial).rao_blackwell(given, |x| x.sf(1.0))?;
    let counted = run(trial).probability(|rng| normal(rng) + normal(rng) > 1.0)?;
    trial.estimate("P(X > 1)", &averaged, marginal.sf(1.0), 0.0);
    let detail = format_args!("{averaged}, against {counted}");
    trial.holds("less variance than counting", averaged.std_error() < counted.std_error(), detail);
    let points = [-3.0, 0.0, 1.0];
    for (density, x) in run(trial).rao_blackwell_density(given, &points)?.iter().zip(points) {
        trial.estimate(format_args!("the density at {x}"), density, marginal.pdf(x), 0.0);
    }
    Ok(())
}

/// A pool 500 times the draws leaves ties and bias far below what the tests can see.
fn resampling(trial: &mut Trial) -> anyhow::Result<()> {
    let (target, mut rng) = (Beta::new(2.0, 4.0)?, trial.rng());
    let pool = WeightedSample::draw(&mut rng, 2_000_000, &Uniform::new(0.0, 1.0)?, |&x| {
        ln(x) + 3.0 * ln(1.0 - x)
    })?;
    for scheme in [Resampling::Multinomial, Resampling::Systematic, Resampling::WithoutReplacement]
    {
        trial.draws(
            &format!("{scheme:?},"),
            &Law::of(&target)?,
            &pool.resample(&mut rng, 4000, scheme)?,
        )?;
    }
    Ok(())
}
