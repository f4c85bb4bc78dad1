//! The self-contained HTML report.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::{Row, evidence, reproduction, status, suites, summary};
use crate::verify::Arguments;
use crate::verify::verdict::{Outcome, Verdict};

const STYLE: &str = "
body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: white; max-width: 1400px; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; margin: .5em 0 }
th, td { text-align: left; padding: .15em 1.2em .15em 0; border-bottom: 1px solid #e4e4e4 }
.figures { display: flex; flex-wrap: wrap; gap: 1em; margin-top: 1em }
figure { margin: 0; width: 440px } figcaption { font-weight: 600 }
details details { margin-left: 1.2em } summary { cursor: pointer }
.true { color: #0a6b3d } .false { color: #b3261e; font-weight: 700 }";

pub fn render(verdict: &Verdict, arguments: &Arguments) -> anyhow::Result<String> {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width";
                title { "buffon verification" }
                style { (PreEscaped(STYLE)) }
            }
            body {
                h1 { "buffon verification: " span class=(verdict.passed) { (if verdict.passed { "passed" } else { "failed" }) } }
                p { (summary(verdict)) }
                (overview(verdict))
                @for checks in suites(verdict) {
                    h2 id=(checks[0].suite.replace(' ', "-")) { (checks[0].suite) }
                    details open[checks.iter().any(|check| !check.passed)] {
                        summary { "Every check and finding" }
                        @for check in checks { (findings(check, arguments)) }
                    }
                    (figures(checks)?)
                }
            }
        }
    };
    Ok(page.into_string())
}

fn overview(verdict: &Verdict) -> Markup {
    html! {
        table {
            tr { th { "suite" } th { "checks" } th { "findings" } th { "least p" } th { "result" } }
            @for checks in suites(verdict) {
                @let row = Row::of(checks);
                tr {
                    td { a href={ "#" (checks[0].suite.replace(' ', "-")) } { (checks[0].suite) } }
                    td { (checks.len()) }
                    td { (row.findings) }
                    td { (row.least_p) }
                    td class=(checks.iter().all(|check| check.passed)) { (row.result) }
                }
            }
        }
    }
}

fn findings(check: &Outcome, arguments: &Arguments) -> Markup {
    html! {
        details open[!check.passed] {
            summary { (check.name) ": " span class=(check.passed) { (status(check)) } }
            @if let Some(error) = &check.error { p.false { (error) } }
            table {
                @for finding in &check.findings {
                    tr { td { (finding.name) } td { (evidence(finding)) } td { (finding.detail) } }
                }
            }
            @if !check.passed { code { (reproduction(check, arguments)) } }
        }
    }
}

fn figures(checks: &[Outcome]) -> anyhow::Result<Markup> {
    Ok(html! {
        div.figures {
            @for check in checks {
                @for figure in &check.figures {
                    figure {
                        figcaption { (check.name) ": " (figure.title()) }
                        (PreEscaped(figure.to_svg()?))
                    }
                }
            }
        }
    })
}
