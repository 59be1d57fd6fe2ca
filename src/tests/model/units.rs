//! Units, and durations of several parts: each is found by trying every place where it could start.

use std::ops::Range;

use num_bigint::BigInt;

use super::numbers::{is_alone, last_number, value};
use super::{Options, regex};

const SECOND: u64 = 1_000_000_000;
const GAP: &str = "[ \u{a0}\u{202f}]?";
const SIGN: &str = "[-+\u{2212}]";

/// In nanoseconds.
pub fn time(unit: &str) -> Option<u64> {
    let sizes = [
        ("ns|nanos|(?i:nsec|nanosecond)s?", 1),
        ("[uµμ](s|(?i:secs?))|micros|(?i:microseconds?)", 1000),
        ("ms|M[sS]|millis|(?i:msec|millisecond)s?", 1_000_000),
        ("s|(?i:(sec|second)s?)", SECOND),
        ("m|(?i:(min|minute)s?)", 60 * SECOND),
        ("h|(?i:(hr|hour)s?)", 3600 * SECOND),
        ("d|(?i:days?)", 86_400 * SECOND),
    ];
    let is_spelled =
        |(pattern, _): &(&str, u64)| regex(&format!("^({pattern})$")).is_match(unit.as_bytes());
    sizes.into_iter().find(is_spelled).map(|(_, size)| size)
}

/// In bytes.
pub fn size(unit: &str, wanted: &str) -> Option<u64> {
    let is = |pattern: &str, unit: &str| regex(&format!("^({pattern})$")).is_match(unit.as_bytes());
    let base: u64 = match unit {
        _ if is("[Bb]|(?i:bytes?)", unit) => return Some(1),
        _ if is("(?i)[kmgtp]bs?", unit) => 1000,
        _ if is("[KMGTP]i|(?i:[kmgtp]ibs?)", unit) => 1024,
        _ if is("[kmgtKMGTP]", unit) && is("[kMGTP]B", wanted) => 1000,
        _ if is("[kmgtKMGTP]", unit) => 1024,
        _ => return None,
    };
    Some(base.pow(1 + "KMGTP".find(&unit.to_uppercase()[..1])? as u32))
}

/// The unit after the number at `number`, and where it ends.
pub fn after(line: &[u8], field: &Range<usize>, number: &Range<usize>) -> Option<(String, usize)> {
    let found = regex(&format!(r"^{GAP}([µμ]?[a-zA-Z]+)(?-u:\b)")).captures(&line[number.end..])?;
    let word = String::from_utf8(found[1].into()).unwrap();
    let end = number.end + found[0].len();
    let is_word = regex("^(?i:[a-z]{3,}|hr|[kmgtp]b)$").is_match(&found[1])
        && !regex("^[KMGTP]iB$|^[MGTP]B$|^kB$").is_match(&found[1]);
    let starts_pair =
        line[end..].starts_with(b"=") || (is_word && regex("^: [0-9]").is_match(&line[end..]));
    if found[0].len() > found[1].len() && starts_pair {
        return None;
    }
    if word.len() == 1 && !"shB".contains(&word) {
        let head = &line[field.start..number.start];
        let is_name = found[0].len() > 1
            && regex("^[-./][[:alnum:]]").is_match(&line[end..field.end.max(end)]);
        let id = if "bd".contains(&word) {
            "[[:alnum:]]$"
        } else {
            "[0-9][[:alpha:]]*$"
        };
        let part = regex("[0-9] ?([µμ]?[a-zA-Z]+)$").captures(head);
        let is_part = part.is_some_and(|part| time(str::from_utf8(&part[1]).unwrap()).is_some());
        if end > field.end
            || is_name
            || (found[0].len() == 1 && regex(id).is_match(head) && !is_part)
        {
            return None;
        }
    }
    (time(&word).is_some() || size(&word, "B").is_some()).then_some((word, end))
}

pub fn is_time_of_day(text: &[u8], end: usize) -> bool {
    let time = r"[0-2]?\d:[0-5]\d(:[0-6]\d([.,]\d{1,9})?)?";
    let date = [
        r"[12]\d{3}[-/.][01]?\d[-/.][0-3]?\d",
        r"[0-3]?\d[-/.][0-3]?\d[-/.][12]\d{3}",
        r"[0-3]\d/[0-3]\d/\d\d|[01]\d[-/][0-3]\d|E[01]\d[0-3]\d",
        r"May  ?\d\d?(,? \d{4})?|\d\d? May(,? \d{4})?|[0-3]?\d[-/]May[-/](\d\d){1,2}",
    ]
    .join("|");
    let ends = |pattern: String| regex(&format!("(?-u){pattern}$")).is_match(&text[..end]);
    let has_unit = after(text, &(0..text.len()), &(end..end)).is_some()
        || regex(&format!(r"^{GAP}[bdkmgtKMGTP](?-u:\b)")).is_match(&text[end..]);
    let goes_on = regex(r"(?-u)[a-zA-Z\x80-\xff]").is_match(&text[end..]) && !has_unit;
    ends(format!(r"(^|[^\w.])({date})([T_:-]|,? +){time}"))
        || ends(format!(r"{time} ?[+-][01]\d:?(00|30|45)"))
        || (goes_on && ends(format!(r"^[\s\[(<]*{time}")))
}

/// The nanoseconds and the span of the duration that ends in `number`, if there is one.
pub fn duration(
    text: &[u8],
    number: &Range<usize>,
    unit: Option<&(String, usize)>,
    options: &Options,
) -> Option<(BigInt, Range<usize>)> {
    let time = unit.map(|(word, end)| Some((time(word)?, *end)));
    iso(text, number, options)
        .or_else(|| {
            clock(
                text,
                number,
                time.map_or(Some(None), |time| time.map(Some))?,
                options,
            )
        })
        .or_else(|| compound(text, number, time??, options))
}

fn is_no_name(text: &[u8], start: usize) -> bool {
    is_alone(text, start) && !text[..start].ends_with(b"/")
}

fn sign_start(text: &[u8], start: usize) -> (usize, i8) {
    let sign = regex(&format!("{SIGN}$")).find(&text[..start]);
    sign.map_or((start, 1), |sign| {
        (sign.start(), if sign.as_bytes() == b"+" { 1 } else { -1 })
    })
}

fn iso(text: &[u8], number: &Range<usize>, options: &Options) -> Option<(BigInt, Range<usize>)> {
    let part = r"([-+]?\d+(?:\.\d+)?)";
    let pattern = format!(r"P(?:{part}D)?(?:T(?:{part}H)?(?:{part}M)?(?:{part}S)?)?(?-u:\b)");
    let regex = regex(&pattern);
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
    (is_alone(text, whole.start) && !has_other_point).then_some((sum * sign, start..whole.end))
}

fn clock(
    text: &[u8],
    number: &Range<usize>,
    unit: Option<(u64, usize)>,
    options: &Options,
) -> Option<(BigInt, Range<usize>)> {
    let point = if options.numbers == Some("comma") {
        ","
    } else {
        r"\."
    };
    let pattern =
        format!(r"(?-u)(?:(?:(\d+)(-| days?, ))?(\d+):([0-5]\d)|(\d+)):([0-5]\d({point}\d+)?)$");
    let found = regex(&pattern).captures(&text[..number.end])?;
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
    let mut seconds = value(&found[6], options.numbers) + super::one() * minutes * 60;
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
            || !regex("^([[:alpha:]]|:[[:xdigit:]:])").is_match(&text[number.end..]) =>
        {
            number.end
        }
        _ => return None,
    };
    let first = found.get_match().start();
    let (start, sign) = sign_start(text, first);
    let days = super::one() * integer(1)? * 86_400;
    let seconds = match found.get(2) {
        Some(mark) if mark.len() > 1 => days * sign + seconds,
        _ => (days + seconds) * sign,
    };
    let label = r"(?-u)(^|[^\w./])[[:alpha:]]*[g-zG-Z][[:alpha:]]*:$";
    let is_labelled = (has_hours || has_fraction) && regex(label).is_match(&text[..first]);
    let stands = is_no_name(text, start) && (is_labelled || !text[..start].ends_with(b":"));
    (stands && found.get(6)?.start() == number.start).then_some((seconds * SECOND, start..end))
}

fn compound(
    text: &[u8],
    number: &Range<usize>,
    (size, end): (u64, usize),
    options: &Options,
) -> Option<(BigInt, Range<usize>)> {
    // Each part from the last: where its number is, its unit's size, and whether a space follows.
    let mut parts = vec![(number.clone(), size, false)];
    while let Some((later, later_size, _)) = parts.last().cloned()
        && text[later.start].is_ascii_digit()
        && let Some(found) =
            regex(&format!("[0-9]({GAP}([µμ]?[a-zA-Z]+)(,? )?)$")).captures(&text[..later.start])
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
        if !follows
            || value(&text[number.clone()], options.numbers).magnitude()
                >= (super::one() << 64u8).magnitude()
        {
            break;
        }
        parts.push((number, size, found.get(3).is_some()));
    }
    (2..=parts.len()).rev().find_map(|count| {
        let parts = &parts[..count];
        let start = parts[count - 1].0.start;
        let sign = regex(&format!("^{SIGN}?")).find(&text[start..]).unwrap();
        let stands = is_alone(text, start + sign.len())
            && (is_no_name(text, start) || parts.iter().all(|part| !part.2));
        let size = |(number, size, _): &(Range<usize>, u64, bool)| {
            BigInt::from(value(&text[number.clone()], options.numbers).magnitude() * size)
        };
        let sum: BigInt = parts.iter().map(size).sum();
        stands.then(|| (sum * sign_start(text, start + sign.len()).1, start..end))
    })
}
