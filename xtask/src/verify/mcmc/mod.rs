//! The `mcmc` suite.

mod averages;
mod diagnostics;
mod generated;
mod hard;
pub mod kernels;
mod models;
mod posteriors;

use super::Suite;

pub fn add_checks(suite: &mut Suite) -> anyhow::Result<()> {
    kernels::add_checks(suite)?;
    hard::add_checks(suite);
    averages::add_checks(suite);
    generated::add_checks(suite);
    if let Some(data) = suite.data_for("reference posteriors, and ArviZ's diagnostics") {
        posteriors::add_checks(suite, &data.join("posteriors"));
        suite.add("diagnostics match ArviZ", move |trial| {
            diagnostics::compare(trial, &data.join("diagnostics"))
        });
    }
    Ok(())
}
