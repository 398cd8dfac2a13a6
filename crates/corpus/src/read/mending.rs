//! Mends a corpus as the options ask, and warns of the damage that is left.

use super::corpus::Corpus;
use crate::{CorpusError, ReadOptions, Trace};

/// `name` is what warnings call the corpus.
pub(super) fn mend(
    corpus: &mut Corpus,
    name: &str,
    options: &ReadOptions,
) -> Result<(), CorpusError> {
    if let Some(calendar) = corpus
        .trace
        .calendar()
        .filter(|_| !options.exclude.is_empty())
    {
        let span = calendar.first_day()..=calendar.last_day();
        let all = calendar.describe(std::slice::from_ref(&span));
        let outside = |run: &&std::ops::RangeInclusive<_>| {
            run.end() < span.start() || span.end() < run.start()
        };
        if let Some(run) = options.exclude.iter().find(outside) {
            let typed = calendar.spell(std::slice::from_ref(run));
            corpus.warnings.push(format!(
                "--exclude {typed} leaves out nothing, as the days run from {all}"
            ));
        }
        let rest = corpus.trace.excluding(&options.exclude).map_err(|_| {
            CorpusError::file(
                "--exclude",
                format!("that leaves no events of the days from {all}"),
            )
        })?;
        replace(corpus, rest, "in --exclude");
    }
    if options.drop_repeats {
        let rest = corpus.trace.without_repeats()?;
        replace(corpus, rest, "that repeat a text of their day");
    }
    let (damage, Some(calendar)) = (corpus.trace.damage(), corpus.trace.calendar()) else {
        return Ok(());
    };
    let days = if calendar.is_relative() {
        "the days "
    } else {
        ""
    };
    if !damage.thin.is_empty() {
        corpus.warnings.push(format!(
            "{name}: there are under a quarter of the usual events on {days}{}; --exclude {} leaves those days out and closes the gap",
            calendar.describe(&damage.thin),
            calendar.spell(&damage.thin)
        ));
    }
    if !damage.repeated.is_empty() {
        corpus.warnings.push(format!(
            "{name}: many texts are there more than once on {days}{}; --drop-repeats keeps one of each a day",
            calendar.describe(&damage.repeated)
        ));
    }
    Ok(())
}

fn replace(corpus: &mut Corpus, rest: Trace, why: &str) {
    let rows = corpus.trace.texts().count() - rest.texts().count();
    corpus.notes.push(format!("left out {rows} row(s) {why}"));
    (corpus.trace, corpus.filtered) = (rest, corpus.filtered + rows);
}
