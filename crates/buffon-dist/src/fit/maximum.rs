//! The search for a family's maximum likelihood on one sample.

use alloc::vec::Vec;

use super::climb::{Climb, Effort, MOST, Summit, Vector};
use super::condense::condensed;
use super::plan::Kinked;
use super::{Domain, FitError, Plan, Sample, Unknown};
use crate::catalogue::Family;
use crate::search::peak;
use crate::{AnyFamily, Density, Error};

pub(super) struct Problem<'a> {
    pub family: &'static Family,
    pub domain: Domain,
    pub sample: &'a Sample<'a>,
    pub plan: Plan,
    pub held: [Option<f64>; MOST],
    pub effort: Effort,
    /// The parameters that the sample was drawn at, if that is known. They may be the better start.
    pub origin: Option<Vector>,
}

pub(super) struct Maximum {
    pub point: Vector,
    /// For the whole sample.
    pub ln_likelihood: f64,
    /// The parameters in which the likelihood levels off.
    pub at_limits: Vec<usize>,
    /// That of the steps of the other smooth parameters, if they are at a peak.
    pub covariance: Option<[Vector; MOST]>,
    /// The parameters in which the likelihood is much flatter on one side than its curvature says.
    pub lopsided: Vec<usize>,
}

impl Problem<'_> {
    pub fn distribution(&self, point: &Vector) -> Result<AnyFamily, Error> {
        let arguments = point[..self.plan.unknowns.len()].iter().map(|&value| value.into());
        AnyFamily::of(self.family, arguments.collect())
    }

    /// The parameters that are not held, and are of a kind.
    pub fn unknowns(&self, is_wanted: impl Fn(Unknown) -> bool) -> impl Iterator<Item = usize> {
        let all = self.plan.unknowns.iter().enumerate();
        all.filter(move |&(i, &kind)| self.held[i].is_none() && is_wanted(kind)).map(|(i, _)| i)
    }

    pub fn solve(&self) -> Result<Maximum, FitError> {
        let (sample, unknowns) = (self.sample, &self.plan.unknowns);
        let start = core::array::from_fn(|i| {
            self.held[i].or(unknowns.get(i).map(|it| it.start())).unwrap_or(0.0)
        });
        let are_possible =
            |pair: &[f64; 2]| pair.iter().all(|&x| x.is_finite() && self.domain.holds(x, x));
        if let Some(pair) = self.plan.stand_ins.filter(are_possible) {
            let stand_ins =
                Sample::new(pair.to_vec().into(), Some(alloc::vec![0.5 * sample.size; 2]));
            // Their rounding grows with the size, but they are smooth over a whole standard deviation.
            let found = self.search(&stand_ins, start, (5e-5 * sample.size).max(5e-3))?;
            return match self.plan.remainder {
                Some(remainder) => {
                    Ok(Maximum { ln_likelihood: found.ln_likelihood + remainder, ..found })
                }
                None => self.on_whole_sample(found),
            };
        }
        let has_kink = unknowns.iter().any(|kind| matches!(kind, Unknown::Kink(..)));
        let (condensed_from, share) = self.effort.condensing;
        if sample.values.len() < condensed_from || has_kink || self.domain.is_whole() {
            return self.search(sample, start, 5e-3);
        }
        let rough = self.search(&condensed(sample, share), start, 5e-3)?;
        if self.effort == Effort::QUICK {
            return Ok(rough);
        }
        let (condensed_height, found) = (rough.ln_likelihood, self.on_whole_sample(rough)?);
        let agrees =
            (found.ln_likelihood - condensed_height).abs() < 0.01 + 1e-8 * condensed_height.abs();
        if agrees || found.covariance.is_none() {
            Ok(found)
        } else {
            self.search(sample, found.point, 5e-3)
        }
    }

    fn on_whole_sample(&self, found: Maximum) -> Result<Maximum, FitError> {
        match self.ln_likelihood(self.sample, &found.point) {
            f64::NEG_INFINITY => Err(FitError::NoLikelihood { family: self.family.name }),
            ln_likelihood => Ok(Maximum { ln_likelihood, ..found }),
        }
    }

    /// Negative infinity also where it is infinite or undefined.
    fn ln_likelihood(&self, sample: &Sample<'_>, point: &Vector) -> f64 {
        let Ok(distribution) = self.distribution(point) else { return f64::NEG_INFINITY };
        let total = sample.total_of(&|values, terms| {
            let filled =
                distribution.ln_density_slice(&self.domain.placed(values, &distribution), terms);
            filled.unwrap_or_else(|_| terms.fill(f64::NAN));
        });
        if total.is_finite() { total } else { f64::NEG_INFINITY }
    }

    fn search(&self, sample: &Sample<'_>, point: Vector, probe: f64) -> Result<Maximum, FitError> {
        let mut climb = Climb {
            ln_likelihood: &|point| self.ln_likelihood(sample, point),
            unknowns: &self.plan.unknowns,
            free: self.unknowns(Unknown::is_smooth).collect(),
            point,
            height: self.ln_likelihood(sample, &point),
            probe,
            effort: self.effort,
        };
        if let Some(origin) = self.origin {
            let mut other = point;
            climb.free.iter().for_each(|&i| other[i] = origin[i]);
            let height = self.ln_likelihood(sample, &other);
            (climb.point, climb.height) =
                if height > climb.height { (other, height) } else { (point, climb.height) };
        }
        if climb.height == f64::NEG_INFINITY {
            self.find_a_foothold(&mut climb)?;
        }
        let mut at_limits = Vec::new();
        if let Some(index) = self.unknowns(|kind| matches!(kind, Unknown::Trials(_))).next() {
            at_limits.extend((!count_trials(&mut climb, index)).then_some(index));
        }
        let kink = self.unknowns(|kind| matches!(kind, Unknown::Kink(..))).next();
        let mut summit = match kink.zip(self.plan.best_kink) {
            Some((index, best_kink)) => place_kink(&mut climb, index, best_kink, sample),
            None => climb.run(),
        };
        if let Some(inner) = self.plan.inner.filter(|inner| climb.free.contains(inner))
            && !matches!(summit, Summit::Peak(_))
            && let Some((better, is_tied)) = climb_along_a_wall(&mut climb, inner)
        {
            summit = better;
            at_limits.extend(is_tied.then_some(inner));
            climb.free.retain(|index| !at_limits.contains(index));
        }
        while let Summit::Plateau(level) = summit {
            climb.free.retain(|index| !level.contains(index));
            at_limits.extend(level);
            summit = climb.run();
        }
        if (self.plan.is_unbounded)(&climb.point) {
            (summit, at_limits) = (Summit::Slope, Vec::new());
        }
        if let Summit::Ridge(index) = summit {
            at_limits.push(index);
        }
        let covariance =
            if let Summit::Peak(covariance) = summit { Some(covariance) } else { None };
        let checked = covariance.filter(|_| self.effort == Effort::FULL);
        let is_lopsided = |&i: &usize| checked.is_some_and(|it| climb.is_lopsided(i, &it[i]));
        let lopsided = climb.free.iter().copied().filter(is_lopsided).collect();
        Ok(Maximum {
            point: climb.point,
            ln_likelihood: climb.height,
            at_limits,
            covariance,
            lopsided,
        })
    }

    /// Moves one parameter ever further either way, until the data are possible. The start is made
    /// for free parameters, so a held one can leave it without a likelihood.
    fn find_a_foothold(&self, climb: &mut Climb<'_>) -> Result<(), FitError> {
        let loose: Vec<usize> = self.unknowns(|kind| !matches!(kind, Unknown::Edge(_))).collect();
        let steps = (0..22)
            .flat_map(|doublings| [0.25, -0.25].map(|step| step * f64::from(1 << doublings)));
        for step in steps {
            for &index in &loose {
                let mut point = climb.point;
                point[index] = self.plan.unknowns[index].moved(point[index], step);
                if (climb.ln_likelihood)(&point) > f64::NEG_INFINITY {
                    (climb.point, climb.height) = (point, (climb.ln_likelihood)(&point));
                    return Ok(());
                }
            }
        }
        let is_held = |name| {
            self.family
                .parameters
                .iter()
                .zip(self.held)
                .any(|(&it, held)| it == name && held.is_some())
        };
        Err(match self.distribution(&climb.point) {
            Err(cause @ (Error::Parameter { name, .. } | Error::Count { name, .. }))
                if is_held(name) =>
            {
                cause.into()
            }
            _ => FitError::NoLikelihood { family: self.family.name },
        })
    }
}

/// Moves the kink and the other parameters in turn. That cannot take the kink to an end of the
/// data, so an end that it comes near is tried as well.
fn place_kink(
    climb: &mut Climb<'_>,
    index: usize,
    best_kink: Kinked,
    sample: &Sample<'_>,
) -> Summit {
    let mut summit = climb.run();
    for _ in 0..20 {
        let best = best_kink(&climb.point, sample);
        if best == climb.point[index] {
            break;
        }
        summit = climb.run_with(index, best);
    }
    let (point, height) = (climb.point, climb.height);
    let is_near = |end: &f64| (end - point[index]).abs() < 0.2 * (sample.high - sample.low);
    if let Some(end) = [sample.low, sample.high].into_iter().find(is_near) {
        let at_end = climb.run_with(index, end);
        if climb.height > height {
            return at_end;
        }
        (climb.point, climb.height) = (point, height);
    }
    summit
}

/// A climb stalls where the `inner` parameter meets a neighbour. This one keeps the two equal, and
/// then tries again from just inside. It returns the better summit, and whether they are equal there.
fn climb_along_a_wall(climb: &mut Climb<'_>, inner: usize) -> Option<(Summit, bool)> {
    let [low, middle, high] = [inner - 1, inner, inner + 1].map(|i| climb.point[i]);
    let (wall, other) =
        if middle - low < high - middle { (inner - 1, inner + 1) } else { (inner + 1, inner - 1) };
    let tied = |mut point: Vector| {
        point[inner] = point[wall];
        point
    };
    let ln_likelihood = &|point: &Vector| (climb.ln_likelihood)(&tied(*point));
    let free = climb.free.iter().copied().filter(|&index| index != inner).collect();
    let mut along = Climb { ln_likelihood, free, height: ln_likelihood(&climb.point), ..*climb };
    let on_wall = (along.run(), true, tied(along.point), along.height);
    let mut inside = Climb { free: climb.free.clone(), point: on_wall.2, ..*climb };
    let summit =
        inside.run_with(inner, on_wall.2[wall] + 0.01 * (on_wall.2[other] - on_wall.2[wall]));
    let is_better = matches!(summit, Summit::Peak(_)) && inside.height > on_wall.3;
    let (summit, is_tied, point, height) =
        if is_better { (summit, false, inside.point, inside.height) } else { on_wall };
    (height > climb.height - 1e-3).then(|| {
        (climb.point, climb.height) = (point, height);
        (summit, is_tied)
    })
}

/// Sets the number of trials to the one whose peak is highest. It is false if they rise without end.
fn count_trials(climb: &mut Climb<'_>, index: usize) -> bool {
    let least = climb.point[index] as u64;
    let start = climb.point;
    // Each starts afresh, since from a limit the climb would not find its way back.
    let mut profile = |trials: u64| {
        climb.point = start;
        climb.run_with(index, trials as f64);
        (trials, climb.height)
    };
    let mut bracket = [profile(least); 3];
    for extra in (0..50).map(|doublings| 1_u64 << doublings) {
        bracket = [bracket[1], bracket[2], profile(least.saturating_add(extra))];
        let gain = bracket[2].1 - bracket[1].1;
        if !(gain > 0.0) {
            let best = peak::climb(bracket, 0.0, |trials| profile(trials).1);
            profile(best.0);
            return true;
        } else if gain < 1e-2 && extra > least.saturating_mul(8) {
            break;
        }
    }
    false
}
