//! Derives the allowances in `crates/analysis/src/stats/blocks.rs`, by which the days' variance is multiplied.
//!
//! For simulated corpora of several lengths, it finds the least allowance at which every kind of 95%
//! interval covers the truth 90% of the time. The truth is the mean over the corpora.
//!
//! `cargo run --release --example allowances`

#[path = "../crates/experiments/src/kinds/tests/environment.rs"]
mod environment;

use std::collections::BTreeMap;

use anyhow::Result;
use needodds_analysis::Runs;
use needodds_analysis::curves::{Design, Effect, Subject};
use needodds_analysis::order::Statistic;
use needodds_analysis::resampled::{Cases, Law};
use needodds_analysis::stats::{Draws, Estimate, Resamples};
use needodds_corpus::Windows;
use needodds_policy::Memo;
use rayon::prelude::*;

use self::environment::Environment;

const CORPORA: u64 = 400;
const WINDOW: usize = 20;
/// The lengths of corpus, in windows of target days.
const SPANS: [usize; 3] = [3, 6, 20];
const ALLOWANCES: [f64; 14] = [
    0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0, 16.0,
];
const LEAST_COVERAGE: f64 = 0.9;
const OF_MISSES: &str = "misses saved";

/// A quantity's kind, and which of that kind it is.
type Quantity = (String, usize);

/// Each quantity's estimates: with every allowance, and last with the built-in one.
fn measure(span: usize, seed: u64) -> Result<Vec<(Quantity, Vec<Estimate>)>> {
    let (trace, memo) = (
        Environment::bursty((span + 1) * WINDOW).sample(seed),
        Memo::default(),
    );
    let design = Design {
        lag_threshold: 3,
        ..Design::new(Windows::new(&trace, WINDOW)?)
    };
    let (resamples, runs) = (
        Resamples::of_windows(&design.windows, 200, seed),
        Runs::once(seed, &memo),
    );
    let cases = Cases::new(design, &resamples, &Effect::ALL, WINDOW);
    let (mut all, mut subjects, mut misses) = (Vec::new(), vec![Subject::Environment], Vec::new());
    let mut add = |kind: String, x: usize, draws: &Draws| {
        let estimates = ALLOWANCES.map(|allowance| draws.estimate_allowing(allowance));
        all.push(((kind, x), [&estimates[..], &[draws.estimate()]].concat()));
    };
    for name in ["lru", "lfu", "actr", "belady"] {
        let (policy, size) = (name.parse()?, 160);
        misses.push(needodds_analysis::by_item::misses(
            &trace, &policy, size, runs, &resamples, true,
        )?);
        subjects.push(Subject::Cache { policy, size });
    }
    for (subject, of_policy) in subjects[2..].iter().zip(&misses[1..]) {
        add(
            format!("{OF_MISSES} by {subject}"),
            0,
            &of_policy.percent_below(&misses[0]),
        );
    }
    for subject in &subjects {
        let hits = cases.hits(subject, runs)?;
        add(
            format!("{subject} spacing"),
            0,
            &Statistic::LongRecency(6).resampled(&design, &hits),
        );
        for effect in [Effect::Practice, Effect::Recency] {
            let (of, law) = (
                format!("{subject} {}", effect.name()),
                hits.law(effect, Law::Power),
            );
            add(format!("{of} slope"), 0, &law.slope);
            add(format!("{of} bend"), 0, &hits.bend(effect).ratio);
            add(
                format!("{of} lead"),
                0,
                &(&law.explained - &hits.law(effect, Law::Exponential).explained),
            );
            for (x, log_odds) in hits.log_odds(effect) {
                add(format!("{of} points"), x, &log_odds);
            }
        }
    }
    Ok(all)
}

/// For each kind that most corpora give an interval, the share that cover the truth at each allowance.
fn coverage(span: usize, corpora: u64) -> Result<BTreeMap<String, Vec<f64>>> {
    let measured: Vec<_> = (1..=corpora)
        .into_par_iter()
        .map(|seed| measure(span, seed))
        .collect::<Result<_>>()?;
    let mut samples = BTreeMap::<Quantity, Vec<Vec<Estimate>>>::new();
    for (quantity, estimates) in measured.into_iter().flatten() {
        samples.entry(quantity).or_default().push(estimates);
    }
    let mut tallies = BTreeMap::<String, (Vec<f64>, f64)>::new();
    for ((kind, _), samples) in samples {
        let values = Vec::from_iter(samples.iter().filter_map(|estimates| estimates[0].value));
        let truth = values.iter().sum::<f64>() / values.len() as f64;
        let (covering, all) = tallies
            .entry(kind)
            .or_insert((vec![0.0; ALLOWANCES.len() + 1], 0.0));
        for estimates in samples
            .iter()
            .filter(|estimates| estimates[0].interval.is_some())
        {
            *all += 1.0;
            for (count, estimate) in covering.iter_mut().zip(estimates) {
                *count += f64::from(
                    estimate
                        .interval
                        .is_some_and(|(low, high)| low <= truth && truth <= high),
                );
            }
        }
    }
    tallies.retain(|_, (_, all)| 2.0 * *all >= corpora as f64);
    let shares = |(kind, (covering, all)): (String, (Vec<f64>, f64))| {
        (kind, covering.iter().map(|count| count / all).collect())
    };
    Ok(tallies.into_iter().map(shares).collect())
}

fn main() -> Result<()> {
    println!("windows  intervals of  kinds  least allowance  worst coverage with the built-in one");
    for span in SPANS {
        let coverage = coverage(span, CORPORA)?;
        for (what, of_misses) in [("curves", false), ("misses", true)] {
            let kinds = Vec::from_iter(
                coverage
                    .iter()
                    .filter(|(kind, _)| kind.starts_with(OF_MISSES) == of_misses),
            );
            let worst = |at: usize| {
                kinds
                    .iter()
                    .map(|(_, shares)| shares[at])
                    .fold(1.0, f64::min)
            };
            let least = (0..ALLOWANCES.len()).find(|&at| worst(at) >= LEAST_COVERAGE);
            let least = least.map_or("none tried".to_owned(), |at| ALLOWANCES[at].to_string());
            let built_in = kinds
                .iter()
                .map(|(kind, shares)| (kind, shares[ALLOWANCES.len()]));
            let short = built_in
                .filter(|&(_, share)| share < LEAST_COVERAGE)
                .map(|(kind, _)| format!(" ({kind})"));
            println!(
                "{span:7}  {what:12}  {:5}  {least:>15}  {:.1}%{}",
                kinds.len(),
                100.0 * worst(ALLOWANCES.len()),
                String::from_iter(short)
            );
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn coverage_rises_with_the_allowance_and_the_built_in_one_is_8_at_six_windows()
    -> anyhow::Result<()> {
        let coverage = super::coverage(6, 8)?;
        assert!(coverage.len() > 10);
        for shares in coverage.values() {
            let (tried, built_in) = shares.split_at(super::ALLOWANCES.len());
            assert!(tried.is_sorted(), "{tried:?}");
            assert!([tried[4], tried[10]].contains(&built_in[0]));
        }
        Ok(())
    }
}
