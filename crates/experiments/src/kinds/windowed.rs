//! Settings and wording shared by the experiments that slide a window over the days.

use anyhow::Result;
use needodds_corpus::{Trace, Windows};

use crate::config::keys::{self, LARGE};
use crate::config::{Document, Located};
use crate::terminal::warn;
use needodds_analysis::bins::Bins;
use needodds_analysis::curves::{Design, Effect, LAG_THRESHOLD, Practice, WINDOW};
use needodds_figure::{Axis, Look};

pub struct Windowed {
    window: Located<usize>,
    lag_threshold: usize,
    practice: Practice,
}

impl Windowed {
    /// Reads the keys that bear on `effects`.
    pub fn read(document: &Document, effects: &[Effect]) -> Result<Self> {
        let mut settings = Self {
            window: document.whole("window", WINDOW, 1..=LARGE)?,
            lag_threshold: LAG_THRESHOLD,
            practice: Practice::Uses,
        };
        if effects.contains(&Effect::Practice) {
            settings.practice =
                document.parsed("practice", "uses", crate::wording::parse_practice)?;
        }
        if effects.contains(&Effect::SpacingLong) {
            settings.lag_threshold = document
                .whole("lag_threshold", LAG_THRESHOLD, 0..=LARGE)?
                .value;
            let (
                lag,
                Located {
                    value: window,
                    place,
                },
            ) = (settings.lag_threshold, &settings.window);
            if lag + 1 >= *window {
                warn(&format!(
                    "{place}: a window of {window} days has no room for a lag over {lag}; lower `lag_threshold`"
                ));
            }
        }
        Ok(settings)
    }

    /// By default a point for each x, except for spacing, whose cases are too few for that.
    pub fn bins(&self, document: &Document, key: &str, effect: Effect) -> Result<Bins> {
        let max = self.window.value;
        let default = match effect {
            Effect::Practice | Effect::Recency => Bins::Width { width: 1, max },
            Effect::SpacingShort | Effect::SpacingLong => {
                let doubling = std::iter::successors(Some(1), |edge| Some(edge * 2));
                Bins::Edges(
                    doubling
                        .take_while(|&edge| edge < max)
                        .chain([max])
                        .collect(),
                )
            }
        };
        let bins = keys::bins(document, key, default, max)?;
        if let Some(entry) = document
            .get(key)
            .filter(|_| bins.max() < max && effect != Effect::Practice)
        {
            let (place, last) = (entry.place(), bins.max());
            warn(&format!(
                "{place}: `{key}` ends at {last} days and the window at {max}, so the cases between are not drawn"
            ));
        }
        Ok(bins)
    }

    /// The recency from which spacing is judged: by default past 30% of the window.
    pub fn long_recency(&self, document: &Document) -> Result<usize> {
        let window = self.window.value;
        Ok(document
            .whole("long_recency", window * 3 / 10 + 1, 1..=window)?
            .value)
    }

    pub fn design<'a>(&self, trace: &'a Trace) -> Result<Design<'a>> {
        Ok(Design {
            windows: self.window.check(|&window| Windows::new(trace, window))?,
            lag_threshold: self.lag_threshold,
            practice: self.practice,
        })
    }

    pub fn x_axis(&self, effect: Effect, log: bool) -> Axis {
        let window = self.window.value;
        let title = match (effect, self.practice) {
            (Effect::Practice, Practice::Uses) => format!("Uses in the last {window} days"),
            (Effect::Practice, Practice::Days) => format!("Days used, of the last {window}"),
            _ => "Days since the last use".to_owned(),
        };
        if log {
            Axis::log(&title)
        } else {
            Axis::linear(title).covering(&[0.0])
        }
        .whole()
    }

    /// What a case is.
    pub fn cases(&self, effect: Effect) -> String {
        let window = self.window.value;
        match effect {
            Effect::Practice | Effect::Recency => {
                format!("A case is an item used in the {window} days before a target day")
            }
            _ => format!(
                "A case is an item used exactly twice in the {window} days before a target day"
            ),
        }
    }

    pub fn lag_legend(&self) -> Vec<(String, Look)> {
        let days = match self.lag_threshold {
            1 => "1 day".to_owned(),
            days => format!("{days} days"),
        };
        vec![
            (
                format!("Short lag (at most {days} between the uses)"),
                Look::PLAIN.contrasted(),
            ),
            (format!("Long lag (more than {days})"), Look::PLAIN),
        ]
    }
}
