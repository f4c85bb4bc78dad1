//! Networks whose nodes are any distribution given the nodes before them.

mod values;
mod weighting;

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;

use buffon_core::Rng;
use buffon_dist::{Density, Distribution};
use buffon_estimate::{Estimate, Run};
pub use values::{Node, NodeValue, Values};

use crate::Error;
use weighting::{Goal, Weighting};

/// Gives a node's value and the logarithm of its weight, or says why it cannot.
type Draw<'a> = Box<dyn Fn(&Values, &mut dyn Rng) -> Result<(u64, f64), String> + Sync + 'a>;

/// A Bayesian network of continuous, counted or mixed nodes, each a function from the values of
/// earlier nodes to a distribution.
///
/// Samples are drawn parents first. A condition from [`given_that`](Self::given_that) rejects those
/// that fail it, and an [`observed`](Self::observed) node weighs them by its likelihood (Fung and
/// Chang 1989). Both need evidence that the prior does not find very surprising; else use MCMC.
///
/// ```
/// use buffon_bayes::{Graph, Run};
/// use buffon_dist::Normal;
///
/// let mut graph = Graph::new();
/// let level = graph.node("level", |_| Normal::new(0.0, 1.0));
/// graph.observed("reading", 1.5, move |values| Normal::new(values.get(level), 1.0));
/// let mean = graph.expectation(&Run::new(7).samples(20_000), |values| values.get(level))?;
/// assert!((mean.value() - 0.75).abs() < 4.0 * mean.std_error());
/// # Ok::<(), buffon_bayes::Error>(())
/// ```
#[derive(Default)]
pub struct Graph<'a> {
    nodes: Vec<(String, Draw<'a>)>,
    has_observations: bool,
}

impl<'a> Graph<'a> {
    /// A graph with no nodes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a node that is drawn from the distribution that `given` builds. The name is for errors.
    pub fn node<T: NodeValue, D: Distribution<T>, E: fmt::Display>(
        &mut self,
        name: &str,
        given: impl Fn(&Values) -> Result<D, E> + Sync + 'a,
    ) -> Node<T> {
        self.add(name, move |values, rng| {
            Ok((given(values).map_err(|error| error.to_string())?.sample(rng), 0.0))
        })
    }

    /// Adds a node that is a function of earlier ones.
    pub fn computed<T: NodeValue>(
        &mut self,
        name: &str,
        rule: impl Fn(&Values) -> T + Sync + 'a,
    ) -> Node<T> {
        self.add(name, move |values, _| Ok((rule(values), 0.0)))
    }

    /// Adds a node that was seen to have `value`, under the distribution that `given` builds.
    pub fn observed<T: NodeValue, D: Density<T>, E: fmt::Display>(
        &mut self,
        name: &str,
        value: T,
        given: impl Fn(&Values) -> Result<D, E> + Sync + 'a,
    ) -> Node<T> {
        self.has_observations = true;
        self.add(name, move |values, _| {
            match given(values).map_err(|error| error.to_string())?.ln_density(&value) {
                ln_density if ln_density < f64::INFINITY => Ok((value, ln_density)),
                bad => Err(format!("the log-density of the observed value is {bad}")),
            }
        })
    }

    /// Keeps only the samples for which `condition` holds. Later nodes are not drawn for the others.
    pub fn given_that(&mut self, condition: impl Fn(&Values) -> bool + Sync + 'a) {
        self.add("a condition", move |values, _| {
            Ok((true, if condition(values) { 0.0 } else { f64::NEG_INFINITY }))
        });
    }

    fn add<T: NodeValue>(
        &mut self,
        name: &str,
        draw: impl Fn(&Values, &mut dyn Rng) -> Result<(T, f64), String> + Sync + 'a,
    ) -> Node<T> {
        let draw: Draw<'a> = Box::new(move |values, rng| {
            let (value, ln_weight) = draw(values, rng)?;
            match value.partial_cmp(&value) {
                Some(_) => Ok((value.to_word(), ln_weight)),
                None => Err("its value is NaN".into()),
            }
        });
        self.nodes.push((name.into(), draw));
        Node(self.nodes.len() - 1, PhantomData)
    }

    /// Overwrites `values` with a sample, and returns the logarithm of its weight.
    fn draw(&self, values: &mut Values, rng: &mut dyn Rng) -> Result<f64, Error> {
        values.words.clear();
        let mut ln_weight = 0.0;
        for (name, draw) in &self.nodes {
            let drawn = draw(values, rng);
            values.check()?;
            let (word, ln_factor) =
                drawn.map_err(|cause| Error::InvalidNetwork(format!("node `{name}`: {cause}")))?;
            values.words.push(word);
            ln_weight += ln_factor;
            if ln_weight == f64::NEG_INFINITY {
                break;
            }
        }
        Ok(ln_weight)
    }

    /// One unweighted sample that meets the conditions, from at most `attempts` tries.
    ///
    /// # Errors
    /// [`Error::NoWeight`] if none does; [`Error::InvalidNetwork`] if a node cannot build its
    /// distribution; [`Error::InvalidQuery`] if a node is observed, since samples then have weights.
    pub fn sample<R: Rng + ?Sized>(&self, mut rng: &mut R, attempts: u64) -> Result<Values, Error> {
        if self.has_observations {
            let reason =
                "a graph with observed nodes gives only weighted samples; ask for an expectation";
            return Err(Error::InvalidQuery(reason.into()));
        }
        let mut values = Values::default();
        for _ in 0..attempts {
            if self.draw(&mut values, &mut rng)? == 0.0 {
                return Ok(values);
            }
        }
        Err(Error::NoWeight { samples: attempts })
    }

    /// The mean of `function` given the conditions and observations.
    ///
    /// # Errors
    /// [`Error::NoWeight`] if no sample agrees with them; if a node cannot build its distribution, or
    /// the function is not finite; and those of [`Run`].
    pub fn expectation(
        &self,
        run: &Run<'_>,
        function: impl Fn(&Values) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        Weighting { graph: self, function: &function, goal: Goal::Mean }.run(run)
    }

    /// The probability of `event` given the conditions and observations.
    ///
    /// # Errors
    /// As for [`expectation`](Self::expectation).
    pub fn probability(
        &self,
        run: &Run<'_>,
        event: impl Fn(&Values) -> bool + Sync,
    ) -> Result<Estimate, Error> {
        let function = &|values: &Values| f64::from(event(values));
        Weighting { graph: self, function, goal: Goal::Probability }.run(run)
    }

    /// The logarithm of the probability, or density, of the conditions and observations.
    ///
    /// # Errors
    /// As for [`expectation`](Self::expectation).
    pub fn ln_evidence(&self, run: &Run<'_>) -> Result<Estimate, Error> {
        Weighting { graph: self, function: &|_| 0.0, goal: Goal::LnEvidence }.run(run)
    }
}

impl fmt::Debug for Graph<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.nodes.iter().map(|(name, _)| name)).finish()
    }
}
