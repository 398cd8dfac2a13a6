//! Settings and wording shared by the experiments that slide a window over the days.

use anyhow::{Result, ensure};
use needodds_corpus::{Step, Trace, Windows};

use crate::config::keys::{self, LARGE};
use crate::config::{Document, Located};
use crate::terminal::warn;
use crate::wording::{capitalised, plural};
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
                    "{place}: a window of {window} has no room for a lag over {lag}; lengthen the window, or lower `lag_threshold`"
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
            _ => {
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
                "{place}: `{key}` ends at {last} and the window at {max}, so the cases between are not drawn"
            ));
        }
        Ok(bins)
    }

    pub fn window(&self) -> usize {
        self.window.value
    }

    pub fn design<'a>(&self, trace: &'a Trace) -> Result<Design<'a>> {
        Ok(Design {
            windows: self.window.check(|&window| Windows::new(trace, window))?,
            lag_threshold: self.lag_threshold,
            practice: self.practice,
        })
    }
}

/// For the experiments whose methods and figures are all of days.
pub fn in_days<'a>(window: &Located<usize>, trace: &'a Trace) -> Result<Windows<'a>> {
    let windows = window.check(|&window| Windows::new(trace, window))?;
    ensure!(
        windows.calendar().step() == Step::Day,
        "this kind of experiment counts time in days; leave out `step`"
    );
    Ok(windows)
}

/// How figures name the parts of a design.
#[derive(Clone, Copy)]
pub struct Terms {
    /// The step's name.
    pub unit: &'static str,
    window: usize,
    lag_threshold: usize,
    practice: Practice,
}

impl Terms {
    pub fn of(design: &Design) -> Self {
        Self {
            unit: design.windows.calendar().step().name(),
            window: design.windows.length(),
            lag_threshold: design.lag_threshold,
            practice: design.practice,
        }
    }

    /// For two corpora of one design, which may differ in their steps.
    pub fn shared(self, other: Self) -> Self {
        let unit = if self.unit == other.unit {
            self.unit
        } else {
            "step"
        };
        Self { unit, ..self }
    }

    pub fn x_axis(self, effect: Effect, log: bool) -> Axis {
        let Self { window, unit, .. } = self;
        let title = match (effect, self.practice) {
            (Effect::Practice, Practice::Uses) => format!("Uses in the last {window} {unit}s"),
            (Effect::Practice, Practice::Days) => {
                format!("{}s used, of the last {window}", capitalised(unit))
            }
            _ => format!("{}s since the last use", capitalised(unit)),
        };
        if log {
            Axis::log(&title)
        } else {
            Axis::linear(title).covering(&[0.0])
        }
        .whole()
    }

    /// What a case is.
    pub fn cases(self, effect: Effect) -> String {
        let Self { window, unit, .. } = self;
        let times = match effect {
            Effect::Practice | Effect::Recency => "",
            _ => " exactly twice",
        };
        format!("A case is an item used{times} in the {window} {unit}s before a target {unit}")
    }

    pub fn lag_legend(self) -> Vec<(String, Look)> {
        let lag = plural(self.lag_threshold, self.unit);
        vec![
            (
                format!("Short lag (at most {lag} between the uses)"),
                Look::PLAIN.contrasted(),
            ),
            (format!("Long lag (more than {lag})"), Look::PLAIN),
        ]
    }
}
