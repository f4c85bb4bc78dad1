use std::ops::ControlFlow;

use buffon_core::transform::{integer_up_to, normal};
use buffon_mcmc::*;

use crate::kernels::{State, springs};

fn chains<'a>(seed: u64) -> Chains<'a, State, impl Target<State> + Clone + Send, Nuts<State>> {
    Chains::new(seed, 3, WithGradient::new(springs), Nuts::new(), |rng| {
        vec![normal(rng), normal(rng)]
    })
    .unwrap()
    .warmup(100)
}

fn first(draws: &Draws) -> Vec<Vec<f64>> {
    draws.column("x[1]").unwrap()
}

#[test]
fn threads_and_callbacks_change_no_bit() {
    let expected = chains(1).sample(200).unwrap();
    for threads in [0, 2, 5] {
        assert_eq!(
            chains(1)
                .threads(threads)
                .on_progress(&|_| ControlFlow::Continue(()))
                .sample(200)
                .unwrap(),
            expected
        );
    }
    assert_ne!(first(&expected)[0], first(&expected)[1]);
    assert_ne!(chains(2).sample(200).unwrap(), expected);
}

#[test]
fn thinning_keeps_every_nth_state() {
    let every = first(&chains(1).sample(60).unwrap());
    let thinned = first(&chains(1).thinning(3).sample(20).unwrap());
    assert_eq!(thinned[2], every[2].iter().copied().skip(2).step_by(3).collect::<Vec<_>>());
}

#[test]
fn a_cancelled_run_keeps_its_draws_and_resumes_from_a_file() {
    let whole = first(&chains(1).thinning(7).sample(100).unwrap());
    for at in [20, 120] {
        let cancel = |progress: &ChainsProgress| {
            if progress.steps >= at { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let mut cancelled = chains(1).thinning(7).on_progress(&cancel);
        let early = cancelled.sample(100).unwrap();
        assert!(early.draws() < 100 && early.warnings().contains(Warning::Cancelled));

        let text = serde_json::to_string(&cancelled.save()).unwrap();
        let mut resumed = chains(9).thinning(7).warmup(5);
        resumed.restore(&serde_json::from_str::<Vec<_>>(&text).unwrap()).unwrap();
        let late = resumed.sample(100 - early.draws() as u64).unwrap();
        assert_eq!([&first(&early)[1][..], &first(&late)[1]].concat(), whole[1]);
    }
}

#[test]
fn streamed_and_kept_means_agree() {
    let streamed = chains(1).mean(5000, |x| x[0]).unwrap();
    let kept = chains(1).sample(5000).unwrap().mean("x[1]").unwrap();
    assert!(
        (streamed.value() - kept.value()).abs() < 1e-12 && streamed.samples() == kept.samples()
    );
    assert!((streamed.std_error() / kept.std_error() - 1.0).abs() < 0.3);

    let mut counts = [0; 3];
    assert!(chains(1).stream(50, &mut counts, |count, _| *count += 1).unwrap());
    assert_eq!(counts, [50; 3]);
}

#[test]
fn streaming_takes_constant_memory() {
    let peak = |draws| {
        allocation_counter::measure(|| _ = chains(1).mean(draws, |x| x[0]).unwrap()).bytes_max
    };
    assert!(peak(20_000) <= peak(100));
}

#[test]
fn states_may_be_permutations() {
    // The weight 2 for each fixed point gives the six permutations weights 8, 2, 2, 2, 1 and 1.
    let fixed = |order: &[usize; 3]| (0..3).filter(|&at| order[at] == at).count() as f64;
    let swap = Metropolis::new(|order: &mut [usize; 3], rng| {
        order.swap(integer_up_to(rng, 2) as usize, integer_up_to(rng, 2) as usize)
    });
    let target = |order: &[usize; 3]| fixed(order) * std::f64::consts::LN_2;
    let mean = Chains::new(1, 4, target, swap, |_| [1, 2, 0]).unwrap().mean(20_000, fixed).unwrap();
    assert!((mean.value() - 30.0 / 16.0).abs() < 5.0 * mean.std_error(), "{mean}");
}

#[test]
fn bad_requests_are_refused_by_name() {
    let draws = chains(1).sample(10).unwrap();
    let errors = [
        chains(1).thinning(0).sample(10).err(),
        chains(1).sample(u64::MAX).err(),
        chains(1).sample_with(10, ["a", "b"], |_, row| row[0] = 1.0).err(),
        chains(1).mean(10, |_| f64::INFINITY).err(),
        chains(1).mean(3, |x| x[0]).err(),
        chains(1).stream(10, &mut [(); 2], |_, _| ()).err(),
        chains(1).restore(&[]).err(),
        draws.mean("y").err(),
    ];
    insta::assert_snapshot!(errors.map(|error| error.unwrap().to_string()).join("\n"));
}
