//! Claims 5 and 6, and the other parts that describe the curves of practice and recency.

use super::contenders::ByContender;
use super::contenders::Contender::{self, Control, Lfu, Lru, Model, Random};
use super::evidence::{Effects, Evidence, Shape};
use super::extreme;
use crate::claims::Region::{Above, Between};
use crate::claims::{Claim, Measure, Part, Verdict};
use needodds_analysis::curves::Effect::{self, Practice, Recency};
use needodds_analysis::stats::{Draws, FEWEST_ITEMS};

/// A power law's slope may differ by this factor between the two halves of its range.
const MOST_BEND: f64 = 2.0;
/// Below this R², the papers' own regression would not be called straight.
const LEAST_R2: f64 = 0.9;

pub fn claims(evidence: &Evidence) -> Vec<Claim> {
    vec![practice(evidence), recency(evidence)]
}

pub fn power_law_rule() -> String {
    format!(
        "A curve is a power law if that explains more of its deviance than an exponential does, and its log-log slopes \
         over the two halves of the range of ln x are within a factor of {MOST_BEND}; but not if \
         the papers' regression has R² under {LEAST_R2}, which leaves it undecided. A power law is found absent only where \
         it could have been seen: one through the lower half must expect at least {FEWEST_ITEMS} hits, and as many misses, \
         where the upper half begins."
    )
}

/// The same part, on the corpus with its steps shuffled.
pub fn when_shuffled(part: Part) -> Part {
    part.led_by("shuffled in time.").of_control()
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
    effects: &ByContender<Effects>,
    effect: Effect,
    policies: impl IntoIterator<Item = Contender>,
) -> impl Iterator<Item = (Contender, Draws)> {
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

pub fn all_show(evidence: &Evidence, effects: &ByContender<Effects>, effect: Effect) -> Part {
    let (policy, least) = extreme(slopes(effects, effect, Contender::of_the_paper()), -1.0);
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
fn ranks(evidence: &Evidence, effect: Effect, policy: Contender, direction: f64) -> Part {
    let effects = &evidence.real.cached[0];
    let others = Contender::of_the_paper()
        .into_iter()
        .filter(|&other| other != policy && other != Random);
    let (rival, rival_slope) = extreme(slopes(effects, effect, others.clone()), direction);
    let (_, slope) = extreme(slopes(effects, effect, [policy]), direction);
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
        &(&slope - &rival_slope).map(|lead| direction * lead),
        2,
    );
    let by_papers = |policy: Contender| {
        Some(direction * sign(effect) * effects[policy].shape(effect).papers_line()?.slope)
    };
    let lead = by_papers(policy)
        .zip(others.filter_map(by_papers).reduce(f64::max))
        .map(|(slope, rival)| slope - rival);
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
            Measure::new("Upper slope ÷ lower slope", &shape.bend.ratio, 2),
            Between(1.0 / MOST_BEND, MOST_BEND),
        ),
    ];
    let r2 = shape.papers_line().map(|line| line.r2);
    let could_be_seen = shape
        .bend
        .expected
        .is_some_and(|hits| hits >= FEWEST_ITEMS as f64);
    // A high R² is no evidence for a power law, since most smooth curves have one.
    Part::new(format!("{subject} follows a power law"), tests)
        .noting(Measure::plain("R² of the papers' regression", r2, 2))
        .unless_opposed(r2.filter(|&r2| r2 < LEAST_R2).map(|_| false))
        .withheld(Verdict::Fails, !could_be_seen)
}

pub fn recency_law(evidence: &Evidence, policy: Contender, expected: bool) -> Part {
    let label = evidence.label(policy);
    let part = power_law(&label, &evidence.real.cached[0][policy].recency);
    if expected {
        part
    } else {
        part.denied(format!("{label} follows no power law"))
    }
}

fn practice(evidence: &Evidence) -> Claim {
    Claim {
        title: "Every policy shows practice, LFU most and LRU least".to_owned(),
        published: "All policies showed a practice effect. It was strongest for LFU and weakest for LRU.",
        rule: "Every logistic slope of log odds on ln uses is positive. Random apart, LFU's is the steepest and LRU's the flattest. A rank is undecided if the papers' least squares contradicts it.".to_owned(),
        figure: "slopes",
        parts: vec![all_show(evidence, &evidence.real.cached[0], Practice), ranks(evidence, Practice, Lfu, 1.0), ranks(evidence, Practice, Lru, -1.0), when_shuffled(all_show(evidence, &evidence.shuffled.cached[0], Practice))],
    }
}

fn recency(evidence: &Evidence) -> Claim {
    let mut parts = vec![
        all_show(evidence, &evidence.real.cached[0], Recency),
        ranks(evidence, Recency, Lru, 1.0),
    ];
    parts.extend([Model, Lfu].map(|policy| recency_law(evidence, policy, true)));
    parts.extend(
        Contender::real()
            .into_iter()
            .filter(|policy| ![Model, Lfu].contains(policy))
            .map(|policy| recency_law(evidence, policy, false)),
    );
    parts.push(recency_law(evidence, Control, true).of_control());
    parts.push(when_shuffled(all_show(
        evidence,
        &evidence.shuffled.cached[0],
        Recency,
    )));
    Claim {
        title: "Every policy shows recency, and only LFU and AS91 follow a power law".to_owned(),
        published: "All policies showed a strong recency effect, steepest for LRU. Only LFU's and AS91's were power laws.",
        rule: format!(
            "Every logistic slope of log odds on ln recency is negative, and Random apart, LRU's is the steepest. {}",
            power_law_rule()
        ),
        figure: "recency-laws",
        parts,
    }
}

pub fn need(effects: &Effects) -> Vec<Part> {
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
        // In simulations, its interval could not be relied on to cover 90%.
        let papers_slope = shape.papers_line().map(|line| line.slope);
        let part = Part::new(
            format!("Need shows {}", effect.name()),
            [(measure, Above(0.0))],
        );
        parts.push(part.noting(Measure::plain(
            "Slope by the papers' least squares",
            papers_slope,
            3,
        )));
        parts.push(power_law(name, shape));
    }
    parts
}
