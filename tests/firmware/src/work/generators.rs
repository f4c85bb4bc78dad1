//! Generators, transforms and maths.

use buffon::*;

use crate::{Bits, Jobs};

const LENGTH: usize = 1501;

pub fn run(jobs: &mut Jobs<'_>) {
    words(jobs, "Xoshiro256x8", &mut Xoshiro256x8::from_stream(7, 3));
    words(jobs, "Xoshiro256++", &mut Xoshiro256PlusPlus::from_stream(7, 3));
    words(jobs, "Xoshiro128++", &mut Xoshiro128PlusPlus::from_stream(7, 3));
    words(jobs, "PCG64-DXSM", &mut Pcg64Dxsm::from_stream(7, 3));
    words(jobs, "Philox", &mut Philox4x64::from_stream(7, 3));
    words(
        jobs,
        "MINSTD",
        &mut Mcg::new(Mcg::MINSTD_48271, Mcg::MINSTD_MODULUS, 7).unwrap().into_rng().unwrap(),
    );

    filled(jobs, "uniform fill", transform::fill_uniform);
    filled(jobs, "open uniform fill", transform::fill_uniform_open);
    filled(jobs, "ziggurat fill", transform::fill_normal);
    filled(jobs, "exponential fill", transform::fill_exponential);
    filled(jobs, "Box-Muller fill", transform::fill_box_muller);
    filled(jobs, "polar fill", transform::fill_polar);
    filled(jobs, "f32 Box-Muller fill", transform::fill_box_muller_f32);
    filled(jobs, "f32 polar fill", transform::fill_polar_f32);
    filled(jobs, "integer fill", |rng, out| {
        transform::fill_integers_up_to(rng, 1_000_000_007, out)
    });
    filled(jobs, "exp ln sin cos", |rng, out| {
        transform::fill_normal(rng, out);
        [math::exp_in_place, math::sin_in_place, math::cos_in_place, math::ln_in_place]
            .iter()
            .for_each(|map| map(out));
    });
}

fn words(jobs: &mut Jobs<'_>, name: &str, rng: &mut dyn Rng) {
    jobs.run(name, &mut |_, digest| {
        let mut bytes = [0; 203];
        rng.fill_bytes(&mut bytes);
        bytes
            .iter()
            .for_each(|&byte| digest.add(&[byte.into(), rng.next_u64(), rng.next_u32().into()]));
    });
}

/// The buffer is the caller's, so that it does not count towards the job's stack.
#[inline(never)]
pub fn filled<T: Bits>(
    jobs: &mut Jobs<'_>,
    name: &str,
    fill: impl Fn(&mut Xoshiro256x8, &mut [T]),
) {
    let mut buffer = [T::default(); LENGTH];
    jobs.run(name, &mut |rng, digest| {
        for length in [LENGTH, 37, 1] {
            fill(rng, &mut buffer[..length]);
            digest.add(&buffer[..length]);
        }
    });
}
