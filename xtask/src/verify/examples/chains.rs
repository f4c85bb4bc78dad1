//! Classic problems of Markov chains.

use buffon_core::Xoshiro256x8;
use buffon_core::math::{ln, sqrt};
use buffon_core::transform::{integer_up_to, uniform};
use buffon_dist::{Distribution, Normal};
use buffon_mcmc::diagnostics::autocorrelation;
use buffon_mcmc::*;

use crate::verify::Suite;
use crate::verify::law::Law;
use crate::verify::trial::Trial;

pub fn add_checks(suite: &mut Suite) {
    suite.add("a chain of two states", |trial| {
        finite(
            trial,
            MarkovChain::from_rows(&[[0.9, 0.1], [0.5, 0.5]])?,
            &[5.0 / 6.0, 1.0 / 6.0],
            true,
        )
    });
    suite.add("a chain of three states", |trial| {
        finite(
            trial,
            MarkovChain::from_rows(&[[0.5, 0.3, 0.2], [0.1, 0.6, 0.3], [0.4, 0.1, 0.5]])?,
            &[1.0 / 3.0; 3],
            false,
        )
    });
    suite.add("bit strings weighted by their switches", bit_strings);
    suite.add("twelve booleans by Metropolis-Hastings", booleans);
    suite.add("a normal by three slice samplers", slices);
    suite.add("Gibbs on a bivariate normal", bivariate);
}

fn finite(
    trial: &mut Trial,
    chain: MarkovChain,
    stationary: &[f64],
    balanced: bool,
) -> anyhow::Result<()> {
    for (state, (found, &truth)) in chain.stationary()?.into_iter().zip(stationary).enumerate() {
        trial.close(format_args!("stationary {state}"), found, truth, 1e-15);
    }
    trial.holds("detailed balance", chain.is_reversible()? == balanced, balanced);
    let visits = Chains::new(trial.seed(), 4, Implicit, chain, |_| 0)?
        .mean(100_000, |&state| f64::from(state == 0))?;
    trial.estimate("time in state 0", &visits, stationary[0], 0.0);
    Ok(())
}

const BITS: u64 = 100;

fn switches(bits: &u128) -> f64 {
    ((bits ^ bits >> 1) & ((1 << (BITS - 1)) - 1)).count_ones().into()
}

fn bit_strings(trial: &mut Trial) -> anyhow::Result<()> {
    let flip = Metropolis::new(|bits: &mut u128, rng| *bits ^= 1 << integer_up_to(rng, BITS - 1));
    mean_switches(trial, "one-bit flips", flip)?;
    // It sets a bit three times as often as it clears one.
    let lopsided = Hastings::new(|bits: &mut u128, rng| {
        let (bit, set, before) = (1 << integer_up_to(rng, BITS - 1), uniform(rng) < 0.75, *bits);
        *bits = if set { *bits | bit } else { *bits & !bit };
        f64::from(*bits != before) * if set { -ln(3.0) } else { ln(3.0) }
    });
    mean_switches(trial, "a lopsided proposal", lopsided)
}

fn mean_switches(
    trial: &mut Trial,
    name: &str,
    kernel: impl Kernel<u128> + Clone + Send,
) -> anyhow::Result<()> {
    let mut chains = Chains::new(trial.seed(), 4, |bits: &u128| ln(switches(bits)), kernel, |_| 1)?
        .warmup(5000)
        .thinning(10);
    let mean = chains.mean(trial.size(400_000) as u64, switches)?;
    trial.estimate(name, &mean, 50.0, 0.0);
    trial.holds(format_args!("{name} resolve 0.1"), mean.std_error() < 0.1 / 4.0, mean);
    Ok(())
}

fn booleans(trial: &mut Trial) -> anyhow::Result<()> {
    let step =
        |pair: &[bool]| ln([[0.7, 0.3], [0.2, 0.8]][usize::from(pair[0])][usize::from(pair[1])]);
    let target = Restricted::new(
        move |x: &[bool; 12]| x.windows(2).map(step).sum::<f64>(),
        |x| !x[2] && x[9] && x[10] == x[4],
    );
    let flip = Metropolis::new(|x: &mut [bool; 12], rng| match integer_up_to(rng, 11) as usize {
        4 | 10 => (x[4], x[10]) = (!x[4], !x[10]),
        at => x[at] = !x[at],
    });
    let mut chains =
        Chains::new(trial.seed(), 4, target, flip, |_| std::array::from_fn(|at| at == 9))?;
    let [fifth, count] = chains.means(trial.size(300_000) as u64, |x| {
        [f64::from(x[4]), x.iter().map(|&x| f64::from(x)).sum()]
    })?;
    trial.estimate("P(X5)", &fifth, 0.775_214, 5e-7);
    trial.estimate("mean number true", &count, 7.206_953, 5e-7);
    Ok(())
}

/// Every tenth state is as good as independent.
fn slices(trial: &mut Trial) -> anyhow::Result<()> {
    let solve = |x: &mut f64, level: f64, rng: &mut Xoshiro256x8| {
        *x = sqrt(-2.0 * level) * (2.0 * uniform(rng) - 1.0)
    };
    let kernels: [(&str, Box<dyn Kernel<f64>>); 3] = [
        ("solved,", Box::new(SolvedSlice::new(solve))),
        ("within bounds,", Box::new(BoundedSlice::new(-8.0, 8.0))),
        ("stepping out,", Box::new(Slice::stepping_out(1.0))),
    ];
    for (label, kernel) in kernels {
        let mut chain = Chain::new(trial.rng(), |x: &f64| -0.5 * x * x, kernel, 0.5)?;
        let draws =
            (0..trial.size(30_000)).map(|_| (0..10).try_fold(0.0, |_, _| chain.step().copied()));
        let draws: Vec<f64> = draws.collect::<Result<_, _>>()?;
        trial.draws(label, &Law::of(&Normal::new(0.0, 1.0)?)?, &draws)?;
    }
    Ok(())
}

fn bivariate(trial: &mut Trial) -> anyhow::Result<()> {
    let (r, length) = (0.8, trial.size(100_000));
    let kernel = Gibbs::new(2, |site, x: &mut [f64; 2], rng| {
        x[site] = Normal::new(r * x[1 - site], sqrt(1.0 - r * r))?.sample(rng);
        Ok(())
    });
    let draws =
        Chains::new(trial.seed(), 1, Implicit, kernel, |_| [0.0; 2])?.sample(length as u64)?;
    for name in draws.names() {
        // Each coordinate is an AR(1) series, for which Bartlett's formula gives the error.
        let (lag_one, truth) = (autocorrelation(&draws.column(name)?[0])?[1], r * r);
        trial.agrees(name, (lag_one, sqrt((1.0 - truth * truth) / length as f64)), truth, 0.0);
    }
    Ok(())
}
