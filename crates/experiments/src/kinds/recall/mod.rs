//! Which model best predicts what people recall?

pub mod figures;

use std::cmp::Ordering;

use anyhow::{Context, Result};
use needodds_corpus::Source;
use needodds_recall::{Data, Design, Evaluation, Learner, RecallModel, fit_to_all};

use super::{Job, KindInfo, Outcome, Reader, Study, Supplied};
use crate::config::{Document, Entry, keys};
use crate::input::data_set;
use crate::input::people::{self, Settings};
use crate::input::people_options::{Scoring, TrialColumns, TrialFiles};
use crate::options::Options;
use crate::report::Block;
use crate::table::recall::{self, OnMeans};
use crate::terminal::{progress, warn};
use crate::wording::{parse_model, percent, plural};

pub const INFO: KindInfo = KindInfo {
    name: "recall",
    title: "Predicting recall",
    keys: &["data", "models", "max_grid"],
    options: &[Scoring::keys, TrialColumns::keys, TrialFiles::keys],
    read: Reader::Study(read),
};

/// The data sets and files that a key names.
pub struct People {
    pub names: Vec<String>,
    own_files: Vec<Source>,
    place: String,
}

impl People {
    pub fn of(document: &Document, key: &str, example: &str) -> Result<Self> {
        let entry = document.require(key, example)?;
        let names: Vec<String> = entry
            .some_members()?
            .into_iter()
            .map(Entry::text)
            .collect::<Result<_>>()?;
        document.note(key, names.clone());
        let own_files = names
            .iter()
            .map(|name| people::own_files(name, document.folder()));
        let own_files = own_files
            .collect::<Result<Vec<_>>>()
            .with_context(|| entry.place())?
            .concat();
        Ok(Self {
            names,
            own_files,
            place: entry.place(),
        })
    }

    pub fn data_sets(&self) -> Vec<&'static str> {
        self.names
            .iter()
            .filter_map(|name| Some(data_set(name)?.name))
            .collect()
    }

    pub fn checksums(&self) -> Vec<(String, String)> {
        let name = |file: &Source| {
            std::path::Path::new(file.name())
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        self.own_files
            .iter()
            .map(|file| (name(file), file.sha256()))
            .collect()
    }

    pub fn read(&self, supplied: &Supplied, settings: &Settings) -> Result<Data> {
        let of_sets = self
            .data_sets()
            .into_iter()
            .flat_map(|set| supplied.files(set));
        let files: Vec<Source> = of_sets.chain(&self.own_files).cloned().collect();
        settings
            .read(&files, !self.own_files.is_empty())
            .with_context(|| self.place.clone())
    }
}

struct Recall {
    people: People,
    models: Vec<RecallModel>,
    settings: Settings,
}

fn read(document: &Document) -> Result<Box<dyn Study>> {
    let people = People::of(document, "data", "\"trials.csv\"")?;
    let models = match document.get("models") {
        Some(_) => keys::models_by(document, |typed| people::model(typed, &[], parse_model))?,
        None => Vec::new(),
    };
    let mut settings = Settings::default();
    document.note("protocol", "future");
    document.note("fit", "auto");
    document.apply::<Scoring>(&mut settings.design)?;
    document.apply::<TrialColumns>(&mut settings.options)?;
    document.apply::<TrialFiles>(&mut settings.options.reading)?;
    Ok(Box::new(Recall {
        people,
        models,
        settings,
    }))
}

impl Study for Recall {
    fn source(&self) -> String {
        people::title(&self.people.names)
    }

    fn checksums(&self) -> Vec<(String, String)> {
        self.people.checksums()
    }

    fn data_sets(&self) -> Vec<&'static str> {
        self.people.data_sets()
    }

    fn prepare<'a>(&'a self, supplied: &Supplied<'a>, _seed: u64) -> Result<Job<'a>> {
        let (data, design) = (
            self.people.read(supplied, &self.settings)?,
            &self.settings.design,
        );
        let models = people::models_for(&data, &self.models)?;
        people::warn_of_a_prior_that_has_seen(&self.people.names, &models);
        if data.means.is_empty() {
            // With no models, this only checks that there is somebody to score.
            needodds_recall::evaluate(&data.learners, &[], design, &|_, _| ())
                .context(self.people.place.clone())?;
        }
        Ok(Job::new(move || outcome(&data, &models, design)))
    }
}

/// With a progress bar, and a warning of who was left out.
pub fn evaluate<'a>(
    learners: &'a [Learner],
    models: &[RecallModel],
    design: &Design,
) -> Result<Evaluation<'a>> {
    let result =
        needodds_recall::evaluate(learners, models, design, &progress("fitting", 0).steps())?;
    result.warnings.iter().for_each(|warning| warn(warning));
    Ok(result)
}

/// The best model that learns by block, and the best online one, each against the rival that has seen as much.
fn finding(result: &Evaluation) -> Option<String> {
    let of = |(against, others): (usize, Vec<usize>)| {
        let saved = |&model: &usize| result.difference(model, against).percent_saved;
        let best = others.into_iter().max_by(|a, b| {
            saved(a)
                .value
                .partial_cmp(&saved(b).value)
                .unwrap_or(Ordering::Equal)
        })?;
        Some(format!(
            " The best challenger of {} is {}, which saves {} of its log loss.",
            result.models[against].label(),
            result.models[best].label(),
            percent(saved(&best))?
        ))
    };
    let sentences = String::from_iter(recall::contests(result).into_iter().filter_map(of));
    let learners = plural(result.learners.len(), "learner");
    (!sentences.is_empty()).then(|| {
        format!(
            "Models of recall were scored on unseen trials of {learners}.{sentences}{}",
            figures::footnote(result)
        )
    })
}

fn outcome(data: &Data, models: &[RecallModel], design: &Design) -> Result<Outcome> {
    if !data.means.is_empty() {
        let fits = OnMeans::all(&data.means, models)?;
        return Ok(Outcome {
            figures: figures::means(&fits)?,
            tables: vec![
                ("scores", recall::means_scores(&fits)?),
                ("parameters", recall::means_parameters(&fits)?),
            ],
            ..Outcome::default()
        });
    }
    let mut result = evaluate(&data.learners, &people::with_rival(models)?, design)?;
    let (mut figures, finding) = (
        Vec::from_iter(figures::differences(&result)?),
        finding(&result),
    );
    result.truncate(models.len());
    figures.push(figures::calibration(&result)?);
    let summary = recall::summary(&result)?;
    let mut page = Vec::from_iter(
        figures
            .iter()
            .map(|figure| Block::Figure(figure.name.clone())),
    );
    page.extend([
        Block::Heading("summary.csv".to_owned()),
        Block::table(&summary)?,
    ]);
    let parameters = recall::parameters(&fit_to_all(&data.learners, models, design)?)?;
    Ok(Outcome {
        figures,
        tables: vec![
            ("summary", summary),
            ("scores", recall::scores(&result)?),
            ("parameters", parameters),
        ],
        page: Some(page),
        finding,
        ..Outcome::default()
    })
}
