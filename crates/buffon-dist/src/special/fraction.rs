//! Continued fractions by the modified Lentz method (Thompson and Barnett 1986).

/// The callers' regions need fewer than 200 terms.
const MAX_TERMS: u32 = 500;

/// `first + a1 / (b1 + a2 / (b2 + ...))`, where `term(n)` is `(an, bn)`.
pub(crate) fn continued_fraction(first: f64, term: impl Fn(f64) -> (f64, f64)) -> f64 {
    let nonzero = |x: f64| if x == 0.0 { 1e-150 } else { x };
    let mut value = nonzero(first);
    let (mut numerators, mut denominators) = (value, 0.0);
    for n in 1..=MAX_TERMS {
        let (a, b) = term(f64::from(n));
        denominators = 1.0 / nonzero(b + a * denominators);
        numerators = nonzero(b + a / numerators);
        let change = numerators * denominators;
        value *= change;
        if !((change - 1.0).abs() > f64::EPSILON) {
            break;
        }
    }
    value
}
