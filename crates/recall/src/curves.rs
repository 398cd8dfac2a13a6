//! Practice, recency and spacing in people's trials, counted as they are in the environment.
//!
//! In a flashcard log these are confounded: the scheduler waits longest with the items that are best known.

use std::collections::BTreeMap;

use needodds_analysis::curves::{Effect, Tally};

use crate::cases::Cases;
use crate::protocol::Protocol;
use crate::trials::{Learner, Trial};

/// All learners' cases at each x: for practice the earlier days with a trial, and otherwise the days
/// since the last. Spacing is of items met on just two earlier days, at most `lag_threshold` apart or further.
pub fn tallies(learners: &[Learner], effect: Effect, lag_threshold: usize) -> Vec<(usize, Tally)> {
    let mut by_x: BTreeMap<usize, Tally> = BTreeMap::new();
    for learner in learners {
        for case in Cases::of(learner, Protocol::Future).all().iter() {
            let days: Vec<&[Trial]> = case.past.chunk_by(|a, b| a.day == b.day).collect();
            let apart = |earlier: &Trial, later: &Trial| later.day.abs_diff(earlier.day) as usize;
            let is_short =
                (days.len() == 2).then(|| apart(&case.past[0], case.last()) <= lag_threshold);
            let x = match (effect, is_short) {
                (Effect::Practice, _) => days.len(),
                (Effect::Recency, _)
                | (Effect::SpacingShort, Some(true))
                | (Effect::SpacingLong, Some(false)) => apart(case.last(), case.trial),
                _ => continue,
            };
            let tally = by_x.entry(x).or_default();
            tally.cases += 1.0;
            tally.hits += f64::from(case.recalled());
        }
    }
    by_x.into_iter().filter(|&(x, _)| x > 0).collect()
}
