//! Compares the program's table and notes with the model's.

use fastrand::Rng;

use super::model::{self, Options};
use super::{Outcome, counts, for_seeds, generate, shown};
use crate::notes::Note;

/// Asserts that the table, the notes and the errors are those that the model predicts. Returns the
/// notes that the model was certain of.
pub fn check(outcome: &Outcome, logs: &[Vec<u8>], options: &Options) -> Vec<Note> {
    let expected = model::count(logs, options);
    let table = shown(&model::table(&expected, options));
    let wrong_note = expected.notes.mismatch(&outcome.notes_on_lines);
    if outcome.shown != table || wrong_note.is_some() {
        // Most faults show in one line alone, which is far easier to read.
        let lines = logs
            .iter()
            .flat_map(|log| log.split_inclusive(|&byte| byte == b'\n'));
        for line in lines.filter(|line| logs != [*line]) {
            let line = [line.to_vec()];
            let rng = &mut Rng::with_seed(0);
            check(&counts(&options.args(), &line, rng), &line, options);
        }
    }
    let context = || {
        let logs: Vec<_> = logs.iter().map(|log| shown(log)).collect();
        format!("{:?} on {logs:?}", options.args())
    };
    assert_eq!(outcome.shown, table, "{}", context());
    assert_eq!(wrong_note, None, "{}", context());
    let left_out = outcome.errors.iter().map(|error| lines_named_in(error));
    assert_eq!(left_out.sum::<usize>(), expected.too_large, "{}", context());
    expected.notes.certain()
}

/// An error is only text, so its count is the number before its first "line" or "lines".
fn lines_named_in(error: &str) -> usize {
    let (before, _) = error.split_once(" line").unwrap();
    before.rsplit(' ').next().unwrap().parse().unwrap()
}

fn matches_the_model(rng: &mut Rng, options: &Options) {
    let logs: Vec<_> = (0..rng.usize(1..3)).map(|_| generate::log(rng)).collect();
    check(&counts(&options.args(), &logs, rng), &logs, options);
}

#[test]
fn lines_are_split_and_cleaned() {
    for_seeds(400, |rng| {
        let options = Options {
            raw: rng.u8(..4) == 0,
            ..Options::default()
        };
        matches_the_model(rng, &options);
    });
}

#[test]
fn lines_are_weighed() {
    for_seeds(1000, |rng| {
        let options = generate::weighting(rng);
        matches_the_model(rng, &options);
    });
}

#[test]
fn lines_are_masked() {
    for_seeds(200, |rng| {
        matches_the_model(
            rng,
            &Options {
                mask: Some("-m"),
                ..Options::default()
            },
        )
    });
}

#[test]
fn options_combine() {
    for_seeds(600, |rng| {
        let options = generate::all_options(rng);
        let options = generate::selection(rng, options);
        matches_the_model(rng, &options);
    });
}

#[test]
fn the_way_a_log_was_saved_changes_nothing() {
    for_seeds(300, |rng| {
        let mut log = generate::log(rng);
        let options = generate::weighting(rng);
        if rng.u8(..4) == 0 {
            log.iter_mut()
                .filter(|byte| **byte == b'\n')
                .for_each(|byte| *byte = b'\r');
        }
        let logs = vec![log; rng.usize(1..5)];
        let saved: Vec<_> = logs
            .iter()
            .map(|log| generate::saved_otherwise(log, rng))
            .collect();
        check(&counts(&options.args(), &saved, rng), &logs, &options);
    });
}

#[test]
fn notes_and_formats_do_not_depend_on_threads_or_chunks() {
    for_seeds(200, |rng| {
        let log = generate::log(rng);
        let mut args = generate::all_options(rng).args();
        args.extend(
            [
                "-b",
                "--format",
                generate::pick(rng, &["table", "csv", "json", "markdown"]),
            ]
            .map(String::from),
        );
        assert_eq!(counts(&args, &[&log], rng), counts(&args, &[&log], rng));
    });
}

#[test]
fn the_top_rows_are_those_of_the_full_ranking() {
    for_seeds(40, |rng| {
        let key = |_| {
            format!(
                "{}{}{}\n",
                "x".repeat(rng.usize(..3) * 70),
                rng.u16(..400),
                "\0".repeat(rng.usize(..3))
            )
        };
        let logs = [(0..900).map(key).collect::<String>().into_bytes()];
        let options = generate::selection(rng, Options::default());
        let options = Options {
            top: rng.bool().then(|| rng.usize(..30)),
            ..options
        };
        check(&counts(&options.args(), &logs, rng), &logs, &options);
    });
}

#[test]
fn what_survives_damage_does_not_depend_on_the_reads() {
    for_seeds(200, |rng| {
        let log: String = (0..rng.usize(..3000))
            .map(|_| format!("line {}\n", rng.u8(..)))
            .collect();
        let mut saved = generate::saved_otherwise(log.as_bytes(), rng);
        let at = rng.usize(..=saved.len());
        saved
            .iter_mut()
            .skip(at)
            .take(4)
            .for_each(|byte| *byte = 0xff);
        let args = ["--format=uniq"];
        assert_eq!(counts(&args, &[&saved], rng), counts(&args, &[&saved], rng));
    });
}

/// Most generated logs mix their line ends and have odd codes, which the fast paths refuse.
#[test]
fn lines_that_are_all_coloured_or_all_end_in_crlf_are_cleaned() {
    for_seeds(300, |rng| {
        let line_end = generate::pick(rng, &["\n", "\r\n", "\r\n"]);
        let long_code = format!("\x1b[{}m", "38;5:1".repeat(11));
        let usual = [
            "a",
            "12;m",
            " 7",
            "é",
            "[m",
            "\x1b[m",
            "\x1b[1;32m",
            "\x1b[K",
            "some text that fills a good part of a block ",
        ];
        let odd = [
            "\r", "\n", "\x1b", "\x1b[", "\x1b[2A", "\u{feff}", "\0", &long_code,
        ];
        let usual = &usual[..generate::pick(rng, &[5, usual.len()])];
        let mut log = format!("first{line_end}");
        for _ in 0..rng.usize(..40) {
            for _ in 0..rng.usize(..6) {
                let pieces = if rng.u8(..100) == 0 { &odd } else { usual };
                log += generate::pick(rng, pieces);
            }
            log += line_end;
        }
        let options = generate::all_options(rng);
        let logs = [log.into_bytes()];
        check(&counts(&options.args(), &logs, rng), &logs, &options);
    });
}
