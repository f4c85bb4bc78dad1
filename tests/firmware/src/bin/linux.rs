//! Runs all the work on 64-bit Arm with NEON, or on 32-bit RISC-V. It makes Linux's system calls
//! itself, so that it needs no cross toolchain and runs under QEMU's emulators of one program.

#![no_std]
#![no_main]

use core::fmt::{self, Write};

#[path = "../heap.rs"]
mod heap;

const WRITE: usize = 64;
const EXIT: usize = 93;

/// Both architectures number the calls alike.
///
/// # Safety
/// The call must write to no memory.
unsafe fn system_call(number: usize, [mut first, second, third]: [usize; 3]) -> usize {
    // SAFETY: the caller's promise.
    unsafe {
        #[cfg(target_arch = "aarch64")]
        core::arch::asm!("svc 0", in("x8") number, inout("x0") first, in("x1") second, in("x2") third);
        #[cfg(target_arch = "riscv32")]
        core::arch::asm!("ecall", in("a7") number, inout("a0") first, in("a1") second, in("a2") third);
    }
    first
}

struct Stdout;

impl Write for Stdout {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        // SAFETY: the call only reads the bytes of `text`.
        let written = unsafe { system_call(WRITE, [1, text.as_ptr() as usize, text.len()]) };
        if written == text.len() { Ok(()) } else { Err(fmt::Error) }
    }
}

fn exit(code: usize) -> ! {
    loop {
        // SAFETY: the call touches no memory.
        unsafe { system_call(EXIT, [code, 0, 0]) };
    }
}

#[unsafe(no_mangle)]
extern "C" fn _start() -> ! {
    heap::start();
    assert_eq!(
        buffon::SimdLevel::current() == buffon::SimdLevel::Neon,
        cfg!(target_arch = "aarch64")
    );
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
