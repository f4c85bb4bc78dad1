//! The place to start: one generator, `f32` normals and a running mean, with no heap.

#![no_std]
#![no_main]

use buffon::estimate::RunningMeanF32;
use buffon::transform::normal_f32;
use buffon::{SeedableRng, Xoshiro128PlusPlus};
use cortex_m_semihosting::debug::{self, EXIT_FAILURE, EXIT_SUCCESS};

#[cortex_m_rt::entry]
fn main() -> ! {
    let (mut rng, mut mean) = (Xoshiro128PlusPlus::seed_from_u64(7), RunningMeanF32::new());
    for _ in 0..10_000 {
        mean.push(normal_f32(&mut rng));
    }
    // The standard error is 0.01.
    stop(mean.mean().is_some_and(|mean| mean.abs() < 0.04))
}

fn stop(success: bool) -> ! {
    loop {
        debug::exit(if success { EXIT_SUCCESS } else { EXIT_FAILURE });
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    stop(false)
}
