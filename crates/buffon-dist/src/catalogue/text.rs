//! A family and its parameters, from text.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use super::{AnyFamily, Arguments, Family, Number};
use crate::Error;
use crate::error::Check;

/// Why a text or a saved form names no distribution.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ParseFamilyError {
    /// No family has this name.
    #[non_exhaustive]
    Name {
        /// What was given.
        given: String,
        /// The names that there are.
        known: Vec<&'static str>,
    },
    /// A parameter is unknown, missing or given twice, or a bracket is not closed.
    Form(String),
    /// A parameter is not a number.
    #[non_exhaustive]
    NotANumber {
        /// The parameter's name.
        name: &'static str,
        /// The start of what was given.
        given: String,
    },
    /// The family refuses a parameter.
    Refused(Error),
}

impl fmt::Display for ParseFamilyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name { given, known } => {
                write!(f, "there is no family {given:?}; there are {}", known.join(", "))
            }
            Self::Form(fault) => f.write_str(fault),
            Self::NotANumber { name, given } if given.contains(',') => write!(
                f,
                "{name}: {given:?} is not a number (give one at a time, with a decimal point)"
            ),
            Self::NotANumber { name, given } => write!(f, "{name}: {given:?} is not a number"),
            Self::Refused(cause) => cause.fmt(f),
        }
    }
}

impl core::error::Error for ParseFamilyError {}

impl From<Error> for ParseFamilyError {
    fn from(cause: Error) -> Self {
        Self::Refused(cause)
    }
}

fn start_of(text: &str) -> String {
    text.chars().take(40).collect()
}

pub(super) fn find(
    all: &'static [Family],
    name: &str,
) -> Result<&'static Family, ParseFamilyError> {
    let plain = |name: &str| name.trim().to_ascii_lowercase().replace(['-', '_', ' '], "");
    let (wanted, names) = (plain(name), all.iter().map(|family| family.name));
    let unknown = || ParseFamilyError::Name { given: start_of(name), known: names.collect() };
    all.iter().find(|family| plain(family.name) == wanted).ok_or_else(unknown)
}

/// Reads `name(argument, ...)`, or the same with spaces between.
pub(super) fn parse(all: &'static [Family], text: &str) -> Result<AnyFamily, ParseFamilyError> {
    let Some((name, rest)) = text.split_once('(') else {
        let mut words = text.split_whitespace();
        return find(all, words.next().unwrap_or_default())?.read(words);
    };
    let (family, inside) = (find(all, name)?, rest.trim_end().strip_suffix(')'));
    let inside =
        inside.ok_or_else(|| family.misuse("it must end with a closing bracket".into()))?;
    let inside = inside.trim().trim_end_matches(',');
    family.read(inside.split(',').filter(|_| !inside.is_empty()))
}

impl Family {
    /// Its name and parameters, as they are typed on the command line.
    pub fn usage(&self) -> String {
        let more = if self.takes_list { "..." } else { "" };
        format!("{} {}{more}", self.name, self.parameters.join(" "))
    }

    fn misuse(&self, fault: String) -> ParseFamilyError {
        ParseFamilyError::Form(format!("{fault}; the form is `{}`", self.usage()))
    }

    /// Builds it from numbers, each of which may follow `name=`.
    ///
    /// # Errors
    /// When they are not its parameters, or it refuses them.
    pub fn read<'a>(
        &'static self,
        words: impl IntoIterator<Item = &'a str>,
    ) -> Result<AnyFamily, ParseFamilyError> {
        let part = |word: &'a str| match word.split_once('=') {
            Some((name, value)) => (Some(name.trim()), value.trim()),
            None => (None, word.trim()),
        };
        let given: Vec<_> = words.into_iter().map(part).collect();
        self.arrange(&given, |name, text| {
            text.parse().map_err(|_| ParseFamilyError::NotANumber { name, given: start_of(text) })
        })
    }

    /// Puts named arguments in their places, and the others in the places that are left.
    pub(super) fn arrange<T: Copy>(
        &'static self,
        given: &[(Option<&str>, T)],
        read: impl Fn(&'static str, T) -> Result<Number, ParseFamilyError>,
    ) -> Result<AnyFamily, ParseFamilyError> {
        let names = || given.iter().filter_map(|(name, _)| *name);
        let knows_all = |known: &[&str]| names().all(|name| known.contains(&name));
        let form = (self.other_form.as_ref())
            .filter(|form| !knows_all(self.parameters) && knows_all(form.parameters));
        let known = form.map_or(self.parameters, |form| form.parameters);
        if let Some(name) = names().find(|name| !known.contains(name)) {
            let is_of_other =
                self.other_form.as_ref().is_some_and(|form| form.parameters.contains(&name));
            return Err(self.misuse(match is_of_other {
                true => format!("{name} does not go with the other parameters"),
                false => format!("there is no parameter {:?}", start_of(name)),
            }));
        } else if self.takes_list && !given.is_empty() {
            let list = given.iter().map(|&(_, value)| read(known[0], value));
            return Ok(AnyFamily::of(self, list.collect::<Result<Vec<_>, _>>()?)?);
        } else if let Some(name) =
            known.iter().find(|&&name| names().filter(|&n| n == name).count() > 1)
        {
            return Err(self.misuse(format!("{name} is given twice")));
        } else if given.len() > known.len() {
            return Err(self.misuse(format!("{} parameters are too many", given.len())));
        }
        let mut unnamed = given.iter().filter(|(name, _)| name.is_none());
        let take = |&name: &&'static str| {
            let found = given.iter().find(|entry| entry.0 == Some(name)).or_else(|| unnamed.next());
            read(name, found.ok_or_else(|| self.misuse(name.to_string() + " is missing"))?.1)
        };
        let numbers = known.iter().map(take).collect::<Result<Vec<_>, _>>()?;
        let converted = form.map(|form| (form.convert)(Arguments(Check(self.name), &numbers)));
        Ok(AnyFamily::of(self, converted.unwrap_or(Ok(numbers))?)?)
    }
}
