//! `query`, `simulate` and `convert`.

use std::fs;
use std::io::Read;
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

use crate::command::{Finished, buffon, command};

const GREENHOUSE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/greenhouse.bif");
const AWKWARD: &str = r#"
    variable "=sum" { type discrete [5] { "@x", "-1", ">=7.5", "a,b", "-2+3" }; }
    variable n { type discrete [2] { 1, 2 }; }
    variable up { type discrete [2] { y, Y }; }
    probability ("=sum") { table 0.2 0.2 0.2 0.2 0.2; }
    probability (n | "=sum") { default 0.5 0.5; (">=7.5") 0.1 0.9; }
    probability (up | n) { (1) 1 0; (2) 0.3 0.69; }"#;

/// Runs a command on a network, with options parted by blanks.
fn run(name: &str, network: &str, options: &str) -> Finished {
    buffon(&[name, network].into_iter().chain(options.split_whitespace()).collect::<Vec<_>>(), "")
}

fn printed(name: &str, network: &str, options: &str) -> String {
    let finished = run(name, network, options);
    assert_eq!(finished.code, 0, "{}", finished.stderr);
    String::from_utf8(finished.stdout).unwrap()
}

fn answer(network: &str, options: &str) -> Value {
    serde_json::from_str(&printed("query", network, &format!("{options} --json --seed 1"))).unwrap()
}

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    fn file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    fn with_evidence(&self, network: &str, content: impl AsRef<[u8]>) -> Finished {
        let path = self.file("evidence", content);
        buffon(&["query", network, "--evidence", &path, "--json", "--seed", "1"], "")
    }
}

#[test]
fn tables_and_json() {
    let options = "--given Leaves=wilted --given Sensor=dry --target Pump --target Soil --seed 1";
    let forms = ["", "--method weighting -n 1e5", "--method gibbs -n 2e4", "--json"];
    let outputs = forms.map(|form| printed("query", GREENHOUSE, &format!("{options} {form}")));
    insta::assert_snapshot!(outputs.join("\n"));
}

#[test]
fn every_method_agrees_with_the_exact_answer_on_any_threads() {
    let conditions = "--given Leaves=spotted --do Vent=stuck";
    let exact = answer(GREENHOUSE, conditions);
    assert!(exact["marginals"].get("Leaves").is_none());
    for method in ["rejection", "weighting", "importance", "gibbs", "metropolis"] {
        let options = format!("{conditions} --method {method} --samples 50000");
        let found = answer(GREENHOUSE, &format!("{options} --threads 1"));
        assert_eq!(found, answer(GREENHOUSE, &format!("{options} --threads 5")));
        assert_eq!((&found["method"], &found["samples"]), (&method.into(), &50_000.into()));
        let [truth, found] = [&exact, &found].map(|answer| &answer["marginals"]["Soil"]["soaked"]);
        let gap = found["value"].as_f64().unwrap() - truth["value"].as_f64().unwrap();
        assert!(gap.abs() < 5.0 * found["std_error"].as_f64().unwrap(), "{method}");
    }
}

#[test]
fn a_run_stopped_by_the_clock_or_by_precision_is_repeated_by_its_count() {
    for stop in ["--seconds 0.05", "--precision 1e-3"] {
        let first = answer(GREENHOUSE, &format!("--method weighting {stop}"));
        assert_eq!(
            first,
            answer(GREENHOUSE, &format!("--method weighting -n {}", first["samples"]))
        );
    }
}

#[test]
fn every_form_of_evidence_gives_one_answer() {
    let (folder, expected) =
        (Folder::new(), answer(GREENHOUSE, "--given Leaves=wilted --given Sensor=dry"));
    assert_eq!(answer(GREENHOUSE, "--given sensor=DRY --given LEAVES=Wilted"), expected);
    let lines = "\u{feff}# today\r\nLeaves = wilted\r\n\r\n\"Sensor\"=\"dry\"\r\n";
    let forms: [Vec<u8>; 4] = [
        lines.into(),
        lines.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        r#"{"Sensor": "dry", "Leaves": "wilted"}"#.into(),
        "2 7 1 6 0\n".into(),
    ];
    for form in forms {
        let found = folder.with_evidence(GREENHOUSE, form).stdout;
        assert_eq!(serde_json::from_slice::<Value>(&found).unwrap(), expected);
    }
    let soft =
        folder.with_evidence(GREENHOUSE, r#"{"Sensor": [1, 0], "Leaves": [0, 1, 0]}"#).stdout;
    let soft: Value = serde_json::from_slice(&soft).unwrap();
    assert_eq!(soft["marginals"]["Pump"], expected["marginals"]["Pump"]);
}

#[test]
fn a_number_names_a_state_and_a_mended_row_is_reported() {
    let folder = Folder::new();
    let finished = folder.with_evidence(&folder.file("awkward.bif", AWKWARD), r#"{"n": 1}"#);
    let found: Value = serde_json::from_slice(&finished.stdout).unwrap();
    assert_eq!(found["marginals"]["up"]["y"]["value"], 1.0);
    assert!(found["warnings"][0].as_str().unwrap().contains("sums to 0.99"));
    assert!(finished.stderr.contains("sums to 0.99"));
}

#[test]
fn bad_input_and_bad_usage_name_their_cause() {
    let folder = Folder::new();
    let broken = folder.file("broken.bif", AWKWARD.replace("0.1 0.9", "0.1 x"));
    let query = |options| run("query", GREENHOUSE, &format!("{options} --seed 1"));
    let evidence = |content| folder.with_evidence(GREENHOUSE, content);
    for (finished, code, expected) in [
        (query("--given Laeves=wilted"), 1, "no variable `Laeves`; did you mean `Leaves`?"),
        (query("--given Pump=>=7"), 1, "no state `>=7`; its states are `working`, `broken`"),
        (query("--given Pump=broken --given Soil=soaked"), 1, "impossible"),
        (query("--given Pump=broken --given pump=working"), 1, "is both `broken` and `working`"),
        (query("--method exact --max-table 2"), 1, "raise --max-table"),
        (query("--given Pump"), 2, "expected VAR=STATE"),
        (query("--samples 0"), 2, "at least 1"),
        (query("--samples 9 --seconds 1"), 2, "cannot be used with"),
        (query("--precision NaN"), 2, "above 0"),
        (run("query", GREENHOUSE, "--checkpoint saved"), 2, "--seed"),
        (run("query", &broken, ""), 1, "broken.bif: line 6: the probability `x`"),
        (run("query", "missing.bif", ""), 1, "missing.bif: cannot read"),
        (evidence("Pump=broken\nSoil dry"), 1, "line 2: expected VAR=STATE"),
        (evidence("{\"Pump\": \"broken\",\n\"Pump\": \"working\"}"), 1, "is both"),
        (evidence("{\n\"Pump\": 0}"), 1, "no state `0`"),
        (evidence(""), 1, "the file is empty"),
        (evidence("[1, 2]"), 1, "one JSON object"),
    ] {
        assert!(finished.stderr.contains(expected), "{}", finished.stderr);
        assert_eq!((finished.code, finished.stdout.len()), (code, 0), "{expected}");
    }
}

#[test]
fn case_is_forgiven_only_where_it_is_unambiguous() {
    let folder = Folder::new();
    let network = folder.file(
        "n.bif",
        "variable V { type discrete [2] { on, ON }; } probability (V) { table 0.5 0.5; }",
    );
    assert_eq!(answer(&network, "--given v=ON --target v")["marginals"]["V"]["ON"]["value"], 1.0);
    assert!(run("query", &network, "--given V=On").stderr.contains("it could be `on` or `ON`"));
}

#[test]
fn a_killed_query_resumes_to_the_same_output() {
    let folder = Folder::new();
    let (saved, options) =
        (folder.path("saved"), "--method weighting --given Sensor=dry -n 5e6 --seed 1 --json");
    let mut arguments =
        vec!["query", GREENHOUSE, "--checkpoint", &saved, "--checkpoint-every", "0.001"];
    arguments.extend(options.split(' '));
    let mut child = command(&arguments).spawn().unwrap();
    while !fs::exists(&saved).unwrap() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(buffon(&arguments, "").stdout, printed("query", GREENHOUSE, options).as_bytes());

    fs::write(&saved, "notes").unwrap();
    assert_eq!((buffon(&arguments, "").code, fs::read(&saved).unwrap()), (1, b"notes".into()));
}

#[cfg(feature = "mpi")]
#[test]
fn three_ranks_print_what_one_process_does() {
    let on_three_ranks = |options: &str| {
        let launch = "--allow-run-as-root --oversubscribe --mca btl self,vader --mca oob_tcp_if_include lo -n 3";
        let mut mpirun = std::process::Command::new("mpirun");
        mpirun.args(launch.split(' ')).args([env!("CARGO_BIN_EXE_buffon"), "query", GREENHOUSE]);
        mpirun.args(options.split(' ')).output().expect("mpirun must be installed")
    };
    for method in ["weighting", "gibbs", "exact"] {
        let options = format!("--given Sensor=dry --method {method} -n 2e5 --json");
        let shared = on_three_ranks(&options).stdout;
        let seed = &serde_json::from_slice::<Value>(&shared).unwrap()["seed"];
        assert_eq!(
            shared,
            printed("query", GREENHOUSE, &format!("{options} --seed {seed}")).as_bytes()
        );
    }
    let failed = on_three_ranks("--given Pump=broken --given Soil=soaked");
    assert!(
        !failed.status.success() && String::from_utf8_lossy(&failed.stderr).contains("impossible")
    );
}

#[cfg(feature = "mpi")]
#[test]
fn all_ranks_end_when_one_fails_or_disagrees() {
    let launch = "--allow-run-as-root --oversubscribe --mca btl self,vader --mca oob_tcp_if_include lo --timeout 300";
    let query = ["-n", "1", env!("CARGO_BIN_EXE_buffon"), "query", GREENHOUSE, "--seed", "1"];
    for (options, cause) in [
        ("--method weighting --given Leaves=blue", "blue"),
        ("--method exact", "rank 1 has left"),
        ("--method weighting --given Leaves=wilted", "different"),
    ] {
        let folder = TempDir::new().unwrap();
        let mut mpirun = std::process::Command::new("mpirun");
        mpirun.env("TMPDIR", folder.path()).args(launch.split(' '));
        mpirun.args(query).args(["--method", "weighting", ":"]).args(query);
        let output = mpirun.args(options.split(' ')).output().expect("mpirun must be installed");
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && errors.contains(cause), "{options}: {errors}");
    }
}

#[test]
fn simulated_rows_follow_the_posterior() {
    const ROWS: f64 = 20_000.0;
    let conditions = "--given Leaves=wilted --given Sensor=dry";
    let truth =
        answer(GREENHOUSE, conditions)["marginals"]["Pump"]["broken"]["value"].as_f64().unwrap();
    let text = printed("simulate", GREENHOUSE, &format!("{conditions} -n {ROWS} --seed 1"));
    let (header, rows) = text.split_once('\n').unwrap();
    assert_eq!(header, "Weather,Vent,Pump,Air,Soil,Fungus,Sensor,Leaves");
    assert_eq!(rows.matches(",dry,wilted\n").count() as f64, ROWS);
    let gap = rows.matches("broken").count() as f64 / ROWS - truth;
    assert!(gap * gap < 25.0 * truth * (1.0 - truth) / ROWS);

    assert!(text.starts_with(&printed(
        "simulate",
        GREENHOUSE,
        &format!("{conditions} -n 7 --seed 1")
    )));
    assert_eq!(printed("simulate", GREENHOUSE, "-n 0").trim_end(), header);
    let resampled = run("simulate", GREENHOUSE, &format!("{conditions} -n 9 --max-table 2"));
    assert!(resampled.code == 0 && resampled.stderr.contains("resampled"));
}

#[test]
fn simulated_names_stay_text() {
    let folder = Folder::new();
    let network = folder.file("awkward.bif", AWKWARD);
    let first_column = |options| {
        let text = printed("simulate", &network, &format!("-n 500 --seed 1 {options}"));
        let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
        let cells = reader.records().map(|record| record.unwrap()[0].to_string());
        Vec::from_iter(cells.collect::<std::collections::BTreeSet<_>>())
    };
    assert_eq!(first_column(""), ["'-2+3", "'=sum", "'@x", "-1", ">=7.5", "a,b"]);
    assert_eq!(first_column("--verbatim"), ["-1", "-2+3", "=sum", ">=7.5", "@x", "a,b"]);
}

#[test]
fn simulate_streams_and_ends_quietly_when_the_pipe_closes() {
    let mut child =
        command(&["simulate", GREENHOUSE, "-n", "1e15", "--seed", "1"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 1000]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn conversions_keep_the_answer_and_a_failed_one_changes_nothing() {
    let (folder, mut source) = (Folder::new(), GREENHOUSE.to_string());
    for name in ["a.net", "b.XDSL", "c.xml.gz", "d.bif"] {
        assert_eq!(buffon(&["convert", &source, &folder.path(name)], "").code, 0);
        source = folder.path(name);
        assert_eq!(answer(&source, "--given Sensor=dry"), answer(GREENHOUSE, "--given Sensor=dry"));
    }
    let before = fs::read(&source).unwrap();
    let unwritable =
        folder.file("e.net", r#"node A { states = ("5\""); } potential (A) { data = (1); }"#);
    for (from, to, code) in
        [(&unwritable, &source, 1), (&source, &source, 1), (&source, &folder.path("f.uai"), 2)]
    {
        assert_eq!(buffon(&["convert", from, to], "").code, code);
    }
    assert_eq!((fs::read(&source).unwrap(), fs::read_dir(&folder.0).unwrap().count()), (before, 5));
}
