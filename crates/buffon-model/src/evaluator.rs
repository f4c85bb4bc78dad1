//! A model's closure with the memory to run it in. Each thread has its own.

use alloc::boxed::Box;
use alloc::vec::Vec;

use buffon_autodiff::Arena;
use buffon_mcmc::Target;

use crate::scope::pass::Pass;
use crate::{Error, Scope};

pub(crate) type Description<'a> = dyn for<'t> Fn(&Scope<'t>) + Send + Sync + 'a;

/// Tries of an ordering whose entries have different distributions.
const MOST_REDRAWS: usize = 10_000;

#[derive(Clone)]
pub(crate) struct Evaluator<'m> {
    description: &'m Description<'m>,
    arena: Arena,
    /// Absent only while a scope has it.
    pass: Option<Box<Pass>>,
}

impl<'m> Evaluator<'m> {
    pub fn new(description: &'m Description<'m>, pass: Pass) -> Self {
        Self { description, arena: Arena::default(), pass: Some(Box::new(pass)) }
    }

    pub fn pass(&mut self) -> &mut Pass {
        self.pass.as_mut().expect("every run hands the pass back")
    }

    /// The log-density, if the pass wants it. Its other results stay in its rows.
    pub fn run(&mut self, point: &[f64], mut gradient: Option<&mut [f64]>) -> Result<f64, Error> {
        for _ in 0..MOST_REDRAWS {
            self.pass().restart();
            let Self { description, arena, pass } = self;
            let ln_density = arena.evaluate(point, gradient.as_deref_mut(), &mut |point| {
                let Some(lent) = pass.take() else { return point.sum() };
                let (ln_density, returned) = Scope::run(point, lent, &|scope| description(scope));
                *pass = Some(returned);
                ln_density
            })?;
            let pass = self.pass();
            match pass.failure.take() {
                Some(error) => return Err(error),
                None if pass.must_redraw => {}
                None => return pass.left_out().map_or(Ok(ln_density), Err),
            }
        }
        Err(Error::Unsuited(
            "10,000 draws from the prior all broke the order of a parameter".into(),
        ))
    }

    /// Runs it, and writes its rows end to end.
    pub fn write(&mut self, point: &[f64], out: &mut [f64]) -> Result<(), Error> {
        self.run(point, None)?;
        out.iter_mut()
            .zip(self.pass().rows.iter().flatten())
            .for_each(|(out, value)| *out = *value);
        Ok(())
    }
}

/// The log-density that a chain follows, on constrained values, with what went wrong along the way.
#[derive(Clone)]
pub(crate) struct Posterior<'m> {
    evaluator: Evaluator<'m>,
    pub rejections: u64,
    /// The last rejection, or the mistake after which the model is not run again.
    pub trouble: Option<Error>,
}

impl<'m> Posterior<'m> {
    pub fn new(evaluator: Evaluator<'m>) -> Self {
        Self { evaluator, rejections: 0, trouble: None }
    }

    pub fn mistake(&self) -> Option<&Error> {
        self.trouble.as_ref().filter(|trouble| !matches!(trouble, Error::Rejected { .. }))
    }

    #[inline]
    fn evaluate(&mut self, values: &[f64], gradient: Option<&mut [f64]>) -> f64 {
        if self.mistake().is_some() {
            return f64::NAN;
        }
        self.evaluator.run(values, gradient).unwrap_or_else(|error| {
            (self.rejections, self.trouble) = (self.rejections + 1, Some(error));
            if self.mistake().is_some() { f64::NAN } else { f64::NEG_INFINITY }
        })
    }
}

impl Target<Vec<f64>> for Posterior<'_> {
    fn ln_density(&mut self, values: &Vec<f64>) -> f64 {
        self.evaluate(values, None)
    }

    fn ln_density_and_gradient(&mut self, values: &Vec<f64>, gradient: &mut [f64]) -> Option<f64> {
        Some(self.evaluate(values, Some(gradient)))
    }
}
