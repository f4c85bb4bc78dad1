//! The ways from an estimate to its confidence interval.

use core::ops::RangeInclusive;

use buffon_dist::{Beta, Error, Normal, StudentT};

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub(crate) enum IntervalMethod {
    Normal,
    StudentT {
        degrees_of_freedom: f64,
    },
    /// A share of hits, whose trials are the estimate's effective samples.
    ClopperPearson {
        hits: u64,
    },
    /// A function of a share of hits, with this slope. Unless it is `straight`, it may bend the
    /// exact interval either way, so the interval takes in the normal one too.
    OfProportion {
        hits: u64,
        trials: f64,
        slope: f64,
        straight: bool,
    },
}

impl IntervalMethod {
    /// The method for a function of the estimate, which needs no effective samples.
    pub(crate) fn mapped(self, effective_samples: f64, slope: f64, straight: bool) -> Self {
        match self {
            Self::ClopperPearson { hits } => {
                Self::OfProportion { hits, trials: effective_samples, slope, straight }
            }
            Self::OfProportion { hits, trials, slope: inner, straight: was_straight } => {
                let (slope, straight) = (slope * inner, straight && was_straight);
                Self::OfProportion { hits, trials, slope, straight }
            }
            symmetric => symmetric,
        }
    }

    /// The hits or the misses of a proportion, whichever are fewer.
    pub(crate) fn rarer_count(self, effective_samples: f64) -> Option<f64> {
        match self.mapped(effective_samples, 1.0, true) {
            Self::OfProportion { hits, trials, .. } => {
                Some((trials - hits as f64).min(hits as f64))
            }
            _ => None,
        }
    }

    /// The interval that leaves out a chance of `tail` on each side.
    pub(crate) fn interval(
        self,
        [value, std_error, effective_samples]: [f64; 3],
        tail: f64,
    ) -> Result<RangeInclusive<f64>, Error> {
        let within = |errors: f64| value - errors * std_error..=value + errors * std_error;
        match self {
            Self::Normal => Ok(within(Normal::new(0.0, 1.0)?.isf(tail)?)),
            Self::StudentT { degrees_of_freedom } => {
                Ok(within(StudentT::new(degrees_of_freedom)?.isf(tail)?))
            }
            Self::ClopperPearson { hits } => {
                clopper_pearson(hits as f64, effective_samples, tail).map(|[low, high]| low..=high)
            }
            Self::OfProportion { hits, trials, slope, straight } => {
                let ends = clopper_pearson(hits as f64, trials, tail)?;
                let [a, b] = ends.map(|end| value + slope * (end - hits as f64 / trials));
                let (low, high) = (a.min(b), a.max(b));
                if straight || self.rarer_count(trials) == Some(0.0) {
                    return Ok(low..=high);
                }
                let normal = within(Normal::new(0.0, 1.0)?.isf(tail)?);
                Ok(low.min(*normal.start())..=high.max(*normal.end()))
            }
        }
    }
}

fn clopper_pearson(hits: f64, trials: f64, tail: f64) -> Result<[f64; 2], Error> {
    let misses = trials - hits;
    let low = if hits > 0.0 { Beta::new(hits, misses + 1.0)?.quantile(tail)? } else { 0.0 };
    let high = if misses > 0.0 { Beta::new(hits + 1.0, misses)?.isf(tail)? } else { 1.0 };
    Ok([low, high])
}
