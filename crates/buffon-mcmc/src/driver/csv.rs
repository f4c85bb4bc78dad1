//! Writing draws in CmdStan's layout.

use alloc::string::String;
use core::fmt;

use super::Draws;

impl Draws {
    /// One chain as CSV in CmdStan's layout, for a file of its own. ArviZ reads such files with
    /// `from_cmdstan`, and so does `buffon diagnose`.
    ///
    /// The first column is `divergent__`, and `beta[2]` becomes `beta.2`. A name that a spreadsheet
    /// would take for a formula gets a leading apostrophe. Numbers read back to the same bits.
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
        for (row, &divergent) in
            draws.chain(chain).zip(draws.chains.get(chain).iter().flat_map(|kept| &kept.divergent))
        {
            write!(f, "\n{}", u8::from(divergent))?;
            row.iter().try_for_each(|value| write!(f, ",{value:?}"))?;
        }
        writeln!(f)
    }
}
