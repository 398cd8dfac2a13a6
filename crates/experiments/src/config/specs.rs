//! Keys that hold policies or models.

use std::fmt::Display;

use anyhow::{Result, anyhow, ensure};
use needodds_corpus::Trace;
use needodds_policy::{Capacity, ModelSpec, PolicySpec};
use serde_json::Value;

use super::keys::repeats;
use super::{Document, Entry, Located};
use crate::input::warn_of_unused_predictions;
use crate::wording::{parse_model, parse_policy};

/// Each policy is a panel or a line, so a grid this large is nearly always a slip.
const MAX_GRID: usize = 200;

/// The policies to compare, and how many seeds a random one is averaged over.
pub struct Policies {
    list: Vec<Located<PolicySpec>>,
    pub repeats: usize,
}

impl Policies {
    pub fn read(document: &Document) -> Result<Self> {
        Self::of(document, "policies", &[])
    }

    /// From another key, which is required unless it has a `default`.
    pub fn of(document: &Document, key: &str, default: &[&str]) -> Result<Self> {
        let unplaced = |typed: &&str| {
            let (value, place) = (parse_policy(typed)?, format!("the default {key}"));
            Ok(Located { value, place })
        };
        let list = match document.get(key) {
            None if !default.is_empty() => default.iter().map(unplaced).collect::<Result<_>>()?,
            _ => specs(document, key, policy_parser(document))?,
        };
        document.note(
            key,
            list.iter()
                .map(|policy| policy.value.in_full())
                .collect::<Value>(),
        );
        Ok(Self {
            list,
            repeats: repeats(document)?,
        })
    }

    pub fn all(&self) -> impl Iterator<Item = &PolicySpec> {
        self.list.iter().map(|policy| &policy.value)
    }

    /// Each policy with each of these histories.
    pub fn with_histories(&self, multiples: &[f64]) -> Result<Vec<PolicySpec>> {
        let bounded = |policy: &PolicySpec, multiple: f64| {
            ensure!(
                policy.history().is_some(),
                "`{policy}` takes no `history`; list it among the `rivals`"
            );
            policy.with_history(multiple).map_err(|_| {
                anyhow!("`{policy}` has its `history` given twice; leave it to `multiples`")
            })
        };
        let pairs = self
            .list
            .iter()
            .flat_map(|policy| multiples.iter().map(move |&multiple| (policy, multiple)));
        pairs
            .map(|(policy, multiple)| policy.check(|policy| bounded(policy, multiple)))
            .collect()
    }

    /// The policies, if they can all run on the trace.
    pub fn on(&self, trace: &Trace) -> Result<Vec<PolicySpec>> {
        self.at(trace, Capacity::Items(1))
    }

    /// The same, at a capacity that may be in bytes.
    pub fn at(&self, trace: &Trace, capacity: Capacity) -> Result<Vec<PolicySpec>> {
        warn_of_unused_predictions(trace, self.all());
        let checked = |policy: &PolicySpec| {
            policy
                .check_capacity(trace, capacity)
                .map(|()| policy.clone())
        };
        self.list
            .iter()
            .map(|policy| policy.check(checked))
            .collect()
    }
}

fn policy_parser(document: &Document) -> fn(&str) -> Result<PolicySpec> {
    match document.is_version_1() {
        true => |typed| Ok(parse_policy(typed)?.in_version_1()),
        false => parse_policy,
    }
}

/// Reads a key that holds one policy.
pub fn policy(document: &Document, key: &str, default: &str) -> Result<Located<PolicySpec>> {
    let typed = document.setting(key, default.to_owned(), |entry| entry.text())?;
    Ok(Located {
        value: typed.check(|typed| policy_parser(document)(typed))?,
        place: typed.place,
    })
}

/// They are recorded as typed, since a parameter that is spelt out is not fitted.
pub fn models(document: &Document) -> Result<Vec<ModelSpec>> {
    models_by(document, parse_model)
}

/// The same, for models of any kind.
pub fn models_by<T: Display>(document: &Document, parse: fn(&str) -> Result<T>) -> Result<Vec<T>> {
    let models = specs(document, "models", parse)?.into_iter();
    let models: Vec<T> = models.map(|model| model.value).collect();
    document.note("models", models.iter().map(T::to_string).collect::<Value>());
    Ok(models)
}

/// Reads a list of policies or models.
fn specs<T: Display>(
    document: &Document,
    key: &str,
    parse: fn(&str) -> Result<T>,
) -> Result<Vec<Located<T>>> {
    let most = document
        .get("max_grid")
        .map_or(Ok(MAX_GRID), |entry| entry.whole(1..=2000))?;
    let mut list: Vec<Located<T>> = Vec::new();
    for entry in document
        .require(key, "[\"as91\", \"actr\"]")?
        .some_members()?
    {
        for typed in expand(entry, parse, most)? {
            let spec = entry.located(parse(&typed))?;
            if list
                .iter()
                .any(|other| other.value.to_string() == spec.value.to_string())
            {
                return Err(entry.fault(format!("`{typed}` is listed twice")));
            }
            list.push(spec);
        }
        within_limit(entry, most, list.len())?;
    }
    Ok(list)
}

/// A string, or every combination of a table's values.
fn expand<T>(entry: Entry, parse: fn(&str) -> Result<T>, most: usize) -> Result<Vec<String>> {
    let Some(settings) = entry.entries() else {
        return Ok(vec![entry.text()?]);
    };
    let name = settings.iter().find(|setting| setting.key == "name");
    let name =
        name.ok_or_else(|| entry.fault("a table needs a `name`, as in { name = \"as91\" }"))?;
    let mut grid = vec![name.text()?];
    name.located(parse(&grid[0]))?;
    for setting in settings.iter().filter(|setting| setting.key != "name") {
        let mut parts = Vec::new();
        for value in setting.some_members()? {
            let typed = value.typed()?;
            let is_nested = typed.contains(':') && !typed.starts_with('(');
            let part = if is_nested {
                format!(":{}=({typed})", setting.key)
            } else {
                format!(":{}={typed}", setting.key)
            };
            // Checked here, where the line is the value's own. A sigma needs its predictor beside it.
            let beside = if setting.key == "sigma" && !grid[0].contains("predictor=") {
                ":predictor=noisy"
            } else {
                ""
            };
            value.located(parse(&format!("{}{beside}{part}", grid[0])))?;
            parts.push(part);
        }
        within_limit(entry, most, grid.len() * parts.len())?;
        grid = grid
            .iter()
            .flat_map(|start| parts.iter().map(move |part| format!("{start}{part}")))
            .collect();
    }
    Ok(grid)
}

fn within_limit(entry: Entry, most: usize, policies: usize) -> Result<()> {
    if policies > most {
        let problem =
            format!("more than {most} to compare; split the experiment, or raise `max_grid`");
        return Err(entry.fault(problem));
    }
    Ok(())
}
