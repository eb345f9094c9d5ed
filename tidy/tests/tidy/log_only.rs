//! The `log_only` setting is honoured in one place, so that no protection can forget it.

use proc_macro2::{TokenStream, TokenTree};

use crate::{
    assert_none,
    sources::{self, Sources},
    tokens::{self, is},
};

const FOLDERS: [&str; 2] = ["crates/rules/src", "crates/moderation/src"];

/// The files that may name the setting.
const ALLOWED: &[&str] = &["crates/rules/src/log_only.rs"];

#[test]
fn log_only_is_read_in_one_place() {
    assert_none(&faults(&FOLDERS.into_iter().flat_map(sources::under).collect()));
}

fn faults(sources: &Sources) -> Vec<String> {
    sources
        .iter()
        .filter(|(file, text)| !ALLOWED.contains(&file.as_str()) && names_it(tokens::of(file, text)))
        .map(|(file, _)| format!("{file} names log_only, which belongs in {}", ALLOWED.join(" or ")))
        .collect()
}

/// The module of the same name has to be declared, imported and called, so those do not count.
fn names_it(tokens: TokenStream) -> bool {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let mut is_in_use = false;
    tokens.iter().enumerate().any(|(at, token)| {
        let after = &tokens[at + 1..];
        let starts_use = is(token, "use") && !after.first().is_some_and(|next| is(next, "<"));
        is_in_use = starts_use || (is_in_use && !is(token, ";"));
        let is_declared = tokens[..at].last().is_some_and(|before| is(before, "mod"));
        let is_called = matches!(after, [a, b, ..] if is(a, ":") && is(b, ":"));
        match token {
            _ if is_in_use => false,
            TokenTree::Group(group) => names_it(group.stream()),
            _ => is(token, "log_only") && !is_declared && !is_called,
        }
    })
}

#[test]
fn reading_it_elsewhere_is_caught() {
    for text in [
        "use a::B; fn f() { if settings.log_only {} }",
        "fn f(Settings { log_only, .. }: Settings) {}",
        "fn f() -> impl Sized + use<> { matches!(settings, Settings { log_only: true, .. }) }",
    ] {
        assert_eq!(faults(&sources::made_up(&[("a.rs", text)])).len(), 1, "{text}");
        assert_none(&faults(&sources::made_up(&[(ALLOWED[0], text)])));
    }
}

#[test]
fn strings_comments_and_the_module_pass() {
    let text =
        r#"mod log_only; use crate::{a, log_only}; /** log_only */ fn f() { log_only::g("log_only"); }"#;
    assert_none(&faults(&sources::made_up(&[("a.rs", text)])));
}
