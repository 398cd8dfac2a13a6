//! Whether a flashcard day turns while the learner is at work, which makes one sitting two days' reviews.

use crate::trials::{DAY, Learner};

/// Reviews this many seconds apart, or fewer, are of one sitting.
const PAUSE: f64 = 1800.0;
/// A warning needs this many sittings cut, and at least one in so many days with reviews.
const FEWEST_CUT: usize = 5;
const DAYS_TO_A_CUT: usize = 20;
/// The quietest hour is the middle of the quietest run of this many hours either side.
const MARGIN: usize = 3;

/// How many sittings are cut, if that is many, and the hour in UTC at which the learner is least at work.
pub(super) fn cuts_sittings(learner: &Learner) -> Option<(usize, usize)> {
    let turns = learner
        .trials
        .windows(2)
        .filter(|pair| pair[0].day != pair[1].day);
    let cut = turns
        .clone()
        .filter(|pair| pair[1].time - pair[0].time <= PAUSE)
        .count();
    let mut by_hour = [0; 24];
    for trial in &learner.trials {
        by_hour[(trial.time.rem_euclid(DAY) / 3600.0) as usize % 24] += 1;
    }
    let around = |hour: &usize| {
        (24 - MARGIN..24 + MARGIN)
            .map(|shift| by_hour[(hour + shift) % 24])
            .sum::<usize>()
    };
    let is_many = cut >= FEWEST_CUT && cut * DAYS_TO_A_CUT > turns.count();
    Some((cut, (0..24).min_by_key(around)?)).filter(|_| learner.flashcards && is_many)
}
