//! Reads durations of several parts. Each is found by trying every place where it could start.

use std::ops::Range;

use num_bigint::BigInt;

use super::numbers::{is_alone, is_too_large, last_number, one, value};
use super::options::Options;
use super::regexes::fixed;
use super::units::{GAP, SECOND, Unit, time};

const SIGN: &str = "[-+\u{2212}]";

pub struct Duration {
    pub nanoseconds: BigInt,
    pub span: Range<usize>,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// It has several numbers with units, as `1m30s` and `PT1M30S` do.
    Parts,
    /// It has colons, as `1:30` does.
    Clock,
    /// It has one number, which is in this unit, as `PT5M` does.
    Single(&'static str),
}

/// Finds the duration that ends in `number`, which `unit` follows.
pub fn duration(
    text: &[u8],
    number: &Range<usize>,
    unit: Option<&Unit>,
    options: &Options,
) -> Option<Duration> {
    iso(text, number, options).or_else(|| match unit {
        None => clock(text, number, None, options),
        Some(unit) => {
            let unit = (time(&unit.word)?, unit.end);
            clock(text, number, Some(unit), options)
                .or_else(|| compound(text, number, unit, options))
        }
    })
}

/// Whether what starts here is more than the end of a name or a path.
fn is_no_name(text: &[u8], start: usize) -> bool {
    is_alone(text, start) && !text[..start].ends_with(b"/")
}

/// Returns where the sign before `start` begins, and 1 or -1.
fn sign_start(text: &[u8], start: usize) -> (usize, i8) {
    let sign = fixed!("{SIGN}$").find(&text[..start]);
    sign.map_or((start, 1), |sign| {
        (sign.start(), if sign.as_bytes() == b"+" { 1 } else { -1 })
    })
}

/// Reads ISO 8601, such as `PT1M30S`.
fn iso(text: &[u8], number: &Range<usize>, options: &Options) -> Option<Duration> {
    const PART: &str = r"([-+]?[0-9]+(?:\.[0-9]+)?)";
    let regex = fixed!(r"P(?:{PART}D)?(?:T(?:{PART}H)?(?:{PART}M)?(?:{PART}S)?)?(?-u:\b)");
    let found = regex.captures_iter(text).find(|found| {
        found.get_match().end() == number.end + 1 && found[0].last() != Some(&b'T')
    })?;
    let whole = found.get_match().range();
    let sizes = [86_400, 3600, 60, 1];
    let parts = found.iter().skip(1).zip(sizes);
    let sum: BigInt = parts
        .filter_map(|(part, size)| Some(value(part?.as_bytes(), options.numbers) * size * SECOND))
        .sum();
    let (start, sign) = sign_start(text, whole.start);
    let has_other_point = options.numbers == Some("comma") && found[0].contains(&b'.');
    let units = found.iter().skip(1).zip(["d", "h", "min", "s"]);
    let units: Vec<_> = units
        .filter_map(|(part, unit)| part.and(Some(unit)))
        .collect();
    (is_alone(text, whole.start) && !has_other_point).then(|| Duration {
        nanoseconds: sum * sign,
        span: start..whole.end,
        form: match units[..] {
            [unit] => Form::Single(unit),
            _ => Form::Parts,
        },
    })
}

/// Reads a clock form, such as `1:30.5`. `unit` is the size of the unit after it, and its end.
fn clock(
    text: &[u8],
    number: &Range<usize>,
    unit: Option<(u64, usize)>,
    options: &Options,
) -> Option<Duration> {
    const LARGER: &str = r"(?:(?:(\d+)(-| days?, ))?(\d+):([0-5]\d)|(\d+))";
    const EXPONENT: &str = r"(?:[eE](?u:[-+\u2212])?\d+)?";
    let regex = match options.numbers {
        Some("comma") => fixed!(r"(?-u){LARGER}:([0-5]\d(,\d+{EXPONENT})?)$"),
        _ => fixed!(r"(?-u){LARGER}:([0-5]\d(\.\d+{EXPONENT})?)$"),
    };
    let found = regex.captures(&text[..number.end])?;
    let integer = |group: usize| {
        found.get(group).map_or(Some(0), |digits| {
            str::from_utf8(digits.as_bytes())
                .unwrap()
                .parse::<u32>()
                .ok()
        })
    };
    let has_hours = found.get(3).is_some();
    let has_fraction = found.get(7).is_some();
    let minutes = u64::from(integer(3)?) * 60 + u64::from(integer(4)? + integer(5)?);
    let mut seconds = value(&found[6], options.numbers) + one() * minutes * 60;
    let end = match unit {
        Some((size, end))
            if size == 60 * SECOND || (has_hours && [SECOND, 3600 * SECOND].contains(&size)) =>
        {
            end
        }
        Some((size, end)) if size == 3600 * SECOND => {
            seconds *= 60;
            end
        }
        None if has_fraction
            || !fixed!("^([[:alpha:]]|:[[:xdigit:]:])").is_match(&text[number.end..]) =>
        {
            number.end
        }
        _ => return None,
    };
    let first = found.get_match().start();
    let (start, sign) = sign_start(text, first);
    let days = one() * integer(1)? * 86_400;
    let seconds = match found.get(2) {
        Some(mark) if mark.len() > 1 => days * sign + seconds,
        _ => (days + seconds) * sign,
    };
    let label = fixed!(r"(?-u)(^|[^\w./])[[:alpha:]]*[g-zG-Z][[:alpha:]]*:$");
    let is_labelled = (has_hours || has_fraction) && label.is_match(&text[..first]);
    let stands = is_no_name(text, start) && (is_labelled || !text[..start].ends_with(b":"));
    (stands && found.get(6)?.start() == number.start).then(|| Duration {
        nanoseconds: seconds * SECOND,
        span: start..end,
        form: Form::Clock,
    })
}

/// One number of a compound duration.
#[derive(Clone)]
struct Part {
    number: Range<usize>,
    /// How many nanoseconds its unit is.
    size: u64,
    /// Whether a space follows its unit.
    is_spaced: bool,
}

/// Reads parts with ever smaller units, such as `1m 30s`. The last has a unit of this size and end.
fn compound(
    text: &[u8],
    number: &Range<usize>,
    (size, end): (u64, usize),
    options: &Options,
) -> Option<Duration> {
    // The parts are collected from the last to the first.
    let mut parts = vec![Part {
        number: number.clone(),
        size,
        is_spaced: false,
    }];
    while let Some(Part {
        number: later,
        size: later_size,
        ..
    }) = parts.last().cloned()
        && text[later.start].is_ascii_digit()
        && let Some(found) =
            fixed!("[0-9]({GAP}?([µμ]?[a-zA-Z]+)(,? )?)$").captures(&text[..later.start])
        && let word = str::from_utf8(&found[2]).unwrap()
        && let Some(size) = time(word)
    {
        let neighbours =
            [(86_400, 3600), (3600, 60), (60, 1)].map(|(a, b)| (a * SECOND, b * SECOND));
        let follows = match found.get(3).map(|space| space.as_bytes()) {
            None => size > later_size,
            Some(b", ") if word.len() < 3 => false,
            Some(space) => {
                neighbours.contains(&(size, later_size))
                    || (word, space, later_size) == ("min", b" ", 1_000_000)
            }
        };
        let number = last_number(&text[..found.get(1).unwrap().start()], options).unwrap();
        if !follows || is_too_large(&value(&text[number.clone()], options.numbers)) {
            break;
        }
        parts.push(Part {
            number,
            size,
            is_spaced: found.get(3).is_some(),
        });
    }
    (2..=parts.len()).rev().find_map(|count| {
        let parts = &parts[..count];
        let start = parts[count - 1].number.start;
        let sign = fixed!("^{SIGN}?").find(&text[start..]).unwrap();
        let stands = is_alone(text, start + sign.len())
            && (is_no_name(text, start) || parts.iter().all(|part| !part.is_spaced));
        let size = |Part { number, size, .. }: &Part| {
            BigInt::from(value(&text[number.clone()], options.numbers).magnitude() * size)
        };
        let sum: BigInt = parts.iter().map(size).sum();
        stands.then(|| Duration {
            nanoseconds: sum * sign_start(text, start + sign.len()).1,
            span: start..end,
            form: Form::Parts,
        })
    })
}
