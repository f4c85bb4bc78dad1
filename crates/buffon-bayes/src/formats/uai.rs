//! Reads the model and evidence files of the UAI inference competitions.
//!
//! Variables and states have no names, so each is named by its position. The last variable of a
//! scope is the child, and changes fastest in its table.

use std::format;
use std::string::ToString;
use std::vec::Vec;

use super::scanner::{Comments, Scanner};
use crate::Network;
use crate::model::MAX_STATES;
use crate::model::draft::{Declaration, Definition, Draft, Fault};
use crate::model::tabulate::Body;

pub(super) fn parse(text: &str) -> Result<Draft<'_>, Fault> {
    let scanner = &mut Scanner::new(text, Comments::Hash);
    if scanner.peek_word().eq_ignore_ascii_case("markov") {
        return Fault::at(scanner.place(), "this is a Markov network, not a Bayesian one");
    }
    if !scanner.eat_word("bayes") {
        return scanner.unexpected("`BAYES`");
    }
    let mut draft = Draft::default();
    let mut all_states = 0;
    for index in 0..scanner.count("the number of variables")? {
        let at = scanner.place();
        let size = scanner.count("a number of states")?;
        if size > MAX_STATES {
            return Fault::at(
                at,
                format!("`{index}` has {size} states; the limit is {MAX_STATES}"),
            );
        }
        // Each state needs a number further on, which bounds what a short file can ask for.
        all_states += size;
        if all_states > text.len() {
            return Fault::at(at, "the file is too short for the states that it declares");
        }
        let states = (0..size).map(|state| state.to_string()).collect();
        draft.declarations.push(Declaration { at, name: index.to_string(), states });
    }

    let mut scopes = Vec::new();
    for _ in 0..scanner.count("the number of tables")? {
        let at = scanner.place();
        let mut scope = Vec::new();
        for _ in 0..scanner.count("the size of a scope")? {
            scope.push(scanner.count("the number of a variable")?.to_string());
        }
        let Some(child) = scope.pop() else { return Fault::at(at, "a table has no variables") };
        scopes.push((child, scope));
    }
    for (child, parents) in scopes {
        let at = scanner.place();
        let entries = 0..scanner.count("the size of a table")?;
        let table = entries.map(|_| scanner.probability()).collect::<Result<_, _>>()?;
        draft.definitions.push(Definition { at, child, parents, body: Body::Table(table) });
    }
    if scanner.is_done() { Ok(draft) } else { scanner.unexpected("the end of the file") }
}

pub(super) fn parse_evidence<'a>(
    text: &str,
    network: &'a Network,
) -> Result<Vec<(&'a str, &'a str)>, Fault> {
    let scanner = &mut Scanner::new(text, Comments::Hash);
    let mut numbers = Vec::new();
    while !scanner.is_done() {
        numbers.push((scanner.place(), scanner.count("a whole number")?));
    }
    let holds = |count: usize, pairs: &[_]| count.checked_mul(2) == Some(pairs.len());
    let pairs = match &numbers[..] {
        [(_, count), pairs @ ..] if holds(*count, pairs) => pairs,
        // Until 2014 the file began with its number of cases.
        [(_, 1), (_, count), pairs @ ..] if holds(*count, pairs) => pairs,
        _ => {
            let wanted = "expected one case: a count, then that many pairs of variable and state";
            return Fault::at(0, wanted);
        }
    };
    let name = |&[(at, variable), (_, state)]: &[(usize, usize); 2]| {
        let Some(found) = network.variables().get(variable) else {
            let last = network.variables().len() - 1;
            return Fault::at(at, format!("there is no variable {variable}, only 0 to {last}"));
        };
        let Some(name) = found.states().get(state) else {
            let last = found.states().len() - 1;
            return Fault::at(
                at,
                format!("variable {variable} has no state {state}, only 0 to {last}"),
            );
        };
        Ok((found.name(), name.as_str()))
    };
    pairs.as_chunks().0.iter().map(name).collect()
}
