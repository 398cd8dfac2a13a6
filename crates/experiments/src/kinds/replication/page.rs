//! The claims as a page and as a table.

use anyhow::Result;

use super::evidence::{CONTROL, Evidence, MODEL};
use super::verdict::{Claim, Verdict};
use crate::report::{Block, Span, anchor};
use crate::table::Table;
use crate::wording::count;

pub fn blocks(claims: &[Claim], evidence: &Evidence) -> Vec<Block> {
    let heading = |at: usize| format!("{}. {}", at + 1, claims[at].title);
    let header = |names: &[&str]| {
        names
            .iter()
            .map(|&name| Span::Text(name.to_owned()))
            .collect()
    };
    let tally = |verdict: Verdict| {
        claims
            .iter()
            .filter(|claim| claim.verdict() == verdict)
            .count()
    };
    let plan = &evidence.plan;

    let mut summary = vec![header(&["Claim", "Verdict"])];
    summary.extend((0..claims.len()).map(|at| {
        vec![
            Span::Link(heading(at), format!("#{}", anchor(&heading(at)))),
            Span::Verdict(claims[at].verdict().name()),
        ]
    }));
    let mut blocks = vec![
        Block::Text(
            "",
            format!(
                "Nine claims of Press, Pacer, Griffiths & Christian (2014), and one of Anderson & Schooler (1991), tested on this \
             corpus. Holding: {}. Failing: {}. Undecided: {}. A claim fails if any part of it does, so read the parts.",
                tally(Verdict::Holds),
                tally(Verdict::Fails),
                tally(Verdict::Undecided),
            ),
        ),
        Block::Table(summary),
        Block::Text(
            "Verdicts",
            format!(
                "A part holds if its whole 95% interval meets the rule, fails if none of it does, and is otherwise undecided. \
             Intervals come from {} bootstrap resamples of the items, and are not corrected for the number of parts. In simulations, those of LRU's recency slope are too narrow. The \
             papers give no thresholds, so those in the rules are ours.",
                count(plan.resamples),
            ),
        ),
        Block::Text(
            "Policies",
            format!(
                "The model under test is {}. Effects are measured at size {}, and Random is the mean of {} seeds. The control, {}, \
             is held to what was published of AS91, and has no say in any verdict.",
                plan.policies[MODEL].in_full(),
                count(plan.curve_sizes[0]),
                plan.runs.repeats,
                evidence.label(CONTROL),
            ),
        ),
    ];
    for (at, claim) in claims.iter().enumerate() {
        let mut rows = vec![header(&["Part", "Measured (95% interval)", "Verdict"])];
        for part in &claim.parts {
            let measures = part
                .measures
                .iter()
                .map(|measure| (measure.quantity.clone(), measure.shown()));
            rows.push(vec![
                Span::Text(part.statement.clone()),
                Span::Measures(measures.collect()),
                Span::Verdict(part.verdict.name()),
            ]);
        }
        blocks.extend([
            Block::Heading(heading(at)),
            Block::Verdict(claim.verdict().name()),
            Block::Text("Published", claim.published.to_owned()),
            Block::Text("Rule", claim.rule.clone()),
            Block::Table(rows),
            Block::Figure(claim.figure.to_owned()),
        ]);
    }
    blocks
}

pub fn table(claims: &[Claim]) -> Result<Table> {
    let mut rows = Vec::new();
    for (number, claim) in (1_usize..).zip(claims) {
        rows.extend(claim.parts.iter().flat_map(|part| {
            part.measures
                .iter()
                .map(move |measure| (number, claim, part, measure))
        }));
    }
    Table::of(&rows)
        .count("claim", |row| row.0)
        .text("title", |row| &row.1.title)
        .text("verdict", |row| row.1.verdict().name())
        .text("part", |row| &row.2.statement)
        .text("part_verdict", |row| row.2.verdict.name())
        .text("role", |row| if row.2.counts { "claim" } else { "control" })
        .text("quantity", |row| &row.3.quantity)
        .estimate("estimate", |row| row.3.estimate)
        .finish()
}
