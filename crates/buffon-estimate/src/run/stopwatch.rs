//! The clock, where there is one.

use core::time::Duration;

/// Where there is no clock, no time passes.
#[derive(Debug)]
pub struct Stopwatch(#[cfg(feature = "std")] Option<std::time::Instant>);

impl Stopwatch {
    /// In a browser, `std` has a clock that panics.
    pub const WORKS: bool =
        cfg!(all(feature = "std", not(all(target_family = "wasm", target_os = "unknown"))));

    /// Starts at once.
    pub fn start() -> Self {
        Self(
            #[cfg(feature = "std")]
            Self::WORKS.then(std::time::Instant::now),
        )
    }

    /// The time since the start.
    pub fn elapsed(&self) -> Duration {
        #[cfg(feature = "std")]
        if let Some(start) = self.0 {
            return start.elapsed();
        }
        Duration::ZERO
    }
}
