//! From the ways in which probabilities are given to a table whose rows sum to 1.
#![cfg_attr(not(feature = "formats"), expect(dead_code, reason = "readers use the other forms"))]

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use super::draft::{Fault, Indexed};
use super::noisy_max::NoisyMax;
use super::{Law, combinations, for_each_combination};
use crate::error::Listed;

/// A row this close to summing to 1 is normalised without a word. The last digits let in a row
/// that is exactly on the limit in decimal.
const ROUNDING: f64 = 1e-4 + 1e-12;
/// A row of a file this close to summing to 1 is normalised with a warning.
const SLOPPINESS: f64 = 0.02 + 1e-12;
/// A noisy-MAX gate with at most this many entries becomes a plain table.
const SMALL_GATE: u64 = 1 << 10;

/// Which rows that do not sum to 1 are mended.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Tolerance {
    Rounding,
    Sloppiness,
    Counts,
}

/// Names a variable's state, given the names of its parents' states.
pub(crate) type Rule = Box<dyn Fn(&[&str]) -> String>;

/// A row given for the parents' states that it names, or for all other rows if it names none.
pub(crate) struct LabelledRow<'a> {
    pub at: usize,
    pub labels: Vec<&'a str>,
    pub values: Vec<f64>,
}

/// The probabilities of one variable, as they were given.
pub(crate) enum Body<'a> {
    /// The variable's own state changes fastest.
    Table(Vec<f64>),
    /// The variable's own state changes slowest.
    Transposed(Vec<f64>),
    Rows(Vec<LabelledRow<'a>>),
    /// The one state that each row allows.
    Outcomes(Vec<String>),
    Rule(Rule),
    /// A row for each state of each parent, and then the leak.
    NoisyMax(Vec<f64>),
    /// For each parent its active state and that state's strength, and the leak.
    NoisyOr(Vec<(String, f64)>, f64),
}

/// A variable and its parents.
pub(super) struct Family<'a> {
    pub at: usize,
    pub child: &'a Indexed<'a>,
    pub parents: Vec<&'a Indexed<'a>>,
    pub tolerance: Tolerance,
}

impl Indexed<'_> {
    fn size(&self) -> usize {
        self.declared.states.len()
    }

    fn position(&self, state: &str, at: usize) -> Result<usize, Fault> {
        self.positions.get(state).copied().ok_or_else(|| {
            let (name, states) = (&self.declared.name, Listed(&self.declared.states));
            Fault {
                at,
                reason: format!("`{name}` has no state `{state}`; its states are {states}"),
            }
        })
    }
}

impl Family<'_> {
    /// How many numbers inference will hold for this variable.
    pub fn entries(&self, body: &Body<'_>) -> u64 {
        let size = self.child.size();
        match body {
            Body::NoisyMax(_) | Body::NoisyOr(..) => combinations([self.gate_rows(), size, size]),
            _ => self.table_entries(),
        }
    }

    /// The checked distribution. The caller has made sure that [`Self::entries`] is not huge.
    pub fn law(&self, body: Body<'_>, warnings: &mut Vec<String>) -> Result<Law, Fault> {
        let (size, entries) = (self.child.size(), self.table_entries() as usize);
        let mut places = Vec::new();
        let mut table = match body {
            Body::Table(table) => self.counted(table, entries, "numbers")?,
            Body::Transposed(table) => {
                let (table, rows) = (self.counted(table, entries, "numbers")?, entries / size);
                (0..entries).map(|at| table[at % size * rows + at / size]).collect()
            }
            Body::Rows(rows) => self.place_rows(&rows, &mut places)?,
            Body::Outcomes(outcomes) => self.certain(outcomes)?,
            Body::Rule(rule) => self.certain(self.apply(&rule))?,
            Body::NoisyMax(rows) => return self.gate(rows, warnings),
            Body::NoisyOr(causes, leak) => {
                return self.gate(self.or_rows(&causes, leak)?, warnings);
            }
        };
        self.normalise(&mut table, &places, |row| self.row_name(row), warnings)?;
        Ok(Law::Table(table))
    }

    fn name(&self) -> &str {
        &self.child.declared.name
    }

    fn table_entries(&self) -> u64 {
        combinations(self.parents.iter().chain([&self.child]).map(|member| member.size()))
    }

    fn gate_rows(&self) -> usize {
        1 + self.parents.iter().map(|parent| parent.size()).sum::<usize>()
    }

    fn row_name(&self, mut row: usize) -> String {
        let mut labels = Vec::new();
        for parent in self.parents.iter().rev() {
            let state = &parent.declared.states[row % parent.size()];
            labels.push(format!("{}={state}", parent.declared.name));
            row /= parent.size();
        }
        labels.reverse();
        if labels.is_empty() {
            "the row".into()
        } else {
            format!("the row ({})", labels.join(", "))
        }
    }

    fn counted<T>(&self, items: Vec<T>, wanted: usize, noun: &str) -> Result<Vec<T>, Fault> {
        if items.len() == wanted {
            return Ok(items);
        }
        let (name, found) = (self.name(), items.len());
        Fault::at(self.at, format!("the table of `{name}` has {found} {noun}, and needs {wanted}"))
    }

    /// Puts labelled rows in order, and notes in `places` where each came from.
    fn place_rows(
        &self,
        rows: &[LabelledRow<'_>],
        places: &mut Vec<usize>,
    ) -> Result<Vec<f64>, Fault> {
        let (name, size) = (self.name(), self.child.size());
        let mut sources = vec![None; self.table_entries() as usize / size];
        let mut default = None;
        for row in rows {
            let (numbers, labels, parents) =
                (row.values.len(), row.labels.len(), self.parents.len());
            if numbers != size {
                let reason = format!("a row of `{name}` has {numbers} numbers, and needs {size}");
                return Fault::at(row.at, reason);
            }
            let source = if labels == 0 {
                &mut default
            } else if labels == parents {
                let mut index = 0;
                for (parent, label) in self.parents.iter().zip(&row.labels) {
                    index = index * parent.size() + parent.position(label, row.at)?;
                }
                &mut sources[index]
            } else {
                let reason =
                    format!("a row of `{name}` names {labels} states for {parents} parents");
                return Fault::at(row.at, reason);
            };
            if source.replace(row).is_some() {
                let label = if labels == 0 { "default".into() } else { row.labels.join(", ") };
                return Fault::at(row.at, format!("duplicate row: `{name}` has ({label}) twice"));
            }
        }
        let mut table = Vec::new();
        for (index, source) in sources.into_iter().enumerate() {
            let Some(row) = source.or(default) else {
                let row = self.row_name(index);
                return Fault::at(
                    self.at,
                    format!("{row} of `{name}` is missing, with no default"),
                );
            };
            table.extend(&row.values);
            places.push(row.at);
        }
        Ok(table)
    }

    fn apply(&self, rule: &Rule) -> Vec<String> {
        let sizes: Vec<usize> = self.parents.iter().map(|parent| parent.size()).collect();
        let mut outcomes = Vec::new();
        for_each_combination(&sizes, |states| {
            let names = self.parents.iter().zip(states).map(|(p, &s)| &*p.declared.states[s]);
            outcomes.push(rule(&names.collect::<Vec<_>>()));
        });
        outcomes
    }

    fn certain(&self, outcomes: Vec<String>) -> Result<Vec<f64>, Fault> {
        let (size, entries) = (self.child.size(), self.table_entries() as usize);
        let outcomes = self.counted(outcomes, entries / size, "resulting states")?;
        let mut table = vec![0.0; entries];
        for (row, outcome) in table.chunks_mut(size).zip(outcomes) {
            row[self.child.position(&outcome, self.at)?] = 1.0;
        }
        Ok(table)
    }

    fn or_rows(&self, causes: &[(String, f64)], leak: f64) -> Result<Vec<f64>, Fault> {
        let mut rows = Vec::new();
        for (parent, (state, strength)) in self.parents.iter().zip(causes) {
            let active = parent.position(state, self.at)?;
            let chances = (0..parent.size()).map(|s| if s == active { *strength } else { 0.0 });
            rows.extend(chances.flat_map(|on| [on, 1.0 - on]));
        }
        rows.extend([leak, 1.0 - leak]);
        Ok(rows)
    }

    fn gate(&self, rows: Vec<f64>, warnings: &mut Vec<String>) -> Result<Law, Fault> {
        let size = self.child.size();
        let mut rows = self.counted(rows, self.gate_rows() * size, "parameters")?;
        self.normalise(&mut rows, &[], |row| format!("parameter row {}", row + 1), warnings)?;
        let mut rest = rows.into_iter();
        let effects = self.parents.iter().map(|p| rest.by_ref().take(p.size() * size).collect());
        let gate = NoisyMax { effects: effects.collect(), leak: rest.collect() };
        if self.table_entries() > SMALL_GATE {
            return Ok(Law::NoisyMax(gate));
        }
        self.law(Body::Table(gate.table()), warnings)
    }

    fn normalise(
        &self,
        table: &mut [f64],
        places: &[usize],
        row_name: impl Fn(usize) -> String,
        warnings: &mut Vec<String>,
    ) -> Result<(), Fault> {
        let name = self.name();
        let (mut mended, mut first_mended) = (0, None);
        for (index, row) in table.chunks_mut(self.child.size()).enumerate() {
            let at = places.get(index).copied().unwrap_or(self.at);
            if let Some(bad) = row.iter().find(|entry| !(**entry >= 0.0 && entry.is_finite())) {
                let row = row_name(index);
                return Fault::at(at, format!("{row} of `{name}` holds {bad}, not a probability"));
            }
            let sum: f64 = row.iter().sum();
            let miss = (sum - 1.0).abs();
            if miss > ROUNDING {
                let counts =
                    row.iter().all(|&x| x == libm::trunc(x)) || row.iter().any(|&x| x > 1.0);
                let mendable = match self.tolerance {
                    Tolerance::Rounding => false,
                    Tolerance::Counts if counts => sum > 0.0 && sum.is_finite(),
                    Tolerance::Counts | Tolerance::Sloppiness => miss <= SLOPPINESS,
                };
                if !mendable {
                    let (row, sum) = (row_name(index), sum as f32);
                    return Fault::at(at, format!("{row} of `{name}` sums to {sum}, not to 1"));
                }
                mended += 1;
                first_mended.get_or_insert((index, sum as f32));
            }
            // A row that was normalised before stays as it is, so that files round-trip exactly.
            let divisor = if miss > 2.0 * f64::EPSILON * row.len() as f64 { sum } else { 1.0 };
            row.iter_mut().for_each(|entry| *entry = entry.abs() / divisor);
        }
        if let Some((index, sum)) = first_mended {
            let row = row_name(index);
            let others = if mended > 1 { format!(", like {} more", mended - 1) } else { "".into() };
            warnings.push(format!("{row} of `{name}` sums to {sum} and was normalised{others}"));
        }
        Ok(())
    }
}
