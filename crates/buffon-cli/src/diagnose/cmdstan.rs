//! What CmdStan's comments say.

/// A file's comments, with their lines.
pub struct Comments<'t>(pub &'t [(u64, String)]);

impl Comments<'_> {
    /// The number after `# name =`; `true` is 1.
    pub fn setting(&self, name: &str) -> Option<f64> {
        self.0.iter().find_map(|(_, comment)| {
            let (key, value) = comment.trim_start_matches(['"', '#', ' ']).split_once('=')?;
            let value = value
                .trim()
                .split([' ', ',', ';', '\t', '"'])
                .next()
                .filter(|_| key.trim() == name)?;
            value.parse().ok().or(value.to_lowercase().parse::<bool>().ok().map(f64::from))
        })
    }

    /// A setting's number of steps, as a number of draws.
    pub fn thinned(&self, name: &str) -> Option<usize> {
        Some((self.setting(name)? / self.setting("thin").unwrap_or(1.0).max(1.0)).ceil() as usize)
    }

    /// How many of the rows at these lines are saved warm-up.
    pub fn warmup_rows(&self, lines: &[u64]) -> usize {
        if let Some((end, _)) =
            self.0.iter().find(|(_, comment)| comment.contains("Adaptation terminated"))
        {
            // A tool that gathers the comments at the top has lost that line's meaning.
            if let rows @ 1.. = lines.partition_point(|line| line < end) {
                return rows;
            }
        }
        let saved = self.setting("save_warmup").is_some_and(|flag| flag != 0.0)
            && self.thinned("num_samples") != Some(lines.len());
        self.thinned("num_warmup")
            .or(self.thinned("warmup"))
            .filter(|_| saved)
            .unwrap_or(0)
            .min(lines.len())
    }
}
