//! Work whose results must have the same bits on every machine, as named jobs that return a digest.

#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;

mod work {
    #[cfg(feature = "alloc")]
    pub mod catalogue;
    pub mod estimation;
    pub mod families;
    pub mod generators;
    pub mod single_precision;
    #[cfg(feature = "alloc")]
    pub mod with_heap;
}

use buffon::estimate::{Estimate, Fingerprint};
use buffon::{SeedableRng, Xoshiro256x8};
pub use work::single_precision::in_single_precision;

/// Is given each job's name, and runs the job. Those that only call `fill` end in "fill".
pub type Runner<'r> = &'r mut dyn FnMut(&str, &mut dyn FnMut() -> u64);

pub fn each_job(runner: Runner<'_>) {
    let mut jobs = Jobs { runner };
    work::generators::run(&mut jobs);
    work::families::run(&mut jobs);
    work::single_precision::run(&mut jobs);
    work::estimation::run(&mut jobs);
    #[cfg(feature = "alloc")]
    work::with_heap::run(&mut jobs);
    #[cfg(feature = "alloc")]
    work::catalogue::run(&mut jobs);
}

struct Jobs<'r> {
    runner: Runner<'r>,
}

impl Jobs<'_> {
    /// The generator is made here, so that it does not count towards the job's stack.
    #[inline(never)]
    fn run(&mut self, name: &str, job: &mut dyn FnMut(&mut Xoshiro256x8, &mut Digest)) {
        let (mut rng, mut digest) = (Xoshiro256x8::seed_from_u64(7), Digest(Fingerprint::new()));
        (self.runner)(name, &mut || {
            job(&mut rng, &mut digest);
            digest.0.finish()
        });
    }
}

struct Digest(Fingerprint);

trait Bits: Copy + Default {
    fn bits(self) -> u64;
}

impl Bits for u64 {
    fn bits(self) -> u64 {
        self
    }
}

impl Bits for f64 {
    /// CPUs differ in the bits of a NaN, and no result should be one.
    fn bits(self) -> u64 {
        assert!(!self.is_nan());
        self.to_bits()
    }
}

impl Bits for f32 {
    fn bits(self) -> u64 {
        f64::from(self).bits()
    }
}

impl Digest {
    fn add<T: Bits>(&mut self, values: &[T]) {
        values.iter().for_each(|value| self.0.word(value.bits()));
    }

    fn add_estimate(&mut self, estimate: Estimate) {
        self.add(&[
            estimate.value(),
            estimate.std_error(),
            estimate.effective_samples(),
            *estimate.interval().end(),
        ]);
        self.0.word(estimate.warnings().iter().count() as u64);
    }
}
