//! Draws from a density that is no named family: a particle's position in a tilted double well.
//!
//! Run it with `cargo run --release --example custom_density`.

use buffon_core::{SeedableRng, Xoshiro256x8};
use buffon_dist::{BulkSample, Normal, NumericalInversion, Rejection, Truncated, Univariate};

/// Minus the energy. It need not be normalised.
fn ln_density(x: f64) -> f64 {
    let well = x * x - 1.0;
    -4.0 * well * well + 0.5 * x
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut rng = Xoshiro256x8::seed_from_u64(1);
    let mut draws = vec![0.0; 1_000_000];
    let share_right = |draws: &[f64]| {
        let n = draws.len() as f64;
        let share = draws.iter().filter(|&&x| x > 0.0).count() as f64 / n;
        format!("{share:.5} ± {:.5}", (share * (1.0 - share) / n).sqrt())
    };

    // From the density alone comes a full distribution.
    let position = NumericalInversion::new(ln_density, ..)?;
    println!("P(right well)    {:.5}", position.sf(0.0));
    println!("ln normaliser    {:.5}", position.ln_normaliser());
    position.fill(&mut rng, &mut draws);
    println!("by inversion     {}", share_right(&draws));

    // Rejection is an independent check. Its acceptance rate estimates the normaliser.
    let proposals = |sd| Normal::new(0.0, sd);
    let (rejection, sd) = Rejection::with_best_proposal(proposals, 0.3..3.0, |&x| ln_density(x))?;
    let report = rejection.fill(&mut rng, &mut draws)?;
    println!("by rejection     {} (sd {sd:.2}: {report})", share_right(&draws));
    println!("ln normaliser    {:.5} ± {:.5}", report.ln_normaliser(), report.relative_std_error());

    // The result composes like any family.
    let on_barrier = Truncated::new(position, -0.3, 0.3)?;
    println!("barrier's median {:.5}", on_barrier.quantile(0.5)?);
    Ok(())
}
