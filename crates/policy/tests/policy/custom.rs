use needodds_corpus::Trace;
use needodds_policy::{CustomPolicy, PolicySpec, Replay};

/// Always names the same victim.
struct Stubborn(Option<u32>);

impl CustomPolicy for Stubborn {
    fn hit(&mut self, _item: u32, _now: u32) {}

    fn admit(&mut self, _item: u32, _now: u32) {}

    fn evict(&mut self, _now: u32) -> Option<u32> {
        self.0
    }
}

#[test]
fn a_victim_that_is_not_resident_is_an_error() {
    let trace = Trace::from_items("abcbd".chars()).unwrap();
    for (victim, message) in [
        (
            Some(0),
            "`mine` evicted item 0 at request 4, which is not in the cache",
        ),
        (
            Some(2),
            "`mine` evicted item 2 at request 2, which is not in the cache",
        ),
        (
            Some(99),
            "`mine` evicted item 99 at request 2, which is not in the cache",
        ),
        (
            None,
            "`mine` named no item to evict at request 2, though the cache is full",
        ),
    ] {
        let policy = PolicySpec::custom("mine", move || Stubborn(victim));
        assert_eq!(
            Replay::new(&trace, &policy, 2, 1)
                .err()
                .unwrap()
                .to_string(),
            message
        );
    }
}
