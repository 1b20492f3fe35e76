//! What only the compiler shows: the errors that it gives through our traits, and when it rebuilds.
//!
//! Their wording is partly its own and changes between versions, so these are no snapshots. A line
//! that ends in `//~ words | more words` must get exactly one error, which has those words, and no
//! other line may get any.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

/// Checks a file against the `herbrand` that was built last, which is that of this test. Gives the
/// diagnostics, and the files that the build depends on.
fn check(file: &str) -> (Vec<Value>, String) {
    let test = env::current_exe().unwrap();
    let libraries = test.parent().unwrap();
    let is_herbrand = |name: &str| name.starts_with("libherbrand-") && name.ends_with(".rlib");
    let entries = fs::read_dir(libraries).unwrap().map(Result::unwrap);
    let built = entries.filter(|entry| is_herbrand(&entry.file_name().to_string_lossy()));
    let herbrand = built.max_by_key(|entry| entry.metadata().unwrap().modified().unwrap()).unwrap();

    let output = tempfile::tempdir().unwrap();
    let run = Command::new(env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()))
        .args(["--edition=2024", "--crate-type=lib", "--crate-name=case", "--error-format=json"])
        .args(["--emit=metadata,dep-info", "--out-dir"])
        .arg(output.path())
        .arg(format!("-Ldependency={}", libraries.display()))
        .arg(format!("--extern=herbrand={}", herbrand.path().display()))
        .arg(Path::new("suite/language").join(file))
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .env("CARGO_MANIFEST_DIR", env!("CARGO_MANIFEST_DIR"))
        .output()
        .unwrap();
    let lines = String::from_utf8(run.stderr).unwrap();
    let diagnostics = lines.lines().map(|line| serde_json::from_str(line).expect(line));
    (diagnostics.collect(), fs::read_to_string(output.path().join("case.d")).unwrap_or_default())
}

fn errors_are_as_marked(file: &str, source: &str) {
    let marks =
        (1..).zip(source.lines()).filter_map(|(n, line)| Some((n, line.split_once("//~")?.1)));
    let mut marks: BTreeMap<u64, &str> = marks.collect();
    assert!(!marks.is_empty());
    for error in check(file).0.iter().filter(|diagnostic| diagnostic["level"] == "error") {
        let mut spans = error["spans"].as_array().unwrap().iter();
        let Some(span) = spans.find(|span| span["is_primary"] == true) else { continue };
        // The quoted source has the marks in it.
        let lines = error["rendered"].as_str().unwrap().lines();
        let text = lines.filter(|line| !line.contains("//~")).collect::<Vec<_>>().join("\n");
        let mark = marks.remove(&span["line_start"].as_u64().unwrap());
        let mark = mark.unwrap_or_else(|| panic!("unexpected: {}", error["rendered"]));
        assert!(mark.split('|').all(|words| text.contains(words.trim())), "no{mark} in:\n{text}");
    }
    assert!(marks.is_empty(), "missing: {marks:?}");
}

#[test]
fn a_missing_trait_is_one_error() {
    errors_are_as_marked("rejected/traits.rs", include_str!("rejected/traits.rs"));
}

#[test]
fn a_mistake_in_a_block_is_one_error_there() {
    errors_are_as_marked("rejected/blocks.rs", include_str!("rejected/blocks.rs"));
}

#[test]
fn run_needs_a_stratified_program() {
    errors_are_as_marked("rejected/run.rs", include_str!("rejected/run.rs"));
}

#[test]
fn the_build_depends_on_every_included_file() {
    let (diagnostics, dependencies) = check("rules/includer.rs");
    assert_eq!(diagnostics, [] as [Value; 0]);
    assert!(dependencies.contains("parity.lp") && dependencies.contains("limits.lp"));
}
