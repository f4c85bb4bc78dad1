//! The wrappers of a deserialiser.

use core::fmt;

use buffon_core::any_float;
use serde::de::*;

use super::Through;

type Name = &'static str;

macro_rules! requests {
    ($($method:ident($($argument:ident: $type:ty),*))+) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, D::Error> {
            self.0.$method($($argument,)* Through(visitor))
        }
    )+};
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Through<D> {
    type Error = D::Error;

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        visitor.visit_f64(any_float::deserialize(self.0)?)
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.deserialize_f64(visitor)
    }

    requests! {
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_bool() deserialize_char() deserialize_str() deserialize_string()
        deserialize_bytes() deserialize_byte_buf() deserialize_option() deserialize_unit()
        deserialize_seq() deserialize_map() deserialize_identifier()
        deserialize_any() deserialize_ignored_any()
        deserialize_unit_struct(name: Name) deserialize_newtype_struct(name: Name)
        deserialize_tuple(length: usize) deserialize_tuple_struct(name: Name, length: usize)
        deserialize_struct(name: Name, fields: &'static [Name])
        deserialize_enum(name: Name, variants: &'static [Name])
    }
}

macro_rules! plain {
    ($($method:ident($($argument:ident: $type:ty)?))+) => {$(
        fn $method<E: Error>(self, $($argument: $type)?) -> Result<V::Value, E> {
            self.0.$method($($argument)?)
        }
    )+};
}

macro_rules! nested {
    ($($method:ident($part:ident))+) => {$(
        fn $method<P: $part<'de>>(self, part: P) -> Result<V::Value, P::Error> {
            self.0.$method(Through(part))
        }
    )+};
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Through<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.expecting(f)
    }

    plain! {
        visit_i8(x: i8) visit_i16(x: i16) visit_i32(x: i32) visit_i64(x: i64) visit_i128(x: i128)
        visit_u8(x: u8) visit_u16(x: u16) visit_u32(x: u32) visit_u64(x: u64) visit_u128(x: u128)
        visit_f32(x: f32) visit_f64(x: f64) visit_bool(x: bool) visit_char(x: char)
        visit_str(x: &str) visit_borrowed_str(x: &'de str)
        visit_bytes(x: &[u8]) visit_borrowed_bytes(x: &'de [u8])
        visit_none() visit_unit()
    }

    nested! {
        visit_some(Deserializer) visit_newtype_struct(Deserializer)
        visit_seq(SeqAccess) visit_map(MapAccess) visit_enum(EnumAccess)
    }
}

impl<'de, T: DeserializeSeed<'de>> DeserializeSeed<'de> for Through<T> {
    type Value = T::Value;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<T::Value, D::Error> {
        self.0.deserialize(Through(from))
    }
}

impl<'de, D: SeqAccess<'de>> SeqAccess<'de> for Through<D> {
    type Error = D::Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, D::Error> {
        self.0.next_element_seed(Through(seed))
    }
}

impl<'de, D: MapAccess<'de>> MapAccess<'de> for Through<D> {
    type Error = D::Error;

    fn next_key_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, D::Error> {
        self.0.next_key_seed(Through(seed))
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value, D::Error> {
        self.0.next_value_seed(Through(seed))
    }
}

impl<'de, D: EnumAccess<'de>> EnumAccess<'de> for Through<D> {
    type Error = D::Error;
    type Variant = Through<D::Variant>;

    fn variant_seed<T: DeserializeSeed<'de>>(
        self,
        seed: T,
    ) -> Result<(T::Value, Self::Variant), D::Error> {
        self.0.variant_seed(seed).map(|(name, variant)| (name, Through(variant)))
    }
}

impl<'de, D: VariantAccess<'de>> VariantAccess<'de> for Through<D> {
    type Error = D::Error;

    fn unit_variant(self) -> Result<(), D::Error> {
        self.0.unit_variant()
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, D::Error> {
        self.0.newtype_variant_seed(Through(seed))
    }

    requests! { tuple_variant(length: usize) struct_variant(fields: &'static [Name]) }
}
