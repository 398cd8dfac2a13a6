//! Cases as a predictor sees them: the ages of an item's uses in the window.

use std::sync::OnceLock;

use foldhash::HashMap;
use needodds_corpus::Windows;
use needodds_memory::ModelSpec;
use rayon::prelude::*;

/// Cases with up to this many uses are pooled with their like. Longer histories seldom recur.
const MOST_POOLED: usize = 4;
/// A model is given histories with about this many uses at once.
const BATCH: usize = 1 << 14;
/// With fewer groups, a sample would say too little and save too little.
const FEWEST_SAMPLED: usize = 10_000;
/// A sample keeps one in this many of the groups with many cases, of the rest with a hit, and of the others.
const SAMPLED: [usize; 3] = [1, 3, 24];
/// A group with this many cases is in every sample.
const MANY_CASES: f64 = 8.0;
/// Odds of 0 would make one miss infinitely costly.
const LEAST_LOG_ODDS: f64 = -100.0;

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub group: u32,
    pub item: u32,
    pub needed: bool,
}

/// The cases of some target days, in groups that share a history.
pub(super) struct Histories {
    window: f64,
    pub days: usize,
    ages: Vec<f64>,
    /// Where each group's ages start, then their end.
    starts: Vec<usize>,
    /// Batches of the groups by their numbers of uses and of days with one, the order that models are quickest in.
    alike_together: OnceLock<Vec<Vec<usize>>>,
    pub cases: Vec<f64>,
    pub hits: Vec<f64>,
    /// Group by group. A sample has none.
    pub members: Vec<Member>,
    member_starts: Vec<usize>,
}

impl Histories {
    fn empty(window: f64, days: usize) -> Self {
        Self {
            window,
            days,
            ages: Vec::new(),
            starts: vec![0],
            alike_together: OnceLock::new(),
            cases: Vec::new(),
            hits: Vec::new(),
            members: Vec::new(),
            member_starts: vec![0],
        }
    }

    /// `targets` are in order.
    pub(super) fn of(windows: &Windows, targets: &[usize]) -> Self {
        let (trace, calendar) = (windows.trace(), windows.calendar());
        let mut use_days = vec![Vec::new(); trace.items()];
        for day in 0..calendar.days() {
            for &item in &trace.requests()[calendar.events(day)] {
                use_days[item as usize].push(day as u32);
            }
        }
        let mut this = Self::empty(windows.length() as f64, targets.len());
        let mut pooled: HashMap<[u32; MOST_POOLED], usize> = HashMap::default();
        let mut ages = Vec::new();
        windows.for_each(|day, cases| {
            if targets.binary_search(&day).is_err() {
                return;
            }
            for case in cases {
                let use_days = &use_days[case.item as usize];
                let before = &use_days[..use_days.partition_point(|&used| used < day as u32)];
                let in_window = &before[before.len() - case.uses as usize..];
                ages.clear();
                ages.extend(in_window.iter().map(|used| f64::from(day as u32 - used)));
                let group = if ages.len() > MOST_POOLED {
                    this.new_group(&ages)
                } else {
                    let key = std::array::from_fn(|at| ages.get(at).map_or(0, |&age| age as u32));
                    *pooled.entry(key).or_insert_with(|| this.new_group(&ages))
                };
                this.cases[group] += 1.0;
                this.hits[group] += f64::from(case.needed);
                this.members.push(Member {
                    group: group as u32,
                    item: case.item,
                    needed: case.needed,
                });
            }
        });
        this.members.sort_by_key(|member| member.group);
        let sizes = this.cases.iter().scan(0, |end, &cases| {
            *end += cases as usize;
            Some(*end)
        });
        this.member_starts.extend(sizes);
        this
    }

    pub(super) fn members_of(&self, group: usize) -> &[Member] {
        &self.members[self.member_starts[group]..self.member_starts[group + 1]]
    }

    fn new_group(&mut self, ages: &[f64]) -> usize {
        self.ages.extend(ages);
        self.starts.push(self.ages.len());
        self.cases.push(0.0);
        self.hits.push(0.0);
        self.cases.len() - 1
    }

    /// A weighted sample of the groups, for finding roughly where a maximum lies. Hits say most, so
    /// more of them are kept. There is none if the groups are few already.
    pub(super) fn sample(&self, thinning: usize) -> Option<Self> {
        if self.cases.len() < FEWEST_SAMPLED * thinning {
            return None;
        }
        let mut sample = Self::empty(self.window, self.days);
        let mut seen = [0_usize; 3];
        for (group, ends) in self.starts.windows(2).enumerate() {
            let (cases, hits) = (self.cases[group], self.hits[group]);
            let stratum = if cases >= MANY_CASES {
                0
            } else if hits > 0.0 {
                1
            } else {
                2
            };
            let every = SAMPLED[stratum] * if stratum == 0 { 1 } else { thinning };
            seen[stratum] += 1;
            if seen[stratum].is_multiple_of(every) {
                let kept = sample.new_group(&self.ages[ends[0]..ends[1]]);
                (sample.cases[kept], sample.hits[kept]) =
                    (cases * every as f64, hits * every as f64);
            }
        }
        Some(sample)
    }

    fn ages(&self, group: usize) -> &[f64] {
        &self.ages[self.starts[group]..self.starts[group + 1]]
    }

    /// The model's prediction for each group, unless it has none for some.
    pub(super) fn log_odds(&self, model: &ModelSpec) -> Option<Vec<f64>> {
        let batches = self.alike_together.get_or_init(|| {
            let mut order: Vec<usize> = (0..self.cases.len()).collect();
            let days = |ages: &[f64]| ages.chunk_by(|a, b| a == b).count();
            order.sort_by_cached_key(|&group| (self.ages(group).len(), days(self.ages(group))));
            let mut uses = 0;
            let batch_of = order.iter().map(|&group| {
                uses += self.ages(group).len();
                (uses / BATCH, group)
            });
            let numbered: Vec<(usize, usize)> = batch_of.collect();
            let batches = numbered.chunk_by(|a, b| a.0 == b.0);
            batches
                .map(|batch| batch.iter().map(|own| own.1).collect())
                .collect()
        });
        let predictor = model.predictor();
        let of_batch = |groups: &Vec<usize>| {
            let histories: Vec<&[f64]> = groups.iter().map(|&group| self.ages(group)).collect();
            predictor.odds_of_each(&histories, self.window)
        };
        let odds: Vec<Vec<f64>> = batches
            .par_iter()
            .with_max_len(1)
            .map(of_batch)
            .collect::<Option<_>>()?;
        let mut all = vec![LEAST_LOG_ODDS; self.cases.len()];
        for (&group, &odds) in batches.iter().flatten().zip(odds.iter().flatten()) {
            all[group] = log_odds(Some(odds));
        }
        Some(all)
    }
}

/// The log of some odds, but never below −100, which also stands for odds of 0 or none.
pub fn log_odds(odds: Option<f64>) -> f64 {
    odds.unwrap_or(0.0).ln().max(LEAST_LOG_ODDS)
}
