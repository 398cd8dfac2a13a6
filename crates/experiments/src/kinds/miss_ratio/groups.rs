//! Spreads many policies over panels.

use needodds_policy::{Family, PolicySpec};

/// More lines than this tangle.
const MOST_LINES: usize = 7;

/// The title and policies of each panel. Where there are several, the bounds and the first memory
/// model are in all of them, to be compared with.
pub fn groups(policies: &[PolicySpec]) -> Vec<(String, Vec<usize>)> {
    let family = |at: usize| policies[at].info().family;
    let all: Vec<usize> = (0..policies.len()).collect();
    let alone = |at: usize| {
        policies
            .iter()
            .filter(|other| other.info().name == policies[at].info().name)
            .count()
            == 1
    };
    let model = all
        .iter()
        .copied()
        .find(|&at| family(at) == Family::Memory && alone(at));
    let (mut anchors, mut others): (Vec<usize>, Vec<usize>) = all
        .iter()
        .partition(|&&at| family(at) == Family::Baseline || Some(at) == model);
    // The memory model is drawn last, on top.
    anchors.sort_by_key(|&at| Some(at) == model);
    if policies.len() <= MOST_LINES || others.is_empty() {
        return vec![(String::new(), [others, anchors].concat())];
    }
    others.sort_by_key(|&at| family(at));
    let per_panel = MOST_LINES.saturating_sub(anchors.len()).max(1);
    let swept = |at: usize| shared_settings(&policies[at], policies);
    let panel = |members: &[usize]| {
        let name = family(members[0]).name();
        let title = match swept(members[0]) {
            Some(shared)
                if members.len() > 1
                    && members
                        .iter()
                        .all(|&at| swept(at).as_ref() == Some(&shared)) =>
            {
                shared
            }
            _ => name[..1].to_uppercase() + &name[1..],
        };
        (title, [members, &anchors].concat())
    };
    let families = others.chunk_by(|&a, &b| family(a) == family(b) && swept(a) == swept(b));
    // Of equal size, as far as can be.
    families
        .flat_map(|members| {
            members.chunks(members.len().div_ceil(members.len().div_ceil(per_panel)))
        })
        .map(panel)
        .collect()
}

/// In a grid over several parameters, a panel holds the values of the last that varies. This is the
/// label of what its policies have in common.
fn shared_settings(policy: &PolicySpec, all: &[PolicySpec]) -> Option<String> {
    let parts = |policy: &PolicySpec| -> Vec<String> {
        policy.to_string().split(':').map(String::from).collect()
    };
    let siblings: Vec<_> = all
        .iter()
        .filter(|other| other.info().name == policy.info().name)
        .map(parts)
        .collect();
    let mut own = parts(policy);
    let varying: Vec<usize> = (1..own.len())
        .filter(|&at| siblings.iter().any(|other| !other.contains(&own[at])))
        .collect();
    own.remove(*varying.last().filter(|_| varying.len() > 1)?);
    Some(own.join(":").parse::<PolicySpec>().ok()?.label())
}
