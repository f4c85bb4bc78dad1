//! Exact inference beside pyAgrum's LazyPropagation, on each network's reference queries.

use std::hint::black_box;
use std::path::Path;

use anyhow::ensure;
use buffon_bayes::formats::{self, Format};
use buffon_bayes::{Method, Run};
use serde_json::json;

use crate::bench::peer::Peer;
use crate::bench::race::{Bench, Row, nanoseconds};
use crate::sample_networks::{given, public, public_names, references};

const PEER: &str = "pyAgrum LazyPropagation";
/// On smaller networks, much of the peer's time is its fixed cost for a query and a marginal.
const LARGE: usize = 100;

pub fn run(bench: &mut Bench, data: &Path) -> anyhow::Result<()> {
    let label = |name: &str| format!("exact inference, {name}");
    let mut names = public_names(data, "posteriors")?;
    let whole = names.iter().all(|name| bench.wants(&label(name)));
    names.retain(|name| bench.wants(&label(name)));
    let Some(first) = names.first() else { return Ok(()) };
    let mut peer = match Peer::python("lazy_propagation.py") {
        Ok(peer) => peer,
        Err(cause) => {
            bench.skip(&label(first), format_args!("{cause:#}"));
            return Ok(());
        }
    };
    let mut large = Vec::new();
    for name in &names {
        let (network, references) = (public(data, name)?, references(data, name)?);
        let evidence: Vec<_> = references.iter().map(|reference| &reference.evidence).collect();
        let request =
            json!({ "xmlbif": formats::write(&network, Format::XmlBif)?, "evidence": evidence });
        ensure!(peer.ask(&request.to_string())? == "loaded", "pyAgrum did not load {name}");

        let queries =
            evidence.iter().map(|evidence| given(&network, evidence).method(Method::Exact));
        let queries: Vec<_> = queries.collect();
        queries.iter().try_for_each(|query| query.run(&Run::new(0)).map(drop))?;
        let answer_all = || queries.iter().for_each(|query| _ = black_box(query.run(&Run::new(0))));
        let row = Row { name: &label(name), unit: "ms a query", peer: PEER, target: Some(1.0) };
        let ratio = bench.race_costs(row, || {
            Ok([nanoseconds(queries.len(), answer_all) / 1e6, peer.time("time")?])
        })?;
        large.extend((network.variables().len() >= LARGE).then_some(ratio));
    }
    let name = &label(&format!("mean from {LARGE} variables"));
    if whole {
        bench.report_mean(Row { name, unit: "", peer: PEER, target: Some(1.0) }, &large);
    }
    Ok(())
}
