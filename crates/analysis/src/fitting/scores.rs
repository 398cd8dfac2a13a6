//! How well predictions do on held-out cases, in every bootstrap resample.

use needodds_memory::retrieve;

use super::histories::Histories;
use crate::stats::{Draws, Estimate, FEWEST_ITEMS, Resamples, log_loss, probability};

/// The upper ends of the calibration bins.
const EDGES: [f64; 13] = [
    0.0005, 0.001, 0.002, 0.004, 0.008, 0.015, 0.03, 0.06, 0.12, 0.25, 0.5, 0.75, 1.0,
];

/// How well a model predicts cases that it was not fitted to.
#[derive(Debug)]
#[non_exhaustive]
pub struct Scores {
    /// Minus the mean log probability given to what happened, in nats a case. Less is better.
    pub log_loss: Draws,
    /// The chance that a needed case is ranked above an unneeded one, a tie counting half.
    pub auc: Draws,
    /// Predicted against observed need, from the lowest predictions up.
    pub calibration: Vec<CalibrationBin>,
    /// The items a day that are worth searching, by the rule of [`retrieve`].
    pub searched: f64,
    /// The share of the needed cases that are among those searched.
    pub found: f64,
}

/// The cases that were given about the same probability of need.
#[derive(Debug)]
#[non_exhaustive]
pub struct CalibrationBin {
    /// How many there are.
    pub cases: usize,
    /// How many were needed.
    pub hits: usize,
    /// The mean probability that they were given.
    pub predicted: f64,
    /// The share that were needed.
    pub observed: Estimate,
}

impl Scores {
    /// `cost` is that of searching an item, as a share of the gain of finding one.
    pub(super) fn new(
        test: &Histories,
        log_odds: &[f64],
        resamples: &Resamples,
        cost: f64,
    ) -> Self {
        let sum = |groups: &[usize], of: &dyn Fn(usize) -> [f64; 2]| {
            let mut sum = resamples.amounts();
            for &group in groups {
                let amounts = of(group);
                for member in test.members_of(group) {
                    let amount = amounts[usize::from(member.needed)];
                    sum.add(member.item, member.day as usize, amount);
                }
            }
            sum
        };
        let mut ranked: Vec<(f64, usize)> = log_odds.iter().copied().zip(0..).collect();
        ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let ranked: Vec<usize> = ranked.into_iter().map(|(_, group)| group).collect();

        let mut calibration = Vec::new();
        let (mut rest, mut all_cases) = (ranked.as_slice(), resamples.constant(0.0));
        for edge in EDGES {
            let bin;
            (bin, rest) =
                rest.split_at(rest.partition_point(|&group| probability(log_odds[group]) <= edge));
            if !bin.is_empty() {
                let [misses, hits] = [[1.0, 0.0], [0.0, 1.0]].map(|outcome| sum(bin, &|_| outcome));
                let are_enough = misses.items().min(hits.items()) >= FEWEST_ITEMS;
                let hits = hits.sum();
                let cases = &misses.sum() + &hits;
                let expected = |&group: &usize| test.cases[group] * probability(log_odds[group]);
                calibration.push(CalibrationBin {
                    cases: cases.observed() as usize,
                    hits: hits.observed() as usize,
                    predicted: bin.iter().map(expected).sum::<f64>() / cases.observed(),
                    observed: (&hits / &cases)
                        .interval_if(are_enough)
                        .estimate()
                        .within(0.0, 1.0),
                });
                all_cases = &all_cases + &cases;
            }
        }

        let loss = sum(&ranked, &|group| {
            let if_unneeded = log_loss(log_odds[group], 1.0, 0.0);
            [if_unneeded, if_unneeded - log_odds[group]]
        });
        let searched = retrieve(
            &log_odds
                .iter()
                .map(|log_odds| log_odds.exp())
                .collect::<Vec<_>>(),
            1.0,
            cost,
        );
        let among_searched =
            |counts: &[f64]| searched.iter().map(|&group| counts[group]).sum::<f64>();
        Self {
            log_loss: &loss.sum() / &all_cases,
            auc: auc(
                test,
                ranked.chunk_by(|&a, &b| log_odds[a] == log_odds[b]),
                resamples,
            ),
            calibration,
            searched: among_searched(&test.cases) / test.days as f64,
            found: among_searched(&test.hits) / test.hits.iter().sum::<f64>(),
        }
    }
}

/// The chance that a needed case outranks an unneeded one, a tie counting half. `ties` are the
/// groups from the lowest prediction up.
fn auc<'a>(
    test: &Histories,
    ties: impl Iterator<Item = &'a [usize]>,
    resamples: &Resamples,
) -> Draws {
    let [mut unneeded, mut needed, mut outranked] = [0.0; 3].map(|zero| resamples.constant(zero));
    let add = |sum: &mut Draws, groups: &[usize], needed: bool| {
        let members = groups.iter().flat_map(|&group| test.members_of(group));
        let mut items = Vec::new();
        for member in members.filter(|member| member.needed == needed) {
            items.push(member.item);
            let parts = resamples.parts_of(member.item, member.day as usize);
            sum.leave_out(parts.map(|part| (part, 1.0)));
        }
        items.sort_unstable();
        let counts = items
            .chunk_by(|a, b| a == b)
            .map(|same| (same[0], same.len() as f64));
        resamples.add_all(sum, &counts.collect::<Vec<_>>());
    };
    // The ties without a needed case are added together, when the next one with any comes.
    let mut passed = Vec::new();
    for tie in ties {
        if tie.iter().all(|&group| test.hits[group] == 0.0) {
            passed.extend(tie);
            continue;
        }
        add(&mut unneeded, &std::mem::take(&mut passed), false);
        let (below, mut tied) = (unneeded.clone(), resamples.constant(0.0));
        add(&mut unneeded, tie, false);
        add(&mut tied, tie, true);
        outranked = &outranked + &(&tied * &(&below + &unneeded));
        needed = &needed + &tied;
    }
    add(&mut unneeded, &passed, false);
    (&outranked / &(&needed * &unneeded)).map(|twice| twice / 2.0)
}
