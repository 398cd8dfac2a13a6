//! The power law of recency, with a bootstrap interval: `cargo run --release --example recency_curve`.

use std::error::Error;

use needodds_analysis::Runs;
use needodds_analysis::curves::{Design, Effect, Subject};
use needodds_analysis::resampled::{Cases, Law};
use needodds_analysis::stats::Resamples;
use needodds_corpus::{Tokenizer, Windows, simulated_environment};
use needodds_policy::Memo;

fn main() -> Result<(), Box<dyn Error>> {
    let trace = simulated_environment(1, &Tokenizer::default())?;
    let (window, seed) = (100, 1);
    let design = Design::new(Windows::new(&trace, window)?);
    let resamples = Resamples::of_windows(&design.windows, 1000, seed);
    let cases = Cases::new(design, &resamples, &[Effect::Recency], window);
    let needs = cases.hits(&Subject::Environment, Runs::once(seed, &Memo::default()))?;
    let slope = needs.law(Effect::Recency, Law::Power).slope.estimate();
    println!("the slope of log odds on log days: {slope:?}");
    assert!(
        slope.interval.is_some_and(|(_, high)| high < 0.0),
        "need falls with time"
    );
    Ok(())
}

#[test]
fn runs() -> Result<(), Box<dyn Error>> {
    main()
}
