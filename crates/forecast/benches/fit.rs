//! The time to fit 2,700 windows, as many as the paper's trace has. Run it with `make bench`.

use std::error::Error;
use std::time::Instant;

use needodds_forecast::{Forecaster, Observations, SIZE_FEATURES, Settings, Smcp};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn main() -> Result<(), Box<dyn Error>> {
    let (mut rng, mut state) = (ChaCha8Rng::seed_from_u64(1), 0.0);
    let mut windows = Observations::new(SIZE_FEATURES.map(String::from).to_vec());
    for _ in 0..2700 {
        let features: [f64; 4] = rng.random();
        state = 0.8 * state + 0.03 * (features[0] - features[2]) + rng.random_range(-0.02..0.02);
        windows.push(&features, 0.5 + state + rng.random_range(-0.05..0.05))?;
    }
    let start = Instant::now();
    Smcp::fit(&windows, Settings::default(), 1)?;
    println!(
        "SMCP on 2,700 windows: {:.3} s",
        start.elapsed().as_secs_f64()
    );
    let start = Instant::now();
    Forecaster::fit(&windows, Settings::default(), 1)?;
    println!(
        "Every method, with the choice of settings: {:.2} s",
        start.elapsed().as_secs_f64()
    );
    Ok(())
}
