//! The best cache, by trying every number of objects of every class.

use crate::{Plan, PrefetchError, Problem};

/// Caches times domains, which is a few seconds' work.
const MOST_WORK: u64 = 400_000_000;

impl Problem {
    /// Among caches of equal value, one of the fewest bytes. It refuses a problem with too many.
    pub fn exact(&self, capacity: u64) -> Result<Plan<'_>, PrefetchError> {
        let most = MOST_WORK / (self.domains.len() + self.classes.len()).max(1) as u64;
        let (mut taken, mut counts, mut bytes) =
            (vec![0; self.classes.len()], vec![0; self.domains.len()], 0);
        let mut best = (0.0, 0, taken.clone());
        for _ in 0..most {
            // As an odometer turns: the first class that can take one more does, and those before it empty.
            let mut turned = false;
            for (class, taken) in self.classes.iter().zip(&mut taken) {
                let next = class.size(*taken).filter(|&size| size <= capacity - bytes);
                let now = if next.is_some() { *taken + 1 } else { 0 };
                class.domains.iter().for_each(|&domain| {
                    counts[domain] = counts[domain] + now as u64 - *taken as u64
                });
                bytes = bytes - class.bytes[*taken] + class.bytes[now];
                (*taken, turned) = (now, next.is_some());
                if turned {
                    break;
                }
            }
            if !turned {
                return Ok(Plan {
                    problem: self,
                    taken: best.2,
                });
            }
            let value: f64 = (0..self.domains.len())
                .map(|domain| self.value(domain, &counts))
                .sum();
            if value > best.0 || (value == best.0 && bytes < best.1) {
                best = (value, bytes, taken.clone());
            }
        }
        Err(PrefetchError::TooLarge(most))
    }
}
