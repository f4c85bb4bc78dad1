//! A constructor's arguments, before their types are known.

use core::fmt;
use core::num::ParseFloatError;
use core::str::FromStr;

use crate::Error;
use crate::error::Check;

/// A number as written, which may stand for a real or for a count too large for a float.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    /// The nearest float.
    pub real: f64,
    /// The count, if the number is whole and fits.
    pub count: Option<u64>,
}

impl From<f64> for Number {
    fn from(real: f64) -> Self {
        Self {
            real,
            count: Some(real as u64).filter(|&count| count < u64::MAX && count as f64 == real),
        }
    }
}

impl FromStr for Number {
    type Err = ParseFloatError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = Self::from(text.parse::<f64>()?);
        let digits = text
            .split_once('.')
            .filter(|(_, fraction)| fraction.bytes().all(|digit| digit == b'0'));
        let exact = digits.map_or(text, |(whole, _)| whole).parse().ok();
        Ok(Self { count: exact.or(number.count), ..number })
    }
}

impl From<u64> for Number {
    fn from(count: u64) -> Self {
        Self { real: count as f64, count: Some(count) }
    }
}

/// In a form that reads back.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.count {
            Some(count) => write!(f, "{count}"),
            None => write!(f, "{:?}", self.real),
        }
    }
}

/// What is left of the arguments of a family.
pub(crate) struct Arguments<'a>(pub Check, pub &'a [Number]);

impl Arguments<'_> {
    pub fn next<T: Argument>(&mut self, name: &'static str) -> Result<T, Error> {
        T::read(self.1.split_off_first().map_or(f64::NAN.into(), |&number| number), self.0, name)
    }

    pub fn reals(&self) -> impl Iterator<Item = f64> {
        self.1.iter().map(|number| number.real)
    }
}

/// A type that a constructor takes.
pub(crate) trait Argument: Sized {
    fn read(number: Number, check: Check, name: &'static str) -> Result<Self, Error>;
}

impl Argument for f64 {
    fn read(number: Number, _: Check, _: &'static str) -> Result<Self, Error> {
        Ok(number.real)
    }
}

impl Argument for f32 {
    fn read(number: Number, _: Check, _: &'static str) -> Result<Self, Error> {
        Ok(number.real as f32)
    }
}

impl Argument for u64 {
    fn read(number: Number, check: Check, name: &'static str) -> Result<Self, Error> {
        check.that(
            number.count.is_some(),
            name,
            number.real,
            "a whole number from 0 to 2^64 - 1",
        )?;
        Ok(number.count.unwrap_or_default())
    }
}
