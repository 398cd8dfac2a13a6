//! The keys that name a corpus and say how to read it.

use std::path::Path;

use anyhow::Result;

use serde_json::{Map, Value};

use super::options::chosen;
use super::{Document, Entry, Located};
use crate::input::Request;
use crate::input::options::Reading;
use crate::options::Options;
use crate::wording::unknown;

/// `key`, and the reading options.
pub fn keys(key: &'static str) -> Vec<&'static str> {
    [vec![key], Reading::keys()].concat()
}

/// The `corpus` of the experiment file at `path`.
pub fn one(document: &Document, path: &Path) -> Result<Located<Request>> {
    let (request, settings) = request(
        document.require("corpus", "\"nyt-1986\"")?,
        &|key| document.get(key),
        path,
    )?;
    let defaults = [
        ("input_format", "auto".into()),
        ("split", "whitespace".into()),
        ("stop_words", Value::Array(Vec::new())),
        ("once_a_day", false.into()),
    ];
    document.note("corpus", Value::Null);
    defaults
        .into_iter()
        .for_each(|(key, value): (_, Value)| document.note(key, value));
    settings
        .into_iter()
        .for_each(|(key, value)| document.note(&key, value));
    Ok(request)
}

/// Its `corpora`, with their labels: each a name, or a table of a `corpus`, a `label` and reading
/// options, which override those at the top of the file.
pub fn several(document: &Document, path: &Path) -> Result<Vec<(String, Located<Request>)>> {
    let (mut corpora, mut noted): (Vec<(String, Located<Request>)>, _) = (Vec::new(), Vec::new());
    for member in document
        .require("corpora", "[\"nyt-1986\", \"email-eu\"]")?
        .some_members()?
    {
        let entries = member.entries();
        let valid = [keys("corpus"), vec!["label"]].concat();
        if let Some(stray) = entries
            .iter()
            .flatten()
            .find(|entry| !valid.contains(&entry.key))
        {
            return Err(unknown("key", stray.key, &valid).context(stray.place()));
        }
        let in_table = |key: &str| {
            entries
                .iter()
                .flatten()
                .copied()
                .find(|entry| entry.key == key)
        };
        let names = if entries.is_some() {
            in_table("corpus").ok_or_else(|| member.fault("the table needs a `corpus`"))?
        } else {
            member
        };
        let (request, mut settings) = request(
            names,
            &|key| in_table(key).or_else(|| document.get(key)),
            path,
        )?;
        let label =
            in_table("label").map_or_else(|| Ok(request.value.names.join(" ")), Entry::text)?;
        if corpora.iter().any(|(other, _)| *other == label) {
            return Err(member.fault(format!(
                "two corpora are called `{label}`; give one a `label`"
            )));
        }
        settings.insert("label".to_owned(), label.clone().into());
        noted.push(Value::Object(settings));
        corpora.push((label, request));
    }
    document.note("corpora", noted);
    Ok(corpora)
}

fn request<'a>(
    names: Entry,
    get: &dyn Fn(&str) -> Option<Entry<'a>>,
    path: &Path,
) -> Result<(Located<Request>, Map<String, Value>)> {
    let inputs = names
        .some_members()?
        .into_iter()
        .map(Entry::text)
        .collect::<Result<Vec<_>>>()?;
    let mut settings = Map::from_iter([("corpus".to_owned(), inputs.clone().into())]);
    let chosen = chosen::<Reading>(get)?;
    let options = chosen.settings()?;
    settings.extend(chosen.written());
    let base = path.parent().unwrap_or(Path::new("")).to_owned();
    Ok((
        names.located(Ok(Request {
            names: inputs,
            base,
            options,
        }))?,
        settings,
    ))
}
