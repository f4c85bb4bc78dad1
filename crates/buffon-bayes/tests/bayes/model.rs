//! Networks built in code, and saved with serde.

use buffon_bayes::{Error, Network, NetworkBuilder};

pub const YN: &[&str] = &["y", "n"];

/// P(C=y) is 0.348.
pub fn collider() -> NetworkBuilder {
    Network::builder().table("A", YN, &[], &[0.2, 0.8]).table("B", YN, &[], &[0.7, 0.3]).table(
        "C",
        YN,
        &["A", "B"],
        &[0.9, 0.1, 0.5, 0.5, 0.3, 0.7, 0.1, 0.9],
    )
}

/// `causes` roots, each true with probability 0.1, under a noisy-OR gate `G`.
pub fn wide_gate(causes: usize) -> Network {
    let names: Vec<String> = (0..causes).map(|i| format!("P{i}")).collect();
    let roots =
        names.iter().fold(Network::builder(), |b, name| b.table(name, YN, &[], &[0.1, 0.9]));
    let causes: Vec<_> = names.iter().map(|name| (name.as_str(), "y", 0.5)).collect();
    roots.noisy_or("G", ["y", "n"], &causes, 0.25).build().unwrap()
}

pub fn assert_table(network: &Network, variable: &str, expected: &[f64]) {
    let table = network.variable(variable).unwrap().table().unwrap();
    assert_eq!(table.len(), expected.len());
    assert!(table.iter().zip(expected).all(|(p, q)| (p - q).abs() <= 1e-14 * q), "{table:?}");
}

#[test]
fn joint_probability_is_the_product_of_the_tables() {
    let network = collider().build().unwrap();
    let ln_p = network.ln_probability(&[("C", "n"), ("A", "n"), ("B", "y")]).unwrap();
    assert!((ln_p - libm::log(0.8 * 0.7 * 0.7)).abs() < 1e-15);
    assert!(
        network.ln_probability(&[("A", "y")]).unwrap_err().to_string().contains("`B` has none")
    );
}

#[test]
fn an_intervention_cuts_the_arcs_into_a_variable() {
    let network = collider().build().unwrap();
    assert_eq!(network.markov_blanket("A").unwrap(), ["B", "C"]);
    let cut = network.intervene("C", "n").unwrap();
    assert!(cut.markov_blanket("A").unwrap().is_empty());
    assert_table(&cut, "C", &[0.0, 1.0]);
}

#[test]
fn gates_expand_to_the_right_tables() {
    let levels = ["high", "low", "off"];
    let network = collider()
        .noisy_or("Or", ["y", "n"], &[("A", "y", 0.5), ("B", "n", 1e-20)], 0.0)
        .noisy_max("Max", &levels, &[("A", &[0.5, 0.25, 0.25, 0.0, 0.0, 1.0])], &[0.0, 0.5, 0.5])
        .deterministic("Same", &["false", "true"], &["A", "B"], |parents| parents[0] == parents[1])
        .build()
        .unwrap();
    assert_table(&network, "Or", &[0.5, 0.5, 0.5, 0.5, 0.0, 1.0, 1e-20, 1.0]);
    assert_table(&network, "Max", &[0.5, 0.375, 0.125, 0.0, 0.5, 0.5]);
    assert_table(&network, "Same", &[0.0, 1.0, 1.0, 0.0, 1.0, 0.0, 0.0, 1.0]);
    let wide = wide_gate(60);
    assert!(matches!(wide.variable("G").unwrap().table(), Err(Error::TableTooLarge { .. })));
}

#[test]
fn the_builder_names_what_is_wrong() {
    let reason = |builder: NetworkBuilder| builder.build().unwrap_err().to_string();
    let with = |parents, table| reason(collider().table("D", YN, parents, table));
    assert_eq!(with(&[], &[0.5]), "the table of `D` has 1 numbers, and needs 2");
    assert_eq!(with(&["A"], &[0.5, 0.5, 0.5, 0.49]), "the row (A=n) of `D` sums to 0.99, not to 1");
    assert_eq!(with(&[], &[f64::NAN, 1.0]), "the row of `D` holds NaN, not a probability");
    assert_eq!(with(&["Z"], &[]), "the parent `Z` of `D` is not declared");
    assert_eq!(reason(Network::builder()), "the network has no variables");
    assert!(reason(collider().noisy_or("D", ["y", "n"], &[("A", "y", 1.5)], 0.0)).contains("-0.5"));
}

#[test]
fn a_saved_network_can_still_be_read() {
    let saved = include_str!("fixtures/network.json");
    let network: Network = serde_json::from_str(saved).unwrap();
    let gate = collider().noisy_or("D", ["y", "n"], &[("C", "y", 0.5)], 0.25);
    assert_eq!(network, gate.build().unwrap());
    let error = serde_json::from_str::<Network>(&saved.replace("0.2,", "0.4,")).unwrap_err();
    assert!(error.to_string().contains("sums to 1.2"), "{error}");

    let wide = wide_gate(40);
    assert_eq!(serde_json::from_value::<Network>(serde_json::json!(wide)).unwrap(), wide);
}
