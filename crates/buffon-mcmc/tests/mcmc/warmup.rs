//! What warm-up finds with default settings: the metric, the scales and the way in.

use buffon_core::math::exp;
use buffon_core::transform::{normal, uniform};
use buffon_core::{SeedableRng, SimdLevel, Xoshiro256x8};
use buffon_estimate::Fingerprint;
use buffon_mcmc::*;

use crate::kernels::{AnyKernel, State, cut_off, springs};

fn starts(size: usize, low: f64, high: f64) -> impl Fn(&mut Xoshiro256x8) -> State {
    move |rng| (0..size).map(|_| low + (high - low) * uniform(rng)).collect()
}

fn chain<T: Target<State>, K: Kernel<State>>(
    target: T,
    kernel: K,
    start: State,
) -> Chain<State, T, K> {
    Chain::new(Xoshiro256x8::seed_from_u64(1), target, kernel, start).unwrap()
}

#[track_caller]
fn assert_near(found: Estimate, truth: f64, label: impl std::fmt::Display) {
    let agrees = (found.value() - truth).abs() < 5.0 * found.std_error();
    assert!(agrees && found.effective_samples() > 100.0, "{label}: {found}, against {truth}");
}

/// A normal of unit variance, but for a standard deviation of `long` along (1, 1, 1, 1, ...) and of
/// `short` along (1, -1, 1, -1, ...). The size must be even.
fn two_directions(long: f64, short: f64) -> impl Target<State> + Clone + Send {
    WithGradient::new(move |x, gradient| {
        gradient.iter_mut().zip(x).for_each(|(slope, x)| *slope = -x);
        for (signs, sd) in [([1.0, 1.0], long), ([1.0, -1.0], short)] {
            let along = x.iter().zip(signs.iter().cycle()).map(|(x, sign)| x * sign).sum::<f64>();
            let relief = (1.0 - 1.0 / (sd * sd)) * along / x.len() as f64;
            gradient.iter_mut().zip(signs.iter().cycle()).for_each(|(g, sign)| *g += relief * sign);
        }
        x.iter().zip(&*gradient).map(|(x, slope)| 0.5 * x * slope).sum()
    })
}

#[test]
fn a_line_through_calendar_years_mixes() {
    for seed in 0..20 {
        let mut rng = Xoshiro256x8::seed_from_u64(seed);
        let observe = |year: f64| (year, 350.0 + 2.0 * (year - 1995.0) + normal(&mut rng));
        let data: Vec<_> = (1995..=2024).map(f64::from).map(observe).collect();
        let target = WithGradient::new(|x, gradient| {
            let (sd, mut ln_density) = (exp(x[2]), 0.0);
            for (year, y) in &data {
                let residual = (y - x[0] - x[1] * year) / sd;
                ln_density -= 0.5 * residual * residual + x[2];
                gradient[0] += residual / sd;
                gradient[1] += residual / sd * year;
                gradient[2] += residual * residual - 1.0;
            }
            ln_density
        });
        let mut chains = Chains::new(seed, 4, target, Nuts::new(), starts(3, -2.0, 2.0)).unwrap();
        let draws = chains.sample(1000).unwrap();
        assert!(draws.summary().unwrap().warnings().is_empty(), "seed {seed}");
        let sum = |term: fn(f64, f64) -> f64| -> f64 {
            data.iter().map(|&(year, y)| term(year - 2009.5, y)).sum()
        };
        assert_near(draws.mean("x[2]").unwrap(), sum(|x, y| x * y) / sum(|x, _| x * x), seed);
    }
}

#[test]
fn a_correction_shortens_trajectories_and_is_left_out_where_it_cannot() {
    let gradients = |target, kernel| {
        let mut chain = chain(target, kernel, vec![1.0; 200]);
        chain.warm_up(1000).unwrap();
        (0..100).for_each(|_| _ = chain.step().unwrap());
        (chain.report().sampling().evaluations, chain.state().clone())
    };
    let round = gradients(two_directions(1.0, 1.0), Nuts::new());
    assert_eq!(round, gradients(two_directions(1.0, 1.0), Nuts::new().metric(Metric::Diagonal)));
    // Uncorrected, these would need a thousand times the steps. One more doubling is allowed.
    assert!(gradients(two_directions(100.0, 0.01), Nuts::new()).0 <= 2 * round.0 + 100);
}

#[test]
fn one_very_long_direction_mixes_among_others_that_are_not_normal() {
    // Hyperbolic components, each of which is its coordinate less nearly all of their mean.
    let target = WithGradient::new(|x, gradient| {
        let common = |values: &[f64]| 0.999 * values.iter().sum::<f64>() / values.len() as f64;
        let (shift, mut ln_density) = (common(x), 0.0);
        for (slope, x) in gradient.iter_mut().zip(x) {
            let root = (1.0 + (x - shift) * (x - shift)).sqrt();
            (*slope, ln_density) = (-2.0 * (x - shift) / root, ln_density - 2.0 * root);
        }
        let pull = common(gradient);
        gradient.iter_mut().for_each(|slope| *slope -= pull);
        ln_density
    });
    let mut chains = Chains::new(1, 4, target, Nuts::new(), starts(60, -2.0, 2.0)).unwrap();
    let mean = chains.mean(1000, |x| x[0]).unwrap();
    assert!(mean.effective_samples() > 1000.0, "{mean:?}");
    assert_near(mean, 0.0, "the long direction");
}

#[test]
fn a_corrected_metric_does_not_diverge_in_stiff_tails() {
    let diverges = |&seed: &u64| {
        let (target, start) = (WithGradient::new(springs), starts(5, -2.0, 2.0));
        let mut chains = Chains::new(seed, 4, target, Nuts::new(), start).unwrap();
        chains.sample(1000).unwrap().warnings().contains(Warning::Divergences)
    };
    // At a rate of 5%, more would come in one of 1400 tries.
    assert!((0..40).filter(diverges).count() <= 7);
}

#[test]
fn a_corrected_metric_has_the_same_bits_everywhere_and_after_saving() {
    let digest = |size| {
        let mut chain = chain(two_directions(30.0, 0.1), Nuts::new(), vec![1.0; size]);
        let allocations = allocation_counter::measure(|| chain.warm_up(300).unwrap());
        assert_eq!(allocations.count_total, 0);
        let mut digest = Fingerprint::new();
        chain.step().unwrap().iter().for_each(|x| digest.word(x.to_bits()));
        format!("{size} coordinates: {:016x}", digest.finish())
    };
    let expected = [6, 70].map(digest);
    for level in SimdLevel::available() {
        SimdLevel::set_limit(Some(level));
        assert_eq!([6, 70].map(digest), expected, "{level}");
    }
    SimdLevel::set_limit(None);
    insta::assert_snapshot!(expected.join("\n"));

    for (size, steps) in
        [6, 70].into_iter().flat_map(|size| [30, 120, 190, 250].map(|at| (size, at)))
    {
        let pair = || Box::new(Cycle::new((Nuts::new(), Hmc::new(3))));
        let (saved, carried_on) = cut_off(two_directions(30.0, 0.1), pair(), size, steps);
        let mut resumed = chain(two_directions(30.0, 0.1), pair(), vec![0.0; size]);
        resumed.restore(&saved).unwrap();
        (steps..300).for_each(|_| _ = resumed.step().unwrap());
        assert_eq!(*resumed.state(), carried_on, "{size} coordinates, after {steps}");
    }
}

#[test]
fn a_random_walk_finds_scales_over_eight_orders() {
    const SDS: [f64; 5] = [1e-4, 1e-2, 1.0, 1e2, 1e4];
    let standardise = |x: &State| [0, 1, 2, 3, 4].map(|at| x[at] / SDS[at] - 3.0);
    let target = |x: &State| -0.5 * standardise(x).iter().map(|z| z * z).sum::<f64>();
    for seed in 0..10 {
        let mut chains =
            Chains::new(seed, 4, target, RandomWalk::new(), starts(5, -2.0, 2.0)).unwrap();
        for square in chains.means(5000, |x| standardise(x).map(|z| z * z)).unwrap() {
            assert_near(square, 1.0, seed);
        }
    }
}

#[test]
fn chains_come_in_from_a_steep_wall() {
    let target = WithGradient::new(|x, gradient| {
        gradient.iter_mut().zip(x).for_each(|(slope, &x)| *slope = 5.0 - exp(x));
        x.iter().map(|&x| 5.0 * x - exp(x)).sum()
    });
    let kernels = || -> [(_, AnyKernel); 10] {
        [
            ("NUTS", Box::new(Nuts::new())),
            ("plain NUTS", Box::new(Nuts::new().metric(Metric::Identity))),
            ("dense NUTS", Box::new(Nuts::new().metric(Metric::Dense))),
            ("HMC", Box::new(Hmc::new(5))),
            ("random walk", Box::new(RandomWalk::new())),
            ("diagonal walk", Box::new(RandomWalk::new().metric(Metric::Diagonal))),
            ("stepping out", Box::new(Slice::stepping_out(1.0))),
            ("doubling", Box::new(Slice::doubling(1.0))),
            ("shrinking box", Box::new(Slice::shrinking_box(1.0))),
            ("tempering", Box::new(Tempering::new(Nuts::new(), 2).hottest(0.5))),
        ]
    };
    let mut rng = Xoshiro256x8::seed_from_u64(1);
    for (size, low, high) in [(1, 40.0, 60.0), (1, 5.0, 15.0), (4, 40.0, 60.0), (4, -700.0, 700.0)]
    {
        for (name, kernel) in kernels() {
            let start = starts(size, low, high)(&mut rng);
            let label = format!("{name} from {start:?}");
            let (mut chain, mut mean) = (chain(target.clone(), kernel, start), ChainMean::new());
            chain.warm_up(1000).unwrap();
            (0..8000).for_each(|_| mean.push(exp(chain.step().unwrap()[0])));
            assert_near(mean.estimate().unwrap(), 5.0, label);
        }
    }
}

/// Version 0.1.0 saved each kernel after these steps, with a warm-up of 1000.
#[test]
fn default_kernels_of_the_first_release_go_on() {
    let fixtures = std::fs::read_to_string("tests/mcmc/fixtures/default_kernels.jsonl").unwrap();
    let mut lines = fixtures.lines();
    let kernels: [fn() -> AnyKernel; 3] =
        [|| Box::new(Nuts::new()), || Box::new(Hmc::new(5)), || Box::new(RandomWalk::new())];
    for (kernel, steps) in
        kernels.iter().flat_map(|make| [5, 400, 900, 1100].map(|at| (make(), at)))
    {
        let saved = serde_json::from_str(lines.next().unwrap()).unwrap();
        let mut chain = chain(WithGradient::new(springs), kernel, vec![0.0; 5]);
        chain.restore(&saved).unwrap();
        assert_eq!((chain.save(), chain.steps()), (saved, steps));
        (steps..1000).for_each(|_| _ = chain.step().unwrap());
        // By parts, a coordinate times the energy's slope along it has mean 1.
        let mut virial = ChainMean::new();
        for _ in 0..10_000 {
            let (x, mut gradient) = (chain.step().unwrap(), [0.0; 5]);
            springs(x, &mut gradient);
            virial.push(-x[4] * gradient[4]);
        }
        assert_near(virial.estimate().unwrap(), 1.0, steps);
    }
}
