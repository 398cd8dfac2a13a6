//! Each policy written out plainly from its definition, sharing no code with the product.

pub mod lhd;
pub mod lirs;
pub mod memory;
mod modern;
mod need_odds;
pub mod need_odds_2;
pub mod paging;
mod queues;
mod scan;
pub mod sized;

use needodds_corpus::Trace;
use needodds_policy::PolicySpec;

/// The victim of each request, if any. Panics for a policy without a plain version, so that none
/// can be registered untested.
pub fn victims(trace: &Trace, spec: &PolicySpec, size: usize) -> Vec<Option<u32>> {
    let in_full = spec.in_full();
    let text = |key: &str| {
        in_full
            .split(':')
            .find_map(|part| part.strip_prefix(&format!("{key}=")))
    };
    let number = |key: &str| text(key).unwrap().parse::<f64>().unwrap();
    let share = |key: &str| (number(key) * size as f64).floor() as usize;
    let forgets = text("history") == Some("resident");
    let days = text("clock") == Some("days");
    let requests = trace.requests();

    // The time of each request, and what to add to the present so that no age is 0.
    let (times, least_age): (Vec<f64>, f64) = match trace.calendar().filter(|_| days) {
        Some(calendar) => {
            let of_day = |day| calendar.events(day).map(move |_| day as f64);
            ((0..calendar.days()).flat_map(of_day).collect(), 1.0)
        }
        None => ((0..requests.len()).map(|time| time as f64).collect(), 0.0),
    };
    let scan = |strength: &dyn Fn(&[usize], usize) -> f64| {
        scan::evict_weakest(requests, size, forgets, strength)
    };
    match spec.info().name {
        "lru" => scan(&|uses, _| uses[uses.len() - 1] as f64),
        "lfu" => scan(&|uses, _| uses.len() as f64),
        "lru-k" => {
            let k = number("k") as usize;
            scan(&|uses, _| {
                uses.iter()
                    .rev()
                    .nth(k - 1)
                    .map_or(-1.0, |&time| time as f64)
            })
        }
        "lrfu" => {
            let lambda = number("lambda");
            let term = |age: usize| 0.5_f64.powf(lambda * age as f64);
            scan(&|uses, now| uses.iter().map(|time| term(now - time)).sum())
        }
        "belady" => scan(&|uses, now| {
            let next = requests[now..]
                .iter()
                .position(|&item| item == requests[uses[0]]);
            next.map_or(f64::NEG_INFINITY, |wait| -(wait as f64))
        }),
        "as91" => {
            let (d1, b) = (number("d1"), number("b"));
            // Looked up, so that the benchmark's scan pays for one power a term, not two.
            let by_lag: Vec<f64> = (0..=times[times.len() - 1] as usize)
                .map(|lag| d1.max(b * (lag.max(1) as f64).powf(-d1)))
                .collect();
            scan(&|uses, now| {
                let term = |i: usize| {
                    let decay = match i {
                        0 => d1,
                        _ => by_lag[(times[uses[i]] - times[uses[i - 1]]) as usize],
                    };
                    (times[now] + least_age - times[uses[i]]).powf(-decay)
                };
                (0..uses.len()).map(term).sum()
            })
        }
        name if memory::MODELS.contains(&name) => {
            let strength = memory::strength(name, &number);
            scan(&|uses, now| {
                strength(
                    &uses
                        .iter()
                        .map(|&at| times[now] + least_age - times[at])
                        .collect::<Vec<_>>(),
                )
            })
        }
        "need-odds" if text("edition") == Some("1") => need_odds::victims(requests, size),
        name @ ("fifo" | "clock") => modern::fifo(requests, size, name == "clock"),
        "sieve" => modern::sieve(requests, size),
        "s3fifo" => modern::s3fifo(
            requests,
            size,
            [share("small"), share("ghost"), number("threshold") as usize],
        ),
        "slru" => modern::slru(requests, size, number("segments") as usize),
        "lirs" => {
            // To the authors' program, an immediate repeat never happened.
            let runs = Vec::from_iter(
                requests.chunk_by(|a, b| a == b && text("rules") == Some("authors")),
            );
            let firsts = Vec::from_iter(runs.iter().map(|run| run[0]));
            let served = lirs::serve_with(
                &firsts,
                size,
                false,
                (share("stack"), number("least_hir") as usize),
            );
            let spread = |(run, (_, victim)): (&&[u32], _)| {
                [vec![victim], vec![None; run.len() - 1]].concat()
            };
            runs.iter().zip(served).flat_map(spread).collect()
        }
        "wtinylfu" => {
            let period = number("period") * size.min(trace.items()) as f64;
            modern::wtinylfu(requests, size, share("window").max(1), period as usize)
        }
        "gdsf" | "size" => {
            let victims = sized::victims(trace, spec.info().name, size as u64, &|_| 1);
            victims
                .iter()
                .map(|victims| victims.first().copied())
                .collect()
        }
        name @ ("blind-oracle" | "marking-oracle") => {
            let allowed =
                paging::candidates(name, requests, size, &paging::popularity(requests), None);
            allowed
                .iter()
                .map(|allowed| allowed.first().copied())
                .collect()
        }
        name @ ("follow-leader" | "alternate") => {
            let ([a, b], mut followed) = (
                ["blind-oracle", "lru"].map(|part| victims(trace, &part.parse().unwrap(), size)),
                0,
            );
            paging::combine(requests, size, [&a, &b], |misses, evicted| {
                followed ^= usize::from(if name == "alternate" {
                    evicted
                } else {
                    misses[followed] > misses[1 - followed]
                });
                followed
            })
        }
        "lifo" => queues::lifo(requests, size),
        "2q" => queues::two_q(requests, size, share("kin"), share("kout")),
        "2q-lfu" => queues::two_q_lfu(requests, size, share("share"), forgets),
        "arc" => queues::arc(requests, size),
        name => panic!("{name} has no direct version to be tested against"),
    }
}
