//! Practice, recency and spacing through a cache: Figures 2 to 4 of Press et al. (2014).

use std::borrow::Cow;

use anyhow::Result;
use needodds_corpus::Trace;
use needodds_policy::PolicySpec;

use super::points::{self, ERROR_NOTE, Points};
use super::windowed::{Terms, Windowed};
use super::{Job, Kind, KindInfo, Outcome, Reader, laws};
use crate::cells::{Grid, Runs};
use crate::config::keys::{self, Policies};
use crate::config::{Document, Located};
use crate::looks;
use crate::size::PAPERS_SIZE;
use crate::size::Size;
use crate::table::Figure;
use crate::terminal::progress;
use crate::wording::count;
use needodds_analysis::bins::Bins;
use needodds_analysis::by_item::Correction;
use needodds_analysis::curves::{Effect, Subject, measure};
use needodds_figure::{Axis, Look, Panel, Series, grid_columns};

pub const PRACTICE: KindInfo = KindInfo {
    name: "practice",
    title: "Practice",
    keys: &[
        "policies",
        "max_grid",
        "repeats",
        "size",
        "window",
        "bins",
        "practice",
        "resamples",
    ],
    options: &[],
    read: Reader::Corpus(|document| read(document, &[Effect::Practice])),
};

pub const RECENCY: KindInfo = KindInfo {
    name: "recency",
    title: "Recency",
    keys: &[
        "policies",
        "max_grid",
        "repeats",
        "size",
        "window",
        "bins",
        "resamples",
    ],
    options: &[],
    read: Reader::Corpus(|document| read(document, &[Effect::Recency])),
};

pub const SPACING: KindInfo = KindInfo {
    name: "spacing",
    title: "Spacing",
    keys: &[
        "policies",
        "max_grid",
        "repeats",
        "size",
        "window",
        "bins",
        "lag_threshold",
    ],
    options: &[],
    read: Reader::Corpus(|document| read(document, &[Effect::SpacingShort, Effect::SpacingLong])),
};

struct Effects {
    /// The curves of one panel.
    effects: &'static [Effect],
    policies: Policies,
    size: Located<Size>,
    windowed: Windowed,
    bins: Bins,
    resamples: usize,
}

fn read(document: &Document, effects: &'static [Effect]) -> Result<Box<dyn Kind>> {
    let policies = Policies::read(document)?;
    let size = keys::item_size(document, "size", PAPERS_SIZE)?;
    let windowed = Windowed::read(document, effects)?;
    let bins = windowed.bins(document, "bins", effects[0])?;
    Ok(Box::new(Effects {
        effects,
        policies,
        size,
        windowed,
        bins,
        // Spacing has no regression to resample.
        resamples: if effects.len() == 1 {
            keys::resamples(document)?
        } else {
            0
        },
    }))
}

impl Kind for Effects {
    fn prepare<'a>(&'a self, trace: &'a Trace, runs: Runs<'a>) -> Result<Job<'a>> {
        let design = self.windowed.design(trace)?;
        let policies = self.policies.on(trace)?;
        let size = keys::evicting(&self.size, trace)?;
        let runs = runs.repeated(self.policies.repeats);
        let sizes = if self.resamples > 0 {
            Correction::sizes(&[size])
        } else {
            vec![size]
        };
        let grid = Grid::of_evictions(Cow::Borrowed(trace), &policies, &sizes, runs);
        Ok(Job::needing(vec![grid], move || {
            let subject = |policy: &PolicySpec| Subject::Cache {
                policy: policy.clone(),
                size,
            };
            let subjects: Vec<Subject> = policies.iter().map(subject).collect();
            let mut curves = measure(
                &design,
                &subjects,
                runs,
                &progress("counting cases", 0).steps(),
            )?;
            curves.retain(|curve| self.effects.contains(&curve.effect));
            let drawing = Drawing {
                settings: self,
                terms: Terms::of(&design),
                shelves: shelves(trace).filter(|_| self.effects == [Effect::Recency]),
                policies: &policies,
                size,
                curves: curves
                    .iter()
                    .map(|curve| Points::new(curve, &self.bins))
                    .collect(),
            };
            Ok(match self.effects {
                [_] => Outcome {
                    figures: vec![drawing.probability()?, drawing.log_odds()?],
                    tables: vec![
                        ("fits", points::fits(&drawing.curves)?),
                        (
                            "logistic",
                            laws::table(
                                design,
                                &subjects,
                                self.effects,
                                self.bins.max(),
                                runs,
                                self.resamples,
                            )?,
                        ),
                    ],
                    ..Outcome::default()
                },
                _ => Outcome {
                    figures: vec![drawing.spacing()?],
                    ..Outcome::default()
                },
            })
        }))
    }
}

/// Why the tails of the recency curves may level off.
fn shelves(trace: &Trace) -> Option<String> {
    let (thin, calendar) = (trace.damage().thin, trace.calendar()?);
    (!thin.is_empty()).then(|| {
        format!(
            " A cache forgets by requests, so it keeps old items through the nearly empty days of {}. That makes shelves in the \
             tails, and they go if those days are left out with the option \"exclude\".",
            calendar.describe(&thin)
        )
    })
}

struct Drawing<'a> {
    shelves: Option<String>,
    settings: &'a Effects,
    terms: Terms,
    policies: &'a [PolicySpec],
    size: usize,
    curves: Vec<Points>,
}

impl Drawing<'_> {
    fn probability(&self) -> Result<Figure> {
        let y = Axis::linear("Probability of being in the cache").covering(&[0.0, 1.0]);
        let key =
            format!("Bars are one standard error, and grey lines the other policies. {ERROR_NOTE}");
        // Most policies forget within days, which a linear axis would squeeze to the edge.
        let log_x = self.settings.effects == [Effect::Recency];
        let mut figure = self.figure(log_x, y, &key, |curves, look| {
            let others = self
                .curves
                .iter()
                .map(|other| other.series("probability", Look::FAINT));
            others.chain([curves[0].probability(look.thin())]).collect()
        })?;
        figure.name = format!("{}-probability", self.settings.effects[0].name());
        figure.topic = "hit probability".to_owned();
        Ok(figure)
    }

    fn log_odds(&self) -> Result<Figure> {
        let y = Axis::linear("Log odds of being in the cache (natural log)");
        let key = format!(
            "The line is least squares of log odds on ln x over n points, leaving out those at probability \
             0 or 1; a power law is straight. Bars are one standard error. {ERROR_NOTE}"
        );
        let mut figure = self.figure(true, y, &key, |curves, look| curves[0].log_odds(look))?;
        for (panel, curve) in figure.panels.iter_mut().zip(&self.curves) {
            panel.note = curve.fit_note();
        }
        figure.name = format!("{}-log-odds", self.settings.effects[0].name());
        figure.topic = "log odds".to_owned();
        Ok(figure)
    }

    fn spacing(&self) -> Result<Figure> {
        let y = Axis::root("Probability of being in the cache").free();
        let key = format!(
            "Each panel has its own scale. Points pool neighbouring {}s, and bars are one standard error. {ERROR_NOTE}",
            self.terms.unit
        );
        let mut figure = self.figure(true, y, &key, |curves, look| {
            curves
                .iter()
                .map(|curve| curve.probability(look.thin()))
                .collect()
        })?;
        figure.name = "spacing".to_owned();
        figure.legend = self.terms.lag_legend();
        Ok(figure)
    }

    /// A panel for each policy, with the series that `series` makes of its curves.
    fn figure(
        &self,
        log_x: bool,
        y: Axis,
        key: &str,
        series: impl Fn(&[Points], Look) -> Vec<Series>,
    ) -> Result<Figure> {
        let Effects {
            effects, policies, ..
        } = self.settings;
        let panel = |(policy, curves): (&PolicySpec, &[Points])| Panel {
            title: policy.label(),
            note: String::new(),
            x: self.terms.x_axis(effects[0], log_x),
            y: y.clone(),
            series: series(curves, looks::of(policy).solid()),
        };
        let mut caption = format!(
            "{}, and a hit if it is in a cache of {} items as that {} begins. {key}{}",
            self.terms.cases(effects[0]),
            count(self.size),
            self.terms.unit,
            points::beyond_note(&self.curves[..effects.len()]),
        );
        caption.extend(self.shelves.as_deref());
        if let Some(policy) = self
            .policies
            .iter()
            .find(|policy| policy.info().seeded && policies.repeats > 1)
        {
            caption += &format!(
                " {} is the mean of {} seeds.",
                policy.label(),
                policies.repeats
            );
        }
        Ok(Figure {
            name: String::new(),
            topic: String::new(),
            caption,
            table: points::table(&self.curves)?,
            panels: self
                .policies
                .iter()
                .zip(self.curves.chunks(effects.len()))
                .map(panel)
                .collect(),
            columns: grid_columns(self.policies.len()),
            legend: Vec::new(),
        })
    }
}
