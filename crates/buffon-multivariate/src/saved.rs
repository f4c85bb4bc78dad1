//! Saved forms, which hold the constructors' arguments. A matrix is the list of its entries, column
//! after column, so that a fixed and a run-time dimension are saved alike.

use core::fmt;
use core::marker::PhantomData;

use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, OMatrix, OVector, U1};
use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::ellipsoid::Form;
use crate::{
    Dirichlet, Error, InverseWishart, Lkj, Multinomial, MultivariateNormal, MultivariateT, Wishart,
};

/// A vector, or a square matrix.
struct Entries<R: Dim, C: Dim>(OMatrix<f64, R, C>)
where
    DefaultAllocator: Allocator<R, C>;

impl<R: Dim, C: Dim> Serialize for Entries<R, C>
where
    DefaultAllocator: Allocator<R, C>,
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.as_slice())
    }
}

impl<'de, R: Dim, C: Dim> Deserialize<'de> for Entries<R, C>
where
    DefaultAllocator: Allocator<R, C>,
{
    fn deserialize<S: Deserializer<'de>>(deserializer: S) -> Result<Self, S::Error> {
        deserializer.deserialize_seq(Reader(PhantomData))
    }
}

struct Reader<R, C>(PhantomData<(R, C)>);

impl<'de, R: Dim, C: Dim> Visitor<'de> for Reader<R, C>
where
    DefaultAllocator: Allocator<R, C>,
{
    type Value = Entries<R, C>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("as many numbers as the dimension asks for")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let zeros = |rows, columns| {
            OMatrix::from_element_generic(R::from_usize(rows), C::from_usize(columns), 0.0)
        };
        #[cfg(feature = "alloc")]
        if R::try_to_usize().is_none() {
            let mut entries = alloc::vec::Vec::new();
            while let Some(entry) = list.next_element()? {
                entries.push(entry);
            }
            let columns = C::try_to_usize().unwrap_or(entries.len().isqrt());
            let rows = if C::try_to_usize().is_some() { entries.len() } else { columns };
            if rows * columns != entries.len() {
                return Err(de::Error::invalid_length(entries.len(), &self));
            }
            let mut matrix = zeros(rows, columns);
            matrix.as_mut_slice().copy_from_slice(&entries);
            return Ok(Entries(matrix));
        }
        let mut matrix = zeros(R::try_to_usize().unwrap_or(0), C::try_to_usize().unwrap_or(0));
        for (count, entry) in matrix.iter_mut().enumerate() {
            *entry = list.next_element()?.ok_or_else(|| de::Error::invalid_length(count, &self))?;
        }
        match list.next_element::<f64>()? {
            Some(_) => Err(de::Error::invalid_length(matrix.len() + 1, &self)),
            None => Ok(Entries(matrix)),
        }
    }
}

/// What a normal's matrix is.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Form", rename_all = "snake_case", bound = "")]
enum SavedForm<D: Dim>
where
    DefaultAllocator: Allocator<D>,
{
    Covariance,
    Precision,
    /// The covariance of a conditional of a singular normal, with its blur.
    Conditional(Entries<D, U1>),
}

impl<D: Dim> SavedForm<D>
where
    DefaultAllocator: Allocator<D> + Allocator<D, D>,
{
    fn of(MultivariateNormal { shape }: &MultivariateNormal<D>) -> Self {
        match shape.form {
            Form::Precision => Self::Precision,
            Form::Covariance if shape.blur.iter().all(|&blur| blur == 0.0) => Self::Covariance,
            Form::Covariance => Self::Conditional(Entries(shape.blur.clone())),
        }
    }

    fn build(
        self,
        mean: OVector<f64, D>,
        matrix: OMatrix<f64, D, D>,
    ) -> Result<MultivariateNormal<D>, Error> {
        match self {
            Self::Covariance => MultivariateNormal::with_covariance(mean, matrix),
            Self::Precision => MultivariateNormal::with_precision(mean, matrix),
            Self::Conditional(Entries(blur)) => {
                Error::check_size("the number of rounding errors", blur.len(), mean.len())?;
                let is_size = |x| (0.0..f64::INFINITY).contains(&x);
                Error::check_vector("rounding error", blur.as_slice(), "finite, from 0", is_size)?;
                let shape = MultivariateNormal::with_covariance(mean, matrix)?.shape;
                Ok(MultivariateNormal { shape: shape.with_blur(blur) })
            }
        }
    }
}

macro_rules! saved {
    ($type:ident where [$($bounds:tt)+], |$this:ident| { $($field:ident: $saved:ty = $value:expr),+ } => $build:expr) => {
        const _: () = {
            #[derive(Serialize, Deserialize)]
            #[serde(deny_unknown_fields, bound = "")]
            struct Parameters<D: Dim> where DefaultAllocator: $($bounds)+ {
                $($field: $saved),+
            }

            impl<D: Dim> Serialize for $type<D> where DefaultAllocator: $($bounds)+ {
                fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    let $this = self;
                    Parameters::<D> { $($field: $value),+ }.serialize(serializer)
                }
            }

            impl<'de, D: Dim> Deserialize<'de> for $type<D> where DefaultAllocator: $($bounds)+ {
                fn deserialize<S: Deserializer<'de>>(deserializer: S) -> Result<Self, S::Error> {
                    let Parameters::<D> { $($field),+ } = Parameters::deserialize(deserializer)?;
                    $build.map_err(de::Error::custom)
                }
            }
        };
    };
}

saved!(MultivariateNormal where [Allocator<D> + Allocator<D, D>], |this| {
    mean: Entries<D, U1> = Entries(this.mean().clone()),
    form: SavedForm<D> = SavedForm::of(this),
    matrix: Entries<D, D> = Entries(this.shape.matrix.clone())
} => form.build(mean.0, matrix.0));
saved!(MultivariateT where [Allocator<D> + Allocator<D, D>], |this| {
    loc: Entries<D, U1> = Entries(this.loc().clone()),
    scale: Entries<D, D> = Entries(this.scale().clone()),
    nu: f64 = this.nu()
} => Self::new(loc.0, scale.0, nu));
saved!(Dirichlet where [Allocator<D>], |this| {
    concentrations: Entries<D, U1> = Entries(this.concentrations().clone())
} => Self::new(concentrations.0));
saved!(Multinomial where [Allocator<D>], |this| {
    n: u64 = this.n(),
    weights: Entries<D, U1> = Entries(this.weights().clone())
} => Self::new(n, weights.0));
saved!(Wishart where [Allocator<D> + Allocator<D, D>], |this| {
    nu: f64 = this.nu(),
    scale: Entries<D, D> = Entries(this.scale().clone())
} => Self::new(nu, scale.0));
saved!(InverseWishart where [Allocator<D> + Allocator<D, D>], |this| {
    nu: f64 = this.nu(),
    scale: Entries<D, D> = Entries(this.scale().clone())
} => Self::new(nu, scale.0));
saved!(Lkj where [Allocator<D>], |this| {
    dimension: Rows<D> = Rows(D::from_usize(this.dimension())),
    eta: f64 = this.eta()
} => Self::new(dimension.0, eta));

/// A dimension, as a number.
struct Rows<D>(D);

impl<D: Dim> Serialize for Rows<D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.value().serialize(serializer)
    }
}

impl<'de, D: Dim> Deserialize<'de> for Rows<D> {
    fn deserialize<S: Deserializer<'de>>(deserializer: S) -> Result<Self, S::Error> {
        let rows = usize::deserialize(deserializer)?;
        let fits = Error::check_size("the dimension", rows, D::try_to_usize().unwrap_or(rows));
        fits.map(|()| Self(D::from_usize(rows))).map_err(de::Error::custom)
    }
}
