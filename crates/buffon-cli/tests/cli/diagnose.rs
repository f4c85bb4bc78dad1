use std::fs;

use buffon_core::transform::normal;
use buffon_mcmc::{Chains, Nuts, WithGradient};
use serde_json::Value;

use crate::command::{Finished, buffon};

fn diagnose(files: &[&[u8]], options: &[&str]) -> Finished {
    let folder = tempfile::tempdir().unwrap();
    let paths: Vec<String> =
        (1..=files.len()).map(|at| format!("{}/{at}.csv", folder.path().display())).collect();
    paths.iter().zip(files).for_each(|(path, bytes)| fs::write(path, bytes).unwrap());
    let arguments: Vec<&str> = ["diagnose"]
        .into_iter()
        .chain(paths.iter().map(String::as_str))
        .chain(options.iter().copied())
        .collect();
    let mut finished = buffon(&arguments, "");
    finished.stderr = finished.stderr.replace(&format!("{}/", folder.path().display()), "");
    finished
}

fn json(files: &[&[u8]]) -> Value {
    let finished = diagnose(files, &["--json"]);
    assert_eq!(finished.code, 0, "{}", finished.stderr);
    serde_json::from_slice(&finished.stdout).unwrap()
}

/// Two chains of 40 draws.
fn rows() -> impl DoubleEndedIterator<Item = (usize, usize, f64)> + Clone {
    (0..80).map(|row| (row / 40, row % 40, ((row * row * 37 % 101) as f64 - 50.0) * 31.25))
}

fn table(header: &str, row: impl Fn(usize, usize, f64) -> String) -> String {
    rows().fold(format!("{header}\n"), |text, (chain, draw, value)| {
        text + &row(chain, draw, value) + "\n"
    })
}

fn clean() -> String {
    table("chain,draw,été", |chain, draw, value| format!("{chain},{draw},{value}"))
}

fn one_chain(chain: usize) -> String {
    rows().filter(|row| row.0 == chain).map(|row| format!("{}\n", row.2)).collect()
}

#[test]
fn a_file_as_people_save_it_gives_the_clean_result() {
    let (clean, expected) = (clean(), json(&[clean().as_bytes()]));
    assert_eq!(expected["parameters"]["été"]["mean"], rows().map(|row| row.2).sum::<f64>() / 80.0);
    let european = clean.replace(',', ";").replace('.', ",");
    let texts = [
        format!("\u{feff}{}", clean.replace('\n', "\r\n")),
        european.clone(),
        format!("sep=;\nRésultats, 2026;;\n;;\n{european};;\n"),
        european.replace(';', "\t"),
        clean.replace(',', "\t"),
        clean.replace(',', "   "),
        clean.replace(',', " , ").replace('-', "\u{2212}"),
        format!("Posterior draws\n\n{}", clean.replace('\n', "\n\n")),
        format!("Run,7\n{}", clean.replace('\n', ",,\n")),
        clean.replace("chain,draw", " Chain ,.iteration"),
        table(",chain,draw,été", |chain, draw, value| {
            format!("{},{chain},{draw},{value:e}", 40 * chain + draw)
        }),
        table("\"\",\"X\",\"chain\",\"été\"", |chain, draw, value| {
            format!("\"{0}\",{0},\"chain:{chain}\",{value}", 40 * chain + draw + 1)
        }),
        table("\"chain\" \"été\"", |chain, draw, value| {
            format!("\"{}\" {chain} {value}", 40 * chain + draw + 1)
        }),
        table("chain,été", |chain, _, value| {
            format!("{chain},\"{}\"", value.to_string().replace('.', ","))
        }),
        rows().rev().fold("été,draw,chain\n".into(), |text: String, (chain, draw, value)| {
            format!("{text}{value},{draw},{chain}.0\n")
        }),
        clean.replace(",1000\n", ",\"1,000\"\n").replace(",-1250\n", ",\"-1,250\"\n"),
    ];
    for text in texts {
        assert_eq!(json(&[text.as_bytes()]), expected, "{text}");
    }
    let wide: Vec<u8> =
        format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let western: Vec<u8> = clean.chars().map(|letter| letter as u8).collect();
    assert_eq!([json(&[&wide]), json(&[&western])], [expected.clone(), expected.clone()]);
    let (first, second) = (
        format!("été\n{}", one_chain(0)),
        format!("Title\nété\n{}", one_chain(1).replace('.', ",")),
    );
    assert_eq!(json(&[first.as_bytes(), second.as_bytes()]), expected);
}

#[test]
fn saved_warmup_is_left_out_of_cmdstan_files() {
    let file = |chain, settings: &str, marker: &str| {
        let draws: String = one_chain(chain)
            .lines()
            .enumerate()
            .map(|(at, value)| format!("{},{value}\n", u8::from(at == 7)))
            .collect();
        format!(
            "# num_samples = 80\n# num_warmup = 5\n# save_warmup = {settings}\n# thin = 2\ndivergent__,été\n1,9\n1,9\n1,9\n{marker}{draws}# Elapsed\n"
        )
    };
    let found = json(&[
        file(0, "true", "# Adaptation terminated\n").as_bytes(),
        file(1, "1", "").as_bytes(),
    ]);
    assert_eq!(found["parameters"], json(&[clean().as_bytes()])["parameters"]);
    assert!(
        found["warnings"][0]
            .as_str()
            .unwrap()
            .contains("2 divergences in 80 draws, so they may be biased")
    );
}

#[test]
fn the_librarys_csv_reads_back_to_the_same_figures() {
    let target = WithGradient::new(|x, gradient| {
        gradient[0] = -x[0];
        -0.5 * x[0] * x[0]
    });
    let mut chains = Chains::new(1, 2, target, Nuts::new(), normal).unwrap();
    let draws = chains.sample_with(1000, ["z[1]", "=a,\"b\""], |&x, row| row.fill(x)).unwrap();
    let files = [0, 1].map(|chain| draws.csv(chain).to_string());
    let options = ["--json", "--quantile", "0.3,0.9999", "--interval", "0.8"];
    let finished = diagnose(&files.each_ref().map(String::as_bytes), &options);
    let found: Value = serde_json::from_slice(&finished.stdout).unwrap();
    let (figures, [low, high]) =
        (&found["parameters"]["z.1"], draws.interval("z[1]", 0.8).unwrap());
    for (found, expected) in [
        (&figures["quantiles"][0], draws.quantile("z[1]", 0.3).unwrap()),
        (&figures["intervals"][0]["lower"], low),
        (&figures["intervals"][0]["upper"], high),
    ] {
        assert!(found["value"] == expected.value() && found["mcse"] == expected.std_error());
    }
    assert_eq!(finished.stderr.matches("at 99.99%, few effective").count(), 1);
    assert_eq!(found["chains"][1]["e_bfmi"], draws.energy_fractions()[1].unwrap());
    let expected = *draws.summary().unwrap().get("z[1]").unwrap();
    for name in ["z.1", "'=a,\"b\""] {
        assert_eq!(found["parameters"][name]["ess_bulk"], expected.ess_bulk.unwrap());
        assert_eq!(found["parameters"][name]["mean"], expected.mean);
    }
}

#[test]
fn undefined_figures_are_null_and_explained() {
    let text = table("chain,fixed,broken", |chain, draw, value| {
        format!("{chain},1,{}", if draw == 3 { f64::NAN } else { value })
    });
    let found = json(&[text.as_bytes()]);
    assert!(
        found["parameters"]["fixed"]["mean"] == 1.0
            && found["parameters"]["fixed"]["ess_bulk"].is_null()
    );
    assert!(found["parameters"]["broken"]["mean"].is_null());
    assert_eq!(found["warnings"].as_array().unwrap().len(), 2);
}

#[test]
fn broken_files_get_their_cause() {
    let (clean, short) = (clean(), "a\n1\n2\n3\n5\n");
    let cases: [&[&str]; 16] = [
        &["{\"a\": [1, 2, 3, 5]}"],
        &[""],
        &["a,b\n"],
        &["1.5,2\n3,4\n5,6\n7,8\n"],
        &["a,a\n1,2\n3,4\n"],
        &["a,b\n1,2\n3,4\n\n\n5,oops\n"],
        &["a,b\n1,2\n3,4\n5\n6,7\n"],
        &["a,b\n1,2\n3,\"4\n5,6\n"],
        &["a\tb\n1\t1,234\n2\t2,345\n"],
        &[&clean.replace("\n1,7,", "\n,7,")],
        &[&format!("{clean}{clean}")],
        &[&format!("{clean}1,39,0\n")],
        &[short, "b\n1\n2\n3\n5\n"],
        &["a\n1\n2\n"],
        &["a\nabout 0.5\n1\n2\n3\n5\n"],
        &["a,b\n1,2\n3,4\n#DIV/0!,6\n7,8\n9,1\n"],
    ];
    let messages = cases.map(|files| {
        let finished = diagnose(&files.iter().map(|text| text.as_bytes()).collect::<Vec<_>>(), &[]);
        assert_eq!((finished.code, finished.stdout.len()), (1, 0));
        finished.stderr
    });
    insta::assert_snapshot!(messages.concat());
}

#[test]
fn the_table_and_the_plot_keep_names_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let plot = folder.path().join("plot.svg");
    let text = table("chain,<b>&,tiny,fixed", |chain, _, value| {
        format!("{chain},{value},{:e},1e300", value * 1e-200)
    });
    let finished =
        diagnose(&[text.as_bytes()], &["--plot", plot.to_str().unwrap(), "--interval", "0.5"]);
    let svg = fs::read_to_string(&plot).unwrap();
    assert!(svg.contains("&lt;b&gt;&amp;: autocorrelation") && !svg.contains("<b>"));
    insta::assert_snapshot!(String::from_utf8(finished.stdout).unwrap());

    let precious = folder.path().join("chain.csv");
    fs::write(&precious, &text).unwrap();
    assert_eq!(diagnose(&[text.as_bytes()], &["--plot", precious.to_str().unwrap()]).code, 1);
    assert_eq!(fs::read_to_string(precious).unwrap(), text);
}
