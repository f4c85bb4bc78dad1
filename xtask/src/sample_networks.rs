//! The networks that `verify` and `bench` work on: our own, and the public ones of `--data`.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Context;
use buffon_bayes::{Network, Query, formats};
use buffon_core::transform::uniform;
use buffon_core::{SeedableRng, Xoshiro256x8};
use serde::Deserialize;
use serde::de::DeserializeOwned;

/// The public networks whose unlikely evidence needs only small tables.
pub const SMALL_TABLES: [&str; 5] = ["alarm", "hepar2", "andes", "pathfinder", "pigs"];
/// Those that have no reference answers, since their junction trees are too large.
pub const HARD: [&str; 2] = ["link", "munin1"];

pub type Evidence = BTreeMap<String, String>;

/// Evidence with its exact answer.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Reference {
    pub kind: String,
    pub evidence: Evidence,
    pub ln_p_evidence: f64,
    pub marginals: BTreeMap<String, BTreeMap<String, f64>>,
}

pub fn given<'a>(network: &'a Network, evidence: &Evidence) -> Query<'a> {
    evidence.iter().fold(network.query(), |query, (variable, state)| query.given(variable, state))
}

pub fn greenhouse() -> anyhow::Result<Network> {
    Ok(formats::read_file(crate::in_repository("docs/greenhouse.bif"))?.network)
}

/// Variables `V0`, `V1`, ... of three states, each a child of those above it and to its left.
pub fn grid(width: usize, height: usize) -> anyhow::Result<Network> {
    let rng = &mut Xoshiro256x8::seed_from_u64(0);
    let names: Vec<String> = (0..width * height).map(|v| format!("V{v}")).collect();
    let mut builder = Network::builder().name("grid");
    for (v, name) in names.iter().enumerate() {
        let neighbours = [v.checked_sub(width), v.checked_sub(1).filter(|_| v % width > 0)];
        let parents: Vec<&str> = neighbours.into_iter().flatten().map(|p| &*names[p]).collect();
        let mut table = Vec::new();
        for _ in 0..3usize.pow(parents.len() as u32) {
            let row = [(); 3].map(|()| libm::exp(3.0 * uniform(rng)));
            table.extend(row.map(|weight| weight / row.iter().sum::<f64>()));
        }
        builder = builder.table(name, &["a", "b", "c"], &parents, &table);
    }
    Ok(builder.build()?)
}

/// Every variable without children, at its state in one forward sample.
pub fn all_leaves(network: &Network, seed: u64) -> anyhow::Result<Evidence> {
    let mut simulation = network.query().simulate(seed)?;
    let rows = simulation.next_rows()?;
    let variables = network.variables();
    let is_leaf = |&v: &usize| !variables.iter().any(|child| child.parents().contains(&v));
    let observe =
        |v: usize| Ok((variables[v].name().into(), rows.state(0, v).context("no row")?.into()));
    (0..variables.len()).filter(is_leaf).map(observe).collect()
}

/// The names of the files in a folder of `networks/`, up to their first dot, sorted.
pub fn public_names(data: &Path, folder: &str) -> anyhow::Result<Vec<String>> {
    let folder = data.join("networks").join(folder);
    let mut names = Vec::new();
    for entry in folder.read_dir().with_context(|| folder.display().to_string())? {
        names.extend(entry?.file_name().to_string_lossy().split('.').next().map(String::from));
    }
    names.sort();
    Ok(names)
}

pub fn public(data: &Path, name: &str) -> anyhow::Result<Network> {
    let plain = data.join(format!("networks/bif/{name}.bif"));
    let path = if plain.exists() { plain } else { plain.with_extension("bif.gz") };
    Ok(formats::read_file(&path).with_context(|| path.display().to_string())?.network)
}

pub fn references(data: &Path, name: &str) -> anyhow::Result<Vec<Reference>> {
    read_json(&data.join(format!("networks/posteriors/{name}.json")))
}

pub fn read_json<T: DeserializeOwned>(path: &Path) -> anyhow::Result<T> {
    let parse = || anyhow::Ok(serde_json::from_slice(&std::fs::read(path)?)?);
    parse().with_context(|| path.display().to_string())
}
