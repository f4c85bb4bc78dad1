//! The chain rule, on a random walk.

use buffon_dist::Normal;
use buffon_multivariate::{ChainRule, Error};

use crate::draws::{assert_close, assert_mean, rng};

fn step(past: &[f64]) -> Result<Normal, buffon_dist::Error> {
    Normal::new(*past.last().unwrap_or(&0.0), 1.0)
}

#[test]
fn rosenblatts_transform_round_trips() -> Result<(), Error> {
    let (walk, uniforms) = (ChainRule::new(step), [0.5, 0.975, 0.1]);
    let (mut path, mut back) = ([0.0; 3], [0.0; 3]);
    walk.quantiles(&uniforms, &mut path)?;
    assert_close(path[1], 1.959_963_984_540_054, 1e-14);
    walk.cdfs(&path, &mut back)?;
    (0..3).for_each(|i| assert_close(back[i], uniforms[i], 1e-14));
    assert_close(walk.ln_density(&[1.0, 2.0])?, 2.0 * step(&[])?.ln_pdf(1.0), 1e-15);
    assert!(walk.quantiles(&[0.5, 1.5, 0.5], &mut path).is_err());
    assert!(walk.quantiles(&[0.5], &mut path).is_err());
    Ok(())
}

#[test]
fn rejection_and_weights_give_the_probability_of_a_constraint() -> Result<(), Error> {
    let (walk, mut rng, mut path) = (ChainRule::new(step), rng(), [0.0; 3]);
    let positive = |so_far: &[f64]| so_far[so_far.len() - 1] > 0.0;
    let attempts: Result<Vec<u64>, _> =
        (0..5000).map(|_| walk.draw_given(&mut rng, &mut path, positive)).collect();
    // Sparre Andersen's theorem gives 5/16.
    assert_mean(&attempts?, |&count| count as f64, 3.2);

    let ends_at_one = |past: &[f64]| (past.len() == 2).then_some(1.0);
    let weights: Result<Vec<f64>, _> =
        (0..5000).map(|_| walk.draw_weighted(&mut rng, &mut path, ends_at_one)).collect();
    assert_mean(&weights?, |&ln| libm::exp(ln), Normal::new(0.0, 3_f64.sqrt())?.pdf(1.0));

    assert!(walk.draw_weighted(&mut rng, &mut path, |_| Some(f64::NAN)).is_err());
    let never = walk.with_budget(100).draw_given(&mut rng, &mut path, |_| false);
    assert!(matches!(never, Err(Error::Exhausted { attempts: 100, .. })));
    Ok(())
}
