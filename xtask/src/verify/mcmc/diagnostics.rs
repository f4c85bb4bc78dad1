//! The diagnostics against ArviZ's figures in `--data`.

use std::path::Path;

use anyhow::Context;
use buffon_mcmc::diagnostics::Summary;
use serde_json::Value;

use crate::verify::trial::Trial;

fn expected(folder: &Path) -> anyhow::Result<Value> {
    Ok(serde_json::from_slice(&std::fs::read(folder.join("expected.json"))?)?)
}

fn column(path: &Path, name: &str) -> anyhow::Result<Vec<f64>> {
    let mut file = csv::ReaderBuilder::new().comment(Some(b'#')).from_path(path)?;
    let index = file
        .headers()?
        .iter()
        .position(|heading| heading == name)
        .context("a column is missing")?;
    file.records().map(|record| Ok(record?[index].parse()?)).collect()
}

pub fn compare(trial: &mut Trial, folder: &Path) -> anyhow::Result<()> {
    for (case, figures) in expected(folder)?["chains"].as_object().context("no chains")? {
        let draws = column(&folder.join(figures["file"].as_str().context("no file")?), "value")?;
        let chains: Vec<_> =
            draws.chunks(figures["draws"].as_u64().context("no draws")? as usize).collect();
        compare_figures(trial, case, &Summary::of(&chains)?, figures);
    }
    let folder = folder.join("cmdstan");
    for (name, figures) in expected(&folder)?["summary"].as_object().context("no summary")? {
        let chains = (1..=4).map(|chain| column(&folder.join(format!("bern{chain}.csv")), name));
        compare_figures(
            trial,
            name,
            &Summary::of(&chains.collect::<Result<Vec<_>, _>>()?)?,
            figures,
        );
    }
    Ok(())
}

fn compare_figures(trial: &mut Trial, case: &str, ours: &Summary, figures: &Value) {
    for (name, found) in [
        ("mean", Some(ours.mean)),
        ("sd", Some(ours.sd)),
        ("median", Some(ours.median)),
        ("rhat_rank", ours.rhat),
        ("rhat_split", ours.rhat_split),
        ("ess_bulk", ours.ess_bulk),
        ("ess_tail", ours.ess_tail),
        ("ess_mean", ours.ess_mean),
        ("mcse_mean", ours.mcse_mean),
        ("mcse_sd", ours.mcse_sd),
        ("mcse_median", ours.mcse_median),
    ] {
        let label = format!("{case} {name}");
        match figures[name].as_f64() {
            _ if case == "constant" && name.contains('_') => {
                trial.holds(label, found.is_none(), "absent, by choice")
            }
            Some(truth) => {
                trial.close(label, found.unwrap_or(f64::NAN), truth, 1e-8 * truth.abs().min(1.0))
            }
            None => trial.holds(
                label,
                ours.chains == 1 && found.is_some(),
                "given for one chain, by choice",
            ),
        }
    }
}
