//! Lists the files in `shipped`, for `needodds init` to embed.

use std::path::Path;
use std::{env, error, fs};

fn main() -> Result<(), Box<dyn error::Error>> {
    println!("cargo::rerun-if-changed=shipped");
    let mut entries = Vec::new();
    for file in fs::read_dir("shipped")? {
        let name = file?.file_name().to_string_lossy().into_owned();
        // Editors and file managers leave hidden files.
        if !name.starts_with('.') {
            // The folder is looked up later, since a checkout may be moved after this has run.
            let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/shipped/", {name:?})"#);
            entries.push(format!("({name:?}, include_str!({path})),"));
        }
    }
    entries.sort();
    let list = Path::new(&env::var("OUT_DIR")?).join("shipped.rs");
    Ok(fs::write(list, format!("&[{}]", entries.concat()))?)
}
