//! Paging with predictions: misses as a ratio to Belady's, against noise and by predictor.

mod figures;

use std::borrow::Cow;

use anyhow::{Context, Result, ensure};
use needodds_corpus::Trace;
use needodds_policy::{Capacity, PolicySpec};
use rayon::prelude::*;

use super::{Comparison, Job, KindInfo, Outcome, Reader};
use crate::cells::sweep::eta;
use crate::cells::sweep::{Misses, sweep};
use crate::cells::{Grid, Runs};
use crate::config::keys::{self, Policies};
use crate::config::{Document, Located};
use crate::input::by_file;
use crate::size::Size;
use crate::wording::parse_policy;

pub const INFO: KindInfo = KindInfo {
    name: "paging",
    title: "Paging with predictions",
    keys: &[
        "policies",
        "max_grid",
        "repeats",
        "sizes",
        "each_file",
        "sigmas",
        "predictors",
    ],
    options: &[],
    read: Reader::Corpora(read),
};

/// What the policies that name no predictor are given.
#[derive(Clone, PartialEq)]
struct Advice {
    predictor: String,
    sigma: Option<f64>,
}

impl Advice {
    fn given_to(&self, policy: &PolicySpec) -> Result<PolicySpec> {
        let sigma = self
            .sigma
            .map_or(String::new(), |sigma| format!(":sigma={sigma}"));
        let advised = parse_policy(&format!("{policy}:predictor=({}){sigma}", self.predictor))?;
        Ok(if policy.is_in_version_1() {
            advised.in_version_1()
        } else {
            advised
        })
    }
}

struct Paging {
    policies: Policies,
    /// One for all the corpora, or one each.
    sizes: Vec<Located<Size>>,
    each_file: Located<bool>,
    advice: Vec<Advice>,
}

fn read(document: &Document) -> Result<Box<dyn Comparison>> {
    let noisy = |sigma: f64| Advice {
        predictor: "noisy".to_owned(),
        sigma: Some(sigma),
    };
    let mut advice: Vec<Advice> = document
        .rising("sigmas", &[], 0.0..=1e6)?
        .into_iter()
        .map(noisy)
        .collect();
    document.texts("predictors", &[])?;
    for entry in document
        .get("predictors")
        .iter()
        .flat_map(|entry| entry.members())
    {
        let named = Advice {
            predictor: entry.text()?,
            sigma: None,
        };
        entry.located(named.given_to(&parse_policy("blind-oracle")?))?;
        ensure!(
            !advice.contains(&named),
            entry.fault(format!("`{}` is listed twice", named.predictor))
        );
        advice.push(named);
    }
    if advice.is_empty() {
        return Err(document
            .require("predictors", "[\"pleco\", \"as91\"], or sigmas = [0, 10]")?
            .fault("`predictors` is empty; list at least one"));
    }
    Ok(Box::new(Paging {
        policies: Policies::read(document)?,
        sizes: keys::item_sizes(document, "sizes", &[128])?,
        each_file: document.setting("each_file", false, |entry| entry.flag())?,
        advice,
    }))
}

struct Row<'a> {
    corpus: &'a str,
    /// As it was listed.
    policy: &'a PolicySpec,
    /// None for a policy that takes none, or has its own.
    advice: Option<&'a Advice>,
    size: usize,
    requests: usize,
    /// Each run's.
    misses: Vec<f64>,
    belady: f64,
    eta: Option<f64>,
}

impl Comparison for Paging {
    fn prepare<'a>(&'a self, corpora: &[(&'a str, &'a Trace)], runs: Runs<'a>) -> Result<Job<'a>> {
        let (sizes, wanted) = (self.sizes.len(), corpora.len());
        ensure!(
            sizes == 1 || sizes == wanted,
            "{}: give one size, or one for each of the {wanted} corpora",
            self.sizes[0].place
        );
        // Each policy with each advice. Belady comes last.
        let (mut plan, mut specs) = (Vec::new(), Vec::new());
        for policy in self.policies.all() {
            for advice in if policy.lacks_predictor() {
                self.advice.iter().map(Some).collect()
            } else {
                vec![None]
            } {
                specs.push(advice.map_or(Ok(policy.clone()), |advice| advice.given_to(policy))?);
                plan.push((policy, advice));
            }
        }
        specs.push(parse_policy("belady")?);
        let mut grids = Vec::new();
        for (&(corpus, trace), size) in corpora.iter().zip(self.sizes.iter().cycle()) {
            let traces = if self.each_file.value {
                self.each_file.check(|_| by_file(trace))?
            } else {
                Cow::Borrowed(std::slice::from_ref(trace))
            };
            let size = Capacity::Items(size.check(|size| size.items(trace))?);
            specs
                .iter()
                .try_for_each(|spec| spec.check(&traces[0]))
                .context(corpus.to_owned())?;
            grids.push(Grid {
                traces,
                ..Grid::of_counts(
                    trace,
                    &specs,
                    &[size],
                    0,
                    runs.repeated(self.policies.repeats),
                )
            });
        }
        let labels: Vec<&str> = corpora.iter().map(|corpus| corpus.0).collect();
        Ok(Job::needing(grids.clone(), move || {
            let mut rows = Vec::new();
            for (corpus, grid) in labels.into_iter().zip(&grids) {
                let (all, size) = (sweep(grid)?, grid.capacities[0].amount() as usize);
                // Policies that are given the same advice have the same error.
                let first_like = |at: usize| {
                    plan.iter()
                        .position(|other| other.1.is_some() && other.1 == plan[at].1)
                        .unwrap_or(at)
                };
                let etas = (0..plan.len()).into_par_iter().map(|at| {
                    if first_like(at) == at {
                        eta(grid, &specs[at], size)
                    } else {
                        Ok(None)
                    }
                });
                let etas = etas.collect::<Result<Vec<_>>>()?;
                let misses = |counted: &Misses| {
                    counted
                        .runs
                        .iter()
                        .map(|run| run.misses as f64)
                        .collect::<Vec<_>>()
                };
                rows.extend(plan.iter().zip(&all).enumerate().map(
                    |(at, (&(policy, advice), counted))| Row {
                        corpus,
                        policy,
                        advice,
                        size,
                        requests: counted.requests(),
                        misses: misses(counted),
                        belady: misses(&all[plan.len()])[0],
                        eta: etas[first_like(at)],
                    },
                ));
            }
            let (noisy, named): (Vec<&Advice>, Vec<&Advice>) = self
                .advice
                .iter()
                .partition(|advice| advice.sigma.is_some());
            let mut figures = Vec::new();
            figures.extend(
                (!noisy.is_empty())
                    .then(|| self.noise(&rows, &noisy))
                    .transpose()?,
            );
            figures.extend(
                (!named.is_empty())
                    .then(|| self.predictors(&rows, &named))
                    .transpose()?,
            );
            Ok(Outcome {
                figures,
                ..Outcome::default()
            })
        }))
    }
}
