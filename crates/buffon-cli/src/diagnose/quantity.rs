//! What CmdStan's and ArviZ's names say that a series of numbers is.

/// The groups of an ArviZ `InferenceData`, other than the posterior, its statistics and warm-up.
const OTHER_GROUPS: [&str; 8] = [
    "posterior_predictive",
    "predictions",
    "log_likelihood",
    "log_prior",
    "prior",
    "prior_predictive",
    "sample_stats_prior",
    "unconstrained_posterior",
];

/// What ArviZ calls the statistics of PyMC's, Stan's and NumPyro's samplers.
const ARVIZ_STATISTICS: [&str; 18] = [
    "acceptance_rate",
    "diverging",
    "energy",
    "energy_error",
    "index_in_trajectory",
    "largest_eigval",
    "lp",
    "max_energy_error",
    "maxdepth_reached",
    "n_steps",
    "perf_counter_diff",
    "perf_counter_start",
    "process_time_diff",
    "reached_max_treedepth",
    "smallest_eigval",
    "step_size",
    "step_size_bar",
    "tree_depth",
];

pub enum Quantity<'n> {
    Parameter(String),
    /// The sampler's own, by its name without a group.
    Statistic(&'n str),
    /// Of another of ArviZ's groups, such as its warm-up.
    Grouped(&'n str),
}

impl<'n> Quantity<'n> {
    /// ArviZ's statistics have everyday names, so without their group they count as such only
    /// `beside_divergences`: in a table whose `diverging` holds truth values.
    pub fn named(name: &'n str, beside_divergences: bool) -> Self {
        let is_statistic = name.ends_with("__") && !name.eq_ignore_ascii_case("lp__")
            || beside_divergences && ARVIZ_STATISTICS.contains(&name);
        match tuple_items(name).as_deref() {
            Some(["sample_stats", name, ..]) => Self::Statistic(name),
            Some([group, _, ..])
                if group.starts_with("warmup_") || OTHER_GROUPS.contains(group) =>
            {
                Self::Grouped(group)
            }
            Some(["posterior", name, coordinates @ ..] | [name, coordinates @ ..]) => {
                Self::Parameter(match coordinates.is_empty() || name.ends_with(']') {
                    true => (*name).into(),
                    false => format!("{name}[{}]", coordinates.join(",")),
                })
            }
            _ if is_statistic => Self::Statistic(name),
            _ => Self::Parameter(name.into()),
        }
    }
}

/// The items of a tuple as Python prints it, such as `('posterior', 'theta[0]', 0)`.
fn tuple_items(text: &str) -> Option<Vec<&str>> {
    let mut rest = text.strip_prefix('(')?.strip_suffix(')')?;
    rest.strip_prefix(['\'', '"'])?;
    let mut items = Vec::new();
    while let Some(first) = rest.chars().next() {
        let (item, after) = match first {
            '\'' | '"' => rest[1..].split_once(first)?,
            _ => rest.split_once(',').unwrap_or((rest, "")),
        };
        items.push(item);
        rest = after.trim_start_matches([',', ' ']);
    }
    Some(items)
}
