//! Practice, recency and spacing in the environment itself, as in Anderson & Schooler (1991).

use anyhow::Result;
use needodds_corpus::Trace;

use super::points::{self, ERROR_NOTE, Points};
use super::windowed::{Terms, Windowed};
use super::{Job, Kind, KindInfo, Outcome, Reader, laws};
use crate::cells::Runs;
use crate::config::{Document, keys};
use crate::table::Figure;
use crate::terminal::progress;
use needodds_analysis::bins::Bins;
use needodds_analysis::curves::{Effect, Subject, measure};
use needodds_figure::{Axis, Look, Panel};

pub const INFO: KindInfo = KindInfo {
    name: "environment",
    title: "Need in the environment",
    keys: &[
        "window",
        "practice",
        "lag_threshold",
        "bins",
        "spacing_bins",
        "resamples",
    ],
    options: &[],
    read: Reader::Corpus(read),
};

struct Environment {
    windowed: Windowed,
    bins: Bins,
    spacing_bins: Bins,
    resamples: usize,
}

fn read(document: &Document) -> Result<Box<dyn Kind>> {
    let windowed = Windowed::read(document, &Effect::ALL)?;
    Ok(Box::new(Environment {
        bins: windowed.bins(document, "bins", Effect::Recency)?,
        spacing_bins: windowed.bins(document, "spacing_bins", Effect::SpacingLong)?,
        resamples: keys::resamples(document)?,
        windowed,
    }))
}

impl Kind for Environment {
    fn prepare<'a>(&'a self, trace: &'a Trace, runs: Runs<'a>) -> Result<Job<'a>> {
        let design = self.windowed.design(trace)?;
        Ok(Job::new(move || {
            let curves = measure(
                &design,
                &[Subject::Environment],
                runs,
                &progress("counting cases", 0).steps(),
            )?;
            let bins = [
                &self.bins,
                &self.bins,
                &self.spacing_bins,
                &self.spacing_bins,
            ];
            let curves: Vec<Points> = curves
                .iter()
                .zip(bins)
                .map(|(curve, bins)| Points::new(curve, bins))
                .collect();
            let drawing = Drawing(Terms::of(&design));
            Ok(Outcome {
                figures: vec![
                    drawing.power_law(&curves[0])?,
                    drawing.power_law(&curves[1])?,
                    drawing.spacing(&curves[2..])?,
                ],
                tables: vec![
                    ("fits", points::fits(&curves)?),
                    (
                        "logistic",
                        laws::table(
                            design,
                            &[Subject::Environment],
                            &Effect::ALL[..2],
                            self.bins.max(),
                            runs,
                            self.resamples,
                        )?,
                    ),
                ],
                ..Outcome::default()
            })
        }))
    }
}

struct Drawing(Terms);

impl Drawing {
    fn need(&self) -> Axis {
        let unit = self.0.unit;
        let place = if unit == "day" { "on" } else { "in" };
        Axis::linear(format!("Probability of use {place} the target {unit}")).covering(&[0.0])
    }

    fn power_law(&self, curve: &Points) -> Result<Figure> {
        let probability = Panel {
            title: "(a) Need probability".to_owned(),
            note: String::new(),
            x: self.0.x_axis(curve.effect, false),
            y: self.need(),
            series: vec![curve.probability(Look::PLAIN.points_only())],
        };
        let log_odds = Panel {
            title: "(b) Log need odds".to_owned(),
            note: curve.fit_note(),
            x: self.0.x_axis(curve.effect, true),
            y: Axis::linear("Log odds of use (natural log)"),
            series: curve.log_odds(Look::PLAIN),
        };
        let key =
            "The line is least squares of log odds on ln x over n points; a power law is straight.";
        self.figure(
            curve.effect.name(),
            key,
            std::slice::from_ref(curve),
            vec![probability, log_odds],
        )
    }

    fn spacing(&self, curves: &[Points]) -> Result<Figure> {
        let panel = Panel {
            title: String::new(),
            note: String::new(),
            x: self.0.x_axis(Effect::SpacingLong, true),
            y: self.need(),
            series: curves
                .iter()
                .map(|curve| curve.probability(Look::PLAIN))
                .collect(),
        };
        Ok(Figure {
            legend: self.0.lag_legend(),
            ..self.figure(
                "spacing",
                &format!("Points pool neighbouring {}s.", self.0.unit),
                curves,
                vec![panel],
            )?
        })
    }

    fn figure(
        &self,
        name: &str,
        key: &str,
        curves: &[Points],
        panels: Vec<Panel>,
    ) -> Result<Figure> {
        let (cases, beyond) = (self.0.cases(curves[0].effect), points::beyond_note(curves));
        Ok(Figure {
            name: name.to_owned(),
            topic: name.to_owned(),
            caption: format!("{cases}. {key} Bars are one standard error. {ERROR_NOTE}{beyond}"),
            table: points::table(curves)?,
            columns: panels.len(),
            panels,
            legend: Vec::new(),
        })
    }
}
