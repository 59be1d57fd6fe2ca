//! `--where`, `--rate` and `--distinct`, against a plain model. Each value is made first and spelled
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

#[test]
fn rates_are_counted_and_ranked_as_the_model_says() {
    for_seeds(300, |rng| {
        let tests: Vec<_> = (0..rng.usize(1..3))
            .map(|_| {
                (
                    rng.usize(..2),
                    pick(rng, &["=", "!=", "<", ">="]),
                    Written::random(rng),
                )
            })
            .collect();
        let mut log = String::new();
        let mut rates = BTreeMap::<String, (u64, u64)>::new();
        let mut notes = BTreeMap::<String, u64>::new();
        for _ in 0..rng.usize(1..120) {
            let key = format!("k{}", rng.u8(..20));
            let fields: Vec<_> = (0..pick(rng, &[0, 1, 2, 2, 2, 2]))
                .map(|_| Written::random(rng))
                .collect();
            log += &fields
                .iter()
                .fold(key.clone(), |line, field| line + " " + &field.1);
            log += "\n";
            let mut owed = BTreeSet::new();
            if tests.iter().all(|test| test.0 < fields.len()) {
                let results: Vec<_> = (tests.iter())
                    .map(|(field, operator, value)| test(fields.get(*field), operator, value))
                    .collect();
                let (passed, lines) = rates.entry(key).or_default();
                *passed += u64::from(results.iter().all(|result| result.0));
                *lines += 1;
                if !results.contains(&(false, None)) {
                    owed.extend(
                        results
                            .iter()
                            .filter_map(|result| Some(format!("{:?}", result.1?))),
                    );
                }
            } else {
                owed.insert("NoRateField".into());
            }
            owed.into_iter()
                .for_each(|note| *notes.entry(note).or_default() += 1);
        }
        let order = pick(rng, &["weight", "lines", "rate"]);
        let figure = |(passed, lines): (u64, u64)| match order {
            "weight" => passed as f64,
            "lines" => lines as f64,
            _ => passed as f64 / lines as f64,
        };
        let mut expected = Vec::from_iter(rates);
        expected.sort_by(|a, b| figure(b.1).total_cmp(&figure(a.1)));
        expected.truncate(pick(rng, &[3, 99]));

        let mut args = vec![format!("--sort={order}"), format!("-n{}", expected.len())];
        args.extend(["-k1".into(), "--format=json".into()]);
        args.extend(
            tests.iter().map(|(field, operator, value)| {
                format!("--rate={}{operator}{}", field + 2, value.1)
            }),
        );
        let outcome = counts(&args, &[&log], rng);
        let json: serde_json::Value = serde_json::from_slice(&outcome.out).unwrap();
        let rows = json["rows"].as_array().unwrap().iter().map(|row| {
            let [passed, lines] = ["weight", "lines"].map(|name| row[name].as_u64().unwrap());
            assert!(
                (row["rate"].as_f64().unwrap() - 100.0 * passed as f64 / lines as f64).abs() < 1e-9
            );
            (row["key"].as_str().unwrap().to_owned(), (passed, lines))
        });
        assert_eq!(rows.collect::<Vec<_>>(), expected, "{args:?} on {log}");
        let printed = (outcome.notes_on_lines.iter())
            .map(|found| (format!("{:?}", found.note), found.lines as u64));
        assert_eq!(
            printed.collect::<BTreeMap<_, _>>(),
            notes,
            "{args:?} on {log}"
        );
    });
}
