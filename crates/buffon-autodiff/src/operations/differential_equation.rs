//! Ordinary differential equations by the embedded Runge-Kutta pair of Dormand and Prince (1980).
//! The steps are recorded like any other arithmetic, with their sizes as constants.

use buffon_core::math::{exp, ln};

use crate::{Error, Matrix, Scalar, Vector};

/// The steps that may be tried, beyond one for each time.
const MOST_STEPS: usize = 10_000;

/// For each stage after the first, how far into the step it lies, and its weights of those before. The
/// last is at the step's end, and serves as the first of the next.
const STAGES: [(f64, &[f64]); 6] = [
    (0.2, &[0.2]),
    (0.3, &[3.0 / 40.0, 9.0 / 40.0]),
    (0.8, &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0]),
    (8.0 / 9.0, &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0]),
    (1.0, &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0]),
    (1.0, &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0]),
];
/// The weights of the fifth order less those of the fourth.
const ERROR: [f64; 7] = [
    71.0 / 57600.0,
    0.0,
    -71.0 / 16695.0,
    71.0 / 1920.0,
    -17253.0 / 339_200.0,
    22.0 / 525.0,
    -1.0 / 40.0,
];

/// The solution of y′ = `slope`(t, y) that is `start` at the first of `times`, with a row for each time.
///
/// `tolerance` bounds the relative error of a step; 1e-6 suits a model. A component that is a million
/// times smaller than the largest so far has its error held to that scale. Where 10,000 steps are not
/// enough, as for a stiff equation, the function is [undefined](Error::Undefined) at this point.
///
/// ```
/// use buffon_autodiff::{Differentiable, solve_ode};
///
/// let mut left = Differentiable::new(|point| {
///     let [amount, rate] = point.entries();
///     solve_ode([amount], &[0.0, 2.0], 1e-9, |_, [y]| [-rate * y]).at(1, 0)
/// });
/// assert!((left.value(&[1.0, 0.5])? - (-1.0_f64).exp()).abs() < 1e-8);
/// # Ok::<(), buffon_autodiff::Error>(())
/// ```
pub fn solve_ode<'t, const N: usize>(
    start: [Scalar<'t>; N],
    times: &[f64],
    tolerance: f64,
    mut slope: impl FnMut(f64, [Scalar<'t>; N]) -> [Scalar<'t>; N],
) -> Matrix<'t> {
    const { assert!(N > 0, "an equation needs a component") };
    let tape = start[0].tape();
    let first = times.first().copied().unwrap_or(0.0);
    if !(times.is_sorted() && (times.last().unwrap_or(&0.0) - first).is_finite()) {
        let cause = "the times of a differential equation must be finite and in order";
        return tape.refused(Error::InvalidArgument(cause)).reshape(0, 0);
    }
    if !(1e-14..=0.1).contains(&tolerance) {
        let cause = "the tolerance of a differential equation must be from 1e-14 to 0.1";
        return tape.refused(Error::InvalidArgument(cause)).reshape(0, 0);
    }
    let (mut time, mut state, mut stages) = (first, start, [slope(first, start); 7]);
    let (mut step, mut steps_left, mut peak) = (f64::INFINITY, MOST_STEPS + times.len(), 0.0_f64);
    let rows = times.iter().flat_map(|&due| {
        while time < due {
            if steps_left == 0 || time + step == time {
                tape.refuse(Error::Undefined(
                    "a differential equation is too stiff, or its solution ends",
                ));
                return [tape.scalar(f64::NAN); N];
            }
            let (length, mut end) = (step.min(due - time), state);
            for (stage, (share, weights)) in STAGES.iter().enumerate() {
                end = core::array::from_fn(|i| {
                    advanced(state[i], length, weights, stages.map(|all| all[i]))
                });
                stages[stage + 1] = slope(time + share * length, end);
            }
            let size = |i: usize| state[i].value().abs().max(end[i].value().abs());
            let largest = (0..N).map(size).fold(peak, f64::max);
            let excess = |i: usize| {
                let error: f64 =
                    ERROR.iter().zip(&stages).map(|(weight, all)| weight * all[i].value()).sum();
                let allowed = tolerance * size(i).max(1e-6 * largest).max(1e-280);
                let excess = (length * error).abs() / allowed;
                if excess.is_nan() { f64::INFINITY } else { excess }
            };
            let excess = (0..N).map(excess).fold(0.0, f64::max);
            if excess <= 1.0 {
                time = if length < due - time { time + length } else { due };
                (state, stages[0], peak) = (end, stages[6], largest);
            }
            let proposed = length * (0.9 * exp(-0.2 * ln(excess))).clamp(0.2, 5.0);
            // A step that was cut short by a time says nothing against the longer one.
            step = if excess <= 1.0 && length < step { proposed.max(step) } else { proposed };
            steps_left -= 1;
        }
        state
    });
    Vector::reshape(tape.collect(rows), times.len(), N)
}

/// `from` plus `length` times a weighted sum of slopes, as one record.
fn advanced<'t>(
    from: Scalar<'t>,
    length: f64,
    weights: &[f64],
    slopes: [Scalar<'t>; 7],
) -> Scalar<'t> {
    let terms =
        || slopes.iter().zip(weights).map(|(slope, weight)| (slope.single, length * weight));
    let value = from.value() + terms().map(|(slope, weight)| slope.value * weight).sum::<f64>();
    let single = from.tape.record().combine(value, terms().chain([(from.single, 1.0)]));
    Scalar { single, ..from }
}
