//! Samplers for a density, mass function or distribution function that the caller supplies.

mod cdf_inversion;
#[cfg(feature = "alloc")]
mod grid;
#[cfg(feature = "alloc")]
mod guide_table;
mod inversion;
#[cfg(feature = "alloc")]
mod numerical;
mod rejection;
mod search;
#[cfg(feature = "alloc")]
mod without_replacement;

pub use cdf_inversion::CdfInversion;
pub use inversion::Inversion;
pub use rejection::{Acceptance, AdaptiveRejection, Conditioned, Posterior, Rejection};
pub use search::{FiniteSearch, SequentialSearch};
#[cfg(feature = "alloc")]
pub use {
    grid::Grid,
    guide_table::GuideTable,
    numerical::{NumericalInversion, NumericalInversionBuilder},
    without_replacement::WithoutReplacement,
};

/// A `Debug` that shows the named fields, for a type that also holds a closure.
macro_rules! debug_fields {
    ($type:ident<$($parameter:ident $(: $bound:path)?),+>: $($field:ident),*) => {
        impl<$($parameter $(: $bound)?),+> core::fmt::Debug for $type<$($parameter),+> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($type))
                    $(.field(stringify!($field), &self.$field))*
                    .finish_non_exhaustive()
            }
        }
    };
}
pub(crate) use debug_fields;
