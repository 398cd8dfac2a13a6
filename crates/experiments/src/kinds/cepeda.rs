//! The models beside Cepeda et al.'s (2008) spacing data: the best study gap grows with the test delay.

use anyhow::{Context, Result};
use needodds_corpus::Source;
use needodds_policy::ModelSpec;
use rayon::prelude::*;

use super::{Job, KindInfo, Outcome, Reader, Study};
use crate::config::{Document, keys};
use crate::table::Figure;
use crate::table::Table;
use crate::wording::fixed;
use needodds_analysis::people::Recall;
use needodds_analysis::stats::NoFit;
use needodds_figure::{Axis, Look, Panel, Series, grid_columns};

pub const INFO: KindInfo = KindInfo {
    name: "cepeda",
    title: "Spacing in people",
    keys: &["models", "max_grid"],
    read: Reader::Study(|document: &Document| Ok(Box::new(Cepeda(keys::models(document)?)))),
};

struct Cepeda(Vec<ModelSpec>);

/// Days between the two studies, days from the second to the test, and percent recalled.
struct Condition {
    gap: u32,
    delay: u32,
    recall: f64,
}

/// The data's gap of 0 was a few minutes, which we take as three.
const SHORTEST_GAP: f64 = 3.0 / (24.0 * 60.0);

/// The ages at test of two studies `gap` days apart, `delay` days after the second.
fn spaced(gap: u32, delay: u32) -> Vec<f64> {
    vec![
        f64::from(gap).max(SHORTEST_GAP) + f64::from(delay),
        delay.into(),
    ]
}

struct Fit<'a> {
    model: &'a ModelSpec,
    recall: Result<Recall, NoFit>,
    /// The root mean square error in percentage points, and R².
    errors: Option<(f64, f64)>,
}

impl Study for Cepeda {
    fn source(&self) -> String {
        "Recall of trivia facts in Cepeda et al. (2008), digitised by the Popov lab".to_owned()
    }

    fn data_set(&self) -> Option<&'static str> {
        Some("human")
    }

    fn prepare<'a>(&'a self, files: &[Source], _seed: u64) -> Result<Job<'a>> {
        let file = files.first().context("the data set has no file")?;
        let conditions = read(file).with_context(|| file.name().to_owned())?;
        Ok(Job::new(move || {
            let fits: Vec<Fit> = self
                .0
                .par_iter()
                .map(|model| fit(model, &conditions))
                .collect();
            let table = Table::of(&fits)
                .text("model", |fit| fit.model)
                .count("points", |_| conditions.len())
                .count("parameters", |fit| Some(fit.recall.as_ref().ok()?.fitted))
                .number("rmse", |fit| Some(fit.errors?.0))
                .number("r2", |fit| Some(fit.errors?.1))
                .number("multiple", |fit| Some(fit.recall.as_ref().ok()?.multiple))
                .number("power", |fit| Some(fit.recall.as_ref().ok()?.power))
                .optional_text("no_fit", |fit| fit.recall.as_ref().err())
                .optional_text("fitted", |fit| Some(&fit.recall.as_ref().ok()?.model))
                .finish()?;
            Ok(Outcome {
                figures: vec![figure(&fits, &conditions)?],
                tables: vec![("fits", table)],
                ..Outcome::default()
            })
        }))
    }
}

fn read(file: &Source) -> Result<Vec<Condition>> {
    let table = Table::from_csv(file.content())?;
    let [experiments, gaps, delays, recalls] =
        ["experiment", "isi_days", "ri_days", "recall_pct"].map(|name| table.values(name));
    let (experiments, gaps, delays, recalls) = (experiments?, gaps?, delays?, recalls?);
    let condition = |row: usize| {
        let [gap, delay, recall] = [&gaps, &delays, &recalls].map(|column| column[row].as_str());
        Some(Condition {
            gap: gap?.parse().ok()?,
            delay: delay?.parse().ok()?,
            recall: recall?.parse().ok()?,
        })
    };
    let rows = (0..table.height()).filter(|&row| experiments[row] == "Cepeda et al. (2008)");
    rows.map(|row| {
        condition(row)
            .with_context(|| format!("line {} is not a gap, a delay and a percentage", row + 2))
    })
    .collect()
}

fn fit<'a>(model: &'a ModelSpec, conditions: &[Condition]) -> Fit<'a> {
    let schedules: Vec<_> = conditions
        .iter()
        .map(|condition| spaced(condition.gap, condition.delay))
        .collect();
    let observed: Vec<f64> = conditions
        .iter()
        .map(|condition| condition.recall)
        .collect();
    let recall = Recall::fit(model, &schedules, &observed);
    let errors = recall.as_ref().ok().map(|recall| {
        let n = observed.len() as f64;
        let squares = |fitted: Vec<f64>| {
            observed
                .iter()
                .zip(fitted)
                .map(|(a, b)| (a - b).powi(2))
                .sum::<f64>()
        };
        let residual = squares(recall.percent(&schedules));
        (
            (residual / n).sqrt(),
            1.0 - residual / squares(vec![observed.iter().sum::<f64>() / n; observed.len()]),
        )
    });
    Fit {
        model,
        recall,
        errors,
    }
}

fn figure(fits: &[Fit], conditions: &[Condition]) -> Result<Figure> {
    let mut delays: Vec<u32> = conditions.iter().map(|condition| condition.delay).collect();
    delays.sort_unstable();
    delays.dedup();
    let longest = conditions
        .iter()
        .map(|condition| condition.gap)
        .max()
        .unwrap_or(0);
    let mut rows: Vec<_> = conditions
        .iter()
        .map(|condition| {
            (
                "people".to_owned(),
                condition.delay,
                condition.gap,
                condition.recall,
            )
        })
        .collect();
    let mut panels = Vec::new();
    for fit in fits {
        let (mut series, mut best_gaps) = (Vec::new(), Vec::new());
        for (at, &delay) in delays.iter().enumerate() {
            let of = |subject: String, look: Look| {
                Series::new("gap_days", "recall_percent", look)
                    .only("subject", subject)
                    .only("delay_days", delay)
            };
            series.extend([
                of(fit.model.to_string(), Look::level(at).line_only()),
                of("people".to_owned(), Look::level(at).points_only()),
            ]);
            let Ok(recall) = &fit.recall else { continue };
            let curve = recall.percent(
                &(0..=longest)
                    .map(|gap| spaced(gap, delay))
                    .collect::<Vec<_>>(),
            );
            let top = curve.iter().copied().fold(0.0, f64::max);
            let flat = curve.iter().all(|percent| top - percent < 0.01);
            best_gaps.extend(curve.iter().position(|&percent| percent == top).map(|gap| {
                if flat {
                    "any".to_owned()
                } else {
                    gap.to_string()
                }
            }));
            rows.extend(
                (0..)
                    .zip(curve)
                    .map(|(gap, percent)| (fit.model.to_string(), delay, gap, percent)),
            );
        }
        best_gaps.dedup_by(|a, b| a == "any" && b == "any");
        let note = match (&fit.recall, fit.errors) {
            (Err(reason), _) => format!("no fit: {reason}"),
            (_, errors) => format!(
                "R² {}; best gaps {}",
                errors.map_or(String::new(), |(_, r2)| fixed(r2, 2)),
                best_gaps.join(", ")
            ),
        };
        let (x, y) = (
            Axis::root("Gap between the two studies, days").whole(),
            Axis::linear("Recalled at the test, %").covering(&[0.0, 100.0]),
        );
        panels.push(Panel {
            note,
            ..Panel::new(fit.model.label(), x, y, series)
        });
    }
    let table = Table::of(&rows)
        .text("subject", |row| &row.0)
        .count("delay_days", |row| row.1 as usize)
        .count("gap_days", |row| row.2 as usize)
        .number("recall_percent", |row| row.3)
        .finish()?;
    Ok(Figure {
        name: "cepeda-recall".to_owned(),
        topic: String::new(),
        caption: "Points are people, the same in every panel; the digitised means come without errors. Lines are a model, with the \
                  odds of recall a multiple of a power of its need odds. Those two numbers and the model's open parameters are \
                  fitted to these points, so R² favours models with more of them. A gap of 0 is three minutes. Best gaps are in days, for each delay in turn."
            .to_owned(),
        table,
        columns: grid_columns(panels.len()),
        panels,
        legend: delays.iter().enumerate().map(|(at, delay)| (format!("Test after {delay} days"), Look::level(at))).collect(),
    })
}
