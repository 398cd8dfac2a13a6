//! What a model of memory makes of each case's past.

use needodds_memory::{ModelSpec, Predictor, models};

use crate::cases::Case;
use crate::trials::{DAY, Trial};

/// In seconds. A window that depended on the data would let a later trial change an earlier prediction.
const WINDOW: f64 = 100.0 * 365.25 * DAY;
/// A costly model takes time for every unit in its window. Older trials count as this old.
const COSTLY_WINDOW: f64 = 400.0;
/// Ages far below the unit can overflow a steep model, so a log strength is held within this.
const GREATEST_LOG: f64 = 60.0;

/// ln strength, and how much of it comes from successes and from failures.
pub(super) type Terms = [f64; 3];

/// None if a model of the user's own gives no strength.
pub(super) fn terms(
    model: &ModelSpec,
    unit: f64,
    outcomes: bool,
    cases: &[Case],
) -> Option<Vec<Terms>> {
    let strengths = Strengths {
        predictor: model.predictor(),
        unit,
        window: if model.info().costly {
            COSTLY_WINDOW
        } else {
            WINDOW / unit
        },
        is_ours: models().iter().any(|info| info.name == model.info().name),
    };
    let all = strengths.logs(cases, |_, _| true)?;
    if !outcomes {
        return Some(all.into_iter().map(|log| [log, 0.0, 0.0]).collect());
    }
    let last = strengths.logs(cases, |case, trial| std::ptr::eq(case.last(), trial))?;
    let [successes, failures] = [true, false].map(|recalled| {
        strengths.logs(cases, |_, trial| trial.outcome.recalled() == Some(recalled))
    });
    let (successes, failures) = (successes?, failures?);
    // As so many trials like the last, which makes the terms the same in any unit of strength.
    let worth = |log: f64, at: usize| (log - last[at]).exp().ln_1p();
    Some(
        (0..cases.len())
            .map(|at| [all[at], worth(successes[at], at), worth(failures[at], at)])
            .collect(),
    )
}

struct Strengths {
    predictor: Predictor,
    unit: f64,
    window: f64,
    is_ours: bool,
}

impl Strengths {
    /// The log strength of the trials that `counts` admits, which is −∞ if there are none.
    fn logs(&self, cases: &[Case], counts: impl Fn(&Case, &Trial) -> bool) -> Option<Vec<f64>> {
        let (mut ages, mut spans) = (Vec::new(), Vec::new());
        for (at, case) in cases.iter().enumerate() {
            let start = ages.len();
            let counted = case.past.iter().filter(|trial| counts(case, trial));
            ages.extend(counted.map(|trial| (case.age(trial) / self.unit).min(self.window)));
            if ages.len() > start {
                spans.push((at, start..ages.len()));
            }
        }
        // Like histories side by side are quicker for some models.
        let ticks = |ages: &[f64]| {
            ages.chunk_by(|a, b| a.round().max(1.0) == b.round().max(1.0))
                .count()
        };
        if self.window == COSTLY_WINDOW {
            spans.sort_by_cached_key(|(_, span)| (span.len(), ticks(&ages[span.clone()])));
        }
        let histories: Vec<&[f64]> = spans.iter().map(|(_, span)| &ages[span.clone()]).collect();
        let one_by_one = || {
            let strength = |ages: &&[f64]| {
                self.predictor
                    .odds_at(ages, self.window)
                    .unwrap_or(f64::INFINITY)
            };
            self.is_ours
                .then(|| histories.iter().map(strength).collect())
        };
        let strengths = self
            .predictor
            .odds_of_each(&histories, self.window)
            .or_else(one_by_one)?;
        let mut logs = vec![f64::NEG_INFINITY; cases.len()];
        for ((at, _), strength) in spans.iter().zip(strengths) {
            logs[*at] = strength.ln().clamp(-GREATEST_LOG, GREATEST_LOG);
        }
        Some(logs)
    }
}
