//! Everything that the claims are judged on, measured once, in every resample.

use std::borrow::Cow;

use anyhow::Result;
use needodds_corpus::{Trace, Windows};
use needodds_policy::PolicySpec;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::cells::{Grid, Runs};
use crate::terminal::progress;
use needodds_analysis::by_item::{Correction, misses, requests};
use needodds_analysis::curves::{Design, Effect, Subject};
use needodds_analysis::resampled::{Cases, Hits, Law, LawFit};
use needodds_analysis::stats::{Draws, Line, Resamples, least_squares};
use needodds_analysis::stop_list;

// Positions in `Plan::policies`.
pub const MODEL: usize = 0;
pub const LRU: usize = 1;
pub const LFU: usize = 3;
pub const LRFU: usize = 4;
pub const RANDOM: usize = 7;
pub const BELADY: usize = 8;
pub const CONTROL: usize = 9;
/// What stands between the model and the control.
pub const OTHERS: [&str; 8] = [
    "lru", "lru-k", "lfu", "lrfu", "2q", "arc", "random", "belady",
];
/// The policies that are neither bounds nor the control.
pub const REAL: [usize; 7] = [0, 1, 2, 3, 4, 5, 6];
/// The paper's policies.
pub const PAPER: [usize; 9] = [0, 1, 2, 3, 4, 5, 6, 7, 8];

pub struct Plan<'a> {
    pub design: Design<'a>,
    pub policies: Vec<PolicySpec>,
    pub sizes: Vec<usize>,
    /// The size that the effects are measured at, then the others that they are compared at.
    pub curve_sizes: Vec<usize>,
    pub common_words: &'a [String],
    pub long_recency: usize,
    pub runs: Runs<'a>,
    pub resamples: usize,
}

impl<'a> Plan<'a> {
    /// The trace without the common words, if it has some of them and something else.
    fn uncommon(&self) -> Option<(Trace, Vec<u32>)> {
        let trace = self.design.windows.trace();
        let rest = stop_list::without(trace, self.common_words).ok();
        rest.filter(|(rest, _)| rest.items() < trace.items())
    }

    pub fn grids(&self) -> Vec<Grid<'a>> {
        let grid = |trace: Cow<'a, Trace>, sizes: &[usize]| {
            Grid::of_evictions(trace, &self.policies, &Correction::sizes(sizes), self.runs)
        };
        let sizes = [&self.sizes[..], &self.curve_sizes].concat();
        let mut grids = vec![grid(Cow::Borrowed(self.design.windows.trace()), &sizes)];
        grids.extend(
            self.uncommon()
                .map(|(rest, _)| grid(Cow::Owned(rest), &self.sizes)),
        );
        grids
    }
}

/// By policy, then by size.
pub struct Misses {
    pub misses: Vec<Vec<Draws>>,
    pub requests: Draws,
}

impl Misses {
    fn measure(plan: &Plan, trace: &Trace, resamples: &Resamples) -> Result<Self> {
        let of_policy = |policy: &PolicySpec| {
            let at_size = |&size: &usize| misses(trace, policy, size, plan.runs, resamples, true);
            plan.sizes.par_iter().map(at_size).collect()
        };
        Ok(Self {
            misses: plan
                .policies
                .par_iter()
                .map(of_policy)
                .collect::<Result<_, needodds_analysis::AnalysisError>>()?,
            requests: requests(trace, resamples),
        })
    }

    pub fn per_hit(&self, policy: usize, size: usize) -> Draws {
        &self.misses[policy][size] / &(&self.requests - &self.misses[policy][size])
    }
}

pub struct Shape {
    pub power: LawFit,
    pub exponential: LawFit,
    pub bend: Draws,
    /// Each x with its log odds.
    pub log_odds: Vec<(usize, Draws)>,
}

impl Shape {
    /// The papers' regression, in one draw.
    pub fn papers_line(&self, draw: usize) -> Option<Line> {
        let points = self
            .log_odds
            .iter()
            .map(|(x, log_odds)| ((*x as f64).ln(), log_odds[draw]));
        least_squares(
            &points
                .filter(|point| point.1.is_finite())
                .collect::<Vec<_>>(),
        )
        .ok()
    }
}

pub struct Effects {
    pub practice: Shape,
    pub recency: Shape,
    pub spacing: Draws,
}

impl Effects {
    fn of(hits: &Hits, long_recency: usize) -> Self {
        let shape = |effect: Effect| Shape {
            power: hits.law(effect, Law::Power),
            exponential: hits.law(effect, Law::Exponential),
            bend: hits.bend(effect),
            log_odds: hits
                .points(effect)
                .into_iter()
                .map(|(x, cases, hits)| (x, (&hits / &(cases - &hits)).map(f64::ln)))
                .collect(),
        };
        Self {
            practice: shape(Effect::Practice),
            recency: shape(Effect::Recency),
            spacing: hits.spacing_advantage(long_recency),
        }
    }

    pub fn shape(&self, effect: Effect) -> &Shape {
        if effect == Effect::Practice {
            &self.practice
        } else {
            &self.recency
        }
    }
}

pub struct Evidence<'a> {
    pub plan: Plan<'a>,
    pub all_words: Misses,
    /// None if the corpus has none of the common words, or nothing else.
    pub uncommon_words: Option<Misses>,
    /// By curve size, then by policy.
    pub cached: Vec<Vec<Effects>>,
    pub environment: Effects,
    /// The environment with its uses dealt to the days at random.
    pub shuffled: Effects,
}

/// Shuffling keeps how common each item is and how busy each day, and destroys all else.
fn shuffled(plan: &Plan) -> Result<Effects> {
    let (windows, seed) = (plan.design.windows, plan.runs.seed);
    let (mut uses, calendar) = (windows.trace().requests().to_vec(), windows.calendar());
    uses.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    let trace = Trace::from_days(
        calendar.first_day(),
        (0..calendar.days()).map(|day| &uses[calendar.events(day)]),
    )?;
    let design = Design {
        windows: Windows::new(&trace, windows.length())?,
        ..plan.design
    };
    let resamples = Resamples::new(trace.items(), plan.resamples, seed);
    let cases = Cases::new(design, &resamples, &Effect::ALL, windows.length());
    Ok(Effects::of(
        &cases.hits(&Subject::Environment, plan.runs)?,
        plan.long_recency,
    ))
}

impl<'a> Evidence<'a> {
    pub fn gather(plan: Plan<'a>) -> Result<Self> {
        let trace = plan.design.windows.trace();
        let bar = progress(
            "resampling",
            (plan.curve_sizes.len() + 2) * plan.policies.len(),
        );
        let resamples = Resamples::new(trace.items(), plan.resamples, plan.runs.seed);
        let all_words = Misses::measure(&plan, trace, &resamples)?;
        bar.inc(plan.policies.len() as u64);
        let uncommon_words = match plan.uncommon() {
            Some((rest, originals)) => Some(Misses::measure(
                &plan,
                &rest,
                &resamples.renumbered(&originals),
            )?),
            None => None,
        };
        bar.inc(plan.policies.len() as u64);

        let cases = Cases::new(
            plan.design,
            &resamples,
            &Effect::ALL,
            plan.design.windows.length(),
        );
        let effects = |subject: Subject| -> Result<Effects> {
            let effects = Effects::of(&cases.hits(&subject, plan.runs)?, plan.long_recency);
            bar.inc(1);
            Ok(effects)
        };
        let at_size = |&size: &usize| {
            plan.policies
                .par_iter()
                .map(|policy| {
                    effects(Subject::Cache {
                        policy: policy.clone(),
                        size,
                    })
                })
                .collect()
        };
        let cached = plan
            .curve_sizes
            .par_iter()
            .map(at_size)
            .collect::<Result<_>>()?;
        let environment = effects(Subject::Environment)?;
        let shuffled = shuffled(&plan)?;
        Ok(Self {
            plan,
            all_words,
            uncommon_words,
            cached,
            environment,
            shuffled,
        })
    }

    pub fn label(&self, policy: usize) -> String {
        self.plan.policies[policy].label()
    }

    /// A policy's misses, summed over the sizes that `keep` admits.
    pub fn total(&self, misses: &Misses, policy: usize, keep: impl Fn(usize) -> bool) -> Draws {
        let kept = self
            .plan
            .sizes
            .iter()
            .zip(&misses.misses[policy])
            .filter(|(size, _)| keep(**size));
        kept.fold(misses.requests.map(|_| 0.0), |sum, (_, misses)| {
            &sum + misses
        })
    }
}
