//! Finds the last number in a text, by trying every span that holds its last digit, and reads it.
//! Every value is a whole number of steps of 10^-18.

use std::ops::Range;

use num_bigint::BigInt;
use regex::bytes::Regex;

use super::options::Options;
use super::regexes::fixed;

/// The marks that group digits in both `--numbers grouped` and `--numbers comma`.
pub const GROUP_MARKS: &str = "'\u{2019}\u{a0}\u{202f}\u{2009}";

pub fn one() -> BigInt {
    BigInt::from(10u64.pow(18))
}

pub fn is_too_large(weight: &BigInt) -> bool {
    weight.magnitude() >= (one() << 64u8).magnitude()
}

/// Writes a value with all its digits and no trailing zeros.
pub fn exact(value: &BigInt) -> String {
    let digits = format!("{:019}", value.magnitude());
    let (whole, fraction) = digits.split_at(digits.len() - 18);
    let sign = if *value < BigInt::ZERO { "-" } else { "" };
    format!("{sign}{whole}.{fraction}")
        .trim_end_matches('0')
        .trim_end_matches('.')
        .into()
}

/// Whether no letter, digit, `_` or `.` comes directly before `start`.
pub fn is_alone(text: &[u8], start: usize) -> bool {
    !fixed!(r"(?-u)[\w.]$").is_match(&text[..start])
}

/// The regex for digits with their groups, and perhaps a fraction. In a cell, a space groups too.
fn plain_number(options: &Options) -> &'static Regex {
    macro_rules! number {
        ($marks:literal, $point:literal) => {
            fixed!(
                "^([0-9]+|[0-9]{{1,3}}([{}{GROUP_MARKS}][0-9]{{3}})+)([{}][0-9]+)?$",
                $marks,
                $point
            )
        };
    }
    match (options.numbers, options.weighs_cells()) {
        (Some("grouped"), false) => number!(",_", "."),
        (Some("grouped"), true) => number!(",_ ", "."),
        (Some("comma"), false) => number!(".", ","),
        (Some("comma"), true) => number!(". ", ","),
        _ => fixed!(r"^[0-9]+(\.[0-9]+)?$"),
    }
}

/// Finds the last number, with its sign.
pub fn last_number(text: &[u8], options: &Options) -> Option<Range<usize>> {
    let end = text.iter().rposition(u8::is_ascii_digit)? + 1;
    let is_alone = |start: usize| is_alone(text, start);
    let hex = fixed!("0[xX]")
        .find_iter(&text[..text.len().min(end + 1)])
        .find_map(|prefix| {
            let start = prefix.start();
            let found =
                fixed!(r"(?-u)^(0[xX][[:xdigit:]]+)([^[:alnum:]]|$)").captures(&text[start..])?;
            Some(start..start + found[1].len()).filter(|span| span.end >= end && is_alone(start))
        });
    // The digits before a mark that is not the style's own must stand alone.
    let groups_alone = |start: usize, end: usize| {
        let mut groups = fixed!("[0-9]+[{GROUP_MARKS} ]").find_iter(&text[start..end]);
        groups.all(|group| {
            is_alone(start + group.start()) && !text[..start + group.start()].ends_with(b",")
        })
    };
    let point = if options.numbers == Some("comma") {
        b','
    } else {
        b'.'
    };
    let plain = plain_number(options);
    let is_plain = |number: &[u8]| {
        plain.is_match(number) && (options.is_fractional() || !number.contains(&point))
    };
    let has_leading_points = options.is_fractional() && point == b'.';
    let mantissa = |end: usize| {
        (0..end).find(|&start| match text[start] {
            b'0'..=b'9' => {
                let follows_digit = start > 0 && text[start - 1].is_ascii_digit();
                !follows_digit && is_plain(&text[start..end]) && groups_alone(start, end)
            }
            b'.' => {
                has_leading_points
                    && fixed!(r"^\.[0-9]+$").is_match(&text[start..end])
                    && is_alone(start)
            }
            _ => false,
        })
    };
    let exponent = fixed!("[eE][-+\u{2212}]?[0-9]+$")
        .find(&text[..end])
        .filter(|_| options.is_fractional());
    let scientific = exponent
        .and_then(|found| mantissa(found.start()))
        .filter(|&start| is_alone(start));
    let span = hex.unwrap_or_else(|| scientific.or(mantissa(end)).unwrap()..end);
    let sign = fixed!("[-+\u{2212}]$").find(&text[..span.start]);
    Some(sign.map_or(span.start, |sign| sign.start())..span.end)
}

/// Reads a number that [`last_number`] found. Digits past the 18th place are dropped.
pub fn value(number: &[u8], numbers: Option<&str>) -> BigInt {
    if let Ok(integer) = str::from_utf8(number).unwrap().parse::<i64>() {
        return one() * integer;
    }
    let text = str::from_utf8(number)
        .unwrap()
        .to_lowercase()
        .replace('\u{2212}', "-");
    let text = text.replace(
        ['\'', '\u{2019}', '\u{a0}', '\u{202f}', '\u{2009}', ' '],
        "",
    );
    let sign = if text.starts_with('-') { -1 } else { 1 };
    let text = match numbers {
        Some("comma") => text.replace('.', "").replace(',', "."),
        _ => text.replace([',', '_'], ""),
    };
    let text = text.trim_start_matches(['+', '-']);
    if let Some(hex) = text.strip_prefix("0x") {
        return BigInt::parse_bytes(hex.as_bytes(), 16).unwrap() * one() * sign;
    }
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    // No test line has enough digits to make up for a larger exponent.
    let exponent = exponent.parse::<f64>().unwrap().clamp(-5000.0, 5000.0) as i32;
    let digits = format!("{whole}{fraction}");
    let shift = exponent + 18 - fraction.len() as i32;
    // Any larger shift also gives 0 or a value that is too large, only more slowly.
    let shift = shift.clamp(-(digits.len() as i32), 100);
    let digits = digits.parse::<BigInt>().unwrap();
    let scale = BigInt::from(10).pow(shift.unsigned_abs());
    sign * if shift < 0 {
        digits / scale
    } else {
        digits * scale
    }
}
