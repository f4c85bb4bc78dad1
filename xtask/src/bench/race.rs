//! Timing two rivals in turns, and printing the row.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use buffon_core::SimdLevel;

use super::peer::Peer;

/// Each side's figure is its best of this many turns, since noise only ever adds time.
const TURNS: usize = 60;
const TURN_TIME: Duration = Duration::from_millis(8);
/// Slow rivals get fewer turns, but at least three.
const RACE_TIME: Duration = Duration::from_secs(3);

/// The target for the SIMD level in use. Below AVX2 there is none.
pub fn by_level(avx512: f64, avx2: f64) -> Option<f64> {
    match SimdLevel::current() {
        SimdLevel::Avx512 => Some(avx512),
        SimdLevel::Avx2 => Some(avx2),
        _ => None,
    }
}

/// One turn: the nanoseconds an item of `work`, which handles `items` in a call.
pub fn nanoseconds(items: usize, mut work: impl FnMut()) -> f64 {
    let (started, mut calls) = (Instant::now(), 0);
    while calls == 0 || started.elapsed() < TURN_TIME {
        work();
        calls += 1;
    }
    started.elapsed().as_secs_f64() * 1e9 / (calls * items) as f64
}

/// The most heap that this thread held during `work`, in KiB.
pub fn peak_kibibytes(work: impl FnOnce()) -> f64 {
    allocation_counter::measure(work).bytes_max as f64 / 1024.0
}

/// What a row is called, and the least ratio that the project aims for.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub name: &'a str,
    pub unit: &'a str,
    pub peer: &'a str,
    pub target: Option<f64>,
}

pub struct Bench {
    filter: String,
    data: Option<PathBuf>,
    group: &'static str,
    announced: bool,
    rows: usize,
    missed: usize,
    skipped: usize,
    turns: usize,
    rand: Option<Peer>,
}

impl Bench {
    pub fn new(filter: Option<String>, data: Option<PathBuf>) -> Self {
        let filter = filter.unwrap_or_default();
        Self {
            filter,
            data,
            group: "",
            announced: false,
            rows: 0,
            missed: 0,
            skipped: 0,
            turns: TURNS,
            rand: None,
        }
    }

    pub fn start_group(&mut self, group: &'static str) {
        (self.group, self.announced, self.turns) = (group, false, TURNS);
    }

    /// For a group of many rows.
    pub fn take_fewer_turns(&mut self) {
        self.turns = TURNS / 4;
    }

    /// The folder of public data, if there is one.
    pub fn data(&self) -> Option<&Path> {
        self.data.as_deref()
    }

    /// Whether the filter lets this row through. Ask before a costly set-up.
    pub fn wants(&self, name: &str) -> bool {
        format!("{}/{name}", self.group).contains(&self.filter)
    }

    /// Times two closures that each handle `items` in a call, in nanoseconds an item. It returns
    /// the ratio, unless the row is filtered out.
    pub fn race(
        &mut self,
        row: Row<'_>,
        items: usize,
        mut ours: impl FnMut(),
        mut peer: impl FnMut(),
    ) -> Option<f64> {
        let costs = || Ok([nanoseconds(items, &mut ours), nanoseconds(items, &mut peer)]);
        self.race_costs(row, costs).ok().flatten()
    }

    /// Times `ours`, which handles `items` in a call, against a row of `xtask/peers/rand`.
    pub fn race_rand(
        &mut self,
        row: Row<'_>,
        items: usize,
        mut ours: impl FnMut(),
        peers_row: &str,
    ) -> anyhow::Result<Option<f64>> {
        if !self.wants(row.name) {
            return Ok(None);
        }
        let mut peer = self.rand.take().map_or_else(Peer::rand, Ok)?;
        let ratio =
            self.race_costs(row, || Ok([nanoseconds(items, &mut ours), peer.time(peers_row)?]));
        self.rand = Some(peer);
        ratio
    }

    /// Prints the geometric mean of `ratios`, unless the filter left one of them out.
    pub fn report_mean(&mut self, row: Row<'_>, ratios: &[Option<f64>]) {
        let logarithms = ratios.iter().map(|ratio| ratio.map(libm::log));
        if let Some(sum) = logarithms.sum::<Option<f64>>().filter(|_| !ratios.is_empty()) {
            self.report(row, None, libm::exp(sum / ratios.len() as f64));
        }
    }

    /// The general race: `turn` measures our cost, then the peer's, in the row's unit.
    pub fn race_costs(
        &mut self,
        row: Row<'_>,
        mut turn: impl FnMut() -> anyhow::Result<[f64; 2]>,
    ) -> anyhow::Result<Option<f64>> {
        if !self.wants(row.name) {
            return Ok(None);
        }
        let (started, mut best) = (Instant::now(), [f64::INFINITY; 2]);
        for _ in (0..self.turns).take_while(|&done| done < 3 || started.elapsed() < RACE_TIME) {
            let costs = turn()?;
            best = [best[0].min(costs[0]), best[1].min(costs[1])];
        }
        self.report(row, Some(best), best[1] / best[0]);
        Ok(Some(best[1] / best[0]))
    }

    /// Prints a row measured elsewhere: our figure and the peer's, if any, and the ratio.
    pub fn report(&mut self, row: Row<'_>, figures: Option<[f64; 2]>, ratio: f64) {
        self.announce();
        let [ours, peer] = figures.map_or_else(Default::default, |both| both.map(three_digits));
        let met = row.target.is_none_or(|target| ratio >= target);
        let target = row.target.map_or(String::new(), |target| {
            format!("{target}{}", if met { "" } else { " MISSED" })
        });
        let Row { name, unit, peer: peer_name, .. } = row;
        let ratio = three_digits(ratio);
        println!("{name:<46} {ours:>9} {peer:>9} {unit:<14} {peer_name:<26} {ratio:>8}  {target}");
        self.rows += 1;
        self.missed += usize::from(!met);
    }

    /// Says why optional rows are left out, if the filter wanted them.
    pub fn skip(&mut self, name: &str, reason: impl std::fmt::Display) {
        if self.wants(name) {
            self.announce();
            println!("{name:<46} skipped: {reason}");
            self.skipped += 1;
        }
    }

    fn announce(&mut self) {
        if !std::mem::replace(&mut self.announced, true) {
            let group = self.group;
            println!(
                "\n{group:<46} {:>9} {:>9} {:<14} {:<26} {:>8}  target",
                "buffon", "peer", "unit", "peer is", "ratio"
            );
        }
    }

    /// With `check`, a missed target or a skipped row is an error.
    pub fn finish(self, check: bool) -> anyhow::Result<()> {
        let Self { rows, missed, skipped, .. } = self;
        anyhow::ensure!(rows + skipped > 0, "no benchmark matches {:?}", self.filter);
        println!("\n{missed} of {rows} rows missed their target; {skipped} skipped.");
        anyhow::ensure!(!check || missed + skipped == 0, "the check failed");
        Ok(())
    }
}

fn three_digits(value: f64) -> String {
    match value.abs() {
        size if size >= 1e7 || (size < 1e-3 && size > 0.0) => format!("{value:.2e}"),
        0.0 => "0".into(),
        size => format!("{value:.0$}", (2.0 - libm::log10(size).floor()).max(0.0) as usize),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_check_fails_on_a_miss_a_skip_or_no_row() {
        let passes = |filter: &str, ratio: f64, skip: bool, check: bool| {
            let mut bench = Bench::new(Some(filter.into()), None);
            let row = Row { name: "row", unit: "", peer: "", target: Some(2.0) };
            bench.race_costs(row, || Ok([1.0, ratio])).unwrap();
            if skip {
                bench.skip("another row", "no peer");
            }
            bench.finish(check).is_ok()
        };
        assert!(passes("row", 2.0, false, true) && passes("row", 1.0, true, false));
        assert!(!passes("row", 1.9, false, true) && !passes("row", 2.0, true, true));
        assert!(!passes("nothing", 2.0, true, true));
    }
}
