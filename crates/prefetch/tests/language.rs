//! Profiles as they are written.
#![allow(clippy::unwrap_used)]

use needodds_prefetch::{Catalogue, DEEPEST, Problem, Profile};

/// Ten objects of one byte: a0 to a4 and b0 to b4, whose `n` is their digit, but missing for b4.
fn problem(text: &str) -> Result<Problem, String> {
    let mut catalogue = Catalogue::new(["Kind", "n", "full name"].map(String::from).to_vec());
    for (kind, n) in ["a", "b"]
        .into_iter()
        .flat_map(|kind| (0..5).map(move |n| (kind, n)))
    {
        let (id, digit) = (format!("{kind}{n}"), n.to_string());
        catalogue
            .push(&id, 1, &[kind, if id == "b4" { "" } else { &digit }, &id])
            .unwrap();
    }
    Profile::parse("p", text)
        .and_then(|profiles| Problem::new(&profiles, &catalogue))
        .map_err(|error| error.to_string())
}

#[test]
fn domains_by_list_pattern_and_attribute() {
    for (domain, objects) in [
        ("{ 'a1', \"b0\", }", &[1, 5][..]),
        ("match \"?[13]\"", &[1, 3, 6, 8]),
        ("WHERE kind = 'b' AND n >= 2.0", &[7, 8]),
        ("kind <> 'a' and n != 2", &[5, 6, 8, 9]),
        ("n < 1 OR MATCH 'a*' AND NOT (n <= 3)", &[0, 4, 5]),
        ("'full name' > 'b2' -- a comment", &[8, 9]),
        ("n >= 0.003kB AND n < 1KiB AND n != 4B", &[3, 8]),
    ] {
        let problem = problem(&format!(
            "version 1\n# a comment\nPROFILE P\nUTILITY D = 1 // another\nDOMAIN D = {domain}\nEND"
        ))
        .unwrap();
        assert_eq!(problem.greedy(99).objects(), objects, "{domain}");
    }
    assert_eq!(
        problem("PROFILE P DOMAIN D = {} UTILITY D = 1 END")
            .unwrap()
            .warnings(),
        ["p:1:18: the domain D holds no object"]
    );
}

#[test]
fn text_matches_as_it_looks_and_a_near_miss_is_pointed_out() {
    let mut catalogue = Catalogue::new(["kind", "n"].map(String::from).to_vec());
    for (id, values) in [
        ("cafe\u{301}", ["x", "N/A"]),
        ("b", ["X", "2.0"]),
        ("c", ["x", "nan"]),
    ] {
        catalogue.push(id, 1, &values).unwrap();
    }
    for (domain, objects, warning) in [
        ("{ 'café' } AND MATCH 'caf?'", &[0][..], ""),
        ("n <= 2", &[1], ""),
        (
            "kind != 'ｘ'",
            &[0, 1, 2],
            "`kind` is \"x\" for some object",
        ),
        ("kind = 'x'", &[0, 2], "`kind` is \"X\" for some object"),
        ("n != '2'", &[0, 1, 2], "`n` is \"2.0\" for some object"),
    ] {
        let text = format!("PROFILE P DOMAIN हिन्दी = {domain} UTILITY हिन्दी = 1 END");
        let problem = Problem::new(&Profile::parse("p", &text).unwrap(), &catalogue).unwrap();
        assert_eq!(problem.greedy(9).objects(), objects, "{domain}");
        let said = problem.warnings().concat();
        assert!(
            said.contains(warning) && said.is_empty() == warning.is_empty(),
            "{said}"
        );
    }
}

#[test]
fn utilities_by_hand() {
    // B is worth so much that all ten objects are cached.
    for (utility, value) in [
        ("2.5", 12.5),
        ("UPTO(2, 5, 1)", 13.0),
        ("UPTO(1, 9, UPTO(2, 3, -1))", 13.0),
        ("UPTO(4, UPTO(3, 1, 10), 100)", 113.0),
        ("IF #B >= 5 THEN 2 ELSE 1", 10.0),
        (
            "IF #B > #A OR NOT #All = 10 THEN 2 ELSE (IF 4 < #A THEN UPTO(0, 9, 3) ELSE 0)",
            15.0,
        ),
    ] {
        let domains = "DOMAIN A = MATCH 'a*' DOMAIN B = MATCH 'b*' DOMAIN All = MATCH '*'";
        let problem = problem(&format!(
            "PROFILE P {domains} UTILITY B = 0 UTILITY All = 1000 UTILITY A = {utility} END"
        ))
        .unwrap();
        assert_eq!(
            problem.exact(10).unwrap().value(),
            10_000.0 + value,
            "{utility}"
        );
    }
}

#[test]
fn a_mistake_is_placed_by_line_and_column() {
    let deep = |open: &str, close: &str, depth: usize| {
        format!("UTILITY D = {}1{}", open.repeat(depth), close.repeat(depth))
    };
    assert!(
        problem(&format!(
            "PROFILE P DOMAIN D = {{}} {} END",
            deep("UPTO(1, 2, ", ")", DEEPEST)
        ))
        .is_ok()
    );
    for (body, message) in [
        (
            "UTILITY E = 1",
            "p:3:9: unknown domain `E`; this profile has D",
        ),
        (
            "UTILITY D = IF #Dé > 0 THEN 1 ELSE 0",
            "p:3:16: unknown domain `Dé`",
        ),
        (
            "UTILITY D = IF #D > 0 THEN 1",
            "p:4:1: expected `ELSE`, and found `END`",
        ),
        (
            "UTILITY D = IF D > 0 THEN 1 ELSE 0",
            "p:3:16: expected a count",
        ),
        (
            "UTILITY D = UPTO(1.5, 2, 3)",
            "p:3:18: expected a whole number, and found `1.5`",
        ),
        ("UTILITY D = 1e999", "p:3:13: expected a number"),
        (
            "UTILITY D = 1,5",
            "p:3:14: expected `DOMAIN`, `UTILITY` or `END`",
        ),
        (
            "UTILITY D = 1 UTILITY D = 2",
            "p:3:23: UTILITY D is given twice",
        ),
        ("DOMAIN D = {}", "p:3:8: DOMAIN D is given twice"),
        (
            "UTILITY D = IF # D > 0 THEN 1 ELSE 0",
            "p:3:16: a count is written #Domain",
        ),
        (
            "DOMAIN E = content-type = 'a'",
            "p:3:12: `content-type` is not a name",
        ),
        (
            "UTILITY D = 1 UTILITY E = 1 DOMAIN E = n < '10'",
            "p:3:40: `n` would be put in alphabetical order",
        ),
        (
            "UTILITY D = 1 UTILITY E = 1 DOMAIN E = n < '1kB'",
            "p:3:40: `n` would be put in alphabetical order",
        ),
        ("", "p:2:8: the domain D has no utility"),
        ("DOMAIN É = {'a1' 'a2'}", "p:3:18: expected `,` or `}`"),
        ("DOMAIN E = MATCH 'a", "p:3:18: this quote is not closed"),
        ("DOMAIN E = MATCH '[a'", "p:3:18: not a pattern"),
        ("DOMAIN E = MATCH a/*", "p:3:19: '/' has no meaning"),
        (
            "UTILITY D = 1 UTILITY E = 1 DOMAIN E = {'c'}",
            "p:3:41: the catalogue has no object \"c\"",
        ),
        (
            "UTILITY D = 1 UTILITY E = 1 DOMAIN E = price < 3",
            "p:3:40: the catalogue has no attribute `price`",
        ),
        (
            "UTILITY D = 1 UTILITY E = 1 DOMAIN E = kind < 3",
            "p:3:40: `Kind` is compared with a number, but is \"a\" for \"a0\"",
        ),
        (
            "UTILITY D = 1 END PROFILE P DOMAIN D = {} UTILITY D = 1",
            "p:3:27: p:1 has a profile called P too",
        ),
        (
            &deep("(", ")", DEEPEST + 1),
            "p:3:46: this is nested more than 32 deep",
        ),
        (
            &deep("IF #D > 1 THEN 1 ELSE ", "", 100_000),
            "nested more than",
        ),
        (
            &format!("DOMAIN E = {}", "NOT (".repeat(100_000)),
            "nested more than",
        ),
    ] {
        let error = problem(&format!("PROFILE P\nDOMAIN D = {{}}\n{body}\nEND")).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
    assert_eq!(
        problem("").unwrap_err(),
        "p:1:1: expected `PROFILE`, and found the end of the file"
    );
    assert!(
        problem("VERSION 2")
            .unwrap_err()
            .starts_with("p:1:9: this file is of format version 2")
    );
}

#[test]
fn no_damage_to_a_profile_makes_it_panic() {
    let text = "PROFILE P DOMAIN A = {'a1'} OR n > 2 AND MATCH 'b*' UTILITY A = IF (#A >= 1) THEN UPTO(1, 2, -3) ELSE 0 END";
    let refused = (0..text.len())
        .flat_map(|at| {
            [
                text[..at].to_owned(),
                format!("{}é{}", &text[..at], &text[at + 1..]),
            ]
        })
        .filter(|text| problem(text).is_err());
    assert!(refused.count() > text.len());
}
