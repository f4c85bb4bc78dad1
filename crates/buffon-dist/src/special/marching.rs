//! Integrals and sums of a smooth function that dies away, in panels that adapt to it.

use libm::{exp, sqrt};

/// The positive nodes of the 21-point Gauss-Kronrod rule, with their weights in it and in the
/// 10-point Gauss rule (Kronrod 1965).
const RULE: [[f64; 3]; 10] = [
    [0.995_657_163_025_808_1, 0.011_694_638_867_371_874, 0.0],
    [0.973_906_528_517_171_7, 0.032_558_162_307_964_725, 0.066_671_344_308_688_14],
    [0.930_157_491_355_708_2, 0.054_755_896_574_351_995, 0.0],
    [0.865_063_366_688_984_5, 0.075_039_674_810_919_96, 0.149_451_349_150_580_6],
    [0.780_817_726_586_416_9, 0.093_125_454_583_697_6, 0.0],
    [0.679_409_568_299_024_4, 0.109_387_158_802_297_64, 0.219_086_362_515_982_04],
    [0.562_757_134_668_604_7, 0.123_491_976_262_065_84, 0.0],
    [0.433_395_394_129_247_2, 0.134_709_217_311_473_34, 0.269_266_719_309_996_35],
    [0.294_392_862_701_460_2, 0.142_775_938_577_060_09, 0.0],
    [0.148_874_338_981_631_22, 0.147_739_104_901_338_49, 0.295_524_224_714_752_87],
];
const CENTRE_WEIGHT: f64 = 0.149_445_554_002_916_9;
/// After this many tries no panel is refused, and their widths soon cover all the floats.
const PATIENCE: u32 = 300;
/// So many terms of a sum are added one by one. Those that are left then change slowly.
const SINGLE_TERMS: u64 = 512;

struct Panel {
    value: f64,
    /// The integral of the absolute value.
    size: f64,
    /// Between the two rules.
    difference: f64,
    /// The absolute value near the far end.
    last: f64,
}

impl Panel {
    fn new(start: f64, width: f64, f: &dyn Fn(f64) -> f64) -> Self {
        let half = 0.5 * width;
        let centre = CENTRE_WEIGHT * f(start + half);
        let (mut fine, mut coarse, mut size, mut last) = (centre, 0.0, centre.abs(), 0.0_f64);
        for [node, weight, gauss_weight] in RULE {
            let [left, right] = [1.0 - node, 1.0 + node].map(|at| f(start + half * at));
            fine += weight * (left + right);
            coarse += gauss_weight * (left + right);
            size += weight * (left.abs() + right.abs());
            last = if node > 0.95 { last.max(right.abs()) } else { last };
        }
        Self {
            value: half * fine,
            size: half * size,
            difference: half * (fine - coarse).abs(),
            last,
        }
    }
}

/// The integral over (0, `length`). The first panel is `scale` wide, and must show all that happens
/// near 0. `noise` is the relative rounding error of `f`.
pub(crate) fn integral(scale: f64, length: f64, noise: f64, f: &dyn Fn(f64) -> f64) -> f64 {
    let (mut start, mut width, mut sum, mut mass) = (0.0, scale, 0.0, 0.0);
    for tries in 0..4 * PATIENCE {
        width = width.min(length - start);
        let Panel { value, size, difference, last } = Panel::new(start, width, f);
        // The finer rule has half as many correct digits again as the coarser.
        let error = difference * sqrt(difference / size);
        if error > 1e-15 * (mass + size) && difference > noise * size && tries < PATIENCE {
            width *= 0.5;
            continue;
        }
        (sum, mass, start) = (sum + value, mass + size, start + width);
        if !(start < length && last * start > 1e-17 * mass) {
            break;
        }
        width *= 2.0;
    }
    sum
}

/// The integral of `exp(ln_f)`, where `ln_f(0)` is 0 and `guess` is near the scale of its fall.
pub(crate) fn falling_integral(
    guess: f64,
    length: f64,
    noise: f64,
    ln_f: &dyn Fn(f64) -> f64,
) -> f64 {
    let mut scale = guess.clamp(1e-305, 1e300).min(length);
    while 4.0 * scale < length.min(1e300) && ln_f(4.0 * scale) > -2.0 {
        scale *= 4.0;
    }
    while scale > 1e-305 && ln_f(scale) < -20.0 {
        scale *= 0.25;
    }
    // Where rounding has swamped the logarithm, only the order of the result matters.
    let highest = if noise < 1.0 { 300.0 } else { 0.0 };
    let f = |t| exp(ln_f(t).max(f64::MIN).min(highest));
    integral(scale, length, noise, &f).max(1e-3 * scale)
}

/// The sum of `count` terms, of which the first is 1. `ratio(i)` is term i + 1 over term i, and
/// `ln_term` continues their logarithms between the whole numbers, and for three past the last.
pub(crate) fn sum(count: u64, ratio: impl Fn(f64) -> f64, ln_term: &dyn Fn(f64) -> f64) -> f64 {
    let singles = if count <= 2 * SINGLE_TERMS { count } else { SINGLE_TERMS };
    let (mut term, mut sum) = (1.0, 1.0);
    for i in 1..singles {
        term *= ratio((i - 1) as f64);
        sum += term;
        if term < 1e-18 * sum {
            return sum;
        }
    }
    if singles == count {
        return sum;
    }
    // The midpoint form of the Euler-Maclaurin formula, with differences for the derivatives.
    let correction = |edge: f64| {
        let [near, middle, far] =
            [0.5, 1.5, 2.5].map(|step| exp(ln_term(edge + step)) - exp(ln_term(edge - step)));
        let (third, fifth) = (middle - 3.0 * near, far - 5.0 * middle + 10.0 * near);
        near / 24.0 - third * (17.0 / 5760.0) + fifth * (367.0 / 967_680.0)
    };
    let (from, to) = (singles as f64 - 0.5, count as f64 - 0.5);
    let rest = integral(0.5 * from, to - from, 1e-12, &|t| exp(ln_term(from + t)));
    sum + rest + (correction(from) - correction(to))
}
