//! The `buffon` command, run as a user would.

mod bits;
mod command;
mod diagnose;
mod distributions;
mod fit;
mod layouts;
mod networks;
