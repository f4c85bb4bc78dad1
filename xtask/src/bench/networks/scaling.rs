//! Memory against the number of samples, and reading time against the size of the file.

use std::hint::black_box;

use buffon_bayes::formats::{self, Format};
use buffon_bayes::{Method, Run};

use crate::bench::race::{Bench, Row, nanoseconds, peak_kibibytes};
use crate::sample_networks::{greenhouse, grid};

pub fn run(bench: &mut Bench) -> anyhow::Result<()> {
    let network = greenhouse()?;
    for (method, samples) in
        [(Method::Weighting, 100_000), (Method::Importance, 100_000), (Method::Gibbs, 10_000)]
    {
        let name = format!("memory at 1000 times the samples, {method}");
        if bench.wants(&name) {
            let query = network.query().given("Leaves", "wilted").method(method);
            let peak = |samples| {
                peak_kibibytes(|| _ = black_box(query.run(&Run::new(1).samples(samples))))
            };
            let (many, few) = (peak(1000 * samples), peak(samples));
            let row =
                Row { name: &name, unit: "KiB of heap", peer: "the short run", target: Some(1.0) };
            bench.report(row, Some([many, few]), few / many);
        }
    }
    // Quadratic time would give a ratio of 0.1. Caches alone keep it a little below 1.
    for format in [Format::Bif, Format::XmlBif, Format::Hugin, Format::Xdsl] {
        let name = format!("reading 100,000 variables, {format:?}");
        if bench.wants(&name) {
            let large = formats::write(&grid(100, 1000)?, format)?;
            let small = formats::write(&grid(100, 100)?, format)?;
            let cost = |text: &String| {
                nanoseconds(text.len(), || _ = black_box(formats::read(text.as_bytes())))
            };
            formats::read(large.as_bytes())?;
            let row = Row {
                name: &name,
                unit: "ns a byte",
                peer: "a tenth of the file",
                target: Some(0.5),
            };
            bench.race_costs(row, || Ok([cost(&large), cost(&small)]))?;
        }
    }
    Ok(())
}
