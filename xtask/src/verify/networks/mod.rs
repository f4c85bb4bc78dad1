//! The `networks` suite: every method against exact answers, and the readers against real files.

mod booleans;
mod comparison;
mod dialects;
mod own;
mod public;

use buffon_bayes::Method;

use super::Suite;

const SAMPLERS: [Method; 5] =
    [Method::Rejection, Method::Weighting, Method::Importance, Method::Gibbs, Method::Metropolis];

fn is_chain(method: Method) -> bool {
    matches!(method, Method::Gibbs | Method::Metropolis)
}

pub fn add_checks(suite: &mut Suite) -> anyhow::Result<()> {
    // The longest checks come first, so that the cores finish together.
    if let Some(data) = suite.data_for("public networks, and files saved by other tools") {
        public::add_checks(suite, &data)?;
        dialects::add_checks(suite, &data)?;
    }
    own::add_checks(suite);
    booleans::add_checks(suite);
    Ok(())
}
