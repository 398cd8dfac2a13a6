//! A forward filter over an item's age class, for one desirability and a vector's worth of decays.
//!
//! A history is uses with gaps of quiet ticks between them. Where many histories are filtered, each
//! length of gap is worked out once as a matrix, and then crossed in one step.

use std::array::from_fn;

use fearless_simd::{f64x4, prelude::*};

/// How many classes an item's possible ages are pooled in.
pub(super) const CLASSES: usize = 12;
pub(super) const LANES: usize = 4;
/// A value for each age class and decay.
pub(super) type ByClass = [[f64; LANES]; CLASSES];
type Vectors<S> = [f64x4<S>; CLASSES];

/// The classes that last one tick, so that nothing stays in them.
const FLEETING: usize = 3;
/// Keeps every probability positive, however badly the model fits a history.
const FLOOR: f64 = 1e-100;
/// Probabilities are scaled up once their total is under this, to stay well above the floor.
const LEAST_TOTAL: f64 = 1e-10;
/// Ticks between checks that the probabilities are well above the floor.
const STRETCH: u32 = 16;
/// Up to this many uses in a tick, multiplying gives their likelihood sooner than logarithms do.
const MOST_MULTIPLIED: usize = 32;

/// The probabilities of what happens to an item's age in a tick.
pub(super) struct Ageing {
    pub revives: f64,
    pub outgrows: [f64; CLASSES],
}

/// The probability of a history, and that times the expected rate, both in units of e^`log_unit`.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    pub probability: f64,
    pub weighted_rate: f64,
    pub log_unit: f64,
}

/// Ageing, times the likelihood of what was seen in a tick.
struct Tick<S: Simd> {
    stays: Vectors<S>,
    /// From the class before; or for the first class, from any.
    arrives: Vectors<S>,
}

/// Some quiet ticks, and the ageing into the tick after them. All is in units of e^`log_unit`.
struct Gap<S: Simd> {
    /// The states after it, for each class before it.
    columns: [Vectors<S>; CLASSES],
    /// The states after it, if it opens the window.
    from_prior: Vectors<S>,
    /// What each class before it adds to the probability and to the weighted rate, if it closes the window.
    worth: [Vectors<S>; 2],
    log_unit: f64,
}

pub(super) struct Filter<S: Simd> {
    prior: Vectors<S>,
    rates: Vectors<S>,
    ageing: Tick<S>,
    quiet: Tick<S>,
    /// Those of 0, 1, 2, … uses in a tick, each scaled to peak at 1.
    likelihoods: Vec<Vectors<S>>,
    /// Those of 0, 1, 2, … ticks.
    gaps: Vec<Gap<S>>,
}

/// `std::array::from_fn`, which must be inlined to get the processor's vectors.
#[inline(always)]
fn by_class<S: Simd>(of: impl Fn(usize) -> f64x4<S>) -> Vectors<S> {
    [
        of(0),
        of(1),
        of(2),
        of(3),
        of(4),
        of(5),
        of(6),
        of(7),
        of(8),
        of(9),
        of(10),
        of(11),
    ]
}

#[inline(always)]
fn load<S: Simd>(simd: S, table: &ByClass) -> Vectors<S> {
    by_class(
        #[inline(always)]
        |class| f64x4::from_slice(simd, &table[class]),
    )
}

#[inline(always)]
fn times<S: Simd>(a: &Vectors<S>, b: &Vectors<S>) -> Vectors<S> {
    by_class(
        #[inline(always)]
        |class| a[class] * b[class],
    )
}

#[inline(always)]
fn scaled<S: Simd>(a: &Vectors<S>, factor: f64) -> Vectors<S> {
    by_class(
        #[inline(always)]
        |class| a[class] * factor,
    )
}

/// Over the classes, with the youngest last, as a tick's work finishes with them.
#[inline(always)]
fn sum<S: Simd>(v: &Vectors<S>) -> f64x4<S> {
    let old = ((v[11] + v[10]) + (v[9] + v[8])) + ((v[7] + v[6]) + (v[5] + v[4]));
    (old + (v[3] + v[2])) + (v[1] + v[0])
}

#[inline(always)]
fn total<S: Simd>(vectors: &Vectors<S>) -> f64 {
    let lanes = sum(vectors);
    (lanes[0] + lanes[2]) + (lanes[1] + lanes[3])
}

#[inline(always)]
fn product<S: Simd>(columns: &[Vectors<S>; CLASSES], states: &Vectors<S>) -> Vectors<S> {
    let mut after = by_class(
        #[inline(always)]
        |class| columns[0][class] * states[0],
    );
    for (column, &state) in columns.iter().zip(states).skip(1) {
        after = by_class(
            #[inline(always)]
            |class| after[class] + column[class] * state,
        );
    }
    after
}

/// The factor that brings a `total` back to 1, if it has fallen far. It is taken out of the unit.
#[inline(always)]
fn rescaling(total: f64, log_unit: &mut f64) -> Option<f64> {
    (total < LEAST_TOTAL).then(|| {
        *log_unit += total.ln();
        1.0 / total
    })
}

#[inline(always)]
fn rescale<S: Simd>(states: &mut Vectors<S>, log_unit: &mut f64) {
    if let Some(factor) = rescaling(total(states), log_unit) {
        *states = scaled(states, factor);
    }
}

impl<S: Simd> Tick<S> {
    #[inline(always)]
    fn new(ageing: &Ageing, likelihood: &Vectors<S>) -> Self {
        let Ageing { revives, outgrows } = *ageing;
        let stays = outgrows.map(|outgrows| (1.0 - revives - outgrows).max(0.0));
        let arrives: [f64; CLASSES] =
            from_fn(|class| class.checked_sub(1).map_or(revives, |last| outgrows[last]));
        Self {
            stays: by_class(
                #[inline(always)]
                |class| likelihood[class] * stays[class],
            ),
            arrives: by_class(
                #[inline(always)]
                |class| likelihood[class] * arrives[class],
            ),
        }
    }

    #[inline(always)]
    fn after(&self, states: &Vectors<S>) -> Vectors<S> {
        by_class(
            #[inline(always)]
            |class| match class {
                0 => sum(states) * self.arrives[0] + FLOOR,
                1..FLEETING => states[class - 1] * self.arrives[class],
                _ => states[class - 1] * self.arrives[class] + states[class] * self.stays[class],
            },
        )
    }
}

impl<S: Simd> Filter<S> {
    /// With matrices for the gaps shorter than `tabulated`, for at most `most_uses` in a tick.
    #[inline(always)]
    pub(super) fn new(
        simd: S,
        ageing: &Ageing,
        prior: &ByClass,
        rates: &ByClass,
        tabulated: usize,
        most_uses: usize,
    ) -> Self {
        let unused = load(simd, &rates.map(|rates| rates.map(|rate| (-rate).exp())));
        let mut filter = Self {
            // The prior is the long run of ageing, so it is also the state a tick before the window.
            prior: load(simd, prior),
            rates: load(simd, rates),
            ageing: Tick::new(ageing, &load(simd, &[[1.0; LANES]; CLASSES])),
            quiet: Tick::new(ageing, &unused),
            likelihoods: vec![unused],
            gaps: Vec::with_capacity(tabulated),
        };
        for count in 1..=most_uses.min(MOST_MULTIPLIED) {
            // (rate ÷ k)^k e^(k − rate), from that for one use fewer.
            let (k, fewer) = (count as f64, count as f64 - 1.0);
            let factor = std::f64::consts::E / k * (fewer / k).powi(count as i32 - 1);
            let next = scaled(
                &times(&filter.likelihoods[count - 1], &filter.rates),
                factor,
            );
            filter.likelihoods.push(next);
        }
        if tabulated > 0 {
            filter.tabulate(simd, tabulated);
        }
        filter
    }

    #[inline(always)]
    fn tabulate(&mut self, simd: S, gaps: usize) {
        let (mut columns, mut log_unit) = ([self.prior; CLASSES], 0.0);
        for (class, column) in columns.iter_mut().enumerate() {
            let only = from_fn(|other| [f64::from(other == class); LANES]);
            *column = self.ageing.after(&load(simd, &only));
        }
        for _ in 0..gaps {
            let worth = [
                by_class(
                    #[inline(always)]
                    |class| sum(&columns[class]),
                ),
                by_class(
                    #[inline(always)]
                    |class| sum(&times(&columns[class], &self.rates)),
                ),
            ];
            let from_prior = product(&columns, &self.prior);
            self.gaps.push(Gap {
                columns,
                from_prior,
                worth,
                log_unit,
            });
            let factor = rescaling(total(&worth[0]), &mut log_unit).unwrap_or(1.0);
            let unused = scaled(&self.likelihoods[0], factor);
            for column in &mut columns {
                *column = self.ageing.after(&times(column, &unused));
            }
        }
    }

    /// Given the age of each tick with a use, oldest first, and how many it had.
    #[inline(always)]
    pub(super) fn evidence(&self, ticks: &[(u32, u32)], window: u32) -> Evidence {
        let (mut states, mut log_unit, mut age) = (self.prior, 0.0, window);
        for &(used, count) in ticks {
            match self.gaps.get((age - used) as usize) {
                Some(gap) if age == window => (states, log_unit) = (gap.from_prior, gap.log_unit),
                // A tick or two are quicker than a matrix.
                Some(gap) if age - used > 1 => {
                    (states, log_unit) = (product(&gap.columns, &states), log_unit + gap.log_unit)
                }
                _ => self.cross(&mut states, &mut log_unit, age - used),
            }
            states = match self.likelihoods.get(count as usize) {
                Some(likelihood) => times(&states, likelihood),
                None => times(&states, &self.likelihood_of_many(count.into())),
            };
            states[0] += FLOOR;
            rescale(&mut states, &mut log_unit);
            age = used - 1;
        }
        let (probability, weighted_rate) = match self.gaps.get(age as usize) {
            Some(Gap {
                worth,
                log_unit: log_of_part,
                ..
            }) => {
                log_unit += log_of_part;
                (
                    total(&times(&states, &worth[0])),
                    total(&times(&states, &worth[1])),
                )
            }
            None => {
                self.cross(&mut states, &mut log_unit, age);
                (total(&states), total(&times(&states, &self.rates)))
            }
        };
        Evidence {
            probability,
            weighted_rate,
            log_unit,
        }
    }

    /// Crosses a gap tick by tick.
    #[inline(always)]
    fn cross(&self, states: &mut Vectors<S>, log_unit: &mut f64, ticks: u32) {
        for tick in 1..=ticks {
            *states = self.quiet.after(states);
            if tick % STRETCH == 0 {
                rescale(states, log_unit);
            }
        }
        *states = self.ageing.after(states);
    }

    #[inline(always)]
    fn likelihood_of_many(&self, k: f64) -> Vectors<S> {
        let of = |rate: f64| (k * (rate / k).ln() + k - rate).exp();
        load(
            self.rates[0].simd,
            &from_fn(|class| from_fn(|lane| of(self.rates[class][lane]))),
        )
    }
}
