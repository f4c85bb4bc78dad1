//! The `buffon` command: parses arguments, calls the libraries, prints.

#![forbid(unsafe_code)]

mod axis;
mod bits;
mod chart;
mod diagnose;
mod distributions;
mod exit;
mod fit;
mod networks;
mod numbers;
mod output;
mod seed;
mod table;

use std::process::ExitCode;

use clap::Parser;

/// Monte Carlo sampling and estimation, with the same bits on every machine
#[derive(Parser)]
#[command(name = "buffon", version)]
enum Command {
    /// Draw from a distribution
    Draw(distributions::draw::Arguments),
    /// Evaluate a distribution's density, tails or quantiles
    Eval(distributions::eval::Arguments),
    /// Fit distributions to data, and rank them
    Fit(fit::Arguments),
    /// Write a generator's raw bytes until the pipe closes
    Bits(bits::Arguments),
    /// Give the probabilities of a Bayesian network's variables, given evidence
    Query(Box<networks::query::Arguments>),
    /// Write samples of a Bayesian network as CSV
    Simulate(networks::simulate::Arguments),
    /// Write a Bayesian network in another format
    Convert(networks::convert::Arguments),
    /// Judge whether Markov chains have converged, from their draws in CSV
    Diagnose(Box<diagnose::Arguments>),
}

fn main() -> ExitCode {
    let words = distributions::shield_negative_numbers(std::env::args_os());
    exit::code_for(match Command::parse_from(words) {
        Command::Draw(arguments) => distributions::draw::run(&arguments),
        Command::Eval(arguments) => distributions::eval::run(&arguments),
        Command::Fit(arguments) => fit::run(&arguments),
        Command::Bits(arguments) => bits::run(&arguments),
        Command::Query(arguments) => networks::query::run(&arguments),
        Command::Simulate(arguments) => networks::simulate::run(&arguments),
        Command::Convert(arguments) => networks::convert::run(&arguments),
        Command::Diagnose(arguments) => diagnose::run(&arguments),
    })
}
