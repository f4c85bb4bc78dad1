//! Saving a `ChainMean`.
//!
//! The first release saved sixteen rows of batch means, and some formats cannot tell that a later
//! field is missing. So the strides follow as a seventeenth row, announced in the last batch's
//! place, which is never in use.

use core::fmt;

use buffon_core::any_float::AnyFloat;
use serde::de::{self, SeqAccess, Visitor};
use serde::ser::SerializeTuple;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::strides::Strides;
use super::{ChainMean, RunningMean};
use crate::Error;

const STRIDES_FOLLOW: f64 = f64::MIN;

#[derive(Serialize, Deserialize)]
#[serde(rename = "ChainMean")]
pub(super) struct SavedChainMean {
    finished: RunningMean,
    current: RunningMean,
    batches: Rows,
}

impl From<ChainMean> for SavedChainMean {
    fn from(ChainMean { finished, current, batches, strides }: ChainMean) -> Self {
        Self { finished, current, batches: Rows(batches, strides) }
    }
}

impl TryFrom<SavedChainMean> for ChainMean {
    type Error = Error;

    fn try_from(saved: SavedChainMean) -> Result<Self, Error> {
        let SavedChainMean { finished, current, batches: Rows(batches, strides) } = saved;
        let chain = Self { finished, current, batches, strides };
        let (length, count) = (chain.batch_length(), chain.count() as f64);
        let whole = finished.count.is_multiple_of(length) && current.count < length;
        Error::require(whole, "a chain's count", count, "whole batches and a part of one")?;
        Ok(chain)
    }
}

struct Rows([[f64; 16]; 16], Option<Strides>);

impl Serialize for Rows {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(mut batches, strides) = *self;
        let mut rows = serializer.serialize_tuple(16 + usize::from(strides.is_some()))?;
        if strides.is_some() {
            batches[15][15] = STRIDES_FOLLOW;
        }
        batches.iter().try_for_each(|row| rows.serialize_element(&row.map(AnyFloat)))?;
        if let Some(Strides { last, least, most, squares, weighted }) = strides {
            rows.serialize_element(&[last, least, most, squares, weighted].map(AnyFloat))?;
        }
        rows.end()
    }
}

impl<'de> Deserialize<'de> for Rows {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(17, Self([[0.0; 16]; 16], None))
    }
}

impl<'de> Visitor<'de> for Rows {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("sixteen rows of batch means, and the strides if they are announced")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut rows: A) -> Result<Self, A::Error> {
        for at in 0..16 {
            let row: Option<[AnyFloat; 16]> = rows.next_element()?;
            self.0[at] = row.ok_or_else(|| de::Error::invalid_length(at, &self))?.map(|x| x.0);
        }
        if self.0[15][15] == STRIDES_FOLLOW {
            let row: Option<[AnyFloat; 5]> = rows.next_element()?;
            let [last, least, most, squares, weighted] =
                row.ok_or_else(|| de::Error::invalid_length(16, &self))?.map(|x| x.0);
            (self.0[15][15], self.1) =
                (0.0, Some(Strides { last, least, most, squares, weighted }));
        }
        Ok(self)
    }
}
