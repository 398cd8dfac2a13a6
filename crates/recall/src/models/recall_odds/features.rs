//! What `recall-odds` sees of an item's past, and what it expects of each feature before any learning.

use crate::cases::{Case, is_case};
use crate::trials::Learner;
use crate::trials::Outcome::{self, Again, Easy, Hard};

pub(super) const COUNT: usize = 29;
/// What stands for a day in a lab, in seconds.
pub(super) const LAB_UNIT: f64 = 60.0;

/// A feature's name, its prior weight, and its value.
type Feature = (&'static str, f64, fn(&Past) -> f64);

/// The prior weights are frozen, since scores depend on them. `derive/recall_odds_prior.rs` derives
/// such weights, and docs/constants.md says how close they come.
///
/// Logs of times are shifted to be near 0 for flashcards, so that their weights don't move the intercept.
#[rustfmt::skip]
pub(super) const FEATURES: [Feature; COUNT] = [
    ("intercept", 3.19, |_| 1.0),
    ("wait", -0.25, |past| past.wait.ln() - 2.0),
    ("overdue", -0.6, |past| (past.wait / (1.0 + past.longest_since_lapse)).ln_1p()),
    ("longest_since_lapse", 0.08, |past| past.longest_since_lapse.ln_1p()),
    ("longest", 0.09, |past| past.longest.ln_1p()),
    ("last_wait", -0.15, |past| past.last_wait.ln_1p()),
    ("age", 0.26, |past| past.age.ln_1p() - 3.0),
    ("successes", -0.1, |past| past.successes.ln_1p()),
    ("lapses", -0.45, |past| past.lapses.ln_1p()),
    ("same_day_successes", 0.8, |past| past.same_day_successes.ln_1p()),
    ("same_day_failures", -0.61, |past| past.same_day_failures.ln_1p()),
    ("streak", -0.25, |past| past.streak.ln_1p()),
    ("hard", -0.2, |past| past.hard.ln_1p()),
    ("easy", 0.24, |past| past.easy.ln_1p()),
    ("success_trace", 1.09, |past| past.success_trace.ln_1p()),
    ("lapse_trace", 0.09, |past| past.lapse_trace.ln_1p()),
    ("recent_lapses", -1.2, |past| past.recent_lapses),
    ("failures_since", -0.62, |past| past.failures_since.ln_1p()),
    ("untested", 0.48, |past| past.tested(None)),
    ("tested_again", 0.64, |past| past.tested(Some(Again))),
    ("tested_hard", -0.12, |past| past.tested(Some(Hard))),
    ("tested_easy", 0.35, |past| past.tested(Some(Easy))),
    ("ended_again", -0.88, |past| f64::from(past.last == Again)),
    ("began_again", -1.11, |past| past.began(Again)),
    ("began_hard", -0.38, |past| past.began(Hard)),
    ("began_easy", 0.35, |past| past.began(Easy)),
    ("began_again_lasting", -0.33, |past| f64::from(past.first == Again)),
    ("wait_after_lapse", 0.09, |past| past.tested(Some(Again)) * (past.wait.ln() - 1.0)),
    ("wait_untested", -0.01, |past| past.tested(None) * (past.wait.ln() - 1.0)),
];

/// The weight that `recent_lapses` gives to the latest test.
const LATEST: f64 = 0.3;

/// An item's past, summed up. A test is an earlier case; with flashcards, the other reviews are same-day ones.
pub(super) struct Past {
    /// Since the last trial, and since the first.
    wait: f64,
    age: f64,
    /// The wait before the last test, and the longest waits that were survived.
    last_wait: f64,
    longest: f64,
    longest_since_lapse: f64,
    successes: f64,
    lapses: f64,
    same_day_successes: f64,
    same_day_failures: f64,
    /// Successes since the last lapse.
    streak: f64,
    hard: f64,
    easy: f64,
    /// Σ (1 + age)^(−1/2), as in ACT-R.
    success_trace: f64,
    lapse_trace: f64,
    /// A moving average over the tests.
    recent_lapses: f64,
    /// Same-day failures since the last test.
    failures_since: f64,
    first: Outcome,
    last: Outcome,
    last_test: Option<Outcome>,
}

impl Past {
    fn tested(&self, outcome: Option<Outcome>) -> f64 {
        f64::from(self.last_test == outcome)
    }

    /// The first outcome says less with every test.
    fn began(&self, outcome: Outcome) -> f64 {
        f64::from(self.first == outcome) / (1.0 + self.successes + self.lapses)
    }

    fn note_test(&mut self, outcome: Outcome, wait: f64, age: f64) {
        let trace = (1.0 + age).sqrt().recip();
        if outcome == Again {
            self.lapses += 1.0;
            self.lapse_trace += trace;
            (self.streak, self.longest_since_lapse) = (0.0, 0.0);
        } else {
            self.successes += 1.0;
            self.success_trace += trace;
            self.streak += 1.0;
            self.longest = self.longest.max(wait);
            self.longest_since_lapse = self.longest_since_lapse.max(wait);
        }
        self.hard += f64::from(outcome == Hard);
        self.easy += f64::from(outcome == Easy);
        self.recent_lapses += LATEST * (f64::from(outcome == Again) - self.recent_lapses);
        (self.last_test, self.last_wait, self.failures_since) = (Some(outcome), wait, 0.0);
    }
}

/// With time in `unit`s of seconds.
pub(super) fn of(learner: &Learner, case: Case, unit: f64) -> [f64; COUNT] {
    let mut past = Past {
        wait: case.wait() / unit,
        age: case.age(&case.past[0]) / unit,
        last_wait: 0.0,
        longest: 0.0,
        longest_since_lapse: 0.0,
        successes: 0.0,
        lapses: 0.0,
        same_day_successes: 0.0,
        same_day_failures: 0.0,
        streak: 0.0,
        hard: 0.0,
        easy: 0.0,
        success_trace: 0.0,
        lapse_trace: 0.0,
        recent_lapses: 0.0,
        failures_since: 0.0,
        first: case.past[0].outcome,
        last: case.last().outcome,
        last_test: None,
    };
    for (before, trial) in case.past.iter().zip(&case.past[1..]) {
        if is_case(learner, before, trial) {
            past.note_test(
                trial.outcome,
                (trial.time - before.time) / unit,
                case.age(trial) / unit,
            );
        } else if trial.outcome == Again {
            past.same_day_failures += 1.0;
            past.failures_since += 1.0;
        } else {
            past.same_day_successes += 1.0;
        }
    }
    FEATURES.map(|(_, _, value)| value(&past))
}
