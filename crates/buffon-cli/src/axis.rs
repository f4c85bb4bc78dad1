//! An axis whose tick labels stay short at any scale and any distance from zero.

use std::ops::Range;

/// Shows x as (x - offset) / unit.
pub struct Axis {
    ends: [f64; 2],
    offset: f64,
    exponent: i32,
}

impl Axis {
    pub fn new(low: f64, high: f64) -> Self {
        let half_width = 0.5 * high - 0.5 * low;
        let decade = libm::log10(half_width).floor().clamp(-300.0, 300.0);
        let offset = if low.abs() > 1e4 * half_width { round_to(low, decade + 1.0) } else { 0.0 };
        let exponent =
            if (-3.0..5.0).contains(&decade) || half_width == 0.0 { 0.0 } else { decade };
        Self {
            ends: [low, high],
            offset: if half_width > 0.0 { offset } else { low },
            exponent: exponent as i32,
        }
    }

    pub fn place(&self, x: f64) -> f64 {
        (x.clamp(self.ends[0], self.ends[1]) - self.offset) / libm::exp10(self.exponent.into())
    }

    pub fn range(&self) -> Range<f64> {
        let [low, high] = self.ends.map(|end| self.place(end));
        if high - low > 1e-9 { low..high } else { low - 1.0..low + 1.0 }
    }

    pub fn caption(&self, name: &str) -> String {
        let shifted = match self.offset {
            0.0 => name.into(),
            offset => format!("{name} {} {:?}", if offset < 0.0 { '+' } else { '−' }, offset.abs()),
        };
        match self.exponent {
            0 => shifted,
            exponent => format!("{shifted}, in units of 1e{exponent}"),
        }
    }
}

/// `x` to a multiple of 10 to the power `decade`, by way of its digits so that it prints short.
fn round_to(x: f64, decade: f64) -> f64 {
    let digits = (libm::log10(x.abs()).floor() - decade).clamp(0.0, 17.0) as usize;
    format!("{x:.digits$e}").parse().unwrap_or(x)
}
