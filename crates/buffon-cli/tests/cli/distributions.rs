//! `buffon draw` and `buffon eval`.

use std::io::{BufRead, BufReader, Write};

use buffon_core::{SeedableRng, Xoshiro256x8};
use buffon_dist::{BulkSample, Normal, Poisson};

use crate::command::{Finished, buffon, command};

fn run(line: &str, input: &str) -> Finished {
    buffon(&line.split(' ').collect::<Vec<_>>(), input)
}

fn bytes(line: &str, input: &str) -> Vec<u8> {
    let finished = run(line, input);
    assert_eq!((finished.code, finished.stderr.as_str()), (0, ""), "{line}");
    finished.stdout
}

fn text(line: &str, input: &str) -> String {
    String::from_utf8(bytes(line, input)).unwrap()
}

#[test]
fn every_format_holds_the_librarys_draws() {
    let mut draws = [0.0; 4096];
    Normal::new(-1e-3, 2.0).unwrap().fill(&mut Xoshiro256x8::seed_from_u64(7), &mut draws);
    let lines = text("draw normal -1e-3 2 -n 1e2 --seed 7", "");
    assert_eq!(lines.lines().map(|line| line.parse().unwrap()).collect::<Vec<f64>>(), draws[..100]);
    let raw = bytes("draw normal sd=2 -.001 --seed 7 -n 5000 --format f64le", "");
    assert_eq!((raw.len(), &raw[..8 * 4096]), (40_000, draws.map(f64::to_le_bytes).as_flattened()));

    let mut counts = [0; 4096];
    Poisson::new(1e17).unwrap().fill(&mut Xoshiro256x8::seed_from_u64(7), &mut counts);
    let npy = bytes("draw poisson 1e17 -n 3 --seed 7 --format npy", "");
    let header =
        b"\x93NUMPY\x01\x00\x76\x00{'descr': '<u8', 'fortran_order': False, 'shape': (3,), } ";
    assert!(npy.starts_with(header) && npy[127] == b'\n');
    assert_eq!(npy[128..], counts.map(u64::to_le_bytes).as_flattened()[..24]);
    assert!(run("draw poisson 1e17 --seed 7 --format f64le", "").stderr.contains("rounds counts"));
}

#[test]
fn a_fresh_seed_is_reported_and_repeats_the_run() {
    let first = run("draw gamma 2.5 1 -n 3", "");
    let seed = first.stderr.trim().strip_prefix("seed: ").unwrap();
    assert_eq!(bytes(&format!("draw gamma 2.5 1 -n 3 --seed {seed}"), ""), first.stdout);
}

#[test]
fn a_closed_pipe_ends_quietly_and_keeps_the_plot() {
    let folder = tempfile::tempdir().unwrap();
    let plot = folder.path().join("plot.svg");
    for rest in [&["-n", "1e18"][..], &["-n", "1e5", "--plot", plot.to_str().unwrap()]] {
        let mut child = command(&[&["draw", "uniform", "0", "1", "--seed", "1"], rest].concat())
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty());
    }
    assert!(std::fs::read_to_string(plot).unwrap().contains("100000 draws"));
}

#[test]
fn plots_are_drawn_at_any_scale() {
    let folder = tempfile::tempdir().unwrap();
    let plot = folder.path().join("plot.svg");
    let cases = "normal 0 1 -n 0; normal 1e6 1e-9; normal 1e300 1; normal 0 1e-320; cauchy 0 1e300; beta 1e-3 1e-3; \
        gamma 1e-9 1; pareto 1 1e-3; poisson 0; poisson 1e19; bernoulli 0.3; zipf 1e18 1; empirical 2; \
        empirical 0; uniform -8e307 8e307; student_t 1e-3; normal 1 0; gamma 0 1; student_t inf";
    for case in cases.split("; ") {
        let line = format!("draw {case} --seed 1 --format npy --plot");
        let finished =
            buffon(&[line.split(' ').collect(), vec![plot.to_str().unwrap()]].concat(), "");
        assert_eq!(finished.code, 0, "{case}: {}", finished.stderr);
        let svg = std::fs::read_to_string(&plot).unwrap();
        assert!(svg.contains("exact") && !svg.contains("NaN") && svg.len() < 200_000, "{case}");
    }
}

#[test]
fn functions_are_evaluated_at_any_number() {
    for (line, expected) in [
        ("normal 0 1 --function cdf --at -inf --at 0 --at nan", "0.0 0.5 NaN"),
        ("truncated_normal 0 1 -inf inf --function isf --at 0.5 --at 0", "0.0 inf"),
        ("binomial 2.0 0.5 --function cdf --at -1 --at 0.5 --at 1e30", "0.0 0.25 1.0"),
        ("bernoulli p=0.5 --function pmf --at 0.5 --at 1.0 --at=-1", "0.0 0.5 0.0"),
        ("poisson 4 --function quantile --at 0.324 --at 1", "3 inf"),
        (
            "discrete_uniform 0 18446744073709551615 --function quantile --at 1",
            "18446744073709551615",
        ),
        ("binomial 2 0.5 --function quantile --at 0.75", "1"),
        ("poisson 4 --function sf --at 1e20 --at inf", "0.0 0.0"),
        ("geometric 1e-17 --function cdf --at 2e19", "1.0"),
        ("student_t inf --function cdf --at 1.5", "0.9331927987311419"),
        ("fisher_f 2 Inf --function ln_sf --at 3", "-3.0"),
        ("fisher_f inf 2 --function ln_cdf --at 4", "-0.25"),
        ("normal 1 0 --function cdf --at 0.9 --at 1", "0.0 1.0"),
        ("categorical 1 1 2 --function sf --at 1", "0.5"),
    ] {
        let got = text(&format!("eval {line}"), "");
        let close = |(got, due): (&str, &str)| {
            got == due
                || due.contains('.')
                    && (got.parse::<f64>().unwrap() / due.parse::<f64>().unwrap() - 1.0).abs()
                        < 1e-14
        };
        let same_count = got.lines().count() == expected.split(' ').count();
        assert!(same_count && got.lines().zip(expected.split(' ')).all(close), "{line}: {got}");
    }
}

#[test]
fn input_is_read_as_people_save_it_and_answered_as_it_comes() {
    let line = "eval uniform 0 4 --function cdf";
    for input in ["1\n2\n", "1\n2", "\u{feff}1\r\n2\r\n", "1\r2\r", "\n 1\t\n\n+2e0\u{a0}\n\n"] {
        assert_eq!(text(line, input), "0.25\n0.5\n", "{input:?}");
    }
    let mut child = command(&line.split(' ').collect::<Vec<_>>()).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(b"3\r\n").unwrap();
    let mut answer = String::new();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut answer).unwrap();
    assert!(answer == "0.75\n" && child.wait().unwrap().success());
}

#[test]
fn a_column_is_read_from_a_table_and_missing_points_keep_their_rows() {
    let cases = [
        ("", "x\n0.5\nNA\n2\n"),
        ("", "0.5\nnan\n2\n"),
        ("", "\"0.5\"\n\"\"\n\"2\"\n"),
        ("", "# p\n5e-01\n#N/A\n2\n"),
        ("", "Höhe in m\n0,5\nNA\n2\n"),
        ("", "\"\",\"x\"\n\"1\",0.5\n\"2\",NA\n\"3\",2\n"),
        ("", "\"x\"\n\"1\" 0.5\n\"2\" NA\n\"3\" 2\n"),
        ("", ",0\n0,0.5\n1,\n2,2.0\n"),
        (" --header 1", "0\n0.5\n\"\"\n2.0\n"),
        (" --column y", "id;y;note\n1;0,5;\"two\nlines\"\n2;;\n3;2;z\n"),
        (" --column x", "id,x\na,0.5\nb,\nc,2\n"),
        (" --column 2", "7 0.5\n8 NaN\n9 2\n"),
        (" --decimal comma", "0,500\nNA\n2,000\n"),
    ];
    for (options, input) in cases {
        let finished = run(&format!("eval uniform 0 4 --function cdf{options}"), input);
        assert_eq!(finished.stdout, b"0.125\nNaN\n0.5\n", "{input:?}: {}", finished.stderr);
        assert!(finished.stderr.ends_with("1 of 3 points, which are missing\n"));
    }
    let late = run("eval uniform 0 4 --function cdf --column x", "id,x\na,\nb,NA\nc,2\nd,1\n");
    assert_eq!(late.stdout, b"NaN\nNaN\n0.5\n0.25\n");
    // Rows past those that showed the table's form are read in the same way.
    let long = format!("x\n{}# more\n\"0,5\"\n", "2\n".repeat(500));
    assert_eq!(text("eval uniform 0 4 --function cdf", &long), "0.5\n".repeat(500) + "0.125\n");
    assert_eq!(text("eval uniform 0 4 --function cdf", ""), "");
}

#[test]
fn refusals_name_their_cause() {
    let cdf = "eval normal 0 1 --function cdf";
    let report = [
        ("draw norml 0 1", ""),
        ("draw normal 0", ""),
        ("draw normal 0 1 2", ""),
        ("draw gamma 2 size=3", ""),
        ("draw normal sd=1 sd=2", ""),
        ("draw normal 0 -1", ""),
        ("draw normal 0 1,5", ""),
        ("draw binomial 2.5 0.5", ""),
        ("draw categorical", ""),
        ("draw normal 0 1 --plot x.png", ""),
        ("draw normal 0 1 --plot no/such/x.svg", ""),
        ("eval poisson 4 --function ln_pdf --at 1", ""),
        ("eval normal 0 1 --function quantile --at 1.5", ""),
        ("eval geometric 1e-17 --function sf --at 2e19", ""),
        ("eval geometric 1e-17 --function sf --at 18446744073709551615", ""),
        ("eval geometric 1e-17 --function isf --at 1e-100", ""),
        ("eval poisson 1e-290 --function ln_pmf --at 1e20", ""),
        (cdf, "1\r\n\r\nx\r\n"),
        (cdf, "1.5\n2\0 3\n"),
        (cdf, &"1 ".repeat(600_000)),
        (cdf, "x\n"),
        (cdf, "1.5x\ny\n1,234\n"),
        (cdf, "1\n1,234\n"),
        (cdf, "1,5\n2,5\n"),
        (cdf, "a,b\n1,2\n"),
        ("eval normal 0 1 --function cdf --column c", "a,b\n1,2\n"),
    ]
    .map(|(line, input)| {
        let finished = run(line, input);
        format!("{line}\n  {} {}", finished.code, finished.stderr)
    });
    insta::assert_snapshot!(report.concat());
}
