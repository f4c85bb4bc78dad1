//! Checks on networks of our own, which need no `--data`.

use anyhow::Context;
use buffon_bayes::{Graph, Method, Network, Run};
use buffon_dist::Normal;

use super::comparison::{Comparison, record_exact};
use super::{SAMPLERS, is_chain};
use crate::sample_networks::{Evidence, Reference, given, greenhouse, grid};
use crate::verify::figure::{Figure, Mark};
use crate::verify::judge;
use crate::verify::suite::Suite;
use crate::verify::trial::{self, Trial};

pub fn add_checks(suite: &mut Suite) {
    for method in SAMPLERS {
        suite.add(format!("error bars have the right size, {method}"), move |t| {
            error_size(t, method)
        });
        suite.add(format!("a grid with small tables, {method}"), move |t| on_a_grid(t, method));
    }
    suite.add("elimination equals enumeration", |trial| {
        for (network, evidence) in [(greenhouse()?, wilting()), (grid(3, 3)?, last_of_grid(7..9))] {
            let answer = given(&network, &evidence).method(Method::Exact).run(&Run::new(0))?;
            record_exact(trial, network.name(), &answer, &enumerate(&network, &evidence)?.0)?;
        }
        Ok(())
    });
    suite.add("simulated rows follow the joint distribution", simulated_rows);
    suite.add("states rarer than 16 bits resolve", rare_states);
    suite.add("a graph of normals", graph_of_normals);
}

fn wilting() -> Evidence {
    [("Leaves", "wilted"), ("Sensor", "dry")].map(|(v, s)| (v.into(), s.into())).into()
}

fn last_of_grid(variables: std::ops::Range<usize>) -> Evidence {
    variables.map(|v| (format!("V{v}"), "a".into())).collect()
}

/// The marginals and the joint posterior by brute force, the last variable changing fastest.
fn enumerate(network: &Network, evidence: &Evidence) -> anyhow::Result<(Reference, Vec<f64>)> {
    let mut assignments = vec![Vec::new()];
    for variable in network.variables() {
        let extend = |so_far: Vec<_>| {
            variable
                .states()
                .iter()
                .map(move |s| [&so_far[..], &[(variable.name(), &**s)]].concat())
        };
        assignments = assignments.into_iter().flat_map(extend).collect();
    }
    let mut joint = Vec::new();
    for assignment in &assignments {
        let agrees = assignment.iter().all(|&(v, s)| evidence.get(v).is_none_or(|seen| seen == s));
        joint.push(if agrees { libm::exp(network.ln_probability(assignment)?) } else { 0.0 });
    }
    let total: f64 = joint.iter().sum();
    let mut reference = Reference { ln_p_evidence: libm::log(total), ..Reference::default() };
    for (assignment, p) in assignments.iter().zip(&mut joint) {
        *p /= total;
        for &(variable, state) in assignment.iter().filter(|(v, _)| !evidence.contains_key(*v)) {
            let marginal = reference.marginals.entry(variable.into()).or_default();
            *marginal.entry(state.into()).or_default() += *p;
        }
    }
    Ok((reference, joint))
}

/// Over many runs, the squared misses in units of the reported error add up to a chi-squared.
fn error_size(trial: &mut Trial, method: Method) -> anyhow::Result<()> {
    let (network, evidence) = (greenhouse()?, wilting());
    let truth = enumerate(&network, &evidence)?.0.marginals["Weather"]["mild"];
    let query = given(&network, &evidence).targets(&["Weather"]).method(method).max_table(4);
    let (runs, samples) = if is_chain(method) { (250, 1 << 15) } else { (1000, 1 << 15) };
    let mut misses = Vec::new();
    for _ in 0..runs {
        let run = Run::new(trial.seed()).samples(trial.size(samples) as u64);
        let found = query.run(&run)?.probability("Weather", "mild")?;
        misses.push((found.value() - truth) / found.std_error());
    }
    let squares: f64 = misses.iter().map(|z| z * z).sum();
    let upper = judge::chi_squared(squares, runs);
    let detail =
        format_args!("{runs} runs miss by {:.3} errors, rms", (squares / runs as f64).sqrt());
    trial.record("spread", trial::Evidence::PValue(2.0 * upper.min(1.0 - upper)), detail);
    trial.agrees("bias", (misses.iter().sum(), (runs as f64).sqrt()), 0.0, 0.0);

    let widths = (0..=30).map(|tenths| f64::from(tenths) / 10.0);
    let within = |z: f64| misses.iter().filter(|miss| miss.abs() <= z).count() as f64 / runs as f64;
    trial.show(
        Figure::new(
            &format!("Coverage of a marginal by {method}"),
            "standard errors",
            "share of runs",
        )
        .with(Mark::Dots, "observed", widths.clone().map(|z| (z, within(z))))
        .with(Mark::Line, "normal", widths.map(|z| (z, 1.0 - judge::normal(z)))),
    );
    Ok(())
}

/// Exact inference needs tables of thousands of entries here, so the proposal is a true bound.
fn on_a_grid(trial: &mut Trial, method: Method) -> anyhow::Result<()> {
    let network = grid(6, 6)?;
    let evidence = last_of_grid(if method == Method::Rejection { 33..36 } else { 30..36 });
    let exact = given(&network, &evidence).method(Method::Exact).run(&Run::new(0))?;
    let mut reference = Reference::default();
    for marginal in exact.marginals() {
        let states = marginal.iter().map(|(state, p)| (state.concat(), p.value()));
        reference.marginals.insert(marginal.variables().concat(), states.collect());
    }
    for rao_blackwell in [false, true] {
        let samples = if rao_blackwell || is_chain(method) { 1 << 17 } else { 1 << 21 };
        let query =
            given(&network, &evidence).method(method).max_table(81).rao_blackwell(rao_blackwell);
        let answer = query.run(&Run::new(trial.seed()).samples(trial.size(samples) as u64))?;
        let name = if rao_blackwell { "Rao-Blackwellised" } else { "counted" };
        Comparison::new(&answer, &reference)?.record(trial, name);
        if let Some((found, truth)) = answer.ln_evidence().zip(exact.ln_evidence()) {
            trial.estimate(format_args!("{name}: ln P(e)"), &found, truth.value(), 1e-12);
        }
    }
    Ok(())
}

fn simulated_rows(trial: &mut Trial) -> anyhow::Result<()> {
    let network = greenhouse()?;
    for (name, evidence) in [("prior", Evidence::new()), ("posterior", wilting())] {
        let joint = enumerate(&network, &evidence)?.1;
        let mut counts = vec![0; joint.len()];
        let mut simulation = given(&network, &evidence).simulate(trial.seed())?;
        for _ in 0..trial.size(4096) {
            let rows = simulation.next_rows()?;
            for row in 0..rows.count() {
                let mut variables = network.variables().iter().enumerate();
                let cell = variables.try_fold(0, |cell, (column, variable)| {
                    Some(cell * variable.states().len() + rows.state_index(row, column)?)
                });
                counts[cell.context("a row is short")?] += 1;
            }
        }
        trial.counts(name, &counts, &joint);
    }
    Ok(())
}

fn rare_states(trial: &mut Trial) -> anyhow::Result<()> {
    let (states, table) = (["first", "common", "never", "last"], [2e-6, 1.0 - 5e-6, 0.0, 3e-6]);
    let network = Network::builder().table("A", &states, &[], &table).build()?;
    let samples = trial.size(1 << 26) as u64;
    let answer =
        network.query().method(Method::Rejection).run(&Run::new(trial.seed()).samples(samples))?;
    for (state, p) in states.into_iter().zip(table) {
        let hits = (answer.probability("A", state)?.value() * samples as f64).round();
        trial.count(state, hits as u64, samples, p);
    }
    Ok(())
}

/// A reading of 1.5 is N(0, 2) a priori, and leaves the level N(0.75, 0.5).
fn graph_of_normals(trial: &mut Trial) -> anyhow::Result<()> {
    let mut graph = Graph::new();
    let level = graph.node("level", |_| Normal::new(0.0, 1.0));
    graph.observed("reading", 1.5, move |values| Normal::new(values.get(level), 1.0));
    let runs = [(); 3].map(|()| Run::new(trial.seed()).samples(trial.size(1 << 19) as u64));
    trial.estimate("mean", &graph.expectation(&runs[0], |v| v.get(level))?, 0.75, 0.0);
    let negative = graph.probability(&runs[1], |values| values.get(level) < 0.0)?;
    trial.estimate("P(level < 0)", &negative, libm::erfc(0.75) / 2.0, 0.0);
    let ln_density = -0.5625 - libm::log(4.0 * std::f64::consts::PI) / 2.0;
    trial.estimate("ln evidence", &graph.ln_evidence(&runs[2])?, ln_density, 0.0);
    Ok(())
}
