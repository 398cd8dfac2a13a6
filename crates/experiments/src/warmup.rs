//! The opening stretch of a trace that fills a cache, and is not counted.

use std::str::FromStr;

use anyhow::{Context, Error, Result, ensure};
use needodds_corpus::{Step, Trace};

use crate::size::share;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Warmup {
    Requests(usize),
    Percent(f64),
    /// Calendar days or hours of the clock, the first one included.
    Steps(usize, Step),
}

impl Warmup {
    pub fn requests(self, trace: &Trace) -> Result<usize> {
        let all = trace.events();
        let requests = match self {
            Self::Requests(requests) => requests,
            Self::Percent(percent) => share(percent, all as f64) as usize,
            Self::Steps(steps, step) => {
                let (unit, needed) = (
                    step.name(),
                    if step == Step::Day {
                        "dates"
                    } else {
                        "times of day"
                    },
                );
                let calendar = trace.calendar_in(step).ok().with_context(|| {
                    format!("a warm-up in {unit}s needs {needed}, and this trace has none; give a count of requests")
                })?;
                ensure!(
                    steps < calendar.days(),
                    "a warm-up of {steps} {unit}(s) leaves nothing to count, as the trace spans {}; shorten it",
                    calendar.days()
                );
                calendar.events(steps).start
            }
        };
        ensure!(
            requests < all,
            "a warm-up of {requests} requests leaves nothing to count, as the trace has {all}; shorten it"
        );
        Ok(requests)
    }
}

impl FromStr for Warmup {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (number, unit) = text.split_at(
            text.find(|c: char| c.is_alphabetic() || c == '%')
                .unwrap_or(text.len()),
        );
        let number = number.trim();
        let warmup = match unit.trim() {
            "" | "request" | "requests" => number.parse().ok().map(Self::Requests),
            "d" | "day" | "days" => number.parse().ok().map(|days| Self::Steps(days, Step::Day)),
            "h" | "hour" | "hours" => number
                .parse()
                .ok()
                .map(|hours| Self::Steps(hours, Step::Hour)),
            "%" => number
                .parse()
                .ok()
                .filter(|percent| (0.0..100.0).contains(percent))
                .map(Self::Percent),
            _ => None,
        };
        warmup.with_context(|| {
            format!("`{text}` is not a warm-up; give a count of requests (10000), a share of them under 100% (10%) or whole days or hours (7days, 12hours)")
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn requests_shares_and_days() {
        let trace = Trace::from_days(Default::default(), [0..3, 0..0, 0..7]).unwrap();
        let of = |text: &str| {
            text.parse::<Warmup>()
                .and_then(|warmup| warmup.requests(&trace))
                .ok()
        };
        assert_eq!(
            ["0", "9", "25%", "0d", "1 day", "2days"].map(of),
            [0, 9, 2, 0, 3, 3].map(Some)
        );
        for bad in ["10", "3days", "100%", "-1", "1.5d", "", "d", "1h", "nan%"] {
            assert_eq!(of(bad), None, "{bad}");
        }
    }
}
