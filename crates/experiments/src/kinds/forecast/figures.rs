//! Forecasts over time, their scores, and the sweeps of the settings.

use anyhow::Result;
use needodds_forecast::Method;
use needodds_policy::PolicySpec;
use statrs::statistics::Statistics;

use super::Cache;
use super::sweeps::{Errors, Swept};
use crate::looks;
use crate::table::Figure;
use crate::table::Table;
use crate::table::forecast::{forecast_columns, score_columns};
use crate::wording::fixed;
use needodds_analysis::forecasts::Trials;
use needodds_figure::{Axis, Look, Panel, Series};

/// The windows in a close-up, which ends with the one to come.
const ZOOM: usize = 30;

pub fn label(method: Method) -> &'static str {
    match method {
        Method::Filtered => "SMCP, filtered",
        Method::Tuned => "SMCP, tuned",
        Method::Smcp => "SMCP",
        Method::Regression => "Linear regression",
        Method::Ar1 => "AR(1)",
        Method::LastValue => "Last value",
        Method::Mean => "Training mean",
        _ => "Random",
    }
}

fn look(method: Method) -> Look {
    looks::named(method.name())
}

fn title(corpus: &str, policy: Option<&PolicySpec>) -> String {
    policy.map_or_else(
        || corpus.to_owned(),
        |policy| format!("{corpus}, {}", policy.label()),
    )
}

/// A row for each cache: all its forecasts, and a close-up.
pub fn series_figure(
    caches: &[(&str, Option<&PolicySpec>, &Trials)],
    windows: &str,
) -> Result<Figure> {
    let rows: Vec<_> = caches
        .iter()
        .flat_map(|cache| (0..=cache.2.actual().len()).map(move |at| (cache, at)))
        .collect();
    let is_zoomed = |trials: &Trials, at: usize| at + ZOOM > trials.actual().len();
    let table = Table::of(&rows)
        .text("corpus", |(cache, _)| cache.0)
        .optional_text("policy", |(cache, _)| cache.1)
        .count("zoomed", |(cache, at)| usize::from(is_zoomed(cache.2, *at)));
    let lines = [
        (
            "regression",
            label(Method::Regression),
            look(Method::Regression).line_only(),
        ),
        ("smcp", label(Method::Smcp), look(Method::Smcp).line_only()),
        (
            "smcp_filtered",
            "SMCP, filtered, with its 95% interval (close-up only)",
            look(Method::Filtered).line_only(),
        ),
        ("hit_ratio", "Actual", Look::PLAIN.thin()),
    ];
    let mut panels = Vec::new();
    for &(corpus, policy, trials) in caches {
        let series = |&(column, _, look): &(&'static str, &str, Look)| {
            let series = Series::new("window", column, look).only("corpus", corpus);
            let series = policy
                .into_iter()
                .fold(series, |series, policy| series.only("policy", policy));
            if column == "smcp_filtered" {
                series.band("smcp_filtered_low", "smcp_filtered_high")
            } else {
                series
            }
        };
        let rmse = |method: Method| fixed(trials.of(method).scores.rmse[0], 3);
        let (x, y) = (
            Axis::linear("Window").whole().free(),
            Axis::linear("Hit ratio").free(),
        );
        panels.push(Panel {
            note: format!(
                "RMSE: filtered {}, SMCP {}, regression {}",
                rmse(Method::Filtered),
                rmse(Method::Smcp),
                rmse(Method::Regression)
            ),
            ..Panel::new(
                title(corpus, policy),
                x.clone(),
                y.clone(),
                lines
                    .iter()
                    .filter(|line| line.0 != "smcp_filtered")
                    .map(series)
                    .collect(),
            )
        });
        let zoomed = lines.iter().map(|line| series(line).only("zoomed", 1));
        panels.push(Panel::new(
            "Close-up of the last windows",
            x,
            y,
            zoomed.collect(),
        ));
    }
    Ok(Figure {
        name: "forecasts".to_owned(),
        topic: String::new(),
        caption: format!(
            "{windows} Each window is forecast before its first request. SMCP and \
             regression see only the requests; the filtered form sees the earlier hit ratios too. Lines are of one run."
        ),
        table: forecast_columns(table, |(cache, at)| (cache.2, *at))?,
        panels,
        columns: 2,
        legend: lines
            .iter()
            .rev()
            .map(|&(_, label, look)| (label.to_owned(), look))
            .collect(),
    })
}

pub fn scores(caches: &[Cache], windows: &str) -> Result<Figure> {
    let rows: Vec<_> = caches
        .iter()
        .flat_map(|cache| cache.trials.all.iter().map(move |trial| (cache, trial)))
        .collect();
    let table = Table::of(&rows)
        .text("corpus", |row| row.0.corpus)
        .text("policy", |row| &row.0.policy);
    let panel = |cache: &Cache| {
        let series = |(row, &method): (usize, &Method)| {
            let series = Series::on_row(row, "rmse", look(method)).across("rmse_low", "rmse_high");
            series
                .only("corpus", cache.corpus)
                .only("policy", &cache.policy)
                .only("method", method.name())
        };
        let methods = Axis::rows(
            Method::ALL
                .iter()
                .map(|&method| label(method).to_owned())
                .collect(),
        );
        let series = Method::ALL.iter().enumerate().map(series).collect();
        Panel::new(
            title(cache.corpus, Some(&cache.policy)),
            Axis::linear("Root mean squared error of the hit ratio"),
            methods,
            series,
        )
    };
    Ok(Figure {
        name: "scores".to_owned(),
        topic: "errors".to_owned(),
        caption: format!(
            "{windows} Lower is better. SMCP has the given settings, and it and Random pool several runs; the tuned and filtered forms \
             choose theirs on the training windows. Bars are 95% intervals from a bootstrap over blocks of windows. The methods share \
             those windows, so they can differ clearly even where their bars overlap."
        ),
        table: score_columns(table, |row| row.1)?,
        panels: caches.iter().map(panel).collect(),
        columns: caches.len().min(2),
        legend: Vec::new(),
    })
}

pub fn sweeps(all: &[Swept], policy: &PolicySpec, runs: usize) -> Result<Figure> {
    let rows: Vec<_> = all
        .iter()
        .flat_map(|swept| {
            swept
                .values
                .iter()
                .map(move |(value, errors)| (swept, *value, errors))
        })
        .collect();
    let at = |errors: &Errors, deviations: f64| {
        (&errors.runs).mean() + deviations * (&errors.runs).std_dev()
    };
    let table = Table::of(&rows)
        .text("corpus", |row| row.0.corpus)
        .text("policy", |_| policy)
        .text("setting", |row| row.0.sweep.name)
        .number("value", |row| row.1)
        .count("window", |row| row.0.sweep.window)
        .count("runs", |_| runs)
        .number("rmse", |row| Some((&row.2.as_ref().ok()?.runs).mean()))
        .number("rmse_low", |row| Some(at(row.2.as_ref().ok()?, -1.0)))
        .number("rmse_high", |row| Some(at(row.2.as_ref().ok()?, 1.0)))
        .optional_text("no_fit", |row| row.2.as_ref().err())
        .finish()?;
    let panel = |Swept {
                     corpus,
                     sweep,
                     values,
                 }: &Swept| {
        let series = Series::new("value", "rmse", look(Method::Smcp)).bars("rmse_low", "rmse_high");
        let series = series.only("corpus", corpus).only("setting", sweep.name);
        let x = Axis::linear(sweep.title).ruled_at(sweep.published);
        let unfitted = values.iter().filter(|(_, errors)| errors.is_err()).count();
        let unfitted = if unfitted > 0 {
            format!("; {unfitted} not fitted")
        } else {
            String::new()
        };
        Panel {
            note: format!("windows of {} requests{unfitted}", sweep.window),
            ..Panel::new(
                *corpus,
                if sweep.name == "alpha" { x } else { x.whole() },
                Axis::linear("Root mean squared error").free(),
                vec![series],
            )
        }
    };
    Ok(Figure {
        name: "settings".to_owned(),
        topic: "SMCP's settings".to_owned(),
        caption: format!(
            "The paper's forecast for {}, with one setting varied at a time. Points are the mean of {runs} runs, and bars one standard \
             deviation either side. The upright line is the value that the paper found best. Each panel has its own scale.",
            policy.label()
        ),
        table,
        panels: all.iter().map(panel).collect(),
        columns: 3,
        legend: Vec::new(),
    })
}
