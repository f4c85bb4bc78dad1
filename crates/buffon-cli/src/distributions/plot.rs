//! A histogram against the density, with a trace. The bins come from the distribution's quantiles,
//! so draws can be counted as they pass.

use buffon_dist::catalogue::{Any, Dynamic};
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::family::Chosen;
use super::values::Written;
use crate::axis::Axis;

const MOST_BINS: f64 = 60.0;
const TRACE_LENGTH: usize = 300;
const DRAWN: RGBColor = RGBColor(0, 114, 178);
const EXACT: RGBColor = RGBColor(213, 94, 0);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

pub struct Plot<'a> {
    chosen: &'a Chosen,
    /// Each bin includes its upper edge.
    edges: Vec<f64>,
    counts: Vec<u64>,
    total: u64,
    trace: Vec<f64>,
}

impl<'a> Plot<'a> {
    pub fn new<T: Written>(
        distribution: &dyn Dynamic<T>,
        chosen: &'a Chosen,
    ) -> anyhow::Result<Self> {
        let at = |p| distribution.quantile(p).map(|x| x.to_f64().clamp(-1e307, 1e307));
        let (mut low, mut high) = (at(5e-4)?, at(1.0 - 5e-4)?);
        // Heavy tails would squeeze all the rest into one bin.
        let reach = 6.0 * (at(0.75)? - at(0.25)?);
        if reach > 0.0 && !(T::IS_WHOLE && high - low < MOST_BINS) {
            (low, high) = (low.max(at(0.25)? - reach), high.min(at(0.75)? + reach));
        }
        let least_width = 4.0 * f64::EPSILON * low.abs().max(high.abs()).max(1e-285);
        let mut width = ((high - low) / (MOST_BINS - 1.0)).max(least_width);
        if T::IS_WHOLE {
            (low, width) = (low.ceil() - 0.5, width.ceil());
        } else if chosen.has_masses() || low == high {
            low -= 0.5 * width;
        } else if low - width < at(0.0)? {
            (low, width) = (at(0.0)?, (high - at(0.0)?) / MOST_BINS);
        }
        let bins = ((high - low) / width).ceil().clamp(1.0, MOST_BINS) as usize;
        let edges = (0..=bins).map(|edge| low + edge as f64 * width).collect();
        Ok(Self { chosen, edges, counts: vec![0; bins], total: 0, trace: Vec::new() })
    }

    pub fn add<T: Written>(&mut self, draws: &[T]) {
        self.total += draws.len() as u64;
        let room = TRACE_LENGTH - self.trace.len();
        self.trace.extend(draws.iter().take(room).map(|x| x.to_f64()));
        for x in draws.iter().map(|x| x.to_f64()).filter(|&x| x >= self.edges[0]) {
            let bin = self.edges[1..].partition_point(|&edge| edge < x);
            self.counts.get_mut(bin).into_iter().for_each(|count| *count += 1);
        }
    }

    pub fn to_svg(&self) -> anyhow::Result<String> {
        let mut svg = String::new();
        {
            let page = SVGBackend::with_string(&mut svg, (800, 660)).into_drawing_area();
            page.fill(&WHITE)?;
            let page = page.margin(10, 0, 0, 0).titled(&self.chosen.title(), ("sans-serif", 22))?;
            let (upper, lower) = page.split_vertically(400);
            self.draw_histogram(&upper)?;
            self.draw_trace(&lower)?;
            page.present()?;
        }
        Ok(svg)
    }

    fn cdf(&self, x: f64) -> f64 {
        match &self.chosen.distribution {
            Any::Real(real) => real.cdf(x),
            Any::Count(counts) if x >= 0.0 => counts.cdf(x as u64),
            Any::Count(_) => 0.0,
        }
    }

    fn draw_histogram(&self, area: &Area<'_>) -> anyhow::Result<()> {
        let (first, last) = (self.edges[0], self.edges[self.counts.len()]);
        let (has_masses, width) = (self.chosen.has_masses(), self.edges[1] - first);
        let per_bin = if has_masses { 1.0 } else { 1.0 / width };
        let share = |count: u64| count as f64 / self.total.max(1) as f64;
        let bins = || self.edges.windows(2).map(|ends| (ends[0], ends[1]));
        let seen: Vec<f64> = self.counts.iter().map(|&count| share(count) * per_bin).collect();
        let due: Vec<f64> =
            bins().map(|(from, to)| (self.cdf(to) - self.cdf(from)) * per_bin).collect();
        let top = seen.iter().chain(&due).copied().fold(0.0, f64::max);
        let (across, up) = (Axis::new(first, last), Axis::new(0.0, 1.25 * top));
        let height = if has_masses { "probability of the bin" } else { "density" };
        let mut chart = frame(area, (&across, "value"), (&up, height))?;

        let place = |x, y| (across.place(x), up.place(y));
        let bar = |((from, to), &y)| {
            let corners = [place(from + 0.04 * width, 0.0), place(to - 0.04 * width, y)];
            Rectangle::new(corners, DRAWN.mix(0.45).filled())
        };
        let label = match self.total - self.counts.iter().sum::<u64>() {
            0 => format!("{} draws", self.total),
            outside => format!("{} draws, {outside} of them outside", self.total),
        };
        let swatch = |colour: RGBAColor| {
            move |(x, y)| Rectangle::new([(x, y - 4), (x + 14, y + 4)], colour.filled())
        };
        chart.draw_series(bins().zip(&seen).map(bar))?.label(label).legend(swatch(DRAWN.mix(0.45)));
        let exact =
            match &self.chosen.distribution {
                Any::Real(real) if !has_masses => {
                    let points =
                        (0..600).map(|i| first + (last - first) / 600.0 * (f64::from(i) + 0.5));
                    let curve = points.map(|x| place(x, libm::exp(real.ln_density(&x))));
                    chart.draw_series(LineSeries::new(curve, EXACT.stroke_width(2)))?
                }
                _ => {
                    let dots = bins().zip(&due).filter(|(_, y)| **y > 0.0);
                    chart.draw_series(dots.map(|((a, b), &y)| {
                        Circle::new(place(a.midpoint(b), y), 3, EXACT.filled())
                    }))?
                }
            };
        exact.label("exact").legend(swatch(EXACT.into()));
        let mut legend = chart.configure_series_labels();
        legend
            .position(SeriesLabelPosition::UpperRight)
            .label_font(("sans-serif", 16))
            .legend_area_size(22);
        Ok(legend.background_style(WHITE.mix(0.8)).draw()?)
    }

    fn draw_trace(&self, area: &Area<'_>) -> anyhow::Result<()> {
        let end =
            |pick: fn(f64, f64) -> f64| self.trace.iter().copied().reduce(pick).unwrap_or(0.0);
        let (across, up) = (
            Axis::new(0.0, self.trace.len() as f64 + 1.0),
            Axis::new(end(f64::min), end(f64::max)),
        );
        let mut chart = frame(area, (&across, "draw"), (&up, "value"))?;
        let points =
            || self.trace.iter().zip(1..).map(|(&x, index)| (f64::from(index), up.place(x)));
        chart.draw_series(LineSeries::new(points(), DRAWN.mix(0.4)))?;
        chart.draw_series(points().map(|at| Circle::new(at, 1, DRAWN.filled())))?;
        Ok(())
    }
}

fn frame<'a, 'b>(
    area: &'a Area<'b>,
    across: (&Axis, &str),
    up: (&Axis, &str),
) -> anyhow::Result<Chart<'a, 'b>> {
    let mut chart = ChartBuilder::on(area)
        .margin(12)
        .margin_right(30)
        .x_label_area_size(44)
        .y_label_area_size(72)
        .build_cartesian_2d(across.0.range(), up.0.range())?;
    let tick = |x: &f64| format!("{}", (x * 1e6).round() / 1e6 + 0.0);
    (chart.configure_mesh().disable_mesh().y_labels(6).label_style(("sans-serif", 16)))
        .x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .x_desc(across.0.caption(across.1))
        .y_desc(up.0.caption(up.1))
        .draw()?;
    Ok(chart)
}
