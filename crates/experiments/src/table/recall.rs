//! The tables of models fitted to people's trials and means.

use anyhow::Result;
use needodds_analysis::stats::{NoFit, probability};
use needodds_recall::means::{self, Condition, Errors, Group, MeansFit};
use needodds_recall::{Estimated, Evaluation, RECALL_MODELS, RecallModel};
use rayon::prelude::*;

use super::{Table, unidentified};
use crate::input::people::ONLINE_RIVAL;
use crate::terminal::warn;

/// The learner of a parameter that all share.
const ALL: &str = "(all)";

/// What each model has seen when it is scored.
fn learns(model: &RecallModel) -> &'static str {
    if model.is_online() {
        "online"
    } else {
        "offline"
    }
}

/// By learner, then by model.
fn pairs(result: &Evaluation) -> Vec<(usize, usize)> {
    let models = 0..result.models.len();
    (0..result.learners.len())
        .flat_map(|learner| models.clone().map(move |model| (model, learner)))
        .collect()
}

pub fn scores(result: &Evaluation) -> Result<Table> {
    let of = |&(model, learner): &(usize, usize)| result.scores(model, learner);
    Table::of(&pairs(result))
        .text("learner", |row| result.learners[row.1].name())
        .text("model", |row| &result.models[row.0])
        .count("scored", |row| of(row).scored)
        .number("log_loss", |row| of(row).log_loss)
        .number("auc", |row| of(row).auc)
        .number("rmse_bins", |row| of(row).rmse_bins)
        .text("learns", |row| learns(&result.models[row.0]))
        .finish()
}

pub fn summary(result: &Evaluation) -> Result<Table> {
    let learners = 0..result.learners.len();
    Table::of(&Vec::from_iter(0..result.models.len()))
        .text("model", |&model| &result.models[model])
        .text("learns", |&model| learns(&result.models[model]))
        .count("learners", |_| learners.len())
        .count("scored", |&model| {
            learners
                .clone()
                .map(|at| result.scores(model, at).scored)
                .sum::<usize>()
        })
        .estimate("log_loss", |&model| {
            result
                .mean(model, |scores| Some(scores.log_loss))
                .within(0.0, f64::MAX)
        })
        .estimate("auc", |&model| {
            result.mean(model, |scores| scores.auc).within(0.0, 1.0)
        })
        .estimate("rmse_bins", |&model| {
            result
                .mean(model, |scores| Some(scores.rmse_bins))
                .within(0.0, 1.0)
        })
        .finish()
}

/// What the others are set against: the baselines that were fitted, and the best model.
pub fn references(result: &Evaluation) -> Vec<usize> {
    let loss = |&model: &usize| {
        result
            .mean(model, |scores| Some(scores.log_loss))
            .value
            .unwrap_or(f64::MAX)
    };
    let best = (0..result.models.len()).min_by(|a, b| loss(a).total_cmp(&loss(b)));
    let is_baseline = |model: &RecallModel| {
        RECALL_MODELS[..4]
            .iter()
            .any(|known| known.0 == model.name())
    };
    (0..result.models.len())
        .filter(|&at| is_baseline(&result.models[at]) || Some(at) == best)
        .collect()
}

/// Each model with the one that it is fairly set against: online ones with FSRS online, and the others
/// with FSRS or else the first reference. Each entry is such a rival and its challengers.
pub fn contests(result: &Evaluation) -> Vec<(usize, Vec<usize>)> {
    let (models, references) = (&result.models, references(result));
    let online = models
        .iter()
        .position(|model| model.to_string() == ONLINE_RIVAL);
    let is_fsrs = |&at: &usize| models[at].name() == "fsrs";
    let contest = |(rival, is_online): (Option<usize>, bool)| {
        let alike =
            (0..models.len()).filter(|&at| online.is_none() || models[at].is_online() == is_online);
        let among = Vec::from_iter(alike);
        let references = || references.iter().copied().filter(|at| among.contains(at));
        let rival = rival
            .or(references().find(is_fsrs))
            .or(references().next())
            .or(among.first().copied())?;
        let challengers = Vec::from_iter(among.iter().copied().filter(|&at| at != rival));
        (!challengers.is_empty()).then_some((rival, challengers))
    };
    let kinds = [(None, false)]
        .into_iter()
        .chain(online.map(|rival| (Some(rival), true)));
    kinds.filter_map(contest).collect()
}

pub fn differences(result: &Evaluation) -> Result<Table> {
    let mut rows = Vec::new();
    let mut references = references(result);
    for (rival, _) in contests(result) {
        references.extend((!references.contains(&rival)).then_some(rival));
    }
    for against in references {
        let others = (0..result.models.len()).filter(|&model| model != against);
        rows.extend(others.map(|model| (model, against, result.difference(model, against))));
    }
    Table::of(&rows)
        .text("model", |row| &result.models[row.0])
        .text("against", |row| &result.models[row.1])
        .count("learners", |_| result.learners.len())
        .count("wins", |row| row.2.wins)
        .estimate("percent_saved", |row| row.2.percent_saved)
        .estimate("log_loss_difference", |row| row.2.log_loss)
        .estimate("auc_difference", |row| row.2.auc)
        .estimate("rmse_bins_difference", |row| row.2.rmse_bins)
        .finish()
}

pub fn calibration(result: &Evaluation) -> Result<Table> {
    let bins = |model: usize| {
        result
            .calibration(model)
            .into_iter()
            .map(move |bin| (model, bin))
    };
    Table::of(&Vec::from_iter((0..result.models.len()).flat_map(bins)))
        .text("model", |row| &result.models[row.0])
        .count("cases", |row| row.1.cases)
        .number("predicted", |row| row.1.predicted)
        .estimate("observed", |row| row.1.observed)
        .finish()
}

pub fn trials(result: &Evaluation) -> Result<Table> {
    let cases = |(model, learner): (usize, usize)| {
        result
            .cases(model, learner)
            .iter()
            .map(move |case| (model, result.learners[learner], case))
    };
    Table::of(&Vec::from_iter(pairs(result).into_iter().flat_map(cases)))
        .text("learner", |row| row.1.name())
        .text("model", |row| &result.models[row.0])
        .text("item", |row| row.1.item_name(row.2.trial.item))
        .exact("time", |row| row.2.trial.time)
        .number("wait", |row| row.2.wait)
        .count("recalled", |row| usize::from(row.2.recalled))
        .number("strength", |row| row.2.strength)
        .number("prediction", |row| probability(row.2.log_odds))
        .finish()
}

pub fn parameters(estimates: &[Estimated]) -> Result<Table> {
    let mut rows = Vec::new();
    for estimated in estimates {
        let (model, whose) = (
            estimated.fitted.model(),
            if let [only] = estimated.learners[..] {
                only.name()
            } else {
                ALL
            },
        );
        rows.extend(
            estimated
                .fitted
                .parameters()
                .into_iter()
                .map(|(name, value)| {
                    let estimate =
                        Some(value).filter(|_| !estimated.fitted.unidentified().contains(&name));
                    (whose, model, name, estimate)
                }),
        );
        let offsets = estimated.learners.iter().zip(&estimated.offsets);
        rows.extend(
            offsets.map(|(learner, &offset)| {
                (learner.name(), model, "offset".to_owned(), Some(offset))
            }),
        );
    }
    Table::of(&rows)
        .text("learner", |row| row.0)
        .text("model", |row| row.1)
        .text("parameter", |row| &row.2)
        .number("value", |row| row.3)
        .optional_text("note", |row| row.3.is_none().then_some(unidentified::NOTE))
        .finish()
}

/// One model on one group of condition means.
pub struct OnMeans<'a> {
    pub group: &'a Group,
    pub model: &'a RecallModel,
    pub fit: Result<MeansFit, NoFit>,
}

impl<'a> OnMeans<'a> {
    /// By group, then by model, with a warning for each that has no estimate.
    pub fn all(groups: &'a [Group], models: &'a [RecallModel]) -> Result<Vec<Self>> {
        let pairs = Vec::from_iter(
            groups
                .iter()
                .flat_map(|group| models.iter().map(move |model| (group, model))),
        );
        let fit = |(group, model)| {
            Ok(Self {
                group,
                model,
                fit: means::fit(model, group)?,
            })
        };
        let all: Vec<Self> = pairs
            .into_par_iter()
            .with_max_len(1)
            .map(fit)
            .collect::<Result<_>>()?;
        for on in &all {
            if let Err(reason) = on.fit {
                let hint = if reason == NoFit::TooFewPoints {
                    "; a fit needs more conditions than parameters, and `fit=no` holds a model's own"
                } else {
                    ""
                };
                warn(&format!(
                    "{} has no estimate on {}: {reason}{hint}",
                    on.model, on.group.name
                ));
            }
        }
        Ok(all)
    }

    /// The fit, if it identifies all these parameters.
    pub fn if_identified(&self, names: &[&str]) -> Option<&MeansFit> {
        let fit = self.fit.as_ref().ok();
        fit.filter(|fit| !names.iter().any(|name| fit.unidentified.contains(name)))
    }

    pub fn errors(&self, held_out: bool) -> Option<Errors> {
        self.fit.as_ref().ok()?.errors(self.group, held_out)
    }
}

pub fn means_scores(fits: &[OnMeans]) -> Result<Table> {
    let count = |on: &OnMeans, held_out: bool| {
        on.group
            .conditions
            .iter()
            .filter(|condition| condition.held_out == held_out)
            .count()
    };
    Table::of(fits)
        .text("group", |on| &on.group.name)
        .text("model", |on| on.model)
        .count("conditions", |on| count(on, false))
        .count("parameters", |on| Some(on.fit.as_ref().ok()?.fitted))
        .number("rmse", |on| Some(on.errors(false)?.rmse))
        .number("r2", |on| on.errors(false)?.r2)
        .number("bic", |on| Some(on.errors(false)?.bic))
        .count("held_out", |on| count(on, true))
        .number("held_out_rmse", |on| Some(on.errors(true)?.rmse))
        .optional_text("no_fit", |on| on.fit.as_ref().err())
        .optional_text("unidentified", |on| {
            unidentified::names(&on.fit.as_ref().ok()?.unidentified)
        })
        .finish()
}

pub fn means_parameters(fits: &[OnMeans]) -> Result<Table> {
    let mut rows = Vec::new();
    for (on, fit) in fits
        .iter()
        .filter_map(|on| Some((on, on.fit.as_ref().ok()?)))
    {
        let link = [
            ("unit", fit.unit * on.group.unit),
            ("threshold", fit.threshold),
            ("noise", fit.power.recip()),
        ];
        rows.extend(
            link.iter()
                .chain(&fit.shape)
                .map(|&(name, value)| (on, name, on.if_identified(&[name]).map(|_| value))),
        );
    }
    Table::of(&rows)
        .text("group", |row| &row.0.group.name)
        .text("model", |row| row.0.model)
        .text("parameter", |row| row.1)
        .number("value", |row| row.2)
        .optional_text("note", |row| row.2.is_none().then_some(unidentified::NOTE))
        .finish()
}

/// Each condition beside each model's value for it.
pub fn conditions(fits: &[OnMeans]) -> Result<Table> {
    let mut rows: Vec<(&OnMeans, usize, &Condition, Option<f64>)> = Vec::new();
    for on in fits {
        let percent = |condition: &Condition| {
            on.fit
                .as_ref()
                .ok()?
                .percent(std::slice::from_ref(&condition.ages))
                .pop()
        };
        let start = rows.len();
        rows.extend(
            (1..)
                .zip(&on.group.conditions)
                .map(|(number, condition)| (on, number, condition, percent(condition))),
        );
        // A line through them must run from left to right.
        let gap = |condition: &Condition| condition.spacing.map_or(0.0, |spacing| spacing.0);
        rows[start..].sort_by(|a, b| gap(a.2).total_cmp(&gap(b.2)));
    }
    Table::of(&rows)
        .text("group", |row| &row.0.group.name)
        .text("model", |row| row.0.model)
        .text("condition", |row| &row.2.name)
        .count("number", |row| row.1)
        .number("gap", |row| Some(row.2.spacing?.0))
        .number("delay", |row| row.2.spacing?.1)
        .text("series", |row| series(row.2))
        .number("observed_percent", |row| row.2.percent)
        .number("predicted_percent", |row| row.3)
        .finish()
}

/// The conditions that one line joins.
pub fn series(condition: &Condition) -> String {
    let role = if condition.held_out {
        "predicted"
    } else {
        "fitted"
    };
    match condition.spacing {
        Some((_, Some(delay))) => format!("Two studies, test after {delay} ({role})"),
        Some((_, None)) => format!("One study ({role})"),
        None => format!("Conditions ({role})"),
    }
}
