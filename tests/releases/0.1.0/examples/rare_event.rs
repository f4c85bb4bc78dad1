//! The chance that five waits of mean 1 add up to more than 60, which counting would never see.

use buffon_dist::{Distribution, Exponential, Gamma};
use buffon_estimate::{Precision, ProposalFamily, ProposalFn, Run};

type Waits = [f64; 5];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let total = |waits: &Waits| waits.iter().sum::<f64>();
    let ln_target = |waits: &Waits| -total(waits);

    // Proposals: the same waits at a slower rate, which the cross-entropy method chooses.
    let slower = |[rate]: [f64; 1]| {
        let wait = Exponential::new(rate)?;
        Ok(ProposalFn::new(
            move |rng| [(); 5].map(|()| wait.sample(rng)),
            move |waits| waits.iter().map(|&time| wait.ln_pdf(time)).sum(),
        ))
    };
    let run = Run::new(7).until(Precision::relative(0.01));
    let tuned = run.cross_entropy(
        &ProposalFamily::new(slower, [1.0], [0.001..=1.0]),
        ln_target,
        total,
        60.0,
    )?;
    let chance =
        run.importance_mean(&tuned.proposal, ln_target, |waits| f64::from(total(waits) > 60.0))?;

    let exact = Gamma::with_rate(5.0, 1.0)?.sf(60.0);
    println!("at rate {:.3}: {chance}\nexact: {exact:.3e}", tuned.parameters[0]);
    assert!((chance.value() - exact).abs() < 4.0 * chance.std_error());
    Ok(())
}
