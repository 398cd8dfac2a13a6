//! Derives the 208 prior weights of the second edition of `need-odds`.
//!
//! The model is run on each trace at four sizes, and its final weights are averaged. That is done eight
//! times, each from the last average. A random search on the misses then adjusts them.
//!
//! `cargo run --release --example need_odds_prior -- nyt-1986 calgary-1994 --held-out calgary-1995`

mod common;

use std::array::from_fn;
use std::num::NonZeroU32;

use anyhow::{Result, ensure};
use needodds_corpus::{ReadOptions, Trace, read};
use needodds_memory::{NEED_ODDS_PRIOR, NeedOddsWeights as Weights, SecondEdition};
use needodds_policy::need_odds_misses;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

/// A prior matters at the start of a trace, so only so many requests are read.
const REQUESTS: u32 = 100_000;
/// The sizes, as shares of a trace's items.
const SHARES: [f64; 4] = [0.01, 0.05, 0.1, 0.3];
const ROUNDS: usize = 8;
/// The first round starts from this intercept, and 0 for all else.
const INTERCEPT: f32 = -3.0;
/// A stage that has learned from fewer cases has no say in the average.
const FEWEST_CASES: u32 = 100;
const SEARCH_STEPS: usize = 100;
/// A step moves one feature's weights by up to this, at the first stage and at the last.
const REACH: f32 = 0.3;

fn replays(traces: &[Trace]) -> impl ParallelIterator<Item = (&Trace, usize)> {
    let size = |trace: &Trace, share: f64| (share * trace.items() as f64).ceil() as usize;
    let all = traces
        .iter()
        .flat_map(|trace| SHARES.map(|share| (trace, size(trace, share))));
    Vec::from_iter(all).into_par_iter().with_max_len(1)
}

fn averaged(traces: &[Trace]) -> Weights {
    let mut prior: Weights = from_fn(|_| from_fn(|at| if at == 0 { INTERCEPT } else { 0.0 }));
    for _ in 0..ROUNDS {
        let run = |(trace, size): (&Trace, usize)| {
            let mut model = SecondEdition::starting_from(&prior, trace.items(), size);
            trace
                .requests()
                .iter()
                .zip(0..)
                .for_each(|(&item, now)| model.observe(item, now));
            model.learned()
        };
        let runs: Vec<_> = replays(traces).map(run).collect();
        for (stage, weights) in prior.iter_mut().enumerate() {
            let informed = Vec::from_iter(
                runs.iter()
                    .map(|run| run[stage])
                    .filter(|&(_, cases)| cases >= FEWEST_CASES),
            );
            if !informed.is_empty() {
                *weights = from_fn(|at| {
                    informed.iter().map(|(learned, _)| learned[at]).sum::<f32>()
                        / informed.len() as f32
                });
            }
        }
    }
    prior
}

/// The mean log of the misses, so that every replay counts alike.
fn cost(traces: &[Trace], prior: &Weights) -> f64 {
    let logs: Vec<f64> = replays(traces)
        .map(|(trace, size)| (need_odds_misses(trace, size, prior) as f64).ln())
        .collect();
    logs.iter().sum::<f64>() / logs.len() as f64
}

fn searched(traces: &[Trace], mut best: Weights, steps: usize) -> Weights {
    let (mut rng, mut least) = (ChaCha8Rng::seed_from_u64(1), cost(traces, &best));
    for _ in 0..steps {
        let (mut tried, feature) = (best, rng.random_range(0..best[0].len()));
        let [first, last] = [(); 2].map(|()| rng.random_range(-REACH..REACH));
        for (stage, weights) in tried.iter_mut().enumerate() {
            weights[feature] += first + (last - first) * stage as f32 / (best.len() - 1) as f32;
        }
        let cost = cost(traces, &tried);
        if cost < least {
            (best, least) = (tried, cost);
        }
    }
    best
}

fn traces(names: &[String]) -> Result<Vec<Trace>> {
    let mut options = ReadOptions::default();
    options.limit = NonZeroU32::new(REQUESTS);
    names
        .iter()
        .map(|name| Ok(read(&common::open(name)?, &options)?.trace))
        .collect()
}

fn main() -> Result<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let mut lists = arguments.split(|argument| argument == "--held-out");
    let [tuned_on, held_out] = [(); 2].map(|()| traces(lists.next().unwrap_or_default()));
    let (tuned_on, held_out) = (tuned_on?, held_out?);
    ensure!(!tuned_on.is_empty(), "name some data sets or traces");
    let derived = searched(&tuned_on, averaged(&tuned_on), SEARCH_STEPS);
    for weights in derived {
        println!(
            "    [{}],",
            weights.map(|weight| format!("{weight:5.2}")).join(", ")
        );
    }
    let pairs = NEED_ODDS_PRIOR
        .as_flattened()
        .iter()
        .zip(derived.as_flattened());
    println!(
        "{}",
        common::closeness(&Vec::from_iter(pairs.map(|(&a, &b)| (a.into(), b.into()))))
    );
    for (role, traces) in [("tuned on", tuned_on), ("held out", held_out)] {
        if !traces.is_empty() {
            let excess =
                100.0 * (cost(&traces, &derived) - cost(&traces, &NEED_ODDS_PRIOR)).exp_m1();
            println!(
                "{} traces {role}: {excess:+.2}% misses, against the built-in weights",
                traces.len()
            );
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_derived_weights_beat_those_that_they_start_from() -> Result<()> {
        let zipf = |seed: u64| {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            Trace::from_items((0..3000).map(|_| 1000_f64.powf(rng.random()) as u32))
        };
        let (tuned_on, held_out) = ([zipf(1)?], [zipf(2)?]);
        let derived = searched(&tuned_on, averaged(&tuned_on), 3);
        assert!(cost(&held_out, &derived) < cost(&held_out, &averaged(&[])));
        let policy = "need-odds".parse()?;
        let misses = needodds_policy::Replay::new(&held_out[0], &policy, 50, 0)?
            .finish()
            .misses;
        assert_eq!(need_odds_misses(&held_out[0], 50, &NEED_ODDS_PRIOR), misses);
        Ok(())
    }
}
