//! A Bayesian network's plan in flash. It is here because `buffon-bayes` needs a heap.
//!
//! The first word is the number of variables. A step follows for each, parents first, in words of
//! two halves, the low one first: the variable and its number of states; its numbers of parents and
//! of entries; each parent and its stride among the entries; and each entry, as a threshold for 31
//! random bits and the bits of its log-probability.

use rand::Rng;

use super::{DAMAGED, Format};
use crate::Error;
use crate::error::Check;

const FORMAT: Format = Format { table: "a network table", tag: b"buffonN1" };

/// Samples a Bayesian network from the words of `Network::to_words` in `buffon-bayes`, by
/// likelihood weighting (Shachter and Peot 1990). Variables and states are their positions there.
///
/// It takes a word for each probability, resolves those to 2⁻³¹, and uses no `f64`.
#[derive(Clone, Copy, Debug)]
pub struct NetworkTable<'a> {
    variables: usize,
    steps: &'a [u64],
}

struct Step<'a> {
    variable: usize,
    states: usize,
    parents: &'a [u64],
    entries: &'a [u64],
}

impl<'a> Step<'a> {
    fn take(words: &mut &'a [u64]) -> Option<Self> {
        let ([variable, states], [parents, entries]) =
            (halves(*words.split_off_first()?), halves(*words.split_off_first()?));
        Some(Self {
            variable,
            states,
            parents: words.split_off(..parents)?,
            entries: words.split_off(..entries)?,
        })
    }

    /// The entries for the parents' states.
    fn row(&self, states: &[usize]) -> Option<&'a [u64]> {
        let mut parents = self.parents.iter().map(|&word| halves(word));
        let start = parents.try_fold(0_usize, |start, [parent, stride]| {
            start.checked_add(states.get(parent)?.checked_mul(stride)?)
        })?;
        self.entries.get(start..)?.get(..self.states)
    }
}

fn halves(word: u64) -> [usize; 2] {
    [word as u32 as usize, (word >> 32) as usize]
}

impl<'a> NetworkTable<'a> {
    /// From what `Network::to_words` gave.
    ///
    /// # Errors
    /// When they are other words, or are cut short.
    pub fn new(words: &'a [u64]) -> Result<Self, Error> {
        let (&variables, steps) =
            FORMAT.read(words)?.split_first().ok_or(FORMAT.refusal(DAMAGED))?;
        let mut rest = steps;
        let is_sound = |step: Step<'_>| (step.variable as u64) < variables && step.states > 0;
        let are_sound = (0..variables).all(|_| Step::take(&mut rest).is_some_and(is_sound));
        FORMAT.require(are_sound && rest.is_empty(), DAMAGED)?;
        Ok(Self { variables: variables as usize, steps })
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// Draws a state of every variable into `states`, but sets those of the `evidence`, which are
    /// pairs of a variable and its state. It returns the logarithm of the draw's weight.
    ///
    /// # Errors
    /// Unless `states` has a place for each variable, and the evidence names each variable at most
    /// once, with one of its states.
    pub fn draw<R: Rng + ?Sized>(
        &self,
        rng: &mut R,
        evidence: &[(usize, usize)],
        states: &mut [usize],
    ) -> Result<f32, Error> {
        let require = |holds, name, value: usize, allowed| {
            Check("network").count(holds, name, value as u64, allowed)
        };
        require(
            states.len() == self.variables,
            "the length of `states`",
            states.len(),
            "the number of variables",
        )?;
        let (mut words, mut ln_weight, mut used) = (self.steps, 0.0, 0);
        while let Some(step) = Step::take(&mut words) {
            let row = step.row(states).ok_or(FORMAT.refusal(DAMAGED))?;
            states[step.variable] = match evidence.iter().find(|given| given.0 == step.variable) {
                Some(&(_, state)) => {
                    require(
                        state < row.len(),
                        "a state in the evidence",
                        state,
                        "one of its variable's",
                    )?;
                    (ln_weight, used) =
                        (ln_weight + f32::from_bits((row[state] >> 32) as u32), used + 1);
                    state
                }
                None => {
                    let bits = rng.next_u32() >> 1;
                    row[..row.len() - 1].iter().take_while(|&&entry| entry as u32 <= bits).count()
                }
            };
        }
        let strays = evidence.len().saturating_sub(used);
        require(
            strays == 0,
            "the number of unknown or repeated variables in the evidence",
            strays,
            "0",
        )?;
        FORMAT.require(!ln_weight.is_nan(), DAMAGED).map(|()| ln_weight)
    }

    /// For `buffon-bayes`. Each step is a variable, its parents and its table; `sizes` are the
    /// numbers of states.
    #[cfg(feature = "alloc")]
    #[doc(hidden)]
    pub fn words(sizes: &[usize], steps: &[(usize, &[usize], &[f64])]) -> alloc::vec::Vec<u64> {
        let word = |low: usize, high: usize| low as u64 | (high as u64) << 32;
        let mut body = alloc::vec![sizes.len() as u64];
        for &(variable, parents, table) in steps {
            body.extend([word(variable, sizes[variable]), word(parents.len(), table.len())]);
            let mut stride = table.len();
            for &parent in parents {
                stride /= sizes[parent];
                body.push(word(parent, stride));
            }
            for row in table.chunks(sizes[variable]) {
                let (total, mut sum) = (row.iter().sum::<f64>(), 0.0);
                for &probability in row {
                    sum += probability;
                    let threshold = libm::round(sum / total * f64::from(1_u32 << 31)) as usize;
                    body.push(word(threshold, (libm::log(probability) as f32).to_bits() as usize));
                }
            }
        }
        FORMAT.write(body)
    }
}
