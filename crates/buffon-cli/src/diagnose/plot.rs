//! A row of three plots for each parameter: traces, ranks and autocorrelations.

use std::ops::Range;

use buffon_estimate::diagnostics::{SummaryTable, autocorrelation, ranks};
use plotters::coord::Shift;
use plotters::prelude::*;

use super::chains::Chains;
use crate::axis::Axis;

const MOST_ROWS: usize = 12;
const MOST_CHAINS: usize = 16;
const TRACE_POINTS: usize = 500;
const RANK_BINS: usize = 20;
const LAGS: usize = 40;
/// Okabe and Ito's, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

type Line = Vec<(f64, f64)>;

pub fn render(chains: &Chains, table: &SummaryTable) -> anyhow::Result<String> {
    let mut shown: Vec<_> = chains
        .parameters
        .iter()
        .filter_map(|(name, draws)| Some((name, draws, table.get(name)?)))
        .collect();
    anyhow::ensure!(!shown.is_empty(), "no parameter has finite draws to plot");
    if shown.len() > MOST_ROWS {
        shown.sort_by(|a, b| {
            a.2.ess_bulk.unwrap_or(f64::INFINITY).total_cmp(&b.2.ess_bulk.unwrap_or(f64::INFINITY))
        });
        shown.truncate(MOST_ROWS);
    }
    let mut svg = String::new();
    {
        let page =
            SVGBackend::with_string(&mut svg, (1200, 230 * shown.len() as u32)).into_drawing_area();
        page.fill(&WHITE)?;
        for (areas, (name, draws, _)) in page.split_evenly((shown.len(), 3)).chunks(3).zip(&shown) {
            let name: String =
                name.chars().filter(|letter| !letter.is_control()).take(30).collect();
            let (traces, axis) = traces(draws);
            panel(&areas[0], &format!("{}: trace", axis.caption(&name)), "draw", traces, None)?;
            panel(
                &areas[1],
                &format!("{name}: share of each chain by rank"),
                "rank among all chains, %",
                rank_shares(draws),
                Some(0.0..0.1),
            )?;
            panel(
                &areas[2],
                &format!("{name}: autocorrelation"),
                "lag",
                autocorrelations(draws),
                Some(-0.1..1.0),
            )?;
        }
        page.present()?;
    }
    Ok(svg)
}

/// A long chain is cut into stretches, each shown by its extremes.
fn traces(chains: &[Vec<f64>]) -> (Vec<Line>, Axis) {
    let extreme =
        |pick: fn(f64, f64) -> f64| chains.iter().flatten().copied().fold(chains[0][0], pick);
    let axis = Axis::new(extreme(f64::min), extreme(f64::max));
    let trace = |chain: &Vec<f64>| {
        let stride = chain.len().div_ceil(TRACE_POINTS);
        let stretches = chain.chunks(stride).enumerate().flat_map(|(at, stretch)| {
            [f64::min, f64::max].map(|pick| {
                ((at * stride) as f64, axis.place(stretch.iter().copied().fold(stretch[0], pick)))
            })
        });
        stretches.collect()
    };
    (chains.iter().map(trace).collect(), axis)
}

fn rank_shares(chains: &[Vec<f64>]) -> Vec<Line> {
    let ranks = ranks(&chains.concat());
    let shares = |own: &[f64]| {
        let mut shares = [0.0; RANK_BINS];
        own.iter().for_each(|rank| {
            shares[((rank - 0.5) / ranks.len() as f64 * RANK_BINS as f64) as usize] +=
                1.0 / own.len() as f64
        });
        let edge = |bin: usize| 100.0 * bin as f64 / RANK_BINS as f64;
        (0..RANK_BINS)
            .flat_map(|bin| [(edge(bin), shares[bin]), (edge(bin + 1), shares[bin])])
            .collect()
    };
    ranks.chunks(chains[0].len()).map(shares).collect()
}

/// A chain that never moved has none.
fn autocorrelations(chains: &[Vec<f64>]) -> Vec<Line> {
    let line = |chain: &Vec<f64>| {
        (0..=LAGS).map(|lag| lag as f64).zip(autocorrelation(chain).unwrap_or_default()).collect()
    };
    chains.iter().take(MOST_CHAINS).map(line).collect()
}

fn panel(
    area: &DrawingArea<SVGBackend<'_>, Shift>,
    title: &str,
    x_label: &str,
    mut lines: Vec<Line>,
    at_least: Option<Range<f64>>,
) -> anyhow::Result<()> {
    lines.truncate(MOST_CHAINS);
    let right = lines.iter().flatten().fold(1.0, |right, point| point.0.max(right));
    let heights = lines
        .iter()
        .flatten()
        .map(|point| point.1)
        .chain(at_least.into_iter().flat_map(|range| [range.start, range.end]));
    let (low, high) =
        heights.fold((f64::MAX, f64::MIN), |(low, high), y| (low.min(y), high.max(y)));
    let margin = if high > low { (0.04 * (high - low)).max(1e-9 * high.abs()) } else { 1.0 };
    let mut chart = ChartBuilder::on(area)
        .caption(title, ("sans-serif", 17))
        .margin(10)
        .x_label_area_size(34)
        .y_label_area_size(52)
        .build_cartesian_2d(0.0..right, low - margin..high + margin)?;
    (chart.configure_mesh().disable_mesh().x_labels(6).y_labels(5))
        .x_label_formatter(&|x| format!("{x}"))
        .label_style(("sans-serif", 14))
        .x_desc(x_label)
        .draw()?;
    for (line, colour) in lines.into_iter().zip(COLOURS.iter().cycle()) {
        chart.draw_series(LineSeries::new(line, colour.mix(0.7)))?;
    }
    Ok(())
}
