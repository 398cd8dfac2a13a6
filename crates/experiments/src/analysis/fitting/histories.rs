//! Cases as a predictor sees them: the ages of an item's uses in the window.

use std::sync::OnceLock;

use foldhash::HashMap;
use needodds_corpus::Windows;
use needodds_policy::ModelSpec;
use rayon::prelude::*;

/// Cases with up to this many uses are pooled with their like. Longer histories seldom recur.
const MOST_POOLED: usize = 4;
/// A model is given histories with about this many uses at once.
const BATCH: usize = 1 << 14;
/// With fewer groups, a sample would say too little and save too little.
const FEWEST_SAMPLED: usize = 10_000;
/// A sample keeps one in this many of the groups with many cases, of the rest with a hit, and of the others.
const SAMPLED: [usize; 3] = [1, 3, 24];
/// Odds of 0 would make one miss infinitely costly.
const LEAST_LOG_ODDS: f64 = -100.0;

#[derive(Clone, Copy)]
pub struct Member {
    pub group: u32,
    pub item: u32,
    pub needed: bool,
}

/// The cases of some target days, in groups that share a history.
pub struct Histories {
    window: u32,
    pub days: usize,
    ages: Vec<u32>,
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
    fn empty(window: u32, days: usize) -> Self {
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
    pub fn of(windows: &Windows, targets: &[usize]) -> Self {
        let (trace, calendar) = (windows.trace(), windows.calendar());
        let mut use_days = vec![Vec::new(); trace.items()];
        for day in 0..calendar.days() {
            for &item in &trace.requests()[calendar.events(day)] {
                use_days[item as usize].push(day as u32);
            }
        }
        let mut this = Self::empty(windows.length() as u32, targets.len());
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
                ages.extend(in_window.iter().map(|used| day as u32 - used));
                let group = if ages.len() > MOST_POOLED {
                    this.new_group(&ages)
                } else {
                    let key = std::array::from_fn(|at| ages.get(at).copied().unwrap_or(0));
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

    pub fn members_of(&self, group: usize) -> &[Member] {
        &self.members[self.member_starts[group]..self.member_starts[group + 1]]
    }

    fn new_group(&mut self, ages: &[u32]) -> usize {
        self.ages.extend(ages);
        self.starts.push(self.ages.len());
        self.cases.push(0.0);
        self.hits.push(0.0);
        self.cases.len() - 1
    }

    /// A weighted sample of the groups, for finding roughly where a maximum lies. Hits say most, so
    /// more of them are kept. There is none if the groups are few already.
    pub fn sample(&self, thinning: usize) -> Option<Self> {
        if self.cases.len() < FEWEST_SAMPLED * thinning {
            return None;
        }
        let mut sample = Self::empty(self.window, self.days);
        let mut seen = [0_usize; 3];
        for (group, ends) in self.starts.windows(2).enumerate() {
            let (cases, hits) = (self.cases[group], self.hits[group]);
            let stratum = if cases >= 8.0 {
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

    fn ages(&self, group: usize) -> &[u32] {
        &self.ages[self.starts[group]..self.starts[group + 1]]
    }

    /// The model's prediction for each group.
    pub fn log_odds(&self, model: &ModelSpec) -> Vec<f64> {
        let batches = self.alike_together.get_or_init(|| {
            let mut order: Vec<usize> = (0..self.cases.len()).collect();
            let days = |ages: &[u32]| ages.chunk_by(|a, b| a == b).count();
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
            let histories: Vec<&[u32]> = groups.iter().map(|&group| self.ages(group)).collect();
            let odds = predictor.odds_of_each(&histories, self.window);
            odds.into_iter().flatten().map(|odds| log_odds(Some(odds)))
        };
        let sorted: Vec<f64> = batches
            .par_iter()
            .with_max_len(1)
            .flat_map_iter(of_batch)
            .collect();
        let mut all = vec![LEAST_LOG_ODDS; self.cases.len()];
        batches
            .iter()
            .flatten()
            .zip(sorted)
            .for_each(|(&group, log_odds)| all[group] = log_odds);
        all
    }
}

pub fn log_odds(odds: Option<f64>) -> f64 {
    odds.unwrap_or(0.0).ln().max(LEAST_LOG_ODDS)
}
