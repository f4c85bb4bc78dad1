//! A histogram against the density, with a trace. The bins come from the distribution's quantiles,
//! so draws can be counted as they pass.

use buffon_dist::{AnyFamily, Univariate};
use plotters::prelude::*;

use super::family::title;
use super::values::Written;
use crate::axis::Axis;
use crate::chart::{Area, Histogram, SEEN, frame};

const TRACE_LENGTH: usize = 300;

pub struct Plot<'a> {
    chosen: &'a AnyFamily,
    histogram: Histogram,
    trace: Vec<f64>,
}

impl<'a> Plot<'a> {
    pub fn new(chosen: &'a AnyFamily) -> Self {
        let histogram = Histogram::new(|p| chosen.quantile(p).unwrap_or_default(), chosen, 60.0);
        Self { chosen, histogram, trace: Vec::new() }
    }

    pub fn add<T: Written>(&mut self, draws: &[T]) {
        let room = TRACE_LENGTH - self.trace.len();
        self.trace.extend(draws.iter().take(room).map(|x| x.to_f64()));
        draws.iter().for_each(|x| self.histogram.add(x.to_f64(), 1.0));
    }

    pub fn to_svg(&self) -> anyhow::Result<String> {
        let mut svg = String::new();
        {
            let page = SVGBackend::with_string(&mut svg, (800, 660)).into_drawing_area();
            page.fill(&WHITE)?;
            let page = page.margin(10, 0, 0, 0).titled(&title(self.chosen), ("sans-serif", 22))?;
            let (upper, lower) = page.split_vertically(400);
            self.histogram.draw(&upper, ["draws", "value"], &[("exact", self.chosen)])?;
            self.draw_trace(&lower)?;
            page.present()?;
        }
        Ok(svg)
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
        chart.draw_series(LineSeries::new(points(), SEEN.mix(0.4)))?;
        chart.draw_series(points().map(|at| Circle::new(at, 1, SEEN.filled())))?;
        Ok(())
    }
}
