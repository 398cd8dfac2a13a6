//! A model of your own, fitted beside ours: `cargo run --release --example custom_model`.

use std::error::Error;

use needodds_analysis::fitting::{COST, Split, compare};
use needodds_analysis::quietly;
use needodds_corpus::{Tokenizer, Windows, simulated_environment};
use needodds_memory::{CustomModel, FreeParam, ModelSpec};

/// Every use leaves a trace that fades exponentially.
struct Exponential;

impl CustomModel for Exponential {
    fn name(&self) -> &str {
        "exponential"
    }

    fn params(&self) -> Vec<FreeParam> {
        vec![FreeParam::new("lifetime", 10.0, 0.1, 1000.0)]
    }

    fn strengths(&self, values: &[f64], histories: &[&[f64]]) -> Vec<f64> {
        let strength = |ages: &&[f64]| ages.iter().map(|age| (-age / values[0]).exp()).sum();
        histories.iter().map(strength).collect()
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let trace = simulated_environment(1, &Tokenizer::default())?;
    // With a window of 30 days, fit on every fifth day of the first half, and score on the second.
    let split = Split::new(Windows::new(&trace, 30)?, 0.5, 5)?;
    let models = [ModelSpec::custom(Exponential)?, "actr".parse()?];
    let comparison = compare(&split, &models, 200, COST, 1, &quietly)?;
    for (_, fit) in comparison.fitted() {
        println!(
            "{}: log loss {:?}",
            fit.model,
            fit.scores.log_loss.estimate()
        );
    }
    assert_eq!(
        comparison.fitted().count(),
        5,
        "both have an estimate, as do the three baselines"
    );
    Ok(())
}

#[test]
fn runs() -> Result<(), Box<dyn Error>> {
    main()
}
