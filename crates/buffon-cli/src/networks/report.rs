//! An answer as a table, or as JSON.

use std::io::{self, Write};

use buffon_bayes::{Answer, Estimate, Method};
use serde_json::{Map, Value, json};

use crate::output::printable;

/// A column is padded to its longest name, or to this many letters.
const WIDEST_COLUMN: usize = 48;

pub fn json(
    out: &mut impl Write,
    answer: &Answer,
    seed: u64,
    warnings: &[String],
) -> io::Result<()> {
    let pair = |found: Estimate| json!({ "value": found.value(), "std_error": found.std_error() });
    let mut marginals = Map::new();
    for marginal in answer.marginals() {
        let states = marginal.iter().map(|(states, p)| (states.concat(), pair(p)));
        marginals.insert(marginal.variables().concat(), Value::Object(states.collect()));
    }
    let mut report = json!({
        "method": answer.method().to_string(),
        "seed": seed,
        "samples": answer.samples(),
        "effective_samples": answer.effective_samples(),
        "ln_evidence": answer.ln_evidence().map(pair),
        "marginals": marginals,
        "warnings": warnings,
    });
    if let Some(rhat) = answer.rhat() {
        report["rhat"] = rhat.into();
    }
    serde_json::to_writer_pretty(&mut *out, &report)?;
    writeln!(out)
}

pub fn table(out: &mut impl Write, answer: &Answer, seed: u64) -> io::Result<()> {
    let is_exact = answer.method() == Method::Exact;
    let with_error = |value: String, found: Estimate| match is_exact {
        true => value,
        false => format!("{value:<8} ± {}", number(found.std_error(), 1)),
    };
    write!(out, "method: {}", answer.method())?;
    if let Some(effective) = answer.effective_samples() {
        write!(out, ", {} samples ({effective:.0} effective), seed {seed}", answer.samples())?;
    }
    if let Some(rhat) = answer.rhat() {
        write!(out, ", R-hat {rhat:.3}")?;
    }
    if let Some(ln) = answer.ln_evidence() {
        write!(out, "\nln P(evidence): {}", with_error(format!("{:.6}", ln.value()), ln))?;
    }
    write!(out, "\n\n")?;

    let mut rows = vec![["variable", "state", "probability"].map(String::from)];
    for marginal in answer.marginals() {
        let mut variable = printable(&marginal.variables().concat());
        for (states, p) in marginal.iter() {
            let probability = with_error(number(p.value(), 3), p);
            rows.push([std::mem::take(&mut variable), printable(&states.concat()), probability]);
        }
    }
    let [first, second] = [0, 1].map(|column| {
        rows.iter().map(|row| row[column].chars().count()).fold(0, usize::max).min(WIDEST_COLUMN)
    });
    for [variable, state, probability] in rows {
        writeln!(out, "{variable:<first$}  {state:<second$}  {probability}")?;
    }
    Ok(())
}

/// Six decimals, unless they would hide a small number.
fn number(value: f64, decimals_if_small: usize) -> String {
    match value > 0.0 && value < 1e-5 {
        true => format!("{value:.decimals_if_small$e}"),
        false => format!("{value:.6}"),
    }
}
