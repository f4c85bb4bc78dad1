//! The tests of `buffon-model`.

mod densities;
mod fits;
mod mistakes;
