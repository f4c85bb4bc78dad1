//! The `--seed` option.

use crate::output;

#[derive(clap::Args)]
pub struct Seed {
    /// The seed; without it a fresh one is drawn and reported
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
}

impl Seed {
    /// The seed given, or else a fresh one, which is reported on standard error.
    pub fn or_fresh(&self) -> anyhow::Result<u64> {
        self.seed
            .map_or_else(|| fresh().inspect(|seed| output::note(format_args!("seed: {seed}"))), Ok)
    }
}

/// Below 2⁵³, so that it survives a JSON reader that knows only floats.
fn fresh() -> anyhow::Result<u64> {
    match getrandom::u64() {
        Ok(word) => Ok(word >> 11),
        Err(cause) => anyhow::bail!("cannot draw a fresh seed ({cause}); give one with --seed"),
    }
}
