//! Runs all the work on 64-bit Arm with NEON. It makes Linux's system calls itself, so that it needs
//! no cross toolchain and runs under qemu-aarch64.

#![no_std]
#![no_main]

use core::fmt::{self, Write};

#[path = "../heap.rs"]
mod heap;

const WRITE: usize = 64;
const EXIT: usize = 93;

struct Stdout;

impl Write for Stdout {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let written: usize;
        // SAFETY: the call only reads the bytes of `text`.
        unsafe {
            core::arch::asm!("svc 0", in("x8") WRITE, inout("x0") 1usize => written, in("x1") text.as_ptr(), in("x2") text.len())
        }
        if written == text.len() { Ok(()) } else { Err(fmt::Error) }
    }
}

fn exit(code: usize) -> ! {
    // SAFETY: the call touches no memory and does not return.
    unsafe { core::arch::asm!("svc 0", in("x8") EXIT, in("x0") code, options(noreturn)) }
}

#[unsafe(no_mangle)]
extern "C" fn _start() -> ! {
    heap::start();
    assert_eq!(buffon::SimdLevel::current(), buffon::SimdLevel::Neon);
    firmware::each_job(&mut |name, job| {
        writeln!(Stdout, "{name},{:016x},,", job()).unwrap_or_else(|_| exit(1))
    });
    exit(0)
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    let _ = writeln!(Stdout, "{info}");
    exit(1)
}
