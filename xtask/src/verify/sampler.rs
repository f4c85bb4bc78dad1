//! The battery that every sampler, sound or planted, is put through.

use buffon_core::Xoshiro256x8;

use super::figure::{Figure, Mark};
use super::judge;
use super::law::{Law, Value};
use super::trial::{Evidence, Trial};

/// The fewest draws that any sampler gets, in each way of calling it, and all that a planted fault
/// gets. They expect 26 in a tail of 1e-4.
pub const DRAWS: usize = 1 << 18;
/// The draws of a long run: enough to expect 33 normals beyond 4.6 sd.
pub const LONG_RUN: usize = 1 << 23;
/// So many of a run's draws are tested for shape and independence, which takes sorting them.
const SHAPE_DRAWS: usize = 1 << 17;
/// Odd, so that every `fill` has a remainder.
const FILL_LENGTH: usize = 8191;
/// Neighbours, and the strides of SIMD lanes.
const LAGS: [usize; 5] = [1, 2, 4, 8, 16];

impl Trial {
    /// The battery on `count` draws: shape and independence on the first, and support, far tails
    /// and moments on all. `label` starts each finding's name.
    pub fn sampler<T: Value>(
        &mut self,
        label: &str,
        law: &Law<T>,
        count: usize,
        mut fill: impl FnMut(&mut Xoshiro256x8, &mut [T]),
    ) -> anyhow::Result<()> {
        let (mut rng, mut tally) = (self.rng(), FarTally::new(law));
        let mut draws = vec![T::default(); self.size(SHAPE_DRAWS)];
        draws.chunks_mut(FILL_LENGTH).for_each(|slice| fill(&mut rng, slice));
        self.shape(label, law, &draws)?;
        tally.add(&draws);
        for start in (draws.len()..self.size(count)).step_by(FILL_LENGTH) {
            let slice = &mut draws[..FILL_LENGTH.min(self.size(count) - start)];
            fill(&mut rng, slice);
            tally.add(slice);
        }
        tally.judge(self, label);
        Ok(())
    }

    /// The battery on [`DRAWS`] single draws, any of which may fail.
    pub fn each_draw<T: Value, E: Into<anyhow::Error>>(
        &mut self,
        label: &str,
        law: &Law<T>,
        mut draw: impl FnMut(&mut Xoshiro256x8) -> Result<T, E>,
    ) -> anyhow::Result<()> {
        let mut rng = self.rng();
        let draws: Result<Vec<T>, E> = (0..self.size(DRAWS)).map(|_| draw(&mut rng)).collect();
        self.draws(label, law, &draws.map_err(Into::into)?)
    }

    /// The battery on independent draws that are already made, in their order.
    pub fn draws<T: Value>(
        &mut self,
        label: &str,
        law: &Law<T>,
        draws: &[T],
    ) -> anyhow::Result<()> {
        self.shape(label, law, &draws[..draws.len().min(self.size(SHAPE_DRAWS))])?;
        let mut tally = FarTally::new(law);
        tally.add(draws);
        tally.judge(self, label);
        Ok(())
    }

    /// Kolmogorov-Smirnov, Anderson-Darling, chi-squared, and independence of neighbours.
    fn shape<T: Value>(&mut self, label: &str, law: &Law<T>, draws: &[T]) -> anyhow::Result<()> {
        anyhow::ensure!(draws.len() >= 1000, "{} draws are too few to judge", draws.len());
        let name = |test: &str| labelled(label, test);
        let (mut rng, probabilities) = (self.rng(), law.probabilities());
        let mut counts = vec![0; probabilities.len()];
        let cells = draws.iter().map(|&x| law.cell_of(x)).inspect(|&cell| counts[cell] += 1);
        let mut uniforms: Vec<f64> = cells.map(|cell| law.uniform_in(cell, &mut rng)).collect();
        for lag in LAGS {
            self.pairs(name(&format!("pairs at lag {lag}")), &uniforms, lag);
        }
        self.counts(name("chi-squared"), &counts, &probabilities);

        uniforms.sort_unstable_by_key(|u| u.to_bits());
        let size = format!("{} draws", draws.len());
        let evidence = Evidence::UniformPValue(judge::anderson_darling(&uniforms));
        self.record(name("Anderson-Darling"), evidence, &size);
        let evidence = Evidence::PValue(judge::kolmogorov_smirnov(&uniforms)?);
        self.record(name("Kolmogorov-Smirnov"), evidence, &size);
        Ok(())
    }

    /// Disjoint pairs `lag` apart fall evenly on a grid.
    fn pairs(&mut self, name: String, uniforms: &[f64], lag: usize) {
        let side = (uniforms.len() / 500).isqrt().clamp(2, 16);
        let mut counts = vec![0; side * side];
        let index = |u: f64| (u * side as f64) as usize;
        for group in uniforms.chunks_exact(2 * lag) {
            for (&first, &second) in group.iter().zip(&group[lag..]) {
                counts[index(first) * side + index(second)] += 1;
            }
        }
        self.counts(name, &counts, &vec![1.0 / counts.len() as f64; counts.len()]);
    }

    /// Adds a histogram against the density and a Q-Q plot to the report.
    pub fn show_draws<D: buffon_dist::Univariate<Value: Value> + ?Sized>(
        &mut self,
        law: &D,
        mass_between: impl Fn(f64, f64) -> f64,
        draws: &[D::Value],
    ) -> anyhow::Result<()> {
        let mut sorted: Vec<f64> = draws.iter().map(|x| x.to_f64()).collect();
        sorted.sort_by(f64::total_cmp);
        let n = sorted.len() as f64;
        let (low, high) = (law.quantile(0.01)?.to_f64(), law.isf(0.01)?.to_f64());
        let (low, width) = match sorted.iter().all(|x| x.fract() == 0.0) {
            true => (low - 0.5, ((high - low + 1.0) / 50.0).ceil()),
            false => (low, (high - low) / 50.0),
        };
        let starts = (0..=50).map(|bin| low + bin as f64 * width).take_while(|&start| start < high);
        let share_below = |x: f64| sorted.partition_point(|&draw| draw <= x) as f64 / n;
        let bar = |start: f64, mass: f64| (start + 0.5 * width, mass / width);
        let seen = starts.clone().map(|x| bar(x, share_below(x + width) - share_below(x)));
        let due = starts.map(|x| bar(x, mass_between(x, x + width)));
        let histogram = Figure::new("histogram", "value", "density");
        self.show(histogram.with(Mark::Bars, "draws", seen).with(Mark::Line, "exact", due));

        let mut pairs = Vec::new();
        for level in (0..200).map(|step| (step as f64 + 0.5) / 200.0) {
            pairs.push((law.quantile(level)?.to_f64(), sorted[(level * n) as usize]));
        }
        let diagonal = [pairs[0].0, pairs[199].0].map(|x| (x, x));
        let plot = Figure::new("Q-Q plot", "exact quantile", "sample quantile");
        self.show(plot.with(Mark::Dots, "draws", pairs).with(Mark::Line, "exact", diagonal));
        Ok(())
    }
}

fn labelled(label: &str, test: &str) -> String {
    format!("{label} {test}").trim().to_owned()
}

/// What is kept of a stream of draws.
struct FarTally<'l, T> {
    law: &'l Law<T>,
    /// Draws strictly inside need no look-up: they are in the support and in no tail.
    bulk: Option<(T, T)>,
    counts: Vec<u64>,
    draws: u64,
    stray: Option<T>,
    /// Sums of z, z² and z⁴.
    powers: [f64; 3],
}

/// Tails up to this probability are counted.
const FAR: f64 = 6e-4;

impl<'l, T: Value> FarTally<'l, T> {
    fn new(law: &'l Law<T>) -> Self {
        let low = law.edges().rev().find(|&(_, below)| below <= FAR);
        let high = law.edges().find(|&(_, below)| below >= 1.0 - FAR);
        let low = low.map_or(*law.support.start(), |(edge, _)| edge);
        let high = high.map_or(*law.support.end(), |(edge, _)| edge);
        let counts = vec![0; law.probabilities().len()];
        let bulk = (low < high).then_some((low, high));
        Self { law, bulk, counts, draws: 0, stray: None, powers: [0.0; 3] }
    }

    fn add(&mut self, draws: &[T]) {
        self.draws += draws.len() as u64;
        for &x in draws {
            if !self
                .bulk
                .is_some_and(|(low, high)| (x > low) & (x <= high) & (x.to_f64() < f64::INFINITY))
            {
                self.counts[self.law.cell_of(x)] += 1;
                self.stray = self.stray.or((!self.law.support.contains(&x)).then_some(x));
            }
        }
        if let Some((mean, variance)) = self.law.moments {
            let (mut powers, per_sd) = ([0.0; 3], 1.0 / variance.sqrt());
            for z in draws.iter().map(|x| (x.to_f64() - mean) * per_sd) {
                powers = [powers[0] + z, powers[1] + z * z, powers[2] + (z * z) * (z * z)];
            }
            self.powers = [0, 1, 2].map(|order| self.powers[order] + powers[order]);
        }
    }

    fn judge(&self, trial: &mut Trial, label: &str) {
        let name = |test: &str| labelled(label, test);
        let detail = self.stray.map_or(String::new(), |x| format!("{x:?}"));
        trial.holds(name("support"), self.stray.is_none(), detail);
        let mut outermost = [None; 2];
        for (cell, (edge, below)) in self.law.edges().enumerate() {
            let (side, word, cells, tail) = match below < 0.5 {
                true => (0, "at most", &self.counts[..=cell], below),
                false => (1, "above", &self.counts[cell + 1..], 1.0 - below),
            };
            if tail <= FAR {
                let hits = cells.iter().sum();
                trial.count(name(&format!("{word} {edge:?}")), hits, self.draws, tail);
                outermost[side] = outermost[side].filter(|_| side == 0).or(Some((hits, tail)));
            }
        }
        if let [Some(lower), Some(upper)] = outermost {
            trial.count(name("both far tails"), lower.0 + upper.0, self.draws, lower.1 + upper.1);
        }
        // With fewer draws, the sample variance is too skewed for a z-test.
        if self.law.moments.is_some() && self.draws >= DRAWS as u64 {
            let n = self.draws as f64;
            let [first, second, fourth] = self.powers.map(|sum| sum / n);
            trial.agrees(name("standardised mean"), (first, (1.0 / n).sqrt()), 0.0, 0.0);
            let std_error = ((fourth - second * second).abs() / n).sqrt();
            trial.agrees(name("standardised variance"), (second, std_error), 1.0, 1e-9);
        }
    }
}
