//! Which crate may know what.

use std::collections::BTreeSet;

use crate::{
    assert_none,
    manifests::{self, Member},
};

/// Every member, with those of ours that it may depend on. Packages are named without their `ethos-`.
const ORDER: &[(&str, &[&str])] = &[
    ("domain", &[]),
    ("migrations", &[]),
    ("confined", &[]),
    // A stand-in that shared our code would share our mistakes.
    ("sandbox", &[]),
    ("tidy", &[]),
    ("score", &["domain"]),
    ("matcher", &["domain"]),
    ("video", &["domain", "matcher", "confined"]),
    ("reading", &["domain", "score", "matcher", "confined"]),
    ("store", &["domain", "migrations"]),
    ("rules", &["domain", "score"]),
    ("moderation", &["domain", "score", "matcher", "confined", "video", "reading", "store", "rules"]),
    ("telegram", UP_TO_MODERATION),
    ("app", UP_TO_MODERATION),
    ("api", UP_TO_MODERATION),
    ("frontend", &["app"]),
    ("fuzz", &["domain", "score", "matcher", "rules", "moderation", "api"]),
    (
        "bench",
        &["domain", "score", "matcher", "confined", "video", "store", "rules", "moderation", "sandbox"],
    ),
    (
        "md5sum",
        &["domain", "score", "matcher", "store", "rules", "moderation", "telegram", "app", "api", "sandbox"],
    ),
];
const UP_TO_MODERATION: &[&str] = &["domain", "score", "matcher", "store", "rules", "moderation"];

/// Libraries that only these members may depend on.
const CONFINED: &[(&str, &[&str])] =
    &[("grammers", &["telegram", "sandbox"]), ("sea-orm", &["store", "migrations"])];

/// These do no I/O, so they have none of [`INPUT_AND_OUTPUT`], not even through another crate of ours.
const PURE: &[&str] = &["domain", "score", "matcher", "rules"];
const INPUT_AND_OUTPUT: &[&str] = &[
    "tokio",
    "sea-orm",
    "sqlx",
    "grammers",
    "reqwest",
    "hyper",
    "ureq",
    "curl",
    "isahc",
    "surf",
    "attohttpc",
    "minreq",
    "gloo-net",
];

#[test]
fn each_crate_knows_only_what_it_may() {
    assert_none(&faults(&manifests::members()));
}

fn faults(members: &[Member]) -> Vec<String> {
    let mut faults = Vec::new();
    for member in members {
        let package = &member.package;
        let Some((name, below)) = ORDER.iter().find(|(name, _)| is_ours(package, name)) else {
            faults.push(format!("{package} has no place in ORDER"));
            continue;
        };
        for used in &member.dependencies {
            let is_member = members.iter().any(|other| other.package == *used) || used.starts_with("ethos-");
            if is_member && !below.iter().any(|name| is_ours(used, name)) {
                faults.push(format!("{package} may not depend on {used}"));
            }
            if member.folder.starts_with("crates/") && is_part_of(used, "leptos") {
                faults.push(format!("{package} is under crates/, and may not know {used}"));
            }
            if CONFINED.iter().any(|(library, users)| is_part_of(used, library) && !users.contains(name)) {
                faults.push(format!("{package} may not know {used}"));
            }
        }
        for used in reach(member, members) {
            if PURE.contains(name) && INPUT_AND_OUTPUT.iter().any(|library| is_part_of(used, library)) {
                faults.push(format!("{package} does no I/O, but reaches {used}"));
            }
        }
    }
    faults
}

/// What a member depends on, directly or through other members.
fn reach<'a>(member: &'a Member, members: &'a [Member]) -> BTreeSet<&'a String> {
    let mut reached = BTreeSet::new();
    let mut waiting = Vec::from_iter(&member.dependencies);
    while let Some(package) = waiting.pop() {
        if reached.insert(package) {
            let ours = members.iter().find(|other| other.package == *package);
            waiting.extend(ours.into_iter().flat_map(|other| &other.dependencies));
        }
    }
    reached
}

fn is_ours(package: &str, name: &str) -> bool {
    package.strip_prefix("ethos-") == Some(name)
}

/// `leptos_axum` is part of `leptos`, and `grammers-client` of `grammers`.
fn is_part_of(package: &str, library: &str) -> bool {
    package.strip_prefix(library).is_some_and(|rest| rest.is_empty() || rest.starts_with(['-', '_']))
}

#[track_caller]
fn check(crates: &[(&str, &str)], expected: &[&str]) {
    let member = |&(name, used): &(&str, &str)| Member {
        folder: format!("crates/{name}"),
        package: format!("ethos-{name}"),
        dependencies: used.split_whitespace().map(String::from).collect(),
    };
    assert_eq!(faults(&Vec::from_iter(crates.iter().map(member))), expected);
}

#[test]
fn a_crate_without_a_place_is_caught() {
    check(&[("extra", "")], &["ethos-extra has no place in ORDER"]);
}

#[test]
fn a_dependency_against_the_order_is_caught() {
    check(&[("rules", "ethos-domain ethos-score")], &[]);
    check(&[("store", "ethos-moderation")], &["ethos-store may not depend on ethos-moderation"]);
    check(&[("sandbox", "ethos-domain")], &["ethos-sandbox may not depend on ethos-domain"]);
}

#[test]
fn a_library_out_of_its_place_is_caught() {
    check(
        &[("store", "leptos_axum sea-orm")],
        &["ethos-store is under crates/, and may not know leptos_axum"],
    );
    check(&[("moderation", "grammers-client")], &["ethos-moderation may not know grammers-client"]);
    check(&[("telegram", "grammers-client sea-orm")], &["ethos-telegram may not know sea-orm"]);
}

#[test]
fn input_and_output_are_caught_through_another_crate() {
    check(
        &[("rules", "ethos-score"), ("score", "reqwest")],
        &["ethos-rules does no I/O, but reaches reqwest", "ethos-score does no I/O, but reaches reqwest"],
    );
}
