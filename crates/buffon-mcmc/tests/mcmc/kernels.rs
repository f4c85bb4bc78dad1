//! What must hold for every kernel.

use buffon_core::transform::{normal, uniform};
use buffon_core::{SeedableRng, SimdLevel, Xoshiro256x8};
use buffon_estimate::Fingerprint;
use buffon_mcmc::*;

pub type State = Vec<f64>;
pub type AnyKernel = Box<dyn Kernel<State>>;

/// Neighbours attract, and the tails are those of a quartic.
pub fn springs(x: &[f64], gradient: &mut [f64]) -> f64 {
    let mut ln_density = 0.0;
    for (at, &here) in x.iter().enumerate() {
        let stretch = here - if at == 0 { 0.0 } else { x[at - 1] };
        ln_density -= 0.5 * stretch * stretch + 0.01 * here * here * here * here;
        gradient[at] -= stretch + 0.04 * here * here * here;
        gradient[at.saturating_sub(1)] += if at == 0 { 0.0 } else { stretch };
    }
    ln_density
}

fn jiggle(x: &mut State, rng: &mut Xoshiro256x8) {
    x.iter_mut().for_each(|x| *x += 0.3 * normal(rng));
}

/// The kernels that tune themselves or step out.
pub fn adaptive() -> Vec<(&'static str, AnyKernel)> {
    vec![
        ("random walk", Box::new(RandomWalk::new())),
        ("diagonal walk", Box::new(RandomWalk::new().metric(Metric::Diagonal))),
        ("stepping out", Box::new(Slice::stepping_out(1.0))),
        ("doubling", Box::new(Slice::doubling(1.0))),
        ("box", Box::new(Slice::shrinking_box(1.0))),
        ("HMC", Box::new(Hmc::new(5))),
        ("NUTS", Box::new(Nuts::new())),
        ("dense NUTS", Box::new(Nuts::new().metric(Metric::Dense))),
        ("cycle", Box::new(Cycle::new((Nuts::new(), Metropolis::new(jiggle))))),
        ("mixture", Box::new(KernelMixture::new((Nuts::new(), RandomWalk::new()), [1.0, 2.0]))),
        ("block", Box::new(InBlock::new(|x: &mut State| &mut x[..1], Slice::stepping_out(1.0)))),
        (
            "tempering",
            Box::new(Tempering::new(Cycle::new((Nuts::new(), RandomWalk::new())), 3).hottest(0.3)),
        ),
    ]
}

/// Those, and the others that ask the target.
pub fn all() -> Vec<(&'static str, AnyKernel)> {
    let skewed = Hastings::new(|x: &mut State, rng| {
        let step = 0.5 + normal(rng);
        x[0] += step;
        -step
    });
    let mut kernels = adaptive();
    kernels.push(("Metropolis", Box::new(Metropolis::new(jiggle))));
    kernels.push(("Hastings", Box::new(skewed)));
    kernels
}

fn chain(seed: u64, kernel: AnyKernel, size: usize) -> Chain<State, impl Target<State>, AnyKernel> {
    Chain::new(
        Xoshiro256x8::seed_from_u64(seed),
        WithGradient::new(springs),
        kernel,
        vec![0.5; size],
    )
    .unwrap()
}

fn digests() -> Vec<String> {
    let digest = |(name, kernel)| {
        let (mut chain, mut digest) = (chain(1, kernel, 37), Fingerprint::new());
        chain.warm_up(60).unwrap();
        (0..20).for_each(|_| chain.step().unwrap().iter().for_each(|x| digest.word(x.to_bits())));
        format!("{name}: {:016x}", digest.finish())
    };
    all().into_iter().map(digest).collect()
}

#[test]
fn bits_are_pinned_and_equal_at_every_simd_level() {
    let expected = digests();
    for level in SimdLevel::available() {
        SimdLevel::set_limit(Some(level));
        assert_eq!(digests(), expected, "{level}");
    }
    SimdLevel::set_limit(None);
    insta::assert_snapshot!(expected.join("\n"));
}

/// A chain of 200 warm-up steps that is cut off after `steps`.
pub fn cut_off(
    target: impl Target<State>,
    kernel: AnyKernel,
    size: usize,
    steps: u64,
) -> (SavedChain<State>, State) {
    struct Saboteur(AnyKernel, u64);
    impl Kernel<State> for Saboteur {
        fn start(&mut self, state: &State, context: &mut Context<'_, State>) -> Result<(), Error> {
            self.0.start(state, context)
        }
        fn step(
            &mut self,
            state: &mut State,
            context: &mut Context<'_, State>,
        ) -> Result<(), Error> {
            self.1 = self.1.wrapping_sub(1);
            if self.1 == u64::MAX {
                Err(Error::Stuck("cut off"))
            } else {
                self.0.step(state, context)
            }
        }
        fn visit_memory(&mut self, memory: &mut Memory<'_, State>) {
            self.0.visit_memory(memory);
        }
    }
    let rng = Xoshiro256x8::seed_from_u64(1);
    let mut chain = Chain::new(rng, target, Saboteur(kernel, steps), vec![0.5; size]).unwrap();
    let _ = chain.warm_up(200);
    while chain.steps() < steps {
        chain.step().unwrap();
    }
    let saved = chain.save();
    while chain.steps() < 300 {
        let _ = chain.step();
    }
    (saved, chain.state().clone())
}

#[test]
fn a_saved_chain_goes_on_with_the_same_bits_even_in_warmup() {
    for steps in [1, 47, 180, 250] {
        for ((name, first), ((_, second), (_, unbroken))) in
            all().into_iter().zip(all().into_iter().zip(all()))
        {
            let (saved, carried_on) = cut_off(WithGradient::new(springs), first, 3, steps);
            let mut resumed = chain(2, second, 3);
            resumed
                .restore(&serde_json::from_str(&serde_json::to_string(&saved).unwrap()).unwrap())
                .unwrap();
            (steps..300).for_each(|_| _ = resumed.step().unwrap());
            let mut whole = chain(1, unbroken, 3);
            whole.warm_up(200).unwrap();
            (200..300).for_each(|_| _ = whole.step().unwrap());
            assert_eq!([resumed.state(), &carried_on], [whole.state(); 2], "{name}, after {steps}");
        }
    }
}

#[test]
fn chains_of_format_1_still_open_whole() {
    let fixtures = std::fs::read_to_string("tests/mcmc/fixtures/chains.jsonl").unwrap();
    assert_eq!(fixtures.lines().count(), all().len());
    for ((name, kernel), line) in all().into_iter().zip(fixtures.lines()) {
        let (mut chain, saved) = (chain(2, kernel, 3), serde_json::from_str(line).unwrap());
        chain.restore(&saved).unwrap();
        assert_eq!((chain.save(), chain.steps()), (saved, 47), "{name}");
        chain.step().unwrap();
    }
}

#[test]
fn what_another_kernel_saved_or_was_damaged_is_refused() {
    let (saved, _) = cut_off(WithGradient::new(springs), Box::new(Nuts::new()), 3, 47);
    let text = serde_json::to_string(&saved).unwrap();
    let edited = |from, to| serde_json::from_str(&text.replacen(from, to, 1)).unwrap();
    let nuts = || Box::new(Nuts::new());
    let cases: [(AnyKernel, _, SavedChain<State>); 4] = [
        (Box::new(Hmc::new(5)), 3, saved.clone()),
        (nuts(), 4, saved.clone()),
        (nuts(), 3, edited("\"memory\":[", "\"memory\":[1,")),
        (nuts(), 3, edited("\"format\":1", "\"format\":2")),
    ];
    for (kernel, size, saved) in cases {
        let mut chain = chain(2, kernel, size);
        let before = chain.save();
        assert!(matches!(chain.restore(&saved), Err(Error::Saved(_))));
        assert_eq!(chain.save(), before);
    }
}

#[test]
fn no_kernel_allocates_in_a_step() {
    let redraw = Gibbs::new(3, |site, x: &mut State, rng| {
        x[site] = uniform(rng);
        Ok(())
    });
    let mut kernels = all();
    kernels.push(("Gibbs", Box::new(redraw)));
    kernels.push(("bounded", Box::new(BoundedSlice::new(vec![-2.0; 3], vec![2.0; 3]))));
    kernels.push((
        "local",
        Box::new(LocalMetropolis::new(|_: &State, rng| (uniform(rng), 0.0), |x, to| x[0] = to)),
    ));
    for (name, kernel) in kernels {
        let mut chain = chain(1, kernel, 3);
        let allocations = allocation_counter::measure(|| {
            chain.warm_up(300).unwrap();
            (0..100).for_each(|_| _ = chain.step().unwrap());
        });
        // The report keeps a copy of each divergence's place, in a list that grows.
        assert!(allocations.count_total <= 2 * chain.report().divergences().len() as u64, "{name}");
    }
}

#[test]
fn adaptation_ends_with_warmup() {
    for (name, kernel) in adaptive().into_iter().filter(|(name, _)| *name != "tempering") {
        let mut chain = chain(1, kernel, 3);
        chain.warm_up(200).unwrap();
        let memory =
            |saved: SavedChain<State>| serde_json::to_value(saved).unwrap()["memory"].clone();
        let learned = memory(chain.save());
        (0..100).for_each(|_| _ = chain.step().unwrap());
        assert_eq!(memory(chain.save()), learned, "{name}");
        assert!(chain.warm_up(1).is_err());
    }
}

#[test]
fn a_local_move_never_copies_the_state_or_asks_the_target() {
    struct Uncopied(u64);
    impl Clone for Uncopied {
        fn clone(&self) -> Self {
            panic!("the state was copied")
        }
    }
    let kernel = LocalMetropolis::new(|_: &Uncopied, _| ((), 0.0), |state, ()| state.0 += 1);
    let mut chain =
        Chain::new(Xoshiro256x8::seed_from_u64(1), Implicit, kernel, Uncopied(0)).unwrap();
    chain.warm_up(100).unwrap();
    assert_eq!((chain.state().0, chain.report().warmup().evaluations), (100, 0));
}

#[test]
fn settings_out_of_range_are_refused_by_name() {
    let stay = |_, _: &mut State, _: &mut Xoshiro256x8| Ok(());
    let refused: [AnyKernel; 14] = [
        Box::new(RandomWalk::new().scale(0.0)),
        Box::new(Slice::doubling(f64::NAN)),
        Box::new(BoundedSlice::new(vec![1.0; 3], vec![2.0; 3])),
        Box::new(Nuts::new().max_depth(0)),
        Box::new(Nuts::new().target_acceptance(1.0)),
        Box::new(Hmc::new(0)),
        Box::new(Hmc::new(1).fixed_step_size(-1.0)),
        Box::new(Cycle::new(Vec::<Nuts<State>>::new())),
        Box::new(KernelMixture::new([Nuts::new(), Nuts::new()], [1.0])),
        Box::new(Tempering::new(Nuts::new(), 1)),
        Box::new(Tempering::new(Nuts::new(), 4).hottest(0.0)),
        Box::new(Tempering::new(Gibbs::new(1, stay), 4)),
        Box::new(Tempering::new(Tempering::new(Nuts::new(), 2), 2)),
        Box::new(InBlock::new(|x: &mut State| &mut x[0], Nuts::new())),
    ];
    let messages = refused.map(|kernel| {
        let rng = Xoshiro256x8::seed_from_u64(1);
        Chain::new(rng, WithGradient::new(springs), kernel, vec![0.5; 3]).unwrap_err().to_string()
    });
    insta::assert_snapshot!(messages.join("\n"));
}
