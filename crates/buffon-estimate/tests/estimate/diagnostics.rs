use buffon_core::transform::normal;
use buffon_core::{Streams, Xoshiro256x8};
use buffon_estimate::diagnostics::{Summary, SummaryTable, autocorrelation, ranks};
use buffon_estimate::{Error, Warning};

/// Four AR(1) chains with coefficient 0.5.
fn chains(length: usize) -> Vec<Vec<f64>> {
    let chain = |index| {
        let (mut rng, mut x) = (Xoshiro256x8::from_stream(1, index), 0.0);
        let step = || {
            x = 0.5 * x + normal(&mut rng);
            x
        };
        std::iter::repeat_with(step).take(length).collect()
    };
    (0..4).map(chain).collect()
}

fn mapped(chains: &[Vec<f64>], function: impl Fn(usize, f64) -> f64) -> Summary {
    let each = chains
        .iter()
        .enumerate()
        .map(|(at, chain)| chain.iter().map(|&x| function(at, x)).collect());
    Summary::of(&each.collect::<Vec<Vec<f64>>>()).unwrap()
}

#[test]
fn figures_equal_those_of_arviz() {
    // Three chains of 101 whole numbers, which any program can make again.
    let chain = |seed: u64| -> Vec<f64> {
        let states = std::iter::successors(Some(seed), |x| Some(x * 48271 % 2147483647)).skip(1);
        let walk = |level: &mut u64, state: u64| {
            *level = *level * 2 / 3 + state % 50;
            Some(*level as f64)
        };
        states.scan(0, walk).take(101).collect()
    };
    let summary = Summary::of(&[chain(1), chain(2), chain(3)]).unwrap();
    let Summary {
        rhat,
        rhat_split,
        ess_bulk,
        ess_tail,
        ess_mean,
        mcse_mean,
        mcse_sd,
        mcse_median,
        ..
    } = summary;
    let found = [rhat, rhat_split, ess_bulk, ess_tail, ess_mean, mcse_mean, mcse_sd, mcse_median];
    let expected = [
        0.9989529221103766,
        0.998417726801656,
        92.24812001276256,
        152.4776414524576,
        93.22593091536484,
        2.091088417585686,
        1.0528718285981038,
        2.5,
    ];
    for (found, expected) in found.into_iter().zip(expected) {
        assert!((found.unwrap() / expected - 1.0).abs() < 1e-10, "{found:?} is not {expected}");
    }
}

#[test]
fn units_change_nothing() {
    let (chains, plain) = (chains(500), Summary::of(&chains(500)).unwrap());
    for unit in [1e-18, 1e-200, 1e200] {
        let scaled = mapped(&chains, |_, x| unit * x);
        assert_eq!(scaled.ess_bulk, plain.ess_bulk);
        assert!((scaled.ess_mean.unwrap() / plain.ess_mean.unwrap() - 1.0).abs() < 1e-9);
        assert!((scaled.mcse_sd.unwrap() / unit / plain.mcse_sd.unwrap() - 1.0).abs() < 1e-9);
    }
}

#[test]
fn stuck_and_disagreeing_chains_get_plain_words() {
    let (chains, mut table) = (chains(1000), SummaryTable::new());
    table.push("fine", mapped(&chains, |_, x| x));
    assert!(table.warnings().is_empty());
    table.push("constant", mapped(&chains, |_, _| 0.1));
    table.push("stuck", mapped(&chains, |chain, _| chain as f64));
    table.push("wider", mapped(&chains, |chain, x| if chain == 0 { 3e-9 * x } else { 1e-9 * x }));
    let constant = table.get("constant").unwrap();
    assert!(constant.ess_bulk.is_none() && constant.mcse_mean.is_none() && constant.rhat.is_none());
    assert!(constant.estimate().unwrap().warnings().contains(Warning::NoVariation));
    insta::assert_snapshot!(table);
}

#[test]
fn autocorrelation_equals_the_direct_sum() {
    let chain = &chains(301)[0];
    let mean = chain.iter().sum::<f64>() / 301.0;
    let covariance = |lag: usize| {
        chain.iter().zip(&chain[lag..]).map(|(a, b)| (a - mean) * (b - mean)).sum::<f64>()
    };
    for (lag, found) in autocorrelation(chain).unwrap().into_iter().enumerate() {
        assert!((found - covariance(lag) / covariance(0)).abs() < 1e-13);
    }
    assert!(autocorrelation(&[2.0; 10]).is_err());
    assert_eq!(ranks(&[3.0, -0.0, 0.0, 7.0]), [3.0, 1.5, 1.5, 4.0]);
}

#[test]
fn chains_that_cannot_be_judged_are_refused() {
    assert!(matches!(Summary::of(&[[0.0; 0]; 0]), Err(Error::TooFewSamples { .. })));
    assert!(matches!(Summary::of(&[[1.0, 2.0, 3.0]]), Err(Error::TooFewSamples { .. })));
    assert!(matches!(
        Summary::of(&[vec![0.0; 5], vec![0.0; 6]]),
        Err(Error::InvalidArgument { .. })
    ));
    assert!(matches!(
        Summary::of(&[[1.0, 2.0, f64::NAN, 4.0]]),
        Err(Error::InvalidValue { draw: 2, .. })
    ));
    assert!(
        Summary::of(&[[1.0, 2.0, 3.0, 4.0]])
            .unwrap()
            .warnings()
            .contains(Warning::FewEffectiveSamples)
    );
}
