//! Measures what each fast path gains, by running the same build with it on and off.

use std::path::Path;
use std::process::Command;

use counts::FastPath;

use crate::markdown::{code_cell, verdict};
use crate::measure::Bench;

/// A fast path that saves less of the time than this is not worth its code.
const LEAST_GAIN: f64 = 0.05;

/// The arguments of a run that the path is meant for. A new path does not compile without one.
fn work_for(path: FastPath) -> &'static str {
    match path {
        FastPath::SkipCleaning => "alloc",
        FastPath::WholeLines => "words",
        FastPath::ParallelDecoding => "-k 9 1.gz 2.gz 3.gz 4.gz 5.gz 6.gz 7.gz 8.gz",
        FastPath::GrepPrefilter => "-g abcde unique",
        FastPath::PlainNumbers => "-f -e timings",
        FastPath::StampTemplate => "--every 1h -k 9 -W 10 access",
        FastPath::PlainKeys | FastPath::LineMarks => "-k 1 -W 3 nanos",
        FastPath::PlainTests => "--header --where ms>50 -k route requests.csv",
        FastPath::LineTemplate => "-k req.route -W ms requests.jsonl",
        FastPath::MemberMasks => "-k route -W bytes varied",
        FastPath::FlatLines => "-k route -W bytes varied.log",
        FastPath::FieldMasks | FastPath::QuoteMasks | FastPath::WideScans => {
            "--header -k route -W ms requests.csv"
        }
        FastPath::RowShapes => "--header -k route -W ms requests.aligned",
        FastPath::RepeatedLines => "-i alloc",
        FastPath::ManyRepeatedLines => "-f -e stations",
        FastPath::FrequentKeys => "alloc",
        FastPath::CompactValues => "--stats -k 1 nanos",
        FastPath::CrlfLines => "crlf",
        FastPath::ColourCodes => "colour",
        FastPath::GroupCache => r#"-o "(\w+)␣(/\w+) access"#,
        FastPath::TreeBranches => "--tree=/ paths",
        FastPath::PrefixSort | FastPath::IntegerRounding => "unique",
        FastPath::UnescapedKeys => "--format json unique",
    }
}

/// Builds the example program that can switch a path off, and puts it beside the peers.
pub fn build(target: &Path, peers: &Path) {
    let status = Command::new(env!("CARGO"))
        .args([
            "build",
            "--release",
            "--quiet",
            "--example",
            "without_fast_path",
            "--target-dir",
        ])
        .arg(target)
        .status();
    assert!(
        status.is_ok_and(|status| status.success()),
        "cannot build the example"
    );
    std::fs::copy(
        target.join("release/examples/without_fast_path"),
        peers.join("without"),
    )
    .expect("cannot copy the example");
}

pub fn report(bench: &Bench, path: FastPath) {
    let work = work_for(path);
    let with = format!("without none {work}");
    let without = format!("without {path:?} {work}");
    assert!(
        bench.output(&with) == bench.output(&without),
        "{path:?} changes the output"
    );
    let times = bench.median_milliseconds(&[&with, &without]);
    let gain = 1.0 - times[0] / times[1];
    println!(
        "| {path:?} | {} | {:.0} ms | {:.0} ms | {:.0}% | {} |",
        code_cell(work),
        times[0],
        times[1],
        gain * 100.0,
        verdict(gain >= LEAST_GAIN)
    );
}
