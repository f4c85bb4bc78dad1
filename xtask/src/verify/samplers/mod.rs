//! The `samplers` suite: every public sampler of the core, distribution and vector crates.

mod covariances;
mod families;
mod generated;
mod methods;
mod transforms;
mod vectors;

use buffon_dist::catalogue::Dynamic;

use super::Suite;
use super::law::{Law, Value};
use super::sampler::{DRAWS, LONG_RUN};
use super::trial::Trial;

pub fn add_checks(suite: &mut Suite) -> anyhow::Result<()> {
    transforms::add_checks(suite);
    families::add_checks(suite);
    methods::add_checks(suite)?;
    covariances::add_checks(suite);
    generated::add_checks(suite);
    vectors::add_checks(suite)
}

/// Which ways of calling a sampler get a long run, as its speed allows. The others get [`DRAWS`].
#[derive(Clone, Copy, PartialEq)]
enum LongRun {
    Neither,
    Fill,
    Both,
}

impl Trial {
    /// Tests `sample`, and `fill` on long, short, single and empty slices.
    fn every_way<T: Value>(
        &mut self,
        sampler: &dyn Dynamic<T>,
        law: &Law<T>,
        long_run: LongRun,
    ) -> anyhow::Result<()> {
        let count = |is_long: bool| if is_long { LONG_RUN } else { DRAWS };
        self.sampler("short fills", law, DRAWS, |rng, mut rest| {
            let mut lengths = [0, 1, 7, 33, 63, 65].into_iter().cycle();
            while let Some(slice) = lengths.next().and_then(|length| rest.split_off_mut(..length)) {
                sampler.draw_many(rng, slice);
            }
            sampler.draw_many(rng, rest);
        })?;
        self.sampler("long fills", law, count(long_run != LongRun::Neither), |rng, out| {
            sampler.draw_many(rng, out)
        })?;
        self.sampler("sample", law, count(long_run == LongRun::Both), |rng, out| {
            out.fill_with(|| sampler.draw_one(rng))
        })
    }
}
