//! What the plots of distributions are built from.

use buffon_dist::catalogue::Any;
use buffon_dist::{AnyFamily, Density, Univariate};
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use crate::axis::Axis;

pub const SEEN: RGBColor = RGBColor(0, 114, 178);
/// For the distributions that are held against what was seen, in order.
pub const CURVES: [RGBColor; 3] =
    [RGBColor(213, 94, 0), RGBColor(0, 158, 115), RGBColor(204, 121, 167)];

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Chart<'a, 'b> =
    ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

pub struct Histogram {
    /// Each bin includes its upper edge.
    edges: Vec<f64>,
    weights: Vec<f64>,
    total: f64,
    outside: f64,
}

impl Histogram {
    /// Bins for values whose quantiles are `at`, and which are of the kind that `like` has.
    pub fn new(at: impl Fn(f64) -> f64, like: &AnyFamily, most_bins: f64) -> Self {
        let (is_whole, has_masses) =
            (matches!(like.distribution(), Any::Count(_)), like.has_masses());
        let at = |p| at(p).clamp(-1e307, 1e307);
        let (mut low, mut high) = (at(5e-4), at(1.0 - 5e-4));
        // Heavy tails would squeeze all the rest into one bin.
        let reach = 6.0 * (at(0.75) - at(0.25));
        if reach > 0.0 && !(is_whole && high - low < most_bins) {
            (low, high) = (low.max(at(0.25) - reach), high.min(at(0.75) + reach));
        }
        let least_width = 4.0 * f64::EPSILON * low.abs().max(high.abs()).max(1e-285);
        let mut width = ((high - low) / (most_bins - 1.0)).max(least_width);
        if is_whole {
            (low, width) = (low.ceil() - 0.5, width.ceil());
        } else if has_masses || low == high {
            low -= 0.5 * width;
        } else if low - width < at(0.0) {
            (low, width) = (at(0.0), (high - at(0.0)) / most_bins);
        }
        let bins = ((high - low) / width).ceil().clamp(1.0, most_bins) as usize;
        let edges = (0..=bins).map(|edge| low + edge as f64 * width).collect();
        Self { edges, weights: vec![0.0; bins], total: 0.0, outside: 0.0 }
    }

    pub fn add(&mut self, x: f64, weight: f64) {
        let bin = self.edges[1..].partition_point(|&edge| edge < x);
        *self.weights.get_mut(bin).filter(|_| x >= self.edges[0]).unwrap_or(&mut self.outside) +=
            weight;
        self.total += weight;
    }

    /// `items` is what was counted, and `axis` what its values are.
    pub fn draw(
        &self,
        area: &Area<'_>,
        [items, axis]: [&str; 2],
        curves: &[(&str, &AnyFamily)],
    ) -> anyhow::Result<()> {
        let (first, last) = (self.edges[0], self.edges[self.weights.len()]);
        let (has_masses, width) = (curves[0].1.has_masses(), self.edges[1] - first);
        let per_bin = if has_masses { 1.0 } else { 1.0 / width };
        let bins = || self.edges.windows(2).map(|ends| (ends[0], ends[1]));
        let share = |weight: f64| if weight > 0.0 { weight / self.total } else { 0.0 };
        let seen: Vec<f64> = self.weights.iter().map(|&weight| share(weight) * per_bin).collect();
        let due = |of: &AnyFamily| -> Vec<f64> {
            bins().map(|(from, to)| (of.cdf(to) - of.cdf(from)) * per_bin).collect()
        };
        let top = seen.iter().copied().chain(due(curves[0].1)).fold(0.0, f64::max);
        let (across, up) = (Axis::new(first, last), Axis::new(0.0, 1.25 * top));
        let height = if has_masses { "probability of the bin" } else { "density" };
        let mut chart = frame(area, (&across, axis), (&up, height))?;

        let place = |x, y| (across.place(x), up.place(y));
        let bar = |((from, to), &y)| {
            let corners = [place(from + 0.04 * width, 0.0), place(to - 0.04 * width, y)];
            Rectangle::new(corners, SEEN.mix(0.45).filled())
        };
        let label = match self.outside {
            0.0 => format!("{} {items}", self.total.round()),
            outside => {
                format!("{} {items}, {} of them outside", self.total.round(), outside.round())
            }
        };
        let swatch = |colour: RGBAColor| {
            move |(x, y)| Rectangle::new([(x, y - 4), (x + 14, y + 4)], colour.filled())
        };
        chart.draw_series(bins().zip(&seen).map(bar))?.label(label).legend(swatch(SEEN.mix(0.45)));
        for (&(name, distribution), colour) in curves.iter().zip(CURVES) {
            let series =
                if has_masses {
                    let dots = bins().zip(due(distribution)).filter(|(_, y)| *y > 0.0);
                    chart.draw_series(dots.map(|((a, b), y)| {
                        Circle::new(place(a.midpoint(b), y), 3, colour.filled())
                    }))?
                } else {
                    let points =
                        (0..600).map(|i| first + (last - first) / 600.0 * (f64::from(i) + 0.5));
                    let curve = points.map(|x| place(x, libm::exp(distribution.ln_density(&x))));
                    chart.draw_series(LineSeries::new(curve, colour.stroke_width(2)))?
                };
            series.label(name).legend(swatch(colour.into()));
        }
        let mut legend = chart.configure_series_labels();
        legend
            .position(SeriesLabelPosition::UpperRight)
            .label_font(("sans-serif", 16))
            .legend_area_size(22);
        Ok(legend.background_style(WHITE.mix(0.8)).draw()?)
    }
}

pub fn frame<'a, 'b>(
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
