//! The `buffon` command: parses arguments, calls the libraries, prints.

#![forbid(unsafe_code)]

mod bits;
mod exit;
mod output;
mod seed;

use std::process::ExitCode;

use clap::Parser;

/// Monte Carlo sampling and estimation, with the same bits on every machine
#[derive(Parser)]
#[command(name = "buffon", version)]
enum Command {
    /// Write a generator's raw bytes until the pipe closes
    Bits(bits::Arguments),
}

fn main() -> ExitCode {
    exit::code_for(match Command::parse() {
        Command::Bits(arguments) => bits::run(&arguments),
    })
}
