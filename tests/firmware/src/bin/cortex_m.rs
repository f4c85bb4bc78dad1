//! Runs all the work on a Cortex-M, and prints each job's digest, stack and heap use by semihosting.

#![no_std]
#![no_main]

use cortex_m_semihosting::debug::{self, EXIT_FAILURE, EXIT_SUCCESS};
use cortex_m_semihosting::hprintln;

#[cfg(feature = "heap")]
#[path = "../heap.rs"]
mod heap;

/// How far below the stack pointer use is measured.
const PAINTED_BYTES: usize = 128 << 10;
/// Left alone, since the painting may need a few words itself.
const SPARED_BYTES: usize = 64;
const PAINT: u32 = 0xa5c3_5a3c;

#[cortex_m_rt::entry]
fn main() -> ! {
    #[cfg(feature = "heap")]
    heap::start();
    firmware::each_job(&mut |name, job| {
        #[cfg(feature = "heap")]
        let ((digest, stack), heap) = heap::with_use(|| with_stack_use(job));
        #[cfg(not(feature = "heap"))]
        let ((digest, stack), heap) = (with_stack_use(job), 0);
        hprintln!("{},{:016x},{},{}", name, digest, stack, heap);
    });
    loop {
        debug::exit(EXIT_SUCCESS);
    }
}

/// Paints the free stack, runs `job`, and finds the deepest word that has changed. Unoptimised, it
/// would call functions, and paint over their frames.
#[inline(never)]
fn with_stack_use(job: &mut dyn FnMut() -> u64) -> (u64, usize) {
    let top = cortex_m::register::msp::read() as usize;
    let words = (top - PAINTED_BYTES..top - SPARED_BYTES)
        .step_by(4)
        .map(core::ptr::with_exposed_provenance_mut::<u32>);
    // SAFETY: these aligned words are free RAM below the stack pointer, and no interrupt is enabled.
    words.clone().for_each(|word| unsafe { word.write_volatile(PAINT) });
    let digest = job();
    // SAFETY: as above.
    let deepest = words.into_iter().find(|word| unsafe { word.read_volatile() } != PAINT);
    (digest, deepest.map_or(SPARED_BYTES, |word| top - word.addr()))
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    hprintln!("{}", info);
    loop {
        debug::exit(EXIT_FAILURE);
    }
}
