//! The `samplers` suite: every public sampler of the core, distribution and vector crates.

mod covariances;
mod families;
mod methods;
mod transforms;
mod vectors;

use buffon_core::Xoshiro256x8;
use buffon_dist::catalogue::Dynamic;

use super::Suite;
use super::law::{Law, Value};
use super::trial::Trial;

/// Draws for a test of shape alone.
const DRAWS: usize = 1 << 16;

pub fn add_checks(suite: &mut Suite) -> anyhow::Result<()> {
    transforms::add_checks(suite);
    families::add_checks(suite);
    methods::add_checks(suite)?;
    covariances::add_checks(suite);
    vectors::add_checks(suite)
}

/// How many draws a sampler's speed allows.
#[derive(Clone, Copy, PartialEq)]
enum Effort {
    /// Shape and independence only.
    Shape,
    /// Far tails and moments too, for `fill`.
    Fill,
    /// And for `sample`.
    Both,
}

impl Trial {
    /// Tests the shape and independence of what `draw` gives.
    pub(super) fn each_draw<T: Value, E: Into<anyhow::Error>>(
        &mut self,
        label: &str,
        law: &Law<T>,
        mut draw: impl FnMut(&mut Xoshiro256x8) -> Result<T, E>,
    ) -> anyhow::Result<()> {
        let mut rng = self.rng();
        let draws: Result<Vec<T>, E> = (0..self.size(DRAWS)).map(|_| draw(&mut rng)).collect();
        self.draws(label, law, &draws.map_err(Into::into)?)
    }

    /// Tests `sample`, and `fill` on long, short, single and empty slices.
    fn every_way<T: Value>(
        &mut self,
        sampler: &dyn Dynamic<T>,
        law: &Law<T>,
        effort: Effort,
    ) -> anyhow::Result<()> {
        let singly =
            |rng: &mut Xoshiro256x8, out: &mut [T]| out.fill_with(|| sampler.draw_one(rng));
        let mut in_slices = |label: &str, lengths: &[usize]| {
            let (mut rng, mut draws) = (self.rng(), vec![T::default(); self.size(DRAWS)]);
            let (mut lengths, mut rest) = (lengths.iter().cycle(), &mut draws[..]);
            while let Some(slice) = lengths.next().and_then(|&length| rest.split_off_mut(..length))
            {
                sampler.draw_many(&mut rng, slice);
            }
            sampler.draw_many(&mut rng, rest);
            self.draws(label, law, &draws)
        };
        in_slices("short fills", &[0, 1, 7, 33, 63, 65])?;
        match effort {
            Effort::Shape => in_slices("long fills", &[8191])?,
            _ => self.sampler(law, |rng, out| sampler.draw_many(rng, out))?,
        }
        match effort {
            Effort::Both => self.sampler(law, singly),
            _ => self.each_draw("sample", law, |rng| anyhow::Ok(sampler.draw_one(rng))),
        }
    }
}
