//! The wrappers of a serialiser.

use buffon_core::any_float;
use serde::ser::*;

use super::Through;

type Name = &'static str;

impl<T: Serialize + ?Sized> Serialize for Through<&T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(Through(to))
    }
}

macro_rules! plain {
    ($($method:ident($($argument:ident: $type:ty),*))+) => {$(
        fn $method(self, $($argument: $type),*) -> Result<S::Ok, S::Error> {
            self.0.$method($($argument),*)
        }
    )+};
}

macro_rules! holding_one {
    ($($method:ident($($argument:ident: $type:ty),*))+) => {$(
        fn $method<T: Serialize + ?Sized>(self, $($argument: $type,)* value: &T) -> Result<S::Ok, S::Error> {
            self.0.$method($($argument,)* &Through(value))
        }
    )+};
}

macro_rules! holding_many {
    ($($method:ident($($argument:ident: $type:ty),*) -> $part:ident)+) => {$(
        type $part = Through<S::$part>;

        fn $method(self, $($argument: $type),*) -> Result<Self::$part, S::Error> {
            self.0.$method($($argument),*).map(Through)
        }
    )+};
}

impl<S: Serializer> Serializer for Through<S> {
    type Ok = S::Ok;
    type Error = S::Error;

    fn serialize_f64(self, x: f64) -> Result<S::Ok, S::Error> {
        any_float::serialize(&x, self.0)
    }

    fn serialize_f32(self, x: f32) -> Result<S::Ok, S::Error> {
        if x.is_finite() { self.0.serialize_f32(x) } else { self.serialize_f64(x.into()) }
    }

    plain! {
        serialize_i8(x: i8) serialize_i16(x: i16) serialize_i32(x: i32) serialize_i64(x: i64)
        serialize_u8(x: u8) serialize_u16(x: u16) serialize_u32(x: u32) serialize_u64(x: u64)
        serialize_i128(x: i128) serialize_u128(x: u128) serialize_bool(x: bool)
        serialize_char(x: char) serialize_str(x: &str) serialize_bytes(x: &[u8])
        serialize_none() serialize_unit() serialize_unit_struct(name: Name)
        serialize_unit_variant(name: Name, index: u32, variant: Name)
    }

    holding_one! {
        serialize_some()
        serialize_newtype_struct(name: Name)
        serialize_newtype_variant(name: Name, index: u32, variant: Name)
    }

    holding_many! {
        serialize_seq(length: Option<usize>) -> SerializeSeq
        serialize_map(length: Option<usize>) -> SerializeMap
        serialize_tuple(length: usize) -> SerializeTuple
        serialize_struct(name: Name, length: usize) -> SerializeStruct
        serialize_tuple_struct(name: Name, length: usize) -> SerializeTupleStruct
        serialize_tuple_variant(name: Name, index: u32, variant: Name, length: usize) -> SerializeTupleVariant
        serialize_struct_variant(name: Name, index: u32, variant: Name, length: usize) -> SerializeStructVariant
    }
}

macro_rules! parts {
    ($($part:ident { $($method:ident($($key:ident)?))+ })+) => {$(
        impl<S: $part> $part for Through<S> {
            type Ok = S::Ok;
            type Error = S::Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($key: Name,)? value: &T) -> Result<(), S::Error> {
                self.0.$method($($key,)? &Through(value))
            })+

            fn end(self) -> Result<S::Ok, S::Error> {
                self.0.end()
            }
        }
    )+};
}

parts! {
    SerializeSeq { serialize_element() }
    SerializeMap { serialize_key() serialize_value() }
    SerializeTuple { serialize_element() }
    SerializeStruct { serialize_field(key) }
    SerializeTupleStruct { serialize_field() }
    SerializeTupleVariant { serialize_field() }
    SerializeStructVariant { serialize_field(key) }
}
