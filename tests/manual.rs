//! Compiles and runs the manual's Rust examples, and those of earlier releases.

#[cfg(doctest)]
mod releases;

#[cfg(doctest)]
mod pages {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/custom-distributions.md")]
    mod custom_distributions {}
    #[doc = include_str!("../docs/distributions.md")]
    mod distributions {}
    #[doc = include_str!("../docs/estimation.md")]
    mod estimation {}
    #[doc = include_str!("../docs/fitting.md")]
    mod fitting {}
    #[doc = include_str!("../docs/mcmc.md")]
    mod mcmc {}
    #[doc = include_str!("../docs/microcontrollers.md")]
    mod microcontrollers {}
    #[doc = include_str!("../docs/migrating.md")]
    mod migrating {}
    #[doc = include_str!("../docs/models.md")]
    mod models {}
    #[doc = include_str!("../docs/networks.md")]
    mod networks {}
    #[doc = include_str!("../docs/parallel.md")]
    mod parallel {}
    #[doc = include_str!("../docs/reproducibility.md")]
    mod reproducibility {}
}
