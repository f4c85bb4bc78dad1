//! How far an answer is from the exact one.

use buffon_bayes::{Answer, Estimate};

use crate::sample_networks::Reference;
use crate::verify::judge;
use crate::verify::trial::{Evidence, Trial};

/// References have 12 significant digits.
const ROUNDING: f64 = 1e-12;

/// For each variable of the reference, each state's estimate and its true probability.
pub struct Comparison(Vec<Vec<(Estimate, f64)>>);

impl Comparison {
    pub fn new(answer: &Answer, reference: &Reference) -> anyhow::Result<Self> {
        let mut marginals = Vec::new();
        for (variable, states) in &reference.marginals {
            let found = answer.posterior(&[variable])?;
            let pairs = states.iter().map(|(state, &p)| Ok((found.probability(&[state])?, p)));
            marginals.push(pairs.collect::<anyhow::Result<_>>()?);
        }
        Ok(Self(marginals))
    }

    pub fn marginals(&self) -> usize {
        self.0.len()
    }

    pub fn largest_gap(&self) -> f64 {
        self.0
            .iter()
            .flatten()
            .map(|(found, truth)| (found.value() - truth).abs())
            .fold(0.0, f64::max)
    }

    pub fn mean_hellinger(&self) -> f64 {
        let square = |(found, truth): &(Estimate, f64)| {
            let gap = found.value().sqrt() - truth.sqrt();
            gap * gap
        };
        let distance = |states: &Vec<_>| (states.iter().map(square).sum::<f64>() / 2.0).sqrt();
        self.0.iter().map(distance).sum::<f64>() / self.0.len() as f64
    }

    /// For each marginal, the standard errors by which its worst state misses.
    pub fn misses(&self) -> impl Iterator<Item = f64> {
        let miss = |(found, truth): &(Estimate, f64)| match (found.value() - truth).abs() - ROUNDING
        {
            gap if gap > 0.0 => gap / found.std_error(),
            _ => 0.0,
        };
        self.0.iter().map(move |states| states.iter().map(miss).fold(0.0, f64::max))
    }

    /// Records that all states agree within their errors, with Bonferroni's correction.
    pub fn record(&self, trial: &mut Trial, name: &str) {
        let (worst, states) = (self.misses().fold(0.0, f64::max), self.0.iter().flatten().count());
        let p = (judge::normal(worst) * states as f64).min(1.0);
        let detail = format_args!("the worst of {states} states is {worst:.2} errors off");
        trial.record(name, Evidence::PValue(p), detail);
    }
}

/// Records that an exact answer has the reference's marginals and ln P(evidence).
pub fn record_exact(
    trial: &mut Trial,
    name: &str,
    answer: &Answer,
    reference: &Reference,
) -> anyhow::Result<()> {
    let gap = Comparison::new(answer, reference)?.largest_gap();
    trial.close(format_args!("{name}: largest gap"), gap, 0.0, 1e-9);
    let ln_evidence = answer.ln_evidence().map_or(f64::NAN, |ln| ln.value());
    trial.close(format_args!("{name}: ln P(e)"), ln_evidence, reference.ln_p_evidence, 1e-9);
    Ok(())
}
