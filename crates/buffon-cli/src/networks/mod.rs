//! The commands on Bayesian networks.

mod conditions;
pub mod convert;
mod evidence_file;
mod names;
pub mod query;
mod ranks;
mod report;
pub mod simulate;

use std::path::Path;

use anyhow::Context;
use buffon_bayes::formats::{self, NetworkFile};

/// Reads a network. Errors and warnings name the file.
fn read(path: &Path) -> anyhow::Result<NetworkFile> {
    let mut file = formats::read_file(path).with_context(|| path.display().to_string())?;
    for warning in &mut file.warnings {
        *warning = format!("{}: {warning}", path.display());
    }
    Ok(file)
}
