//! What is written reads back the same.

use buffon_bayes::formats::{self, Format};
use buffon_bayes::{Error, Network};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;

use crate::model::{YN, wide_gate};
use crate::reading::read;

const WRITABLE: [Format; 4] = [Format::Bif, Format::XmlBif, Format::Hugin, Format::Xdsl];

fn names(most: usize) -> impl Strategy<Value = Vec<String>> {
    let name = prop_oneof!["[a-c]{1,2}", "[!#-~é温]([ -!#-~é]{0,4}[!#-~])?", "table|node|default"];
    btree_set(name, 1..=most).prop_map(Vec::from_iter).prop_shuffle()
}

prop_compose! {
    fn networks()(
        variables in names(6),
        states in vec(names(4), 6),
        arcs in vec(any::<bool>(), 36),
        weights in vec(prop_oneof![Just(0.0), Just(1e-300), 0.0..1.0], 37),
    ) -> Network {
        let mut weights = weights.into_iter().cycle();
        let mut builder = Network::builder().name(&states[5][0]);
        for (child, name) in variables.iter().enumerate() {
            let parents = || (0..child).rev().filter(|parent| arcs[child * 6 + parent]);
            let mut table = Vec::new();
            for _ in 0..parents().map(|parent| states[parent].len()).product() {
                let mut row: Vec<f64> = weights.by_ref().take(states[child].len()).collect();
                row[0] += 1e-9;
                table.extend(row.iter().map(|weight| weight / row.iter().sum::<f64>()));
            }
            let parents: Vec<&str> = parents().map(|parent| &*variables[parent]).collect();
            let states: Vec<&str> = states[child].iter().map(|state| &**state).collect();
            builder = builder.table(name, &states, &parents, &table);
        }
        builder.build().unwrap()
    }
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn random_networks_survive_every_format(network in networks()) {
        for format in WRITABLE {
            prop_assert_eq!(&read(&formats::write(&network, format).unwrap()), &network);
        }
        let saved = serde_json::to_string(&network).unwrap();
        prop_assert_eq!(serde_json::from_str::<Network>(&saved).unwrap(), network);
    }
}

#[test]
fn awkward_names_survive_or_are_refused() {
    let with_states =
        |states: &[&str]| Network::builder().table("A", states, &[], &[0.5, 0.5]).build();
    let (intervals, quoted) =
        (with_states(&["(0, 5]", "(5, 9]"]).unwrap(), with_states(&["5\"", "\\"]).unwrap());
    for format in WRITABLE {
        assert_eq!(read(&formats::write(&intervals, format).unwrap()), intervals);
        match formats::write(&quoted, format) {
            Ok(text) => assert_eq!(read(&text), quoted),
            Err(error) => assert!(format == Format::Bif && matches!(error, Error::Unwritable(_))),
        }
    }
}

#[test]
fn written_files_have_what_other_programs_insist_on() {
    let network = Network::builder().table("A", YN, &[], &[0.5, 0.5]).build().unwrap();
    assert!(formats::write(&network, Format::Bif).unwrap().starts_with("network \"network\" {"));
    assert!(formats::write(&network, Format::Xdsl).unwrap().contains("<node id=\"A\"><name>A<"));
}

#[test]
fn genie_files_keep_wide_gates_and_put_parents_first() {
    let wide = wide_gate(40);
    assert_eq!(read(&formats::write(&wide, Format::Xdsl).unwrap()), wide);
    assert!(matches!(formats::write(&wide, Format::Bif), Err(Error::TableTooLarge { .. })));

    let child_first = Network::builder().table("B", YN, &["A"], &[0.5, 0.5, 0.1, 0.9]).table(
        "A",
        YN,
        &[],
        &[0.5, 0.5],
    );
    let text = formats::write(&child_first.build().unwrap(), Format::Xdsl).unwrap();
    assert_eq!(read(&text).variables()[0].name(), "A");
}
