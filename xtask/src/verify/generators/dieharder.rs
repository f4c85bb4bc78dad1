//! Piping the default generator into dieharder's whole battery.

use std::io::Write;
use std::process::{Command, Stdio};

use anyhow::{Context, ensure};
use buffon_core::Rng;

use crate::verify::trial::{Evidence, Trial};

pub fn is_installed() -> bool {
    Command::new("dieharder").arg("-l").output().is_ok()
}

pub fn run(trial: &mut Trial) -> anyhow::Result<()> {
    // Generator 200 is raw standard input.
    let mut child = (Command::new("dieharder").args(["-a", "-g", "200"]))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let (mut pipe, mut rng) = (child.stdin.take().context("no pipe to dieharder")?, trial.rng());
    let feeder = std::thread::spawn(move || {
        let mut bytes = vec![0; 1 << 16];
        rng.fill_bytes(&mut bytes);
        while pipe.write_all(&bytes).is_ok() {
            rng.fill_bytes(&mut bytes);
        }
    });
    let output = child.wait_with_output()?;
    ensure!(feeder.join().is_ok() && output.status.success(), "dieharder ended early");

    for line in String::from_utf8_lossy(&output.stdout).lines() {
        let cells: Vec<&str> = line.split('|').map(str::trim).collect();
        let [name, tuple, _, _, p, assessment] = cells[..] else { continue };
        let Ok(p) = p.parse::<f64>() else { continue };
        // dieharder's own list marks this test "Do Not Use": it rejects sound generators.
        let two_sided = if name == "diehard_sums" { 1.0 } else { 2.0 * p.min(1.0 - p) };
        let detail = format_args!("dieharder says {p}, {assessment}");
        trial.record(format_args!("{name} {tuple}"), Evidence::PValue(two_sided), detail);
    }
    Ok(())
}
