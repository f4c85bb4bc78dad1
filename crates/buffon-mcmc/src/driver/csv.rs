//! Writing draws in CmdStan's layout.

use alloc::string::String;
use core::fmt;

use super::Draws;
use crate::context::Trajectory;

impl Draws {
    /// One chain as CSV in CmdStan's layout, for a file of its own. ArviZ reads such files with
    /// `from_cmdstan`, and so does `buffon diagnose`.
    ///
    /// The columns are `divergent__`, the names, `lp__` if the kernel uses the target, and for a
    /// Hamiltonian one `accept_stat__`, `stepsize__`, `treedepth__`, `n_leapfrog__` and `energy__`.
    /// `beta[2]` becomes `beta.2`. A name that a spreadsheet would take for a formula gets a leading
    /// apostrophe. Numbers read back to the same bits.
    pub fn csv(&self, chain: usize) -> impl fmt::Display {
        Csv { draws: self, chain }
    }
}

struct Csv<'d> {
    draws: &'d Draws,
    chain: usize,
}

fn heading(name: &str) -> String {
    let indexed = name.strip_suffix(']').and_then(|name| name.split_once('['));
    let mut heading = match indexed
        .filter(|(_, indices)| indices.split(',').all(|index| index.parse::<u64>().is_ok()))
    {
        Some((stem, indices)) => alloc::format!("{stem}.{}", indices.replace(',', ".")),
        None => name.into(),
    };
    if heading.trim_start().starts_with(['=', '+', '-', '@']) {
        heading.insert(0, '\'');
    }
    if heading.contains([',', '"', '\n', '\r', '\t', ';', '#']) {
        alloc::format!("\"{}\"", heading.replace('"', "\"\""))
    } else {
        heading
    }
}

impl fmt::Display for Csv<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { draws, chain } = *self;
        writeln!(
            f,
            "# num_samples = {}\n# num_warmup = 0\n# save_warmup = 0\n# thin = 1",
            draws.draws()
        )?;
        f.write_str("divergent__")?;
        draws.names().iter().try_for_each(|name| write!(f, ",{}", heading(name)))?;
        let Some(kept) = draws.chains.get(chain) else { return writeln!(f) };
        let (ln_densities, trajectories) = (kept.ln_densities(), kept.trajectories());
        if ln_densities.is_some() {
            f.write_str(",lp__")?;
        }
        if trajectories.is_some() {
            f.write_str(",accept_stat__,stepsize__,treedepth__,n_leapfrog__,energy__")?;
        }
        for (at, row) in draws.chain(chain).enumerate() {
            write!(f, "\n{}", u8::from(kept.divergent[at]))?;
            let mut values = row.iter().chain(ln_densities.map(|all| &all[at]));
            values.try_for_each(|value| write!(f, ",{value:?}"))?;
            if let Some(trajectory) = trajectories.map(|all| all[at]) {
                let Trajectory { acceptance, step_size, depth, leapfrog_steps, energy, .. } =
                    trajectory;
                write!(f, ",{acceptance:?},{step_size:?},{depth},{leapfrog_steps},{energy:?}")?;
            }
        }
        writeln!(f)
    }
}
