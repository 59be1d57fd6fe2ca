//! `--where` and `--distinct`, against a plain model. Each value is made first and spelled
//! afterwards, so the model never has to read one.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::generate::pick;
use super::{counts, for_seeds};
use crate::notes::Note;

#[derive(Clone, Copy)]
enum Value {
    /// In thousandths.
    Number(i64),
    Milliseconds(i64),
    Word(&'static str),
}

impl Value {
    fn random(rng: &mut Rng) -> Self {
        match rng.u8(..3) {
            0 => Self::Number(rng.i64(-3..6) * 500),
            1 => Self::Milliseconds(rng.i64(0..4) * 30_500 + 500),
            _ => Self::Word(pick(rng, &["a", "ab", "b", "x200", "10.0.0.200", "é"])),
        }
    }

    fn spell(self, rng: &mut Rng) -> String {
        match (self, rng.u8(..3)) {
            (Self::Number(n), 0) => format!("{n}e-3"),
            (Self::Number(n), 1) => format!("{:.3}", n as f64 / 1000.0),
            (Self::Number(n), _) => format!("{}", n as f64 / 1000.0),
            (Self::Milliseconds(ms), 0) => format!("{ms}ms"),
            (Self::Milliseconds(ms), 1) => format!("{}us", ms * 1000),
            (Self::Milliseconds(ms), _) => format!("{}s", ms as f64 / 1000.0),
            (Self::Word(word), _) => word.into(),
        }
    }
}

/// A value and the way that it was written.
struct Written(Value, String);

impl Written {
    fn random(rng: &mut Rng) -> Self {
        let value = Value::random(rng);
        Self(value, value.spell(rng))
    }

    fn number_as_written(&self) -> f64 {
        self.1.trim_end_matches(['m', 'u', 's']).parse().unwrap()
    }
}

/// Whether the field passes, and the note that it is owed.
fn test(field: Option<&Written>, operator: &str, value: &Written) -> (bool, Option<Note>) {
    let Some(field) = field else {
        return (false, (operator == "!=").then_some(Note::LacksNegatedField));
    };
    let (order, note) = match (field.0, value.0) {
        (kind, Value::Word(word)) => {
            let orders_number = operator.starts_with(['<', '>']) && !matches!(kind, Value::Word(_));
            (
                field.1.as_str().cmp(word),
                orders_number.then_some(Note::OrderedAsText),
            )
        }
        (Value::Word(_), _) if operator.ends_with('=') && !operator.starts_with(['<', '>']) => {
            return (operator == "!=", None);
        }
        (Value::Word(_), _) => return (false, Some(Note::OtherKindOfValue)),
        (Value::Number(a), Value::Number(b)) | (Value::Milliseconds(a), Value::Milliseconds(b)) => {
            (a.cmp(&b), None)
        }
        _ => (
            field
                .number_as_written()
                .total_cmp(&value.number_as_written()),
            Some(Note::OneSidedUnit),
        ),
    };
    let passes = match order {
        Ordering::Less => ["<", "<=", "!="],
        Ordering::Equal => ["=", "<=", ">="],
        Ordering::Greater => [">", ">=", "!="],
    };
    (passes.contains(&operator), note)
}

#[test]
fn lines_are_kept_and_their_values_counted_as_the_model_says() {
    for_seeds(500, |rng| {
        let tests: Vec<_> = (0..rng.usize(..3))
            .map(|_| {
                (
                    rng.usize(..2),
                    pick(rng, &["=", "!=", "<", "<=", ">", ">="]),
                    Written::random(rng),
                )
            })
            .collect();
        let is_distinct = tests.is_empty() || rng.bool();
        let is_json = rng.bool();
        let mut log = String::new();
        let mut users = BTreeMap::<u8, Vec<u8>>::new();
        let mut notes = BTreeMap::<String, u64>::new();
        let lines = rng.u64(1..80);
        for _ in 0..lines {
            let fields = [(); 2].map(|()| (rng.u8(..8) > 0).then(|| Written::random(rng)));
            let key = rng.u8(..4);
            let user = rng.u8(..9);
            let mut pairs = vec![
                ("k".to_owned(), key.to_string()),
                ("u".to_owned(), user.to_string()),
            ];
            for (number, field) in fields.iter().enumerate() {
                pairs.extend(
                    field
                        .as_ref()
                        .map(|field| (format!("f{number}"), field.1.clone())),
                );
            }
            let spelled = pairs.iter().map(|(name, value)| match is_json {
                true => format!("\"{name}\":\"{value}\""),
                false => format!("{name}={value}"),
            });
            let spelled: Vec<_> = spelled.collect();
            log += &if is_json {
                format!("{{{}}}\n", spelled.join(","))
            } else {
                spelled.join(" ") + "\n"
            };

            let results: Vec<_> = tests
                .iter()
                .map(|(field, operator, value)| test(fields[*field].as_ref(), operator, value))
                .collect();
            if results.iter().all(|&(passes, _)| passes) {
                users.entry(key).or_default().push(user);
            }
            if !results.contains(&(false, None)) {
                let owed: BTreeSet<_> = results
                    .iter()
                    .filter_map(|(_, note)| Some(format!("{:?}", (*note)?)))
                    .collect();
                owed.into_iter()
                    .for_each(|note| *notes.entry(note).or_default() += 1);
            }
        }
        if users.is_empty() {
            notes.remove("LacksNegatedField");
            notes.insert("WhereDroppedAll".into(), lines);
        }

        let mut args = ["-kk", "--format=folded", "--sort=key"]
            .map(String::from)
            .to_vec();
        args.extend(is_distinct.then(|| "--distinct=u".into()));
        args.extend(
            tests
                .iter()
                .map(|(field, operator, value)| format!("--where=f{field}{operator}{}", value.1)),
        );
        let outcome = counts(&args, &[&log], rng);
        let weight = |users: &Vec<u8>| {
            if is_distinct {
                BTreeSet::from_iter(users).len()
            } else {
                users.len()
            }
        };
        let expected: String = users
            .iter()
            .map(|(key, users)| format!("{key} {}\n", weight(users)))
            .collect();
        assert_eq!(outcome.out, expected.as_bytes(), "{args:?} on {log}");
        let printed = outcome
            .notes_on_lines
            .iter()
            .map(|found| (format!("{:?}", found.note), found.lines as u64));
        assert_eq!(
            printed.collect::<BTreeMap<_, _>>(),
            notes,
            "{args:?} on {log}"
        );
    });
}
