//! The families by name. Only [`AnyFamily`] and its error are public API; the rest serves the
//! command line and the project's own checks.

mod any_family;
mod dynamic;
mod number;
#[cfg(feature = "serde")]
mod saved;
mod text;
mod twins;

use alloc::boxed::Box;
use alloc::vec::Vec;

pub use any_family::AnyFamily;
pub use dynamic::{Any, Dynamic};
pub(crate) use number::Arguments;
pub use number::Number;
pub use text::ParseFamilyError;
pub(crate) use twins::ListedTwin;
pub use twins::{AnySingle, Pair, Single, TWINS, Twin};

use crate::Error;
use crate::error::Check;
use crate::fit::{Domain, Plan, Sample};

/// Every family. It is a constant, and what reads it is inlined, so that only a program that
/// chooses a family at run time compiles them all.
pub const FAMILIES: &[Family] = crate::families::ENTRIES;

/// One entry of the catalogue.
#[derive(Debug)]
pub struct Family {
    /// In snake case.
    pub name: &'static str,
    /// The name of its type.
    pub type_name: &'static str,
    /// The names of the parameters, in order.
    pub parameters: &'static [&'static str],
    /// Whether its one parameter is given any number of times.
    pub takes_list: bool,
    /// Another set of parameters that it can be given.
    pub other_form: Option<Form>,
    /// Its sampling method, for the manual.
    pub drawn_by: &'static str,
    /// The parameters at which it is checked, parted by semicolons: ordinary ones first, then hard
    /// ones and both sides of every switch between algorithms.
    pub cases: &'static str,
    pub(crate) fitting: Option<(Domain, Planner)>,
    pub(crate) construct: fn(Arguments<'_>) -> Result<Any, Error>,
}

type Planner = fn(&Sample<'_>) -> Plan;

/// Other parameters of a family, and the way from them to its own.
#[derive(Debug)]
pub struct Form {
    /// Their names, in order.
    pub parameters: &'static [&'static str],
    pub(crate) convert: fn(Arguments<'_>) -> Result<Vec<Number>, Error>,
}

/// A type with an entry in the catalogue.
pub(crate) trait Listed: Sized {
    const ENTRY: Family;

    fn from_arguments(given: Arguments<'_>) -> Result<Self, Error>;

    fn arguments(&self) -> Vec<Number>;
}

impl Family {
    pub(crate) const fn new<F: Listed + Dynamic<V> + 'static, V>(
        name: &'static str,
        type_name: &'static str,
        parameters: &'static [&'static str],
    ) -> Self
    where
        Any: From<Box<dyn Dynamic<V>>>,
    {
        Self {
            name,
            type_name,
            parameters,
            takes_list: false,
            other_form: None,
            drawn_by: "",
            cases: "",
            fitting: None,
            construct: |given| {
                Ok((Box::new(F::from_arguments(given)?) as Box<dyn Dynamic<V>>).into())
            },
        }
    }

    /// The family of this name, whatever its case, hyphens and underscores.
    ///
    /// # Errors
    /// When there is none.
    #[inline]
    pub fn named(name: &str) -> Result<&'static Self, ParseFamilyError> {
        text::find(FAMILIES, name)
    }

    /// Calls the family's constructor.
    ///
    /// # Errors
    /// When the constructor does, a count is not whole, or the arguments are too many or too few.
    pub fn build(&self, arguments: &[Number]) -> Result<Any, Error> {
        let (check, count) = (Check(self.name), arguments.len());
        let complete = self.takes_list || count == self.parameters.len();
        check.count(complete, "the number of arguments", count as u64, "that of the parameters")?;
        (self.construct)(Arguments(check, arguments))
    }

    /// Its [`cases`](Self::cases), each as the text of its arguments.
    pub fn each_case(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.cases.split(';').map(str::trim)
    }

    /// The data that it can be fitted to, if any.
    pub fn fitted_to(&self) -> Option<Domain> {
        self.fitting.map(|(domain, _)| domain)
    }
}
