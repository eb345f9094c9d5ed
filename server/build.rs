//! Builds the site (wasm, styles and public files) and embeds it, so that the program is one file.

use std::{
    env, fs,
    hash::{DefaultHasher, Hash, Hasher},
    io::Write,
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
    let (site, mut version) = (out.join("site"), DefaultHasher::new());
    if site.exists() {
        fs::remove_dir_all(&site)?;
    }
    fs::create_dir(&site)?;
    if env::var_os("LEPTOS_SITE_ROOT").is_none() && !is_clippy {
        for source in SOURCES {
            println!("cargo::rerun-if-changed={}", root.join(source).display());
        }
        bind(&build_wasm(&root, &out)?, &site.join("pkg"))?;
        fs::write(site.join("pkg/ethos.css"), bundle_styles(&root.join("style/main.css"))?)?;
        fs::copy(root.join("public/favicon.svg"), site.join("favicon.svg"))?;
        for entry in WalkDir::new(&site).sort_by_file_name().into_iter().collect::<Result<Vec<_>, _>>()? {
            if entry.file_type().is_file() {
                let bytes = fs::read(entry.path())?;
                bytes.hash(&mut version);
                for (encoding, packed) in compress(&bytes)? {
                    fs::write(format!("{}.{encoding}", entry.path().display()), packed)?;
                }
            }
        }
    }
    println!("cargo::rustc-env=SITE_VERSION={:016x}", version.finish());
    Ok(())
}

/// In a target folder of its own, since the outer cargo holds the lock on the usual one.
fn build_wasm(root: &Path, out: &Path) -> Result<PathBuf> {
    let outer = out.ancestors().find(|folder| folder.join("CACHEDIR.TAG").exists()).unwrap_or(out);
    let target_dir = outer.join("frontend");
    let (profile, folder) = if is_release() { ("wasm-release", "wasm-release") } else { ("dev", "debug") };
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

/// Function names are half of an unoptimised wasm, and make it too large for a private window's cache.
/// A panic still gives its file and line, and `make watch` keeps the names.
fn bind(wasm: &Path, pkg: &Path) -> Result<()> {
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(wasm)
        .out_name("ethos")
        .web(true)?
        .typescript(false)
        .remove_name_section(true)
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

/// Browsers take brotli only over HTTPS and from localhost. An unoptimised wasm is too large to take
/// pains over.
fn compress(bytes: &[u8]) -> Result<[(&'static str, Vec<u8>); 2]> {
    let (quality, level) = if is_release() { (11, 9) } else { (0, 1) };
    let mut br = Vec::new();
    let options = brotli::enc::BrotliEncoderParams { quality, ..Default::default() };
    brotli::BrotliCompress(&mut &*bytes, &mut br, &options)?;
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::new(level));
    gzip.write_all(bytes)?;
    Ok([("br", br), ("gzip", gzip.finish()?)])
}

fn is_release() -> bool {
    env::var("PROFILE").is_ok_and(|profile| profile == "release")
}
