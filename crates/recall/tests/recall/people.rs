//! Made-up people, whose recall follows ACT-R's equation.

use needodds_recall::{Learner, Outcome, Trial};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub const DECAY: f64 = 0.4;
pub const THRESHOLD: f64 = -2.0;
pub const NOISE: f64 = 0.4;

/// Each item is studied and then tested five times, after 10 seconds to 6 hours. `ability` is added to the log odds.
pub fn trials(seed: u64, items: u32, ability: f64) -> Vec<Trial> {
    let (mut rng, mut trials) = (ChaCha8Rng::seed_from_u64(seed), Vec::new());
    for item in 0..items {
        let mut times = vec![5000.0 * f64::from(item)];
        trials.push(Trial::new(item, times[0], Outcome::Study));
        for _ in 0..5 {
            let now = times[times.len() - 1] + rng.random_range(2.3..10.0_f64).exp();
            let strength: f64 = times.iter().map(|time| (now - time).powf(-DECAY)).sum();
            let odds = ((strength.ln() - THRESHOLD) / NOISE + ability).exp();
            let outcome = if rng.random_bool(odds / (1.0 + odds)) {
                Outcome::Good
            } else {
                Outcome::Again
            };
            trials.push(Trial::new(item, now, outcome));
            times.push(now);
        }
    }
    trials.sort_by(|a, b| a.time.total_cmp(&b.time));
    trials
}

pub fn learner(seed: u64, items: u32, ability: f64) -> Learner {
    Learner::new(format!("learner {seed}"), trials(seed, items, ability)).unwrap()
}
