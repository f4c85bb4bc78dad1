//! Columns that tell chains apart, or the parameters of a long table.

use anyhow::ensure;

use super::Roles;
use super::counters::{DRAW_NAMES, INDEX_NAMES};
use super::runs::*;
use crate::diagnose::remarks::Said;

const CHAIN_NAMES: [&str; 5] = ["chain", "chains", "chain_id", "chain id", "chain_index"];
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
        for column in if self.has_chains() { Vec::new() } else { self.named(&CHAIN_NAMES) } {
            let (title, value) = self.spelled(column);
            if !self.sheet.columns[column].is_discrete() {
                said.notes.push(format!(
                    "{title} is read as a parameter, since it holds fractions; if it tells chains apart, give --chain {value}"
                ));
                continue;
            }
            ensure!(
                !self.has_chains(),
                "two columns may tell chains apart; choose one with --chain"
            );
            let runs = split(&self.runs, (self.sheet, column), as_chain)?;
            let is_numbered = |counter| {
                let pattern = |runs| pattern(runs, &self.sheet.columns[counter]);
                pattern(&runs) < Pattern::Varies && pattern(&self.runs) > Pattern::Rises
            };
            let mut counters = self.draw.into_iter().chain(self.named(&DRAW_NAMES));
            ensure!(
                runs.len() == self.runs.len()
                    || self.sheet.columns[column].is_text()
                    || are_orderly(&runs)
                    || are_long(&runs) && (are_equal(&runs) || counters.any(is_numbered)),
                "{title} has whole numbers, but not in blocks or turns as chains do; give --chain {value} if it tells chains apart, or --keep {value} if it is a parameter"
            );
            self.runs = runs;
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

    pub(super) fn take_chain(&mut self, column: usize, runs: Vec<Run<'s>>, said: &mut Said) {
        let (title, value) = self.spelled(column);
        said.notes.push(format!(
            "{title} is taken to tell chains apart; if it tells parameters apart, give --variable {value}"
        ));
        self.runs = runs;
        self.take(column);
    }

    /// Points out a parameter that looks like the label of chains laid end to end.
    pub(super) fn note_blocks(&self, said: &mut Said) {
        for column in if self.has_chains() { Vec::new() } else { self.leading() } {
            if let Ok(runs) = split(&self.runs, (self.sheet, column), as_chain)
                && runs.len() > self.runs.len()
                && are_orderly(&runs)
                && !self.sheet.columns[column].is_text()
            {
                let (title, value) = self.spelled(column);
                said.notes.push(format!(
                    "{title} is read as a parameter; if it tells chains apart, give --chain {value}"
                ));
            }
        }
    }
}
