//! Small crates that show what counts as a cycle.

use super::faults;
use crate::{assert_none, sources};

/// The cycles of a crate in which `b` uses `a`, so that any use of `b` by `a` closes one.
fn cycles(root: &str, a: &str) -> Vec<String> {
    let root = format!("mod a; #[macro_use] mod b; {root}");
    let b = "use crate::a::A; pub struct B; pub fn make() {} id!(Made); macro_rules! shared { () => {} }";
    faults("src/lib.rs", &sources::made_up(&[("src/lib.rs", &root), ("src/a.rs", a), ("src/b/mod.rs", b)]))
}

#[test]
fn a_cycle_is_printed_with_what_makes_each_edge() {
    let expected =
        "A cycle under src/lib.rs:\n  a -> b: super::b::B in src/a.rs\n  b -> a: crate::a::A in src/b/mod.rs";
    assert_eq!(cycles("", "use super::b::B;"), [expected]);
}

#[test]
fn a_path_counts_wherever_it_stands() {
    for a in [
        "use crate::{b::{self}};",
        "struct A(Vec<crate::b::B>);",
        "fn f() { crate::b::make(); }",
        "fn f() { use crate::b::make; }",
        "fn f() { view! { <p>{move || super::b::make()}</p> } }",
        "fn f() { shared!(); }",
        "#[response(body = crate::b::B)] fn f() {}",
        "mod inner { use super::super::b::B; }",
        "#[cfg(not(test))] use crate::b::B;",
    ] {
        assert_eq!(cycles("", a).len(), 1, "{a}");
    }
}

#[test]
fn re_exports_are_followed() {
    for (root, a) in [
        ("pub use b::B;", "use crate::B;"),
        ("use b::B as Other;", "use super::Other;"),
        ("use b as other;", "fn f() { crate::other::make(); }"),
        ("pub use b::*;", "fn f() { crate::make(); }"),
        ("pub use b::*;", "use crate::Made;"),
        ("pub use a::*; pub use b::*;", "use super::*; struct A(B);"),
        ("mod make {} pub use b::make;", "fn f() { crate::make(); }"),
    ] {
        assert_eq!(cycles(root, a).len(), 1, "{root} {a}");
    }
}

#[test]
fn long_and_deep_cycles_are_caught() {
    assert_eq!(cycles("mod c { use crate::b::B; }", "use crate::c;").len(), 1);
    let deep = cycles("", "mod x { use super::y::Y; } mod y { use crate::a::x::X; }");
    assert!(deep[0].contains("a::x -> a::y"), "{deep:?}");
}

#[test]
fn a_parent_and_its_child_may_use_each_other() {
    assert_none(&cycles(
        "pub struct Root(a::A, b::B);",
        "use crate::Root; use x::X; mod x { use super::A; }",
    ));
}

#[test]
fn tests_and_mere_words_do_not_count() {
    for a in [
        "#[cfg(test)] mod tests { use crate::b::B; }",
        "#[cfg(all(test, unix))] mod tests;",
        "impl A { #[cfg(test)] fn f(_: crate::b::B) {} }",
        "fn f() { #[cfg(test)] crate::b::make(); }",
        r#"/** [`crate::b::B`] */ fn f() { g!("crate::b::B"); }"#,
        "use super::*; fn f(b: u8) -> u8 { b }",
        "use super::*; struct B; fn f(_: B) {}",
    ] {
        assert_eq!(cycles("pub use b::*;", a), [""; 0], "{a}");
    }
}
