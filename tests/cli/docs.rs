//! Runs the examples of the manual and of `--help`.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::run::{bash_in, counts};

/// A folder with the sample logs, and a `my-prog` that prints one of them.
fn samples() -> TempDir {
    let folder = TempDir::new().unwrap();
    let setup = format!(
        "cp '{}'/tests/data/* . && echo 'cat alloc.log >&2' >my-prog && chmod +x my-prog",
        env!("CARGO_MANIFEST_DIR")
    );
    bash_in(&folder, &setup).ok();
    folder
}

/// Each `$ command` of a `console` block must print what follows it. Returns how many ran.
fn run_examples(is_chosen: impl Fn(&str) -> bool) -> usize {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file());
    let mut ran = 0;
    for page in pages.chain([root.join("README.md")]) {
        let (text, folder) = (fs::read_to_string(&page).unwrap(), samples());
        let blocks = text
            .split("```console")
            .skip(1)
            .map(|rest| rest.split_once("```").unwrap().0);
        for example in blocks
            .filter(|block| is_chosen(block))
            .flat_map(|block| block.split("\n$ ").skip(1))
        {
            let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
            let shown = bash_in(&folder, &format!("exec 2>&1; {command}")).out;
            assert_eq!(
                shown.trim_end(),
                expected.trim_end(),
                "{}: {command}",
                page.display()
            );
            ran += 1;
        }
    }
    ran
}

#[test]
fn the_manuals_examples_print_what_they_show() {
    assert!(run_examples(|block| !block.contains("parallel")) > 30);
}

#[test]
#[ignore = "needs GNU parallel"]
fn the_examples_with_gnu_parallel_print_what_they_show() {
    assert!(run_examples(|block| block.contains("parallel")) > 0);
}

#[test]
fn the_examples_of_the_help_run() {
    let (help, folder) = (
        counts("--help", "").ok() + &counts("-h", "").ok(),
        samples(),
    );
    let is_example = |line: &&str| {
        ["  counts ", "  my-prog ", "  grep "]
            .iter()
            .any(|start| line.starts_with(start))
    };
    let examples: Vec<_> = help.lines().filter(is_example).collect();
    assert!(examples.len() > 5);
    for example in examples {
        assert!(
            bash_in(&folder, example).ok().contains("\n(  1) "),
            "{example}"
        );
    }
}
