use serde_json::Value;

use crate::command::buffon;

fn draws(family: &str, count: &str) -> String {
    String::from_utf8(buffon(&["draw", family, "-n", count, "--seed", "1"], "").stdout).unwrap()
}

fn fits(options: &[&str], input: &str) -> Vec<Value> {
    let finished = buffon(&[&["fit", "-", "--seed", "1", "--json"], options].concat(), input);
    assert_eq!(finished.code, 0, "{}", finished.stderr);
    serde_json::from_slice::<Value>(&finished.stdout).unwrap()["fits"].as_array().unwrap().clone()
}

#[test]
fn every_family_that_suits_is_ranked_and_none_depends_on_the_others() {
    let data = draws("gumbel(loc=-30, scale=4)", "400");
    let all = fits(&[], &data);
    let aics: Vec<f64> =
        all.iter().map(|fit| fit["aic"].as_f64().unwrap_or(f64::INFINITY)).collect();
    assert!(aics.is_sorted() && all.iter().all(|fit| fit["family"] != "gamma"));
    let alone = &fits(&["--family", "Gumbel"], &data)[0];
    assert!(all[..3].contains(alone) && alone["ks"]["p_value"].as_f64().unwrap() > 1e-3);
    for (name, truth) in [("loc", -30.0), ("scale", 4.0)] {
        let [value, error] =
            ["value", "std_error"].map(|key| alone["parameters"][name][key].as_f64().unwrap());
        assert!((value - truth).abs() < 4.0 * error, "{alone}");
    }
    let normal = all.iter().find(|fit| fit["family"] == "normal").unwrap();
    assert!(normal["ks"]["p_value"].as_f64().unwrap() < 0.01);

    let counts = fits(&[], &draws("geometric(0.2)", "300"));
    assert!(counts.iter().all(|fit| fit["family"] != "normal" && fit["family"] != "zeta"));
    assert!(counts[..2].iter().any(|fit| fit["family"] == "geometric"));
}

#[test]
fn a_spreadsheet_gives_the_fit_of_its_numbers() {
    let plain = fits(&["--family", "weibull"], "1.5\n2.25\n0.5\n2.25\n4\n");
    let saved = "\u{feff}Probe;Länge\r\na;1,5\r\nb;2,25\r\nc;\r\nd;0,5\r\ne;2,25\r\nf;4\r\n;\r\n";
    assert_eq!(fits(&["--family", "weibull", "--column", "Länge"], saved), plain);
    let with_total = "id,x\na,1.5\nb,2.25\nc,0.5\nd,2.25\ne,4\nTotal,10.5\n";
    assert_eq!(fits(&["--family", "weibull", "--column", "x"], with_total), plain);
    let unlabelled =
        buffon(&["fit", "-", "--family", "weibull"], "1.5\n2.25\n0.5\n2.25\n4\n10.5\n");
    assert!(unlabelled.stderr.contains("line 6 is the sum of those above"));
    let tallied = "x,n\n1.5,1\n2.25,2\n9,0\n0.5,1\n4,1\n";
    let weighted = &fits(&["--family", "weibull", "--column", "x", "--weights", "n"], tallied)[0];
    let gap = weighted["aic"].as_f64().unwrap() - plain[0]["aic"].as_f64().unwrap();
    assert!(gap.abs() < 1e-9 && weighted["ks"]["p_value"].is_null());
}

#[test]
fn the_table_the_plot_and_the_refusals() {
    let folder = tempfile::tempdir().unwrap();
    let plot = folder.path().join("fit.svg");
    let (named, plotted) =
        (format!("<b>&\n{}", draws("gamma(3, 2)", "60")), ["--plot", plot.to_str().unwrap()]);
    let families =
        ["--family", "gamma", "--family", "pareto", "--family", "beta", "--fix", "rate=2"];
    let mut text = String::new();
    for (options, input) in [
        (&[&families[..], &plotted].concat()[..], &named[..]),
        (&[], "3.5\n3.5\n"),
        (&["--family", "gamma"], "x\n1\nNA\n-2\n"),
        (&["--family", "gama"], "1\n2\n"),
        (&["--fix", "skew=1"], "1\n2\n"),
        (&[], "a,b\n1,2\n"),
        (&[], "1\n2\ninf\n"),
        (&[], "1\n2\nthree\n"),
        (&[], ""),
    ] {
        let finished = buffon(&[&["fit", "-", "--seed", "1"], options].concat(), input);
        text += &format!(
            "{}{}exit {}\n\n",
            String::from_utf8_lossy(&finished.stdout),
            finished.stderr,
            finished.code
        );
    }
    insta::assert_snapshot!(text);
    let svg = std::fs::read_to_string(plot).unwrap();
    assert!(
        svg.contains("&lt;b&gt;&amp;")
            && !svg.contains("<b>")
            && svg.contains("quantile of the data")
    );
}
