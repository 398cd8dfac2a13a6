//! The statistics of order in time and their control, on corpora worked by hand.
#![allow(clippy::unwrap_used, reason = "a failed unwrap is a failed test")]

use needodds_analysis::curves::{Design, Subject};
use needodds_analysis::order::{Finding, Questions, Statistic};
use needodds_analysis::stats::Resamples;
use needodds_analysis::{Runs, quietly};
use needodds_corpus::{Trace, Windows};
use needodds_policy::Memo;

fn find(trace: &Trace, window: usize, statistics: &[Statistic]) -> Vec<Finding> {
    let design = Design {
        lag_threshold: 1,
        ..Design::new(Windows::new(trace, window).unwrap())
    };
    let questions = Questions {
        subjects: &[Subject::Environment],
        statistics,
        shuffles: 39,
        needs_control: Finding::has_interval,
    };
    let resamples = Resamples::of_windows(&design.windows, 100, 1);
    let memo = Memo::default();
    let found = questions.answer(design, &resamples, Runs::once(1, &memo), &quietly);
    found.unwrap().remove(0)
}

#[test]
fn the_spacing_advantage_counts_an_item_once_a_day() {
    // One target day. At recency 2, 20 of 40 long-lag items are needed and 10 of 40 short-lag ones.
    // At recency 1, all 80 items have a short lag and are needed, which must not count. Nor must the
    // 40 that are used twice on one day.
    let days = [
        [0..40, 0..0, 0..0],
        [40..80, 0..0, 0..0],
        [0..160, 200..240, 200..240],
        [80..160, 0..0, 0..0],
        [0..20, 70..160, 0..0],
    ];
    let days = days.map(|ranges| ranges.into_iter().flatten());
    let trace = Trace::from_days(Default::default(), days).unwrap();
    let statistics = [1, 3].map(Statistic::LongRecency);
    let found = find(&trace, 4, &statistics);
    assert_eq!(found[0].estimate.value, Some(25.0));
    assert_eq!(found[0].percent_hits, Some(100.0 * 110.0 / 160.0));
    assert_eq!(found[1].estimate.value, None);
    // One day is too few for an interval, and so there is nothing to control.
    assert!(found[0].estimate.interval.is_none() && found[0].control.is_none());
}

#[test]
fn an_effect_that_no_shuffle_matches_has_the_least_p() {
    // Every item has four days running, and half of them one more, up to nine days later.
    let mut days = vec![Vec::new(); 220];
    for item in 0..600 {
        let (start, later) = (item / 3, (item % 2 == 0).then_some(4 + item % 9));
        (0..4)
            .chain(later)
            .for_each(|day| days[start + day].push(item));
    }
    let trace = Trace::from_days(Default::default(), days).unwrap();
    let found = find(&trace, 20, &[Statistic::RecencyExponent])[0];
    let control = found.control.unwrap();
    assert!(found.estimate.interval.unwrap().0 > 1.0);
    assert_eq!((control.p, control.shuffles), (1.0 / 40.0, 39));
    assert!(control.mean.unwrap().abs() < 0.1);
}

#[test]
fn spacing_that_is_only_commonness_vanishes_among_equally_common_items() {
    // Items 0..160 were used before the window, and half of them are needed whatever their lag. The
    // others never are. Three in four of the first have a long lag, and one in four of the others.
    // The last day is the only target at which they have a recency of 3.
    let days = [
        [0..160, 0..0],
        [0..120, 160..200],
        [120..160, 200..320],
        [0..320, 0..0],
        [0..0, 0..0],
        [0..0, 0..0],
        [60..140, 0..0],
    ];
    let days = days.map(|ranges| ranges.into_iter().flatten());
    let trace = Trace::from_days(Default::default(), days).unwrap();
    let found = find(
        &trace,
        5,
        &[Statistic::LongRecency(3), Statistic::EquallyCommon(3)],
    );
    assert_eq!(found[0].estimate.value, Some(25.0));
    assert_eq!(found[1].estimate.value, Some(0.0));
}
