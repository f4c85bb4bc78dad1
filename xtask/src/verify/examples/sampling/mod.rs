//! Examples of generators and transforms, and of rejection, composition and conditioning.

mod composition;
mod rejection;
mod transforms;

use crate::verify::Suite;

pub fn add_checks(suite: &mut Suite) {
    transforms::add_checks(suite);
    rejection::add_checks(suite);
    composition::add_checks(suite);
}

/// The mean of independent values, and its standard error.
fn mean_of(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let values: Vec<f64> = values.into_iter().collect();
    let n = values.len() as f64;
    let mean = values.iter().sum::<f64>() / n;
    (mean, values.iter().map(|x| (x - mean) * (x - mean)).sum::<f64>().sqrt() / n)
}
