//! Lists the files in `shipped`, for `needodds init` to embed.

use std::path::Path;
use std::{env, error, fs};

fn main() -> Result<(), Box<dyn error::Error>> {
    println!("cargo::rerun-if-changed=shipped");
    let mut entries = Vec::new();
    for file in fs::read_dir(Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("shipped"))? {
        let file = file?;
        let name = file.file_name().to_string_lossy().into_owned();
        // Editors and file managers leave hidden files.
        if !name.starts_with('.') {
            entries.push(format!("({name:?}, include_str!({:?})),", file.path()));
        }
    }
    entries.sort();
    let list = Path::new(&env::var("OUT_DIR")?).join("shipped.rs");
    Ok(fs::write(list, format!("&[{}]", entries.concat()))?)
}
