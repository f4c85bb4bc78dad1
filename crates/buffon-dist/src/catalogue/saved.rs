//! The saved form of [`AnyFamily`]: a map of its name and parameters where people read the format,
//! and otherwise its text. The text is read in either.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{AnyFamily, Family, Number};

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.count {
            Some(count) => serializer.serialize_u64(count),
            None => buffon_core::any_float::serialize(&self.real, serializer),
        }
    }
}

impl Serialize for AnyFamily {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !serializer.is_human_readable() {
            return serializer.collect_str(self);
        }
        let Family { name, parameters, takes_list, .. } = self.family();
        let mut map = serializer.serialize_map(Some(1 + parameters.len()))?;
        map.serialize_entry("family", name)?;
        if *takes_list {
            map.serialize_entry(&alloc::format!("{}s", parameters[0]), self.arguments())?;
        } else {
            let mut pairs = parameters.iter().zip(self.arguments());
            pairs.try_for_each(|(name, value)| map.serialize_entry(name, value))?;
        }
        map.end()
    }
}

impl<'de> Deserialize<'de> for AnyFamily {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match deserializer.is_human_readable() {
            true => deserializer.deserialize_any(FamilyReader),
            false => deserializer.deserialize_str(FamilyReader),
        }
    }
}

struct FamilyReader;

impl<'de> Visitor<'de> for FamilyReader {
    type Value = AnyFamily;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a text such as \"normal(0, 1)\", or a map with \"family\" and the parameters")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<AnyFamily, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<AnyFamily, A::Error> {
        let (mut name, mut entries) = (None, Vec::new());
        while let Some(key) = map.next_key::<String>()? {
            if key != "family" {
                entries.push((key, map.next_value::<Numbers>()?.0));
            } else if name.replace(map.next_value::<String>()?).is_some() {
                return Err(de::Error::duplicate_field("family"));
            }
        }
        let name = name.ok_or_else(|| de::Error::missing_field("family"))?;
        let (family, mut given) = (Family::named(&name).map_err(de::Error::custom)?, Vec::new());
        for (key, numbers) in &entries {
            let key = key.strip_suffix('s').filter(|_| family.takes_list).unwrap_or(key);
            given.extend(numbers.iter().map(|&number| (Some(key), number)));
        }
        family.arrange(&given, |_, number| Ok(number)).map_err(de::Error::custom)
    }
}

/// One number, or a list.
struct Numbers(Vec<Number>);

impl<'de> Deserialize<'de> for Numbers {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Numbers {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number")
    }

    fn visit_u64<E>(self, count: u64) -> Result<Self, E> {
        Ok(Self(alloc::vec![count.into()]))
    }

    fn visit_i64<E: de::Error>(self, whole: i64) -> Result<Self, E> {
        Ok(Self(alloc::vec![u64::try_from(whole).map_or((whole as f64).into(), Number::from)]))
    }

    fn visit_f64<E>(self, real: f64) -> Result<Self, E> {
        Ok(Self(alloc::vec![real.into()]))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self, E> {
        let number =
            text.parse().map_err(|_| E::invalid_value(de::Unexpected::Str(text), &self))?;
        Ok(Self(alloc::vec![number]))
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(real) = list.next_element::<f64>()? {
            self.0.push(real.into());
        }
        Ok(self)
    }
}
