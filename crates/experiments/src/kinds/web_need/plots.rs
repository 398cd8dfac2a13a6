//! The numbers of each of the twelve figures, for one log.

use needodds_analysis::bins::Bins;
use needodds_analysis::curves::{Curve, Tally};
use needodds_analysis::documents::{Documents, TargetDay, totals};
use needodds_analysis::stats::{Line, NoFit, least_squares};

/// Figure 1 stops short of this frequency.
const FREQUENCIES: usize = 100;
/// The last windows, which Figure 6 shows.
const MONTH: usize = 30;

#[derive(Clone, Copy)]
pub struct Point {
    /// In Figure 6 the recency less 1, in Figure 11 requests or documents, and else 0.
    pub series: usize,
    pub x: f64,
    pub y: f64,
    /// One standard error either side.
    pub range: Option<(f64, f64)>,
}

pub struct Plot<'a> {
    pub corpus: &'a str,
    pub figure: usize,
    pub points: Vec<Point>,
    /// Least squares of ln y on ln x, for the power laws.
    pub fit: Option<Result<Line, NoFit>>,
}

fn point(x: f64, y: f64) -> Point {
    Point {
        series: 0,
        x,
        y,
        range: None,
    }
}

fn probability(&(x, tally): &(f64, Tally)) -> Point {
    let at = |errors: f64| (tally.probability() + errors * tally.standard_error()).clamp(0.0, 1.0);
    Point {
        range: Some((at(-1.0), at(1.0))),
        ..point(x, at(0.0))
    }
}

fn odds(&(x, tally): &(f64, Tally)) -> Option<Point> {
    let (odds, spread) = (tally.log_odds()?.exp(), tally.log_odds_error().exp());
    Some(Point {
        range: Some((odds / spread, odds * spread)),
        ..point(x, odds)
    })
}

pub fn twelve<'a>(
    corpus: &'a str,
    practice: &Curve,
    bins: &Bins,
    days: &[TargetDay],
) -> Vec<Plot<'a>> {
    let frequencies = practice
        .tallies()
        .take_while(|&(x, _)| x < FREQUENCIES)
        .map(|(x, tally)| (x as f64, tally));
    let clusters: Vec<_> = bins
        .pool(practice.tallies())
        .iter()
        .map(|bin| (bin.x, bin.tally))
        .collect();
    let totals = totals(days);
    let tally = |documents: &Documents| Tally {
        cases: documents.cases as f64,
        hits: documents.needed as f64,
    };
    let recencies = (1..).map(f64::from).zip(totals.iter().map(tally));
    let recencies: Vec<_> = recencies.filter(|(_, tally)| tally.cases > 0.0).collect();
    let mean = |total: f64| total / days.len() as f64;
    let documents: Vec<Point> = recencies
        .iter()
        .map(|&(x, tally)| point(x, mean(tally.cases)))
        .collect();

    let month = &days[days.len().saturating_sub(MONTH)..];
    let cascade = (0..totals.len()).flat_map(|series| {
        month.iter().map(move |day| Point {
            series,
            ..point(day.day as f64 + 1.0, day.by_recency[series].cases as f64)
        })
    });
    let requests: usize = days.iter().map(|day| day.requests).sum();
    let kept = |longest: usize| {
        let sum =
            |of: fn(&Documents) -> usize| totals[..longest].iter().map(of).sum::<usize>() as f64;
        let of_documents = point(
            longest as f64,
            sum(|documents| documents.needed) / sum(|documents| documents.cases),
        );
        [
            point(
                longest as f64,
                sum(|documents| documents.requests) / requests as f64,
            ),
            Point {
                series: 1,
                ..of_documents
            },
        ]
    };
    let yesterdays = |day: &TargetDay| {
        point(
            day.day as f64 + 1.0,
            day.by_recency[0].requests as f64 / day.requests as f64,
        )
    };

    let figures: [Vec<Point>; 12] = [
        frequencies
            .map(|at_frequency| probability(&at_frequency))
            .collect(),
        clusters
            .iter()
            .map(probability)
            .filter(|point| point.y > 0.0)
            .collect(),
        clusters.iter().filter_map(odds).collect(),
        recencies.iter().map(probability).collect(),
        recencies.iter().filter_map(odds).collect(),
        cascade.collect(),
        documents.clone(),
        documents,
        recencies
            .iter()
            .filter_map(|&(_, tally)| odds(&(mean(tally.cases), tally)))
            .collect(),
        recencies
            .iter()
            .map(|&(x, tally)| point(x, mean(tally.hits)))
            .collect(),
        (1..=totals.len()).flat_map(kept).collect(),
        days.iter().map(yesterdays).collect(),
    ];
    let plot = |(figure, points): (usize, Vec<Point>)| {
        let logs: Vec<_> = points
            .iter()
            .map(|point| (point.x.ln(), point.y.ln()))
            .collect();
        Plot {
            corpus,
            figure,
            fit: [3, 5, 8, 9].contains(&figure).then(|| least_squares(&logs)),
            points,
        }
    };
    (1..).zip(figures).map(plot).collect()
}
