//! Gathering files' rows into chains.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};

use super::cmdstan::is_sampler_column;
use super::sheet::{Role, Sheet};

const LEAST_DRAWS: usize = 4;

#[derive(Default)]
pub struct Chains {
    /// Each parameter's draws, by chain. There is at least one, and the chains are equally long.
    pub parameters: Vec<(String, Vec<Vec<f64>>)>,
    pub warnings: Vec<String>,
    /// Each chain in words, for messages.
    origins: Vec<String>,
}

impl Chains {
    pub fn read(files: &[PathBuf]) -> anyhow::Result<Self> {
        let mut chains = Self::default();
        for path in files {
            chains.add_file(path).with_context(|| path.display().to_string())?;
        }
        let mut seen = HashMap::new();
        for (chain, origin) in chains.origins.iter().enumerate() {
            let draws = || chains.parameters.iter().flat_map(|(_, draws)| &draws[chain]);
            let mut fingerprint = buffon_estimate::Fingerprint::new();
            draws().for_each(|draw| fingerprint.word(draw.to_bits()));
            let moves = chains
                .parameters
                .iter()
                .any(|(_, draws)| draws[chain].iter().any(|&x| x != draws[chain][0]));
            if let Some(twin) = seen.insert(fingerprint.finish(), origin).filter(|_| moves) {
                chains.warnings.push(format!(
                    "{origin} has the same draws as {twin}, so the figures are too hopeful"
                ));
            }
        }
        Ok(chains)
    }

    fn add_file(&mut self, path: &Path) -> anyhow::Result<()> {
        let sheet = Sheet::read(path)?;
        self.warnings
            .extend(sheet.warnings.iter().map(|warning| format!("{}: {warning}", path.display())));
        let wanted = sheet
            .columns
            .iter()
            .filter(|column| column.role == Role::Quantity && !is_sampler_column(&column.name));
        if self.parameters.is_empty() {
            self.parameters =
                wanted.clone().map(|column| (column.name.clone(), Vec::new())).collect();
            ensure!(!self.parameters.is_empty(), "it has no column of draws");
        }
        let mut by_name: BTreeMap<&str, &[f64]> =
            wanted.map(|column| (&*column.name, &*column.values)).collect();
        let columns = (self.parameters.iter())
            .map(|(name, _)| {
                by_name
                    .remove(&**name)
                    .with_context(|| format!("it has no column {name:?}, which the first file has"))
            })
            .collect::<Result<Vec<_>, _>>()?;
        if let Some(extra) = by_name.keys().next() {
            bail!("it has a column {extra:?}, which the first file lacks");
        }

        for (label, rows) in rows_by_chain(&sheet)? {
            let (which, draws) =
                (label.map_or("it".into(), |label| format!("chain {label}")), rows.len());
            ensure!(
                draws >= LEAST_DRAWS,
                "{which} has {draws} draws after warm-up, and at least {LEAST_DRAWS} are needed"
            );
            if let Some(first) =
                self.parameters[0].1.first().map(Vec::len).filter(|&first| first != draws)
            {
                bail!(
                    "{which} has {draws} draws, but {} has {first}; chains must be equally long",
                    self.origins[0]
                );
            }
            let origin = label.map_or(String::new(), |label| format!("chain {label} of "))
                + &path.display().to_string();
            self.warnings.extend(
                sheet.sampler_warnings(&rows).iter().map(|warning| format!("{origin}: {warning}")),
            );
            self.origins.push(origin);
            for ((_, chains), values) in self.parameters.iter_mut().zip(&columns) {
                chains.push(rows.iter().map(|&row| values[row]).collect());
            }
        }
        Ok(())
    }
}

/// Each chain's label and rows. Both are put in order, so that sorting the file changes nothing.
fn rows_by_chain(sheet: &Sheet) -> anyhow::Result<Vec<(Option<&str>, Vec<usize>)>> {
    let mut chains = BTreeMap::<_, Vec<usize>>::new();
    for row in sheet.warmup_rows()..sheet.lines.len() {
        let label = sheet.chains.get(row).map(String::as_str);
        chains.entry((label.map(str::len), label)).or_default().push(row);
    }
    ensure!(!chains.is_empty(), "it has no draws after warm-up");
    if let Some(draws) = sheet.column(Role::Draw) {
        for rows in chains.values_mut() {
            rows.sort_by(|&a, &b| draws.values[a].total_cmp(&draws.values[b]));
            if let Some(pair) =
                rows.windows(2).find(|pair| !(draws.values[pair[0]] < draws.values[pair[1]]))
            {
                let [first, second] = [pair[0], pair[1]].map(|row| sheet.lines[row]);
                let hint = if sheet.chains.is_empty() {
                    "; name the column that tells chains apart \"chain\""
                } else {
                    ""
                };
                bail!(
                    "lines {first} and {second} do not have different {:?} numbers{hint}",
                    draws.name
                );
            }
        }
    }
    Ok(chains.into_iter().map(|((_, label), rows)| (label, rows)).collect())
}
