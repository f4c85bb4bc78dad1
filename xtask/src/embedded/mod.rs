//! `cargo xtask embedded`: builds for bare metal, runs under QEMU, and compares every digest.

mod results;
mod toolchain;

use std::path::Path;
use std::process::Command;

use anyhow::{Context, ensure};
use results::{Results, output_of};
use toolchain::{Build, Profile, Toolchain};

const CORTEX_M4: &str = "thumbv7em-none-eabihf";
const CORTEX_M0: &str = "thumbv6m-none-eabi";
const AARCH64: &str = "aarch64-unknown-none";

const MOST_MINIMAL_FLASH: u64 = 12 << 10;
const MOST_FILL_STACK: u64 = 8 << 10;

pub fn run() -> anyhow::Result<()> {
    for (emulator, package) in
        [("qemu-system-arm", "qemu-system-arm"), ("qemu-aarch64", "qemu-user")]
    {
        let found = Command::new(emulator).arg("--version").output();
        found.with_context(|| {
            format!("{emulator} is missing; on Debian, apt-get install {package}")
        })?;
    }
    let cross = Toolchain::for_targets(&[CORTEX_M4, CORTEX_M0, AARCH64])?;
    println!("Cross-compiling with {cross}.");
    let firmware = |toolchain: Toolchain, target, profile, binary, features| {
        toolchain.firmware(Build { target, profile, binary, features })
    };

    let mut reference = None;
    for (profile, features) in
        [(Profile::Release, "std"), (Profile::Debug, "std"), (Profile::Debug, "std,platform-maths")]
    {
        let program = firmware(Toolchain::Default, None, profile, "host", features)?;
        for level in output_of(&mut Command::new(&program))?.lines() {
            let results = Results::of(Command::new(&program).arg(level))?;
            let maths = if features == "std" { "" } else { ", std in nalgebra and num-traits" };
            results.compare(
                &format!("host, {level}, {profile}{maths}"),
                reference.get_or_insert_with(|| results.clone()),
                true,
            )?;
        }
    }
    let reference = reference.context("the host has no SIMD level")?;

    let minimal = firmware(cross, Some(CORTEX_M4), Profile::Release, "minimal", "")?;
    output_of(&mut on_cortex_m4(&minimal))?;
    let (mut sizes, mut stacks) =
        (vec![("one generator, f32 normals, a running mean", flash_bytes(&minimal)?)], None);
    for (profile, features) in
        [(Profile::Release, ""), (Profile::Release, "heap"), (Profile::Debug, "heap")]
    {
        let (program, has_heap) =
            (firmware(cross, Some(CORTEX_M4), profile, "cortex_m", features)?, features == "heap");
        let results = Results::of(&mut on_cortex_m4(&program))?;
        results.compare(
            &format!("Cortex-M4, {profile}{}", if has_heap { "" } else { ", no heap" }),
            &reference,
            has_heap,
        )?;
        if profile == Profile::Release {
            sizes.push((
                if has_heap { "all the work" } else { "all the work that needs no heap" },
                flash_bytes(&program)?,
            ));
            stacks = Some(results);
        }
    }
    for profile in [Profile::Release, Profile::Debug] {
        let program = firmware(cross, Some(AARCH64), profile, "aarch64", "heap")?;
        Results::of(Command::new("qemu-aarch64").arg(program))?.compare(
            &format!("aarch64, NEON, {profile}"),
            &reference,
            true,
        )?;
    }
    for target in [CORTEX_M4, CORTEX_M0] {
        cross.libraries(target)?;
        println!("Every library crate builds for {target}.");
    }

    println!("\n{:<48} {:>8}", "firmware", "flash, B");
    sizes.iter().for_each(|(name, bytes)| println!("{name:<48} {bytes:>8}"));
    let fill_stack = stacks.context("no firmware ran")?.print_memory_use();
    ensure!(
        sizes[0].1 <= MOST_MINIMAL_FLASH,
        "the minimal firmware is over {MOST_MINIMAL_FLASH} bytes"
    );
    ensure!(fill_stack <= MOST_FILL_STACK, "a fill needs over {MOST_FILL_STACK} bytes of stack");
    Ok(())
}

fn on_cortex_m4(program: &Path) -> Command {
    let mut qemu = Command::new("qemu-system-arm");
    qemu.args([
        "-machine",
        "mps2-an386",
        "-nographic",
        "-nic",
        "none",
        "-monitor",
        "none",
        "-serial",
        "none",
    ]);
    qemu.args(["-semihosting-config", "enable=on,target=native", "-kernel"]).arg(program);
    qemu
}

/// Code, constants, and the first values of statics.
fn flash_bytes(program: &Path) -> anyhow::Result<u64> {
    let bytes = std::fs::read(program)?;
    let file = elf::ElfBytes::<elf::endian::AnyEndian>::minimal_parse(&bytes)?;
    let segments = file.segments().context("the firmware has no segments")?;
    Ok(segments
        .iter()
        .filter(|segment| segment.p_type == elf::abi::PT_LOAD)
        .map(|segment| segment.p_filesz)
        .sum())
}
