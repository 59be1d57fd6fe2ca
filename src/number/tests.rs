//! Checks that the fast paths of weighing give exactly what the general code gives.

use std::ops::Range;

use fastrand::Rng;

use super::extractor::WeightExtractor;
use super::grammar::{NumberStyle, NumberSyntax};
use super::unit::Unit;
use crate::text::scan::PaddedText;
use crate::tuning::{FastPaths, Tuning};

/// What may come before a number: names, marks, and the starts of longer values.
#[rustfmt::skip]
const PREFIXES: &[&str] = &[
    " ", " ", " ", "\t", "=", ":", ",", ", ", ".", "-", "+", "−", "~", "(", "[", "]:", "/", "_", "'",
    "\u{a0}", "$", "-$", "€", "took ", "size=", "x", "x:", "x,", "v", "e", "e-", "0x", "ab", "p99",
    "1", "12", "1.2.3", "1,", "1_", "1 ", "12:", "1:02:", "1-", "1 day, ", "2h", "5m ", "1min ",
    "2 hours, ", "PT", "P1DT", "2H", "2024-12-", "2024-12-31 ", "Dec 31 ", "12:30 ", "::", "HTTP/",
    "a long message with no digits in it ",
];

/// What may come after a number: units, things that resemble units, and the next field.
#[rustfmt::skip]
const SUFFIXES: &[&str] = &[
    "", "", "", " ", "ms", " ms", "s", " s", "µs", "\u{a0}ms", "m", " m", "h", "d", "B", "b", " MB",
    "KiB", "M", "S", " bytes", " seconds", " weeks", " H", " bytes=", " min: ", ".txt", "x", "f", ",",
    ")", "%", ":", "_", " nan", " -inf", " inf ms", "-inf", " PM", "Z", " and then a long message",
];

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

fn random_digits(rng: &mut Rng) -> String {
    let longest = pick(rng, &[2, 2, 3, 3, 9, 21]);
    (0..rng.usize(1..=longest)).map(|_| rng.digit(10)).collect()
}

fn random_line(rng: &mut Rng) -> String {
    let mut line = String::new();
    for _ in 0..rng.usize(1..=2) {
        for _ in 0..rng.usize(0..=3) {
            line += pick(rng, PREFIXES);
        }
        line += &random_digits(rng);
        if rng.usize(..3) == 0 {
            line += pick(rng, &[".", ".", ","]);
            line += &random_digits(rng);
        }
        for _ in 0..rng.usize(0..=2) {
            line += pick(rng, SUFFIXES);
        }
    }
    line
}

fn random_field(rng: &mut Rng, line: &str, has_field: bool) -> Range<usize> {
    if !has_field {
        return 0..line.len();
    }
    let end = if rng.bool() {
        line.len()
    } else {
        rng.usize(..=line.len())
    };
    rng.usize(..=end)..end
}

/// The flags that weighing depends on.
#[derive(Debug)]
struct Flags {
    syntax: NumberSyntax,
    unit: Option<Unit>,
    has_field: bool,
    needs_number: bool,
}

impl Flags {
    fn random(rng: &mut Rng) -> Self {
        let has_field = rng.bool();
        let unit = pick(rng, &[None, None, Some("ms"), Some("kB")]);
        Self {
            syntax: NumberSyntax {
                fractions: unit.is_some() || rng.bool(),
                numbers: pick(
                    rng,
                    &[NumberStyle::Plain, NumberStyle::Grouped, NumberStyle::Comma],
                ),
                spaces: has_field && rng.bool(),
            },
            unit: unit.map(|name| Unit::parse(name).unwrap()),
            has_field,
            needs_number: rng.bool(),
        }
    }

    fn extractor(&self, fast_paths: FastPaths) -> WeightExtractor {
        let tuning = Tuning {
            fast_paths,
            ..Tuning::DEFAULT
        };
        WeightExtractor::new(
            self.syntax,
            self.unit,
            self.has_field,
            self.needs_number,
            &tuning,
        )
    }
}

#[test]
fn fast_paths_give_the_same_weights_and_notes() {
    let mut rng = Rng::with_seed(1);
    let mut simple_numbers = 0;
    let mut bare_numbers = 0;
    for _ in 0..300 {
        let flags = Flags::random(&mut rng);
        let mut general = flags.extractor(FastPaths::NONE);
        let mut fast = flags.extractor(FastPaths::ALL);

        for _ in 0..500 {
            let text = random_line(&mut rng);
            let field = random_field(&mut rng, &text, flags.has_field);
            // The vector loads see what follows the line, and must not be misled by it.
            let buffer = text.clone()
                + pick(
                    &mut rng,
                    &["", "\n12 ms 34 ms 56 ms", "7s=7777777777777777"],
                );
            let line = PaddedText {
                buffer: buffer.as_bytes(),
                len: text.len(),
            };

            assert_eq!(general.weigh_plain_number(line, field.clone()), None);
            let expected = general.weigh_padded(line, field.clone());
            let actual = fast.weigh_padded(line, field.clone());
            assert_eq!(actual, expected, "{field:?} of {text:?} with {flags:?}");
            if flags.has_field
                && flags.unit.is_none()
                && let Some((value, _)) =
                    fast.bare_plain_number(line.buffer, &[0, line.len], [field.start, field.end])
            {
                assert_eq!(
                    Ok((value, None)),
                    expected.map(|weight| (weight.value, weight.unit)),
                    "{field:?} of {text:?} with {flags:?}"
                );
                bare_numbers += 1;
            }
            simple_numbers += usize::from(fast.weigh_plain_number(line, field).is_some());
        }
    }
    assert!(
        simple_numbers > 5000,
        "only {simple_numbers} lines took the fast path"
    );
    assert!(bare_numbers > 100, "only {bare_numbers} numbers were bare");
}
