//! Finds out why a car does not start, as the findings come in.

use buffon_bayes::{Error, Method, Network, Precision, Run};

fn car() -> Result<Network, Error> {
    Network::builder()
        .table("Age", &["new", "old"], &[], &[0.4, 0.6])
        .table("Battery", &["flat", "charged"], &["Age"], &[0.01, 0.99, 0.06, 0.94])
        .table("Starter", &["broken", "sound"], &["Age"], &[0.002, 0.998, 0.02, 0.98])
        .table("Tank", &["empty", "filled"], &[], &[0.02, 0.98])
        .table("Lights", &["dim", "bright"], &["Battery"], &[0.9, 0.1, 0.02, 0.98])
        .table("Gauge", &["low", "high"], &["Tank"], &[0.95, 0.05, 0.1, 0.9])
        .noisy_or(
            "Engine",
            ["dead", "running"],
            &[("Battery", "flat", 0.95), ("Starter", "broken", 0.9), ("Tank", "empty", 1.0)],
            0.001,
        )
        .build()
}

fn main() -> Result<(), Error> {
    const FAULTS: [(&str, &str); 3] =
        [("Battery", "flat"), ("Starter", "broken"), ("Tank", "empty")];
    let (car, run) = (car()?, Run::new(7));

    let mut query = car.query();
    for (variable, state) in [("Engine", "dead"), ("Lights", "bright"), ("Gauge", "high")] {
        query = query.given(variable, state);
        let answer = query.run(&run)?;
        println!("and {variable} is {state}:");
        for (part, fault) in FAULTS {
            println!("  {part} {fault}: {:.3}", answer.probability(part, fault)?.value());
        }
    }

    // A network this small is solved exactly. A sampler gives the same, with an error bar.
    let several = |states: &[&str]| {
        FAULTS.iter().zip(states).filter(|((_, fault), state)| fault == *state).count() > 1
    };
    let answer = query
        .event("several faults", &FAULTS.map(|(part, _)| part), several)
        .method(Method::Importance)
        .run(&run.until(Precision::relative(0.01)))?;
    println!("several faults at once: {}", answer.value("several faults")?);
    Ok(())
}
