//! The programs that each release came with, frozen, to be run against today's crates.
//!
//! They are documentation tests, which no formatter or linter rewrites.

macro_rules! release {
    ($module:ident in $folder:literal: $($example:ident)+) => {
        #[doc = include_str!(concat!($folder, "/manual.md"))]
        mod $module {$(
            #[doc = "```"]
            #[doc = include_str!(concat!($folder, "/examples/", stringify!($example), ".rs"))]
            #[doc = "```"]
            mod $example {}
        )+}
    };
}

release!(v0_1_0 in "0.1.0": autodiff custom_density diagnosis option_price rare_event regression);
