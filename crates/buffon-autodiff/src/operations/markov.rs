//! The likelihood of a hidden Markov model, by the scaled forward and backward passes (Rabiner 1989).

use buffon_core::math::{exp_in_place, ln};

use crate::record::Span;
use crate::{Error, Matrix, Scalar, Shape, Vector};

/// The log-likelihood of a hidden Markov model, with its states summed out.
///
/// `ln_emissions` has a row for each state, of the log-density of each observation in that state. Row i
/// of `transition` has the chances of the states that follow state i, and `first` those of the first
/// state. A state that is e⁷⁰⁰ times less likely than another at some step counts as impossible there.
///
/// ```
/// use buffon_autodiff::{Differentiable, hidden_markov};
///
/// let y = [0.1, 2.9, 3.2];
/// let mut ln_likelihood = Differentiable::new(|means| {
///     let [low, high] = means.entries().map(|mean| -0.5 * (mean - &y).square());
///     let transition = means.tape().matrix(&[[0.9, 0.1], [0.2, 0.8]]);
///     hidden_markov(low.append(high).reshape(2, 3), transition, means.tape().vector(&[0.5, 0.5]))
/// });
/// assert!(ln_likelihood.value(&[0.0, 3.0])? > ln_likelihood.value(&[0.0, 6.0])?);
/// # Ok::<(), buffon_autodiff::Error>(())
/// ```
pub fn hidden_markov<'t>(
    ln_emissions: Matrix<'t>,
    transition: Matrix<'t>,
    first: Vector<'t>,
) -> Scalar<'t> {
    let (tape, states, steps) = (first.tape(), ln_emissions.rows, ln_emissions.columns);
    for (given, due) in [
        (transition.shape(), Shape::Matrix(states, states)),
        (Shape::Vector(first.len()), Shape::Vector(states)),
    ] {
        if given != due {
            let shapes = [ln_emissions.shape(), given];
            return tape.refused(Error::Mismatch { operation: "`hidden_markov`", shapes }).sum();
        }
    }
    let inputs = ln_emissions.entries.append(transition).append(first);
    let mut record = tape.record();
    let len = inputs.len() + states * steps + 2 * states;
    let at = record.reserve(len);
    let (earlier, room) = record.writing(Span { at, len, ..Span::default() });
    let (inputs_now, (slopes, work)) =
        (&earlier[inputs.span.values()], room.split_at_mut(inputs.len()));
    // With the number of states known, the compiler unrolls the inner loops.
    let value = match states {
        2 => passes([2, steps], inputs_now, slopes, work),
        3 => passes([3, steps], inputs_now, slopes, work),
        _ => passes([states, steps], inputs_now, slopes, work),
    };
    drop(record);
    inputs.reduced(value, Some(at))
}

/// Returns the log-likelihood, and writes its derivative by each input.
#[inline(always)]
fn passes(
    [states, steps]: [usize; 2],
    inputs: &[f64],
    slopes: &mut [f64],
    work: &mut [f64],
) -> f64 {
    let (ln_emissions, chances) = inputs.split_at(states * steps);
    let (transition, first) = chances.split_at(states * states);
    // The filtered chances wait in the place of the derivatives by the emissions, which they become.
    let (filtered, by_chances) = slopes.split_at_mut(states * steps);
    by_chances.fill(0.0);
    let (by_transition, by_first) = by_chances.split_at_mut(states * states);
    let (emissions, work) = work.split_at_mut(states * steps);
    let (later, weighed) = work.split_at_mut(states);

    let mut ln_likelihood = 0.0;
    for step in 0..steps {
        let peak = (0..states).fold(-f64::MAX, |peak, k| peak.max(ln_emissions[k * steps + step]));
        (0..states)
            .for_each(|k| emissions[k * steps + step] = ln_emissions[k * steps + step] - peak);
        ln_likelihood += peak;
    }
    exp_in_place(emissions);

    // Scaling is put off until the chances are small, since a division would hold up every step.
    let mut total = 1.0;
    for step in 0..steps {
        let scale = if total < 1e-8 { 1.0 / total } else { 1.0 };
        if scale != 1.0 {
            ln_likelihood += ln(total);
        }
        total = 0.0;
        for k in 0..states {
            let through = |j: usize| filtered[j * steps + step - 1] * transition[j * states + k];
            let predicted = if step == 0 { first[k] } else { (0..states).map(through).sum() };
            emissions[k * steps + step] *= scale;
            filtered[k * steps + step] = predicted * emissions[k * steps + step];
            total += filtered[k * steps + step];
        }
        if total < f64::MIN_POSITIVE {
            return if total < 0.0 { f64::NAN } else { f64::NEG_INFINITY };
        }
    }

    // `later` holds the derivatives of the log-likelihood by the filtered chances.
    later.fill(1.0 / total);
    for step in (0..steps).rev() {
        for k in 0..states {
            weighed[k] = later[k] * emissions[k * steps + step];
            filtered[k * steps + step] *= later[k];
        }
        if step == 0 {
            by_first.copy_from_slice(weighed);
            break;
        }
        for j in 0..states {
            later[j] = (0..states).map(|k| transition[j * states + k] * weighed[k]).sum();
            for k in 0..states {
                by_transition[j * states + k] += filtered[j * steps + step - 1] * weighed[k];
            }
        }
    }
    ln_likelihood + ln(total)
}
