//! Gathering files' chains into equally long ones, with the warnings about them.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::PathBuf;

use anyhow::{Context, bail, ensure};

use super::file::{self, Options};
use super::remarks::{Remarks, Said};
use super::roles::LEAST_DRAWS;
use super::sampler::Statistics;
use crate::output::listed;
use crate::table::source_name;

#[derive(Default)]
pub struct Chains {
    /// Each parameter's draws, by chain. There is at least one, and the chains are equally long.
    pub parameters: Vec<(String, Vec<Vec<f64>>)>,
    pub sources: Vec<Source>,
    pub notes: Remarks,
    pub warnings: Remarks,
}

/// A chain as it was in its file.
pub struct Source {
    /// The chain in words.
    pub name: String,
    pub draws: usize,
    pub statistics: Statistics,
}

impl Chains {
    pub fn read(files: &[PathBuf], options: &Options) -> anyhow::Result<Self> {
        let mut chains = Self::default();
        for path in files {
            let (name, mut said) = (source_name(path), Said::default());
            for chain in file::read(path, options, &mut said).context(name.clone())? {
                let whole = match &chain.label {
                    Some(label) if files.len() > 1 => format!("chain {label} of {name}"),
                    Some(label) => format!("chain {label}"),
                    None => name.clone(),
                };
                chains.add(whole, chain).context(name.clone())?;
            }
            // Each of a file's chains may have said the same.
            let mut seen = HashSet::new();
            for (texts, remarks) in
                [(said.notes, &mut chains.notes), (said.warnings, &mut chains.warnings)]
            {
                let fresh = texts.into_iter().filter(|text| seen.insert(text.clone()));
                fresh.for_each(|text| remarks.add(&name, text));
            }
        }
        chains.cut_to_shortest();
        chains.warn_of_twins();
        chains.warn_of_count(
            |found| found.divergences,
            |count, draws| {
                format!("{count} divergences in {draws} draws, so they may be biased: raise the target acceptance, or reparameterise")
            },
        );
        chains.warn_of_count(
            |found| found.saturated_trees,
            |count, draws| {
                format!("{count} of {draws} draws reached the greatest tree depth, which is slow: reparameterise, or raise it")
            },
        );
        Ok(chains)
    }

    fn add(&mut self, name: String, chain: file::Chain) -> anyhow::Result<()> {
        let which = chain.label.map_or("it".into(), |label| format!("chain {label}"));
        ensure!(!chain.parameters.is_empty(), "it has no column of draws");
        if self.parameters.is_empty() {
            self.parameters =
                chain.parameters.iter().map(|(name, _)| (name.clone(), vec![])).collect();
        }
        let mut by_name = BTreeMap::new();
        for (parameter, draws) in &chain.parameters {
            ensure!(by_name.insert(parameter, draws).is_none(), "it has {parameter:?} twice");
            ensure!(
                draws.len() >= LEAST_DRAWS,
                "{which} has {} draws of {parameter:?} after warm-up, and at least {LEAST_DRAWS} are needed",
                draws.len()
            );
        }
        let first = self.sources.first().map_or("", |source| &source.name);
        for (parameter, chains) in &mut self.parameters {
            let Some(draws) = by_name.remove(parameter) else {
                bail!("{which} has no {parameter:?}, which {first} has")
            };
            chains.push(draws.clone());
        }
        if let Some(extra) = by_name.keys().next() {
            bail!("{which} has {extra:?}, which {first} lacks");
        }
        let draws = chain.parameters.iter().map(|(_, draws)| draws.len()).max().unwrap_or(0);
        if let Some(planned) = chain.planned.filter(|&planned| draws < planned) {
            self.warnings.add(
                &name,
                format!("the run ended before the {planned} draws that were asked for"),
            );
        }
        self.sources.push(Source { name, draws, statistics: chain.statistics });
        Ok(())
    }

    /// Keeps the first draws, as if all chains had stopped with the shortest.
    fn cut_to_shortest(&mut self) {
        let lengths = self.parameters.iter().flat_map(|(parameter, chains)| {
            chains
                .iter()
                .zip(&self.sources)
                .map(move |(draws, source)| (draws.len(), parameter, source))
        });
        let Some((least, parameter, source)) = lengths.min_by_key(|found| found.0) else { return };
        let left_out: usize = self.sources.iter().map(|source| source.draws - least).sum();
        if left_out > 0 {
            let of = if least < source.draws { format!(" of {parameter}") } else { String::new() };
            self.warnings.add(&source.name, format!(
                "it has only {least} draws{of}, so each chain is cut to its first {least}, and {left_out} draws are left out"
            ));
        }
        self.parameters
            .iter_mut()
            .flat_map(|(_, chains)| chains)
            .for_each(|draws| draws.truncate(least));
    }

    fn warn_of_twins(&mut self) {
        let mut seen = HashMap::new();
        for (chain, source) in self.sources.iter().enumerate() {
            let series = || self.parameters.iter().map(|(_, draws)| &draws[chain]);
            let mut fingerprint = buffon_estimate::Fingerprint::new();
            series().flatten().for_each(|draw| fingerprint.word(draw.to_bits()));
            let moves =
                series().any(|draws| draws.iter().any(|x| x.to_bits() != draws[0].to_bits()));
            let first = *seen.entry(fingerprint.finish()).or_insert(chain);
            if moves && first != chain {
                let text = format!(
                    "the same draws as {}, so the figures are too hopeful",
                    self.sources[first].name
                );
                self.warnings.add(&source.name, text);
            }
        }
    }

    /// One warning for all the chains in which something happened.
    fn warn_of_count(
        &mut self,
        count: fn(&Statistics) -> Option<usize>,
        text: fn(usize, usize) -> String,
    ) {
        let count = |source: &Source| count(&source.statistics).unwrap_or(0);
        let struck = || self.sources.iter().filter(|source| count(source) > 0);
        if let total @ 1.. = struck().map(count).sum() {
            let draws = struck().map(|source| source.draws).sum();
            self.warnings.add(listed(struck().map(|source| &source.name)), text(total, draws));
        }
    }
}
