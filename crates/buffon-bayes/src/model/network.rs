//! A checked, immutable network.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use buffon_dist::flash::NetworkTable;

use super::{Law, NetworkBuilder, Variable};
use crate::Error;

/// A Bayesian network of discrete variables.
///
/// It has no cycle, every row of every table sums to 1, and names are unique. Make one with
/// [`Network::builder`], or read one with `formats::read_file`.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    pub(crate) name: String,
    pub(crate) variables: Vec<Variable>,
    pub(crate) by_name: BTreeMap<String, usize>,
    /// Every variable, each after its parents.
    pub(crate) order: Vec<usize>,
}

impl Network {
    /// Starts an empty network.
    pub fn builder() -> NetworkBuilder {
        NetworkBuilder::default()
    }

    /// The network's name, `network` unless it was given one.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The variables, in the order in which they were declared.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The position of a variable in [`variables`](Self::variables).
    ///
    /// # Errors
    /// [`Error::UnknownVariable`] unless a variable has exactly this name.
    pub fn index(&self, variable: &str) -> Result<usize, Error> {
        self.by_name.get(variable).copied().ok_or_else(|| Error::UnknownVariable(variable.into()))
    }

    /// The variable of this name.
    ///
    /// # Errors
    /// [`Error::UnknownVariable`] if there is none.
    pub fn variable(&self, name: &str) -> Result<&Variable, Error> {
        Ok(&self.variables[self.index(name)?])
    }

    /// A variable's parents, children and children's other parents, in the order of declaration.
    /// Given these, it is independent of all the rest (Pearl 1988).
    ///
    /// # Errors
    /// [`Error::UnknownVariable`] if there is no such variable.
    pub fn markov_blanket(&self, variable: &str) -> Result<Vec<&str>, Error> {
        let centre = self.index(variable)?;
        let mut blanket = BTreeSet::new();
        for (index, member) in self.variables.iter().enumerate() {
            if index == centre || member.parents.contains(&centre) {
                blanket.insert(index);
                blanket.extend(&member.parents);
            }
        }
        blanket.remove(&centre);
        Ok(blanket.into_iter().map(|index| self.variables[index].name()).collect())
    }

    /// The logarithm of the joint probability of `(variable, state)` pairs that name every
    /// variable once; minus infinity if they cannot occur together.
    ///
    /// # Errors
    /// If a name is unknown, or a variable is missing or given twice.
    pub fn ln_probability(&self, assignment: &[(&str, &str)]) -> Result<f64, Error> {
        let mut given = vec![None; self.variables.len()];
        for &(name, state) in assignment {
            let index = self.index(name)?;
            if given[index].replace(self.variables[index].state_index(state)?).is_some() {
                return Err(Error::InvalidQuery(format!("`{name}` is given twice")));
            }
        }
        if let Some(missing) = given.iter().position(Option::is_none) {
            let name = &self.variables[missing].name;
            return Err(Error::InvalidQuery(format!(
                "a joint probability needs a state for every variable, and `{name}` has none"
            )));
        }
        let states: Vec<usize> = given.into_iter().flatten().collect();
        Ok((0..states.len()).map(|index| libm::log(self.conditional(index, &states))).sum())
    }

    /// The network after `do(variable = state)`: the variable loses its parents and always takes
    /// that state (Pearl 1995).
    ///
    /// # Errors
    /// If the variable or the state is unknown.
    pub fn intervene(mut self, variable: &str, state: &str) -> Result<Self, Error> {
        let index = self.index(variable)?;
        let variable = &mut self.variables[index];
        let mut table = vec![0.0; variable.states.len()];
        table[variable.state_index(state)?] = 1.0;
        variable.parents.clear();
        variable.law = Law::Table(table);
        // Equal networks must draw equal samples, however they were arrived at.
        self.order = parents_first(&self.variables);
        Ok(self)
    }

    /// The network as words, from which a [`NetworkTable`] samples without a heap.
    ///
    /// # Errors
    /// As [`Variable::table`].
    pub fn to_words(&self) -> Result<Vec<u64>, Error> {
        let tables = self.variables.iter().map(Variable::table).collect::<Result<Vec<_>, _>>()?;
        let sizes = Vec::from_iter(self.variables.iter().map(|variable| variable.states.len()));
        let step = |&index: &usize| (index, self.variables[index].parents(), &*tables[index]);
        Ok(NetworkTable::words(&sizes, &Vec::from_iter(self.order.iter().map(step))))
    }

    /// The probability of one variable's state given its parents', in a state of all variables.
    fn conditional(&self, index: usize, states: &[usize]) -> f64 {
        let variable = &self.variables[index];
        match &variable.law {
            Law::Table(table) => {
                let family = variable.parents.iter().chain([&index]);
                table[family.fold(0, |at, &v| at * self.variables[v].states.len() + states[v])]
            }
            Law::NoisyMax(gate) => {
                let parents: Vec<usize> = variable.parents.iter().map(|&v| states[v]).collect();
                gate.row(&parents)[states[index]]
            }
        }
    }
}

/// Sorts variables after their parents (Kahn 1962). Those on or below a cycle are left out.
pub(super) fn parents_first(variables: &[Variable]) -> Vec<usize> {
    let mut children = vec![Vec::new(); variables.len()];
    for (child, variable) in variables.iter().enumerate() {
        for &parent in &variable.parents {
            children[parent].push(child);
        }
    }
    let mut waiting: Vec<usize> = variables.iter().map(|v| v.parents.len()).collect();
    let mut order: Vec<usize> = (0..variables.len()).filter(|&v| waiting[v] == 0).collect();
    let mut next = 0;
    while let Some(&parent) = order.get(next) {
        for &child in &children[parent] {
            waiting[child] -= 1;
            if waiting[child] == 0 {
                order.push(child);
            }
        }
        next += 1;
    }
    order
}
