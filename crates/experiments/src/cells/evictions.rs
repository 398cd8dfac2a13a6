//! Evictions as stored: the requests since the one before, then each victim's age, compressed.
//! Ages repeat far more than items do.

use std::io;

use needodds_policy::Eviction;

pub fn encode(evictions: &[Eviction], requests: &[u32], items: usize) -> io::Result<Vec<u8>> {
    let (mut steps, mut ages) = (Vec::new(), Vec::new());
    let (mut last_uses, mut seen, mut previous) = (vec![0; items], 0, 0);
    for &Eviction { position, item } in evictions {
        for at in seen..=position {
            last_uses[requests[at as usize] as usize] = at;
        }
        steps.push(position - previous);
        ages.push(position - last_uses[item as usize]);
        (seen, previous) = (position + 1, position);
    }
    // Byte by byte, so that the high bytes make runs of zeros.
    let mut planes = Vec::with_capacity(8 * steps.len());
    for byte in 0..4 {
        for numbers in [&steps, &ages] {
            planes.extend(numbers.iter().map(|number| (number >> (8 * byte)) as u8));
        }
    }
    zstd::encode_all(&planes[..], 1)
}

pub fn decode(stored: &[u8], requests: &[u32]) -> Option<Vec<Eviction>> {
    let bytes = zstd::decode_all(stored).ok()?;
    let count = bytes.len() / 8;
    let number =
        |at: usize| u32::from_le_bytes(std::array::from_fn(|byte| bytes[byte * 2 * count + at]));
    let mut position = 0_u32;
    let eviction = |at: usize| {
        position = position.checked_add(number(at))?;
        let item = *requests.get(position.checked_sub(number(count + at))? as usize)?;
        Some(Eviction { position, item })
    };
    (0..count).map(eviction).collect()
}

#[cfg(test)]
mod tests {
    use needodds_corpus::Trace;
    use needodds_policy::Replay;

    use super::*;

    #[test]
    fn evictions_come_back_as_they_were() {
        let trace = Trace::from_items((0..200_000_u64).map(|at| at * at % 70_001)).unwrap();
        for (policy, size) in [
            ("random", 20_000),
            ("lru", 1),
            ("lifo", 300),
            ("lru", 70_001),
        ] {
            let evictions = Replay::new(&trace, &policy.parse().unwrap(), size, 1)
                .unwrap()
                .evictions();
            let stored = encode(&evictions, trace.requests(), trace.items()).unwrap();
            assert!(
                decode(&stored, trace.requests()) == Some(evictions),
                "{policy}"
            );
        }
    }
}
