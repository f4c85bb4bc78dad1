//! The project's own commands, run as `cargo xtask`.

mod bench;
mod embedded;
mod manual;
mod reference;
mod sample_models;
mod sample_networks;
mod verify;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Command {
    /// Test the samplers and estimators statistically, and write a report
    Verify(verify::Arguments),
    /// Measure speed and memory beside other libraries
    Bench(bench::Arguments),
    /// Build for microcontrollers, run under QEMU, and compare the results' bits with the host's
    Embedded,
    /// Write the manual's tables of families
    Manual,
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Embedded => embedded::run(),
        Command::Manual => manual::run(),
    };
    outcome
        .inspect_err(|error| eprintln!("error: {error:#}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

/// A path within the checkout.
fn in_repository(relative: &str) -> PathBuf {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask).join(relative)
}
