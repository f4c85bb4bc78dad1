//! Every method against enumeration, for every kind of evidence and quantity.

use buffon_bayes::{Error, Estimate, Method, Network, Precision, Query, Run};
use buffon_core::transform::uniform;
use buffon_core::{Rng, SeedableRng, Xoshiro256PlusPlus};

use crate::model::collider;

pub const SAMPLERS: [Method; 5] =
    [Method::Rejection, Method::Weighting, Method::Importance, Method::Gibbs, Method::Metropolis];

/// The tests make about 1e4 such checks, so a false alarm has a chance of about 1 in 1e4.
#[track_caller]
pub fn assert_near(estimate: Estimate, truth: f64) {
    let allowed = 5.7 * estimate.std_error() + 1e-11 * truth.abs().max(1.0);
    assert!((estimate.value() - truth).abs() <= allowed, "{estimate} is not {truth}");
}

/// `V0`, `V1`, ... with these numbers of states, each with up to three parents, and some zeros.
pub fn random_network(seed: u64, sizes: &[usize]) -> Network {
    random_network_of(seed, sizes, |state, u| {
        (u - 0.1).max(0.0) + if state == 0 { 0.05 } else { 0.0 }
    })
}

/// The same with rows in proportion to `weight` of the state and of a uniform number.
pub fn random_network_of(seed: u64, sizes: &[usize], weight: fn(usize, f64) -> f64) -> Network {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let names: Vec<String> = (0..sizes.len()).map(|v| format!("V{v}")).collect();
    let mut builder = Network::builder();
    for (child, &size) in sizes.iter().enumerate() {
        let mut parents: Vec<usize> =
            (0..child.min(3)).map(|_| rng.next_u32() as usize % child).collect();
        parents.sort_unstable();
        parents.dedup();
        let mut table = Vec::new();
        for _ in 0..parents.iter().map(|&parent| sizes[parent]).product() {
            let row: Vec<f64> = (0..size).map(|state| weight(state, uniform(rng))).collect();
            table.extend(row.iter().map(|weight| weight / row.iter().sum::<f64>()));
        }
        let states: Vec<String> = (0..size).map(|state| state.to_string()).collect();
        let states: Vec<&str> = states.iter().map(String::as_str).collect();
        let parents: Vec<&str> = parents.iter().map(|&parent| &*names[parent]).collect();
        builder = builder.table(&names[child], &states, &parents, &table);
    }
    builder.build().unwrap()
}

/// Every state of a network, with its probability times `likelihood`.
pub struct Enumeration(Vec<(Vec<usize>, f64)>);

impl Enumeration {
    pub fn new(network: &Network, likelihood: impl Fn(&[usize]) -> f64) -> Self {
        let mut all = vec![(Vec::new(), 1.0)];
        for variable in network.variables() {
            let (size, table) = (variable.states().len(), variable.table().unwrap());
            let extend = |(states, p): &(Vec<usize>, f64), state: usize| {
                let row = variable.parents().iter().fold(0, |row, &parent| {
                    row * network.variables()[parent].states().len() + states[parent]
                });
                ([&states[..], &[state]].concat(), p * table[row * size + state])
            };
            all = all.iter().flat_map(|so_far| (0..size).map(|s| extend(so_far, s))).collect();
        }
        all.iter_mut().for_each(|(states, p)| *p *= likelihood(states));
        Self(all)
    }

    fn evidence(&self) -> f64 {
        self.0.iter().map(|(_, p)| p).sum()
    }

    pub fn mean<T: Into<f64>>(&self, function: impl Fn(&[usize]) -> T) -> f64 {
        self.0.iter().map(|(states, p)| p * function(states).into()).sum::<f64>() / self.evidence()
    }
}

const SIZES: [usize; 9] = [2, 3, 1, 4, 2, 5, 3, 2, 3];
const LIKELIHOODS: [f64; 3] = [2.0, 0.0, 0.7];

fn mixed_query(network: &Network) -> Query<'_> {
    let number = |state: &str| state.parse::<f64>().unwrap();
    network
        .query()
        .given("V7", "0")
        .given_likelihood("V6", &LIKELIHOODS)
        .given_that(&["V4", "V1"], |states| states[0] == states[1])
        .targets(&["V0", "V1", "V2", "V3", "V5", "V6", "V7", "V8"])
        .joint(&["V8", "V2", "V0"])
        .event("ordered", &["V5", "V3"], |states| states[0] > states[1])
        .expectation("product", &["V3", "V8"], move |s| number(s[0]) * number(s[1]) - 1.0)
}

fn check_mixed(seed: u64, configure: impl Fn(Query<'_>) -> Query<'_>) {
    let network = random_network(seed, &SIZES);
    let truth =
        Enumeration::new(&network, |s| f64::from(s[7] == 0 && s[4] == s[1]) * LIKELIHOODS[s[6]]);
    let answer = configure(mixed_query(&network)).run(&Run::new(seed).samples(30_000)).unwrap();
    for posterior in answer.marginals().iter().chain(answer.posterior(&["V8", "V2", "V0"])) {
        let members = || posterior.variables().iter().map(|name| network.index(name).unwrap());
        for (states, estimate) in posterior.iter() {
            let states: Vec<usize> = states.iter().map(|state| state.parse().unwrap()).collect();
            assert_near(estimate, truth.mean(|s| members().zip(&states).all(|(v, &x)| s[v] == x)));
            assert!(estimate.std_error() < 0.06, "{estimate}");
        }
    }
    assert_near(answer.value("ordered").unwrap(), truth.mean(|s| s[5] > s[3]));
    assert_near(answer.value("product").unwrap(), truth.mean(|s| (s[3] * s[8]) as f64 - 1.0));
    let is_chain = matches!(answer.method(), Method::Gibbs | Method::Metropolis);
    assert_eq!((answer.ln_evidence().is_none(), answer.rhat().is_some()), (is_chain, is_chain));
    if let Some(ln_evidence) = answer.ln_evidence() {
        assert_near(ln_evidence, libm::log(truth.evidence()));
    }
}

#[test]
fn exact_answers_equal_enumeration() {
    (0..40).for_each(|seed| check_mixed(seed, |query| query.method(Method::Exact)));
}

#[test]
fn samplers_agree_with_enumeration() {
    for (seed, method) in (0..20).zip(SAMPLERS.into_iter().cycle()) {
        for (rao_blackwell, max_table) in [(false, 1), (true, 16), (false, 1 << 20)] {
            check_mixed(seed, |query| {
                query.method(method).rao_blackwell(rao_blackwell).max_table(max_table)
            });
        }
    }
}

#[test]
fn variables_with_more_states_than_a_byte_holds() {
    let network = random_network(1, &[300, 2, 20, 2]);
    let truth = Enumeration::new(&network, |s| f64::from(s[3] == 0));
    for method in SAMPLERS {
        let query = network.query().given("V3", "0").method(method).max_table(4).targets(&["V0"]);
        let answer = query.run(&Run::new(1).samples(20_000)).unwrap();
        for state in [0, 43, 255, 256, 299] {
            let estimate = answer.probability("V0", &state.to_string()).unwrap();
            assert_near(estimate, truth.mean(|s| s[0] == state));
        }
    }
}

#[test]
fn auto_samples_only_when_the_tables_do_not_fit() {
    let network = random_network(1, &SIZES);
    let run = |query: Query<'_>| query.run(&Run::new(1).samples(1000));
    assert_eq!(run(network.query()).unwrap().method(), Method::Exact);
    assert_eq!(run(network.query().max_table(4)).unwrap().method(), Method::Importance);
    let refused = run(network.query().max_table(4).method(Method::Exact));
    assert!(matches!(refused, Err(Error::TableTooLarge { limit: 4, .. })));
    // The wide tables are below the target, so they are pruned.
    assert_eq!(run(network.query().max_table(4).targets(&["V0"])).unwrap().method(), Method::Exact);
}

#[test]
fn setting_a_variable_says_nothing_about_its_causes() {
    let network = collider().build().unwrap();
    let of_a = |query: Query<'_>| query.run(&Run::new(1)).unwrap().probability("A", "y").unwrap();
    assert_near(of_a(network.query().intervene("C", "y")), 0.2);
    assert_near(of_a(network.query().given("C", "y")), 0.2 * 0.78 / 0.348);
    assert_near(of_a(network.query().given("C", "y").intervene("B", "n")), 0.1 / 0.18);
}

#[test]
fn rao_blackwellising_shrinks_the_error() {
    let network = collider().build().unwrap();
    let error = |enabled| {
        let query = network.query().method(Method::Weighting).rao_blackwell(enabled);
        query.run(&Run::new(1).samples(10_000)).unwrap().probability("C", "y").unwrap().std_error()
    };
    assert!(error(true) < 0.7 * error(false));
}

#[test]
fn a_precision_holds_for_every_marginal_and_its_count_repeats_the_run() {
    let network = random_network(2, &SIZES);
    let query = network.query().given("V8", "0").method(Method::Weighting);
    let answer = query.run(&Run::new(1).until(Precision::absolute(1e-3))).unwrap();
    let errors = answer.marginals().iter().flat_map(|m| m.iter().map(|(_, p)| p.std_error()));
    assert!((0.9e-3..=1e-3).contains(&errors.fold(0.0, f64::max)));
    assert_eq!(query.run(&Run::new(1).samples(answer.samples())).unwrap(), answer);
}

#[test]
fn a_malformed_query_names_its_fault() {
    let network = collider().build().unwrap();
    let query = || network.query();
    for (query, expected) in [
        (query().given("A", "maybe"), "`A` has no state `maybe`; its states are `y`, `n`"),
        (query().targets(&["D"]), "the network has no variable `D`"),
        (query().given_likelihood("A", &[1.0, f64::NAN]), "must be 2 finite numbers"),
        (query().given_likelihood("A", &[0.0, 0.0]), "impossible"),
        (query().given("A", "y").given("A", "n"), "impossible"),
        (query().given_that(&[], |_| false), "impossible"),
        (query().joint(&["A", "A"]), "`A` is twice"),
        (query().intervene("A", "y").intervene("A", "n"), "set to both `y` and `n`"),
        (query().expectation("f", &["A"], |_| f64::NAN), "the function of `f` is NaN at `y`"),
        (query().expectation("f", &[], |_| f64::NAN).method(Method::Gibbs), "`f` is NaN"),
    ] {
        let message = query.run(&Run::new(1)).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
