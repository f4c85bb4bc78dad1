//! The `mcmc` suite.

mod averages;
mod diagnostics;
mod generated;
mod hard;
pub mod kernels;

use super::Suite;

pub fn add_checks(suite: &mut Suite) -> anyhow::Result<()> {
    kernels::add_checks(suite)?;
    hard::add_checks(suite);
    averages::add_checks(suite);
    generated::add_checks(suite);
    if let Some(data) = suite.data_for("ArviZ's diagnostics") {
        suite.add("diagnostics match ArviZ", move |trial| {
            diagnostics::compare(trial, &data.join("diagnostics"))
        });
    }
    Ok(())
}
