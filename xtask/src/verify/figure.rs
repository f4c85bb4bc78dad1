//! A plot for the report.

use plotters::prelude::*;

const COLOURS: [RGBColor; 5] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(90, 90, 90),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Line,
    Dots,
    /// Equally spaced bars, centred on their points.
    Bars,
}

struct Series {
    mark: Mark,
    label: String,
    points: Vec<(f64, f64)>,
}

pub struct Figure {
    title: String,
    axes: [String; 2],
    series: Vec<Series>,
}

impl Figure {
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        Self { title: title.into(), axes: [x_label.into(), y_label.into()], series: Vec::new() }
    }

    pub fn with(
        mut self,
        mark: Mark,
        label: &str,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let points = points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        self.series.push(Series { mark, label: label.into(), points });
        self
    }

    pub fn title(&self) -> &str {
        &self.title
    }

    /// The range of one coordinate, with a margin.
    fn range(&self, coordinate: fn(&(f64, f64)) -> f64) -> std::ops::Range<f64> {
        let values = self.series.iter().flat_map(|series| &series.points).map(coordinate);
        let low = values.clone().reduce(f64::min).unwrap_or(0.0);
        let high = values.reduce(f64::max).unwrap_or(1.0);
        let width = if high > low { high - low } else { 1.0 };
        low - 0.03 * width..high + 0.03 * width
    }

    pub fn to_svg(&self) -> anyhow::Result<String> {
        let mut svg = String::new();
        {
            let area = SVGBackend::with_string(&mut svg, (440, 320)).into_drawing_area();
            let has_legend = self.series.len() > 1;
            let mut heights = self.range(|point| point.1);
            if self.series.iter().any(|series| series.mark == Mark::Bars) {
                heights.start = 0.0;
            }
            if has_legend {
                heights.end += 0.25 * (heights.end - heights.start);
            }
            let mut chart = ChartBuilder::on(&area)
                .margin(10)
                .x_label_area_size(38)
                .y_label_area_size(56)
                .build_cartesian_2d(self.range(|point| point.0), heights)?;
            (chart.configure_mesh().disable_mesh().x_labels(7).y_labels(7))
                .label_style(("sans-serif", 14))
                .x_desc(&self.axes[0])
                .y_desc(&self.axes[1])
                .draw()?;
            for (series, &colour) in self.series.iter().zip(COLOURS.iter().cycle()) {
                let points = series.points.iter().copied();
                let drawn = match series.mark {
                    Mark::Line => {
                        chart.draw_series(LineSeries::new(points, colour.stroke_width(2)))
                    }
                    Mark::Dots => {
                        let radius = if series.points.len() > 500 { 1 } else { 2 };
                        chart.draw_series(points.map(|at| Circle::new(at, radius, colour.filled())))
                    }
                    Mark::Bars => {
                        let half =
                            series.points.get(1).map_or(1.0, |b| b.0 - series.points[0].0) / 2.0;
                        let fill = colour.mix(0.4).filled();
                        let bar = |(x, y)| Rectangle::new([(x - half, 0.0), (x + half, y)], fill);
                        chart.draw_series(points.map(bar))
                    }
                };
                drawn?.label(&series.label).legend(move |(x, y)| {
                    Rectangle::new([(x, y - 3), (x + 12, y + 3)], colour.filled())
                });
            }
            if has_legend {
                (chart.configure_series_labels().position(SeriesLabelPosition::UpperRight))
                    .label_font(("sans-serif", 14))
                    .legend_area_size(18)
                    .background_style(WHITE.mix(0.8))
                    .draw()?;
            }
            area.present()?;
        }
        Ok(svg)
    }
}
