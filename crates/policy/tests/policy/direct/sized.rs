//! Policies on objects with sizes, by a scan of the residents.

use needodds_corpus::Trace;

/// Every size up to 16 divides it, so GDSF's priorities are whole numbers and its ties exact.
const UNIT: u64 = 720_720;

struct Resident {
    item: u32,
    size: u64,
    admitted: usize,
    uses: u64,
    priority: u64,
}

/// Each request's victims.
pub fn victims(
    trace: &Trace,
    policy: &str,
    capacity: u64,
    size_at: &dyn Fn(usize) -> u64,
) -> Vec<Vec<u32>> {
    // Least recently used first, which is also the first of equal minima.
    let mut cache: Vec<Resident> = Vec::new();
    let (mut all_uses, mut inflation) = (vec![Vec::new(); trace.items()], 0);
    let serve = |(now, &item): (usize, &u32)| {
        let mut victims = Vec::new();
        all_uses[item as usize].push(now);
        let mut incoming = match cache.iter().position(|resident| resident.item == item) {
            Some(at) => cache.remove(at),
            None if size_at(now) > capacity => return victims,
            None => Resident {
                item,
                size: size_at(now),
                admitted: now,
                uses: 0,
                priority: 0,
            },
        };
        while cache.iter().map(|resident| resident.size).sum::<u64>() + incoming.size > capacity {
            let strength = |resident: &Resident| {
                let uses = &all_uses[resident.item as usize];
                match policy {
                    "lru" => 0.0,
                    "fifo" => resident.admitted as f64,
                    "lfu" => uses.len() as f64,
                    "lfu:history=resident" => resident.uses as f64,
                    "actr" => uses
                        .iter()
                        .map(|time| ((now - time) as f64).powf(-0.5))
                        .sum(),
                    "size" => -(resident.size as f64),
                    "gdsf" => resident.priority as f64,
                    _ => unreachable!(),
                }
            };
            let weakest = (0..cache.len())
                .min_by(|&a, &b| strength(&cache[a]).total_cmp(&strength(&cache[b])));
            let victim = cache.remove(weakest.unwrap());
            inflation = victim.priority;
            victims.push(victim.item);
        }
        incoming.uses += 1;
        incoming.priority = inflation + incoming.uses * UNIT / incoming.size;
        cache.push(incoming);
        victims
    };
    trace.requests().iter().enumerate().map(serve).collect()
}
