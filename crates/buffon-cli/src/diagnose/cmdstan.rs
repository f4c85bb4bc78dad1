//! What CmdStan's comments and its own columns say.

use super::sheet::Sheet;

/// Below this, momentum resampling explores the energy too slowly (Betancourt 2016).
const LEAST_ENERGY_FRACTION: f64 = 0.3;

impl Sheet {
    /// The number after `# name =`; `true` is 1.
    fn setting(&self, name: &str) -> Option<f64> {
        self.comments.iter().find_map(|(_, comment)| {
            let (key, value) = comment.trim_start_matches(['"', '#', ' ']).split_once('=')?;
            let value = value
                .trim()
                .split([' ', ',', ';', '\t', '"'])
                .next()
                .filter(|_| key.trim() == name)?;
            value.parse().ok().or(value.to_lowercase().parse::<bool>().ok().map(f64::from))
        })
    }

    fn thinned(&self, name: &str) -> Option<usize> {
        Some((self.setting(name)? / self.setting("thin").unwrap_or(1.0).max(1.0)).ceil() as usize)
    }

    /// How many first rows are saved warm-up.
    pub fn warmup_rows(&self) -> usize {
        if let Some((end, _)) =
            self.comments.iter().find(|(_, comment)| comment.contains("Adaptation terminated"))
        {
            // A tool that gathers the comments at the top has lost that line's meaning.
            if let rows @ 1.. = self.lines.partition_point(|line| line < end) {
                return rows;
            }
        }
        let saved = self.setting("save_warmup").is_some_and(|flag| flag != 0.0)
            && self.thinned("num_samples") != Some(self.lines.len());
        self.thinned("num_warmup")
            .or(self.thinned("warmup"))
            .filter(|_| saved)
            .unwrap_or(0)
            .min(self.lines.len())
    }

    /// Warnings about one chain, made of these rows.
    pub fn sampler_warnings(&self, rows: &[usize]) -> Vec<String> {
        let column = |name: &str| {
            let column = self
                .columns
                .iter()
                .find(|column| column.name == name && !column.values.is_empty())?;
            Some(rows.iter().map(|&row| column.values[row]).collect::<Vec<f64>>())
        };
        let reaching = |name, level: f64| {
            column(name).map_or(0, |values| values.iter().filter(|&&value| value >= level).count())
        };
        let (mut warnings, draws) = (Vec::new(), rows.len());
        if let Some(planned) = self.thinned("num_samples").filter(|&planned| draws < planned) {
            warnings.push(format!("it has {draws} of the {planned} draws that were asked for"));
        }
        if let count @ 1.. = reaching("divergent__", 1.0) {
            warnings.push(format!("{count} divergences in {draws} draws, so they may be biased"));
        }
        if let count @ 1.. =
            reaching("treedepth__", self.setting("max_depth").unwrap_or(f64::INFINITY))
        {
            warnings.push(format!(
                "{count} of {draws} draws reached the greatest tree depth, which is slow"
            ));
        }
        if let Some(fraction) = column("energy__")
            .map(|energies| energy_fraction(&energies))
            .filter(|&found| found < LEAST_ENERGY_FRACTION)
        {
            warnings.push(format!(
                "E-BFMI is {fraction:.2}, below {LEAST_ENERGY_FRACTION}, so the tails may be missed"
            ));
        }
        warnings
    }
}

fn energy_fraction(energies: &[f64]) -> f64 {
    let mean = energies.iter().sum::<f64>() / energies.len() as f64;
    let jumps: f64 =
        energies.windows(2).map(|pair| (pair[1] - pair[0]) * (pair[1] - pair[0])).sum();
    jumps / energies.iter().map(|energy| (energy - mean) * (energy - mean)).sum::<f64>()
}

/// The sampler's own columns are no parameters, but for the log-density.
pub fn is_sampler_column(name: &str) -> bool {
    name.ends_with("__") && !name.eq_ignore_ascii_case("lp__")
}
