//! Simulation-based calibration (Talts and others 2018). Parameters and data are drawn from the prior,
//! and the model is fitted to that data. The true value's rank among the draws must then be uniform.
//! Draws and densities share no code, so a wrong Jacobian or normaliser shows.

use buffon_core::transform::uniform as standard_uniform;
use buffon_model::prelude::*;

use crate::verify::trial::{Evidence, Trial};
use crate::verify::verdict::Expectation::PlantedFault;
use crate::verify::{Suite, judge};

const FITS: usize = 500;
const RANKS: u64 = 15;
/// Enough steps for draws to be as good as independent.
const THINNING: usize = 6;

/// It observes `y`, which has this many entries.
type Design = (usize, for<'t> fn(&Scope<'t>, &[f64]));

const DESIGNS: [(&str, Design); 5] = [
    ("bounds that vary", (3, bounds)),
    ("truncated observations", (4, truncated)),
    ("an ordered mixture", (3, ordered_mixture)),
    ("correlations and a sum of zero", (3, correlated)),
    ("ordinal counts", (5, ordinal)),
];

pub fn add_checks(suite: &mut Suite) {
    for (name, design) in DESIGNS {
        suite.add(format!("calibration, {name}"), move |trial| calibrate(trial, design, design.1));
    }
    suite.add_expecting(PlantedFault, "calibration, a missing Jacobian", |trial| {
        let sound: Design =
            (1, |m, y| m.observe("y", y, normal(0.0, m.scalar("sd", lognormal(0.0, 1.0)))));
        calibrate(trial, sound, |m, y| {
            let sd = m.record("sd", m.scalar("ln_sd", flat()).exp());
            m.add("the prior of sd", m.ln_densities(sd, lognormal(0.0, 1.0)));
            m.observe("y", y, normal(0.0, sd));
        })
    });
}

fn bounds(m: &Scope<'_>, y: &[f64]) {
    let low = m.scalar("low", normal(0.0, 1.0));
    let high = m.scalar("high", normal(1.0, 2.0).above(low));
    let middle = m.scalar("middle", uniform(low, high));
    m.observe("y", y, student_t(5.0, middle, m.scalar("scale", gamma(4.0, 2.0).below(3.0))));
}

fn truncated(m: &Scope<'_>, y: &[f64]) {
    let (shape, rate) =
        (m.scalar("shape", lognormal(0.5, 0.5)), m.scalar("rate", weibull(3.0, 1.0)));
    m.observe("y", y, gamma(shape, rate).between(0.5, 4.0));
}

fn ordered_mixture(m: &Scope<'_>, y: &[f64]) {
    let [low, high] = m.vector("mean", 2, normal(0.0, 1.0).within(Constraint::Ordered)).entries();
    let [first, second] = m.vector("share", 2, dirichlet(3.0)).entries();
    m.observe(
        "y",
        y,
        mixture(&[normal(low, 1.5).weight(first), logistic(high, 1.0).weight(second)]),
    );
}

fn correlated(m: &Scope<'_>, y: &[f64]) {
    let spread = m.scalar("spread", lognormal(0.0, 0.3));
    let mean =
        m.vector("mean", 3, normal(0.3, spread * &[1.0, 0.5, 2.0]).within(Constraint::SumToZero));
    m.observe("y", y, multivariate_normal_cholesky(mean, m.matrix("L", 3, 3, lkj_cholesky(4.0))));
}

fn ordinal(m: &Scope<'_>, y: &[f64]) {
    let cuts = m.vector("cuts", 2, normal(&[-1.0, 1.0], 1.0).within(Constraint::Ordered));
    let slope = m.scalar("slope", normal(0.0, 1.0));
    m.observe("y", y, ordered_logistic(slope * &[-2.0, -1.0, 0.0, 1.0, 2.0], cuts));
}

fn calibrate(
    trial: &mut Trial,
    (size, source): Design,
    fitted: for<'t> fn(&Scope<'t>, &[f64]),
) -> anyhow::Result<()> {
    let (ones, mut rng) = (vec![1.0; size], trial.rng());
    let truths = Model::new(|m| source(m, &ones))?.sample_prior(trial.seed(), trial.size(FITS))?;
    let names = &truths.names()[..truths.names().len() - size];
    let mut ranks = vec![Vec::new(); names.len()];
    for truth in truths.chain(0) {
        let model = Model::new(|m| fitted(m, &truth[names.len()..]))?;
        let sampler =
            model.sampler(trial.seed()).chains(1).threads(1).warmup(150).target_acceptance(0.9);
        let fit = sampler.draws(RANKS * THINNING as u64).sample()?;
        for ((name, &truth), ranks) in names.iter().zip(truth).zip(&mut ranks) {
            let draws = fit.draws().column(name)?.concat();
            let count = |test: fn(&f64, &f64) -> bool| {
                draws.iter().step_by(THINNING).filter(|draw| test(draw, &truth)).count() as f64
            };
            // Spread over its ties, as of a constant entry, a rank is uniform on a line.
            let rank = count(f64::lt) + (count(f64::eq) + 1.0) * standard_uniform(&mut rng);
            ranks.push(rank / (RANKS + 1) as f64);
        }
    }
    for (name, ranks) in names.iter().zip(ranks) {
        let folded: Vec<f64> = ranks.iter().map(|rank| (2.0 * rank - 1.0).abs()).collect();
        for (what, ranks) in [("ranks", ranks), ("folded ranks", folded)] {
            let evidence = Evidence::PValue(judge::kolmogorov_smirnov(&ranks)?);
            trial.record(
                format_args!("{name}, {what}"),
                evidence,
                format_args!("{} fits", ranks.len()),
            );
        }
    }
    Ok(())
}
