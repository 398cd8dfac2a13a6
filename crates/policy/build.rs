//! Fingerprints the policies' and the models' source, so that stored results of other code are never taken for its own.

use std::hash::{DefaultHasher, Hash, Hasher};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut hasher = DefaultHasher::new();
    std::env::var("DEP_NEEDODDS_MEMORY_HASH")?.hash(&mut hasher);
    for file in glob::glob("src/**/*.rs")? {
        std::fs::read(file?)?.hash(&mut hasher);
    }
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rustc-env=SOURCE_HASH={:016x}", hasher.finish());
    Ok(())
}
