//! Cases as a predictor sees them: the ages of an item's uses in the window, or in all of the past.

use std::sync::{Arc, OnceLock};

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
    pub day: u32,
    pub needed: bool,
}

/// One item's uses before a day, as a stretch of `Histories::use_days`.
#[derive(Clone, Copy)]
struct History {
    start: u32,
    end: u32,
    day: u32,
    /// How many days the model sees.
    window: u32,
}

/// The cases of some target days, in groups that share a history.
pub(super) struct Histories {
    pub days: usize,
    /// The day of every use, item by item.
    use_days: Arc<[u32]>,
    groups: Vec<History>,
    /// Batches of the groups by their numbers of uses and of days with one, the order that models are quickest in.
    alike_together: OnceLock<Vec<Vec<usize>>>,
    pub cases: Vec<f64>,
    pub hits: Vec<f64>,
    /// Group by group. A sample has none.
    pub members: Vec<Member>,
    member_starts: Vec<usize>,
}

impl Histories {
    fn empty(use_days: Arc<[u32]>, days: usize) -> Self {
        Self {
            days,
            use_days,
            groups: Vec::new(),
            alike_together: OnceLock::new(),
            cases: Vec::new(),
            hits: Vec::new(),
            members: Vec::new(),
            member_starts: vec![0],
        }
    }

    /// `targets` are in order. With `whole_past`, a history goes back beyond the window.
    pub(super) fn of(windows: &Windows, targets: &[usize], whole_past: bool) -> Self {
        let (trace, calendar) = (windows.trace(), windows.calendar());
        let mut by_item = vec![Vec::new(); trace.items()];
        for day in 0..calendar.days() {
            for &item in &trace.requests()[calendar.events(day)] {
                by_item[item as usize].push(day as u32);
            }
        }
        let mut starts = vec![0];
        starts.extend(by_item.iter().scan(0, |end, days_used| {
            *end += days_used.len() as u32;
            Some(*end)
        }));
        let mut this = Self::empty(by_item.concat().into(), targets.len());
        let mut pooled: HashMap<([u32; MOST_POOLED], u32), usize> = HashMap::default();
        let lifetimes = trace.lifetimes();
        windows.for_each(|day, cases| {
            if targets.binary_search(&day).is_err() {
                return;
            }
            for case in cases {
                let past = day - lifetimes[trace.group(case.item) as usize].start;
                let (day, window) = (
                    day as u32,
                    if whole_past { past } else { windows.length() } as u32,
                );
                let (days_used, first) = (&by_item[case.item as usize], starts[case.item as usize]);
                let end = first + days_used.partition_point(|&used| used < day) as u32;
                let start = if whole_past { first } else { end - case.uses };
                let history = History {
                    start,
                    end,
                    day,
                    window,
                };
                let group = match this.use_days(history) {
                    used if used.len() > MOST_POOLED => this.new_group(history),
                    used => {
                        let ages = std::array::from_fn(|at| {
                            used.get(at).map_or(0, |use_day| day - use_day)
                        });
                        *pooled
                            .entry((ages, window))
                            .or_insert_with(|| this.new_group(history))
                    }
                };
                this.cases[group] += 1.0;
                this.hits[group] += f64::from(case.needed);
                this.members.push(Member {
                    group: group as u32,
                    item: case.item,
                    day,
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

    fn new_group(&mut self, history: History) -> usize {
        self.groups.push(history);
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
        let mut sample = Self::empty(self.use_days.clone(), self.days);
        let mut seen = [0_usize; 3];
        for (group, &history) in self.groups.iter().enumerate() {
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
                let kept = sample.new_group(history);
                (sample.cases[kept], sample.hits[kept]) =
                    (cases * every as f64, hits * every as f64);
            }
        }
        Some(sample)
    }

    fn use_days(&self, history: History) -> &[u32] {
        &self.use_days[history.start as usize..history.end as usize]
    }

    /// The groups of a batch share a window.
    fn batches(&self) -> Vec<Vec<usize>> {
        let mut order: Vec<usize> = (0..self.groups.len()).collect();
        order.sort_by_cached_key(|&group| {
            let (history, used) = (self.groups[group], self.use_days(self.groups[group]));
            (
                history.window,
                used.len(),
                used.chunk_by(|a, b| a == b).count(),
            )
        });
        let mut uses = 0;
        let numbered = Vec::from_iter(order.iter().map(|&group| {
            uses += self.use_days(self.groups[group]).len();
            ((uses / BATCH, self.groups[group].window), group)
        }));
        let batches = numbered.chunk_by(|a, b| a.0 == b.0);
        batches
            .map(|batch| batch.iter().map(|numbered| numbered.1).collect())
            .collect()
    }

    /// The model's prediction for each group, unless it has none for some.
    pub(super) fn log_odds(&self, model: &ModelSpec) -> Option<Vec<f64>> {
        let batches = self.alike_together.get_or_init(|| self.batches());
        let predictor = model.predictor();
        let of_batch = |groups: &Vec<usize>| {
            let (mut ages, mut ends) = (Vec::with_capacity(BATCH), vec![0]);
            for history in groups.iter().map(|&group| self.groups[group]) {
                let used = self.use_days(history).iter();
                ages.extend(used.map(|used| f64::from(history.day - used)));
                ends.push(ages.len());
            }
            let histories = Vec::from_iter(ends.windows(2).map(|ends| &ages[ends[0]..ends[1]]));
            predictor.odds_of_each(&histories, self.groups[groups[0]].window.into())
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
