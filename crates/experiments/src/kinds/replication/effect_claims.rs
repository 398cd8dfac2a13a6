//! Claims 5 to 10, on practice, recency and spacing.

use super::evidence::{
    BELADY, CONTROL, Effects, Evidence, LFU, LRU, MODEL, PAPER, RANDOM, REAL, Shape,
};
use super::extreme;
use crate::claims::Region::{Above, Between};
use crate::claims::{Claim, Measure, Part, Verdict};
use needodds_analysis::curves::Effect::{self, Practice, Recency};
use needodds_analysis::stats::Draws;

/// A power law's slope may differ by this factor between the two halves of its range.
const MOST_BEND: f64 = 2.0;
/// Below this R², the papers' own regression would not be called straight.
const LEAST_R2: f64 = 0.9;
/// In percentage points. A policy with no hits at long recency can then be said to lack the effect.
pub const LEAST_SPACING: f64 = 0.1;

pub fn claims(evidence: &Evidence) -> Vec<Claim> {
    vec![
        practice(evidence),
        recency(evidence),
        spacing(evidence),
        belady(evidence),
        other_sizes(evidence),
        environment(evidence),
    ]
}

fn power_law_rule() -> String {
    format!(
        "A curve is a power law if that explains more of its deviance than an exponential does, and its log-log slopes \
         over the two halves of the range of ln x are within a factor of {MOST_BEND}; but not if \
         the papers' regression has R² under {LEAST_R2}, which leaves it undecided."
    )
}

fn spacing_rule(evidence: &Evidence) -> String {
    let from = evidence.plan.long_recency;
    format!(
        "Spacing is a hit probability more than {LEAST_SPACING} percentage points higher after a long lag than after \
         a short one, at equal recencies of {from} days or more."
    )
}

/// The direction in which an effect's slope should go.
fn sign(effect: Effect) -> f64 {
    if effect == Effect::Practice {
        1.0
    } else {
        -1.0
    }
}

fn slopes(
    effects: &[Effects],
    effect: Effect,
    policies: impl IntoIterator<Item = usize>,
) -> impl Iterator<Item = (usize, Draws)> {
    policies.into_iter().map(move |policy| {
        (
            policy,
            effects[policy]
                .shape(effect)
                .power
                .slope
                .map(|slope| sign(effect) * slope),
        )
    })
}

fn steepness(effect: Effect) -> &'static str {
    if effect == Effect::Practice {
        "rise"
    } else {
        "fall"
    }
}

fn all_show(evidence: &Evidence, effects: &[Effects], effect: Effect) -> Part {
    let (policy, least) = extreme(slopes(effects, effect, PAPER), -1.0);
    let quantity = format!(
        "Least {} in log odds per unit of ln x ({})",
        steepness(effect),
        evidence.label(policy)
    );
    Part::new(
        format!("Every policy shows {}", effect.name()),
        [(Measure::new(quantity, &least, 2), Above(0.0))],
    )
}

/// That a policy's slope is the steepest (`direction` 1) or the flattest (−1), Random apart.
fn ranks(evidence: &Evidence, effect: Effect, policy: usize, direction: f64) -> Part {
    let effects = &evidence.cached[0];
    let others = PAPER
        .into_iter()
        .filter(|&other| other != policy && other != RANDOM);
    let (rival, rival_slope) = extreme(slopes(effects, effect, others.clone()), direction);
    let (_, own) = extreme(slopes(effects, effect, [policy]), direction);
    let (most, steeper) = if direction > 0.0 {
        ("most", "steeper")
    } else {
        ("least", "flatter")
    };
    let quantity = format!(
        "How much {steeper} than its nearest rival, {}",
        evidence.label(rival)
    );
    let measure = Measure::new(
        quantity,
        &(&own - &rival_slope).map(|lead| direction * lead),
        2,
    );
    let by_papers = |policy: usize| {
        Some(direction * sign(effect) * effects[policy].shape(effect).papers_line(0)?.slope)
    };
    let lead = by_papers(policy)
        .zip(others.filter_map(by_papers).reduce(f64::max))
        .map(|(own, rival)| own - rival);
    Part::new(
        format!("{} shows it {most}", evidence.label(policy)),
        [(measure, Above(0.0))],
    )
    .noting(Measure::plain(
        "Its lead by the papers' least squares",
        lead,
        2,
    ))
    .unless_opposed(lead.map(|lead| lead > 0.0))
}

fn power_law(subject: &str, shape: &Shape) -> Part {
    let lead = (&shape.power.explained - &shape.exponential.explained).map(|lead| 100.0 * lead);
    let tests = [
        (
            Measure::new(
                "Deviance explained, power less exponential, points",
                &lead,
                1,
            ),
            Above(0.0),
        ),
        (
            Measure::new("Upper slope ÷ lower slope", &shape.bend, 2),
            Between(1.0 / MOST_BEND, MOST_BEND),
        ),
    ];
    let r2 = shape.papers_line(0).map(|line| line.r2);
    // A high R² is no evidence for a power law, since most smooth curves have one.
    Part::new(format!("{subject} follows a power law"), tests)
        .noting(Measure::plain("R² of the papers' regression", r2, 2))
        .unless_opposed(r2.filter(|&r2| r2 < LEAST_R2).map(|_| false))
}

fn recency_law(evidence: &Evidence, policy: usize, expected: bool) -> Part {
    let label = evidence.label(policy);
    let part = power_law(&label, &evidence.cached[0][policy].recency);
    if expected {
        part
    } else {
        part.denied(format!("{label} follows no power law"))
    }
}

fn shows_spacing(subject: &str, effects: &Effects, expected: bool) -> Part {
    let measure = Measure::new("Long-lag advantage, points", &effects.spacing, 2);
    let part = Part::new(
        format!("{subject} shows spacing"),
        [(measure, Above(LEAST_SPACING))],
    );
    if expected {
        part
    } else {
        part.denied(format!("{subject} shows no spacing"))
    }
}

fn cache_spacing(evidence: &Evidence, policy: usize, expected: bool) -> Part {
    shows_spacing(
        &evidence.label(policy),
        &evidence.cached[0][policy],
        expected,
    )
}

fn practice(evidence: &Evidence) -> Claim {
    Claim {
        title: "Every policy shows practice, LFU most and LRU least".to_owned(),
        published: "All policies showed a practice effect. It was strongest for LFU and weakest for LRU.",
        rule: "Every logistic slope of log odds on ln uses is positive. Random apart, LFU's is the steepest and LRU's the flattest. A rank is undecided if the papers' least squares contradicts it.".to_owned(),
        figure: "slopes",
        parts: vec![all_show(evidence, &evidence.cached[0], Practice), ranks(evidence, Practice, LFU, 1.0), ranks(evidence, Practice, LRU, -1.0)],
    }
}

fn recency(evidence: &Evidence) -> Claim {
    let mut parts = vec![
        all_show(evidence, &evidence.cached[0], Recency),
        ranks(evidence, Recency, LRU, 1.0),
    ];
    parts.extend([MODEL, LFU].map(|policy| recency_law(evidence, policy, true)));
    parts.extend(
        REAL.into_iter()
            .filter(|policy| ![MODEL, LFU].contains(policy))
            .map(|policy| recency_law(evidence, policy, false)),
    );
    parts.push(recency_law(evidence, CONTROL, true).of_control());
    Claim {
        title: "Every policy shows recency, and only LFU and AS91 follow a power law".to_owned(),
        published: "All policies showed a strong recency effect, steepest for LRU. Only LFU's and AS91's were power laws.",
        rule: format!(
            "Every logistic slope of log odds on ln days is negative, and Random apart, LRU's is the steepest. {}",
            power_law_rule()
        ),
        figure: "recency-laws",
        parts,
    }
}

fn spacing(evidence: &Evidence) -> Claim {
    let mut parts: Vec<Part> = PAPER
        .into_iter()
        .map(|policy| cache_spacing(evidence, policy, policy == MODEL))
        .collect();
    parts.push(cache_spacing(evidence, CONTROL, true).of_control());
    Claim {
        title: "Only AS91 shows spacing".to_owned(),
        published: "AS91 alone had more hits after a long lag than after a short one, at long recency.",
        rule: spacing_rule(evidence),
        figure: "spacing",
        parts,
    }
}

fn belady(evidence: &Evidence) -> Claim {
    Claim {
        title: "Belady shows neither spacing nor power-law recency".to_owned(),
        published: "The optimal policy showed no spacing effect, and its recency effect was no power law.",
        rule: format!("{} {}", spacing_rule(evidence), power_law_rule()),
        figure: "recency-laws",
        parts: vec![
            cache_spacing(evidence, BELADY, false),
            recency_law(evidence, BELADY, false),
        ],
    }
}

fn other_sizes(evidence: &Evidence) -> Claim {
    let mut parts = Vec::new();
    for (size, effects) in evidence
        .plan
        .curve_sizes
        .iter()
        .zip(&evidence.cached)
        .skip(1)
    {
        let mut same_spacing = Part {
            statement: "The same policies show spacing".to_owned(),
            measures: Vec::new(),
            verdict: Verdict::Holds,
            counts: true,
        };
        for policy in PAPER {
            let here = shows_spacing("", &effects[policy], true).verdict;
            let same = here.same_as(cache_spacing(evidence, policy, true).verdict);
            same_spacing.verdict = same_spacing.verdict.min(same);
            if policy == MODEL || same != Verdict::Holds {
                let quantity = format!("Long-lag advantage of {}, points", evidence.label(policy));
                same_spacing
                    .measures
                    .push(Measure::new(quantity, &effects[policy].spacing, 2));
            }
        }
        for part in [
            all_show(evidence, effects, Practice),
            all_show(evidence, effects, Recency),
            same_spacing,
        ] {
            parts.push(Part {
                statement: format!("Size {size}: {}", part.statement),
                ..part
            });
        }
    }
    Claim {
        title: "The effects are alike at other cache sizes".to_owned(),
        published: "The effects were reported at size 128, and were similar at other sizes.",
        rule: format!(
            "At each other size every policy shows practice and recency, and the same policies show spacing as at size {}.",
            evidence.plan.curve_sizes[0]
        ),
        figure: "spacing",
        parts,
    }
}

fn need(effects: &Effects) -> Vec<Part> {
    let mut parts = Vec::new();
    for (effect, name) in [(Practice, "Practice"), (Recency, "Recency")] {
        let shape = effects.shape(effect);
        let slope = shape.power.slope.map(|slope| sign(effect) * slope);
        let measure = Measure::new(
            format!(
                "Logistic {} in log odds per unit of ln x",
                steepness(effect)
            ),
            &slope,
            2,
        );
        let papers_slope =
            slope.like(|draw| shape.papers_line(draw).map_or(f64::NAN, |line| line.slope));
        let part = Part::new(
            format!("Need shows {}", effect.name()),
            [(measure, Above(0.0))],
        );
        parts.push(part.noting(Measure::new(
            "Slope by the papers' least squares",
            &papers_slope,
            3,
        )));
        parts.push(power_law(name, shape));
    }
    parts.push(shows_spacing("Need", effects, true));
    parts
}

fn environment(evidence: &Evidence) -> Claim {
    let mut parts = need(&evidence.environment);
    let shuffled = |part: Part| {
        Part {
            statement: format!("shuffled in time. {}", part.statement),
            ..part
        }
        .of_control()
    };
    parts.extend(need(&evidence.shuffled).into_iter().map(shuffled));
    Claim {
        title: "The environment shows power-law practice and recency, and spacing".to_owned(),
        published: "Anderson & Schooler found need odds to be a power of practice and of recency (slope −0.73), and higher \
                    at long recency when the uses had been further apart.",
        rule: format!(
            "Need rises with practice and falls with recency, each as a power law, and shows spacing. {} {} The control \
             deals the same uses to the days at random: what holds there too follows from items differing in \
             frequency, and is no evidence of structure in time.",
            power_law_rule(),
            spacing_rule(evidence)
        ),
        figure: "environment",
        parts,
    }
}
