//! A table of options as keys.

use anyhow::Result;

use super::{Document, Entry};
use crate::options::{Choice, Chosen, Options, Takes};

/// The table's options that `get` finds.
pub fn chosen<'a, Table: Options>(
    get: &dyn Fn(&str) -> Option<Entry<'a>>,
) -> Result<Chosen<Table>> {
    let mut choices = Vec::new();
    for (option, entry) in Table::all().filter_map(|option| Some((option, get(option.key)?))) {
        let typed = match option.takes {
            Takes::Nothing(_) => vec![entry.flag()?.to_string()],
            Takes::Value(..) | Takes::Recorded(..) => vec![entry.typed()?],
            Takes::List(..) => entry
                .members()
                .into_iter()
                .map(Entry::typed)
                .collect::<Result<_>>()?,
        };
        let place = format!("{}: `{}`", entry.place(), option.key);
        choices.push(Choice {
            option,
            typed,
            place,
        });
    }
    Ok(Chosen(choices))
}

impl Document<'_> {
    /// Applies the table's options that the file has, and notes them for the run's record.
    pub fn apply<Table: Options>(&self, settings: &mut Table::Settings) -> Result<()> {
        let chosen = chosen::<Table>(&|key| self.get(key))?;
        chosen.apply(settings)?;
        let mut written = chosen.written();
        for option in Table::all() {
            if let Some(value) = option.recorded(settings).or(written.remove(option.key)) {
                self.note(option.key, value);
            }
        }
        Ok(())
    }
}
