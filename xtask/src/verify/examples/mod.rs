//! The `examples` suite: classic problems with known answers, solved through the public API.

use super::Suite;

pub fn add_checks(_suite: &mut Suite) -> anyhow::Result<()> {
    Ok(())
}
