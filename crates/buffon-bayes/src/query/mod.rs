//! What is asked of a network, and the choice of how to answer.

mod answer;
mod method;
pub(crate) mod resolved;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

pub use answer::{Answer, Posterior};
use buffon_estimate::Run;
pub use method::Method;
use resolved::Resolved;

use crate::{Error, Network, Simulation, sampling};

/// Tables are indexed by 32 bits, so a larger limit acts as this one.
const LARGEST_TABLE: u64 = 1 << 30;

type OfStates<'a> = dyn Fn(&[&str]) -> f64 + Sync + 'a;

/// A function of the states of named variables.
struct Function<'a> {
    variables: Vec<String>,
    apply: Box<OfStates<'a>>,
}

enum Evidence<'a> {
    State(String, String),
    Likelihood(String, Vec<f64>),
    Predicate(Function<'a>),
}

struct Statistic<'a> {
    name: String,
    function: Function<'a>,
    is_event: bool,
}

/// Evidence, interventions and the quantities wanted, from [`Network::query`].
///
/// Names are checked when the query is run. If nothing is asked for, the answer has the marginal of
/// every variable that is not observed. Variables that cannot affect the answer cost nothing.
///
/// ```
/// use buffon_bayes::{Network, Run};
///
/// let network = Network::builder()
///     .table("Rain", &["yes", "no"], &[], &[0.2, 0.8])
///     .table("Lawn", &["wet", "dry"], &["Rain"], &[0.9, 0.1, 0.15, 0.85])
///     .build()?;
/// let answer = network.query().given("Lawn", "wet").run(&Run::new(7))?;
/// assert!((answer.probability("Rain", "yes")?.value() - 0.6).abs() < 1e-15);
/// # Ok::<(), buffon_bayes::Error>(())
/// ```
#[must_use]
pub struct Query<'a> {
    network: &'a Network,
    evidence: Vec<Evidence<'a>>,
    interventions: Vec<(String, String)>,
    targets: Option<Vec<String>>,
    joints: Vec<Vec<String>>,
    statistics: Vec<Statistic<'a>>,
    method: Method,
    max_table: u64,
    rao_blackwell: Option<bool>,
}

impl Network {
    /// Starts a query with no evidence.
    pub fn query(&self) -> Query<'_> {
        Query {
            network: self,
            evidence: Vec::new(),
            interventions: Vec::new(),
            targets: None,
            joints: Vec::new(),
            statistics: Vec::new(),
            method: Method::Auto,
            max_table: Query::DEFAULT_MAX_TABLE,
            rao_blackwell: None,
        }
    }
}

fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.into()).collect()
}

impl<'a> Function<'a> {
    fn new<T: Into<f64>>(variables: &[&str], apply: impl Fn(&[&str]) -> T + Sync + 'a) -> Self {
        Self { variables: owned(variables), apply: Box::new(move |states| apply(states).into()) }
    }
}

impl<'a> Query<'a> {
    /// The default of [`max_table`](Self::max_table): 2^24 entries.
    pub const DEFAULT_MAX_TABLE: u64 = 1 << 24;

    /// Observes that `variable` is in `state`.
    pub fn given(mut self, variable: &str, state: &str) -> Self {
        self.evidence.push(Evidence::State(variable.into(), state.into()));
        self
    }

    /// Observes something whose probability or density, for each state of `variable` in turn, is
    /// `likelihoods` (Pearl's virtual evidence).
    pub fn given_likelihood(mut self, variable: &str, likelihoods: &[f64]) -> Self {
        self.evidence.push(Evidence::Likelihood(variable.into(), likelihoods.into()));
        self
    }

    /// Observes that `predicate` holds for the states of `variables`, which it gets in that order.
    /// It becomes a table, so the variables may have at most 2^24 combinations.
    pub fn given_that(
        mut self,
        variables: &[&str],
        predicate: impl Fn(&[&str]) -> bool + Sync + 'a,
    ) -> Self {
        self.evidence.push(Evidence::Predicate(Function::new(variables, predicate)));
        self
    }

    /// Sets `variable` to `state` from outside, as [`Network::intervene`] does.
    pub fn intervene(mut self, variable: &str, state: &str) -> Self {
        self.interventions.push((variable.into(), state.into()));
        self
    }

    /// Asks for the marginals of `variables`, besides any asked for before. With none, and nothing
    /// else asked for, the answer holds only the probability of the evidence.
    pub fn targets(mut self, variables: &[&str]) -> Self {
        self.targets.get_or_insert_default().extend(owned(variables));
        self
    }

    /// Asks for the joint distribution of `variables`, which may have at most 2^20 combinations.
    pub fn joint(mut self, variables: &[&str]) -> Self {
        self.joints.push(owned(variables));
        self
    }

    /// Asks for the probability that `predicate` holds for the states of `variables`. The answer
    /// has it as [`value(name)`](Answer::value).
    pub fn event(
        mut self,
        name: &str,
        variables: &[&str],
        predicate: impl Fn(&[&str]) -> bool + Sync + 'a,
    ) -> Self {
        let function = Function::new(variables, predicate);
        self.statistics.push(Statistic { name: name.into(), function, is_event: true });
        self
    }

    /// Asks for the mean of a function of the states of `variables`. The answer has it as
    /// [`value(name)`](Answer::value). Samplers take any number of variables; [`Method::Exact`]
    /// needs their joint table.
    pub fn expectation(
        mut self,
        name: &str,
        variables: &[&str],
        function: impl Fn(&[&str]) -> f64 + Sync + 'a,
    ) -> Self {
        let function = Function::new(variables, function);
        self.statistics.push(Statistic { name: name.into(), function, is_event: false });
        self
    }

    /// Chooses the method; [`Method::Auto`] by default.
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Limits the entries of any one table that elimination builds, up to 2^30. That decides whether
    /// an exact answer is tried, and how good a proposal importance sampling can have.
    pub fn max_table(mut self, entries: u64) -> Self {
        self.max_table = entries.min(LARGEST_TABLE);
        self
    }

    /// Whether a marginal averages the variable's distribution given its Markov blanket, instead of
    /// counting states (Gelfand and Smith 1990). That gives smaller errors for each sample, above
    /// all on rare states, but samples take longer. By default only [`Method::Gibbs`] does it, for
    /// which it is free.
    pub fn rao_blackwell(mut self, enabled: bool) -> Self {
        self.rao_blackwell = Some(enabled);
        self
    }

    /// Answers the query. `run` gives a sampler its seed, its rule for stopping and its threads. A
    /// precision applies to every quantity asked for, or to ln P(evidence) if there is none.
    ///
    /// # Errors
    /// For an unknown name or a malformed part; [`Error::ImpossibleEvidence`] where that is proved,
    /// else [`Error::NoWeight`] if no sample agreed with the evidence; [`Error::TableTooLarge`] from
    /// [`Method::Exact`]; and those of [`Run`].
    pub fn run(&self, run: &Run<'_>) -> Result<Answer, Error> {
        let resolved = Resolved::new(self, false)?;
        let sample = |method| {
            let rao_blackwell = self.rao_blackwell.unwrap_or(method == Method::Gibbs);
            sampling::answer(&resolved, method, self.max_table, rao_blackwell, run)
        };
        match self.method {
            Method::Exact => resolved.exact(self.max_table),
            Method::Auto => match resolved.exact(self.max_table) {
                Err(Error::TableTooLarge { .. }) => sample(Method::Importance),
                answered => answered,
            },
            method => sample(method),
        }
    }

    /// An endless source of unweighted samples given the evidence, of the [`targets`](Self::targets)
    /// or else of all variables. Without evidence this is ancestral sampling.
    ///
    /// # Errors
    /// For an unknown name, a malformed part, or evidence that is proved impossible.
    pub fn simulate(&self, seed: u64) -> Result<Simulation<'a>, Error> {
        Simulation::new(self.network, Resolved::new(self, true)?, self.max_table, seed)
    }
}

impl fmt::Debug for Query<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query")
            .field("network", &self.network.name)
            .field("targets", &self.targets)
            .field("method", &self.method)
            .finish_non_exhaustive()
    }
}
