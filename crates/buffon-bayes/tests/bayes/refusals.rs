//! Broken and oversized files get an error with the cause and the line.

use buffon_bayes::formats;

use crate::reading::{DECLARED, gzip};

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, expected: &str) {
    let message = formats::read(bytes.as_ref()).unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

#[test]
fn broken_bif() {
    for (rest, expected) in [
        ("", "line 3: the table of `B` is missing"),
        ("probability (B) { table 0.5 -0.5; }", "line 5: the probability `-0.5` is negative"),
        ("probability (B) { table\nNaN 1; }", "line 6: the probability `NaN` is not a finite"),
        ("probability (B) { table 1; }", "line 5: the table of `B` has 1 numbers, and needs 2"),
        ("probability (B|A) { (y) 1 0; }", "line 5: the row (A=n) of `B` is missing"),
        ("probability (B|A) { (y) 1 0;\n(y) 1 0; }", "line 6: duplicate row"),
        ("probability (B|A) { (y) 1 0;\n(n) 0 0; }", "line 6: the row (A=n) of `B` sums to 0,"),
        ("probability (B|A) { (maybe) 1 0; }", "line 5: `A` has no state `maybe`"),
        ("probability (B|B) { default 1 0; }", "line 5: the arcs form a cycle"),
        ("probability (B|A,A) { default 1 0; }", "line 5: duplicate parent"),
        ("probability (A) { table 1 0; }", "line 5: duplicate table"),
        ("probability (B) { table 1 0", "line 5: expected a number or `;`, found the end"),
        ("variable A { type discrete [1] { y }; }", "line 5: duplicate variable"),
        ("variable C { type discrete [2] { y, y }; }", "line 5: duplicate state"),
        ("variable C { type discrete [3] { y, n }; }", "line 5: `C` declares 3 states"),
        ("variable C { type continuous; }", "line 5: `C` is a continuous node"),
        (
            "/* probability (B) { table 1 0; }",
            "line 5: expected `variable` or `probability`, found a comment",
        ),
    ] {
        assert_refused(format!("{DECLARED}probability (A) {{ table 1 0; }}\n{rest}"), expected);
    }
    let cycle = "probability (A|B) { default 1 0; }\nprobability (B|A) { default 1 0; }";
    assert_refused(format!("{DECLARED}{cycle}"), "line 5: the arcs form a cycle through `B`, `A`");
}

#[test]
fn other_models_are_not_passed_off_as_networks() {
    assert_refused("MARKOV 1 2 1 1 0 2 1 1", "line 1: this is a Markov network");
    assert_refused("net { }\ncontinuous node X { }", "line 2: `X` is a continuous node");
    assert_refused(
        "node X { states = (a b); }\npotential (X) { }",
        "line 2: the table of `X` is missing",
    );
    assert_refused(
        "node X { states = (a b); }\npotential (X) { data = (0.5 0.2); }",
        "sums to 0.7",
    );
    assert_refused(
        "<smile><nodes>\n<decision id='D'/></nodes></smile>",
        "line 2: `D` is a decision",
    );
    assert_refused("<smile><nodes/><dynamic/></smile>", "dynamic network");
    assert_refused("<html></html>", "starts with <html>");
    assert_refused("a,b\n1,2\n", "line 1: expected a network in BIF");
    assert_refused(" \n", "the file is empty");
    assert_refused(b"PK\x03\x04\0\0x", "not text");
    assert_refused(&gzip(DECLARED.as_bytes())[..30], "gzip data is damaged");
}

#[test]
fn xml_faults_have_their_line_and_entities_stay_unexpanded() {
    let xml = include_str!("../../fuzz/seeds/xmlbif/pump.xml");
    assert_refused(xml.replace("0.7 0.3<", "0.7\n-0.3<"), "line 9: the probability `-0.3`");
    assert_refused(xml.replace("</NETWORK></BIF>", ""), "the file ends inside <network>");
    assert_refused(xml.replace("</FOR><GIVEN>", "</GIVEN>"), "line 9: malformed XML");
    for definition in ["'&b;&b;'", "SYSTEM 'missing.txt'"] {
        let doctype = format!("<!DOCTYPE BIF [<!ENTITY b 'x'><!ENTITY a {definition}>]>");
        assert_refused(format!("{doctype}<BIF>&a;</BIF>"), "`&a;` is not expanded");
    }
}

#[test]
fn limits_are_enforced_before_the_work_is_done() {
    assert_refused("<a>".repeat(100_000), "nest deeper than the limit of 256");
    assert_refused(format!("net {{ a = {}", "(".repeat(100_000)), "nest deeper than the limit");
    assert_refused("BAYES 99999999999 2", "expected a number of states");
    assert_refused(gzip(&vec![b' '; 1 << 20]).repeat(257), "the limit is 256 MiB");

    let with_parents = |parents: usize| {
        let names: Vec<String> = (0..70usize).map(|i| format!("V{i}")).collect();
        let block = |(i, name): (usize, &String)| {
            let given = names[..if i < parents { 0 } else { parents }].join(", ");
            format!(
                "variable {name} {{ type discrete [2] {{ y, n }}; }} probability ({name} | {given}) {{ default 1 0; }}\n"
            )
        };
        names.iter().enumerate().map(block).collect::<String>()
    };
    assert_refused(with_parents(69), "line 70: the table of `V69` is too large");
    assert_refused(with_parents(22), "the tables are too large");
}
