//! The price of a European call to within a cent, beside the Black-Scholes formula.

use buffon_core::math::{exp, ln, sqrt};
use buffon_dist::{LogNormal, Normal};
use buffon_estimate::{Precision, Run};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (spot, strike, rate, volatility, years) = (100.0, 105.0, 0.05, 0.2, 1.0);
    let (spread, discount) = (volatility * sqrt(years), exp(-rate * years));
    let final_price = LogNormal::new(ln(spot) + rate * years - 0.5 * spread * spread, spread)?;

    let run = Run::new(7).until(Precision::absolute(0.01));
    let price = run.mean_of(&final_price, |price| discount * (price - strike).max(0.0))?;

    let (normal, middle) = (Normal::new(0.0, 1.0)?, ln(spot / (discount * strike)) / spread);
    let exact = spot * normal.cdf(middle + 0.5 * spread)
        - discount * strike * normal.cdf(middle - 0.5 * spread);
    println!("simulated: {price}\nformula:   {exact:.3}");
    assert!((price.value() - exact).abs() < 4.0 * price.std_error());
    Ok(())
}
