//! Files written by other programs, against what independent readers found in them.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;

use buffon_bayes::{Error, Run, formats};
use serde::Deserialize;

use super::comparison::record_exact;
use crate::sample_networks::{Evidence, Reference, given, read_json};
use crate::verify::suite::Suite;
use crate::verify::trial::Trial;

#[derive(Default, Deserialize)]
#[serde(default)]
struct Expected {
    refuse: Option<String>,
    variables: usize,
    arcs: usize,
    worst_row_sum_error: f64,
    #[serde(flatten)]
    prior: Reference,
    with_evid_file: Option<Reference>,
}

pub fn add_checks(suite: &mut Suite, data: &Path) -> anyhow::Result<()> {
    let folder = data.join("networks/dialects");
    for (name, expected) in read_json::<BTreeMap<String, Expected>>(&folder.join("expected.json"))?
    {
        let path = folder.join(&name);
        suite.add(format!("reading {name}"), move |trial| check(trial, &path, &expected));
    }
    Ok(())
}

fn check(trial: &mut Trial, path: &Path, expected: &Expected) -> anyhow::Result<()> {
    let outcome = formats::read_file(path);
    if let Some(reason) = &expected.refuse {
        let refused = matches!(outcome, Err(Error::InvalidFile { line: Some(_), .. }));
        let message = outcome.map_or_else(|error| error.to_string(), |_| "it was read".into());
        trial.holds(format_args!("refused, since it {reason}"), refused, message);
        return Ok(());
    }
    let file = outcome?;
    let (network, variables) = (&file.network, file.network.variables());
    let size = (variables.len(), variables.iter().map(|variable| variable.parents().len()).sum());
    trial.holds(
        "variables and arcs",
        size == (expected.variables, expected.arcs),
        format_args!("{size:?}"),
    );
    let warns_if_mended = file.warnings.is_empty() != (expected.worst_row_sum_error > 1e-4);
    trial.holds(
        "a warning if, and only if, a row is mended",
        warns_if_mended,
        file.warnings.join("; "),
    );
    record_exact(trial, "prior", &network.query().run(&Run::new(0))?, &expected.prior)?;

    if let Some(reference) = &expected.with_evid_file {
        let pairs = formats::read_evid(File::open(path.with_extension("evid"))?, network)?;
        let evidence: Evidence = pairs.into_iter().map(|(v, s)| (v.into(), s.into())).collect();
        trial.holds("the .evid file", evidence == reference.evidence, format_args!("{evidence:?}"));
        record_exact(trial, "posterior", &given(network, &evidence).run(&Run::new(0))?, reference)?;
    }
    Ok(())
}
