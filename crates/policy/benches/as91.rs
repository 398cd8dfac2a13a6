//! AS91 against the direct scan on `nyt-1986`. Run it with `make bench`.
#![allow(clippy::unwrap_used)]

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/policy/direct/mod.rs"]
mod direct;

use std::error::Error;
use std::time::Instant;

use needodds_corpus::{ReadOptions, Store, data_sets, read};
use needodds_policy::{PolicySpec, Replay};

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

fn main() -> Result<(), Box<dyn Error>> {
    let set = data_sets()
        .iter()
        .find(|set| set.name == "nyt-1986")
        .unwrap();
    let files = Store::from_env().open(set, &|_, _| ())?;
    let trace = read(&files, &ReadOptions::default())?.trace;
    let spec: PolicySpec = "as91".parse()?;

    println!("size  misses  direct scan (s)  needodds (s, median of 5)  speed-up");
    for size in [16, 128, 1024] {
        let (victims, scan) = timed(|| direct::victims(&trace, &spec, size));
        let misses = (size + victims.iter().flatten().count()) as u64;
        let mut times = [0.0; 5].map(|_| {
            let (counts, time) = timed(|| Replay::new(&trace, &spec, size, 0).unwrap().finish());
            assert_eq!(counts.misses, misses);
            time
        });
        times.sort_by(f64::total_cmp);
        let (fast, ratio) = (times[2], scan / times[2]);
        println!("{size:>4}  {misses:>6}  {scan:>15.2}  {fast:>25.3}  {ratio:>7.0}x");
    }
    Ok(())
}
