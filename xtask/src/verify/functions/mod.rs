//! The `functions` suite: each family against the high-precision tables, with statrs beside it.

mod peer;

use buffon_dist::catalogue::Family;

use super::Suite;
use crate::reference::{Row, tables};

/// `BUFFON_TABLES` names another folder of tables, such as one made with a fresh seed.
pub fn add_checks(suite: &mut Suite) -> anyhow::Result<()> {
    let committed = crate::in_repository("tests/reference/distributions");
    let folder = std::env::var_os("BUFFON_TABLES").map_or(committed, Into::into);
    let tables = tables(&folder)?;
    anyhow::ensure!(!tables.is_empty(), "no tables in {}", folder.display());
    for (family, rows) in tables {
        suite.add(family.name, move |trial| {
            let [ours, theirs] = Score::of_both(family, &rows);
            let failure = rows.iter().find(|row| row.miss(row.evaluate(family)) > 1.0);
            let failure = failure.map_or(String::new(), |row| format!("; fails at {row:?}"));
            let detail = format!("{ours}; statrs: {theirs}{failure}");
            trial.holds("every row is within its tolerance", ours.passed == rows.len(), detail);
            Ok(())
        });
    }
    Ok(())
}

pub struct Score {
    pub attempted: usize,
    pub passed: usize,
    /// The largest error, in tolerances.
    pub worst: f64,
}

impl Score {
    /// buffon's, and statrs's.
    pub fn of_both(family: &Family, rows: &[Row]) -> [Self; 2] {
        [
            Self::of(rows, |row| Some(row.evaluate(family))),
            Self::of(rows, |row| peer::evaluate(family.name, row)),
        ]
    }

    fn of(rows: &[Row], evaluate: impl Fn(&Row) -> Option<f64>) -> Self {
        let misses: Vec<f64> =
            rows.iter().filter_map(|row| Some(row.miss(evaluate(row)?))).collect();
        let passed = misses.iter().filter(|&&miss| miss <= 1.0).count();
        Self { attempted: misses.len(), passed, worst: misses.into_iter().fold(0.0, f64::max) }
    }
}

impl std::fmt::Display for Score {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.attempted {
            0 => f.write_str("no such family"),
            rows => {
                write!(f, "{} of {rows} rows, worst {:.1e} tolerances", self.passed, self.worst)
            }
        }
    }
}
