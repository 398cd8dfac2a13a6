//! How good a policy's predictions are.

use anyhow::Result;
use needodds_policy::PolicySpec;

use crate::cells::{Grid, Product, seed_of_file};

/// η over a grid's traces, after its warm-up, as the mean over the policy's seeds.
pub fn eta(grid: &Grid, policy: &PolicySpec, size: usize) -> Result<Option<f64>> {
    let from = if let Product::Counts { warmup } = grid.product {
        warmup
    } else {
        0
    };
    let mut seeds = grid.runs.seeds(Some(policy));
    // Only noise is drawn, whatever else the seed decides.
    seeds.truncate(if policy.in_full().contains("predictor=noisy") {
        usize::MAX
    } else {
        1
    });
    let mut total = 0.0;
    for &seed in &seeds {
        for (file, trace) in grid.traces.iter().enumerate() {
            let Some(error) = grid.runs.store.memo.prediction_error(
                trace,
                policy,
                size,
                seed_of_file(seed, file),
                from,
            )?
            else {
                return Ok(None);
            };
            total += error;
        }
    }
    Ok(Some(total / seeds.len() as f64))
}
