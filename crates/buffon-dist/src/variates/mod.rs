//! The variates that several families are drawn from.

pub(crate) mod alias;
pub(crate) mod block;
pub(crate) mod count;
pub(crate) mod count_search;
pub(crate) mod gamma;
pub(crate) mod normal_slice;
pub(crate) mod scalar_exp;
pub(crate) mod source;
pub(crate) mod table;
#[cfg(feature = "alloc")]
pub(crate) mod weights;
