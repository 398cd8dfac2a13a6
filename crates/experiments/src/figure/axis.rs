//! An axis as a figure describes it.

use needodds_policy::Capacity;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Scale {
    Linear,
    Log,
    /// Spreads out small values and, unlike a log scale, has a place for 0 and below.
    Root,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    pub(super) title: String,
    pub(super) scale: Scale,
    /// Values that the limits take in, whatever the data.
    pub(super) covers: Vec<f64>,
    /// Ticks to use in place of round numbers.
    pub(super) marks: Vec<f64>,
    /// The labels of lines at 0, −1, −2 and so on.
    pub(super) rows: Vec<String>,
    /// Where a reference line is drawn.
    pub(super) rule: Option<f64>,
    pub(super) whole: bool,
    pub(super) in_bytes: bool,
    /// Tells apart axes that are otherwise equal.
    group: String,
    pub(super) free: bool,
}

impl Axis {
    pub fn linear(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            scale: Scale::Linear,
            covers: Vec::new(),
            marks: Vec::new(),
            rows: Vec::new(),
            rule: None,
            whole: false,
            in_bytes: false,
            group: String::new(),
            free: false,
        }
    }

    pub fn log(title: &str) -> Self {
        Self {
            scale: Scale::Log,
            ..Self::linear(format!("{title} (log scale)"))
        }
    }

    pub fn root(title: &str) -> Self {
        Self {
            scale: Scale::Root,
            ..Self::linear(format!("{title} (square-root scale)")).covering(&[0.0])
        }
    }

    /// A labelled line for each of some things, from the top down.
    pub fn rows(labels: Vec<String>) -> Self {
        let ends = [0.2, 0.8 - labels.len() as f64];
        Self {
            rows: labels,
            ..Self::linear("").covering(&ends)
        }
    }

    pub fn titled(self, title: &str) -> Self {
        Self {
            title: title.to_owned(),
            ..self
        }
    }

    pub fn ruled_at(self, value: f64) -> Self {
        Self {
            rule: Some(value),
            ..self.covering(&[value])
        }
    }

    pub fn covering(mut self, values: &[f64]) -> Self {
        self.covers.extend(values);
        self
    }

    /// Limits from its own panel's data alone.
    pub fn free(self) -> Self {
        Self { free: true, ..self }
    }

    /// Ticks at these values, as far as there is room.
    pub fn marked(self, marks: &[f64]) -> Self {
        Self {
            marks: marks.to_vec(),
            ..self
        }
    }

    /// Limits shared only with the panels of one group.
    pub fn shared_by(self, group: &str) -> Self {
        Self {
            group: group.to_owned(),
            ..self
        }
    }

    /// Ticks at whole numbers only.
    pub fn whole(self) -> Self {
        Self {
            whole: true,
            ..self
        }
    }

    /// An axis of cache sizes, with ticks at powers of 2 if that is what they are.
    pub fn sizes(sizes: &[usize]) -> Self {
        let mut axis = Self::log("Cache size, items").whole();
        if sizes.len() == 1 || sizes.iter().all(|size| size.is_power_of_two()) {
            axis.marks = sizes.iter().map(|&size| size as f64).collect();
        }
        axis
    }

    /// As [`Self::sizes`], for rising capacities that are all in items or all in bytes.
    pub fn capacities(capacities: &[Capacity]) -> Self {
        let amounts: Vec<usize> = capacities
            .iter()
            .map(|size| size.amount() as usize)
            .collect();
        let mut axis = Self::sizes(&amounts);
        if let (Some(&Capacity::Bytes(least)), Some(most)) = (capacities.first(), capacities.last())
        {
            axis = axis.titled("Cache size (log scale)");
            axis.in_bytes = true;
            // Sizes such as 1MB and 10MB keep the decimal ticks.
            let is_decimal = amounts.iter().all(|amount| amount.is_multiple_of(1000));
            if axis.marks.is_empty() && !is_decimal && most.amount() / least >= 4 {
                let powers = (least - 1).checked_ilog2().map_or(0, |power| power + 1)
                    ..=most.amount().ilog2();
                axis.marks = powers.map(|power| f64::from(power).exp2()).collect();
            }
        }
        axis
    }

    pub(super) fn scaled(&self, value: f64) -> Option<f64> {
        let scaled = match self.scale {
            Scale::Linear => value,
            Scale::Log => value.log10(),
            Scale::Root => value.abs().sqrt().copysign(value),
        };
        scaled.is_finite().then_some(scaled)
    }
}
