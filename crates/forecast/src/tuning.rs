//! Chooses settings on the training windows alone.
//!
//! Each candidate is fitted on the first half and scored on the third quarter, then fitted on three
//! quarters and scored on the fourth. The least squared error wins, and the simplest among equals.

use rayon::prelude::*;

use crate::smcp::Form;
use crate::{ForecastError, Observations, Settings, Smcp};

const STATES: [usize; 3] = [1, 2, 3];
const SEGMENTS: [usize; 3] = [50, 25, 10];
const RIDGES: [f64; 4] = [1e4, 1e3, 1e2, 1e1];
const ALPHAS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

pub(crate) fn tune(form: Form, training: &Observations, seed: u64) -> Result<Smcp, ForecastError> {
    let [half, most, all] = [2, 3, 4].map(|quarters| training.len() * quarters / 4);
    let folds = [(half, most), (most, all)]
        .map(|(fitted, scored)| (training.first(fitted), training.first(scored)));
    // A filter is never reset.
    let alphas = if form == Form::Filtered {
        &ALPHAS[..1]
    } else {
        &ALPHAS
    };
    let fit = |windows: &Observations, settings: Settings| {
        let segment = settings.segment.min(windows.len());
        Smcp::fit_as(
            form,
            windows,
            Settings {
                segment,
                ..settings
            },
            seed,
        )
    };
    let errors = |settings: &Settings| {
        let mut errors: Vec<(f64, Settings)> = alphas
            .iter()
            .map(|&alpha| (0.0, Settings { alpha, ..*settings }))
            .collect();
        for (fitted, scored) in &folds {
            let model = fit(fitted, *settings);
            for (error, Settings { alpha, .. }) in &mut errors {
                let forecasts = model.clone().and_then(|model| {
                    model
                        .with_alpha(*alpha)?
                        .forecast(scored, fitted.len(), seed)
                });
                *error += match forecasts {
                    Ok(forecasts) => {
                        let pairs = forecasts.iter().zip(&scored.hit_ratios()[fitted.len()..]);
                        pairs
                            .map(|(forecast, actual)| (forecast.hit_ratio - actual).powi(2))
                            .sum()
                    }
                    // The same for every candidate, so the other fold decides.
                    Err(ForecastError::Constant(_)) => 0.0,
                    Err(_) => f64::INFINITY,
                };
            }
        }
        errors
    };
    let mut candidates = Vec::new();
    for states in STATES {
        for ridge in RIDGES {
            candidates.extend(SEGMENTS.map(|segment| Settings {
                states,
                alpha: 0.0,
                segment,
                ridge,
            }));
        }
    }
    let mut ranked: Vec<(f64, Settings)> = candidates.par_iter().flat_map_iter(errors).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let fitted = ranked
        .iter()
        .find_map(|&(_, settings)| fit(training, settings).ok());
    fitted.ok_or(ForecastError::Singular)
}
