//! The best fits over a histogram of the data, beside their Q-Q plot.

use buffon_dist::{AnyFamily, Univariate};
use plotters::prelude::*;

use super::{Candidate, Data};
use crate::axis::Axis;
use crate::chart::{Area, CURVES, Histogram, frame};

const MOST_POINTS: usize = 300;

/// The values in order, each with the share of the weight below its middle.
struct Ranked(Vec<(f64, f64)>);

impl Ranked {
    fn new(mut pairs: Vec<(f64, f64)>) -> Self {
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (total, mut passed) = (pairs.iter().map(|pair| pair.1).sum::<f64>(), 0.0);
        for (_, weight) in &mut pairs {
            passed += *weight;
            *weight = (passed - 0.5 * *weight) / total;
        }
        Self(pairs)
    }

    fn quantile(&self, p: f64) -> f64 {
        self.0[self.0.partition_point(|pair| pair.1 < p).min(self.0.len() - 1)].0
    }

    /// All of a small sample, and of a large one a selection that is densest in the tails.
    fn shown(&self) -> Vec<(f64, f64)> {
        if self.0.len() <= MOST_POINTS {
            return self.0.clone();
        }
        let (last, reach) = ((self.0.len() - 1) as f64, libm::log(2.0 * self.0.len() as f64));
        let place = |i: usize| {
            buffon_core::math::logistic(reach * (2.0 * i as f64 / MOST_POINTS as f64 - 1.0))
        };
        let mut points: Vec<_> =
            (0..=MOST_POINTS).map(|i| self.0[(place(i) * last).round() as usize]).collect();
        points.dedup();
        points
    }
}

pub fn render(data: &Data, candidates: &[Candidate]) -> anyhow::Result<String> {
    let best = candidates[0].fit.distribution();
    let domain = best.family().fitted_to();
    // Densities and masses have no common axis, and angles none with other numbers.
    let is_like = |other: &&AnyFamily| {
        other.has_masses() == best.has_masses()
            && (other.name() == "von_mises") == (best.name() == "von_mises")
    };
    let rivals = candidates.iter().map(|candidate| candidate.fit.distribution()).filter(is_like);
    let curves: Vec<_> = rivals.take(CURVES.len()).map(|it| (it.name(), it)).collect();
    let values = domain.map_or((&data.values).into(), |domain| domain.placed(&data.values, best));
    let weights = data.weights.iter().flatten().copied().chain(std::iter::repeat(1.0));
    let pairs: Vec<(f64, f64)> = values.iter().copied().zip(weights).collect();

    let ranked = Ranked::new(pairs.clone());
    let most_bins = if best.has_masses() {
        60.0
    } else {
        (2.0 * libm::cbrt(pairs.len() as f64)).clamp(6.0, 60.0).round()
    };
    let mut histogram = Histogram::new(|p| ranked.quantile(p), best, most_bins);
    pairs.iter().for_each(|&(x, weight)| histogram.add(x, weight));
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, (1200, 520)).into_drawing_area();
        page.fill(&WHITE)?;
        let title = format!("{}: the best fit is {}", data.name, best.name());
        let page = page.margin(10, 0, 0, 0).titled(&title, ("sans-serif", 22))?;
        let (left, right) = page.split_horizontally(680);
        histogram.draw(&left, ["observations", &data.name], &curves)?;
        draw_quantiles(&right, &ranked, &curves)?;
        page.present()?;
    }
    Ok(svg)
}

fn draw_quantiles(
    area: &Area<'_>,
    ranked: &Ranked,
    curves: &[(&str, &AnyFamily)],
) -> anyhow::Result<()> {
    let shown = ranked.shown();
    let ends = [shown[0], shown[shown.len() - 1]];
    let [low, high] = [(ends[0], f64::min as fn(_, _) -> _), (ends[1], f64::max)]
        .map(|((x, p), outer)| outer(x, curves[0].1.quantile(p).unwrap_or(x)).clamp(-1e307, 1e307));
    let axis = Axis::new(low - 0.02 * (high - low), high + 0.02 * (high - low));
    let mut chart = frame(area, (&axis, "quantile of the fit"), (&axis, "quantile of the data"))?;
    let diagonal = [axis.range().start, axis.range().end].map(|at| (at, at));
    chart.draw_series(LineSeries::new(diagonal, BLACK.mix(0.4)))?;
    // The best is drawn last, on top.
    for ((_, distribution), colour) in curves.iter().zip(CURVES).rev() {
        let point = |&(x, p): &(f64, f64)| {
            let due = distribution.quantile(p).ok().filter(|due| (low..=high).contains(due))?;
            Some(Circle::new((axis.place(due), axis.place(x)), 2, colour.mix(0.8).filled()))
        };
        chart.draw_series(shown.iter().filter_map(point))?;
    }
    Ok(())
}
