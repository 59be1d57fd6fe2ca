//! Lays out random tables as programs do, and checks that `--header` gives back what was put in.

use std::cell::Cell;
use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::Value;
use unicode_width::UnicodeWidthStr;

use super::generate::pick;
use super::{Outcome, counts, for_seeds};
use crate::notes::Note;

type Tally = BTreeMap<String, u64>;

#[rustfmt::skip]
const NAMES: &[&str] = &[
    "NAME", "ID", "STATUS", "Size", "user", "%CPU", "T", "Recv-Q", "DESCRIPTION", "Local Address",
    "LAST SEEN", "Mounted on", "Größe",
];
const WORDS: &[&str] = &["a", "up", "root", "Running", "/dev/sda1", "web-5d4f-abcde"];
const WIDE_WORDS: &[&str] = &["é", "café", "漢", "漢字漢字"];

struct Column {
    name: &'static str,
    is_right_aligned: bool,
    cells: Vec<String>,
}

fn random_column(name: &'static str, rows: usize, is_first: bool, rng: &mut Rng) -> Column {
    let has_numbers = rng.u8(..3) == 0;
    let may_be_empty = !is_first && rng.u8(..4) == 0;
    let most_words = pick(rng, &[1, 1, 3]);
    let has_wide_words = rng.u8(..5) == 0;
    let is_right_aligned = rng.u8(..8) < if has_numbers { 6 } else { 1 };
    let cell = |_| {
        if may_be_empty && rng.u8(..3) == 0 {
            return String::new();
        }
        if has_numbers {
            let digits = rng.u32(1..8);
            return rng.u32(..10u32.pow(digits)).to_string();
        }
        let words = (0..rng.usize(1..=most_words)).map(|_| {
            let is_wide = has_wide_words && rng.bool();
            pick(rng, if is_wide { WIDE_WORDS } else { WORDS })
        });
        words.collect::<Vec<_>>().join(" ")
    };
    Column {
        name,
        is_right_aligned,
        cells: (0..rows).map(cell).collect(),
    }
}

/// Pads each column to its widest cell, or lets the widest cells of some push the row to the right.
fn lay_out(columns: &[Column], rng: &mut Rng) -> String {
    let measures: [fn(&str) -> usize; 3] =
        [str::len, |text| text.width(), |text| text.chars().count()];
    let measure = pick(rng, &measures);
    let gap = " ".repeat(rng.usize(1..=3));
    // A phrase that overflows can give the very bytes of another table, so only single words do.
    let has_phrases = columns
        .iter()
        .flat_map(|column| &column.cells)
        .any(|cell| cell.contains(' '));
    let has_fixed_widths = !has_phrases && rng.bool();
    let mut lines = vec![Vec::new(); columns[0].cells.len() + 1];
    for column in columns {
        let mut widths: Vec<usize> = column.cells.iter().map(|cell| measure(cell)).collect();
        widths.sort_unstable();
        let left_out = usize::from(has_fixed_widths && rng.u8(..3) == 0);
        let width = widths[widths.len() - 1 - left_out].max(measure(column.name));
        let texts = std::iter::once(column.name).chain(column.cells.iter().map(String::as_str));
        for (line, text) in lines.iter_mut().zip(texts) {
            let padding = " ".repeat(width.saturating_sub(measure(text)));
            line.push(if column.is_right_aligned {
                padding + text
            } else {
                text.to_owned() + &padding
            });
        }
    }
    let line = |cells: &Vec<String>| cells.join(&gap).trim_end().to_owned() + "\n";
    lines.iter().map(line).collect()
}

fn tally_of(outcome: &Outcome) -> Tally {
    assert_eq!(outcome.errors, [""; 0]);
    let report: Value = serde_json::from_slice(&outcome.out).unwrap();
    let row = |row: &Value| {
        (
            row["key"].as_str().unwrap().into(),
            row["weight"].as_u64().unwrap(),
        )
    };
    report["rows"].as_array().unwrap().iter().map(row).collect()
}

#[test]
fn a_column_is_read_rightly_or_has_a_note() {
    let tables = Cell::new(0);
    let right_without_note = Cell::new(0);
    for_seeds(600, |rng| {
        let mut names = NAMES.to_vec();
        rng.shuffle(&mut names);
        let rows = rng.usize(4..20);
        let columns: Vec<Column> = (0..rng.usize(2..7))
            .map(|index| random_column(names[index], rows, index == 0, rng))
            .collect();
        let table = lay_out(&columns, rng);
        let wanted = &columns[rng.usize(..columns.len())];
        let mut expected = Tally::new();
        for cell in &wanted.cells {
            *expected.entry(cell.clone()).or_default() += 1;
        }
        let outcome = counts(
            &["--header", "--format=json", "-k", wanted.name],
            &[&table],
            rng,
        );
        let has_note =
            (outcome.notes_on_lines.iter()).any(|found| found.note == Note::AmbiguousRow);
        if !has_note {
            assert_eq!(tally_of(&outcome), expected, "{} in\n{table}", wanted.name);
            assert_eq!(outcome.notes, [""; 0], "{table}");
            right_without_note.set(right_without_note.get() + 1);
        }
        tables.set(tables.get() + 1);
    });
    assert!(
        100 * right_without_note.get() >= 95 * tables.get(),
        "only {right_without_note:?} of {tables:?} tables had no note"
    );
}

#[test]
fn each_of_several_tables_is_read_by_its_own_header() {
    for_seeds(200, |rng| {
        let mut log = String::new();
        let mut expected = Tally::new();
        for _ in 0..rng.usize(2..5) {
            let rows = rng.usize(2..12);
            let mut column = |name: &'static str, values: &[&str]| Column {
                name,
                is_right_aligned: false,
                cells: (0..rows).map(|_| pick(rng, values).into()).collect(),
            };
            let mut columns = vec![
                column("NAME", WORDS),
                column("STATUS", WORDS),
                column("SIZE", &["1", "2048"]),
            ];
            let others = ["ID", "OWNER", "DESCRIPTION"].map(|name| column(name, WORDS));
            for status in &columns[1].cells {
                *expected.entry(status.clone()).or_default() += 1;
            }
            // With a name of its own, no header is a repeat of the one before it.
            columns.extend(others.into_iter().take(rng.usize(..4)));
            columns.push(Column {
                name: format!("T{}", log.len()).leak(),
                is_right_aligned: true,
                cells: vec!["7".into(); rows],
            });
            rng.shuffle(&mut columns[1..]);
            log += pick(
                rng,
                &["", "\n", "Some more things that were found (all of them)\n"],
            );
            log += &lay_out(&columns, rng);
        }
        let outcome = counts(&["--header", "--format=json", "-k", "status"], &[&log], rng);
        assert_eq!(tally_of(&outcome), expected, "{log}");
    });
}

#[test]
fn rows_follow_the_header_that_they_fall_under() {
    for_seeds(200, |rng| {
        let separator = pick(rng, &[",", "\t", " | ", " "]);
        let width = if separator == " " {
            pick(rng, &[0, 9])
        } else {
            0
        };
        let mut log = String::new();
        let mut expected = Tally::new();
        for _ in 0..rng.usize(1..6) {
            let mut order = [0, 1, 2];
            rng.shuffle(&mut order);
            let line = |cells: [&str; 3]| {
                order
                    .map(|at| format!("{:width$}", cells[at]))
                    .join(separator)
                    + "\n"
            };
            log += &line(pick(rng, &[["key", "n", "other"], ["KEY", "N", "Other"]]));
            for _ in 0..rng.usize(1..12) {
                // The same line means different things under different headers.
                let cells = [(); 3].map(|()| pick(rng, &["1", "2", "3"]));
                log += &line(cells);
                *expected
                    .entry(format!("{} {}", cells[0], cells[1]))
                    .or_default() += 1;
            }
        }
        log.truncate(log.len() - rng.usize(..2));
        let outcome = counts(&["--header", "--format=json", "-k", "key,n"], &[&log], rng);
        assert_eq!(tally_of(&outcome), expected, "{log}");
        assert_eq!(outcome.notes, [""; 0], "{log}");
    });
}

#[test]
#[rustfmt::skip]
fn garbage_gives_the_same_outcome_however_it_is_cut() {
    let headers = ["k   a b  n\n", "   k  n\n", "# k n\n", "#Fields: k n\n", "| k | n |\n", "t 1\n k  漢 n\n", "k,n\n", "#\tk\tn\n"];
    let pieces: &[&[u8]] = &[
        b" ", b" ", b"   ", b"\n", b"\n", b"\t", b"k", b"n", b"a b", b"12", b"#", b"---", b"|", b",", b"\"", b"\xff",
        b"\r", b"\x1b[1m", b"\nn  k\n", b"\nn,k\n", b"\n#Fields: n\n", b"\n#fields \n", b"(2 rows)", b"\nk  OTHER\n", b"\nk    b   c\n", "漢".as_bytes(),
        "●".as_bytes(), "│".as_bytes(), "\u{301}".as_bytes(), "\u{a0}".as_bytes(),
    ];
    for_seeds(500, |rng| {
        let mut log = pick(rng, &headers).as_bytes().to_vec();
        for _ in 0..rng.usize(..150) {
            log.extend(pick(rng, pieces));
        }
        let mut args = vec!["--header", pick(rng, &["-kk", "-k1,-1", "-k2-", "-kn,k"])];
        args.extend(["-Wn", "-e", "--trim", "--quoted", "--raw"].into_iter().filter(|_| rng.u8(..4) == 0));
        assert_eq!(counts(&args, &[&log], rng), counts(&args, &[&log], rng), "{args:?} on {}", log.escape_ascii());
    });
}
