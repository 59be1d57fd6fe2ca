//! Compares fields by name with `serde_json`, `csv` and values whose spelling the test chose.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::{Map, Value, json};

use super::generate::{self, pick};
use super::{Outcome, counts, for_seeds};
use crate::notes::Note;

type Sums = BTreeMap<String, i64>;

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "a", "b", "ms", "k", "7", " ", " ", "\"", "\\", "\n", "\r\n", "\t", ",", ";", ":", "=", "{", "}", "[", "é", "😀",
    "\"k\":1", "k=x ", "/", "'", "a value that is longer than a vector or two, so that it crosses blocks",
];

fn text(rng: &mut Rng) -> String {
    (0..rng.usize(..5)).map(|_| pick(rng, PIECES)).collect()
}

fn on_one_line(text: &str) -> String {
    text.replace("\r\n", " ").replace(['\r', '\n'], " ")
}

/// Runs the program, and reads each key's weight from its JSON.
fn sums(args: &[&str], logs: &[Vec<u8>], rng: &mut Rng) -> (Sums, Outcome) {
    let outcome = counts(&[args, &["--format=json"]].concat(), logs, rng);
    assert_eq!(outcome.errors, [""; 0]);
    let report: Value = serde_json::from_slice(&outcome.out).unwrap();
    let row = |row: &Value| {
        (
            row["key"].as_str().unwrap().into(),
            row["weight"].as_i64().unwrap(),
        )
    };
    (
        report["rows"].as_array().unwrap().iter().map(row).collect(),
        outcome,
    )
}

fn random_json(rng: &mut Rng, depth: u8) -> Value {
    match rng.u8(..if depth < 3 { 7 } else { 4 }) {
        0 => json!(rng.i32(-99..999)),
        1 => pick(rng, &[&json!(null), &json!(true), &json!(1.5e-7)]).clone(),
        2 | 3 => json!(text(rng)),
        4 => (0..rng.usize(..3))
            .map(|_| random_json(rng, depth + 1))
            .collect(),
        _ => random_object(rng, depth + 1).into(),
    }
}

fn random_object(rng: &mut Rng, depth: u8) -> Map<String, Value> {
    let member = |_| {
        (
            pick(rng, &["a", "k", "k", "a.k", "kk", "w", "é"]).into(),
            random_json(rng, depth),
        )
    };
    (0..4).map(member).collect()
}

/// Writes JSON with white space between the tokens, with needless escapes, or plainly.
fn spelled(value: &Value, rng: &mut Rng) -> String {
    match rng.u8(..3) {
        0 => format!("{value:#}").replace('\n', " "),
        1 => value
            .to_string()
            .replace('k', "\\u006b")
            .replace('😀', "\\ud83d\\ude00")
            .replace('/', "\\/"),
        _ => value.to_string(),
    }
}

#[test]
fn members_are_those_that_serde_json_finds() {
    for_seeds(400, |rng| {
        let name = pick(rng, &["k", "a.k", "é"]);
        let mut log = String::new();
        let mut expected = Sums::new();
        let mut left_out = 0;
        for _ in 0..rng.usize(..30) {
            let mut object = random_object(rng, 0);
            let weight = rng.i64(-5..99);
            object.insert(
                "w".into(),
                if rng.bool() {
                    json!(weight)
                } else {
                    json!(weight.to_string())
                },
            );
            let mut line = spelled(&object.into(), rng);
            if rng.u8(..5) == 0 {
                let end = (0..=rng.usize(1..line.len())).rfind(|&at| line.is_char_boundary(at));
                line.truncate(end.unwrap());
            }
            let parsed: Value = serde_json::from_str(&line).unwrap_or_default();
            match parsed
                .get(name)
                .or(parsed.pointer(&format!("/{}", name.replace('.', "/"))))
            {
                // Other values are as written, which `serde_json` does not keep.
                Some(Value::Array(_) | Value::Object(_)) => continue,
                Some(Value::String(key)) => {
                    *expected.entry(on_one_line(key)).or_default() += weight
                }
                Some(key) => *expected.entry(key.to_string()).or_default() += weight,
                // A name with a point also looks inside a string, which `serde_json` does not.
                None if name == "a.k" && parsed["a"].is_string() => continue,
                None => left_out += 1,
            }
            log += &format!(
                "{}{line}\n",
                pick(
                    rng,
                    &["", "", "10:11:12 [x] out F ", "at=\"{\\\"k\\\":1\" "]
                )
            );
        }
        let (sums, outcome) = sums(&["-i", "-k", name, "-W", "w"], &[log.clone().into()], rng);
        assert_eq!(sums, expected, "{log}");
        // Lines that lack a name and lines of broken JSON have a note each.
        let notes = outcome.notes_on_lines;
        assert_eq!(notes.len(), outcome.notes.len(), "{:?}", outcome.notes);
        assert!(
            notes
                .iter()
                .all(|found| [Note::NoName, Note::BrokenJson].contains(&found.note)),
            "{notes:?}"
        );
        assert_eq!(
            notes.iter().map(|found| found.lines).sum::<usize>(),
            left_out,
            "{notes:?}"
        );
    });
}

#[test]
fn pairs_say_what_was_put_in_them() {
    for_seeds(300, |rng| {
        let mut log = String::new();
        let mut expected = Sums::new();
        for _ in 0..rng.usize(..30) {
            let weight = rng.i64(-5..99);
            let equals = pick(rng, &["=", " = ", ": "]);
            let key = if rng.bool() {
                text(rng)
            } else {
                pick(rng, &["/a", "f(x)", "[1]", "a:b"]).into()
            };
            let is_bare = ["/a", "f(x)", "[1]", "a:b"].contains(&&*key);
            let mut pairs = vec![
                format!(
                    "k{equals}{}",
                    if is_bare {
                        key.clone()
                    } else {
                        json!(key).to_string()
                    }
                ),
                format!("w{equals}{weight}"),
                format!("max_w{equals}9"),
                format!("msg{equals}{}", json!(text(rng))),
            ];
            rng.shuffle(&mut pairs);
            let [open, between, close] = pick(
                rng,
                &[
                    ["", " ", ""],
                    ["P { ", ", ", " }"],
                    ["f(", "; ", ")"],
                    ["s{", " ", "}: done"],
                ],
            );
            log += &format!("{open}{}{close}\n", pairs.join(between));
            *expected.entry(on_one_line(&key)).or_default() += weight;
        }
        let (sums, outcome) = sums(&["-i", "-k", "k", "-W", "w"], &[log.clone().into()], rng);
        assert_eq!(sums, expected, "{log}");
        assert_eq!(outcome.notes, [""; 0], "{log}");
    });
}

#[test]
fn columns_are_those_that_the_csv_crate_reads() {
    for_seeds(400, |rng| {
        let mut logs = Vec::new();
        let mut expected = Sums::new();
        for _ in 0..rng.usize(1..4) {
            let separator = pick(rng, b",;\t|");
            let mut order = [0, 1, 2];
            rng.shuffle(&mut order);
            let mut writer = csv::WriterBuilder::new()
                .delimiter(separator)
                .terminator(pick(
                    rng,
                    &[csv::Terminator::CRLF, csv::Terminator::Any(b'\n')],
                ))
                .quote_style(pick(
                    rng,
                    &[csv::QuoteStyle::Necessary, csv::QuoteStyle::Always],
                ))
                .from_writer(Vec::new());
            let other = pick(
                rng,
                &[
                    "other\nname",
                    "the \"big\"\nname",
                    "\"a\"\n\"b\"",
                    "5\" disk",
                ],
            );
            writer
                .write_record(order.map(|column| ["Key", "W", other][column]))
                .unwrap();
            for _ in 0..rng.usize(..20) {
                let row = [text(rng), rng.i64(-5..99).to_string(), text(rng)];
                writer
                    .write_record(order.map(|column| &row[column]))
                    .unwrap();
            }
            let table = writer.into_inner().unwrap();
            for row in csv::ReaderBuilder::new()
                .delimiter(separator)
                .from_reader(&table[..])
                .records()
            {
                let row = row.unwrap();
                let column = |name| order.iter().position(|&column| column == name).unwrap();
                *expected
                    .entry(on_one_line(&row[column(0)]).trim().into())
                    .or_default() += row[column(1)].parse::<i64>().unwrap();
            }
            let title = pick(rng, &["", "", "Key by W\n\n", "sep=;\n"]);
            logs.push(generate::saved_otherwise(
                &[title.as_bytes(), &table].concat(),
                rng,
            ));
        }
        assert_eq!(
            sums(&["--header", "-i", "-k", "key", "-W", "w"], &logs, rng).0,
            expected
        );
    });
}

#[test]
fn records_are_their_lines_joined() {
    for_seeds(300, |rng| {
        let count = rng.usize(..40);
        let line = |_| {
            pick(
                rng,
                &[
                    "[a] x",
                    "\x1b[1m[b] ",
                    "  y,",
                    "",
                    " ",
                    "}\r",
                    "\u{a0}z\u{a0}",
                    " [c]",
                ],
            )
        };
        let lines: Vec<&str> = (0..count).map(line).collect();
        let mut records = vec![String::new()];
        for line in lines.iter().map(|line| line.replace("\x1b[1m", "")) {
            let last = records.last_mut().unwrap();
            if line.starts_with('[') {
                records.push(line);
            } else if !line.trim().is_empty() {
                *last = format!("{} {}", last.trim(), line.trim()).trim().into();
            }
        }
        let mut expected = Sums::new();
        for record in records.into_iter().filter(|record| !record.is_empty()) {
            *expected.entry(record).or_default() += 1;
        }
        let log = format!("\n{}{}", lines.join("\n"), pick(rng, &["", "\n"]));
        assert_eq!(
            sums(&["--records", r"^\["], &[log.into()], rng).0,
            expected,
            "{lines:?}"
        );
    });
}

#[test]
fn any_text_gives_the_same_outcome_however_it_is_cut() {
    for_seeds(600, |rng| {
        let mut log = pick(rng, &["k,ms\n", "k ms\n", "a\n\"k\";ms\n", "{\"k\":"]).to_owned();
        let pieces = rng.usize(..200);
        log.extend((0..pieces).map(|_| {
            let piece = pick(rng, PIECES);
            pick(rng, &[piece, piece, piece, piece, "\n", "12", "ms=3"])
        }));
        let choices = [
            "--header",
            "--records=^[ak]",
            "-kk",
            "-k1,a.k",
            "-Wms",
            "-e",
            "--raw",
            "-d, ",
            "--quoted",
            "-I",
        ];
        let args: Vec<&str> = choices.into_iter().filter(|_| rng.u8(..3) == 0).collect();
        assert_eq!(
            counts(&args, &[&log], rng),
            counts(&args, &[&log], rng),
            "{args:?} on {log:?}"
        );
    });
}

/// The program reads a line by the template of an earlier line if it can. A line that is alone in its
/// input is always parsed, so it gives the expected result.
#[test]
fn a_line_is_read_the_same_after_any_other() {
    for_seeds(300, |rng| {
        let form = pick(
            rng,
            &[
                "a=@ k=@ b=@",
                "k: @ a = \"@\" k=@",
                r#"a=@ {"a":"@","k":@,"b":[{"k":@}]}"#,
                r#"{"a":{"k":"@"},"k":"@"}"#,
            ],
        );
        let mut value = || {
            pick(
                rng,
                &[
                    "1",
                    "1",
                    "1",
                    "1",
                    "x",
                    "true",
                    "",
                    "k:",
                    "k=2",
                    "\"",
                    "'",
                    "\\\"",
                    "1,",
                    "f(x)",
                    "1 k=3",
                    "{\"k\":4}",
                ],
            )
        };
        let lines: Vec<String> = (0..12)
            .map(|_| {
                form.split('@')
                    .map(String::from)
                    .reduce(|line, text| line + value() + &text)
                    .unwrap()
                    + "\n"
            })
            .collect();
        let mut expected = Sums::new();
        for line in &lines {
            for (key, sum) in sums(&["-k", "k"], &[line.clone().into()], rng).0 {
                *expected.entry(key).or_default() += sum;
            }
        }
        assert_eq!(
            sums(&["-k", "k"], &[lines.concat().into()], rng).0,
            expected,
            "{lines:?}"
        );
    });
}
