//! `cargo xtask embedded`: builds for small chips and the browser, runs under emulators, compares
//! every digest, and holds stack, heap, flash and instructions to their limits.

mod cost;
mod machines;
mod results;
mod toolchain;

use std::process::Command;

use anyhow::{Context, ensure};
use machines::Machine::{self, Aarch64, CortexM0, CortexM4, Node, RiscV};
use machines::flash_bytes;
use rayon::prelude::*;
use results::{Results, output_of};
use toolchain::Profile::{self, Checked, Debug, Release, Small};
use toolchain::{Build, Toolchain};

const MOST_MINIMAL_FLASH: u64 = 6 << 10;

/// A machine and a profile, with the binary, its features and the compiler's flags.
type Firmware = (Machine, Profile, &'static str, &'static str, &'static str);

/// Each build is slow, so the profiles are spread over the machines. The first one's memory is measured.
const BUILDS: [(&str, Firmware); 6] = [
    ("Cortex-M4", (CortexM4, Release, "cortex_m", "heap", "")),
    ("Cortex-M0", (CortexM0, Small, "cortex_m", "heap", "")),
    ("32-bit RISC-V", (RiscV, Checked, "linux", "heap", "")),
    ("aarch64, NEON", (Aarch64, Release, "linux", "heap", "")),
    ("WebAssembly", (Node, Small, "browser", "defaults", "")),
    ("WebAssembly, SIMD128", (Node, Release, "browser", "defaults", "-Ctarget-feature=+simd128")),
];

pub fn run() -> anyhow::Result<()> {
    Machine::ALL.into_iter().try_for_each(Machine::require_emulator)?;
    let cross = Toolchain::for_targets(&Machine::ALL.map(Machine::target))?;
    println!("Cross-compiling with {cross}.");
    let run = |machine: Machine, profile, binary, features, rustflags| {
        let target = Some(machine.target());
        let program =
            cross.firmware(Build { target, profile, binary, features, rustflags }, &[])?;
        anyhow::Ok((Results::of(&mut machine.running(&program))?, program))
    };
    let on_all_machines = || {
        let one = |&(machine, profile, binary, features, rustflags): &_| {
            Ok(run(machine, profile, binary, features, rustflags)?.0)
        };
        let builds = BUILDS.par_iter().with_max_len(1);
        builds.map(|(_, build)| one(build)).collect::<anyhow::Result<Vec<_>>>()
    };
    let for_size = || {
        let (without_heap, _) = run(CortexM4, Small, "cortex_m", "", "")?;
        let minimal = flash_bytes(&run(CortexM4, Small, "minimal", "", "")?.1)?;
        anyhow::Ok((without_heap, minimal, cost::measure(cross)?))
    };
    let (results, (sized, reference)) =
        rayon::join(on_all_machines, || rayon::join(for_size, on_the_host));
    let (results, (without_heap, minimal, costs), reference) = (results?, sized?, reference?);

    for ((name, (_, profile, ..)), results) in BUILDS.iter().zip(&results) {
        results.compare(&format!("{name}, {profile}"), &reference, true)?;
    }
    without_heap.compare("Cortex-M4, small, no heap", &reference, false)?;
    let mut broken = cost::compare(&costs)?;
    println!("The minimal firmware takes {minimal} bytes of flash.");
    broken.extend(
        (minimal > MOST_MINIMAL_FLASH)
            .then(|| format!("the minimal firmware is over {MOST_MINIMAL_FLASH} bytes")),
    );
    broken.extend(results[0].check_memory()?);
    ensure!(broken.is_empty(), "limits are passed: {}", broken.join("; "));
    Ok(())
}

/// Compares every SIMD level in two builds, and returns the digests.
fn on_the_host() -> anyhow::Result<Results> {
    let mut reference = None;
    for (profile, features, remark) in
        [(Release, "std", ""), (Debug, "std,platform-maths", ", std in nalgebra and num-traits")]
    {
        let build = Build { target: None, profile, binary: "host", features, rustflags: "" };
        let program = Toolchain::Default.firmware(build, &[])?;
        for level in output_of(&mut Command::new(&program))?.lines() {
            let results = Results::of(Command::new(&program).arg(level))?;
            let reference = reference.get_or_insert_with(|| results.clone());
            results.compare(&format!("host, {level}, {profile}{remark}"), reference, true)?;
        }
    }
    reference.context("the host has no SIMD level")
}
