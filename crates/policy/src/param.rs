//! A parameter: its name, range and default stand once, in its policy's file.

/// One parameter of a policy or model.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Param {
    pub(crate) name: &'static str,
    /// For a choice, the index of the default.
    pub(crate) default: f64,
    pub(crate) domain: Domain,
    pub(crate) help: &'static str,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Domain {
    Number(f64, f64),
    Whole(f64, f64),
    Choice(&'static [&'static str]),
    /// Another policy, with the default.
    Policy(&'static str),
    Predictor(&'static str),
}

impl Param {
    pub(crate) const fn number(
        name: &'static str,
        default: f64,
        low: f64,
        high: f64,
        help: &'static str,
    ) -> Self {
        Self {
            name,
            default,
            domain: Domain::Number(low, high),
            help,
        }
    }

    /// The key in `policy:key=value`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it does.
    pub fn help(&self) -> &'static str {
        self.help
    }

    /// The default, as it would be typed.
    pub fn default_value(&self) -> String {
        self.default_text()
            .map_or_else(|| self.show(self.default), str::to_owned)
    }

    /// The default of a parameter whose value is itself a spec.
    pub(crate) fn default_text(&self) -> Option<&'static str> {
        match self.domain {
            Domain::Policy(text) | Domain::Predictor(text) => Some(text),
            _ => None,
        }
    }

    /// The values it takes, in words.
    pub fn range(&self) -> String {
        match self.domain {
            Domain::Number(low, high) => format!("a number from {} to {}", short(low), short(high)),
            Domain::Whole(low, high) => format!("a whole number from {low} to {high}"),
            Domain::Choice(choices) => choices.join(" or "),
            Domain::Policy(_) => "a policy".to_owned(),
            Domain::Predictor(_) => "a predictor".to_owned(),
        }
    }

    pub(crate) fn show(&self, value: f64) -> String {
        match self.domain {
            Domain::Choice(choices) => choices[value as usize].to_owned(),
            _ => short(value),
        }
    }

    pub(crate) fn parse(&self, text: &str) -> Option<f64> {
        let within = |low, high| {
            text.parse()
                .ok()
                .filter(|value| (low..=high).contains(value))
        };
        match self.domain {
            Domain::Number(low, high) => within(low, high),
            Domain::Whole(low, high) => {
                within(low, high).filter(|value: &f64| value.fract() == 0.0)
            }
            Domain::Choice(choices) => {
                let index = choices.iter().position(|&choice| choice == text)?;
                Some(index as f64)
            }
            Domain::Policy(_) | Domain::Predictor(_) => None,
        }
    }
}

/// With an exponent, where that saves a run of zeros.
fn short(value: f64) -> String {
    let plain = value == 0.0 || (1e-4..1e6).contains(&value.abs());
    if plain {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}
