//! What kept draws give beyond their means. `cargo xtask verify` judges the error bars' rates.

use buffon_core::math::exp;
use buffon_core::transform::normal;
use buffon_mcmc::*;

use crate::kernels::State;

fn standard(x: &[f64], gradient: &mut [f64]) -> f64 {
    gradient.iter_mut().zip(x).for_each(|(slope, x)| *slope = -x);
    -0.5 * x.iter().map(|x| x * x).sum::<f64>()
}

fn normal_draws(kernel: impl Kernel<f64> + Clone + Send) -> Draws {
    Chains::new(1, 4, WithGradient::new(standard), kernel, normal).unwrap().sample(1000).unwrap()
}

#[test]
fn quantiles_and_intervals_have_errors() {
    let draws = normal_draws(Nuts::new());
    let [low, high] = draws.interval("x[1]", 0.95).unwrap();
    let median = draws.quantile("x[1]", 0.5).unwrap();
    for (found, truth) in [(low, -1.959_964), (median, 0.0), (high, 1.959_964)] {
        assert!((found.value() - truth).abs() < 4.0 * found.std_error(), "{found}");
        assert!(found.warnings().is_empty());
    }
    let unseen = draws.quantile("x[1]", 1e-5).unwrap();
    assert!(unseen.warning_kinds().contains(Warning::FewEffectiveSamples));
    for bad in [0.0, 1.0, 95.0, f64::NAN] {
        assert!(draws.quantile("x[1]", bad).is_err() && draws.interval("x[1]", bad).is_err());
    }
}

#[test]
fn a_heavy_tail_warns_whether_kept_or_streamed() {
    let chains = || Chains::new(1, 4, WithGradient::new(standard), Nuts::new(), normal).unwrap();
    let streamed = chains().mean(1000, |&z: &f64| exp(3.0 * z)).unwrap();
    let kept = chains().sample(1000).unwrap().mean_of(|z| exp(3.0 * z[0])).unwrap();
    assert!(!streamed.warnings().is_empty() && kept.warnings() == streamed.warnings());
}

#[test]
fn the_csv_has_the_columns_that_the_kernel_can_fill() {
    let (draws, walk) = (normal_draws(Nuts::new()), normal_draws(RandomWalk::new()));
    assert!(walk.csv(0).to_string().contains("\ndivergent__,x.1,lp__\n"));
    assert_eq!(walk.energy_fractions(), [None; 4]);

    let text = draws.csv(2).to_string();
    let mut lines = text.lines().filter(|line| !line.starts_with('#'));
    let header = "divergent__,x.1,lp__,accept_stat__,stepsize__,treedepth__,n_leapfrog__,energy__";
    assert_eq!(lines.next(), Some(header));
    let mut kinetic = ChainMean::new();
    for line in lines {
        let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        let [_, x, ln_density, acceptance, _, depth, steps, energy] = row[..] else { panic!() };
        assert!(ln_density == -0.5 * x * x && (0.0..=1.0).contains(&acceptance));
        assert!(((1 << depth as u32) - 1..2 << depth as u32).contains(&(steps as u32)), "{line}");
        kinetic.push(energy + ln_density);
    }
    let kinetic = kinetic.estimate().unwrap();
    assert!((kinetic.value() - 0.5).abs() < 4.0 * kinetic.std_error(), "{kinetic}");
}

#[test]
fn slow_energy_and_saturated_trees_are_reported() {
    let kinds = normal_draws(Nuts::new()).warning_kinds();
    assert!(kinds.is_empty(), "{kinds:?}");
    // A funnel's energy follows its scale, which one fresh momentum hardly changes.
    let funnel = WithGradient::new(|x, gradient| {
        let (precision, mut ln_density) = (exp(-x[0]), -x[0] * x[0] / 18.0);
        gradient[0] = -x[0] / 9.0;
        for at in 1..x.len() {
            ln_density -= 0.5 * (precision * x[at] * x[at] + x[0]);
            gradient[0] += 0.5 * (precision * x[at] * x[at] - 1.0);
            gradient[at] = -precision * x[at];
        }
        ln_density
    });
    let start = |rng: &mut _| (0..30).map(|_| normal(rng)).collect::<State>();
    let draws =
        Chains::new(1, 2, funnel, Nuts::new().max_depth(4), start).unwrap().sample(1000).unwrap();
    let (kinds, text) = (draws.warning_kinds(), draws.summary().unwrap().to_string());
    assert!(kinds.contains(Warning::SlowEnergy) && text.contains("E-BFMI is below 0.3"));
    assert!(kinds.contains(Warning::SaturatedTrees) && draws.saturated_trees() > 0);
}
