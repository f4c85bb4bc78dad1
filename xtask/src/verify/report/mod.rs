//! Telling the verdict: a table on the terminal, JSON, and an HTML page.

mod page;

use std::fs;

use anyhow::Context;

use super::Arguments;
use super::trial::Finding;
use super::verdict::{CAUGHT_BELOW, Expectation, Outcome, SECOND_LEVEL, Verdict};

pub fn write(verdict: &Verdict, arguments: &Arguments) -> anyhow::Result<()> {
    for check in verdict.checks.iter().filter(|check| arguments.verbose || !check.passed) {
        println!("{} {}: {} ({:.2} s)", status(check), check.suite, check.name, check.seconds);
        check.error.iter().for_each(|error| println!("    error: {error}"));
        let shown = |finding: &&Finding| arguments.verbose || !finding.passes(verdict.threshold);
        for finding in check.findings.iter().filter(shown) {
            println!("    {}: {} {}", finding.name, evidence(finding), finding.detail);
        }
        if !check.passed {
            println!("    reproduce with: {}", reproduction(check, arguments));
        }
    }
    println!(
        "{:<13} {:>7} {:>9} {:>9} {:>9}  result",
        "suite", "checks", "findings", "least p", "seconds"
    );
    for checks in suites(verdict) {
        let row = Row::of(checks);
        println!(
            "{:<13} {:>7} {:>9} {:>9} {:>9.1}  {}",
            checks[0].suite,
            checks.len(),
            row.findings,
            row.least_p,
            row.seconds,
            row.result
        );
    }
    println!("{}", summary(verdict));

    let folder = arguments.out.clone().unwrap_or_else(|| crate::in_repository("target/verify"));
    let save = || -> anyhow::Result<()> {
        fs::create_dir_all(&folder)?;
        fs::write(folder.join("report.json"), serde_json::to_vec_pretty(verdict)?)?;
        Ok(fs::write(folder.join("report.html"), page::render(verdict, arguments)?)?)
    };
    save().with_context(|| format!("cannot write the report to {}", folder.display()))?;
    println!("Report: {} and report.json beside it", folder.join("report.html").display());
    Ok(())
}

fn suites(verdict: &Verdict) -> impl Iterator<Item = &[Outcome]> {
    verdict.checks.chunk_by(|a, b| a.suite == b.suite)
}

fn summary(verdict: &Verdict) -> String {
    let Verdict { seed, simd_level, seconds, p_values, threshold, .. } = verdict;
    let runs = 1.0 / verdict.false_alarm_rate;
    let skipped = match &verdict.skipped[..] {
        [] => String::new(),
        skipped => format!("\nSkipped for want of --data: {}.", skipped.join("; ")),
    };
    format!(
        "Seed {seed}, {simd_level}, {seconds:.0} s. Each of {p_values} p-values must reach \
         {threshold:.1e}, so sound code fails at most 1 run in {runs}. A fault counts as caught \
         below {CAUGHT_BELOW:.0e}.{skipped}"
    )
}

/// A suite in one line.
struct Row {
    findings: usize,
    least_p: String,
    seconds: f64,
    result: String,
}

impl Row {
    fn of(checks: &[Outcome]) -> Self {
        let sound = checks.iter().filter(|check| check.expectation == Expectation::Sound);
        let least_p = sound.flat_map(|check| &check.findings).filter_map(Finding::p_value);
        let expected = |kind| checks.iter().filter(|check| check.expectation == kind).count();
        let failed = checks.iter().filter(|check| !check.passed).count();
        let result = match (
            failed,
            expected(Expectation::PlantedFault),
            expected(Expectation::KnownWeakness),
        ) {
            (0, 0, 0) => "ok".into(),
            (0, 0, weak) => format!("ok, with {weak} known weaknesses of MCGs shown"),
            (0, faults, _) => format!("ok: all {faults} planted faults caught"),
            _ => format!("{failed} FAILED"),
        };
        Self {
            findings: checks.iter().map(|check| check.findings.len()).sum(),
            least_p: least_p.reduce(f64::min).map_or("-".into(), |p| format!("{p:.1e}")),
            seconds: checks.iter().map(|check| check.seconds).sum(),
            result,
        }
    }
}

fn status(check: &Outcome) -> &'static str {
    match (check.passed, check.expectation) {
        (true, Expectation::Sound) => "ok",
        (true, Expectation::PlantedFault) => "caught",
        (true, Expectation::KnownWeakness) => "weak, as expected",
        (false, Expectation::Sound) => "FAILED",
        (false, _) => "NOT CAUGHT",
    }
}

fn evidence(finding: &Finding) -> String {
    match finding.p_value() {
        Some(p) if p >= 1e-3 => format!("p = {p:.3}"),
        Some(p) => format!("p = {p:.1e}"),
        None => (if finding.passes(0.0) { "holds" } else { "does not hold" }).into(),
    }
}

fn reproduction(check: &Outcome, arguments: &Arguments) -> String {
    let quoted = |text: &str| format!("'{}'", text.replace('\'', r"'\''"));
    let mut command = format!("cargo xtask verify --seed {}", arguments.seed);
    let (suites, only) = match check.suite {
        SECOND_LEVEL => (arguments.suite.clone(), arguments.only.as_ref()),
        suite => (vec![suite.into()], Some(&check.name)),
    };
    command.extend(suites.iter().map(|suite| format!(" --suite {suite}")));
    command.extend(only.map(|name| format!(" --only={}", quoted(name))));
    command.extend(arguments.deep.then_some(" --deep"));
    command.extend(
        arguments.data.iter().map(|data| format!(" --data {}", quoted(&data.to_string_lossy()))),
    );
    command
}
