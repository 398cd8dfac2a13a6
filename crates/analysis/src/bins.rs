//! Pools neighbouring values of x into the points that are drawn and fitted.

use crate::curves::Tally;

/// How to group the values of x on a curve.
#[derive(Debug, Clone, PartialEq)]
pub enum Bins {
    /// Bins of equal width.
    Width {
        /// How many values of x a bin holds, starting from x = 1.
        width: usize,
        /// The last x that is in a bin.
        max: usize,
    },
    /// The last x of each bin, rising.
    Edges(Vec<usize>),
}

/// Neighbouring values of x, pooled into one point.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bin {
    /// Its first x.
    pub from: usize,
    /// Its last x.
    pub to: usize,
    /// The mean x of its cases.
    pub x: f64,
    /// Its cases and hits.
    pub tally: Tally,
}

impl Bins {
    /// The last x that is in a bin.
    pub fn max(&self) -> usize {
        match self {
            Self::Width { max, .. } => *max,
            Self::Edges(edges) => edges.last().copied().unwrap_or(0),
        }
    }

    fn around(&self, x: usize) -> (usize, usize) {
        match self {
            Self::Width { width, max } => {
                let width = width.max(&1);
                let before = (x - 1) / width * width;
                (before + 1, (before + width).min(*max))
            }
            Self::Edges(edges) => {
                let at = edges.partition_point(|&edge| edge < x);
                (edges[..at].last().map_or(1, |edge| edge + 1), edges[at])
            }
        }
    }

    /// The bins that have cases, from tallies in order of x.
    pub fn pool(&self, tallies: impl Iterator<Item = (usize, Tally)>) -> Vec<Bin> {
        let tallies: Vec<_> = tallies.take_while(|&(x, _)| x <= self.max()).collect();
        let bin = |members: &[(usize, Tally)]| {
            let (from, to) = self.around(members[0].0);
            let sum = |of: fn(f64, &Tally) -> f64| -> f64 {
                members.iter().map(|(x, tally)| of(*x as f64, tally)).sum()
            };
            let (cases, hits) = (sum(|_, tally| tally.cases), sum(|_, tally| tally.hits));
            Bin {
                from,
                to,
                x: sum(|x, tally| x * tally.cases) / cases,
                tally: Tally { cases, hits },
            }
        };
        tallies
            .chunk_by(|a, b| self.around(a.0) == self.around(b.0))
            .map(bin)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bins_pool_counts_at_the_mean_x() {
        let pooled = |bins: Bins| -> Vec<_> {
            let tallies = [(1, 6.0, 3.0), (2, 2.0, 1.0), (5, 4.0, 0.0), (6, 1.0, 1.0)];
            let bins = bins.pool(
                tallies
                    .map(|(x, cases, hits)| (x, Tally { cases, hits }))
                    .into_iter(),
            );
            bins.iter()
                .map(|bin| (bin.from, bin.to, bin.x, bin.tally.cases, bin.tally.hits))
                .collect()
        };
        assert_eq!(
            pooled(Bins::Width { width: 2, max: 5 }),
            [(1, 2, 1.25, 8.0, 4.0), (5, 5, 5.0, 4.0, 0.0)]
        );
        assert_eq!(
            pooled(Bins::Edges(vec![1, 5])),
            [(1, 1, 1.0, 6.0, 3.0), (2, 5, 4.0, 6.0, 1.0)]
        );
    }
}
