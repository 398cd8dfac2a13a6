//! Does a model whose shape was fitted to the environment predict people?

mod effects;
mod results;
mod scores;
mod shapes;

use anyhow::{Context, Result, ensure};
use needodds_analysis::curves::WINDOW;
use needodds_analysis::fitting::{Split, TRAIN};
use needodds_corpus::Windows;
use needodds_policy::ModelSpec;
use needodds_recall::means::regression_rmse;

use self::shapes::Plan;
use super::recall::People;
use super::{Job, KindInfo, Outcome, Reader, Study, Supplied, cepeda, order};
use crate::config::keys::{self, LARGE};
use crate::config::{Document, Located, corpus};
use crate::input::Request;
use crate::input::people::Settings;
use crate::wording::listed;

pub const INFO: KindInfo = KindInfo {
    name: "transfer",
    title: "From the environment to people",
    keys: &[
        "corpus",
        "trials",
        "models",
        "max_grid",
        "window",
        "train_every",
        "shuffles",
        "random_shapes",
    ],
    options: &[],
    read: Reader::Study(read),
};

struct Transfer {
    corpus: Located<Request>,
    trials: People,
    models: Vec<ModelSpec>,
    window: Located<usize>,
    train_every: usize,
    shuffles: usize,
    random_shapes: usize,
}

fn read(document: &Document) -> Result<Box<dyn Study>> {
    Ok(Box::new(Transfer {
        corpus: corpus::one(document, &document.folder().join("_"))?,
        trials: People::of(document, "trials", "\"fsrs-log\"")?,
        models: keys::models(document)?,
        window: document.whole("window", WINDOW, 1..=LARGE)?,
        train_every: document.whole("train_every", 1, 1..=LARGE)?.value,
        shuffles: order::shuffles(document, "shuffles", 19)?,
        random_shapes: order::shuffles(document, "random_shapes", 199)?,
    }))
}

impl Study for Transfer {
    fn source(&self) -> String {
        let (corpus, trials) = (
            self.corpus.value.names.join(" "),
            listed(&self.trials.names),
        );
        format!("Need in {corpus}; recall in Cepeda et al. (2008, 2009), and in {trials}")
    }

    fn checksums(&self) -> Vec<(String, String)> {
        self.trials.checksums()
    }

    fn data_sets(&self) -> Vec<&'static str> {
        [vec![cepeda::SET], self.trials.data_sets()].concat()
    }

    fn corpus(&self) -> Option<&Located<Request>> {
        Some(&self.corpus)
    }

    fn prepare<'a>(&'a self, supplied: &Supplied<'a>, seed: u64) -> Result<Job<'a>> {
        let trace = supplied.trace.context("there is no corpus")?;
        let windows = self.window.check(|&window| Windows::new(trace, window))?;
        self.window
            .check(|_| Split::new(windows, TRAIN, self.train_every))?;
        let learners = self.trials.read(supplied, &Settings::default())?.learners;
        ensure!(
            !learners.is_empty(),
            "`trials` names condition means, and not single trials"
        );
        let groups = cepeda::groups(supplied)?;
        Ok(Job::new(move || {
            let spacing = groups
                .iter()
                .find(|group| group.name == cepeda::OF_2008)
                .context("the data set lacks the means of 2008")?;
            let plan = Plan {
                models: &self.models,
                windows,
                train_every: self.train_every,
                shuffles: self.shuffles,
                random_shapes: self.random_shapes,
                seed,
            };
            let rows = scores::rows(plan.shapes()?, spacing, &learners)?;
            let regression = regression_rmse(spacing).ok();
            Ok(Outcome {
                finding: Some(results::finding(&rows, regression)),
                figures: vec![
                    effects::figure(windows, &groups, &learners, seed)?,
                    results::figure(&rows, regression, learners.len())?,
                ],
                tables: vec![("shapes", results::shapes(&rows)?)],
                ..Outcome::default()
            })
        }))
    }
}
