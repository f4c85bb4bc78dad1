//! Columns that tell chains apart, or the parameters of a long table.

use anyhow::ensure;

use super::Roles;
use super::counters::{DRAW_NAMES, INDEX_NAMES};
use super::runs::*;
use crate::diagnose::remarks::Said;

const CHAIN_NAMES: [&str; 6] = ["chain", "chains", "chain_id", "chain id", "chain_index", "walker"];
const VARIABLE_NAMES: [&str; 7] =
    ["variable", "variables", "parameter", "parameters", "param", "name", "term"];

impl<'s> Roles<'s> {
    pub(super) fn find_variable(&mut self, said: &mut Said) -> anyhow::Result<()> {
        let is_text = |column: &usize| self.sheet.columns[*column].is_text();
        if let Some(column) = self.named(&VARIABLE_NAMES).into_iter().find(is_text)
            && self.runs[0].variable.is_empty()
        {
            let runs = split(&self.runs, (self.sheet, column), as_variable)?;
            if are_long(&runs)
                && (runs.len() > self.runs.len() || !self.named(&["value"]).is_empty())
            {
                self.take_variable(column, runs, said);
            }
        }
        Ok(())
    }

    pub(super) fn take_variable(&mut self, column: usize, runs: Vec<Run<'s>>, said: &mut Said) {
        let (title, _) = self.spelled(column);
        said.notes
            .push(format!("it is read as a long table, in which {title} names the parameters"));
        self.runs = runs;
        self.take(column);
    }

    pub(super) fn find_chain(&mut self, said: &mut Said) -> anyhow::Result<()> {
        let named = if self.has_chains() { Vec::new() } else { self.named(&CHAIN_NAMES) };
        let splits = named.iter().map(|&column| (column, self.as_chains(column)));
        let (mut fitting, unfit): (Vec<_>, Vec<_>) = splits.partition(|(_, runs)| runs.is_ok());
        ensure!(fitting.len() < 2, "two columns may tell chains apart; choose one with --chain");
        for (column, refusal) in unfit {
            if fitting.is_empty() && self.sheet.columns[column].is_discrete() {
                return refusal.map(drop);
            }
            let (title, value) = self.spelled(column);
            said.notes.push(format!(
                "{title} is read as a parameter, since it does not look like labels; if it tells chains apart, give --chain {value}"
            ));
        }
        if let Some((column, runs)) = fitting.pop() {
            self.runs = runs?;
            self.take(column);
        }
        // pandas leaves the keys of joined tables unnamed, before the rows' own numbers.
        let mut leading = self.leading();
        leading.retain(|&at| self.is_named(at, &INDEX_NAMES));
        if let [.., keys, _] = leading[..]
            && !self.has_chains()
            && self.is_named(keys, &["", "level_0"])
            && let Ok(runs) = split(&self.runs, (self.sheet, keys), as_chain)
            && runs.len() > self.runs.len()
            && are_orderly(&runs)
        {
            self.take_chain(keys, runs, said);
        }
        Ok(())
    }

    /// The chains that a column tells apart, if its contents are such as labels have.
    fn as_chains(&self, column: usize) -> anyhow::Result<Vec<Run<'s>>> {
        let (contents, (title, value)) = (&self.sheet.columns[column], self.spelled(column));
        let runs = split(&self.runs, (self.sheet, column), as_chain)?;
        let is_numbered = |counter| {
            let pattern = |runs| pattern(runs, &self.sheet.columns[counter]);
            pattern(&runs) < Pattern::Varies && pattern(&self.runs) > Pattern::Rises
        };
        let mut counters = self.draw.into_iter().chain(self.named(&DRAW_NAMES));
        let is_like_labels = runs.len() == self.runs.len()
            || contents.is_text()
            || are_orderly(&runs)
            || are_long(&runs) && (are_equal(&runs) || counters.any(is_numbered));
        ensure!(
            contents.is_discrete() && is_like_labels,
            "{title} has whole numbers, but not in blocks or turns as chains do; give --chain {value} if it tells chains apart, or --keep {value} if it is a parameter"
        );
        Ok(runs)
    }

    pub(super) fn take_chain(&mut self, column: usize, runs: Vec<Run<'s>>, said: &mut Said) {
        let (title, value) = self.spelled(column);
        said.notes.push(format!(
            "{title} is taken to tell chains apart; if it tells parameters apart, give --variable {value}"
        ));
        self.runs = runs;
        self.take(column);
    }

    /// Points out a parameter that looks like the label of chains.
    pub(super) fn note_blocks(&self, said: &mut Said) {
        let is_like_labels = |&column: &usize| {
            let contents = &self.sheet.columns[column];
            contents.is_discrete()
                && !contents.is_text()
                && split(&self.runs, (self.sheet, column), as_chain)
                    .is_ok_and(|runs| runs.len() > self.runs.len() && are_orderly(&runs))
        };
        if !self.has_chains()
            && let Some(column) = self.open().find(is_like_labels)
        {
            let (title, value) = self.spelled(column);
            said.notes.push(format!(
                "{title} is read as a parameter; if it tells chains apart, give --chain {value}"
            ));
        }
    }
}
