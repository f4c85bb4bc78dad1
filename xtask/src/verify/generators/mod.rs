//! The `generators` suite.

pub mod battery;
mod dieharder;
pub mod spectral;

use buffon_core::{
    Mcg, Pcg64Dxsm, Philox4x64, Rng, SeedableRng, Streams, Xoshiro128PlusPlus, Xoshiro256PlusPlus,
    Xoshiro256x8,
};

use super::Suite;
use super::figure::{Figure, Mark};
use super::trial::Trial;
use super::verdict::Expectation::{KnownWeakness, Sound};

pub fn add_checks(suite: &mut Suite) -> anyhow::Result<()> {
    add_modern::<Xoshiro256x8>(suite, "Xoshiro256x8");
    add_modern::<Xoshiro256PlusPlus>(suite, "Xoshiro256++");
    add_modern::<Xoshiro128PlusPlus>(suite, "Xoshiro128++");
    add_modern::<Pcg64Dxsm>(suite, "PCG64-DXSM");
    add_modern::<Philox4x64>(suite, "Philox");
    suite.add("Xoshiro256x8, between lanes", |trial| {
        let mut rng = trial.rng();
        battery::side_by_side(trial, || std::array::from_fn(|_| rng.next_u64()));
        Ok(())
    });
    // The squared lengths are those of Knuth's table (volume 2, section 3.3.4).
    add_minstd(suite, Mcg::MINSTD_16807, [282_475_250, 408_197, 21_682, 4439, 895]);
    add_minstd(suite, Mcg::MINSTD_48271, [1_990_735_345, 1_433_881, 47_418, 4404, 1402]);
    if suite.is_deep() {
        match dieharder::is_installed() {
            true => suite.add("Xoshiro256x8, dieharder", dieharder::run),
            false => eprintln!("dieharder is not installed, so its battery is left out"),
        }
    }
    Ok(())
}

fn add_modern<G: Rng + Streams + SeedableRng>(suite: &mut Suite, name: &str) {
    // Reversing a word puts its low bits, the weak ones of many generators, where the tests look.
    for (bits, arrange) in [("high", (|word| word) as fn(u64) -> u64), ("low", u64::reverse_bits)] {
        suite.add(format!("{name}, {bits} bits"), move |trial| {
            let mut rng = G::seed_from_u64(trial.seed());
            let mut next = || arrange(rng.next_u64());
            battery::sequence(trial, &mut next);
            battery::birthday_spacings(trial, &mut next);
            Ok(())
        });
    }
    suite.add(format!("{name}, between streams and seeds"), |trial| {
        let seed = trial.seed() / 2;
        let mut rngs: [G; 8] =
            std::array::from_fn(|at| G::from_stream(seed + at as u64 / 4, at as u64 % 4));
        battery::side_by_side(trial, || rngs.each_mut().map(Rng::next_u64));
        Ok(())
    });
    suite.add(format!("{name}, first words of consecutive streams"), |trial| {
        let (seed, mut streams) = (trial.seed(), 0..);
        battery::serial(trial, 2, 4, &mut || {
            G::from_stream(seed, streams.next().unwrap_or(0)).next_u64()
        });
        Ok(())
    });
}

/// The textbook uniforms x/m as words.
pub fn textbook(mut mcg: Mcg) -> impl FnMut() -> u64 {
    move || (mcg.next_uniform() * u64::MAX as f64) as u64
}

fn add_minstd(suite: &mut Suite, multiplier: u64, squared_lengths: [i128; 5]) {
    const MODULUS: u64 = Mcg::MINSTD_MODULUS;
    let start =
        move |trial: &mut Trial| Mcg::new(multiplier, MODULUS, 1 + trial.seed() % (MODULUS - 1));
    let name = |what: &str| format!("MINSTD {multiplier}, {what}");
    suite.add(name("x/m"), move |trial| {
        let mcg = start(trial)?;
        battery::sequence(trial, &mut textbook(mcg.clone()));
        if multiplier == Mcg::MINSTD_16807 {
            show_trace_and_lattice(trial, mcg);
        }
        Ok(())
    });
    suite.add(name("as words"), move |trial| {
        let mut rng = start(trial)?.into_rng()?;
        battery::serial(trial, 1, 10, &mut || rng.next_u64());
        battery::serial(trial, 2, 5, &mut || rng.next_u64().reverse_bits());
        Ok(())
    });
    suite.add_expecting(KnownWeakness, name("birthday spacings"), move |trial| {
        let mcg = start(trial)?;
        battery::birthday_spacings(trial, &mut textbook(mcg));
        Ok(())
    });
    suite.add(name("shortest dual vectors"), move |trial| {
        for (dimensions, known) in (2..).zip(squared_lengths) {
            let found = spectral::shortest_squared(multiplier, MODULUS, dimensions);
            trial.holds(
                format!("{dimensions} dimensions"),
                found == known,
                format!("{found}, against {known}"),
            );
        }
        Ok(())
    });
    let expectation = if multiplier == Mcg::MINSTD_16807 { KnownWeakness } else { Sound };
    suite.add_expecting(expectation, name("spectral test"), move |trial| {
        spectral::judge(trial, multiplier, MODULUS);
        Ok(())
    });
}

fn show_trace_and_lattice(trial: &mut Trial, mut mcg: Mcg) {
    let trace: Vec<_> = (0..300).map(|step| (f64::from(step), mcg.next_uniform())).collect();
    trial.show(Figure::new("trace", "step", "x/m").with(Mark::Dots, "", trace));
    let pairs = std::iter::repeat_with(|| (1e4 * mcg.next_uniform(), mcg.next_uniform()));
    let strip = pairs.filter(|pair| pair.0 < 5.0).take(1000);
    trial.show(Figure::new("lattice", "x/m, times 10,000", "the next x/m").with(
        Mark::Dots,
        "",
        strip,
    ));
}
