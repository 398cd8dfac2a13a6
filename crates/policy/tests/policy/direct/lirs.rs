//! LIRS on plain vectors, oldest first.

use std::collections::HashSet;

use super::queues::take;

/// For each request, whether it hits, and its victim.
///
/// `departs` adds libCacheSim's rule, which is not in Jiang & Zhang: a hit on a HIR item outside the
/// stack demotes a LIR item too. If that pushes the hit item out of a queue of one, it goes on hitting.
pub fn serve(requests: &[u32], size: usize, departs: bool) -> Vec<(bool, Option<u32>)> {
    serve_with(requests, size, departs, (2 * size, 1))
}

/// The same, with any limit on the stack and least room for HIR items.
pub fn serve_with(
    requests: &[u32],
    size: usize,
    departs: bool,
    (limit, least_hir): (usize, usize),
) -> Vec<(bool, Option<u32>)> {
    let [mut stack, mut hir, mut ghosts] = [const { Vec::<u32>::new() }; 3];
    let mut lir = HashSet::new();
    let hir_share = (size / 100).max(least_hir).min(size - 1).max(1);
    let serve = |&item: &u32| {
        let (in_stack, is_hir) = (take(&mut stack, item), take(&mut hir, item));
        let hit = is_hir || (in_stack && !take(&mut ghosts, item));
        let is_full = lir.len() == size - hir_share;
        stack.push(item);
        let demotes = if in_stack || !(is_full || is_hir) {
            lir.insert(item) && is_full
        } else {
            hir.push(item);
            departs && is_hir && is_full
        };
        if demotes {
            lir.remove(&stack[0]);
            hir.push(stack.remove(0));
        }
        let victim = (hir.len() > hir_share).then(|| hir.remove(0));
        ghosts.extend(victim.filter(|victim| *victim != item && stack.contains(victim)));
        while stack.first().is_some_and(|oldest| !lir.contains(oldest)) {
            take(&mut ghosts, stack.remove(0));
        }
        while stack.len() > limit {
            take(&mut stack, ghosts.remove(0));
        }
        (hit, victim)
    };
    requests.iter().map(serve).collect()
}
