//! The ziggurats' tables, computed at compile time.
//!
//! A ziggurat covers a decreasing density f with layers of equal area: a base that includes the
//! tail beyond r, and rectangles stacked on it. Each r below was found by bisection at 50 digits,
//! as the one for which the top rectangle ends at f(0) = 1.

/// `N - 1` layers. Layer i spans 0 to `edges[i]`, and heights `heights[i]` to `heights[i + 1]`;
/// left of `edges[i + 1]` it lies wholly under the density.
pub(super) struct Layers<F, const N: usize> {
    pub(super) edges: [F; N],
    pub(super) heights: [F; N],
}

pub(super) static NORMAL: Layers<f64, 1025> =
    stack(4.038849846109504, 0.0002869639270833275, 0.001226324646353088, true);
pub(super) static EXPONENTIAL: Layers<f64, 1025> =
    stack(9.256164544265543, 9.552098997961006e-5, 0.0009796789906620208, false);
pub(super) static NORMAL_F32: Layers<f32, 257> =
    narrow(stack(3.654152885361009, 0.0012602859304985975, 0.004928673233974655, true));
pub(super) static EXPONENTIAL_F32: Layers<f32, 257> =
    narrow(stack(7.69711747013105, 0.00045413435384149677, 0.003949659822581557, false));

/// Stacks layers of `area` under exp(-x²/2) if `normal`, else under exp(-x).
const fn stack<const N: usize>(r: f64, f_of_r: f64, area: f64, normal: bool) -> Layers<f64, N> {
    let (mut edges, mut heights) = ([0.0; N], [1.0; N]);
    (edges[0], heights[0]) = (area / f_of_r, 0.0);
    (edges[1], heights[1]) = (r, f_of_r);
    let mut i = 2;
    while i < N - 1 {
        heights[i] = heights[i - 1] + area / edges[i - 1];
        let depth = -ln_below_one(heights[i]);
        edges[i] = if normal { square_root(2.0 * depth) } else { depth };
        i += 1;
    }
    Layers { edges, heights }
}

const fn narrow<const N: usize>(wide: Layers<f64, N>) -> Layers<f32, N> {
    let mut layers = Layers { edges: [0.0; N], heights: [0.0; N] };
    let mut i = 0;
    while i < N {
        (layers.edges[i], layers.heights[i]) = (wide.edges[i] as f32, wide.heights[i] as f32);
        i += 1;
    }
    layers
}

/// By the series of 2 atanh((x - 1)/(x + 1)), since the library's `ln` cannot run in a constant.
const fn ln_below_one(mut x: f64) -> f64 {
    let mut doublings = 0.0;
    while x < 0.7 {
        x *= 2.0;
        doublings += 1.0;
    }
    let s = (x - 1.0) / (x + 1.0);
    let (mut sum, mut odd) = (0.0, 25.0);
    while odd > 0.0 {
        sum = sum * s * s + 1.0 / odd;
        odd -= 2.0;
    }
    2.0 * s * sum - doublings * core::f64::consts::LN_2
}

/// By Newton's method, for x between 0.001 and 20.
const fn square_root(x: f64) -> f64 {
    let (mut root, mut steps) = (1.0, 0);
    while steps < 12 {
        root = 0.5 * (root + x / root);
        steps += 1;
    }
    root
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_layer_has_the_same_area_and_touches_the_density() {
        let normal: fn(f64) -> f64 = |x| libm::exp(-0.5 * x * x);
        for (Layers { edges, heights }, f) in [(&NORMAL, normal), (&EXPONENTIAL, |x| libm::exp(-x))]
        {
            let base = edges[0] * heights[1];
            for i in 1..1024 {
                assert!(
                    (edges[i] * (heights[i + 1] - heights[i]) / base - 1.0).abs() < 1e-11,
                    "{i}"
                );
                assert!((f(edges[i]) / heights[i] - 1.0).abs() < 1e-14, "{i}");
            }
        }
    }
}
