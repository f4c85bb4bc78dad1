//! One type for all continuous distributions, and one for all on the counts.

use alloc::boxed::Box;
use core::fmt::Debug;

use rand::Rng;

use super::forward::forwarded;
use crate::catalogue::Dynamic;
use crate::{BulkSample, Continuous, Density, Discrete, Distribution};

macro_rules! boxed {
    ($any:expr, $inner:ident => $call:expr) => {{
        let $inner = &*$any.0;
        $call
    }};
}

macro_rules! any {
    ($(#[$doc:meta])* $name:ident: $kind:ident::$ln:ident, $value:ty) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name(pub(crate) Box<dyn Dynamic<$value>>);

        impl $name {
            /// Puts `distribution` on the heap.
            pub fn new<D>(distribution: D) -> Self
            where
                D: $kind + Density<$value> + BulkSample<$value> + Debug + Send + Sync + 'static,
            {
                Self(Box::new(distribution))
            }
        }

        impl Distribution<$value> for $name {
            fn sample<R: Rng + ?Sized>(&self, mut rng: &mut R) -> $value {
                self.0.draw_one(&mut rng)
            }
        }

        impl BulkSample<$value> for $name {
            fn fill<R: Rng + ?Sized>(&self, mut rng: &mut R, out: &mut [$value]) {
                self.0.draw_many(&mut rng, out);
            }
        }

        impl $kind for $name {
            fn $ln(&self, x: $value) -> f64 {
                self.0.ln_density(&x)
            }
        }

        forwarded!([] Density<$value> for $name, by boxed);
        forwarded!([] Univariate<$value> for $name, by boxed);
    };
}

any! {
    /// Any continuous distribution behind one type, so that a mixture or a list can hold several
    /// families.
    AnyContinuous: Continuous::ln_pdf, f64
}
any! {
    /// Any distribution on the counts behind one type, so that a mixture or a list can hold several
    /// families.
    AnyDiscrete: Discrete::ln_pmf, u64
}
