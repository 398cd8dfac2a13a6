//! Claims 7 to 10, which have parts about order in time.

use needodds_analysis::curves::Effect::{Practice, Recency};

use super::contenders::Contender::{self, Belady, Control, Model};
use super::effect_claims::{all_show, need, power_law_rule, recency_law, when_shuffled};
use super::evidence::{Curves, Evidence};
use crate::claims::{Claim, Measure, Part, Role, Verdict};
use crate::kinds::order::{self, LEAST_SPACING};
use crate::wording::{count, plural};

pub fn claims(evidence: &Evidence) -> Vec<Claim> {
    vec![
        spacing(evidence),
        belady(evidence),
        other_sizes(evidence),
        environment(evidence),
    ]
}

fn spacing_rule(evidence: &Evidence) -> String {
    let from = plural(
        evidence.plan.need_tests.long_recency,
        evidence.plan.terms().unit,
    );
    format!(
        "Spacing is a hit probability more than {LEAST_SPACING} percentage points higher after a long lag than after \
         a short one, at equal recencies of {from} or more, which beats the shuffled control."
    )
}

fn shows_spacing(evidence: &Evidence, policy: Contender, size: usize) -> Part {
    let statement = format!("{} shows spacing", evidence.label(policy));
    order::part(
        statement,
        evidence.plan.spacing(),
        &evidence.spacing(policy, size),
    )
}

/// At the size that the claims are made of.
fn as_published(evidence: &Evidence, policy: Contender, expected: bool) -> Part {
    let part = shows_spacing(evidence, policy, evidence.plan.curve_sizes[0]);
    if expected {
        part
    } else {
        part.denied(format!("{} shows no spacing", evidence.label(policy)))
    }
}

/// At each other size where the policy keeps enough of the cases for a test.
fn elsewhere<'a>(evidence: &'a Evidence, policy: Contender) -> impl Iterator<Item = Part> + 'a {
    let is_testable = move |&size: &usize| {
        size != evidence.plan.curve_sizes[0] && evidence.spacing(policy, size).control.is_some()
    };
    let part = move |size: usize| Part {
        role: Role::Context,
        ..shows_spacing(evidence, policy, size)
            .led_by(&format!("Beyond the claim, at size {}:", count(size)))
    };
    evidence
        .plan
        .all_sizes()
        .into_iter()
        .filter(is_testable)
        .map(part)
}

fn spacing(evidence: &Evidence) -> Claim {
    let mut parts = Vec::from_iter(
        Contender::of_the_paper()
            .into_iter()
            .map(|policy| as_published(evidence, policy, policy == Model)),
    );
    parts.push(as_published(evidence, Control, true).of_control());
    parts.extend(elsewhere(evidence, Model));
    Claim {
        title: "Only AS91 shows spacing".to_owned(),
        published: "AS91 alone had more hits after a long lag than after a short one, at long recency.",
        rule: format!(
            "{} An advantage that is as large in the control comes from the policy's own rule, and not from the order \
             of the corpus. It is left undecided.",
            spacing_rule(evidence)
        ),
        figure: "spacing",
        parts,
    }
}

fn belady(evidence: &Evidence) -> Claim {
    let mut parts = vec![
        as_published(evidence, Belady, false),
        recency_law(evidence, Belady, false),
    ];
    parts.extend(elsewhere(evidence, Belady));
    Claim {
        title: "Belady shows neither spacing nor power-law recency".to_owned(),
        published: "The optimal policy showed no spacing effect, and its recency effect was no power law.",
        rule: format!("{} {}", spacing_rule(evidence), power_law_rule()),
        figure: "spacing-by-size",
        parts,
    }
}

fn same_spacing(evidence: &Evidence, size: usize) -> Part {
    let mut part = Part {
        statement: "The same policies show spacing".to_owned(),
        measures: Vec::new(),
        verdict: Verdict::Holds,
        role: Role::Claim,
    };
    for policy in Contender::of_the_paper() {
        let (here, finding) = (
            shows_spacing(evidence, policy, size),
            evidence.spacing(policy, size),
        );
        let same = here
            .verdict
            .same_as(as_published(evidence, policy, true).verdict);
        part.verdict = part.verdict.min(same);
        if policy == Model || (same != Verdict::Holds && finding.control.is_some()) {
            let quantity = format!("Long-lag advantage of {}, points", evidence.label(policy));
            part.measures.push(Measure::controlled(quantity, &finding));
        }
    }
    part
}

fn other_sizes(evidence: &Evidence) -> Claim {
    let at_size = |(&size, effects): (&usize, _)| {
        let parts = [
            all_show(evidence, effects, Practice),
            all_show(evidence, effects, Recency),
            same_spacing(evidence, size),
        ];
        parts.map(|part| part.led_by(&format!("Size {size}:")))
    };
    let sizes = evidence.plan.curve_sizes.iter().zip(&evidence.real.cached);
    Claim {
        title: "The effects are alike at other cache sizes".to_owned(),
        published: "The effects were reported at size 128, and were similar at other sizes.",
        rule: format!(
            "At each other size every policy shows practice and recency, and the same policies show spacing as at size {}.",
            evidence.plan.curve_sizes[0]
        ),
        figure: "spacing-by-size",
        parts: sizes.skip(1).flat_map(at_size).collect(),
    }
}

fn environment(evidence: &Evidence) -> Claim {
    let tests = evidence.plan.need_tests;
    let parts_of = |curves: &Curves| {
        let [spacing, crossover, recency] = std::array::from_fn(|at| {
            order::part(
                order::STATEMENTS[at],
                tests.statistics()[at],
                &curves.order[at],
            )
        });
        let every_use = Measure::of(
            "The same, counting every use",
            curves.environment.every_use,
            2,
        );
        let mut parts = need(&curves.environment);
        parts.extend([spacing.noting(every_use), crossover, recency]);
        parts
    };
    let mut parts = parts_of(&evidence.real);
    parts.push(Part {
        role: Role::Context,
        ..order::part(
            "Beyond the claim: need shows spacing among items that were equally common before the window",
            evidence.plan.spacing_if_equally_common(),
            evidence.spacing_if_equally_common(),
        )
    });
    parts.extend(parts_of(&evidence.shuffled).into_iter().map(when_shuffled));
    let unit = evidence.plan.terms().unit;
    Claim {
        title: "The environment shows power-law practice and recency, and spacing".to_owned(),
        published: "Anderson & Schooler found need odds to be a power of practice and of recency (slope −0.73). When the uses \
                    had been further apart, need was lower at short recency and higher at long recency.",
        rule: format!(
            "Need rises with practice and falls with recency, each as a power law. {} {} Up to a recency of {}, the \
             advantage is as much the other way. Need also falls with recency among items used on about as many {unit}s. \
             The control rows are for one shuffle of whole {unit}s: what holds there too follows from items differing \
             in frequency, and is a description, not evidence of order in time.",
            power_law_rule(),
            spacing_rule(evidence),
            plural(tests.short_recency, unit),
        ),
        figure: "environment",
        parts,
    }
}
