//! The `buffon` command, run as a user would.

mod bits;
mod command;
mod distributions;
mod diagnose;
mod networks;
