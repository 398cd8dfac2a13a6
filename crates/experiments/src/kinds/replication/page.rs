//! The claims as a page.

use super::evidence::{CONTROL, Evidence, MODEL};
use crate::claims::{Claim, RULE, Verdict, overview, sections};
use crate::report::Block;
use crate::wording::count;

pub fn blocks(claims: &[Claim], evidence: &Evidence) -> Vec<Block> {
    let tally = |verdict: Verdict| {
        claims
            .iter()
            .filter(|claim| claim.verdict() == verdict)
            .count()
    };
    let plan = &evidence.plan;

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
        overview(claims),
        Block::Text(
            "Verdicts",
            format!(
                "{RULE} \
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
    blocks.extend(sections(claims));
    blocks
}
