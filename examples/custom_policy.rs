//! A cache policy of your own, beside ours: `cargo run --release --example custom_policy`.

use std::collections::VecDeque;
use std::error::Error;

use needodds_corpus::{Tokenizer, simulated_environment};
use needodds_policy::{CustomPolicy, PolicySpec, Replay};

#[derive(Default)]
struct Fifo(VecDeque<u32>);

impl CustomPolicy for Fifo {
    fn hit(&mut self, _item: u32, _now: u32) {}

    fn admit(&mut self, item: u32, _now: u32) {
        self.0.push_back(item);
    }

    fn evict(&mut self, _now: u32) -> Option<u32> {
        self.0.pop_front()
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let trace = simulated_environment(1, &Tokenizer::default())?;
    let mut misses = Vec::new();
    for policy in [
        PolicySpec::custom("mine", Fifo::default),
        "fifo".parse()?,
        "as91".parse()?,
    ] {
        let counts = Replay::new(&trace, &policy, 128, 1)?.finish();
        println!("{policy}: {} misses", counts.misses);
        misses.push(counts.misses);
    }
    assert_eq!(misses[0], misses[1], "it is the same policy as our FIFO");
    Ok(())
}

#[test]
fn runs() -> Result<(), Box<dyn Error>> {
    main()
}
