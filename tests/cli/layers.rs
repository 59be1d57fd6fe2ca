//! Checks that each part of the source imports only the parts below it.

use std::fs;
use std::path::Path;

/// From the top down. `src/lib.rs` shows the same list.
#[rustfmt::skip]
const LAYERS: [&str; 21] = [
    "tests", "program", "run", "counted", "cli",
    "terminal", "saved", "report", "advice",
    "tally", "pipeline", "input", "table", "syntax", "number", "time",
    "notes", "failure", "text", "sys", "tuning",
];

fn rank(part: &str) -> usize {
    let rank = LAYERS.iter().position(|layer| *layer == part);
    rank.unwrap_or_else(|| panic!("{part} is in no layer"))
}

/// Checks a file or a folder of this part, and returns how many paths it saw.
fn check(path: &Path, part: &str) -> usize {
    if path.is_dir() {
        let entries = fs::read_dir(path).unwrap();
        return entries
            .map(|entry| check(&entry.unwrap().path(), part))
            .sum();
    }
    let source = fs::read_to_string(path).unwrap();
    let code = source
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let paths = code.flat_map(|line| line.split("crate::").skip(1));
    let check_path = |rest: &str| {
        let other = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap();
        assert!(
            rank(other) >= rank(part),
            "{} imports {other}",
            path.display()
        );
    };
    paths.map(check_path).count()
}

#[test]
fn no_part_imports_a_higher_one() {
    let mut paths = 0;
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src")).unwrap() {
        let path = entry.unwrap().path();
        let part = path.file_stem().unwrap().to_str().unwrap();
        if part != "lib" && part != "main" {
            paths += check(&path, part);
        }
    }
    assert!(paths > 500);
}
