//! Columns that number the rows, and what it means when their numbers repeat.

use anyhow::bail;

use super::Roles;
use super::runs::*;
use crate::diagnose::remarks::Said;

pub const DRAW_NAMES: [&str; 6] = ["draw", "draws", "iteration", "iterations", "iter", "step"];
/// What R and pandas call a column of row numbers once they have read it back.
pub const INDEX_NAMES: [&str; 7] = ["", "x", "index", "level_0", "level_1", "v1", "row"];
/// A column of any other name must count this many rows, to be taken for their numbers.
const TELLING_ROWS: usize = 20;

impl Roles<'_> {
    /// Sets aside the columns that number the rows. The first to be found orders the draws.
    pub(super) fn find_counters(&mut self, said: &mut Said) -> anyhow::Result<()> {
        if let Some(counter) = self.draw {
            self.explain_repeats(counter, said)?;
        }
        for column in self.named(&DRAW_NAMES) {
            match self.pattern_once_explained(column, said)? {
                Pattern::Counts => self.take_counter(column, None),
                Pattern::Rises => self.take_counter(column, Some(said)),
                // These are refused when they come to order the draws.
                Pattern::Repeats if self.draw.is_none() => self.take_counter(column, None),
                _ => {
                    self.sheet.require_numbers(column)?;
                    let (title, value) = self.spelled(column);
                    said.notes.push(format!(
                        "{title} is read as a parameter, since it does not count the rows; if it orders the draws, give --draw {value}"
                    ));
                }
            }
        }
        for column in self.leading().into_iter().rev() {
            let is_telling =
                self.is_named(column, &INDEX_NAMES) || self.sheet.lines.len() >= TELLING_ROWS;
            if is_telling
                && self.values.contains(&column)
                && self.pattern_once_explained(column, said)? == Pattern::Counts
            {
                let is_named = !self.sheet.columns[column].name.is_empty();
                self.take_counter(column, is_named.then_some(said));
            }
        }
        Ok(())
    }

    /// With a note, if it might have been a parameter.
    fn take_counter(&mut self, column: usize, said: Option<&mut Said>) {
        let (title, value) = self.spelled(column);
        let note = format!(
            "{title} is taken to number the rows; if it is a parameter, give --keep {value}"
        );
        if let Some(said) = said {
            said.notes.push(note);
        }
        self.draw.get_or_insert(column);
        self.take(column);
    }

    fn pattern_once_explained(
        &mut self,
        column: usize,
        said: &mut Said,
    ) -> anyhow::Result<Pattern> {
        if self.draw.is_none() {
            self.explain_repeats(column, said)?;
        }
        Ok(pattern(&self.runs, &self.sheet.columns[column]))
    }

    /// Looks for what tells apart the rows that have the same number.
    fn explain_repeats(&mut self, counter: usize, said: &mut Said) -> anyhow::Result<()> {
        let (sheet, (counter_title, counter_value)) = (self.sheet, self.spelled(counter));
        let restarted = split_at_restarts(&self.runs, &sheet.columns[counter])
            .filter(|runs| runs.len() > self.runs.len() && sheet.columns[counter].is_discrete());
        if restarted.is_none() && pattern(&self.runs, &sheet.columns[counter]) != Pattern::Repeats {
            return Ok(());
        }
        let others = self.open().filter(|&at| at != counter && sheet.columns[at].is_discrete());
        let mark = if self.has_chains() { as_variable } else { as_chain };
        let explanation = others
            .filter_map(|column| Some((column, split(&self.runs, (sheet, column), mark).ok()?)))
            .find(|(_, runs)| self.is_explained_by(runs, counter));
        match (explanation, restarted) {
            (Some((column, runs)), _) => {
                let (contents, (title, value)) = (&sheet.columns[column], self.spelled(column));
                let is_draws = |&at: &usize| !sheet.columns[at].is_discrete();
                let may_be_long = contents.is_text()
                    && self.runs[0].variable.is_empty()
                    && self.values.iter().filter(|at| is_draws(at)).count() <= 1;
                match (self.has_chains(), may_be_long) {
                    (true, true) => self.take_variable(column, runs, said),
                    (false, false) => self.take_chain(column, runs, said),
                    (true, false) => bail!(
                        "{counter_title} repeats within a chain, once for each value of {title}; if that tells parameters apart, give --variable {value}"
                    ),
                    (false, true) => bail!(
                        "{title} may tell chains or parameters apart; give --chain {value} or --variable {value}"
                    ),
                }
            }
            (None, Some(runs)) if !self.has_chains() => {
                said.notes.push(format!(
                    "a new chain is taken to begin wherever {counter_title} starts again; for one chain, give --ignore {counter_value}"
                ));
                self.runs = runs;
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether a counter has each of its numbers once in each of these runs, but not in the present ones.
    fn is_explained_by(&self, runs: &[Run<'_>], counter: usize) -> bool {
        let pattern = |runs| pattern(runs, &self.sheet.columns[counter]);
        are_long(runs) && pattern(runs) <= Pattern::Rises && pattern(&self.runs) > Pattern::Rises
    }

    pub(super) fn put_in_order(&mut self, said: &mut Said) -> anyhow::Result<()> {
        let Some(draw) = self.draw else { return Ok(()) };
        let (numbers, (title, value)) = (&self.sheet.columns[draw].values, self.spelled(draw));
        if !self.runs.iter().all(|run| run.rows.is_sorted_by_key(|&row| numbers[row])) {
            said.notes.push(format!("the draws are put in the order of {title}; for the file's order, give --ignore {value} or --keep {value}"));
        }
        for Run { rows, .. } in &mut self.runs {
            rows.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
            if let Some(pair) = rows.windows(2).find(|pair| !(numbers[pair[0]] < numbers[pair[1]]))
            {
                let [first, second] = [pair[0], pair[1]].map(|row| self.sheet.lines[row]);
                bail!(
                    "lines {first} and {second} do not have different numbers in {title}; name the column that tells them apart with --chain or --variable, or give --keep {value} if it is a parameter"
                );
            }
        }
        Ok(())
    }
}
