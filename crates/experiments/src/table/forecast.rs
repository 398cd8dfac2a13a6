//! Forecasts and their scores as tables.

use anyhow::Result;
use needodds_analysis::forecasts::{Trial, Trials};
use needodds_forecast::Method;

use super::{Columns, Table};

/// Adds a trial's columns to those that say what it was on.
pub fn score_columns<'a, R>(
    table: Columns<'a, R>,
    of: impl Fn(&'a R) -> &'a Trial,
) -> Result<Table> {
    let coverage = |row| of(row).scores.coverage.as_ref();
    let settings = |row| of(row).settings;
    table
        .text("method", |row| of(row).method.name())
        .count("windows", |row| of(row).runs[0].len() - 1)
        .estimate("rmse", |row| {
            of(row).scores.rmse.estimate().within(0.0, f64::INFINITY)
        })
        .number("relative_error", |row| of(row).scores.relative_error[0])
        .number("within_0.05", |row| of(row).scores.within[0])
        .number("coverage", |row| Some(coverage(row)?.0[0]))
        .number("interval_width", |row| Some(coverage(row)?.1))
        .count("states", |row| Some(settings(row)?.states))
        .number("alpha", |row| {
            Some(
                settings(row)
                    .filter(|_| of(row).method != Method::Filtered)?
                    .alpha,
            )
        })
        .count("segment", |row| Some(settings(row)?.segment))
        .number("ridge", |row| Some(settings(row)?.ridge))
        .count("runs", |row| of(row).runs.len())
        .finish()
}

/// Adds the columns of a row for each forecast window, numbered from 1, and for the one to come.
pub fn forecast_columns<'a, R>(
    table: Columns<'a, R>,
    of: impl Fn(&'a R) -> (&'a Trials, usize),
) -> Result<Table> {
    let forecast = |row, method| of(row).0.of(method).runs[0][of(row).1];
    let table = table
        .count("window", |row| of(row).0.start + of(row).1 + 1)
        .number("hit_ratio", |row| {
            of(row).0.actual().get(of(row).1).copied()
        })
        .number("smcp_filtered_low", |row| {
            Some(forecast(row, Method::Filtered).interval?.0)
        })
        .number("smcp_filtered_high", |row| {
            Some(forecast(row, Method::Filtered).interval?.1)
        });
    let add = |table: Columns<'a, R>, &method: &Method| {
        table.number(&method.name().replace('-', "_"), |row| {
            forecast(row, method).hit_ratio
        })
    };
    Method::ALL.iter().fold(table, add).finish()
}
