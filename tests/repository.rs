//! Rules of the repository.

use std::fs;
use std::path::{Path, PathBuf};

fn entries(folder: &str) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap()
}

fn pages() -> Vec<PathBuf> {
    entries("../docs")
        .into_iter()
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .collect()
}

#[test]
fn every_page_is_listed_and_has_its_examples_run() {
    let (readme, tested) = (read("../README.md"), read("manual.rs"));
    for page in pages() {
        let name = format!("docs/{}", page.file_name().unwrap().display());
        assert!(readme.contains(&name), "the README does not list {name}");
        assert!(
            !read(&page).contains("```rust") || tested.contains(&name),
            "manual.rs lacks {name}"
        );
    }
}

#[test]
fn every_frozen_example_is_run() {
    let tested = read("releases/mod.rs");
    for release in entries("releases").into_iter().filter(|path| path.is_dir()) {
        let start = format!("{:?}:", release.file_name().unwrap());
        let list = tested.split_once(&start).and_then(|(_, rest)| rest.split(')').next());
        for example in entries(&format!("{}/examples", release.display())) {
            let name = example.file_stem().unwrap();
            let is_listed =
                list.is_some_and(|list| list.split_whitespace().any(|word| word == name));
            assert!(is_listed, "releases/mod.rs lacks {}", example.display());
        }
    }
}

#[test]
fn links_between_pages_lead_somewhere() {
    for page in pages().into_iter().chain(["../README.md".into()]) {
        let text = read(&page);
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(
                page.parent().unwrap().join(target).exists(),
                "{} links to {target}",
                page.display()
            );
        }
    }
}

#[test]
fn every_crate_forbids_unsafe_and_every_library_is_no_std() {
    for folder in entries("../crates") {
        let library = fs::read_to_string(folder.join("src/lib.rs")).ok();
        assert!(
            library.as_ref().is_none_or(|root| root.contains("#![no_std]")),
            "{}",
            folder.display()
        );
        let root = library.unwrap_or_else(|| read(folder.join("src/main.rs")));
        assert!(root.contains("#![forbid(unsafe_code)]"), "{}", folder.display());
    }
}
