//! `--each`, against a walk of the values that `serde_json` writes.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::{Value, json};

use super::generate::{pick, saved_otherwise};
use super::json_streams::{indented, one_to_a_line, random_value, spaced};
use super::{Outcome, counts, for_seeds, shown};
use crate::notes::Note;

const PATHS: &[&str] = &["a", "a.b", "b.a.a"];

/// An object whose members often lead along one of the paths.
fn random_wrapper(rng: &mut Rng, depth: u8) -> Value {
    let mut member = |name| {
        let value = match rng.u8(..if depth < 3 { 6 } else { 3 }) {
            0 => random_value(rng, 1),
            1 | 2 => (0..rng.usize(..4)).map(|_| random_value(rng, 2)).collect(),
            3 => random_wrapper(rng, depth + 1),
            _ => (0..rng.usize(..3))
                .map(|_| random_wrapper(rng, depth + 1))
                .collect(),
        };
        (rng.u8(..5) > 0).then_some((name, value))
    };
    ["a", "ab", "b"]
        .into_iter()
        .filter_map(&mut member)
        .collect()
}

#[derive(Default)]
struct Expected {
    lines: Vec<String>,
    objects_without_array: usize,
    other_values: usize,
}

impl Expected {
    fn of(documents: &[Value], path: &str) -> Self {
        let mut expected = Self::default();
        expected.add(documents, &Vec::from_iter(path.split('.')));
        expected
    }

    fn add(&mut self, elements: &[Value], path: &[&str]) {
        for element in elements {
            match (element, path) {
                (Value::String(text), []) => {
                    (self.lines).push(text.replace('\n', " ").replace("\x1b[m", ""))
                }
                (_, []) => self.lines.push(element.to_string()),
                (Value::Array(inner), _) => self.add(inner, path),
                (Value::Object(_), _) => self.follow(element, path),
                _ => self.other_values += 1,
            }
        }
    }

    fn follow(&mut self, value: &Value, path: &[&str]) {
        match (value, path) {
            (Value::Array(elements), _) => self.add(elements, path),
            (Value::Object(_), [name, rest @ ..]) => self.follow(&value[name], rest),
            _ => self.objects_without_array += 1,
        }
    }
}

fn each(path: &str, input: &[u8], rng: &mut Rng) -> Outcome {
    counts(&["--format=json", "--each", path], &[input], rng)
}

/// How often each line came. An element on one line keeps its white space, so that is dropped.
fn tally(lines: impl IntoIterator<Item = (impl AsRef<str>, u64)>) -> BTreeMap<String, u64> {
    let mut tally = BTreeMap::new();
    for (line, times) in lines {
        let line = line.as_ref().replace([' ', '\t'], "");
        *tally.entry(line).or_default() += times;
    }
    tally
}

fn counted(outcome: &Outcome) -> BTreeMap<String, u64> {
    let report: Value = serde_json::from_slice(&outcome.out).unwrap();
    let rows = report["rows"].as_array().unwrap().iter();
    tally(rows.map(|row| {
        (
            row["key"].as_str().unwrap(),
            row["weight"].as_u64().unwrap(),
        )
    }))
}

fn lines_of(documents: &[Value], path: &str) -> BTreeMap<String, u64> {
    let lines = Expected::of(documents, path).lines;
    tally(lines.iter().map(|line| (line, 1)))
}

fn random_documents(rng: &mut Rng) -> Vec<Value> {
    Vec::from_iter((0..rng.usize(1..4)).map(|_| random_wrapper(rng, 1)))
}

#[test]
fn every_element_is_counted_and_everything_else_on_the_path_is_noted() {
    for_seeds(400, |rng| {
        let (documents, path) = (random_documents(rng), pick(rng, PATHS));
        let spaces = [(); 3].map(|()| pick(rng, &["", "", " ", "\n", "\r\n", "\n ", " \n\t"]));
        let text = match rng.u8(..5) {
            0 => one_to_a_line(&documents),
            1 => indented(&documents),
            2 => json!(documents).to_string(),
            3 => spaced(&json!(documents), &spaces, rng),
            _ => (documents.iter().map(|one| spaced(one, &spaces, rng))).collect(),
        };
        let outcome = each(path, &saved_otherwise(text.as_bytes(), rng), rng);
        assert_eq!(
            counted(&outcome),
            lines_of(&documents, path),
            "{path} {text}"
        );
        assert_eq!(outcome.errors, [""; 0], "{text}");
        let expected = Expected::of(&documents, path);
        let owed = [
            (Note::NoArray, expected.objects_without_array),
            (Note::NotAnObject, expected.other_values),
        ];
        let notes = outcome.notes_on_lines.iter();
        assert_eq!(
            Vec::from_iter(notes.map(|note| (note.note, note.lines))),
            Vec::from_iter(owed.into_iter().filter(|&(_, lines)| lines > 0)),
            "{path} {text}"
        );
    });
}

#[test]
fn a_line_that_was_cut_short_is_reported_and_swallows_no_other() {
    for_seeds(300, |rng| {
        let (mut documents, path) = (random_documents(rng), pick(rng, PATHS));
        let after = one_to_a_line(&documents[1..]);
        let victim = one_to_a_line(&[json!({"a": [], "b": random_wrapper(rng, 1)})]);
        let cut = &victim.as_bytes()[..rng.usize(2..victim.len() - 1)];
        let text = [
            one_to_a_line(&documents[..1]).as_bytes(),
            cut,
            b"\n",
            after.as_bytes(),
        ]
        .concat();
        let outcome = each(path, &text, rng);
        let is_noted = (outcome.notes_on_lines.iter()).any(|note| note.note == Note::BrokenWrapper);
        assert!(is_noted || !outcome.errors.is_empty(), "{}", shown(&text));
        let counted = counted(&outcome);
        for (line, times) in lines_of(&documents, path) {
            assert!(counted.get(&line) >= Some(&times), "{}", shown(&text));
        }
        documents.push(victim.parse().unwrap());
        let most: u64 = lines_of(&documents, path).values().sum();
        assert!(counted.values().sum::<u64>() <= most, "{}", shown(&text));
    });
}

#[test]
fn garbage_is_read_alike_whatever_the_size_of_the_reads() {
    #[rustfmt::skip]
    const GARBAGE: &[&str] = &[
        "{", "}", "[", "]", "\"", "\\", ",", ":", "\n", "\r", " ", "1 2", "\0", "\x1b[", "\u{feff}", "\n[", "\n{",
    ];
    for_seeds(300, |rng| {
        let write = pick(rng, &[one_to_a_line as fn(&_) -> _, indented]);
        let mut text = write(&random_documents(rng)).into_bytes();
        for _ in 0..pick(rng, &[1, 3, 50]) {
            let start = rng.usize(..=text.len());
            let end = text.len().min(start + rng.usize(..4));
            text.splice(start..end, pick(rng, GARBAGE).bytes());
        }
        let path = pick(rng, PATHS);
        let [first, second] = [(); 2].map(|()| each(path, &text, rng));
        assert_eq!(first, second, "{}", shown(&text));
    });
}
