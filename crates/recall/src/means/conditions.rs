//! A table of condition means.

/// One row of a table of means.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Condition {
    /// What tables call it.
    pub name: String,
    /// The ages of its studies at the test, oldest first.
    pub ages: Vec<f64>,
    /// The percentage recalled.
    pub percent: f64,
    /// The number of trials that it is the mean of.
    pub count: Option<f64>,
    /// Whether it is only predicted, and not fitted.
    pub held_out: bool,
    /// The gap and the delay, if the table gave the schedule that way. Without a delay, the test ends the gap.
    pub spacing: Option<(f64, Option<f64>)>,
}

impl Condition {
    /// One to fit, without a count.
    pub fn new(name: impl Into<String>, ages: Vec<f64>, percent: f64) -> Self {
        Self {
            name: name.into(),
            ages,
            percent,
            count: None,
            held_out: false,
            spacing: None,
        }
    }
}

/// Conditions that are fitted together, such as those of one experiment.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// What tables call it.
    pub name: String,
    /// The unit of its ages, in seconds.
    pub unit: f64,
    /// Its conditions.
    pub conditions: Vec<Condition>,
}

/// What a gap of 0 days stands for: such a gap is a few minutes, which we take as three.
pub const SHORTEST_GAP: f64 = 3.0 / (24.0 * 60.0);
