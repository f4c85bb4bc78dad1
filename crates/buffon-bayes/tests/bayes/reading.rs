//! Files as their programs write them and as people save them.

use std::io::Write;

use buffon_bayes::Network;
use buffon_bayes::formats::{self, Format};

use crate::model::assert_table;

pub const DECLARED: &str = "network n { }
variable A { type discrete [2] { y, n }; }
variable B { type discrete [2] { y, n }; }
";
const COLLIDER: &[f64] = &[0.9, 0.1, 0.5, 0.5, 0.3, 0.7, 0.1, 0.9];

pub fn read(text: &str) -> Network {
    formats::read(text.as_bytes()).unwrap().network
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn each_format_is_recognised_and_its_table_order_followed() {
    for (text, format, child) in [
        (include_str!("../../fuzz/seeds/bif/pump.bif"), Format::Bif, "Flow"),
        (include_str!("../../fuzz/seeds/xmlbif/pump.xml"), Format::XmlBif, "Flow"),
        (include_str!("../../fuzz/seeds/hugin/pump.net"), Format::Hugin, "Flow"),
        (include_str!("../../fuzz/seeds/uai/pump.uai"), Format::Uai, "2"),
    ] {
        let file = formats::read(text.as_bytes()).unwrap();
        assert_eq!(file.format, format);
        assert_table(&file.network, child, COLLIDER);
        assert_eq!(file.warnings.len(), usize::from(format == Format::Hugin));
    }
}

#[test]
fn genie_gates_follow_their_strengths() {
    let network = read(include_str!("../../fuzz/seeds/xdsl/pump.xdsl"));
    assert_table(&network, "the valve", &[0.0, 1.0, 1.0, 0.0]);
    assert_table(&network, "Flow", &[0.55, 0.45, 0.91, 0.09, 0.1, 0.9, 0.82, 0.18]);
}

#[test]
fn bif_rows_come_in_any_order_or_by_default_or_child_first() {
    let rows = read(&format!(
        "{DECLARED} variable C {{ type discrete [2] {{ y, n }}; }}
         probability (A) {{ table 0.2, 0.8; }} probability (B) {{ table 0.7, 0.3; }}
         probability (C | A, B) {{ (n,y) 0.3,0.7; (y,y) 0.9,0.1; (n,n) 0.1,0.9; (y,n) 0.5,0.5; }}"
    ));
    assert_table(&rows, "C", COLLIDER);
    let tables =
        "probability (A) { default 0.2 0.8; } probability (B | A) { default 0.5 0.5; (y) 1 0; }";
    assert_table(&read(&format!("{DECLARED}{tables}")), "B", &[1.0, 0.0, 0.5, 0.5]);
    let tables = r#"probability ("A") { table 0.25 0.75; } probability ("B" "A") { table 0.9 0.3 0.1 0.7; }"#;
    assert_table(&read(&format!("{DECLARED}{tables}")), "B", &[0.9, 0.1, 0.3, 0.7]);
}

#[test]
fn bare_bif_names_may_hold_blanks_and_brackets() {
    let network = read(
        "variable age group { type discrete [ 3 ] { [0_5), (5_9], very old }; property x = 1\n }
         variable B { type discrete [ 1 ] { >=7.5 }; }
         probability ( age group ) { table 0.5, 0.25, 0.25 ; }
         probability ( B | age group ) { property unfinished\n ([0_5)) 1; ((5_9]) 1; (very old) 1; }",
    );
    assert_eq!(network.variable("age group").unwrap().states(), ["[0_5)", "(5_9]", "very old"]);
}

#[test]
fn encodings_line_ends_and_gzip_change_nothing() {
    let text = "// été\nvariable Température {\n type discrete [2] { élevée, basse };\n}\n\
                probability ( Température ) {\n table 0.5, 0.5;\n}\n";
    let clean = read(text);
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let variants: [Vec<u8>; 9] = [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        text.chars().map(|c| c as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        format!("{text}\x1a").into(),
        gzip(text.as_bytes()),
    ];
    for bytes in variants {
        assert_eq!(formats::read(&bytes[..]).unwrap().network, clean);
    }
}

#[test]
fn mixed_or_foreign_encodings_are_not_misread_in_silence() {
    let with = |name: &[u8], comment: &[u8]| {
        let rest = b" }; }\nprobability (A) { table 1; } // ";
        formats::read(&[b"variable A { type discrete [1] { ", name, rest, comment].concat()[..])
    };
    let mixed = with("été".as_bytes(), b"\xe9").unwrap_err().to_string();
    assert!(mixed.starts_with("line 2: the byte 0xe9 is not UTF-8"), "{mixed}");
    for (name, warnings) in
        [(&b"M\xa8\xa6t"[..], 1), (b"\xc4\xee\xe6\xe4\xfc", 1), (b"a\xe7\xe3o_5\xb0C", 0)]
    {
        assert_eq!(with(name, b"").unwrap().warnings.len(), warnings);
    }
}

#[test]
fn xml_may_declare_another_code_page() {
    let xml = b"<?xml version='1.0' encoding='windows-1251'?><smile><nodes><cpt id='\xc4\xe0'>\
                <state id='s'/><probabilities>1</probabilities></cpt></nodes></smile>";
    assert_eq!(formats::read(&xml[..]).unwrap().network.variables()[0].name(), "Да");
}

#[test]
fn rows_are_mended_only_within_the_stated_limits() {
    let with_row = |row: &str| {
        let tables = format!(
            "probability (A) {{ table 1 0; }} probability (B | A) {{ (y) 1 0; (n) {row}; }}"
        );
        formats::read(format!("{DECLARED}{tables}").as_bytes())
    };
    assert!(with_row("0.5 0.4999").unwrap().warnings.is_empty());
    let sloppy = with_row("0.49 0.49").unwrap();
    assert_eq!(sloppy.warnings, ["the row (A=n) of `B` sums to 0.98 and was normalised"]);
    assert_table(&sloppy.network, "B", &[1.0, 0.0, 0.5, 0.5]);
    assert!(with_row("0.5 0.47").is_err());
    assert!(with_row("2 8").is_err());
}

#[test]
fn evid_files_of_both_ages_are_read() {
    let network = read(include_str!("../../fuzz/seeds/uai/pump.uai"));
    let evid = |text: &str| formats::read_evid(text.as_bytes(), &network);
    assert_eq!(evid("2 0 1\n2 0\n").unwrap(), [("0", "1"), ("2", "0")]);
    assert_eq!(evid("1\n2 0 1 2 0\n").unwrap(), [("0", "1"), ("2", "0")]);
    assert_eq!(evid("0").unwrap(), []);
    assert_eq!(
        evid("1\n3 0").unwrap_err().to_string(),
        "line 2: there is no variable 3, only 0 to 2"
    );
    assert!(evid("2 0 1").is_err());
}
