//! Simulated annealing. A move adds objects of a random class or removes some, and an addition that
//! overfills the cache swaps out objects of other classes. A loss is accepted with probability
//! e^(−loss ÷ temperature), and the temperature falls geometrically.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Plan, PrefetchError, Problem};

/// The last temperature, as a share of the first.
const COOLING: f64 = 1e-3;
/// The classes that one move may take objects from.
const MOST_SWAPPED: usize = 4;

/// How to anneal.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Annealing {
    /// The moves that are tried.
    pub iterations: u64,
    /// At the start, in the utilities' own unit. By default, their greatest constant.
    pub temperature: Option<f64>,
    /// Start from GREEDY's answer, and not from an empty cache.
    pub from_greedy: bool,
    /// Decides the moves.
    pub seed: u64,
}

impl Default for Annealing {
    fn default() -> Self {
        Self {
            iterations: 1_000_000,
            temperature: None,
            from_greedy: false,
            seed: 1,
        }
    }
}

struct Cache<'a> {
    problem: &'a Problem,
    taken: Vec<usize>,
    counts: Vec<u64>,
    bytes: u64,
    /// The classes that have objects in it, and where each is in that list.
    held: Vec<usize>,
    slots: Vec<usize>,
}

impl Cache<'_> {
    /// Returns the change in value.
    fn set(&mut self, class: usize, taken: usize) -> f64 {
        let (problem, of_class) = (self.problem, &self.problem.classes[class]);
        let mut change = 0.0;
        for &domain in &of_class.domains {
            let value = |counts: &[u64]| {
                problem.domains[domain]
                    .readers
                    .iter()
                    .map(|&reader| problem.value(reader, counts))
                    .sum::<f64>()
            };
            let before = value(&self.counts);
            self.counts[domain] = self.counts[domain] + taken as u64 - self.taken[class] as u64;
            change += value(&self.counts) - before;
        }
        self.hold(class, taken);
        change
    }

    fn restore(&mut self, class: usize, taken: usize) {
        for &domain in &self.problem.classes[class].domains {
            self.counts[domain] = self.counts[domain] + taken as u64 - self.taken[class] as u64;
        }
        self.hold(class, taken);
    }

    fn hold(&mut self, class: usize, taken: usize) {
        let (bytes, before) = (
            &self.problem.classes[class].bytes,
            std::mem::replace(&mut self.taken[class], taken),
        );
        self.bytes = self.bytes - bytes[before] + bytes[taken];
        if before == 0 && taken > 0 {
            self.slots[class] = self.held.len();
            self.held.push(class);
        } else if before > 0 && taken == 0 {
            let slot = self.slots[class];
            self.held.swap_remove(slot);
            if let Some(&moved) = self.held.get(slot) {
                self.slots[moved] = slot;
            }
        }
    }

    /// Makes a random move and returns its change in value. `undo` gets each class as it was.
    fn try_move(
        &mut self,
        capacity: u64,
        rng: &mut ChaCha8Rng,
        undo: &mut Vec<(usize, usize)>,
    ) -> f64 {
        let classes = &self.problem.classes;
        let class = rng.random_range(0..classes.len());
        let (taken, all) = (self.taken[class], classes[class].objects.len());
        // Any order of size is as likely, so that large classes settle as soon as small ones.
        let most = 1 << rng.random_range(0..=all.max(1).ilog2());
        let step = rng.random_range(1..=most);
        let next = if rng.random_ratio(3, 4) {
            all.min(taken + step)
        } else {
            taken.saturating_sub(step)
        };
        undo.push((class, taken));
        let mut change = self.set(class, next);
        while self.bytes > capacity && undo.len() <= MOST_SWAPPED {
            let other = self.held[rng.random_range(0..self.held.len())];
            let room =
                classes[other].bytes[self.taken[other]].saturating_sub(self.bytes - capacity);
            undo.push((other, self.taken[other]));
            change += self.set(other, classes[other].fitting(room));
        }
        if self.bytes > capacity {
            f64::NEG_INFINITY
        } else {
            change
        }
    }
}

impl Problem {
    /// The best cache that was seen, less any objects that add nothing to it.
    pub fn anneal(&self, capacity: u64, settings: Annealing) -> Result<Plan<'_>, PrefetchError> {
        let mut temperature = settings.temperature.unwrap_or(self.greatest);
        if !(0.0..f64::INFINITY).contains(&temperature) {
            return Err(PrefetchError::Invalid(format!(
                "the temperature must be a number from 0 up, not {temperature}"
            )));
        }
        let classes = self.classes.len();
        let start = self.greedy(if settings.from_greedy { capacity } else { 0 });
        let mut cache = Cache {
            problem: self,
            taken: vec![0; classes],
            counts: vec![0; self.domains.len()],
            bytes: 0,
            held: Vec::new(),
            slots: vec![0; classes],
        };
        let mut rng = ChaCha8Rng::seed_from_u64(settings.seed);
        let mut best = start.taken.clone();
        best.iter()
            .enumerate()
            .for_each(|(class, &taken)| cache.restore(class, taken));
        // The best is brought up to date only in the classes that have moved since.
        let (mut moved, mut has_moved, mut undo, mut lead) =
            (Vec::new(), vec![false; classes], Vec::new(), 0.0);
        let cooling = COOLING.powf(1.0 / settings.iterations as f64);
        for _ in (0..settings.iterations).take_while(|_| classes > 0) {
            let change = cache.try_move(capacity, &mut rng, &mut undo);
            temperature *= cooling;
            if change < 0.0 && rng.random::<f64>() >= (change / temperature).exp() {
                undo.drain(..)
                    .rev()
                    .for_each(|(class, taken)| cache.restore(class, taken));
                continue;
            }
            moved.extend(
                undo.drain(..)
                    .map(|(class, _)| class)
                    .filter(|&class| !std::mem::replace(&mut has_moved[class], true)),
            );
            lead += change;
            if lead > 0.0 {
                lead = 0.0;
                moved.drain(..).for_each(|class| {
                    (best[class], has_moved[class]) = (cache.taken[class], false)
                });
            }
        }
        best.iter()
            .enumerate()
            .for_each(|(class, &taken)| cache.restore(class, taken));
        for class in 0..classes {
            while let taken @ 1.. = cache.taken[class] {
                if cache.set(class, taken - 1) < 0.0 {
                    cache.restore(class, taken);
                    break;
                }
            }
        }
        // Changes are summed with rounding, so the last word goes to the true values.
        let best = Plan {
            problem: self,
            taken: cache.taken,
        };
        Ok(if best.value() > start.value() {
            best
        } else {
            start
        })
    }
}
