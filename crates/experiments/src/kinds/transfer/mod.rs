//! Does a model whose shape was fitted to the environment predict people?

mod effects;

use anyhow::{Context, Result, ensure};
use needodds_analysis::curves::WINDOW;
use needodds_analysis::fitting::{Split, TRAIN, estimate};
use needodds_analysis::stats::Estimate;
use needodds_corpus::{Trace, Windows};
use needodds_figure::{Axis, Look, Panel, Series};
use needodds_policy::ModelSpec;
use needodds_recall::means::Group;
use needodds_recall::{Design, Learner, RecallModel};
use rayon::prelude::*;

use super::recall::{People, evaluate};
use super::{Job, KindInfo, Outcome, Reader, Study, Supplied, cepeda};
use crate::config::keys::{self, LARGE};
use crate::config::{Document, Located, corpus};
use crate::input::Request;
use crate::input::people::Settings;
use crate::looks;
use crate::table::recall::OnMeans;
use crate::table::{Figure, Table};
use crate::wording::{fixed, listed, plural};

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
    ],
    read: Reader::Study(read),
};

/// Where a model's own parameters come from, and what figures call that.
const SHAPES: [(&str, &str); 3] = [
    ("environment", "Shape from the environment"),
    ("shuffled", "Shape from its shuffled days (control)"),
    ("people", "Shape fitted to these people"),
];

struct Transfer {
    corpus: Located<Request>,
    trials: People,
    models: Vec<ModelSpec>,
    window: Located<usize>,
    train_every: usize,
}

fn read(document: &Document) -> Result<Box<dyn Study>> {
    Ok(Box::new(Transfer {
        corpus: corpus::one(document, &document.folder().join("_"))?,
        trials: People::of(document, "trials", "\"fsrs-log\"")?,
        models: keys::models(document)?,
        window: document.whole("window", WINDOW, 1..=LARGE)?,
        train_every: document.whole("train_every", 1, 1..=LARGE)?.value,
    }))
}

/// One model with one shape.
struct Row<'a> {
    model: &'a ModelSpec,
    shape: &'static str,
    /// With the unit of time free, and the shape set if it is not the people's.
    of_recall: RecallModel,
    rmse: Option<f64>,
    /// The unit of time that suits the means, in seconds.
    unit: Option<f64>,
    /// Of the constant's log loss on the trials.
    percent_saved: Estimate,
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
            let mut rows = self.shapes(trace, seed)?;
            let constant = score(&mut rows, spacing, &learners)?;
            Ok(Outcome {
                finding: finding(&rows, constant),
                figures: vec![
                    effects::figure(windows, &groups, &learners, seed)?,
                    figure(&rows, constant, learners.len())?,
                ],
                ..Outcome::default()
            })
        }))
    }
}

impl Transfer {
    fn shapes(&self, trace: &Trace, seed: u64) -> Result<Vec<Row<'_>>> {
        let shuffled = trace.shuffled(seed)?.trace;
        let fitted = [trace, &shuffled].into_par_iter().map(|trace| {
            let split = Split::new(
                Windows::new(trace, self.window.value)?,
                TRAIN,
                self.train_every,
            )?;
            Ok(estimate(&split, &self.models))
        });
        let fitted: Vec<_> = fitted.collect::<Result<_>>()?;
        let mut rows = Vec::new();
        for (at, model) in self.models.iter().enumerate() {
            let shapes = fitted
                .iter()
                .map(|fits| fits[at].as_ref().ok())
                .chain([Some(model)]);
            for (shape, spec) in SHAPES
                .iter()
                .zip(shapes)
                .filter_map(|(shape, spec)| Some((shape.0, spec?)))
            {
                let of_recall =
                    RecallModel::parse(&format!("{spec}:unit=free"), |_| anyhow::Ok(spec.clone()))?;
                rows.push(Row {
                    model,
                    shape,
                    of_recall,
                    rmse: None,
                    unit: None,
                    percent_saved: Estimate::default(),
                });
            }
        }
        Ok(rows)
    }
}

/// Also gives the constant's RMSE on the means.
fn score(rows: &mut [Row], means: &Group, learners: &[Learner]) -> Result<f64> {
    let mut models: Vec<RecallModel> = rows.iter().map(|row| row.of_recall.clone()).collect();
    models.push("constant".parse()?);
    let on_means = OnMeans::all(std::slice::from_ref(means), &models)?;
    let on_trials = evaluate(learners, &models, &Design::default())?;
    let constant = rows.len();
    for (at, row) in rows.iter_mut().enumerate() {
        row.rmse = on_means[at].errors(false).map(|errors| errors.rmse);
        row.unit = on_means[at]
            .fit
            .as_ref()
            .ok()
            .map(|fit| fit.unit * means.unit);
        row.percent_saved = on_trials.difference(at, constant).percent_saved;
    }
    Ok(on_means[constant]
        .errors(false)
        .context("the constant has no estimate")?
        .rmse)
}

fn finding(rows: &[Row], constant: f64) -> Option<String> {
    let of = |shape: &'static str| rows.iter().filter(move |row| row.shape == shape);
    let best = |shape| {
        let (row, rmse) = of(shape)
            .filter_map(|row| Some((row, row.rmse?)))
            .min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(format!("{} ({})", fixed(rmse, 1), row.model.label()))
    };
    let beats = |row: &&Row| {
        row.percent_saved
            .interval
            .is_some_and(|interval| interval.0 > 0.0)
    };
    Some(format!(
        "With its shape taken from the environment, the best model misses people's recall in a spacing experiment by {}, in percentage points. \
         The best fitted to those people misses by {}, the best with a shape from shuffled days by {}, and a constant by {}. \
         On single trials, {} of {} with the environment's shape clearly beat a constant.",
        best("environment")?,
        best("people")?,
        best("shuffled")?,
        fixed(constant, 1),
        of("environment").filter(beats).count(),
        plural(of("environment").count(), "model"),
    ))
}

fn figure(rows: &[Row], constant: f64, learners: usize) -> Result<Figure> {
    let models: Vec<&ModelSpec> = rows
        .iter()
        .filter(|row| row.shape == "people")
        .map(|row| row.model)
        .collect();
    let look = |at: usize| -> Look {
        [
            looks::series(0),
            looks::series(4).hollow(),
            looks::series(1),
        ][at]
            .points_only()
    };
    let panel = |title: &str, x: Axis, series: &dyn Fn(usize, Look) -> Series| {
        let mut all = Vec::new();
        for (row, model) in models.iter().enumerate() {
            let of = |(at, shape): (usize, &(&str, &str))| {
                series(row, look(at))
                    .nudged(0.22 * (at as f64 - 1.0))
                    .only("model", model)
                    .only("shape", shape.0)
            };
            all.extend(SHAPES.iter().enumerate().map(of));
        }
        Panel::new(
            title,
            x.free(),
            Axis::rows(models.iter().map(|model| model.label()).collect()),
            all,
        )
    };
    let on_means = Axis::linear("RMSE, percentage points (less is better)")
        .covering(&[0.0])
        .ruled_at(constant);
    let on_trials = Axis::linear("Log loss saved on a constant, %").ruled_at(0.0);
    Ok(Figure {
        name: "transfer".to_owned(),
        topic: "predicting people".to_owned(),
        caption: format!(
            "A shape is a model's own parameters. Where it comes from the environment, only the threshold, the noise and the unit of time are \
             fitted to people. Left: the 26 means that they were fitted to. Right: later trials, with 95% intervals over {}. The rules mark a constant. \
             No model here sees earlier outcomes, which a flashcard scheduler goes by.",
            plural(learners, "learner")
        ),
        table: Table::of(rows)
            .text("model", |row| row.model)
            .text("shape", |row| row.shape)
            .number("rmse", |row| row.rmse)
            .number("unit_seconds", |row| row.unit)
            .estimate("percent_saved", |row| row.percent_saved)
            .text("fitted", |row| &row.of_recall)
            .finish()?,
        panels: vec![
            panel(
                "Spacing experiment (Cepeda et al. 2008)",
                on_means,
                &|row, look| Series::on_row(row, "rmse", look),
            ),
            panel("Single trials", on_trials, &|row, look| {
                Series::on_row(row, "percent_saved", look)
                    .across("percent_saved_low", "percent_saved_high")
            }),
        ],
        columns: 2,
        legend: SHAPES
            .iter()
            .enumerate()
            .map(|(at, shape)| (shape.1.to_owned(), look(at)))
            .collect(),
    })
}
