//! An option is declared once, in a table. The command line makes a flag of it (`--max-cases`), and
//! experiment files and Python a key (`max_cases`).

use anyhow::{Context, Result};
use serde_json::{Map, Value};

/// Takes a value as it was typed.
type Setter<Settings> = fn(&mut Settings, &str) -> Result<()>;

/// The text is what `--help` calls the value.
pub enum Takes<Settings> {
    /// In a file, true or false.
    Nothing(fn(&mut Settings) -> &mut bool),
    Value(&'static str, Setter<Settings>),
    /// A value that can be read back, so that `--help` gives its default and `run.json` always has it.
    Recorded(&'static str, Setter<Settings>, fn(&Settings) -> Value),
    /// The setter is called for each member.
    List(&'static str, Setter<Settings>),
}

pub struct Declared<Settings> {
    pub key: &'static str,
    pub help: &'static str,
    pub takes: Takes<Settings>,
}

pub const fn option<Settings>(
    key: &'static str,
    help: &'static str,
    takes: Takes<Settings>,
) -> Declared<Settings> {
    Declared { key, help, takes }
}

impl<Settings> Declared<Settings> {
    /// The option's value in these settings, if it is recorded and has one.
    pub fn recorded(&self, settings: &Settings) -> Option<Value> {
        match self.takes {
            Takes::Recorded(_, _, get) => Some(get(settings)).filter(|value| !value.is_null()),
            _ => None,
        }
    }
}

/// A table of options.
pub trait Options {
    type Settings: Default + 'static;
    /// What `--help` lists them under.
    const HEADING: Option<&'static str> = None;

    fn all() -> impl Iterator<Item = &'static Declared<Self::Settings>>;

    fn keys() -> Vec<&'static str> {
        Self::all().map(|option| option.key).collect()
    }
}

/// The options of a table that a user gave, by any door.
pub struct Chosen<Table: Options>(pub Vec<Choice<Table::Settings>>);

pub struct Choice<Settings: 'static> {
    pub option: &'static Declared<Settings>,
    /// One value, unless the option takes a list.
    pub typed: Vec<String>,
    /// What an error calls it: the flag, or the file, line and key.
    pub place: String,
}

impl<Table: Options> Chosen<Table> {
    pub fn apply(&self, settings: &mut Table::Settings) -> Result<()> {
        for Choice {
            option,
            typed,
            place,
        } in &self.0
        {
            for typed in typed {
                match option.takes {
                    Takes::Nothing(flag) => *flag(settings) = typed == "true",
                    Takes::Value(_, setter)
                    | Takes::Recorded(_, setter, _)
                    | Takes::List(_, setter) => {
                        setter(settings, typed).with_context(|| place.clone())?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The defaults, with these options applied.
    pub fn settings(&self) -> Result<Table::Settings> {
        let mut settings = Table::Settings::default();
        self.apply(&mut settings).map(|()| settings)
    }

    /// As an experiment file's keys and values.
    pub fn written(&self) -> Map<String, Value> {
        let written = |Choice { option, typed, .. }: &Choice<_>| {
            let value = match option.takes {
                Takes::Nothing(_) => (typed[0] == "true").into(),
                Takes::Value(..) | Takes::Recorded(..) => typed[0].clone().into(),
                Takes::List(..) => typed.clone().into(),
            };
            (option.key.to_owned(), value)
        };
        self.0.iter().map(written).collect()
    }
}

pub fn set<T>(slot: &mut T, value: T) -> Result<()> {
    *slot = value;
    Ok(())
}
