//! GREEDY on the paper's largest case: 96 merged profiles, 5,000 objects a class and an 8 GB cache. Run
//! it with `make bench`.

use std::time::Instant;

use needodds_prefetch::{PrefetchError, Problem};

fn main() -> Result<(), PrefetchError> {
    let start = Instant::now();
    let problem = Problem::synthetic(96, 5000, 1)?;
    let made = start.elapsed().as_secs_f64();
    let plan = problem.greedy(8_000_000_000);
    let (all, bytes, chosen) = (start.elapsed().as_secs_f64(), plan.bytes(), plan.count());
    println!(
        "{chosen} of {} objects, {bytes} bytes: {made:.2} s to make and sort them, {:.2} s to choose",
        problem.objects(),
        all - made
    );
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    println!(
        "{}",
        status
            .lines()
            .find(|line| line.starts_with("VmHWM"))
            .unwrap_or("Peak memory is known only on Linux.")
    );
    Ok(())
}
