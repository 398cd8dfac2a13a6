//! The options of a fit.

use anyhow::{Error, Result};
use needodds_analysis::curves::WINDOW;
use needodds_analysis::fitting::{COST, TRAIN};
use needodds_analysis::stats::{FEWEST_RESAMPLES, MOST_RESAMPLES, RESAMPLES};

use crate::options::Takes::Recorded;
use crate::options::{Declared, Options, option, set};
use crate::window::Window;
use crate::wording::{parse_count, parse_share, parse_whole};

#[derive(Clone, Copy)]
pub struct Fitting {
    pub window: Window,
    pub case_window: Option<Window>,
    pub train: f64,
    pub train_every: usize,
    pub max_cases: Option<usize>,
    pub cost: f64,
    pub resamples: usize,
}

impl Default for Fitting {
    fn default() -> Self {
        Self {
            window: Window::Steps(WINDOW),
            case_window: None,
            train: TRAIN,
            train_every: 1,
            max_cases: None,
            cost: COST,
            resamples: RESAMPLES,
        }
    }
}

impl Options for Fitting {
    type Settings = Self;

    fn all() -> impl Iterator<Item = &'static Declared<Self>> {
        OPTIONS.iter()
    }
}

const OPTIONS: &[Declared<Fitting>] = &[
    option(
        "window",
        "The days, or other steps, of history that a model sees",
        Recorded(
            "N|all",
            |to, typed| set(&mut to.window, window(typed)?),
            |of| of.window.into(),
        ),
    ),
    option(
        "case_window",
        "With --window all: an item is a case if it was used in so many steps back [default: 100, or half a shorter corpus]",
        Recorded(
            "N|all",
            |to, typed| set(&mut to.case_window, Some(window(typed)?)),
            |of| of.case_window.into(),
        ),
    ),
    option(
        "train",
        "The share of the target days to fit on",
        Recorded(
            "SHARE",
            |to, typed| set(&mut to.train, parse_share(typed)?),
            |of| of.train.into(),
        ),
    ),
    option(
        "train_every",
        "Fit on every N-th of those days only, for speed",
        Recorded(
            "N",
            |to, typed| {
                set(
                    &mut to.train_every,
                    parse_whole(typed, 1..=u32::MAX as usize)?,
                )
            },
            |of| of.train_every.into(),
        ),
    ),
    option(
        "max_cases",
        "Keep evenly spaced days, to fit on about so many cases and score on as many [default: 5M, if there are over 25M]",
        Recorded(
            "N",
            |to, typed| set(&mut to.max_cases, Some(cases(typed)?)),
            |of| of.max_cases.into(),
        ),
    ),
    option(
        "cost",
        "For the retrieval rule, the cost of searching an item as a share of the gain of finding one",
        Recorded(
            "SHARE",
            |to, typed| set(&mut to.cost, parse_share(typed)?),
            |of| of.cost.into(),
        ),
    ),
    option(
        "resamples",
        "Bootstrap resamples of the items",
        Recorded(
            "N",
            |to, typed| {
                set(
                    &mut to.resamples,
                    parse_whole(typed, FEWEST_RESAMPLES..=MOST_RESAMPLES)?,
                )
            },
            |of| of.resamples.into(),
        ),
    ),
];

fn window(typed: &str) -> Result<Window> {
    typed.parse().map_err(Error::msg)
}

/// A plain number may be as large as it likes, since it is only a limit.
fn cases(typed: &str) -> Result<usize> {
    let short = || {
        parse_count(typed)
            .map(|count| count.get() as usize)
            .map_err(Error::msg)
    };
    parse_whole(typed, 1..=usize::MAX).or_else(|_| short())
}
