//! A rule is given the time and its chances, so that the same facts always lead to the same decision.

use crate::{
    assert_none,
    sources::{self, Sources},
    tokens,
};

#[test]
fn the_rules_read_no_clock_and_throw_no_dice() {
    assert_none(&faults(&sources::under("crates/rules/src")));
}

fn faults(sources: &Sources) -> Vec<String> {
    let in_file = |(file, text): (&String, &String)| -> Vec<String> {
        let forbidden = tokens::paths(tokens::of(file, text)).into_iter().filter(|path| is_forbidden(path));
        forbidden.map(|path| format!("{file} uses {}; take it as an argument", path.join("::"))).collect()
    };
    sources.iter().flat_map(in_file).collect()
}

fn is_forbidden(path: &[String]) -> bool {
    let is_forbidden_pair = |pair: &[String]| match (pair[0].as_str(), pair[1].as_str()) {
        ("Timestamp", "now") | ("rand", "rng") => true,
        ("rand", function) => function.starts_with("random"),
        _ => false,
    };
    path.iter().any(|name| name == "Instant" || name == "SystemTime")
        || path.windows(2).any(is_forbidden_pair)
}

#[test]
fn each_clock_and_each_die_is_caught() {
    for text in [
        "fn f() { ethos_domain::Timestamp::now(); }",
        "fn f() { at.unwrap_or_else(Timestamp::now); }",
        "use std::time::{Duration, Instant};",
        "fn f() { assert!(SystemTime::now() > start); }",
        "fn f() { rand::rng(); }",
        "fn f() { rand::random::<u8>(); }",
        "use rand::{Rng, random_range};",
    ] {
        assert_eq!(faults(&sources::made_up(&[("a.rs", text)])).len(), 1, "{text}");
    }
}

#[test]
fn a_time_that_is_handed_in_passes() {
    let text = r#"/** No Instant. */ fn f(now: Timestamp, rng: impl rand::Rng) { "Timestamp::now"; }"#;
    assert_none(&faults(&sources::made_up(&[("a.rs", text)])));
}
