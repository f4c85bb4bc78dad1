//! The tests of `buffon-autodiff`.

mod derivatives;
mod refusals;
mod values;
