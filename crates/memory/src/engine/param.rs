//! A parameter: its name, range and default stand once, in its model's or policy's file.

/// One parameter of a policy or model.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Param {
    #[doc(hidden)]
    pub name: &'static str,
    /// For a choice, the index of the default.
    #[doc(hidden)]
    pub default: f64,
    #[doc(hidden)]
    pub domain: Domain,
    #[doc(hidden)]
    pub help: &'static str,
}

/// The values that a parameter can take. Numbers have a least and a greatest.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Domain {
    Number(f64, f64),
    /// A number that may be given, and is never fitted.
    Held(f64, f64),
    Whole(f64, f64),
    Choice(&'static [&'static str]),
    /// A multiple of a cache's size, as in `2x`. `resident` is 0, and `full` is infinite.
    History,
    /// Another policy, with the default.
    Policy(&'static str),
    Predictor(&'static str),
}

impl Param {
    #[doc(hidden)]
    pub const fn number(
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
            Domain::Number(low, high) | Domain::Held(low, high) => {
                format!("a number from {} to {}", short(low), short(high))
            }
            Domain::Whole(low, high) => format!("a whole number from {low} to {high}"),
            Domain::Choice(choices) => choices.join(" or "),
            Domain::History => "full, resident, or a multiple of the size such as 2x".to_owned(),
            Domain::Policy(_) => "a policy".to_owned(),
            Domain::Predictor(_) => "a predictor".to_owned(),
        }
    }

    pub(crate) fn show(&self, value: f64) -> String {
        match self.domain {
            Domain::Choice(choices) => choices[value as usize].to_owned(),
            Domain::History if value == 0.0 => "resident".to_owned(),
            Domain::History if value.is_infinite() => "full".to_owned(),
            Domain::History => short(value) + "x",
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
            Domain::Number(low, high) | Domain::Held(low, high) => within(low, high),
            Domain::Whole(low, high) => {
                within(low, high).filter(|value: &f64| value.fract() == 0.0)
            }
            Domain::Choice(choices) => {
                let index = choices.iter().position(|&choice| choice == text)?;
                Some(index as f64)
            }
            Domain::History => match text {
                "resident" => Some(0.0),
                "full" => Some(f64::INFINITY),
                _ => (text.strip_suffix('x')?.parse().ok())
                    .filter(|multiple| (0.0..f64::INFINITY).contains(multiple)),
            },
            Domain::Policy(_) | Domain::Predictor(_) => None,
        }
    }
}

/// A numeric parameter that a spec leaves open, and that can therefore be fitted.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FreeParam {
    /// Its key.
    pub name: &'static str,
    /// Its default.
    pub default: f64,
    /// Its least value.
    pub low: f64,
    /// Its greatest value.
    pub high: f64,
}

impl FreeParam {
    /// For a [`CustomModel`](crate::CustomModel). A fit starts from the `default`.
    pub const fn new(name: &'static str, default: f64, low: f64, high: f64) -> Self {
        Self {
            name,
            default,
            low,
            high,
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
