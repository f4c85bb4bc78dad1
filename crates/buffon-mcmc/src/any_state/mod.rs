//! Saving a user's state whose floats may be infinite or NaN, for `#[serde(with = "any_state")]`.
//!
//! The place where a chain went wrong often holds such a float, and JSON has none. A state can be
//! of any type, so these wrappers stand between it and the format at every depth. They pass all
//! through but floats, which they leave to `any_float`. Binary formats need none of this.

mod reading;
mod writing;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Wraps a value, or any of serde's parts that leads to one.
struct Through<T>(T);

pub(crate) fn serialize<T: Serialize, S: Serializer>(state: &T, to: S) -> Result<S::Ok, S::Error> {
    if to.is_human_readable() { state.serialize(Through(to)) } else { state.serialize(to) }
}

pub(crate) fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    from: D,
) -> Result<T, D::Error> {
    if from.is_human_readable() { T::deserialize(Through(from)) } else { T::deserialize(from) }
}
