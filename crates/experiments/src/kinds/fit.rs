//! Which model of memory best predicts tomorrow's needs?

use anyhow::Result;
use needodds_corpus::Trace;
use needodds_policy::ModelSpec;

use super::{INTERVALS, Job, Kind, KindInfo, Outcome, Reader};
use crate::cells::Runs;
use crate::config::keys::{self, LARGE};
use crate::config::{Document, Entry, Located};
use crate::looks;
use crate::table::Figure;
use crate::table::fit;
use crate::terminal::{progress, warn};
use crate::window::Window;
use crate::wording::{capitalised, count, fixed, percent, plural};
use needodds_analysis::curves::WINDOW;
use needodds_analysis::fitting::{COST, Comparison, Split, TRAIN};
use needodds_figure::{Axis, Look, Panel, Series, grid_columns};

pub const INFO: KindInfo = KindInfo {
    name: "fit",
    title: "Predicting need",
    keys: &[
        "models",
        "max_grid",
        "window",
        "case_window",
        "train",
        "train_every",
        "max_cases",
        "cost",
        "resamples",
    ],
    read: Reader::Corpus(read),
};

/// A bin with fewer has too uncertain a rate to draw on a log scale.
const FEWEST_HITS: usize = 10;

struct Fitting {
    models: Vec<ModelSpec>,
    window: Located<Window>,
    case_window: Option<Located<Window>>,
    train: Located<f64>,
    train_every: usize,
    max_cases: Option<usize>,
    cost: f64,
    resamples: usize,
}

fn read(document: &Document) -> Result<Box<dyn Kind>> {
    let window = |key: &str| {
        document.setting(key, Window::Steps(WINDOW), |entry: Entry| {
            match entry.text() {
                Ok(text) if text == "all" => Ok(Window::All),
                _ => entry.whole(1..=LARGE).map(Window::Steps).map_err(|_| {
                    entry.expected(&format!("a whole number from 1 to {LARGE}, or \"all\""))
                }),
            }
        })
    };
    Ok(Box::new(Fitting {
        models: keys::models(document)?,
        window: window("window")?,
        case_window: document
            .get("case_window")
            .map(|_| window("case_window"))
            .transpose()?,
        train: document.setting("train", TRAIN, |entry| entry.share())?,
        train_every: document.whole("train_every", 1, 1..=LARGE)?.value,
        max_cases: match document.get("max_cases") {
            Some(_) => Some(document.whole("max_cases", LARGE, 1..=usize::MAX)?.value),
            None => document.is_version_1().then_some(usize::MAX),
        },
        cost: document.setting("cost", COST, |entry| entry.share())?.value,
        resamples: keys::resamples(document)?,
    }))
}

impl Kind for Fitting {
    fn prepare<'a>(&'a self, trace: &'a Trace, runs: Runs<'a>) -> Result<Job<'a>> {
        let (window, case_window) = (self.window.value, self.case_window.as_ref());
        let cases = case_window
            .unwrap_or(&self.window)
            .check(|_| window.cases(trace, case_window.map(|located| located.value)))?;
        let split = self
            .train
            .check(|&share| window.split(cases, share, self.train_every, self.max_cases))?;
        Ok(Job::new(move || {
            let comparison = compare(&split, &self.models, self.resamples, self.cost, runs.seed)?;
            Ok(Outcome {
                finding: finding(&comparison),
                figures: figures(&comparison)?,
                tables: vec![
                    ("scores", fit::scores(&comparison)?),
                    ("parameters", fit::parameters(&comparison)?),
                ],
                ..Outcome::default()
            })
        }))
    }
}

/// With a progress bar, and a warning for each model that has no estimate.
pub fn compare(
    split: &Split,
    models: &[ModelSpec],
    resamples: usize,
    cost: f64,
    seed: u64,
) -> Result<Comparison> {
    let steps = progress("fitting", 0).steps();
    let comparison =
        needodds_analysis::fitting::compare(split, models, resamples, cost, seed, &steps)?;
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
    Ok(comparison)
}

pub fn figures(comparison: &Comparison) -> Result<Vec<Figure>> {
    Ok(vec![differences(comparison)?, calibration(comparison)?])
}

/// What the cases were, where that is not what the models saw.
pub fn whole_past_note(comparison: &Comparison) -> Option<String> {
    let window = plural(comparison.case_window?, comparison.step.name());
    Some(format!(
        "the models and the baseline `past-frequency` see all of the past; the other baselines see the last {window}, and all are scored on the items used in that time"
    ))
}

/// The best model against the best baseline, which has seen as much.
fn finding(comparison: &Comparison) -> Option<String> {
    let ((model, fit), (baseline, of_baseline)) = (comparison.best()?, comparison.best_baseline()?);
    let seen = if comparison.case_window.is_some() {
        "the whole past"
    } else {
        "the window"
    };
    let best = format!(
        "Given {seen}, the best predictor of the next {}'s items is {}",
        comparison.step.name(),
        model.label()
    );
    if std::ptr::eq(fit, of_baseline) {
        return Some(format!("{best}, which is a baseline."));
    }
    let saved = fit
        .scores
        .log_loss
        .percent_below(&of_baseline.scores.log_loss);
    Some(format!(
        "{best}. It saves {} of the log loss of the best baseline, {}.",
        percent(saved.estimate())?,
        baseline.label()
    ))
}

fn extent(comparison: &Comparison) -> String {
    let (Comparison { train, test, .. }, unit) = (comparison, comparison.step.name());
    let [train, test] = [train, test].map(|extent| [count(extent.cases), count(extent.days)]);
    let seen = whole_past_note(comparison).map(|note| format!(" {}.", capitalised(&note)));
    format!(
        "Fitted on {} cases from {} earlier {unit}s, and scored on {} from {} later ones.{}",
        train[0],
        train[1],
        test[0],
        test[1],
        seen.unwrap_or_default()
    )
}

fn differences(comparison: &Comparison) -> Result<Figure> {
    // Against the best baseline, and against the best of all: the second shows whether the leaders differ.
    let mut references = comparison.references();
    references.sort_by(|a, b| b.1.scores.log_loss[0].total_cmp(&a.1.scores.log_loss[0]));
    references.drain(..references.len().saturating_sub(2));
    let measures = [
        (
            "Log loss saved, %",
            ["percent_saved", "percent_saved_low", "percent_saved_high"],
        ),
        (
            "Difference in AUC",
            [
                "auc_difference",
                "auc_difference_low",
                "auc_difference_high",
            ],
        ),
    ];
    let mut panels = Vec::new();
    for (against, reference) in references {
        // A model far behind would squeeze the others together.
        let near = |loss: f64| loss < 1.05 * reference.scores.log_loss[0];
        for (title, [x, low, high]) in measures {
            let shown: Vec<_> = comparison
                .fitted()
                .filter(|(_, fit)| near(fit.scores.log_loss[0]))
                .map(|(model, _)| model)
                .collect();
            let labels = Axis::rows(shown.iter().map(|model| model.label()).collect());
            let series = shown.iter().enumerate().map(|(row, model)| {
                Series::on_row(row, x, looks::of_model(model))
                    .only("model", model)
                    .only("against", against)
                    .across(low, high)
            });
            panels.push(Panel::new(
                format!("Against {}", against.label()),
                Axis::linear(title).ruled_at(0.0).free(),
                labels,
                series.collect(),
            ));
        }
    }
    Ok(Figure {
        name: "differences".to_owned(),
        topic: "held-out scores".to_owned(),
        caption: format!(
            "Further right is better. {} Bars are {INTERVALS}, on the paired differences. A model whose log loss is over 5% \
             worse is in the table only.",
            extent(comparison)
        ),
        table: fit::differences(comparison)?,
        panels,
        columns: 2,
        legend: Vec::new(),
    })
}

fn calibration(comparison: &Comparison) -> Result<Figure> {
    let mut panels = Vec::new();
    for (model, fit) in &comparison.fits {
        let series =
            |y: &'static str, look: Look| Series::new("predicted", y, look).only("model", model);
        let series = vec![
            series("predicted", Look::FIT),
            series("observed", looks::of_model(model).points_only())
                .bars("observed_low", "observed_high"),
        ];
        let show = |value: Option<f64>, decimals: usize| {
            value.map_or("undefined".to_owned(), |value| fixed(value, decimals))
        };
        panels.push(Panel {
            note: match fit {
                Ok(fit) => format!(
                    "loss {}, AUC {}",
                    show(fit.scores.log_loss.estimate().value, 4),
                    show(fit.scores.auc.estimate().value, 3)
                ),
                Err(reason) => format!("no fit: {reason}"),
            },
            ..Panel::new(
                model.label(),
                Axis::log("Predicted probability of need"),
                Axis::log("Observed probability of need"),
                series,
            )
        });
    }
    Ok(Figure {
        name: "calibration".to_owned(),
        topic: "calibration".to_owned(),
        caption: format!(
            "Held-out cases, binned by prediction; a bin with under {FEWEST_HITS} hits is not shown. Perfect calibration lies on the \
             line. Loss is log loss in nats a case. {} Bars are {INTERVALS}.",
            extent(comparison)
        ),
        table: fit::calibration(comparison, FEWEST_HITS)?,
        columns: grid_columns(panels.len()),
        panels,
        legend: Vec::new(),
    })
}
