//! Compares JSON of every layout with the same objects one to a line, as `serde_json` writes them,
//! and checks that garbage and damage lose nothing in silence.

use std::io::Write;

use fastrand::Rng;
use serde_json::{Value, json};

use super::generate::{pick, saved_otherwise};
use super::{counts, for_seeds, shown};

const ARGS: &[&str] = &["-k", "id,v", "--format=uniq"];

#[rustfmt::skip]
const STRING_PIECES: &[&str] = &[
    "a", " ", "  ", "\\", "\\\\", "\"", "{", "}", "[", "]", "}{", ",", ":", "\n", "é", "\x1b[m",
    "a run of text that is long enough to reach the next block ",
];

pub(super) fn random_value(rng: &mut Rng, depth: u8) -> Value {
    match rng.u8(..if depth < 3 { 6 } else { 4 }) {
        0 => json!(rng.i32(-99..999)),
        1 => pick(rng, &[&json!(null), &json!(true), &json!(1.5e-7)]).clone(),
        2 | 3 => json!(String::from_iter(
            (0..rng.usize(..6)).map(|_| pick(rng, STRING_PIECES))
        )),
        4 => (0..rng.usize(..4))
            .map(|_| random_value(rng, depth + 1))
            .collect(),
        _ => (0..rng.usize(..4))
            .map(|_| (pick(rng, &["x", "y", "{ \""]), random_value(rng, depth + 1)))
            .collect(),
    }
}

fn random_objects(rng: &mut Rng, fewest: usize) -> Vec<Value> {
    (0..rng.usize(fewest..12))
        .map(|id| json!({"id": id, "v": random_value(rng, 0)}))
        .collect()
}

pub(super) fn one_to_a_line(values: &[Value]) -> String {
    values.iter().map(|value| format!("{value}\n")).collect()
}

pub(super) fn indented(values: &[Value]) -> String {
    values.iter().map(|value| format!("{value:#}\n")).collect()
}

fn random_layout(objects: &[Value], rng: &mut Rng) -> String {
    let compact: Vec<String> = objects.iter().map(Value::to_string).collect();
    let (first_page, second_page) = objects.split_at(rng.usize(..=objects.len()));
    let text = match rng.u8(..8) {
        0 => json!(objects).to_string(),
        1 => indented(&[json!(objects)]),
        2 => indented(objects),
        3 => compact.concat(),
        4 => format!("[{}]\n", compact.join(",\n")),
        5 => format!("{}{}", json!(first_page), json!(second_page)),
        6 => indented(&[json!(first_page), json!([]), json!(second_page)]),
        _ => (indented(objects).lines())
            .map(|line| format!("{}\n", line.trim_start()))
            .collect(),
    };
    match rng.u8(..5) {
        0 => text.replace('\n', "\r\n"),
        1 => text.replace('{', "\x1b[1;39m{\x1b[0m"),
        _ => text,
    }
}

#[test]
fn every_layout_counts_like_lines() {
    for_seeds(300, |rng| {
        let objects = random_objects(rng, 0);
        let text = random_layout(&objects, rng);
        let outcome = counts(ARGS, &[saved_otherwise(text.as_bytes(), rng)], rng);
        let expected = counts(ARGS, &[one_to_a_line(&objects)], rng);
        assert_eq!(outcome, expected, "{text}");
        assert_eq!(outcome.notes, [""; 0]);
    });
}

/// The value with random white space between its tokens.
pub(super) fn spaced(value: &Value, spaces: &[&str], rng: &mut Rng) -> String {
    let mut parts = Vec::new();
    let text = match value {
        Value::Array(elements) => {
            parts.extend(elements.iter().map(|element| spaced(element, spaces, rng)));
            format!("[{}{}]", parts.join(","), pick(rng, spaces))
        }
        Value::Object(members) => {
            for (name, value) in members {
                parts.push(
                    [&json!(name), value]
                        .map(|part| spaced(part, spaces, rng))
                        .join(":"),
                );
            }
            format!("{{{}{}}}", parts.join(","), pick(rng, spaces))
        }
        _ => value.to_string(),
    };
    [pick(rng, spaces), &text, pick(rng, spaces)].concat()
}

#[test]
fn a_valid_array_counts_alike_wherever_its_white_space_is() {
    for_seeds(600, |rng| {
        let mut elements = Vec::new();
        for place in 0..rng.usize(1..6) {
            let inner = json!([{"k": "z"}, random_value(rng, 1), {"k": "z"}]);
            elements.push(match rng.u8(..8) {
                0 if place > 0 => inner,
                1 if place > 0 => json!(7),
                _ => json!({"a": random_value(rng, 0), "k": pick(rng, &["a", "b"]), "l": inner}),
            });
        }
        let spaces = [(); 4].map(|()| pick(rng, &["", "", " ", "\n", "\r\n", "\n ", " \n\t"]));
        let text = spaced(&json!(elements), &spaces, rng);

        let parsed: Vec<Value> = serde_json::from_str(&text).unwrap();
        let keys = parsed
            .iter()
            .filter_map(|element| element.get("k")?.as_str());
        let keys: String = keys.map(|key| format!("{key}\n")).collect();
        let outcome = counts(&["-k", "k"], &[&text], rng);
        assert_eq!(
            outcome.shown,
            counts(&[""; 0], &[&keys], rng).shown,
            "{text}"
        );
        assert_eq!(outcome.errors, [""; 0], "{text}");
        let noted: usize = outcome.notes_on_lines.iter().map(|note| note.lines).sum();
        assert_eq!(noted, parsed.len() - keys.lines().count(), "{text}");
    });
}

#[test]
fn other_elements_get_the_note_that_their_lines_would() {
    for_seeds(150, |rng| {
        let mut elements = random_objects(rng, 2);
        for _ in 0..rng.usize(1..4) {
            elements.insert(rng.usize(1..=elements.len()), random_value(rng, 1));
        }
        let array = json!(elements);
        let text = pick(rng, &[one_to_a_line as fn(&_) -> _, indented])(&[array]);
        let expected = counts(ARGS, &[one_to_a_line(&elements)], rng);
        assert_eq!(counts(ARGS, &[&text], rng), expected, "{text}");
        assert!(!expected.notes.is_empty());
    });
}

#[test]
fn a_truncated_array_counts_its_whole_objects_and_says_so() {
    for_seeds(200, |rng| {
        let objects = random_objects(rng, 1);
        let write = pick(rng, &[one_to_a_line as fn(&_) -> _, indented]);
        let length_of = |objects: &[Value]| {
            let array = write(&[json!(objects)]);
            array[..array.len() - "]\n".len()].trim_end().len()
        };
        let text = write(&[json!(objects)]);
        let len = rng.usize(1..=length_of(&objects));
        let whole = (1..=objects.len()).filter(|&n| length_of(&objects[..n]) <= len);
        let expected = counts(ARGS, &[one_to_a_line(&objects[..whole.count()])], rng);
        let outcome = counts(ARGS, &[&text.as_bytes()[..len]], rng);
        assert_eq!(outcome.shown, expected.shown, "{len} bytes of {text}");
        assert!(outcome.notes.len() + outcome.errors.len() > 0, "{text}");
    });
}

#[test]
fn an_array_that_ends_anywhere_in_its_second_object_counts_the_first() {
    let array = r#"[{"id":0,"v":1},{"id":1,"v":{"a":2}}]"#;
    let rng = &mut Rng::with_seed(1);
    for len in array.find('}').unwrap() + 1..array.len() - 2 {
        let outcome = counts(ARGS, &[&array[..len]], rng);
        assert_eq!(outcome.out, b"      1 0 1\n", "{}", &array[..len]);
        assert!(outcome.notes.len() + outcome.errors.len() > 0);
    }
}

#[test]
fn an_object_that_was_cut_short_swallows_no_other() {
    for_seeds(300, |rng| {
        let mut objects = random_objects(rng, 3);
        let write = pick(rng, &[one_to_a_line as fn(&_) -> _, indented]);
        let place = rng.usize(1..objects.len());
        let victim = write(&[objects.remove(place)]);
        let text = [
            indented(&objects[..place]).as_bytes(),
            &victim.as_bytes()[..rng.usize(1..victim.len() - 1)],
            b"\n",
            write(&objects[place..]).as_bytes(),
        ]
        .concat();
        let outcome = counts(ARGS, &[&text], rng);
        let expected = counts(ARGS, &[one_to_a_line(&objects)], rng);
        assert_eq!(outcome.shown, expected.shown, "{}", shown(&text));
        assert!(!outcome.notes.is_empty(), "{}", shown(&text));
    });
}

#[test]
fn garbage_is_read_alike_whatever_the_size_of_the_reads() {
    #[rustfmt::skip]
    const GARBAGE: &[&str] = &[
        "{", "}", "[", "]", "\"", "\\", ",", ":", "\n", "\n", "\r", " ", "1", "1 2", "\0", "\x1b", "\x1b[",
        "\x1b[m", "\u{feff}", "{\"id\":1,\"v\":2}", "\n[", "\n{", "id=1 v=2",
    ];
    for_seeds(500, |rng| {
        let objects = random_objects(rng, 0);
        let mut text = random_layout(&objects, rng).into_bytes();
        for _ in 0..pick(rng, &[1, 3, 100]) {
            let start = rng.usize(..=text.len());
            let end = text.len().min(start + rng.usize(..4));
            text.splice(start..end, pick(rng, GARBAGE).bytes());
        }
        let [first, second] = [(); 2].map(|()| counts(ARGS, &[&text], rng));
        assert_eq!(first, second, "{}", shown(&text));
    });
}

#[test]
fn damaged_xz_and_bzip2_keep_the_streams_before_the_damage() {
    let xz = |text: &[u8]| liblzma::encode_all(text, 0).unwrap();
    let bzip2 = |text: &[u8]| {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        encoder.write_all(text).unwrap();
        encoder.finish().unwrap()
    };
    for_seeds(150, |rng| {
        let compress = pick(rng, &[xz as fn(&[u8]) -> _, bzip2]);
        let mut second = compress(indented(&random_objects(rng, 1)).as_bytes());
        let place = rng.usize(1..second.len());
        if rng.bool() {
            second.truncate(place);
        } else {
            second[place] ^= 1 << rng.u8(..8);
        }
        let saved = [compress("kept\n".repeat(99).as_bytes()), second].concat();
        let [first, second] = [(); 2].map(|()| counts(&["--format=uniq"], &[&saved], rng));
        assert_eq!(first, second);
        assert!(first.shown.contains(" 99 kept"), "{first:?}");
    });
}
