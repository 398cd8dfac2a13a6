//! Derives the 29 prior weights of `recall-odds`: the mean of some learners' weights.
//!
//! `cargo run --release --example recall_odds_prior -- fsrs-log supermemo`

mod common;

use anyhow::{Result, ensure};
use needodds_recall::{Options, read, recall_odds_prior};

fn main() -> Result<()> {
    let mut learners = Vec::new();
    for name in std::env::args().skip(1) {
        learners.extend(read(&common::open(&name)?, &Options::default())?.learners);
    }
    ensure!(
        !learners.is_empty(),
        "name some data sets or files of people's trials"
    );
    let weights = recall_odds_prior(&learners)?;
    println!("{:20} {:>8} {:>8}", "feature", "built-in", "derived");
    for (feature, built_in, derived) in &weights {
        println!("{feature:20} {built_in:8.2} {derived:8.2}");
    }
    let pairs = Vec::from_iter(
        weights
            .iter()
            .map(|&(_, built_in, derived)| (built_in, derived)),
    );
    println!("{} learners; {}", learners.len(), common::closeness(&pairs));
    Ok(())
}

#[cfg(test)]
mod tests {
    use needodds_recall::{Learner, Outcome, Trial};
    use rand::{RngExt, SeedableRng};

    #[test]
    fn a_planted_weight_of_the_wait_is_found() -> anyhow::Result<()> {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let mut learner = |name: u32| {
            let trials = (0..1500).flat_map(|item| {
                let (start, days) = (1e3 * f64::from(item), rng.random_range(0.0..5.0_f64).exp());
                let recalled = rng.random_bool(1.0 / (1.0 + (0.8 * days.ln() - 2.0).exp()));
                let outcome = if recalled {
                    Outcome::Good
                } else {
                    Outcome::Again
                };
                [
                    Trial::new(item, start, Outcome::Study),
                    Trial::new(item, start + 86_400.0 * days, outcome),
                ]
            });
            Learner::new(name.to_string(), trials.collect())
        };
        let weights = super::recall_odds_prior(&[learner(1)?, learner(2)?, learner(3)?])?;
        // After one study, these four features all rise as the log of a long wait.
        let of_wait = ["wait", "overdue", "age", "wait_untested"];
        let sum: f64 = weights
            .iter()
            .filter(|row| of_wait.contains(&row.0))
            .map(|row| row.2)
            .sum();
        assert!((sum + 0.8).abs() < 0.1, "{sum}");
        Ok(())
    }
}
