//! `cargo xtask bench`: each figure beside its peer's, from one interleaved run.

mod estimators;
mod families;
mod fits;
mod functions;
mod mcmc;
mod methods;
mod models;
mod networks;
mod peer;
mod race;

use buffon_core::SimdLevel;
use race::Bench;

type Group = fn(&mut Bench) -> anyhow::Result<()>;

const GROUPS: &[(&str, Group)] = &[
    ("families", families::run),
    ("functions", functions::run),
    ("fits", fits::run),
    ("methods", methods::run),
    ("estimators", estimators::run),
    ("networks", networks::run),
    ("mcmc", mcmc::run),
    ("models", models::run),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// Run only the rows whose "group/name" contains this text
    filter: Option<String>,
    /// Fail if a row misses its target, or is skipped for want of a peer or of data
    #[arg(long)]
    check: bool,
    /// Use at most this SIMD level
    #[arg(long, value_parser = ["sse2", "avx2", "avx512"])]
    simd: Option<String>,
    /// A folder of public networks and models [default: ../shared/data, if it exists]
    #[arg(long, value_name = "DIR")]
    data: Option<std::path::PathBuf>,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    SimdLevel::set_limit(match arguments.simd.as_deref() {
        Some("sse2") => Some(SimdLevel::Sse2),
        Some("avx2") => Some(SimdLevel::Avx2),
        _ => None,
    });
    let beside = Some(crate::in_repository("../shared/data")).filter(|folder| folder.is_dir());
    let mut bench = Bench::new(arguments.filter.clone(), arguments.data.clone().or(beside));
    println!("SIMD level: {}. A ratio above 1 favours buffon.", SimdLevel::current());
    for &(name, group) in GROUPS {
        bench.start_group(name);
        group(&mut bench)?;
    }
    bench.finish(arguments.check)
}
