//! Which model of memory best predicts tomorrow's needs?

mod figures;
mod options;

use anyhow::{Context, Result};
use needodds_analysis::fitting::{Split, compare};
use needodds_corpus::Trace;
use needodds_policy::ModelSpec;

pub use self::options::Fitting;
use super::{Job, Kind, KindInfo, Outcome, Reader};
use crate::cells::Runs;
use crate::config::{Document, keys};
use crate::options::Options;
use crate::table::fit;
use crate::terminal::{progress, warn};

pub const INFO: KindInfo = KindInfo {
    name: "fit",
    title: "Predicting need",
    keys: &["models", "max_grid"],
    options: &[Fitting::keys],
    read: Reader::Corpus(read),
};

impl Fitting {
    /// An error says where the window was set, or the share, if that doesn't suit the corpus.
    pub fn split<'a>(
        &self,
        trace: &'a Trace,
        [of_window, of_share]: [&str; 2],
    ) -> Result<Split<'a>> {
        let cases = self
            .window
            .cases(trace, self.case_window)
            .context(of_window.to_owned())?;
        self.window
            .split(cases, self.train, self.train_every, self.max_cases)
            .context(of_share.to_owned())
    }

    /// Every table and figure, for whichever door asks.
    pub fn run(&self, split: &Split, models: &[ModelSpec], seed: u64) -> Result<Outcome> {
        let steps = progress("fitting", 0).steps();
        let comparison = compare(split, models, self.resamples, self.cost, seed, &steps)?;
        drop(steps);
        for (model, fit) in &comparison.fits {
            if let Err(reason) = fit {
                warn(&format!("{model} has no estimate: {reason}"));
            }
        }
        if comparison
            .best()
            .is_some_and(|(_, fit)| fit.scores.log_loss.estimate().interval.is_none())
        {
            warn("there are too few items, or too few steps to score on, for intervals");
        }
        Ok(Outcome {
            finding: figures::finding(&comparison),
            figures: vec![
                figures::differences(&comparison)?,
                figures::calibration(&comparison)?,
            ],
            tables: vec![
                ("scores", fit::scores(&comparison)?),
                ("parameters", fit::parameters(&comparison)?),
            ],
            note: figures::whole_past_note(&comparison),
            ..Outcome::default()
        })
    }
}

struct Experiment {
    models: Vec<ModelSpec>,
    settings: Fitting,
    /// Of the window, and of the share to train on.
    places: [String; 2],
}

fn read(document: &Document) -> Result<Box<dyn Kind>> {
    let (models, mut settings) = (keys::models(document)?, Fitting::default());
    document.apply::<Fitting>(&mut settings)?;
    settings.max_cases = settings
        .max_cases
        .or(document.is_version_1().then_some(usize::MAX));
    let window = settings.case_window.map_or("window", |_| "case_window");
    let places = [window, "train"].map(|key| document.place_of(key));
    Ok(Box::new(Experiment {
        models,
        settings,
        places,
    }))
}

impl Kind for Experiment {
    fn prepare<'a>(&'a self, trace: &'a Trace, runs: Runs<'a>) -> Result<Job<'a>> {
        let split = self
            .settings
            .split(trace, [&self.places[0], &self.places[1]])?;
        Ok(Job::new(move || {
            self.settings.run(&split, &self.models, runs.seed)
        }))
    }
}
