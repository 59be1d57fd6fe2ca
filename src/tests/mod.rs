//! Seeded property tests. They run the whole program in this process, where chunks can be tiny
//! and reads short, and compare it with a plain model.
//!
//! Every input is run twice, with the fast paths on and off, and both runs must agree.
//!
//! Under test the caches, batches and sorting thresholds are tiny too, so that a few dozen lines
//! take every path. `COUNTS_FUZZ_SECONDS=60` runs each test that long, on fresh seeds.

mod aligned;
mod combinations;
mod conditions;
mod distributions;
mod each;
mod fields;
mod forms;
mod generate;
mod growing;
mod json_streams;
mod model;
mod notes;
mod order;
mod pairs;
mod saved;
mod tables;
mod times;
mod trees;

use std::io::{self, Read};
use std::time::{Duration, Instant, SystemTime};

use fastrand::Rng;

use crate::cli::{self, Request};
use crate::input::{Input, Stream};
use crate::report::Screen;
use crate::run::Run;
use crate::tally::spill::MemoryBudget;
use crate::terminal::Monitor;
use crate::tuning::{FastPath, FastPaths, Tuning};
use model::NoteOnLines;

/// Sizes so small that a few dozen lines fill every cache and start every thread.
const TINY: Tuning = Tuning {
    peek_bytes: 16,
    first_lines_bytes: 32,
    lines_between_templates: 2,
    cache_keys: 7,
    large_cache_buckets: 4,
    large_cache_trial: 12,
    large_cache_count: 3,
    values_before_merging: 4,
    partition_bits: 2,
    page_bytes: 128,
    run_buffer_bytes: 24,
    runs_per_merge: 3,
    merging_bytes_per_thread: 1000,
    rows_per_thread: 8,
    parallel_sort_rows: 16,
    branch_keys: 1,
    rows_per_batch: 3,
    ..Tuning::DEFAULT
};

/// All that one run of the program printed.
#[derive(Debug, PartialEq)]
struct Outcome {
    /// The output with bytes outside ASCII escaped, so that a mismatch is readable.
    shown: String,
    /// The text of every note. Tests compare it between runs, but do not depend on its wording.
    notes: Vec<String>,
    notes_on_lines: Vec<NoteOnLines>,
    errors: Vec<String>,
    out: Vec<u8>,
}

fn shown(bytes: &[u8]) -> String {
    bytes.escape_ascii().to_string()
}

/// Runs a check once for each seed, and names the seed if it fails.
fn for_seeds(rounds: u64, check: impl Fn(&mut Rng)) {
    let seconds = std::env::var("COUNTS_FUZZ_SECONDS")
        .ok()
        .map(|text| text.parse().unwrap());
    let start = Instant::now();
    let clock = SystemTime::UNIX_EPOCH.elapsed().unwrap();
    let seeds: Box<dyn Iterator<Item = u64>> = match seconds.map(Duration::from_secs) {
        Some(time) => {
            Box::new((clock.as_nanos() as u64..).take_while(move |_| start.elapsed() < time))
        }
        None => Box::new(0..rounds),
    };
    for seed in seeds {
        let passed = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            check(&mut Rng::with_seed(seed))
        }));
        assert!(passed.is_ok(), "failed with seed {seed}");
    }
}

/// Gives a few bytes at a time, as a pipe may.
struct Trickle<'a> {
    bytes: &'a [u8],
    rng: Rng,
    most: usize,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.rng.usize(1..=self.most).min(buffer.len());
        self.bytes.read(&mut buffer[..len])
    }
}

/// Runs `counts` with every fast path, and again with none or with all but one. The two runs must
/// agree. They have the same random thread count, chunk size and read size.
fn counts(args: &[impl AsRef<str>], inputs: &[impl AsRef<[u8]> + Sync], rng: &mut Rng) -> Outcome {
    let args: Vec<&str> = args.iter().map(AsRef::as_ref).collect();
    let inputs: Vec<&[u8]> = inputs.iter().map(AsRef::as_ref).collect();
    let only_one_off = (rng.u8(..4) == 0).then(|| generate::pick(rng, FastPath::ALL));
    let fewer = only_one_off.map_or(FastPaths::NONE, |path| FastPaths::ALL.without(path));
    let seed = rng.u64(..);
    let [fast, general] = [FastPaths::ALL, fewer]
        .map(|paths| run_once(&args, &inputs, paths, &mut Rng::with_seed(seed)));
    assert_eq!(
        fast,
        general,
        "switching off {} changed the outcome of {args:?} on {:?}",
        only_one_off.map_or("every fast path".into(), |path| format!("{path:?}")),
        inputs.iter().map(|input| shown(input)).collect::<Vec<_>>()
    );
    fast
}

fn run_once(args: &[&str], inputs: &[&[u8]], fast_paths: FastPaths, rng: &mut Rng) -> Outcome {
    let mut words = vec!["counts".to_owned(), format!("-j{}", rng.usize(1..5))];
    words.extend(args.iter().map(|arg| arg.to_string()));
    words.extend((0..inputs.len()).map(|number| number.to_string()));
    let tuning = Box::leak(Box::new(Tuning {
        fast_paths,
        chunk_bytes: [1, 2, 3, 7, 64, 200, 4096][rng.usize(..7)],
        ..TINY
    }));
    let Ok(Request::Count(mut settings)) = cli::parse(&words, tuning) else {
        panic!("usage: {words:?}")
    };
    // The budget holds only a few keys, so every mode that can spill does so many times over.
    let is_held = words.iter().any(|word| {
        ["--hist", "--tree"]
            .iter()
            .any(|flag| word.starts_with(flag))
    });
    if !is_held && rng.u8(..3) == 0 {
        settings.budget = MemoryBudget::tiny(rng.usize(..4000), tuning);
    }
    settings.report.screen = Screen {
        is_terminal: false,
        obeys_escape_codes: false,
        colour: false,
        columns: || 80,
    };
    let seed = rng.u64(..);
    let most = [1, 3, 50, 5000][rng.usize(..4)];
    let monitor = Monitor::default();
    let are_files = rng.u8(..4) == 0;
    let open = |input: &Input| {
        let Input::Path(name) = input else {
            unreachable!()
        };
        let name = name.display().to_string();
        let bytes = inputs[name.parse::<usize>().unwrap()];
        if are_files {
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, bytes).unwrap();
            return (name, Input::Path(file.path().into()).open(&monitor).1);
        }
        (
            name,
            Ok(Stream::new(Trickle {
                bytes,
                rng: Rng::with_seed(seed),
                most,
            })),
        )
    };
    outcome_of(Run::new(&settings, &monitor, Box::new(open)))
}

fn outcome_of(mut run: Run<'_>) -> Outcome {
    let mut out = Vec::new();
    let result = run.count().and_then(|counted| run.print(counted, &mut out));
    let (mut notes, failures) = run.finish();
    // Only some runs are given a budget, so the note on it would make equal runs differ.
    notes.retain(|note| !note.text.contains("temporary files"));
    let errors = failures
        .into_iter()
        .chain(crate::program::failures_of(result.map(drop)))
        .map(|failure| failure.0);
    let notes_on_lines = notes.iter().filter_map(|note| note.about.clone());
    let notes_on_lines = notes_on_lines.map(|(note, lines, quoted)| NoteOnLines {
        note,
        lines: lines as usize,
        quoted,
    });
    Outcome {
        notes_on_lines: notes_on_lines.collect(),
        shown: shown(&out),
        notes: notes.into_iter().map(|note| note.text).collect(),
        errors: errors.collect(),
        out,
    }
}
