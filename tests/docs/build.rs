//! Turns each Markdown page into the documentation of a module.
//!
//! Pages are read on the web, where rustdoc's hidden lines would show. So a snippet that has no
//! `fn main` gets the closing line that lets it use `?`, and only `rust` fences are kept.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let (readme, manual) = (root.join("README.md"), root.join("docs"));
    println!("cargo::rerun-if-changed={}", readme.display());
    println!("cargo::rerun-if-changed={}", manual.display());

    let mut pages = vec![readme];
    for entry in fs::read_dir(manual)? {
        pages.push(entry?.path());
    }
    pages.retain(|page| page.is_file() && page.extension().is_some_and(|end| end == "md"));
    pages.retain(|page| cfg!(feature = "dataflow") || !page.ends_with("dataflow.md"));
    pages.sort();

    let mut modules = String::new();
    for page in pages {
        let stem = page.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        let name = stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        for (line, snippet) in snippets(&fs::read_to_string(&page)?) {
            modules += &format!("#[doc = {snippet:?}]\nmod {name}_md_line_{line} {{}}\n");
        }
    }
    fs::write(PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join("pages.rs"), modules)
}

/// Each fenced `rust` block, with the number of its first line.
fn snippets(page: &str) -> Vec<(usize, String)> {
    let mut lines = (1..).zip(page.lines());
    let mut snippets = Vec::new();
    while let Some((number, line)) = lines.next() {
        let Some(language) = line.trim_start().strip_prefix("```") else { continue };
        let inside = lines.by_ref().map(|pair| pair.1).take_while(|line| line.trim() != "```");
        let mut code = inside.collect::<Vec<_>>().join("\n");
        if !code.contains("fn main") {
            code += "\nOk::<(), Box<dyn std::error::Error>>(())";
        }
        if language.starts_with("rust") {
            snippets.push((number, format!("```{language}\n{code}\n```")));
        }
    }
    snippets
}
