//! Reads the workspace's members and their dependencies from the Cargo.toml files.

use std::{collections::BTreeSet, fs};

use toml::{Table, Value};

use crate::sources;

pub struct Member {
    pub folder: String,
    pub package: String,
    /// The packages that it is built with, on any target and with any feature. Those of its tests and of its
    /// build script are left out.
    pub dependencies: BTreeSet<String>,
}

pub fn members() -> Vec<Member> {
    let workspace = &parse(&sources::read("Cargo.toml"))["workspace"];
    let patterns = workspace["members"].as_array().expect("the members are a list");
    let read = |folder: String| {
        let manifest = parse(&sources::read(&format!("{folder}/Cargo.toml")));
        member(folder, &manifest, workspace)
    };
    patterns.iter().filter_map(Value::as_str).flat_map(folders).map(read).collect()
}

fn folders(pattern: &str) -> Vec<String> {
    let Some(parent) = pattern.strip_suffix("/*") else { return vec![pattern.into()] };
    fs::read_dir(sources::root().join(parent))
        .expect("the members' folder exists")
        .map(|entry| entry.expect("the folder can be listed"))
        .filter(|entry| entry.path().join("Cargo.toml").exists())
        .map(|entry| format!("{parent}/{}", entry.file_name().display()))
        .collect()
}

fn member(folder: String, manifest: &Value, workspace: &Value) -> Member {
    let targets = manifest.get("target").and_then(Value::as_table).into_iter().flat_map(Table::values);
    let dependencies = targets
        .chain([manifest])
        .filter_map(|section| section.get("dependencies")?.as_table())
        .flatten()
        .map(|(name, entry)| {
            let entry =
                if entry.get("workspace").is_some() { &workspace["dependencies"][name] } else { entry };
            entry.get("package").and_then(Value::as_str).unwrap_or(name).to_owned()
        })
        .collect();
    let package = manifest["package"]["name"].as_str().expect("a package has a name").into();
    Member { folder, package, dependencies }
}

fn parse(text: &str) -> Value {
    Value::Table(text.parse().expect("a manifest is TOML"))
}

#[test]
fn neither_a_new_name_nor_a_target_hides_a_dependency() {
    let workspace = parse(r#"dependencies.orm = { package = "sea-orm" }"#);
    let manifest = parse(
        r#"
        package.name = "a"
        dependencies = { orm.workspace = true, web = { package = "reqwest", optional = true } }
        target.'cfg(unix)'.dependencies.tokio = "1"
        dev-dependencies.proptest = "1"
        "#,
    );
    let found = member("a".into(), &manifest, &workspace).dependencies;
    assert_eq!(Vec::from_iter(found), ["reqwest", "sea-orm", "tokio"]);
}
