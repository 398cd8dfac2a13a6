use crate::sandbox::Sandbox;

/// Unicode assigns nothing here, so no machine has a font for it.
const UNASSIGNED: char = '\u{378}';

#[test]
fn a_character_that_no_font_has_is_named_on_every_run() {
    let sandbox = Sandbox::new();
    let keys = "kind = 'miss-ratio'\ncorpus = 'news.txt'\npolicies = 'lru'\nsizes = 2";
    sandbox.write(
        "a.toml",
        format!("{keys}\ntitle = 'Ελληνικά, русский, − and ²'"),
    );
    assert!(!sandbox.says("run a.toml").contains("warning"));
    sandbox.write("a.toml", format!("{keys}\ntitle = 'a{UNASSIGNED}'"));
    for summary in ["Drew 1 experiment.", "Drew 0 experiments"] {
        let messages = sandbox.says("run a.toml");
        assert!(
            messages.contains("(U+0378)") && messages.contains(summary),
            "{messages}"
        );
    }
    let name = format!("{UNASSIGNED}.txt");
    sandbox.write(&name, sandbox.read("news.txt"));
    assert!(
        sandbox
            .says(&format!(
                "simulate {name} --policy lru --size 2 --plot p.png"
            ))
            .contains("(U+0378)")
    );
}

#[test]
fn a_title_without_spaces_is_wrapped() {
    let sandbox = Sandbox::new();
    let keys = "kind = 'miss-ratio'\ncorpus = 'news.txt'\npolicies = 'lru'\nsizes = 2";
    sandbox.write("a.toml", format!("{keys}\ntitle = '{}'", "東".repeat(100)));
    sandbox.ok("run a.toml --svg");
    let svg = sandbox.read("figures/a/miss-ratio.svg");
    assert!(svg.matches('東').count() == 100 && !svg.contains(&"東".repeat(80)));
}
