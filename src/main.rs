//! The `counts` command. `lib.rs` explains the design.

use std::ffi::OsString;
use std::process::ExitCode;

use counts::{Job, Tuning};

fn main() -> ExitCode {
    run(std::env::args_os(), &Tuning::DEFAULT)
}

pub fn run(args: impl IntoIterator<Item = OsString>, tuning: &'static Tuning) -> ExitCode {
    let job = match Job::from_flags(args, tuning) {
        Ok(job) => job,
        Err(status) => return status,
    };
    // Each thread reads a chunk of lines and takes it through the passes that the flags need. One of
    // those runs the weight extractor. The keys and weights are then added up in `FxHashMap`s.
    let tally = job.stream_lines_into_tally();
    let report = tally.rank_and_print();
    report.print_notes_and_errors()
}
