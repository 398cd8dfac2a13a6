//! Signs that a dated corpus is damaged: stretches that are nearly empty, and days that are in it twice.

use std::ops::{Range, RangeInclusive};

use chrono::NaiveDate;

use crate::{Calendar, Trace};

/// A stretch lasts at least a week, so that no weekend or long weekend is one.
const WEEK: usize = 7;
/// It begins and ends with days of under half the usual events, and has under a quarter of them in all.
const THIN_DAY: f64 = 0.5;
const THIN_STRETCH: f64 = 0.25;
/// It ends where later days have made up for so many empty ones.
const RECOVERY: f64 = 4.0;
/// With fewer events expected, a thin stretch could be chance.
const FEWEST_EXPECTED: f64 = 100.0;
/// More stretches than this, and than one in so many weeks, are a schedule and no accident.
const MOST_STRETCHES: usize = 3;
const WEEKS_TO_A_STRETCH: usize = 12;

/// Shorter texts, such as "thank you", recur by themselves.
const FEWEST_WORDS: usize = 3;
/// A day has repeated texts if this many are repeats, and at least this share.
const FEWEST_REPEATS: usize = 3;
const LEAST_SHARE: f64 = 0.2;
/// People repeat themselves, so the share must also be this many times the corpus's, or that of a day in the file twice.
const TIMES_THE_USUAL: f64 = 4.0;
const SHARE_IF_DOUBLED: f64 = 0.45;
/// A description names this many runs of days.
const MOST_NAMED: usize = 4;

/// What seems to be wrong with a corpus's days. Each range is a run of dates.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Damage {
    /// Stretches of a week or more, with under a quarter of the usual events.
    pub thin: Vec<RangeInclusive<NaiveDate>>,
    /// Days on which unusually many of the texts, and a fifth or more, repeat others of the same day.
    pub repeated: Vec<RangeInclusive<NaiveDate>>,
}

impl Trace {
    /// There is none if the trace has no dates.
    pub fn damage(&self) -> Damage {
        let Some(calendar) = self.calendar() else {
            return Damage::default();
        };
        let dates = |days: Range<usize>| calendar.date(days.start)..=calendar.date(days.end - 1);
        let repeated = self.days_of_repeats(calendar);
        let runs = repeated.chunk_by(|day, next| day + 1 == *next);
        Damage {
            thin: thin_stretches(calendar).into_iter().map(dates).collect(),
            repeated: runs.map(|run| dates(run[0]..run[0] + run.len())).collect(),
        }
    }

    /// How many texts repeat one of their day, on the days that don't seem damaged.
    pub(crate) fn ordinary_repeats(&self) -> usize {
        let Some(calendar) = self.calendar() else {
            return 0;
        };
        let (damaged, mut repeats) = (self.days_of_repeats(calendar), 0);
        self.for_each_text(calendar, |day, _, is_repeat| {
            repeats += usize::from(is_repeat && damaged.binary_search(&day).is_err());
        });
        repeats
    }

    fn days_of_repeats(&self, calendar: &Calendar) -> Vec<usize> {
        if self.derived.text_starts.is_empty() {
            return Vec::new();
        }
        let mut counts = vec![(0, 0); calendar.days()];
        self.for_each_text(calendar, |day, text, is_repeat| {
            if text.len() >= FEWEST_WORDS {
                counts[day] = (counts[day].0 + 1, counts[day].1 + usize::from(is_repeat));
            }
        });
        let (texts, repeats) = counts
            .iter()
            .fold((1, 0), |sums, day| (sums.0 + day.0, sums.1 + day.1));
        let least =
            (TIMES_THE_USUAL * repeats as f64 / texts as f64).clamp(LEAST_SHARE, SHARE_IF_DOUBLED);
        let is_repeated = |&day: &usize| {
            let (texts, repeats) = counts[day];
            repeats >= FEWEST_REPEATS && repeats as f64 >= least * texts as f64
        };
        (0..calendar.days()).filter(is_repeated).collect()
    }
}

/// Runs of days that fall furthest short of half the events of a day in the median week.
fn thin_stretches(calendar: &Calendar) -> Vec<Range<usize>> {
    let events =
        |days: Range<usize>| calendar.events(days.end).start - calendar.events(days.start).start;
    let mut weeks = Vec::from_iter((WEEK..=calendar.days()).map(|end| events(end - WEEK..end)));
    weeks.sort_unstable();
    let usual = weeks
        .get(weeks.len() / 2)
        .map_or(0.0, |&week| week as f64 / WEEK as f64);
    let shortfall = |day: usize| THIN_DAY * usual - calendar.events(day).len() as f64;
    let (mut stretches, mut next) = (Vec::new(), 0);
    while let Some(start) = (next..calendar.days()).find(|&day| shortfall(day) > 0.0) {
        let (mut sum, mut greatest) = (0.0, 0.0);
        for day in start..calendar.days() {
            sum += shortfall(day);
            if sum > greatest {
                (greatest, next) = (sum, day + 1);
            } else if sum <= (greatest - RECOVERY * THIN_DAY * usual).max(0.0) {
                break;
            }
        }
        let expected = usual * (next - start) as f64;
        let is_thin = (events(start..next) as f64) < THIN_STRETCH * expected;
        if is_thin && next - start >= WEEK && expected >= FEWEST_EXPECTED {
            stretches.push(start..next);
        }
    }
    if stretches.len() > MOST_STRETCHES.max(calendar.days() / WEEK / WEEKS_TO_A_STRETCH) {
        stretches.clear();
    }
    stretches
}

impl Calendar {
    /// Runs of dates in words, as in "1986-11-01 to 1986-11-26". Of many, the first few are named.
    pub fn describe(&self, runs: &[RangeInclusive<NaiveDate>]) -> String {
        let mut named = Vec::from_iter(
            runs.iter()
                .take(MOST_NAMED)
                .map(|run| self.run(run, " to ")),
        );
        if runs.len() > MOST_NAMED {
            named.push(format!("{} more", runs.len() - MOST_NAMED));
        }
        match named.split_last() {
            Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
            _ => named.concat(),
        }
    }

    /// The same, all of them, as the option `exclude` takes them: "1986-11-01..1986-11-26".
    pub fn spell(&self, runs: &[RangeInclusive<NaiveDate>]) -> String {
        Vec::from_iter(runs.iter().map(|run| self.run(run, ".."))).join(",")
    }

    fn run(&self, run: &RangeInclusive<NaiveDate>, to: &str) -> String {
        let [first, last] = [run.start(), run.end()].map(|&date| self.name(date));
        if first == last {
            first
        } else {
            first + to + &last
        }
    }
}
