//! An item's old uses, merged into clusters that are short for their age. A sum of a power of the ages
//! is then bracketed in a time that grows only with the logarithm of the history's span.

/// A cluster spans at most this share of its age.
const WIDEST: f64 = 1.0 / 8.0;

/// What the uses that are only bounded may add to a sum, as a share of it.
const NEGLIGIBLE: f64 = 1e-3;

#[derive(Clone, Copy)]
struct Cluster {
    first: f64,
    last: f64,
    count: f64,
    mean: f64,
    /// Σ (time − mean)².
    squares: f64,
}

/// Oldest first.
#[derive(Default)]
pub(crate) struct Clusters(Vec<Cluster>);

impl Clusters {
    /// Adds uses that are later than all so far, and merges what has grown old enough by `now`.
    pub fn add(&mut self, times: impl Iterator<Item = f64>, now: f64) {
        self.0.extend(times.map(|time| Cluster {
            first: time,
            last: time,
            count: 1.0,
            mean: time,
            squares: 0.0,
        }));
        self.0.dedup_by(|later, earlier| {
            let merges = later.last - earlier.first <= WIDEST * (now - later.last);
            if merges {
                let (count, gap) = (earlier.count + later.count, later.mean - earlier.mean);
                earlier.squares += later.squares + gap * gap * earlier.count * later.count / count;
                earlier.mean += gap * later.count / count;
                (earlier.count, earlier.last) = (count, later.last);
            }
            merges
        });
    }

    /// Adds the least and the greatest that Σ age^(1−x) and Σ age^(−x) can be.
    ///
    /// By Taylor's theorem a cluster's sum is count × f(mean age) + squares ÷ 2 × f″(some age in it),
    /// and over a cluster f″ changes by at most a known factor.
    pub fn add_moments(&self, x: f64, now: f64, [ages, weights]: &mut [[f64; 2]; 2]) {
        let most = (1.0 + WIDEST).powf(x + 2.0);
        let mut left: f64 = self.0.iter().map(|cluster| cluster.count).sum();
        for cluster in self.0.iter().rev() {
            let age = now - cluster.mean;
            let (weight, spread) = (age.powf(-x), x * cluster.squares / (2.0 * age * age));
            for (sum, term, bend) in [
                (&mut *ages, age * weight, x - 1.0),
                (&mut *weights, weight, x + 1.0),
            ] {
                let (a, b) = (bend * spread / most, bend * spread * most);
                *sum = [
                    sum[0] + term * (cluster.count + a.min(b)),
                    sum[1] + term * (cluster.count + a.max(b)),
                ];
            }
            // With a steep x, all the older ones soon weigh next to nothing.
            left -= cluster.count;
            if x >= 1.0 && left * age * weight < NEGLIGIBLE * ages[0] {
                ages[1] += left * age * weight;
                weights[1] += left * weight;
                return;
            }
        }
    }
}
