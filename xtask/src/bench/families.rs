//! The families' samplers beside rand_distr's and, if Python has them, NumPy's and MKL's.

use std::hint::black_box;

use buffon_core::{Rng, SeedableRng, Xoshiro256x8};
use buffon_dist::{self as buffon, BulkSample, Distribution};
use rand::rngs::SmallRng;
use rand_distr as peer;

use super::python::PythonPeer;
use super::race::{Bench, Row, by_level, nanoseconds};

const LENGTH: usize = 4096;
const UNIT: &str = "ns a draw";

pub fn run(bench: &mut Bench) -> anyhow::Result<()> {
    let mut races = Races { bench, ratios: Vec::new(), python: None };
    // The parameters are hidden from the optimiser, as a user's would be.
    macro_rules! race {
        ($($name:literal: $ours:ident::$new:ident($($a:expr),+), $theirs:ty, ($($b:expr),+);)+) => {$(
            races.family($name, LENGTH, || buffon::$ours::$new($(black_box($a)),+).ok(), || <$theirs>::new($(black_box($b)),+).ok())?;
        )+};
    }
    race! {
        "uniform": Uniform::new(0.0, 1.0), peer::Uniform<f64>, (0.0, 1.0);
        "normal": Normal::new(0.0, 1.0), peer::Normal<f64>, (0.0, 1.0);
        "exponential": Exponential::new(1.0), peer::Exp<f64>, (1.0);
        "lognormal": LogNormal::new(0.0, 1.0), peer::LogNormal<f64>, (0.0, 1.0);
        "gamma 2.5": Gamma::with_scale(2.5, 1.0), peer::Gamma<f64>, (2.5, 1.0);
        "gamma 0.5": Gamma::with_scale(0.5, 1.0), peer::Gamma<f64>, (0.5, 1.0);
        "beta 2 4": Beta::new(2.0, 4.0), peer::Beta<f64>, (2.0, 4.0);
        "t 5": StudentT::new(5.0), peer::StudentT<f64>, (5.0);
        "Cauchy": Cauchy::new(0.0, 1.0), peer::Cauchy<f64>, (0.0, 1.0);
        "Weibull 1.5": Weibull::new(1.5, 1.0), peer::Weibull<f64>, (1.0, 1.5);
        "Poisson 4": Poisson::new(4.0), peer::Poisson<f64>, (4.0);
        "Poisson 1000": Poisson::new(1000.0), peer::Poisson<f64>, (1000.0);
        "binomial 10 0.25": Binomial::new(10, 0.25), peer::Binomial, (10, 0.25);
        "binomial 1000 0.3": Binomial::new(1000, 0.3), peer::Binomial, (1000, 0.3);
    }
    let weights: Vec<f64> = (0..1000).map(|i| f64::from(1 + i * 7919 % 1000)).collect();
    let alias = || peer::weighted::WeightedAliasIndex::new(weights.clone()).ok();
    races.family("categorical of 1000", 16, || buffon::Categorical::new(&weights).ok(), alias)?;

    let Races { bench, ratios, .. } = races;
    if let Some(ratios) = ratios.into_iter().collect::<Option<Vec<f64>>>() {
        let mean = libm::exp(
            ratios.iter().map(|&ratio| libm::log(ratio)).sum::<f64>() / ratios.len() as f64,
        );
        let row = Row {
            name: "fill, geometric mean",
            unit: "",
            peer: "rand_distr, SmallRng",
            target: by_level(8.0, 5.0),
        };
        bench.report(row, None, mean);
    }
    Ok(())
}

struct Races<'a> {
    bench: &'a mut Bench,
    /// Of each `fill` to rand_distr, unless the filter left it out.
    ratios: Vec<Option<f64>>,
    python: Option<anyhow::Result<PythonPeer>>,
}

impl Races<'_> {
    /// `builds` is how many times a turn constructs the distribution.
    fn family<T: Copy + Default, U: Copy + Default, A: BulkSample<T>, B: Distribution<U>>(
        &mut self,
        name: &str,
        builds: usize,
        build: impl Fn() -> Option<A>,
        build_peer: impl Fn() -> Option<B>,
    ) -> anyhow::Result<()> {
        let (Some(ours), Some(theirs)) = (build(), build_peer()) else {
            anyhow::bail!("cannot build {name}")
        };
        let (mut out, mut peer_out) = (vec![T::default(); LENGTH], vec![U::default(); LENGTH]);
        let (mut lanes, mut small) = (Xoshiro256x8::seed_from_u64(1), SmallRng::seed_from_u64(1));
        let mut peer_rng = SmallRng::seed_from_u64(2);
        let names = ["fill", "sample", "new and sample"].map(|way| format!("{way}, {name}"));
        let row = |way: usize, target| Row {
            name: &names[way],
            unit: UNIT,
            peer: "rand_distr, SmallRng",
            target,
        };

        let mut fill = || ours.fill(&mut lanes, black_box(&mut out));
        let peer_loop = || each(&mut peer_rng, &mut peer_out, |rng| theirs.sample(rng));
        self.ratios.push(self.bench.race(row(0, by_level(3.0, 2.0)), LENGTH, &mut fill, peer_loop));
        self.against_python(name, &mut fill)?;
        self.bench.race(
            row(1, Some(0.9)),
            LENGTH,
            || each(&mut small, &mut out, |rng| ours.sample(rng)),
            || each(&mut peer_rng, &mut peer_out, |rng| theirs.sample(rng)),
        );
        self.bench.race(
            row(2, Some(0.9)),
            builds,
            || {
                each(&mut small, &mut out[..builds], |rng| {
                    build().map_or_else(T::default, |new| new.sample(rng))
                })
            },
            || {
                each(&mut peer_rng, &mut peer_out[..builds], |rng| {
                    build_peer().map_or_else(U::default, |new| new.sample(rng))
                })
            },
        );
        Ok(())
    }

    fn against_python(&mut self, family: &str, fill: &mut dyn FnMut()) -> anyhow::Result<()> {
        for library in ["NumPy", "MKL"] {
            let name = &format!("fill against {library}, {family}");
            if !self.bench.wants(name) {
                continue;
            }
            let is_first = self.python.is_none();
            let python = match self.python.get_or_insert_with(|| PythonPeer::start("families.py")) {
                Ok(python) => python,
                Err(reason) if is_first => {
                    self.bench.skip(name, format_args!("{reason:#} (as are all Python rows)"));
                    return Ok(());
                }
                Err(_) => return Ok(()),
            };
            let choice = python.ask(&format!("choose {library} {family}"))?;
            if let Some(reason) = choice.strip_prefix("none: ") {
                self.bench.skip(name, reason);
                continue;
            }
            let row = Row { name, unit: UNIT, peer: &choice, target: Some(1.0) };
            self.bench.race_costs(row, || {
                Ok([nanoseconds(LENGTH, &mut *fill), python.ask("time")?.parse()?])
            })?;
        }
        Ok(())
    }
}

/// A function of its own, so that both sides' loops are compiled alike.
#[inline(never)]
fn each<T, R: Rng>(rng: &mut R, out: &mut [T], draw: impl Fn(&mut R) -> T) {
    out.iter_mut().for_each(|slot| *slot = draw(rng));
    black_box(out);
}
