//! How a value is shown with its standard error.

use core::fmt;

/// Two digits of the error, and the value down to the same place. A precision, as in `{:.2}`, sets
/// the number of decimals instead. It serves buffon's own crates.
#[derive(Clone, Copy, Debug)]
pub struct WithError(pub f64, pub f64);

impl fmt::Display for WithError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(value, error) = *self;
        if let Some(decimals) = f.precision() {
            return write!(f, "{value:.decimals$} ± {error:.decimals$}");
        } else if error == 0.0 {
            return write!(f, "{value:?} ± 0");
        }
        let magnitude = |x: f64| libm::floor(libm::log10(x)) as i32;
        let leading = magnitude(value.abs().max(error));
        let last = (magnitude(error) - 1).max(leading - 16);
        if (-4..10).contains(&leading) && last > -13 {
            let decimals = (-last).max(0) as usize;
            write!(f, "{value:.decimals$} ± {error:.decimals$}")
        } else {
            write!(f, "{value:.0$e} ± {error:.1e}", (leading - last) as usize)
        }
    }
}
