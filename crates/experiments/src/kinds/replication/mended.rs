//! The same claims on the corpus without its damage, to see which verdicts rest on that.

use anyhow::Result;
use needodds_corpus::{Trace, Windows};

use crate::claims::{Claim, Part, Role};
use crate::report::{Block, Span};
use crate::wording::{listed, plural};

/// A corpus that was damaged, as `exclude` and `drop_repeats` would read it.
pub struct Mended {
    pub trace: Trace,
    /// What was done to it.
    how: String,
}

impl Mended {
    /// None if nothing is wrong with the corpus, or if too little of it would be left for the window.
    pub fn of(windows: Windows) -> Result<Option<Self>> {
        let (trace, damage) = (windows.trace(), windows.trace().damage());
        let Some(calendar) = trace.calendar().filter(|_| damage != Default::default()) else {
            return Ok(None);
        };
        let (mut trace, mut how) = (trace.excluding(&damage.thin)?, Vec::new());
        if !damage.thin.is_empty() {
            how.push(format!(
                "leaves out the nearly empty days ({})",
                calendar.describe(&damage.thin)
            ));
        }
        if !damage.repeated.is_empty() {
            trace = trace.without_repeats()?;
            how.push(format!(
                "drops each text that repeats one of its day (as on {})",
                calendar.describe(&damage.repeated)
            ));
        }
        let (is_long_enough, how) = (Windows::new(&trace, windows.length()).is_ok(), listed(&how));
        Ok(is_long_enough.then_some(Self { trace, how }))
    }

    /// Which verdicts change, in a sentence or two.
    pub fn summary(&self, as_read: &[Claim], mended: &[Claim]) -> String {
        let pairs = (1..).zip(as_read.iter().zip(mended));
        let changed = pairs.filter(|(_, (before, after))| before.verdict() != after.verdict());
        let change = |(number, (before, after)): (usize, (&Claim, &Claim))| {
            format!(
                "claim {number} goes from \"{}\" to \"{}\"",
                before.verdict().name(),
                after.verdict().name()
            )
        };
        let claims = match Vec::from_iter(changed.map(change))[..] {
            [] => "no claim's verdict changes".to_owned(),
            ref changes => listed(changes),
        };
        format!(
            "The corpus is damaged, so every claim is also tested on a mended one, which {}. On it {claims}. Within the claims, the verdict changes for {}.",
            self.how,
            plural(changed_parts(as_read, mended).len(), "part")
        )
    }
}

/// Each with its claim's number, as read and then mended.
fn changed_parts<'a>(
    as_read: &'a [Claim],
    mended: &'a [Claim],
) -> Vec<(usize, &'a Part, &'a Part)> {
    let mut changed = Vec::new();
    for (number, (before, after)) in (1..).zip(as_read.iter().zip(mended)) {
        let parts = before.parts.iter().filter(|part| part.role == Role::Claim);
        let pairs = parts.filter_map(|part| Some((number, part, after.part(&part.statement)?)));
        changed.extend(pairs.filter(|(_, before, after)| before.verdict != after.verdict));
    }
    changed
}

/// A table of the parts whose verdict changes, if there are any.
pub fn changes(as_read: &[Claim], mended: &[Claim]) -> Option<Block> {
    let header = [
        "Part",
        "As read",
        "Mended",
        "Measured when mended (95% interval)",
    ];
    let mut rows = vec![Vec::from(header.map(|name| Span::Text(name.to_owned())))];
    for (number, before, after) in changed_parts(as_read, mended) {
        rows.push(vec![
            Span::Text(format!("Claim {number}: {}", before.statement)),
            Span::Verdict(before.verdict.name()),
            Span::Verdict(after.verdict.name()),
            after.measured(),
        ]);
    }
    (rows.len() > 1).then_some(Block::Table(rows))
}
