//! NUTS beside nuts-rs. The race itself is in `xtask/peers/nuts`.

use std::ffi::OsStr;
use std::process::{Command, Stdio};

use anyhow::{Context, ensure};
use buffon_core::SimdLevel;

use super::race::{Bench, Row};

const FIGURES: [(&str, &str, f64); 4] = [
    ("draws", "ESS a CPU-second", 2.5),
    ("squares", "ESS a CPU-second", 2.5),
    ("draws", "ESS a gradient", 1.0),
    ("squares", "ESS a gradient", 1.0),
];

pub fn run(bench: &mut Bench) -> anyhow::Result<()> {
    race(bench, "NUTS, 100 normals", "normals".as_ref())?;
    match bench.data().map(|data| data.join("posteriors/eight_schools_noncentered.json")) {
        Some(file) => race(bench, "NUTS, eight schools", file.as_os_str())?,
        None => bench.skip("NUTS, eight schools", "it needs --data"),
    }
    race(bench, "NUTS, AR(1)", "series".as_ref())?;
    race(bench, "NUTS, five long directions", "stretched".as_ref())
}

fn race(bench: &mut Bench, name: &str, model: &OsStr) -> anyhow::Result<()> {
    if !bench.wants(name) {
        return Ok(());
    }
    let output = Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--release", "--manifest-path"])
        .arg(crate::in_repository("xtask/peers/nuts/Cargo.toml"))
        .arg("--target-dir")
        .arg(crate::in_repository("target/nuts"))
        .args(["--".as_ref(), SimdLevel::current().to_string().as_ref(), model])
        .stderr(Stdio::inherit())
        .output()?;
    ensure!(output.status.success(), "the race against nuts-rs failed");
    let mut lines = csv::ReaderBuilder::new().has_headers(false).from_reader(&output.stdout[..]);
    let entrants: Vec<(String, [f64; 4])> = lines.deserialize().collect::<Result<_, _>>()?;
    let ((_, ours), metrics) = entrants.split_first().context("the race printed nothing")?;

    // We keep our defaults. The peer gets its better metric for each figure.
    for (figure, (quantity, unit, target)) in FIGURES.into_iter().enumerate() {
        let best = metrics.iter().max_by(|a, b| a.1[figure].total_cmp(&b.1[figure]));
        let (metric, peers) = best.context("the peer is missing")?;
        let (name, peer) = (&format!("{name}, {quantity}"), &format!("nuts-rs, {metric}"));
        bench.report(
            Row { name, unit, peer, target: Some(target) },
            Some([ours[figure], peers[figure]]),
            ours[figure] / peers[figure],
        );
    }
    Ok(())
}
