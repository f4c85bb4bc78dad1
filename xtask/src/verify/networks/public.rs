//! Checks on the public networks and their exact posteriors.

use std::path::Path;

use buffon_bayes::formats::{self, Format};
use buffon_bayes::{Error, Method, Network, Run};

use super::comparison::{Comparison, record_exact};
use super::{SAMPLERS, is_chain};
use crate::sample_networks::{
    HARD, Reference, SMALL_TABLES, all_leaves, given, public, public_names, references,
};
use crate::verify::suite::Suite;
use crate::verify::trial::Trial;

pub fn add_checks(suite: &mut Suite, data: &Path) -> anyhow::Result<()> {
    let mut add = |name: String, check: Box<dyn Fn(&mut Trial, &Path) -> _ + Send + Sync>| {
        let data = data.to_path_buf();
        suite.add(name, move |trial| check(trial, &data));
    };
    for method in SAMPLERS {
        add(
            format!("public queries, {method}"),
            Box::new(move |t, data| errors_hold(t, data, method)),
        );
    }
    add(
        "public queries, tables of 2^20".into(),
        Box::new(|t, data| distance(t, data, 1 << 20, 0.005, |_, _| true)),
    );
    let unlikely = |name: &str, kind: &str| SMALL_TABLES.contains(&name) && kind == "unlikely";
    add(
        "unlikely queries, tables of 2^10".into(),
        Box::new(move |t, data| distance(t, data, 1 << 10, 0.001, unlikely)),
    );
    add("public queries, exact".into(), Box::new(exact));
    for name in HARD {
        add(
            format!("{name} with every leaf observed"),
            Box::new(move |t, data| leaves(t, &public(data, name)?)),
        );
    }
    for name in public_names(data, "bif")? {
        add(
            format!("{name} survives every format"),
            Box::new(move |t, data| round_trips(t, &public(data, &name)?)),
        );
    }
    Ok(())
}

/// Calls `visit` with the network's name, a label, the network and each reference answer.
fn for_each_query(
    data: &Path,
    mut visit: impl FnMut(&str, &str, &Network, &Reference) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    for name in public_names(data, "posteriors")? {
        let network = public(data, &name)?;
        for (index, reference) in references(data, &name)?.iter().enumerate() {
            visit(&name, &format!("{name} {index} ({})", reference.kind), &network, reference)?;
        }
    }
    Ok(())
}

fn exact(trial: &mut Trial, data: &Path) -> anyhow::Result<()> {
    for_each_query(data, |_, label, network, reference| {
        let answer = given(network, &reference.evidence).method(Method::Exact).run(&Run::new(0))?;
        record_exact(trial, label, &answer, reference)
    })
}

fn distance(
    trial: &mut Trial,
    data: &Path,
    max_table: u64,
    limit: f64,
    chosen: impl Fn(&str, &str) -> bool,
) -> anyhow::Result<()> {
    for_each_query(data, |name, label, network, reference| {
        if chosen(name, &reference.kind) {
            let query = given(network, &reference.evidence).method(Method::Importance);
            let answer = query.max_table(max_table).run(&Run::new(trial.seed()))?;
            let distance = Comparison::new(&answer, reference)?.mean_hellinger();
            trial.close(format_args!("{label}: mean Hellinger distance"), distance, 0.0, limit);
        }
        Ok(())
    })
}

/// An answer warns, or else its error bars hold.
fn errors_hold(trial: &mut Trial, data: &Path, method: Method) -> anyhow::Result<()> {
    let samples = match method {
        Method::Importance => Run::new(0).budget(),
        _ => trial.size(if is_chain(method) { 1 << 14 } else { 1 << 18 }) as u64,
    };
    let (mut queries, mut warned, mut gave_up, mut marginals, mut far) = (0, 0, 0, 0, 0);
    for_each_query(data, |_, label, network, reference| {
        let query = given(network, &reference.evidence).method(method);
        queries += 1;
        let answer = match query.run(&Run::new(trial.seed()).samples(samples)) {
            Ok(answer) if answer.warnings().is_empty() => answer,
            Ok(_) => {
                warned += 1;
                return Ok(());
            }
            Err(Error::NoWeight { .. }) => {
                gave_up += 1;
                return Ok(());
            }
            Err(other) => return Err(other.into()),
        };
        let comparison = Comparison::new(&answer, reference)?;
        marginals += comparison.marginals();
        far += comparison.misses().filter(|&miss| miss > 4.0).count();
        if !is_chain(method) {
            comparison.record(trial, label);
        }
        if let Some(found) = answer.ln_evidence() {
            trial.estimate(format_args!("{label}: ln P(e)"), &found, reference.ln_p_evidence, 1e-9);
        }
        Ok(())
    })?;
    // Chance gives about 0.02%. One query's marginals miss together, so the count is far from Poisson.
    let detail = format_args!("{far} of {marginals}");
    trial.holds("under 0.2% of marginals miss by 4 errors", 500 * far < marginals, detail);
    let most = match method {
        Method::Importance => 0.05,
        Method::Weighting => 0.35,
        _ => 0.6,
    };
    let detail =
        format_args!("of {queries}, {warned} warn and {gave_up} give up; {most} of them may");
    trial.holds(
        "answers are seldom doubtful",
        f64::from(warned + gave_up) <= most * f64::from(queries),
        detail,
    );
    Ok(())
}

fn leaves(trial: &mut Trial, network: &Network) -> anyhow::Result<()> {
    for case in 0..trial.size(3) {
        let evidence = all_leaves(network, trial.seed())?;
        let answer = given(network, &evidence).run(&Run::new(trial.seed()))?;
        let errors = answer.marginals().iter().flat_map(|m| m.iter().map(|(_, p)| p.std_error()));
        let name = format!("case {case}, {}: largest error", answer.method());
        trial.close(name, errors.fold(0.0, f64::max), 0.0, 0.005);
    }
    Ok(())
}

fn round_trips(trial: &mut Trial, network: &Network) -> anyhow::Result<()> {
    for format in [Format::Bif, Format::XmlBif, Format::Hugin, Format::Xdsl] {
        let text = formats::write(network, format)?;
        let again = formats::read(text.as_bytes())?.network;
        // GeNIe's format puts parents first, so the variables are matched by name.
        let same = |variable: &buffon_bayes::Variable| {
            let twin = again.variable(variable.name()).ok()?;
            let parents = variable.parents().iter().map(|&p| network.variables()[p].name());
            let same_parents =
                parents.eq(twin.parents().iter().map(|&p| again.variables()[p].name()));
            Some(
                same_parents
                    && twin.states() == variable.states()
                    && twin.table() == variable.table(),
            )
        };
        let holds = again.variables().len() == network.variables().len()
            && network.variables().iter().all(|variable| same(variable) == Some(true));
        trial.holds(format_args!("{format:?}"), holds, format_args!("{} bytes", text.len()));
    }
    Ok(())
}
