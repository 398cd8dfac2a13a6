//! The time that `need-odds` takes a request, against the cache's size and the trace's length.

use std::error::Error;
use std::time::Instant;

use needodds_corpus::Trace;
use needodds_policy::{PolicyError, PolicySpec, Replay};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const ITEMS: f64 = 200_000.0;

/// Independent draws, item i about as often as 1 ÷ i.
fn zipf(length: usize) -> impl Iterator<Item = u32> {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    (0..length).map(move |_| ITEMS.powf(rng.random()) as u32)
}

fn microseconds(trace: &Trace, spec: &PolicySpec, size: usize) -> Result<f64, PolicyError> {
    let mut times = [0.0; 3];
    for time in &mut times {
        let start = Instant::now();
        let counts = Replay::new(trace, spec, size, 0)?.finish();
        *time = 1e6 * start.elapsed().as_secs_f64() / (counts.hits + counts.misses) as f64;
    }
    times.sort_by(f64::total_cmp);
    Ok(times[1])
}

fn main() -> Result<(), Box<dyn Error>> {
    let short = Trace::from_items(zipf(300_000))?;
    let long = Trace::from_items(zipf(3_000_000))?;

    println!("µs a request, median of 3");
    println!("policy                 size  300,000 requests  3,000,000 requests");
    for policy in ["need-odds", "need-odds:edition=1", "lhd"] {
        let spec: PolicySpec = policy.parse()?;
        for size in [128, 1024, 32_768] {
            let short = microseconds(&short, &spec, size)?;
            let long = microseconds(&long, &spec, size)?;
            println!("{policy:<21}{size:>6}  {short:>16.2}  {long:>18.2}");
        }
    }
    Ok(())
}
