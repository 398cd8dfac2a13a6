//! The claims as a page.

use needodds_analysis::order::Finding;

use super::contenders::Contender::{Control, Model};
use super::evidence::Evidence;
use super::mended::{Mended, changes};
use crate::claims::{Claim, RULE, Verdict, overview, sections};
use crate::kinds::order;
use crate::report::Block;
use crate::wording::{count, fixed};

const CHOSEN: &str = "The papers give no thresholds, so these are ours. Most were chosen after seeing the 1986–87 headlines: \
    every threshold on the size or shape of an effect, the recencies that count as long and short, counting an item once a step, \
    asking whether an absent effect could have been seen, and what counts as damage to a corpus. The level of p, and the numbers of items and hits that a test needs, \
    were fixed before any verdict was computed with them. The widths of the intervals were set by their coverage in simulations, \
    and their method was refined once after it had been seen at work on the headlines. On other corpora, all the rules precede the data.";

/// The answer that claim 10's one verdict would hide.
fn order_in_time(evidence: &Evidence) -> String {
    let tests = order::STATEMENTS
        .into_iter()
        .zip(evidence.plan.need_tests.statistics());
    let verdict = |((statement, statistic), finding)| {
        format!(
            "{statement}: {}.",
            order::part(statement, statistic, finding).verdict.name()
        )
    };
    Vec::from_iter(tests.zip(&evidence.real.order).map(verdict)).join(" ")
}

/// The environment's verdict, which is the last claim, and the model's, which is the first.
pub fn finding(claims: &[Claim], evidence: &Evidence) -> String {
    let model = evidence.label(Model);
    let said = |claim: Option<&Claim>, [holds, fails, undecided]: [String; 3]| match claim
        .map(Claim::verdict)
    {
        Some(Verdict::Holds) => holds,
        Some(Verdict::Fails) => fails,
        _ => undecided,
    };
    let laws = "the laws of memory (practice, recency and spacing)";
    let environment = [
        format!("In this corpus, the odds that an item is needed follow {laws}."),
        format!("In this corpus, the odds that an item is needed do not follow all of {laws}."),
        format!("This corpus can't decide whether the odds that an item is needed follow {laws}."),
    ];
    let cache = [
        format!(
            "As a cache policy, the memory model {model} is little better than evicting at random, as was published."
        ),
        format!(
            "As a cache policy, the memory model {model} does clearly better than evicting at random, which is more than was published."
        ),
        format!(
            "Whether the memory model {model} is a poor cache policy, as was published, is undecided."
        ),
    ];
    let measured = |finding: &Finding| {
        Some((
            fixed(finding.estimate.value?, 2),
            fixed(finding.control?.p, 3),
        ))
    };
    let spacing =
        measured(&evidence.real.order[0]).zip(measured(evidence.spacing_if_equally_common()));
    let spacing = spacing.map(|((all, p), (alike, p_alike))| {
        format!(
            " The advantage of spaced uses is {all} percentage points (p = {p} against shuffles), and {alike} (p = {p_alike}) among items that were equally common before."
        )
    });
    format!(
        "{}{} {}",
        said(claims.last(), environment),
        spacing.unwrap_or_default(),
        said(claims.first(), cache)
    )
}

/// `on_mended` are the claims on the `mended` corpus, if there is one.
pub fn blocks(
    claims: &[Claim],
    evidence: &Evidence,
    mended: Option<&Mended>,
    on_mended: &[Claim],
) -> Vec<Block> {
    let tally = |verdict: Verdict| {
        claims
            .iter()
            .filter(|claim| claim.verdict() == verdict)
            .count()
    };
    let (plan, unit) = (&evidence.plan, evidence.plan.terms().unit);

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
        overview(claims, on_mended),
    ];
    blocks.extend(
        mended.map(|mended| Block::Text("The mended corpus", mended.summary(claims, on_mended))),
    );
    blocks.extend(changes(claims, on_mended));
    blocks.extend([
        Block::Text("Tests of order in time", order_in_time(evidence)),
        Block::Text(
            "Verdicts",
            format!(
                "{RULE} \
             Intervals come from {} bootstrap resamples of the items and from leaving out blocks of {unit}s. They are not \
             corrected for the number of parts. Where too few items have a hit, none is given.",
                count(plan.resamples),
            ),
        ),
        Block::Text(
            "Order in time",
            format!(
                "{} Need is shuffled up to {} times, and each cache up to {}, stopping once p can't be that low; ± is the spread over the shuffles.",
                order::rule(unit),
                count(plan.need_tests.shuffles),
                count(plan.cache_shuffles),
            ),
        ),
        Block::Text("How the rules were chosen", CHOSEN.to_owned()),
        Block::Text(
            "Policies",
            format!(
                "The model under test is {}. Effects are measured at size {}, and Random is the mean of {} seeds. The control, {}, \
             is held to what was published of AS91, and has no say in any verdict.",
                plan.policies[Model].in_full(),
                count(plan.curve_sizes[0]),
                plan.runs.repeats,
                evidence.label(Control),
            ),
        ),
    ]);
    blocks.extend(sections(claims));
    blocks
}
