//! How the exact memory models' time grows with the trace, on `reddit-worldnews`. Run it with
//! `make bench`.

use std::error::Error;
use std::time::Instant;

use needodds_corpus::{ReadOptions, Store, Trace, data_sets, read};
use needodds_policy::{PolicyError, PolicySpec, Replay};

/// The first two are also checked against the direct scan.
const POLICIES: [&str; 5] = ["as91", "actr", "pavlik", "ppe", "ppe:x=0.6"];
const SIZES: [usize; 3] = [16, 128, 1024];
const ROUNDS: usize = 5;

fn seconds(trace: &Trace, spec: &PolicySpec, size: usize) -> Result<f64, PolicyError> {
    let start = Instant::now();
    std::hint::black_box(Replay::new(trace, spec, size, 0)?.finish());
    Ok(start.elapsed().as_secs_f64())
}

/// The direct scan: on every miss, each resident's sum from its last use back. It drops a sum that has
/// passed the least so far, or the long trace would take hours.
fn direct_misses(trace: &Trace, policy: &str, size: usize) -> u64 {
    let mut uses: Vec<Vec<(f64, f64)>> = vec![Vec::new(); trace.items()];
    // The most recently used first.
    let (mut cache, mut misses): (Vec<usize>, u64) = (Vec::new(), 0);
    for (now, &item) in trace.requests().iter().enumerate() {
        let (now, item) = (now as f64, item as usize);
        let before = cache.len();
        cache.retain(|&resident| resident != item);
        misses += u64::from(cache.len() == before);
        if cache.len() == size {
            let mut order: Vec<usize> = (0..size).collect();
            // A weak one first, so that the other sums stop early.
            order.swap(
                0,
                (0..size)
                    .min_by_key(|&at| uses[cache[at]].len())
                    .unwrap_or(0),
            );
            let mut weakest = (f64::INFINITY, 0);
            for at in order {
                let add = |sum: f64, &(time, decay): &(f64, f64)| {
                    Some(sum + (now - time).powf(-decay)).filter(|&sum| sum <= weakest.0)
                };
                let sum = uses[cache[at]].iter().try_rfold(0.0, add);
                if let Some(sum) = sum.filter(|&sum| sum < weakest.0 || at > weakest.1) {
                    weakest = (sum, at);
                }
            }
            cache.remove(weakest.1);
        }
        let decay = match (policy, uses[item].last()) {
            ("actr", _) => 0.5,
            (_, None) => 0.125,
            (_, Some((last, _))) => (0.61 * (now - last).powf(-0.125)).max(0.125),
        };
        uses[item].push((now, decay));
        cache.insert(0, item);
    }
    misses
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() -> Result<(), Box<dyn Error>> {
    let set = data_sets()
        .iter()
        .find(|set| set.name == "reddit-worldnews");
    let files = Store::from_env().open(set.ok_or("no such data set")?, &|_, _| ())?;
    let whole = read(&files, &ReadOptions::default())?.trace;
    let first = |words: usize| Trace::from_items(&whole.requests()[..words]);
    let (short, long) = (first(82_800)?, first(828_000)?);

    println!("policy  size  82,800 words (s)  828,000 words (s)  ratio (target: at most 15)");
    for policy in POLICIES {
        let spec: PolicySpec = policy.parse()?;
        for size in SIZES {
            // By turns, so that a change in the machine's speed falls on both.
            let round = |_| Ok((seconds(&short, &spec, size)?, seconds(&long, &spec, size)?));
            let (short, long) = (0..ROUNDS).map(round).collect::<Result<_, PolicyError>>()?;
            let (short, long) = (median(short), median(long));
            println!(
                "{policy:>6}  {size:>4}  {short:>16.3}  {long:>17.3}  {:>5.1}",
                long / short
            );
        }
    }
    println!("checking the counts against the direct scan");
    for (policy, size) in POLICIES[..2]
        .iter()
        .flat_map(|policy| SIZES.map(|size| (policy, size)))
    {
        for trace in [&short, &long] {
            let misses = Replay::new(trace, &policy.parse()?, size, 0)?
                .finish()
                .misses;
            assert_eq!(
                misses,
                direct_misses(trace, policy, size),
                "{policy} at {size}"
            );
            println!("{policy:>6}  {size:>4}  {misses:>7} misses in both");
        }
    }
    Ok(())
}
