//! GREEDY: add the fitting object with the most added value per byte, until none fits or adds value.
//!
//! As in the paper's matrix form, each domain has an added value, that of one more of its objects, and
//! an object's is the sum over its domains. Here only each class's smallest object competes, and a step
//! recomputes only the domains and classes that it can have changed.

use crate::problem::Domain;
use crate::{Plan, Problem};

/// The bits of its value per byte, which are in the same order, then the object's number inverted, so
/// that the lowest wins, then its class. It is 0 for no bid.
type Bid = u128;

/// A tournament between the classes. The root is at 1, and the leaves are the second half.
struct Bids(Vec<Bid>);

impl Bids {
    fn set(&mut self, class: usize, mut bid: Bid) {
        let mut node = self.0.len() / 2 + class;
        while node > 0 && self.0[node] != bid {
            self.0[node] = bid;
            bid = bid.max(self.0[node ^ 1]);
            node /= 2;
        }
    }

    fn winner(&self) -> Option<usize> {
        (self.0[1] != 0).then_some(self.0[1] as u32 as usize)
    }
}

struct Greedy<'a> {
    problem: &'a Problem,
    taken: Vec<usize>,
    counts: Vec<u64>,
    /// For each domain.
    added: Vec<f64>,
    room: u64,
}

impl Greedy<'_> {
    fn added_value(&mut self, domain: usize) -> f64 {
        let problem = self.problem;
        let change = |&reader: &usize| {
            let before = problem.value(reader, &self.counts);
            self.counts[domain] += 1;
            let after = problem.value(reader, &self.counts);
            self.counts[domain] -= 1;
            after - before
        };
        problem.domains[domain].readers.iter().map(change).sum()
    }

    fn bid(&self, class: usize) -> Bid {
        let (of_class, next) = (&self.problem.classes[class], self.taken[class]);
        let added: f64 = of_class
            .domains
            .iter()
            .map(|&domain| self.added[domain])
            .sum();
        let size = of_class
            .size(next)
            .filter(|&size| size <= self.room && added > 0.0);
        size.map_or(0, |size| {
            let value = (added / size as f64).to_bits();
            Bid::from(value) << 64 | Bid::from(!of_class.objects[next]) << 32 | class as Bid
        })
    }
}

impl Problem {
    /// Whether some object lies in two domains that one utility depends on. GREEDY's sum over the domains
    /// may then be more or less than the object really adds.
    pub fn can_mislead_greedy(&self) -> bool {
        self.classes.iter().any(|class| {
            let mut readers: Vec<usize> = class
                .domains
                .iter()
                .flat_map(|&domain| &self.domains[domain].readers)
                .copied()
                .collect();
            readers.sort_unstable();
            readers.windows(2).any(|pair| pair[0] == pair[1])
        })
    }

    /// Among equals, the object that is first in the catalogue is taken.
    pub fn greedy(&self, capacity: u64) -> Plan<'_> {
        let (domains, classes) = (self.domains.len(), self.classes.len());
        let mut greedy = Greedy {
            problem: self,
            taken: vec![0; classes],
            counts: vec![0; domains],
            added: Vec::new(),
            room: capacity,
        };
        greedy.added = (0..domains)
            .map(|domain| greedy.added_value(domain))
            .collect();
        let (mut bids, mut classes_in) = (
            Bids(vec![0; 2 * classes.next_power_of_two()]),
            vec![Vec::new(); domains],
        );
        for (at, class) in self.classes.iter().enumerate() {
            class
                .domains
                .iter()
                .for_each(|&domain| classes_in[domain].push(at));
            bids.set(at, greedy.bid(at));
        }
        // For each domain, those whose added value its count has a say in.
        let affected = |domain: usize| {
            let readers = self.domains[domain].readers.iter();
            let mut affected: Vec<usize> = readers
                .flat_map(|&reader| &self.domains[reader].reads)
                .copied()
                .collect();
            affected.sort_unstable();
            affected.dedup();
            affected
        };
        let affected: Vec<Vec<usize>> = (0..domains).map(affected).collect();

        let is_near_a_kink = |domain: &Domain| domain.is_near_a_kink(0);
        let mut near_a_kink: Vec<bool> = self.domains.iter().map(is_near_a_kink).collect();
        while let Some(class) = bids.winner() {
            let of_class = &self.classes[class];
            // It may have ceased to fit since it was made.
            if let Some(size) = of_class
                .size(greedy.taken[class])
                .filter(|&size| size <= greedy.room)
            {
                greedy.room -= size;
                greedy.taken[class] += 1;
                for &domain in &of_class.domains {
                    greedy.counts[domain] += 1;
                    near_a_kink[domain] =
                        self.domains[domain].is_near_a_kink(greedy.counts[domain]);
                }
                let pairs = of_class
                    .domains
                    .iter()
                    .flat_map(|&grown| affected[grown].iter().map(move |&other| (grown, other)));
                for (_, domain) in
                    pairs.filter(|&(grown, other)| near_a_kink[grown] || near_a_kink[other])
                {
                    let added = greedy.added_value(domain);
                    if std::mem::replace(&mut greedy.added[domain], added) != added {
                        classes_in[domain]
                            .iter()
                            .for_each(|&other| bids.set(other, greedy.bid(other)));
                    }
                }
            }
            bids.set(class, greedy.bid(class));
        }
        Plan {
            problem: self,
            taken: greedy.taken,
        }
    }
}
