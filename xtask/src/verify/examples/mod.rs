//! The `examples` suite: classic problems with known answers, solved through the public API.

mod chains;
pub mod estimation;
mod sampling;

use super::Suite;

pub fn add_checks(suite: &mut Suite) -> anyhow::Result<()> {
    estimation::add_checks(suite);
    chains::add_checks(suite);
    sampling::add_checks(suite);
    Ok(())
}
