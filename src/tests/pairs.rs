//! Spells chosen values in each form of pair, and expects them back.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::{Value, json};

use super::generate::pick;
use super::{counts, for_seeds};
use crate::notes::Note;
use crate::pipeline::{FieldRequests, FieldTable};
use crate::syntax::quotes::Quotes;
use crate::text::scan::PaddedText;

const WORDS: &[&str] = &["read", "/a/b", "7", "1.5", "é漢", "x_y", "Small", "db:80"];
const IN_BRACKETS: &[&str] = &[
    "(32, 128)",
    "[a b]",
    r#"Err("not ) found")"#,
    "Some(B { k: 4, w: 5 })",
    "f(k=1, w=[2, 3])",
    "{'k': 1, 'w': 2}",
];
const PHRASES: &[&str] = &["Nightly ETL", "Smith, J", "a (b, c) d", "B { w: 4, k: 5 }"];

/// One way to write a line of pairs.
struct Layout {
    open: &'static str,
    /// It has `@` in place of the name.
    name: &'static str,
    between: &'static str,
    close: &'static str,
    allows_phrases: bool,
}

#[rustfmt::skip]
const LAYOUTS: &[Layout] = &[
    Layout { open: "", name: "@=", between: " ", close: "", allows_phrases: false },
    Layout { open: "[7] ", name: "@=", between: ",", close: " LOG:  done", allows_phrases: false },
    Layout { open: "INFO s{", name: "@=", between: " ", close: "}: done", allows_phrases: false },
    Layout { open: "&{", name: "@:", between: " ", close: "}", allows_phrases: false },
    Layout { open: "App(", name: "@=", between: ", ", close: ")", allows_phrases: true },
    Layout { open: "App@1f[", name: "@=", between: ",", close: "]", allows_phrases: true },
    Layout { open: "p = P { ", name: "@: ", between: ", ", close: ", }", allows_phrases: true },
    Layout { open: "step {", name: "'@': ", between: ", ", close: "}", allows_phrases: true },
];

impl Layout {
    fn value(&self, rng: &mut Rng) -> &'static str {
        match rng.u8(..6) {
            0 => pick(rng, IN_BRACKETS),
            1 if self.allows_phrases => pick(rng, PHRASES),
            _ => pick(rng, WORDS),
        }
    }

    fn line(&self, pairs: &[(&str, &str)]) -> String {
        let spell = |(name, value): &(&str, &str)| self.name.replace('@', name) + value;
        let pairs: Vec<String> = pairs.iter().map(spell).collect();
        [self.open, &pairs.join(self.between), self.close].concat()
    }
}

/// Checks lines in one layout, each wrapped in as many JSON strings as `path` has names.
fn check_values_come_back(path: &[&str], rng: &mut Rng) {
    let layout = &LAYOUTS[rng.usize(..LAYOUTS.len())];
    let mut order = [0, 1, 2];
    let mut log = String::new();
    let mut expected = BTreeMap::new();
    for _ in 0..rng.usize(..30) {
        if rng.u8(..5) == 0 {
            rng.shuffle(&mut order);
        }
        let key = layout.value(rng);
        let weight = rng.i64(-5..99);
        let pairs = [
            ("k", key),
            ("w", &weight.to_string()),
            ("other", layout.value(rng)),
        ];
        let mut line = layout.line(&order.map(|place| pairs[place]));
        for name in path.iter().rev() {
            line = json!({ *name: format!("é\r\n{line}\n") }).to_string();
            if rng.bool() {
                line = line.replace('é', "\\u00e9");
            }
        }
        log += &(line + "\n");
        *expected.entry(key).or_insert(0) += weight;
    }
    let [key, weight] = ["k", "w"].map(|name| [path, &[name]].concat().join("."));
    let args = ["-i", "-k", &key, "-W", &weight, "--format=json"];
    let outcome = counts(&args, &[&log], rng);
    let report: Value = serde_json::from_slice(&outcome.out).unwrap();
    let rows = report["rows"].as_array().unwrap().iter();
    let sums: BTreeMap<_, _> = rows
        .map(|row| {
            (
                row["key"].as_str().unwrap(),
                row["weight"].as_i64().unwrap(),
            )
        })
        .collect();
    assert_eq!(sums, expected, "{log}");
    assert_eq!(outcome.notes, [""; 0], "{log}");
}

#[test]
fn values_come_back_from_every_form() {
    for_seeds(300, |rng| check_values_come_back(&[], rng));
}

#[test]
fn values_come_back_from_inside_strings() {
    for_seeds(200, |rng| {
        let path = &["log", "msg"][..rng.usize(1..=2)];
        check_values_come_back(path, rng);
    });
}

#[rustfmt::skip]
const GARBAGE: &[&str] = &[
    "k=", "k=", "k: ", "k:", "'k': ", "w=", "w: ", "a=", "a: ", " = ", "@", "@", "@", " ", " ", " ", ",", ", ", ";", ":",
    "(", ")", "[", "]", "{", "}", " { ", " }", "\"", "'", "\\", "\\\"", "{\"k\":", "{\"a\":\"", "\"}", "...", "\t",
];
#[rustfmt::skip]
const FILLINGS: &[&str] = &[
    "1", "1", "2", "x", "x", "B", "k", "b", "é", "1,2", "a:b", "//", "..", "", "x'", "x\"", "(", "k=3", "-",
];

/// Every run compares the fast paths with the general code. The lines differ only where a template
/// may have its values.
#[test]
fn garbage_is_counted_or_noted_and_never_lost() {
    for_seeds(1000, |rng| {
        let form: String = (0..rng.usize(1..14)).map(|_| pick(rng, GARBAGE)).collect();
        let form = form.replace("= ", pick(rng, &["= ", "=@ "]));
        let [open, close] = pick(rng, &[["", ""], ["k=@ ", ""], ["{", "}"], ["f(", ", k=@)"]]);
        let form = format!("{open}{form}{close}\n");
        let mut log = String::new();
        for _ in 0..20 {
            for part in form.split_inclusive('@') {
                log += &part.replace('@', pick(rng, FILLINGS));
            }
        }
        let outcome = counts(
            &[pick(rng, &["-kk", "-kk", "-ka.k"]), "--format=json"],
            &[&log],
            rng,
        );
        let report: Value = serde_json::from_slice(&outcome.out).unwrap();
        let rows = report["rows"].as_array().unwrap().iter();
        let counted: u64 = rows.map(|row| row["weight"].as_u64().unwrap()).sum();
        let notes = outcome.notes_on_lines.iter();
        let left_out = notes.filter(|found| found.note != Note::NameTwice);
        let left_out: usize = left_out.map(|found| found.lines).sum();
        assert_eq!(counted as usize + left_out, 20, "{log}");
        counts(&["-kk,a", pick(rng, &["-Ww", "-Wa.k"]), "-e"], &[&log], rng);
    });
}

#[test]
fn an_optional_name_is_found_in_just_the_lines_that_have_it() {
    let mut requests = FieldRequests::new(None, Quotes::Ignored, false);
    let ids = ["t", "m.t"].map(|name| requests.add_optional(name));
    let cases = [
        ("P { a: 1, b: 2 }", [None, None]),
        ("P { a: 1, t: 2 }", [Some("2"), None]),
        (r#"a=1 m="x""#, [None, None]),
        (r#"a=1 m="t=3""#, [None, Some("3")]),
        ("t: 4 t=5", [Some("4"), None]),
    ];
    for_seeds(20, |rng| {
        let mut fields = FieldTable::new(&requests, &super::TINY);
        for _ in 0..50 {
            let (text, expected) = pick(rng, &cases);
            // A template is used only on a line that has padding.
            let padded = format!("{text}\n{:64}", "");
            let line = PaddedText::unpadded(padded.as_bytes()).part(0..text.len());
            let found = fields.of_lone_line(line);
            let values = ids.map(|id| found.value(id).map(|value| &text[value.span]));
            assert_eq!(values, expected, "{text}");
            assert!(fields.names.has_all && fields.names.rival().is_none());
        }
    });
}
