//! The `models` suite.

mod calibration;
mod conjugate;
mod references;

use super::Suite;

pub fn add_checks(suite: &mut Suite) -> anyhow::Result<()> {
    conjugate::add_checks(suite);
    calibration::add_checks(suite);
    if let Some(data) = suite.data_for("models with reference posteriors") {
        references::add_checks(suite, &data);
    }
    Ok(())
}
