//! Zeros, tiny probabilities and great sizes.

use std::fmt::Write;

use buffon_bayes::{Answer, Error, Method, Network, Query, Run};

use crate::model::{YN, wide_gate};
use crate::queries::{SAMPLERS, assert_near, random_network_of};
use crate::reading::{DECLARED, read};

const COPY: &[f64] = &[1.0, 0.0, 0.0, 1.0];

fn by_every_method<'a>(
    query: impl Fn() -> Query<'a>,
    samples: u64,
) -> impl Iterator<Item = Result<Answer, Error>> {
    let methods = [Method::Exact].into_iter().chain(SAMPLERS);
    methods.map(move |method| query().method(method).run(&Run::new(1).samples(samples)))
}

fn copies() -> Network {
    let builder = Network::builder().table("A", YN, &[], &[0.5, 0.5]);
    builder
        .table("B", YN, &["A"], COPY)
        .table("C", YN, &["B"], &[0.6, 0.4, 0.6, 0.4])
        .build()
        .unwrap()
}

#[test]
fn each_form_of_bif_table_gives_its_marginal() {
    let third = "variable C { type discrete [2] { y, n }; }
        probability (A) { table 0.2, 0.8; } probability (B) { table 0.7, 0.3; }
        probability (C | A, B) { (n,y) 0.3,0.7; (y,y) 0.9,0.1; (n,n) 0.1,0.9; (y,n) 0.5,0.5; }";
    let default =
        "probability (A) { default 0.2 0.8; } probability (B | A) { default 0.5 0.5; (y) 1 0; }";
    let flat = r#"probability ("A") { table 0.25 0.75; } probability ("B" "A") { table 0.9 0.3 0.1 0.7; }"#;
    for (tables, variable, truth) in [(third, "C", 0.348), (default, "B", 0.6), (flat, "B", 0.45)] {
        let answer = read(&format!("{DECLARED}{tables}")).query().run(&Run::new(1)).unwrap();
        assert_near(answer.probability(variable, "y").unwrap(), truth);
    }
}

#[test]
fn only_an_impossible_state_has_no_error() {
    let network = read(
        "variable A { type discrete [4] { a, b, rare, never }; }
         probability (A) { table 0.6000001, 0.4, 1e-12, 0.0; }",
    );
    for answer in by_every_method(|| network.query(), 20_000).map(Result::unwrap) {
        let [rare, never] = ["rare", "never"].map(|state| answer.probability("A", state).unwrap());
        assert_eq!((never.value(), never.std_error()), (0.0, 0.0));
        assert_eq!(rare.std_error() == 0.0, answer.method() == Method::Exact);
    }
}

#[test]
fn a_name_is_never_taken_for_a_position() {
    let builder = Network::builder().table("A", &["1", "2"], &[], &[0.5, 0.5]);
    let network = builder.table("B", YN, &["A"], COPY).build().unwrap();
    for (state, truth) in [("1", 1.0), ("2", 0.0)] {
        let answer = network.query().given("A", state).run(&Run::new(1)).unwrap();
        assert_near(answer.probability("B", "y").unwrap(), truth);
    }
    assert!(network.query().given("A", "0").run(&Run::new(1)).is_err());
}

#[test]
fn impossible_evidence_is_an_error_from_every_method() {
    let network = copies();
    for outcome in by_every_method(|| network.query().given("A", "y").given("B", "n"), 1000) {
        assert_eq!(outcome, Err(Error::ImpossibleEvidence));
    }
    // No one factor rules out a state, yet three booleans cannot all differ.
    let differ = |states: &[&str]| states[0] != states[1];
    let pairs = [["A", "B"], ["B", "C"], ["C", "A"]];
    let network = crate::model::collider().build().unwrap();
    let query = || pairs.iter().fold(network.query(), |query, pair| query.given_that(pair, differ));
    for outcome in
        by_every_method(query, 1000).chain(by_every_method(|| query().max_table(4), 1000).skip(1))
    {
        assert!(
            matches!(outcome, Err(Error::ImpossibleEvidence | Error::NoWeight { .. })),
            "{outcome:?}"
        );
    }
    let rows = query().max_table(4).simulate(1).and_then(|mut rows| rows.next_rows().map(|_| ()));
    assert!(matches!(rows, Err(Error::ImpossibleEvidence | Error::NoWeight { .. })));
}

#[test]
fn a_trapped_chain_is_neither_confident_nor_silent() {
    let network = copies();
    for method in [Method::Gibbs, Method::Metropolis] {
        let run =
            |query: Query<'_>| query.method(method).run(&Run::new(1).samples(100_000)).unwrap();
        assert_near(run(network.query()).probability("A", "y").unwrap(), 0.5);
        let trapped = run(network.query().given("C", "y"));
        assert_near(trapped.probability("A", "y").unwrap(), 0.5);
        assert!(trapped.warnings().concat().contains("mix badly"), "{:?}", trapped.warnings());
    }
}

#[test]
fn errors_allow_for_a_mode_in_which_no_chain_starts() {
    let network = Network::builder()
        .table("A", YN, &[], &[0.025, 0.975])
        .table("B", YN, &["A"], COPY)
        .table("Mixes", YN, &["A"], &[0.99, 0.01, 0.02, 0.98])
        .table("Seen", YN, &["B", "Mixes"], &[0.5; 8])
        .build()
        .unwrap();
    let query = network.query().given("Seen", "y").method(Method::Metropolis);
    for seed in 0..20 {
        let answer = query.run(&Run::new(seed).samples(8192)).unwrap();
        assert_near(answer.probability("Mixes", "y").unwrap(), 0.025 * 0.99 + 0.975 * 0.02);
    }
}

#[test]
fn a_rare_cause_that_explains_the_evidence_is_found_or_warned_of() {
    let builder = Network::builder().table("Cause", YN, &[], &[1e-9, 1.0 - 1e-9]);
    let network =
        builder.table("Sign", YN, &["Cause"], &[1.0, 0.0, 1e-9, 1.0 - 1e-9]).build().unwrap();
    for outcome in by_every_method(|| network.query().given("Sign", "y"), 20_000) {
        match outcome {
            Ok(answer) if answer.method() == Method::Weighting => {
                assert!(!answer.warnings().is_empty())
            }
            Ok(answer) => {
                assert_near(answer.probability("Cause", "y").unwrap(), 1.0 / (2.0 - 1e-9))
            }
            Err(error) => assert!(matches!(error, Error::NoWeight { samples: 20_000, .. })),
        }
    }
}

#[test]
fn a_thousand_observations_do_not_underflow() {
    let names: Vec<String> = (0..1000).map(|i| format!("S{i}")).collect();
    let mut builder = Network::builder().table("A", YN, &[], &[0.3, 0.7]);
    for (i, name) in names.iter().enumerate() {
        // Each half alone is overwhelming, and together they cancel.
        let [p, q] = if i < 500 { [0.2, 0.01] } else { [0.01, 0.2] };
        builder = builder.table(name, YN, &["A"], &[p, 1.0 - p, q, 1.0 - q]);
    }
    let network = builder.build().unwrap();
    let query = || names.iter().fold(network.query(), |query, name| query.given(name, "y"));
    let answers: Vec<Answer> = by_every_method(query, 10_000).flatten().collect();
    assert_eq!(answers.len(), 5, "only rejection may fail");
    for answer in answers {
        assert_near(answer.probability("A", "y").unwrap(), 0.3);
        answer.ln_evidence().inspect(|&ln| assert_near(ln, 500.0 * libm::log(0.002)));
    }
}

/// The logarithm of the probability that `V0`, `V1`, ... have these states, or any where `None`.
fn ln_marginal(network: &Network, known: &mut Vec<Option<usize>>) -> f64 {
    let Some(free) = known.iter().position(Option::is_none) else {
        let pairs = network
            .variables()
            .iter()
            .zip(known)
            .map(|(v, s)| (v.name(), &*v.states()[s.unwrap()]));
        return network.ln_probability(&pairs.collect::<Vec<_>>()).unwrap();
    };
    let mut total = f64::NEG_INFINITY;
    for state in 0..network.variables()[free].states().len() {
        known[free] = Some(state);
        let term = ln_marginal(network, known);
        if term.is_finite() {
            total = total.max(term) + libm::log1p(libm::exp(-(total - term).abs()));
        }
    }
    known[free] = None;
    total
}

#[test]
fn tables_of_zeros_and_tiny_numbers_give_a_right_answer_or_a_warning() {
    let weight = |state, u: f64| match (u * 8.0) as usize {
        0 if state > 0 => 0.0,
        1 => 1e-300,
        2 => 1e-160,
        3 => 1e-12,
        _ => u,
    };
    for seed in 0..300 {
        let network = random_network_of(seed, &[2, 3, 2, 3, 2, 2, 2, 2], weight);
        let known = &mut [[None; 5].as_slice(), &[Some(1); 3]].concat();
        let ln_evidence = ln_marginal(&network, known);
        known[1] = Some(0);
        let truth = libm::exp(ln_marginal(&network, known) - ln_evidence);
        let query =
            || ["V5", "V6", "V7"].iter().fold(network.query(), |query, v| query.given(v, "1"));
        let small =
            by_every_method(|| query().max_table(4).rao_blackwell(seed % 2 == 0), 8192).skip(3);
        for outcome in by_every_method(query, 8192).take(4).chain(small) {
            match outcome {
                Ok(answer) if answer.warnings().is_empty() => {
                    assert_near(answer.probability("V1", "0").unwrap(), truth);
                    answer.ln_evidence().inspect(|&ln| assert_near(ln, ln_evidence));
                }
                Ok(_) | Err(Error::NoWeight { .. }) => {}
                Err(error) => {
                    assert!(error == Error::ImpossibleEvidence && truth.is_nan(), "{seed}: {error}")
                }
            }
        }
    }
}

#[test]
fn a_gate_with_sixty_causes_is_never_tabulated() {
    let network = wide_gate(60);
    let off = |causes: f64| 0.75 * libm::pow(0.95, causes);
    let truth = 0.1 * (1.0 - 0.5 * off(59.0)) / (1.0 - off(60.0));
    for answer in by_every_method(|| network.query().given("G", "y"), 20_000) {
        assert_near(answer.unwrap().probability("P7", "y").unwrap(), truth);
    }
}

#[test]
fn a_chain_or_a_star_of_100_000_variables() {
    const LAST: usize = 99_999;
    for is_chain in [true, false] {
        let mut text = String::from("probability (V0) { table 0.5 0.5; }\n");
        for v in (0..=LAST).rev() {
            writeln!(text, "variable V{v} {{ type discrete [2] {{ y, n }}; }}").unwrap();
            if v > 0 {
                let parent = if is_chain { v - 1 } else { 0 };
                writeln!(text, "probability (V{v} | V{parent}) {{ (y) 0.9 0.1; (n) 0.1 0.9; }}")
                    .unwrap();
            }
        }
        let network = read(&text);
        let neighbour = format!("V{}", if is_chain { LAST - 1 } else { 0 });
        for method in [Method::Auto, Method::Importance] {
            let query = network.query().given(&format!("V{LAST}"), "y").method(method);
            let answer = query.run(&Run::new(1).samples(512)).unwrap();
            assert_near(answer.probability(&neighbour, "y").unwrap(), 0.9);
        }
    }
}
