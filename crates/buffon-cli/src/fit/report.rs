//! The fits, as a table or as JSON.

use std::io::Write;

use buffon_dist::fit::FittedParameter;
use serde_json::{Map, json};

use super::Candidate;

pub fn write_json(
    candidates: &[Candidate],
    warnings: &[String],
    out: &mut impl Write,
) -> anyhow::Result<()> {
    let parameter = |found: &FittedParameter| {
        let interval = found.interval.as_ref().map(|ends| [ends.start(), ends.end()]);
        let figures =
            json!({ "value": found.value, "std_error": found.std_error, "interval": interval });
        (found.name.to_owned(), figures)
    };
    let describe = |candidate @ Candidate { fit, test, warnings }: &Candidate| {
        json!({
            "family": fit.distribution().name(),
            "parameters": fit.parameters().iter().map(parameter).collect::<Map<_, _>>(),
            "ln_likelihood": candidate.aic().map(|_| fit.ln_likelihood()),
            "aic": candidate.aic(),
            "ks": {
                "statistic": test.map(|test| test.statistic()),
                "p_value": test.map(|test| test.p_value()),
                "std_error": test.map(|test| test.std_error()),
                "replicates": test.map(|test| test.replicates()),
            },
            "warnings": warnings,
        })
    };
    let fits: Vec<_> = candidates.iter().map(describe).collect();
    serde_json::to_writer_pretty(&mut *out, &json!({ "fits": fits, "warnings": warnings }))?;
    Ok(writeln!(out)?)
}

pub fn write_text(candidates: &[Candidate], out: &mut impl Write) -> anyhow::Result<()> {
    let best = candidates[0].aic().unwrap_or_default();
    let figure = |x: f64| if x.abs() < 1e9 { format!("{x:.1}") } else { format!("{x:.3e}") };
    let mut lines =
        vec![["family", "AIC", "behind", "KS", "p-value", "parameters"].map(String::from)];
    for candidate @ Candidate { fit, test, warnings } in candidates {
        let p_value = test.map(|test| match test.replicates() {
            0 => "< 0.001".into(),
            _ => format!("{:.3} ± {:.3}", test.p_value(), test.std_error()),
        });
        let parameters: Vec<String> = fit.parameters().iter().map(ToString::to_string).collect();
        let cells = [
            Some(format!(
                "{}{}",
                fit.distribution().name(),
                if warnings.is_empty() { "" } else { " *" }
            )),
            candidate.aic().map(figure),
            candidate.aic().map(|aic| figure(aic - best)),
            test.map(|test| format!("{:.4}", test.statistic())),
            p_value,
            Some(parameters.join(", ")),
        ];
        lines.push(cells.map(|cell| cell.unwrap_or_else(|| "-".into())));
    }
    let width =
        |column: usize| lines.iter().map(|line| line[column].chars().count()).fold(0, usize::max);
    let widths = [0, 1, 2, 3, 4].map(width);
    for [name, figures @ .., parameters] in &lines {
        write!(out, "{name:<0$}", widths[0])?;
        figures
            .iter()
            .zip(&widths[1..])
            .try_for_each(|(cell, &width)| write!(out, "  {cell:>width$}"))?;
        writeln!(out, "  {parameters}")?;
    }
    if candidates.iter().any(|candidate| !candidate.warnings.is_empty()) {
        writeln!(out, "\n* has a warning, which --family NAME or --json shows")?;
    }
    Ok(())
}
