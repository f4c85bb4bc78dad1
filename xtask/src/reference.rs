//! Reads the reference tables and the families' cases, for `verify` and for buffon-dist's tests.

use std::path::Path;
use std::{fs, io};

use buffon_dist::catalogue::{Any, Dynamic, FAMILIES, Family, Number};

/// A family at one set of parameters.
pub struct Case {
    /// The family's name and its parameters, as written.
    pub label: String,
    pub distribution: Any,
}

impl Case {
    /// From a label such as `gamma 2.5 1`. Panics if that is no valid distribution.
    pub fn new(label: &str) -> Self {
        let mut words = label.split_whitespace();
        let family = Family::named(words.next().unwrap_or_default()).expect(label);
        let arguments: Vec<Number> = words.map(|word| word.parse().expect(label)).collect();
        Self { label: label.to_owned(), distribution: family.build(&arguments).expect(label) }
    }
}

/// Every case of every family.
pub fn cases() -> Vec<Case> {
    let of = |family: &'static Family| {
        family.each_case().map(|case| Case::new(&format!("{} {case}", family.name)))
    };
    FAMILIES.iter().flat_map(of).collect()
}

/// One row of a table.
#[derive(Debug)]
pub struct Row {
    pub function: String,
    pub parameters: Vec<f64>,
    pub x: f64,
    pub expected: f64,
    pub condition: f64,
}

impl Row {
    fn parse(line: &str) -> Option<Self> {
        let [function, parameters, x, expected, condition] =
            line.split(',').collect::<Vec<_>>()[..]
        else {
            return None;
        };
        Some(Self {
            function: function.to_owned(),
            parameters: parameters
                .split(' ')
                .map(|text| text.parse().ok())
                .collect::<Option<_>>()?,
            x: x.parse().ok()?,
            expected: expected.parse().ok()?,
            condition: condition.parse().ok()?,
        })
    }

    /// What buffon gives for this row; NaN for an error.
    pub fn evaluate(&self, family: &Family) -> f64 {
        let arguments: Vec<Number> = self.parameters.iter().map(|&value| value.into()).collect();
        match family.build(&arguments) {
            Ok(Any::Real(distribution)) => self.apply(&*distribution, self.x, |x| x),
            Ok(Any::Count(distribution)) => self.apply(&*distribution, self.x as u64, |k| k as f64),
            Err(_) => f64::NAN,
        }
    }

    fn apply<T: Copy + PartialOrd + std::fmt::Debug>(
        &self,
        distribution: &dyn Dynamic<T>,
        point: T,
        real: fn(T) -> f64,
    ) -> f64 {
        match self.function.as_str() {
            "cdf" => distribution.cdf(point),
            "sf" => distribution.sf(point),
            "quantile" => distribution.quantile(self.x).map_or(f64::NAN, real),
            "isf" => distribution.isf(self.x).map_or(f64::NAN, real),
            _ => distribution.ln_density(&point),
        }
    }

    /// The error of `got` over the row's tolerance: at most 1 to pass, and infinite for NaN.
    pub fn miss(&self, got: f64) -> f64 {
        let floor = if self.function.starts_with("ln_") { 1.0 } else { 0.0 };
        let error = (got - self.expected).abs() / self.expected.abs().max(floor);
        let must_be_exact =
            self.condition == 0.0 && ["quantile", "isf"].contains(&self.function.as_str());
        if got == self.expected {
            0.0
        } else if must_be_exact || error.is_nan() {
            f64::INFINITY
        } else {
            error / (8.0 * f64::EPSILON * self.condition).max(1e-13)
        }
    }
}

/// Each table in `folder`, with its family, in the catalogue's order.
pub fn tables(folder: &Path) -> io::Result<Vec<(&'static Family, Vec<Row>)>> {
    let mut tables = Vec::new();
    for family in FAMILIES {
        let path = folder.join(family.name).with_extension("csv");
        if path.exists() {
            let broken = |line| {
                io::Error::other(format!("{}: cannot read the row `{line}`", path.display()))
            };
            let text = fs::read_to_string(&path)?;
            let rows =
                text.lines().skip(1).map(|line| Row::parse(line).ok_or_else(|| broken(line)));
            tables.push((family, rows.collect::<io::Result<_>>()?));
        }
    }
    Ok(tables)
}
