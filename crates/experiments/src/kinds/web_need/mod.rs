//! The need odds of web documents: the twelve figures of Recker & Pitkow, and their claims.

mod claims;
mod figures;
mod plots;

use anyhow::{Context, Result};
use needodds_corpus::Trace;

use super::windowed::in_days;
use super::{Comparison, Job, KindInfo, Outcome, Reader};
use crate::cells::Runs;
use crate::config::keys::{self, LARGE};
use crate::config::{Document, Located};
use crate::table::Table;
use crate::terminal::progress;
use crate::terminal::warn;
use needodds_analysis::bins::Bins;
use needodds_analysis::curves::{Design, Practice, Subject, measure};
use needodds_analysis::documents::{target_days, totals};

pub const INFO: KindInfo = KindInfo {
    name: "web-need",
    title: "Need odds of web documents",
    keys: &["window", "bins", "resamples"],
    options: &[],
    read: Reader::Corpora(read),
};

struct WebNeed {
    window: Located<usize>,
    /// The clusters of frequencies.
    bins: Bins,
    resamples: usize,
}

fn read(document: &Document) -> Result<Box<dyn Comparison>> {
    let doubling = Bins::Edges((0..=24).map(|power| 1 << power).collect());
    Ok(Box::new(WebNeed {
        window: document.whole("window", 7, 1..=LARGE)?,
        bins: keys::bins(document, "bins", doubling, LARGE)?,
        resamples: keys::resamples(document)?,
    }))
}

impl Comparison for WebNeed {
    fn prepare<'a>(&'a self, corpora: &[(&'a str, &'a Trace)], runs: Runs<'a>) -> Result<Job<'a>> {
        let mut designs = Vec::new();
        for &(label, trace) in corpora {
            let windows = in_days(&self.window, trace).context(label.to_owned())?;
            let calendar = windows.calendar();
            if let empty @ 1.. = (0..calendar.days())
                .filter(|&day| calendar.events(day).is_empty())
                .count()
            {
                warn(&format!(
                    "{label}: {empty} day(s) have no requests; they count as time passed, which lowers the hit rates after them"
                ));
            }
            designs.push((
                label,
                Design {
                    windows,
                    lag_threshold: 0,
                    practice: Practice::Uses,
                },
            ));
        }
        Ok(Job::new(move || {
            let (mut plots, mut evidence, mut counts) = (Vec::new(), Vec::new(), Vec::new());
            for (label, design) in designs {
                let (curves, days) = (
                    measure(
                        &design,
                        &[Subject::Environment],
                        runs,
                        &progress("counting cases", 0).steps(),
                    )?,
                    target_days(&design),
                );
                plots.extend(plots::twelve(label, &curves[0], &self.bins, &days));
                evidence.push(claims::Evidence::gather(
                    label,
                    design,
                    &self.bins,
                    self.resamples,
                    runs,
                )?);
                let all: usize = days.iter().map(|day| day.requests).sum();
                counts.extend(
                    (1_usize..)
                        .zip(totals(&days))
                        .map(|(recency, at_recency)| (label, recency, at_recency, all)),
                );
            }
            let counts = Table::of(&counts)
                .text("corpus", |row| row.0)
                .count("days_since_last_use", |row| row.1)
                .count("cases", |row| row.2.cases)
                .count("needed", |row| row.2.needed)
                .count("requests", |row| row.2.requests)
                .count("all_requests", |row| row.3)
                .finish()?;
            let outcome = Outcome {
                figures: figures::figures(&plots, self.window.value)?,
                tables: vec![("fits", figures::fits(&plots)?), ("counts", counts)],
                ..Outcome::default()
            };
            outcome.judging(claims::PAPER, claims::NOTE, &claims::claims(&evidence))
        }))
    }
}
