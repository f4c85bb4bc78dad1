//! The ways in which pandas, NumPy, ArviZ and R lay out the same chains, and columns whose names mislead.

use buffon_core::transform::{integer_up_to, normal, uniform};
use buffon_core::{SeedableRng, Xoshiro256x8};
use serde_json::{Value, json};

use crate::command::buffon;

const CHAINS: usize = 3;
const DRAWS: usize = 30;

/// A draw of `a` and `b`.
#[derive(Clone, Copy)]
struct Draw {
    chain: usize,
    draw: usize,
    row: usize,
    a: f64,
    b: f64,
}

fn draws() -> Vec<Draw> {
    let mut rng = Xoshiro256x8::seed_from_u64(1);
    let draw = |row| {
        let (a, b) = (normal(&mut rng), normal(&mut rng));
        Draw { chain: row / DRAWS, draw: row % DRAWS, row, a, b }
    };
    (0..CHAINS * DRAWS).map(draw).collect()
}

fn lines(header: &str, rows: impl IntoIterator<Item = String>) -> String {
    rows.into_iter().fold(format!("{header}\n"), |text, row| text + &row + "\n")
}

/// A table with a row for each draw, in which `{chain}`, `{draw}`, `{row}`, `{a}` and `{b}` are filled in.
fn table(header: &str, row: &str) -> String {
    let fill = |at: Draw| {
        let counts = [("{chain}", at.chain), ("{draw}", at.draw), ("{row}", at.row)];
        let row = row.replace("{a}", &format!("{:e}", at.a)).replace("{b}", &at.b.to_string());
        counts.iter().fold(row, |row, (key, count)| row.replace(key, &count.to_string()))
    };
    lines(header, draws().into_iter().map(fill))
}

fn clean() -> String {
    table("chain,draw,a,b", "{chain},{draw},{a},{b}")
}

fn side_by_side(header: &str, parameters: &[fn(&Draw) -> f64]) -> String {
    let all = draws();
    let row = |draw: usize| {
        let cells = parameters.iter().flat_map(|of| all[draw..].iter().step_by(DRAWS).map(of));
        cells.fold(format!("\"{}\"", draw + 1), |row, value| format!("{row},{value}"))
    };
    lines(header, (0..DRAWS).map(row))
}

/// A row of `a` for each chain, as pandas saves an array of chains by draws.
fn along_rows() -> String {
    let header: String = (0..DRAWS).map(|draw| format!(",{draw}")).collect();
    let row = |all: &[Draw]| {
        all.iter().fold(all[0].chain.to_string(), |row, at| format!("{row},{}", at.a))
    };
    lines(&header, draws().chunks(DRAWS).map(row))
}

/// The JSON, and what was said on standard error.
fn diagnose(text: &str, options: &str) -> (Value, String) {
    let arguments: Vec<&str> =
        ["diagnose", "-", "--json"].into_iter().chain(options.split_whitespace()).collect();
    let finished = buffon(&arguments, text);
    (serde_json::from_slice(&finished.stdout).unwrap_or_default(), finished.stderr)
}

#[test]
fn every_layout_gives_the_clean_result_and_says_how_it_was_read() {
    let expected = diagnose(&clean(), "").0;
    let arviz =
        r#"chain,draw,"('posterior', 'a')","('posterior', 'b')","('warmup_posterior', 'a')""#;
    let both = [|at: &Draw| at.a, |at: &Draw| at.b];
    let cases = [
        (table(",,a,b", "{chain},{draw},{a},{b}"), "", "column 1 is taken to tell chains apart"),
        (table(",,a,b", "run {chain},{row},{a},{b}"), "", "column 1 is taken to tell chains apart"),
        (
            table(",level_0,level_1,a,b", "{row},{chain},{draw},{a},{b}"),
            "",
            "--variable \"level_0\"",
        ),
        (table(",a,b", "{draw},{a},{b}"), "", "wherever column 1 starts again"),
        (table("run,step,a,b", "{chain},{draw},{a},{b}"), "", "\"run\" is taken to tell chains"),
        (table("a,b,.chain,.iteration,.draw", "{a},{b},{chain},{draw},{row}"), "", ""),
        (table("a,b,rep,t", "{a},{b},{chain},{draw}.5"), "--chain Rep --draw 4", ""),
        (table("step,walker,a,b", "{draw},{chain},{a},{b}"), "", ""),
        (table("# chain draw a b", "{chain}.0e+00 {draw} {a} {b}"), "", ""),
        (table("# Run 7\n# chain draw a b", "{chain},{draw},{a},{b}"), "", ""),
        (table("#chain, a, b", "{chain},{a},{b}"), "", ""),
        (table("chain:a:b", "{chain}:{a}:{b}"), "--delimiter :", ""),
        (table("x,y,z\nchain,a,b", "{chain},{a},{b}"), "--header 2", ""),
        (format!("```csv\n{}```", clean()), "", ""),
        (
            table("chain,draw,variable,value", "{chain},{draw},a,{a}\n{chain},{draw},b,{b}"),
            "",
            "long",
        ),
        (table("chain,draw,,0", "{chain},{draw},a,{a}\n{chain},{draw},b,{b}"), "", "long"),
        (table("iter,Parameter,value", "{draw},a,{a}\n{draw},b,{b}"), "", "starts again"),
        (
            table(arviz, "{chain},{draw},{a},{b},9") + "0,30,,,9\n1,30,,,9\n2,30,,,9\n",
            "",
            "warmup_posterior",
        ),
        (side_by_side(",X1.a,X2.a,X3.a,X1.b,X2.b,X3.b", &both), "", "side by side"),
        (
            side_by_side(",chain:1.a,chain:2.a,chain:3.a,b_chain1,b_chain2,b_chain3", &both),
            "",
            "side by side",
        ),
        (side_by_side(",a,a.1,a.2,b,b.1,b.2", &both), "", "side by side"),
        (side_by_side(",0,1,2,0,1,2\n,a,a,a,b,b,b", &both), "", "side by side"),
        (side_by_side(",a,a,a,b,b,b\nchain,0,1,2,0,1,2\ndraw,,,,,,", &both), "", "side by side"),
        (table("| chain | a | b |\n|--:|---:|:--|", "| {chain} | {a} | {b} |"), "", ""),
    ];
    for (text, options, note) in cases {
        let (found, said) = diagnose(&text, options);
        assert_eq!(found, expected, "{text}{said}");
        assert!(said.contains(note) && said.contains("note:") != note.is_empty(), "{text}{said}");
    }
    for (text, options) in [
        (side_by_side(",chain0,chain1,chain2", &both[..1]), ""),
        (side_by_side(",0,1,2", &both[..1]), "--columns chains"),
        (along_rows(), "--columns draws"),
    ] {
        let found = diagnose(&text, options).0;
        assert_eq!(found["parameters"], json!({ "x": expected["parameters"]["a"] }));
    }
}

#[test]
fn a_name_alone_gives_no_column_a_role() {
    let noises: [fn(&mut Xoshiro256x8) -> f64; 3] =
        [uniform, |rng| integer_up_to(rng, 5) as f64, |rng| integer_up_to(rng, 1 << 30) as f64];
    for (kind, noise) in noises.into_iter().enumerate() {
        let (mut rng, mut walk) = (Xoshiro256x8::seed_from_u64(1), 0.0);
        let rows = lines(
            "",
            (0..800).map(|_| {
                walk += normal(&mut rng);
                format!("{},{walk}", noise(&mut rng))
            }),
        );
        let expected = diagnose(&format!("noise,win{rows}"), "").0["parameters"].take();
        assert!(expected["win"]["ess_bulk"].as_f64().unwrap() < 20.0);
        for name in
            ["draw", "iter", "chain", "variable", "x", "index", "energy", "diverging", "none"]
        {
            let text = format!("{name},win{rows}");
            let is_unsure = name == "chain" && kind > 0;
            assert_eq!(diagnose(&text, "").1.contains("error: "), is_unsure, "{name}");
            let found = diagnose(&text, if is_unsure { "--keep chain" } else { "" }).0;
            assert_eq!(
                found["parameters"],
                json!({ name: expected["noise"], "win": expected["win"] })
            );
        }
    }
}

#[test]
fn a_table_with_two_readings_names_the_option() {
    let cases = [
        (table("", "{a} {b}"), "--columns parameters, chains or draws"),
        (along_rows(), "--columns parameters, chains or draws"),
        (table(",p,p\n,a,b", "{row},{a},{b}"), "--columns parameters"),
        (table(",,0,1", "{chain},{draw},{a},{b}"), "--variable \"column 1\""),
        (table(",0,1", "{row},{a},{b}"), "--columns chains"),
        (table("chain1,chain2,time", "{a},{b},{a}"), "--columns chains"),
        (table("a,run", "{a},{chain}"), "--chain \"run\""),
        (table("run_1,run_2", "{a},{b}"), "--columns chains"),
        (table("chain,a,.chain", "{draw},{a},{chain}"), "\"chain\" is read as a parameter"),
        (table("draw,group,value", "{draw},g{chain},{a}"), "--chain \"group\" or --variable"),
        (table("chain,draw,k,a", "{chain},{draw},0,{a}\n{chain},{draw},1,{b}"), "--variable \"k\""),
        (table("t,a", "{row},{a}"), "--keep \"t\""),
        (table("a,foo__", "{a},{b}"), "--keep"),
    ];
    for (text, option) in cases {
        let said = diagnose(&text, "").1;
        assert!(said.contains(option), "{text}{said}");
    }
}

#[test]
fn draws_that_are_left_out_get_a_warning() {
    let (clean, shorter) = (clean(), |line: &&str| !line.contains(",29,"));
    let expected = diagnose(&clean.lines().filter(shorter).collect::<Vec<_>>().join("\n"), "").0;
    let last = clean.trim_end().rfind('\n').unwrap() + 1;
    // The cut falls before the last line, and at each place up to the last number's eighth letter.
    for end in last..clean.rfind(',').unwrap() + 9 {
        let (found, said) = diagnose(&clean[..end], "");
        assert_eq!(found["parameters"], expected["parameters"], "{}", &clean[last..end]);
        assert!(
            said.contains("2 draws are left out") && said.contains("cut short") == (end > last)
        );
    }
}

#[test]
fn missing_cells_cost_only_their_parameters_and_one_warning() {
    let expected = diagnose(&clean(), "").0;
    for missing in ["", "NA", "-nan(ind)", "-1.#IND", "inf", "<NA>", "null"] {
        let text = table("chain,c,a,d", "{chain},{b},{a},{b}");
        let text = text.replace(&draws()[0].b.to_string(), missing);
        let (found, said) = diagnose(&text, "");
        assert_eq!(found["parameters"]["a"], expected["parameters"]["a"], "{said}");
        assert!(
            found["parameters"]["d"]["mean"].is_null()
                && said.contains("c and d: 2 draws are missing")
        );
    }
}

#[test]
fn sampler_statistics_are_reported_and_are_no_parameters() {
    let tuples = ["diverging", "tree_depth", "energy", "step_size"]
        .map(|name| format!("\"('sample_stats', '{name}')\""));
    let headers = [
        "divergent__,treedepth__,energy__,stepsize__",
        "diverging,tree_depth,energy,step_size",
        &tuples.join(","),
    ];
    for header in headers {
        let row = |Draw { chain, draw, a, .. }| {
            let (diverged, depth) = (chain > 0 && draw < chain, if draw < 4 { 10 } else { 9 });
            format!("{chain},{a},{diverged},{depth},{draw},0.1")
        };
        let text = lines(&format!("chain,a,{header}"), draws().into_iter().map(row));
        let (found, said) = diagnose(&text, "");
        assert_eq!(found["parameters"].as_object().unwrap().len(), 1);
        // The energy rises by 1 in each of 29 steps, and its squares about the mean sum to 2247.5.
        let chain = |divergences| json!({ "draws": 30, "divergences": divergences, "saturated_trees": 4, "e_bfmi": 29.0 / 2247.5 });
        assert_eq!(found["chains"], json!([chain(0), chain(1), chain(2)]));
        assert!(said.contains("chain 1 and chain 2: 3 divergences in 60 draws"), "{said}");
        assert_eq!(said.matches("greatest tree depth, which").count(), 1);
        assert_eq!(said.matches("E-BFMI is below 0.3 in 3 of 3 chains").count(), 1);
        assert_eq!(diagnose(&text, "--max-depth 12").0["chains"][0]["saturated_trees"], 0);
    }
}

#[test]
fn the_constants_of_a_cholesky_factor_share_one_warning() {
    let cells = || (1..=10).flat_map(|row| (1..=10).map(move |column| (row, column)));
    let header: Vec<String> = cells().map(|(row, column)| format!("L.{row}.{column}")).collect();
    let row: Vec<_> =
        cells().map(|(row, at)| if row == 1 || at > row { "0" } else { "{a}" }).collect();
    let said = diagnose(&table(&header.join(","), &row.join(",")), "").1;
    assert_eq!(said.matches("every draw is the same").count(), 1);
    assert!(said.contains("and 38 more: every draw"), "{said}");
}
