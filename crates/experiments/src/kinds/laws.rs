//! Power law against exponential, by logistic regression with bootstrap intervals.

use anyhow::Result;
use rayon::prelude::*;

use crate::cells::Runs;
use crate::table::Table;
use needodds_analysis::curves::{Design, Effect, Subject};
use needodds_analysis::resampled::{Cases, Law};
use needodds_analysis::stats::Resamples;

/// A row for each subject, effect and law, over each x up to `max_x`, unbinned.
pub fn table(
    design: Design,
    subjects: &[Subject],
    effects: &[Effect],
    max_x: usize,
    runs: Runs,
    resamples: usize,
) -> Result<Table> {
    let resamples = Resamples::of_windows(&design.windows, resamples, runs.seed);
    let cases = Cases::new(design, &resamples, effects, max_x);
    let rows_of = |subject: &Subject| {
        let (hits, mut rows) = (cases.hits(subject, runs)?, Vec::new());
        for &effect in effects {
            let fits = Law::BOTH.map(|law| hits.law(effect, law));
            for (at, law) in Law::BOTH.into_iter().enumerate() {
                let lead = (&fits[at].explained - &fits[1 - at].explained).estimate();
                rows.push((
                    subject.to_string(),
                    effect,
                    law,
                    fits[at].fit,
                    fits[at].slope.estimate(),
                    lead,
                ));
            }
        }
        Ok(rows)
    };
    let rows = subjects
        .par_iter()
        .map(rows_of)
        .collect::<Result<Vec<_>>>()?
        .concat();
    Table::of(&rows)
        .text("subject", |row| &row.0)
        .text("effect", |row| row.1.name())
        .text("law", |row| row.2.name())
        .number("intercept", |row| Some(row.3.ok()?.intercept))
        .estimate("slope", |row| row.4)
        .number("explained", |row| Some(row.3.ok()?.explained))
        .estimate("lead", |row| row.5)
        .optional_text("no_fit", |row| row.3.err())
        .finish()
}
