//! Reads that fail, stall or come up short. `faults.c` makes them do so, in the real binary.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::process::Command;

use fastrand::Rng;
use tempfile::TempDir;

use crate::run::{Ran, command, feed, gzip, zstd};

const LINES: usize = 200_000;

struct Fault {
    kind: &'static str,
    at: usize,
    microseconds: u32,
}

/// A folder that holds the compiled `faults.c`.
struct Lab(TempDir);

impl Lab {
    fn new() -> Self {
        let lab = Self(TempDir::new().unwrap());
        let compiled = Command::new("cc")
            .args(["-shared", "-fPIC", "-Wall", "-Werror", "-o"])
            .arg(lab.path("faults.so"))
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/faults.c"))
            .status();
        assert!(compiled.unwrap().success());
        lab
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn count(&self, flags: &str, saved: &[u8], is_fifo: bool, fault: &Fault) -> Ran {
        let path = self.path("input");
        let _ = fs::remove_file(&path);
        if is_fifo {
            assert!(
                Command::new("mkfifo")
                    .arg(&path)
                    .status()
                    .unwrap()
                    .success()
            );
        } else {
            fs::write(&path, saved).unwrap();
        }
        let mut counts = command(&format!("--format uniq {flags}"));
        counts
            .arg(&path)
            .env("LD_PRELOAD", self.path("faults.so"))
            .env("FAULT_INODE", path.metadata().unwrap().ino().to_string())
            .env("FAULT_KIND", fault.kind)
            .env("FAULT_AT", fault.at.to_string())
            .env("FAULT_DELAY", fault.microseconds.to_string());
        std::thread::scope(|scope| {
            if is_fifo {
                // The write fails once `counts` has met its error and left.
                scope.spawn(|| fs::write(&path, saved));
            }
            feed(&mut counts, b"")
        })
    }
}

fn log() -> String {
    "a whole line\n".repeat(LINES)
}

/// How many lines the table has, none of which may be a part of one.
#[track_caller]
fn whole_lines(table: &str) -> usize {
    match table.strip_suffix(" a whole line\n") {
        Some(count) => count.trim().parse().unwrap(),
        None if table.is_empty() => 0,
        None => panic!("a part of a line was counted: {table}"),
    }
}

#[test]
fn a_slow_error_is_reported_although_other_threads_are_waiting_to_read() {
    let fault = Fault {
        kind: "fail",
        at: 1_500_000,
        microseconds: 300_000,
    };
    let ran = Lab::new().count("-j 4", log().as_bytes(), false, &fault);
    assert_eq!(ran.err.lines().count(), 1, "{ran:?}");
    let counted = whole_lines(&ran.says(1, &["input: Input/output error"]));
    assert!((fault.at / 13..LINES).contains(&counted), "{counted}");
}

#[test]
fn a_run_counts_everything_or_else_says_why_not() {
    let lab = Lab::new();
    let log = log();
    let utf16: Vec<u8> = format!("\u{feff}{log}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let with_returns = log.replace('\n', "\r");
    let with_header = format!("name\n{log}");
    let forms = [
        ("", log.as_bytes()),
        ("-g whole", log.as_bytes()),
        ("--records .", log.as_bytes()),
        ("--encoding latin1", log.as_bytes()),
        ("--header -k name", with_header.as_bytes()),
        ("", with_returns.as_bytes()),
        ("", &utf16),
        ("", &gzip(log.as_bytes())),
        ("", &zstd(log.as_bytes())),
    ];
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        // A plain file is the most common input, so it gets most of the turns.
        let (flags, saved) = *forms.get(seed as usize % 14).unwrap_or(&forms[0]);
        // The first bytes are read in a way of their own, to find out what the input is.
        let last = if rng.u8(..6) == 0 { 20 } else { saved.len() };
        let fault = Fault {
            kind: rng.choice(["fail", "fail", "short", "stall"]).unwrap(),
            at: rng.usize(..last),
            microseconds: rng.choice([0, 100_000]).unwrap(),
        };
        let flags = format!("-j {} {flags}", rng.usize(1..6));
        let ran = lab.count(&flags, saved, rng.u8(..4) == 0, &fault);
        println!("seed {seed}");
        if fault.kind == "fail" {
            assert!(whole_lines(&ran.says(1, &["Input/output error"])) <= LINES);
        } else {
            assert_eq!(whole_lines(&ran.ok()), LINES);
        }
    }
}
