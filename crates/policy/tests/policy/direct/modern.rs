//! The later queue policies on plain vectors, oldest first.

use super::queues::take;

/// FIFO, or with `second_chance` CLOCK.
pub fn fifo(requests: &[u32], size: usize, second_chance: bool) -> Vec<Option<u32>> {
    let mut cache: Vec<(u32, bool)> = Vec::new();
    let serve = |&item: &u32| {
        if let Some(entry) = cache.iter_mut().find(|entry| entry.0 == item) {
            entry.1 = second_chance;
            return None;
        }
        let victim = (cache.len() == size).then(|| {
            while cache[0].1 {
                cache[0].1 = false;
                cache.rotate_left(1);
            }
            cache.remove(0).0
        });
        cache.push((item, false));
        victim
    };
    requests.iter().map(serve).collect()
}

pub fn sieve(requests: &[u32], size: usize) -> Vec<Option<u32>> {
    let (mut cache, mut hand): (Vec<(u32, bool)>, usize) = (Vec::new(), 0);
    let serve = |&item: &u32| {
        if let Some(entry) = cache.iter_mut().find(|entry| entry.0 == item) {
            entry.1 = true;
            return None;
        }
        let victim = (cache.len() == size).then(|| {
            while cache[hand].1 {
                cache[hand].1 = false;
                hand = (hand + 1) % size;
            }
            let victim = cache.remove(hand).0;
            hand = if hand == cache.len() { 0 } else { hand };
            victim
        });
        cache.push((item, false));
        victim
    };
    requests.iter().map(serve).collect()
}

pub fn s3fifo(
    requests: &[u32],
    size: usize,
    [small_share, ghost_limit, threshold]: [usize; 3],
) -> Vec<Option<u32>> {
    let [mut small, mut main] = [const { Vec::<(u32, usize)>::new() }; 2];
    let mut ghosts = Vec::new();
    let serve = |&item: &u32| {
        if let Some(entry) = small
            .iter_mut()
            .chain(&mut main)
            .find(|entry| entry.0 == item)
        {
            entry.1 += 1;
            return None;
        }
        let (returns, mut victim) = (take(&mut ghosts, item), None);
        if small.len() + main.len() == size {
            let from_small = main.len() <= size - small_share;
            while from_small && victim.is_none() && !small.is_empty() {
                match small.remove(0) {
                    (proven, hits) if hits >= threshold => main.push((proven, 0)),
                    (other, _) => victim = Some(other),
                }
            }
            ghosts.extend(victim);
            ghosts.drain(..ghosts.len().saturating_sub(ghost_limit));
            while victim.is_none() {
                match main.remove(0) {
                    (other, 0) => victim = Some(other),
                    (other, hits) => main.push((other, hits.min(3) - 1)),
                }
            }
        }
        if returns { &mut main } else { &mut small }.push((item, 0));
        victim
    };
    requests.iter().map(serve).collect()
}

pub fn wtinylfu(
    requests: &[u32],
    size: usize,
    window_share: usize,
    period: usize,
) -> Vec<Option<u32>> {
    let [mut window, mut probation, mut protected] = [const { Vec::<u32>::new() }; 3];
    let mut counts = vec![0; *requests.iter().max().unwrap() as usize + 1];
    let main_share = size - window_share;
    let serve = |(now, &item): (usize, &u32)| {
        if now % period == 0 {
            counts.iter_mut().for_each(|count| *count /= 2);
        }
        counts[item as usize] = 15.min(counts[item as usize] + 1);
        if take(&mut probation, item) || take(&mut protected, item) {
            protected.push(item);
            if protected.len() > main_share * 4 / 5 {
                probation.push(protected.remove(0));
            }
            return None;
        }
        take(&mut window, item);
        window.push(item);
        let candidate = (window.len() > window_share).then(|| window.remove(0))?;
        probation.push(candidate);
        if probation.len() + protected.len() <= main_share {
            return None;
        }
        let admitted = counts[candidate as usize] > counts[probation[0] as usize];
        Some(probation.remove(if admitted { 0 } else { probation.len() - 1 }))
    };
    requests.iter().enumerate().map(serve).collect()
}

pub fn slru(requests: &[u32], size: usize, count: usize) -> Vec<Option<u32>> {
    let (mut segments, share) = (vec![Vec::new(); count], size / count);
    let serve = |&item: &u32| {
        if let Some(at) = segments.iter_mut().position(|segment| take(segment, item)) {
            segments[(at + 1).min(count - 1)].push(item);
            for at in (1..count).rev() {
                if segments[at].len() > share {
                    let oldest = segments[at].remove(0);
                    segments[at - 1].push(oldest);
                }
            }
            return None;
        }
        let is_full = segments.concat().len() == size;
        let lowest = segments
            .iter_mut()
            .find(|segment| is_full && !segment.is_empty());
        let victim = lowest.map(|segment| segment.remove(0));
        let at = segments.iter().position(|segment| segment.len() < share);
        segments[at.unwrap_or(0)].push(item);
        victim
    };
    requests.iter().map(serve).collect()
}
