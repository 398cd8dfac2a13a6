//! The second edition of need odds as the manual gives it, in double precision and by scans. A learner
//! carries rounding forward, so only its totals can be compared with the product's.

use needodds_memory::NEED_ODDS_PRIOR;

use super::scan;

const STAGES: usize = 13;

/// The features of the request at `now`, in each stage.
fn describe(
    requests: &[u32],
    lags: &[Option<usize>],
    now: usize,
    size: f64,
    ends: &[usize],
) -> Vec<Vec<f64>> {
    let uses = Vec::from_iter((0..=now).filter(|&time| requests[time] == requests[now]));
    let of_item = Vec::from_iter(uses.iter().filter_map(|&time| lags[time]));
    let log_time = |time: f64| (time / size).ln() / 4.0;
    let log_lag = |back: usize| {
        of_item
            .iter()
            .nth_back(back)
            .map_or(0.0, |&lag| log_time(lag as f64))
    };
    let trace = |lifetime: f64| {
        uses.iter()
            .map(|time| (-((now - time) as f64) / size / lifetime).exp())
            .sum::<f64>()
    };
    let mean = (1..).zip(&of_item).fold(0.0, |mean, (count, &lag)| {
        mean + (log_time(lag as f64) - mean) / f64::from(count.min(10))
    });
    let novelty = lags[..=now].iter().fold(1.0, |share, lag| {
        0.9 * share + 0.1 * f64::from(lag.is_none())
    });
    let mut shared = vec![1.0, f64::from(of_item.is_empty())];
    shared.extend([0.125, 1.0, 6.0, 36.0, 250.0].map(|lifetime| 0.75 * trace(lifetime).ln()));
    shared.push(0.4 * (uses.len() as f64 * size / (now as f64 + size)).ln() + 1.0);
    shared.extend([
        log_lag(0),
        log_lag(1),
        2.0 * mean,
        log_time(size + (now - uses[0]) as f64),
        2.0 * novelty - 0.5,
    ]);
    let of_stage = |stage: usize| {
        let Some(lag) = lags[now] else {
            return [&shared[..], &[0.0; 3]].concat();
        };
        let others = [
            of_item.iter().nth_back(1),
            lags[..now].iter().flatten().next_back(),
        ];
        let regularity = others
            .into_iter()
            .flatten()
            .filter(|other| lag > 8 && 50 * lag.abs_diff(**other) <= lag)
            .count() as f64;
        let holds = f64::from(ends[stage] < lag && lag <= ends[stage + 1]);
        [
            &shared[..],
            &[
                holds,
                holds * regularity,
                f64::from(ends[stage + 1] < lag) * regularity,
            ],
        ]
        .concat()
    };
    (0..STAGES).map(of_stage).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn chance(weights: &[f64], features: &[f64]) -> f64 {
    1.0 / (1.0 + (-dot(weights, features).clamp(-20.0, 20.0)).exp())
}

pub fn misses(requests: &[u32], size: usize) -> usize {
    let ends = Vec::from_iter(
        [0].into_iter()
            .chain((0..STAGES).map(|stage| size.div_ceil(16) << stage)),
    );
    let lags = Vec::from_iter((0..requests.len()).map(|now| {
        requests[..now]
            .iter()
            .rev()
            .position(|&item| item == requests[now])
            .map(|back| back + 1)
    }));
    let features = Vec::from_iter(
        (0..requests.len()).map(|now| describe(requests, &lags, now, size as f64, &ends)),
    );
    let mut weights = NEED_ODDS_PRIOR.map(|stage| stage.map(f64::from));
    let variance =
        |row: usize, column: usize| f64::from(row == column) * if row == 0 { 4.0 } else { 0.06 };
    let mut covariances = [std::array::from_fn::<[f64; 16], 16, _>(|row| {
        std::array::from_fn(|column| variance(row, column))
    }); STAGES];
    let (mut learned, mut rates) = ([0; STAGES], vec![[0.0_f64; STAGES + 1]; requests.len()]);
    for now in 0..requests.len() {
        for stage in (0..STAGES).filter(|&stage| now >= ends[stage + 1]) {
            let hit = lags[now]
                .filter(|&lag| ends[stage] < lag && lag <= ends[stage + 1])
                .map(|lag| (now - lag, true));
            let time = now - ends[stage + 1];
            let miss =
                (!requests[time + 1..=now].contains(&requests[time])).then_some((time, false));
            for (time, needed) in hit.into_iter().chain(miss) {
                let one_in = (1 + learned[stage] / 2000).min(4);
                if f64::from(((time + 7919 * stage) as u32).wrapping_mul(0x9e37_79b1) >> 16)
                    >= 65_536.0 / f64::from(one_in)
                {
                    continue;
                }
                learned[stage] += 1;
                let (x, covariance) = (&features[time][stage], &mut covariances[stage]);
                let p = chance(&weights[stage], x);
                let error = f64::from(needed) - p;
                let information = (p * (1.0 - p)).max(error * error / 4.0);
                let gain = covariance.map(|row| dot(&row, x));
                let damping = 1.0 / (1.0 + information * dot(&gain, x));
                for (i, row) in covariance.iter_mut().enumerate() {
                    weights[stage][i] += error * damping * gain[i];
                    row[i] += f64::from(row[i] < 0.06) * 2e-5 * information * f64::from(one_in);
                    row.iter_mut().zip(gain).for_each(|(entry, other)| {
                        *entry -= information * damping * gain[i] * other
                    });
                }
            }
        }
        for entered in (0..STAGES).filter(|&stage| ends[stage] <= now) {
            let (time, mut unneeded, mut wait) = (now - ends[entered], 1.0, 0.0);
            for stage in entered..STAGES {
                let p = chance(&weights[stage], &features[time][stage]);
                wait += unneeded * (ends[stage + 1] - ends[stage]) as f64 * (1.0 - p / 2.0);
                unneeded *= 1.0 - p;
                rates[time][entered] = rates[time][entered].max((1.0 - unneeded) / wait);
            }
        }
    }
    let victims = scan::evict_weakest(requests, size, false, &|uses, now| {
        let last = uses[uses.len() - 1];
        rates[last][ends.iter().rposition(|&end| last + end < now).unwrap()]
    });
    size + victims.iter().flatten().count()
}
