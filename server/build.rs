//! Builds the site (wasm, styles and public files) and embeds it, so that the program is one file.

use std::{
    env, fs,
    hash::{DefaultHasher, Hash, Hasher},
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

const WASM_TARGET: &str = "wasm32-unknown-unknown";
const SOURCES: [&str; 7] =
    ["app", "crates/domain", "frontend", "public", "style", "Cargo.lock", "Cargo.toml"];

fn main() -> Result<()> {
    let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("..");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rerun-if-env-changed=LEPTOS_SITE_ROOT");

    // cargo-leptos builds the site itself, and clippy has no use for one.
    let is_clippy = env::var("RUSTC_WORKSPACE_WRAPPER").is_ok_and(|wrapper| wrapper.contains("clippy"));
    let mut files = Vec::new();
    if env::var_os("LEPTOS_SITE_ROOT").is_none() && !is_clippy {
        for source in SOURCES {
            println!("cargo::rerun-if-changed={}", root.join(source).display());
        }
        let site = out.join("site");
        bind(&build_wasm(&root, &out)?, &site.join("pkg"))?;
        fs::write(site.join("pkg/ethos.css"), bundle_styles(&root.join("style/main.css"))?)?;
        files.extend(entries(&site)?);
        files.extend(entries(&root.join("public"))?);
    }
    Ok(fs::write(out.join("site.rs"), format!("&[{}]", files.join(",\n")))?)
}

/// In a target folder of its own, since the outer cargo holds the lock on the usual one.
fn build_wasm(root: &Path, out: &Path) -> Result<PathBuf> {
    let outer = out.ancestors().find(|folder| folder.join("CACHEDIR.TAG").exists()).unwrap_or(out);
    let target_dir = outer.join("frontend");
    let (profile, folder) =
        if env::var("PROFILE")? == "release" { ("wasm-release", "wasm-release") } else { ("dev", "debug") };
    let erases = env::var_os("CARGO_CFG_ERASE_COMPONENTS").is_some();
    let status = Command::new(env::var("CARGO")?)
        .current_dir(root)
        .args(["build", "--package", "ethos-frontend", "--target", WASM_TARGET, "--profile", profile])
        .env("CARGO_TARGET_DIR", &target_dir)
        .env("CARGO_ENCODED_RUSTFLAGS", if erases { "--cfg\x1ferase_components" } else { "" })
        .status()?;
    ensure!(
        status.success(),
        "the wasm did not build. If its target is missing, run `rustup target add {WASM_TARGET}`"
    );
    Ok(target_dir.join(WASM_TARGET).join(folder).join("ethos_frontend.wasm"))
}

fn bind(wasm: &Path, pkg: &Path) -> Result<()> {
    let is_release = env::var("PROFILE")? == "release";
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(wasm)
        .out_name("ethos")
        .web(true)?
        .typescript(false)
        .remove_name_section(is_release)
        .generate(pkg)
}

/// Puts each `@import "file";` in place, as cargo-leptos does.
fn bundle_styles(file: &Path) -> Result<String> {
    let text = fs::read_to_string(file).with_context(|| format!("reading {}", file.display()))?;
    let line = |line: &str| match line.strip_prefix("@import \"").and_then(|rest| rest.strip_suffix("\";")) {
        Some(name) => bundle_styles(&file.with_file_name(name)),
        None => Ok(format!("{line}\n")),
    };
    text.lines().map(line).collect()
}

/// A `SiteFile` expression for each file in a folder.
fn entries(folder: &Path) -> Result<Vec<String>> {
    let mut entries = Vec::new();
    for entry in WalkDir::new(folder).sort_by_file_name() {
        let file = entry?.into_path();
        if file.is_file() {
            let path = format!("/{}", file.strip_prefix(folder)?.display()).replace('\\', "/");
            let mut hasher = DefaultHasher::new();
            fs::read(&file)?.hash(&mut hasher);
            let etag = format!("\"{:x}\"", hasher.finish());
            entries.push(format!(
                "SiteFile {{ path: {path:?}, etag: {etag:?}, bytes: include_bytes!({file:?}) }}"
            ));
        }
    }
    Ok(entries)
}
