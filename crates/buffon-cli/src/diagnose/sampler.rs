//! What a Hamiltonian sampler's own statistics say of a chain.

use buffon_estimate::diagnostics::energy_fraction;

use super::remarks::Said;

pub const CMDSTAN_COLUMNS: [&str; 6] =
    ["accept_stat__", "stepsize__", "treedepth__", "n_leapfrog__", "divergent__", "energy__"];

/// The greatest depth in Stan, PyMC and NumPyro, unless it is changed.
const USUAL_MAX_DEPTH: f64 = 10.0;

/// Each is `None` if the file does not tell.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Statistics {
    pub divergences: Option<usize>,
    pub saturated_trees: Option<usize>,
    /// E-BFMI.
    pub energy_fraction: Option<f64>,
}

impl Statistics {
    pub fn of(columns: &[(String, Vec<f64>)], max_depth: Option<f64>, said: &mut Said) -> Self {
        let column = |names: [&str; 2]| {
            columns.iter().find(|column| names.contains(&&*column.0)).map(|column| &column.1[..])
        };
        let reaching = |values: &[f64], level: f64| values.iter().filter(|&&x| x >= level).count();
        let flagged = |names| column(names).map(|flags| reaching(flags, 1.0));
        let depths = column(["treedepth__", "tree_depth"]);
        let by_stated_depth = depths.zip(max_depth).map(|(depths, most)| reaching(depths, most));
        let by_usual_depth = || {
            // A deeper tree shows that the limit was raised, but not how far.
            let depths = depths.filter(|depths| reaching(depths, USUAL_MAX_DEPTH + 1.0) == 0)?;
            let count = reaching(depths, USUAL_MAX_DEPTH);
            if count > 0 {
                said.notes.push(format!(
                    "the greatest tree depth is taken to be {USUAL_MAX_DEPTH}; if it was not, give --max-depth"
                ));
            }
            Some(count)
        };
        Self {
            divergences: flagged(["divergent__", "diverging"]),
            saturated_trees: by_stated_depth
                .or(flagged(["reached_max_treedepth", "maxdepth_reached"]))
                .or_else(by_usual_depth),
            energy_fraction: column(["energy__", "energy"]).and_then(energy_fraction),
        }
    }
}
