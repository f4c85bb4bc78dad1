//! Every family against the high-precision tables.

use std::path::PathBuf;

use crate::harness::tables;

/// `BUFFON_TABLES` names another folder of tables, such as one made with a fresh seed.
#[test]
fn every_row_is_within_its_tolerance() {
    let committed = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/reference/distributions");
    let folder = std::env::var_os("BUFFON_TABLES").map_or(committed.into(), PathBuf::from);
    let tables = tables(&folder).unwrap();
    let wanted = buffon_dist::catalogue::FAMILIES.iter().filter(|family| !family.takes_list);
    let lacking = wanted.filter(|family| tables.iter().all(|table| table.0.name != family.name));
    let lacking: Vec<&str> = lacking.map(|family| family.name).collect();
    // Uniform counts have exact tails, which the tests of steps hold to whole-number arithmetic.
    assert_eq!(lacking, ["discrete_uniform"]);
    let mut failures = Vec::new();
    for (family, rows) in tables {
        for row in rows {
            let got = row.evaluate(family);
            if row.miss(got) > 1.0 {
                failures.push(format!(
                    "{} {row:?} gave {got:?}: {:.2} tolerances",
                    family.name,
                    row.miss(got)
                ));
            }
        }
    }
    assert!(failures.is_empty(), "{} rows fail:\n{}", failures.len(), failures.join("\n"));
}
