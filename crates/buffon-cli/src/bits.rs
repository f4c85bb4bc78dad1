//! `buffon bits`: raw bytes for test batteries.

use std::io::Write;

use buffon_core::{
    Mcg, Pcg64Dxsm, Philox4x64, Rng, SeedableRng, Xoshiro128PlusPlus, Xoshiro256PlusPlus,
    Xoshiro256x8,
};

use crate::output;
use crate::seed::Seed;

#[derive(clap::Args)]
pub struct Arguments {
    /// The generator
    #[arg(long, value_name = "NAME", default_value = "xoshiro256x8", ignore_case = true)]
    generator: Generator,
    #[command(flatten)]
    seed: Seed,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Generator {
    Xoshiro256x8,
    #[value(name = "xoshiro256++", aliases = ["xoshiro256plusplus", "xoshiro256pp"])]
    Xoshiro256PlusPlus,
    #[value(name = "xoshiro128++", aliases = ["xoshiro128plusplus", "xoshiro128pp"])]
    Xoshiro128PlusPlus,
    #[value(name = "pcg64-dxsm", alias = "pcg64dxsm")]
    Pcg64Dxsm,
    #[value(alias = "philox4x64")]
    Philox,
    #[value(alias = "minstd16807")]
    Minstd,
    Minstd48271,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let seed = arguments.seed.or_fresh()?;
    // A seed that is a valid state is used as it is, to give the textbook sequence.
    let states = Mcg::MINSTD_MODULUS - 1;
    let state = if seed % states == 0 { states } else { seed % states };
    let minstd = |multiplier| Mcg::new(multiplier, Mcg::MINSTD_MODULUS, state)?.into_rng();
    let mut rng: Box<dyn Rng> = match arguments.generator {
        Generator::Xoshiro256x8 => Box::new(Xoshiro256x8::seed_from_u64(seed)),
        Generator::Xoshiro256PlusPlus => Box::new(Xoshiro256PlusPlus::seed_from_u64(seed)),
        Generator::Xoshiro128PlusPlus => Box::new(Xoshiro128PlusPlus::seed_from_u64(seed)),
        Generator::Pcg64Dxsm => Box::new(Pcg64Dxsm::seed_from_u64(seed)),
        Generator::Philox => Box::new(Philox4x64::seed_from_u64(seed)),
        Generator::Minstd => Box::new(minstd(Mcg::MINSTD_16807)?),
        Generator::Minstd48271 => Box::new(minstd(Mcg::MINSTD_48271)?),
    };
    let (mut out, mut bytes) = (output::results(), vec![0; 1 << 16]);
    loop {
        rng.fill_bytes(&mut bytes);
        out.write_all(&bytes)?;
    }
}
