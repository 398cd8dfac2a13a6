//! Paging with predictions, on plain vectors.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::queues::take;

pub fn popularity(requests: &[u32]) -> Vec<f64> {
    let predict = |t: usize| {
        t as f64
            + t as f64
                / requests[..t]
                    .iter()
                    .filter(|&&page| page == requests[t - 1])
                    .count() as f64
    };
    (1..=requests.len()).map(predict).collect()
}

pub fn pleco(requests: &[u32]) -> Vec<f64> {
    let w: Vec<f64> = (0..=requests.len())
        .map(|a| (a as f64 + 10.0).powf(-1.8) * (-(a as f64) / 670.0).exp())
        .collect();
    let predict = |t: usize| {
        let of_page: f64 = (1..=t)
            .filter(|a| requests[t - a] == requests[t - 1])
            .map(|a| w[a])
            .sum();
        t as f64 - 1.0 + w[1..=t].iter().sum::<f64>() / of_page
    };
    (1..=requests.len()).map(predict).collect()
}

/// Which pages a miss may evict. For a marking algorithm the state follows `victims`, the product's own
/// choices, since its random ones can't be repeated here.
pub fn candidates(
    name: &str,
    requests: &[u32],
    size: usize,
    predictions: &[f64],
    victims: Option<&[Option<u32>]>,
) -> Vec<Vec<u32>> {
    let [mut cache, mut marked, mut stale] = [const { Vec::<u32>::new() }; 3];
    // Each chain's last victim, and its length.
    let mut chains: Vec<(u32, usize)> = Vec::new();
    let harmonic: f64 = (1..=size).map(|k| 1.0 / k as f64).sum();
    let serve = |(now, &page): (usize, &u32)| {
        let mut allowed = Vec::new();
        if name == "blind-oracle" || (marked.len() == size && !marked.contains(&page)) {
            (stale, marked, chains) = (cache.clone(), Vec::new(), Vec::new());
        }
        if !take(&mut cache, page) && cache.len() == size {
            let chain = chains
                .extract_if(.., |chain| chain.0 == page)
                .next()
                .filter(|_| stale.contains(&page));
            let length = chain.map_or(1, |chain| chain.1 + 1);
            let unmarked: Vec<u32> = cache
                .iter()
                .copied()
                .filter(|page| !marked.contains(page))
                .collect();
            let predicted = |page: &u32| {
                predictions[requests[..now]
                    .iter()
                    .rposition(|other| other == page)
                    .unwrap()]
            };
            let latest = vec![
                unmarked
                    .iter()
                    .copied()
                    .rev()
                    .max_by(|a, b| predicted(a).total_cmp(&predicted(b)))
                    .unwrap(),
            ];
            allowed = match (name, length) {
                ("marker", _) => unmarked,
                ("blind-oracle" | "marking-oracle", _) | (_, 1) => latest,
                ("predictive-marker", _) if length as f64 <= harmonic => latest,
                ("lnonmarker", 2) => cache.clone(),
                _ => unmarked,
            };
            let victim = victims.map_or(allowed[0], |victims| victims[now].unwrap());
            take(&mut cache, victim);
            chains.push((victim, length));
        }
        cache.push(page);
        take(&mut marked, page);
        marked.push(page);
        allowed
    };
    requests.iter().enumerate().map(serve).collect()
}

/// `follow` is given both policies' misses so far, and whether the last request evicted.
pub fn combine(
    requests: &[u32],
    size: usize,
    both: [&[Option<u32>]; 2],
    mut follow: impl FnMut([usize; 2], bool) -> usize,
) -> Vec<Option<u32>> {
    let (mut cache, mut others, mut misses, mut victim) =
        (Vec::new(), [Vec::new(), Vec::new()], [0; 2], None);
    let serve = |(now, &page): (usize, &u32)| {
        for at in 0..2 {
            misses[at] += usize::from(!take(&mut others[at], page));
            others[at].retain(|&other| Some(other) != both[at][now]);
            others[at].push(page);
        }
        let followed = &others[follow(misses, victim.is_some())];
        take(&mut cache, page);
        cache.push(page);
        victim = (cache.len() > size).then(|| {
            cache.remove(
                cache
                    .iter()
                    .position(|page| !followed.contains(page))
                    .unwrap(),
            )
        });
        victim
    };
    requests.iter().enumerate().map(serve).collect()
}

/// Each request's victim, and whether it was outside the support. `bounded` keeps that to 3k pages.
pub fn equitable(
    requests: &[u32],
    size: usize,
    seed: u64,
    bounded: bool,
) -> Vec<(Option<u32>, bool)> {
    let (mut layers, mut cache): (Vec<Vec<u32>>, Vec<u32>) = (Vec::new(), Vec::new());
    let (mut rng, mut priorities) = (ChaCha8Rng::seed_from_u64(seed), vec![0_u64; requests.len()]);
    let serve = |&page: &u32| {
        let layer_of = |page: &u32| layers.iter().position(|layer| layer.contains(page));
        let outside = layer_of(&page).is_none();
        let layer = layer_of(&page).or((bounded && layers.concat().len() == 3 * size).then_some(0));
        let victim = (!take(&mut cache, page) && cache.len() == size).then(|| {
            cache.sort_by_key(layer_of);
            let last = layer.map_or(size - 1, |i| {
                (i..size).find(|&j| layer_of(&cache[j]) == Some(j)).unwrap()
            });
            cache.remove(
                (0..=last)
                    .min_by_key(|&at| priorities[cache[at] as usize])
                    .unwrap(),
            )
        });
        if outside {
            priorities[page as usize] = rng.random();
        }
        if let Some(i) = layer.or((layers.len() == size).then(|| size - 1)) {
            let mut rest = layers.remove(i);
            take(&mut rest, page);
            if i > 0 {
                layers[i - 1].extend(rest);
            }
        }
        layers.push(vec![page]);
        cache.push(page);
        (victim, outside)
    };
    requests.iter().map(serve).collect()
}
