//! Targets that trip samplers up.

use buffon_core::math::{exp, ln};
use buffon_core::transform::{fill_normal, normal};
use buffon_mcmc::*;

use crate::verify::Suite;
use crate::verify::figure::{Figure, Mark};
use crate::verify::trial::Trial;

pub fn add_checks(suite: &mut Suite) {
    suite.add("two modes 20 sd apart, tempered random walk", |trial| {
        two_modes(trial, Tempering::new(RandomWalk::new(), 8), 40_000)
    });
    suite.add("two modes 20 sd apart, tempered NUTS with a reference", |trial| {
        let prior = WithGradient::new(|x, gradient| {
            gradient[0] = -x[0] / 400.0;
            -x[0] * x[0] / 800.0
        });
        two_modes(trial, Tempering::new(Nuts::new(), 6).reference(prior), 5000)
    });
    suite.add("two modes without tempering give a warning", |trial| {
        let mut starts = [-10.0, 10.0].into_iter().cycle();
        let mut chains =
            Chains::new(trial.seed(), 4, modes(), Nuts::new(), |_| starts.next().unwrap_or(0.0))?;
        let mean = chains.mean(1000, |&x| x)?;
        trial.holds("the chains disagree", mean.warnings().contains(Warning::ChainsDisagree), mean);
        Ok(())
    });
    suite.add("Neal's funnel gives a divergence warning", funnel);
    suite.add("a Laplace target, started at 1000", laplace);
    suite.add("200 normals, over a sweep of step sizes", step_sweep);
    suite.add("scales from 1e-6 to 1e6", scales);
}

const UPPER_WEIGHT: f64 = 0.3;

fn modes() -> impl Target<f64> + Clone {
    WithGradient::new(|x, gradient| {
        let part = |centre: f64, weight: f64| ln(weight) - 0.5 * (x[0] - centre) * (x[0] - centre);
        let (lower, upper) = (part(-10.0, 1.0 - UPPER_WEIGHT), part(10.0, UPPER_WEIGHT));
        let total = lower.max(upper) + ln(1.0 + exp(-(lower - upper).abs()));
        gradient[0] = 20.0 * exp(upper - total) - 10.0 - x[0];
        total
    })
}

fn two_modes<K, R>(
    trial: &mut Trial,
    kernel: Tempering<f64, K, R>,
    draws: usize,
) -> anyhow::Result<()>
where
    K: Kernel<f64> + Clone + Send,
    R: Target<f64> + Clone + Send,
{
    let mut chains = Chains::new(trial.seed(), 4, modes(), kernel, |_| -10.0)?.warmup(4000);
    let [weight, square] =
        chains.means(trial.size(draws) as u64, |&x| [f64::from(x > 0.0), x * x])?;
    trial.estimate("the upper mode's weight", &weight, UPPER_WEIGHT, 0.0);
    trial.estimate("the mean square", &square, 101.0, 0.0);
    trial.holds(
        "the weight is resolved",
        weight.std_error() < 0.02 && weight.warnings().is_empty(),
        weight,
    );

    let mut chain = chains.chains()[0].clone();
    let rates: Vec<f64> = chain.kernel().swap_rates().collect();
    let gap = rates.iter().copied().fold(0.0, f64::max) - rates.iter().copied().fold(1.0, f64::min);
    trial.holds("the ladder evens out its swaps", gap < 0.3, format_args!("{rates:.2?}"));
    let trace = (0..400)
        .map(|step| Ok((f64::from(step), *chain.step()?)))
        .collect::<Result<Vec<_>, Error>>()?;
    trial.show(Figure::new("trace", "step", "x").with(Mark::Dots, "", trace));
    Ok(())
}

fn funnel(trial: &mut Trial) -> anyhow::Result<()> {
    let target = WithGradient::new(|x, gradient| {
        let (precision, squares) = (exp(-x[0]), x[1..].iter().map(|x| x * x).sum::<f64>());
        gradient.iter_mut().zip(x).for_each(|(slope, x)| *slope = -precision * x);
        gradient[0] = -x[0] / 9.0 - 4.5 + 0.5 * precision * squares;
        -x[0] * x[0] / 18.0 - 4.5 * x[0] - 0.5 * precision * squares
    });
    let mut chains =
        Chains::new(trial.seed(), 16, target, Nuts::new(), |rng| [(); 10].map(|()| normal(rng)))?;
    let draws = chains.sample(1000)?;
    let warnings = draws.summary()?.warnings();
    let told =
        warnings.iter().find(|text| text.contains("divergences") && text.contains("at x[1] = "));
    let flagged = draws.mean("x[1]")?.warnings().contains(Warning::Divergences);
    trial.holds(
        "a warning with a place",
        told.is_some() && flagged,
        told.map_or("none", String::as_str),
    );
    Ok(())
}

fn laplace(trial: &mut Trial) -> anyhow::Result<()> {
    let target = WithGradient::new(|x, gradient| {
        gradient.iter_mut().zip(x).for_each(|(slope, x)| *slope = -x.signum());
        -x.iter().map(|x| x.abs()).sum::<f64>()
    });
    for metric in [Metric::Diagonal, Metric::Dense] {
        let mut chains =
            Chains::new(trial.seed(), 4, target.clone(), Nuts::new().metric(metric), |_| {
                [1000.0; 2]
            })?;
        let distance = chains.mean(10_000, |x| x[0].abs())?;
        trial.estimate(format_args!("{metric:?}, the mean distance"), &distance, 1.0, 0.0);
        let scales: Vec<f64> =
            chains.chains().iter().flat_map(|chain| chain.kernel().scales()).copied().collect();
        let arrived =
            distance.std_error() < 0.1 && scales.iter().all(|scale| (0.3..5.0).contains(scale));
        trial.holds(format_args!("{metric:?}, the metric"), arrived, format_args!("{scales:.2?}"));
    }
    Ok(())
}

/// A trajectory turns after time π, so the next power of two of steps always finds the U-turn, and
/// rounding near a power may cost one doubling more. Missed turns run on for hundreds of steps.
fn step_sweep(trial: &mut Trial) -> anyhow::Result<()> {
    const STEPS: u64 = 100;
    let target = WithGradient::new(|x, gradient| {
        gradient.iter_mut().zip(x).for_each(|(slope, x)| *slope = -x);
        -0.5 * x.iter().map(|x| x * x).sum::<f64>()
    });
    let (mut lengths, mut start) = (Vec::new(), vec![0.0; 200]);
    for step_size in (20..=200).map(|step| 0.005 * f64::from(step)) {
        fill_normal(&mut trial.rng(), &mut start);
        let mut chain = Chain::new(
            trial.rng(),
            target.clone(),
            Nuts::new().fixed_step_size(step_size),
            start.clone(),
        )?;
        (0..STEPS).try_for_each(|_| chain.step().map(drop))?;
        lengths.push((
            step_size,
            step_size * chain.report().sampling().evaluations as f64 / STEPS as f64,
        ));
    }
    let longest = lengths.iter().copied().fold((0.0, 0.0), |a, b| if b.1 > a.1 { b } else { a });
    let detail = format_args!("at most {:.2}, at step size {}", longest.1, longest.0);
    trial.holds(
        "no spike in the trajectory's length",
        longest.1 < 4.0 * std::f64::consts::PI,
        detail,
    );
    trial.show(Figure::new("trajectories", "step size", "mean time integrated").with(
        Mark::Line,
        "",
        lengths,
    ));
    Ok(())
}

fn scales(trial: &mut Trial) -> anyhow::Result<()> {
    const SDS: [f64; 3] = [1e-6, 1.0, 1e6];
    let target = WithGradient::new(|x, gradient| {
        (0..3).for_each(|at| gradient[at] = -x[at] / (SDS[at] * SDS[at]));
        (0..3).map(|at| 0.5 * x[at] * gradient[at]).sum()
    });
    let kernels: [(_, Box<dyn Kernel<_>>); 5] = [
        ("Nuts", Box::new(Nuts::new())),
        ("Nuts, dense", Box::new(Nuts::new().metric(Metric::Dense))),
        ("Slice, doubling", Box::new(Slice::doubling(1.0))),
        ("Slice, stepping out", Box::new(Slice::stepping_out(1.0))),
        ("RandomWalk", Box::new(RandomWalk::new())),
    ];
    for (name, kernel) in kernels {
        let mut chain = Chain::new(trial.rng(), target.clone(), kernel, [1.0; 3])?;
        chain.warm_up(300)?;
        let mut squares = [const { ChainMean::new() }; 3];
        for _ in 0..50_000 {
            let x = chain.step()?;
            (0..3).for_each(|at| squares[at].push(x[at] * x[at] / (SDS[at] * SDS[at])));
        }
        for (square, sd) in squares.iter().zip(SDS) {
            let variance = square.estimate()?;
            trial.estimate(format_args!("{name}, sd {sd:e}"), &variance, 1.0, 0.0);
            trial.holds(
                format_args!("{name}, sd {sd:e}, mixes"),
                variance.effective_samples() > 1000.0,
                variance,
            );
        }
    }
    Ok(())
}
