//! A line's weight, found by trying every span that holds its last digit.

use std::ops::Range;

use num_bigint::BigInt;

use super::{Options, keys, regex, units};

#[derive(PartialEq)]
pub enum Weighed {
    /// The weight, and what takes the place of its span when it is erased.
    Number(BigInt, Range<usize>, String),
    Nothing,
    TooLarge,
    LeftOut,
}

pub fn one() -> BigInt {
    BigInt::from(10).pow(18)
}

/// A number of 10^-18ths, with all its digits and no trailing zeros.
pub fn exact(value: &BigInt) -> String {
    let digits = format!("{:019}", value.magnitude());
    let (whole, fraction) = digits.split_at(digits.len() - 18);
    let sign = if *value < BigInt::ZERO { "-" } else { "" };
    format!("{sign}{whole}.{fraction}")
        .trim_end_matches('0')
        .trim_end_matches('.')
        .into()
}

pub fn weigh(line: &[u8], options: &Options) -> Weighed {
    let field = match options.weight_field {
        Some(number) => keys::field_span(line, number, options).unwrap_or_default(),
        None => 0..line.len(),
    };
    let last_digit = line[field.clone()].iter().rposition(u8::is_ascii_digit);
    let before_key = last_digit.map(|at| field.start + at + 1).filter(|&end| {
        let is_unit = units::after(line, &(0..line.len()), &(end..end)).is_some()
            || regex(r"^ [bdkmgtKMGTP](?-u:\b)([^=]|$)").is_match(&line[end..]);
        is_unit && line[end] == b' ' && keys::is_lone_key(line, end + 1, options)
    });
    let (line, field) = before_key.map_or((line, field.clone()), |end| {
        (&line[..end], field.start..end)
    });
    let text = &line[field.clone()];
    let is_strict = options.stats || options.unit.is_some();
    let in_line = |span: Range<usize>| field.start + span.start..field.start + span.end;
    let Some(found) = last_number(text, options) else {
        return if is_strict && ends_in_nan(text, 0) {
            Weighed::LeftOut
        } else {
            Weighed::Nothing
        };
    };
    let mut span = in_line(found.clone());
    let mut weight = value(&line[span.clone()], options.numbers);
    let is_too_large = |weight: &BigInt| weight.magnitude() >= (one() << 64u8).magnitude();
    if is_too_large(&weight) {
        return Weighed::TooLarge;
    }
    let unit = units::after(line, &field, &span);
    let is_time_of_day = options.weight_field.is_none() && units::is_time_of_day(text, found.end);
    if (is_strict && unit.is_none() && ends_in_nan(text, found.end))
        || (options.unit.is_some() && is_time_of_day)
    {
        return Weighed::LeftOut;
    }
    let mut erased = String::from("NNN");
    let signed_money =
        regex("(^|(?-u:[^\\w.]))(([-+\u{2212}])([$€£¥]))$").captures(&text[..found.start]);
    let unit_in_text = unit.clone().map(|(word, end)| (word, end - field.start));
    if let Some(wanted) = options.unit
        && let Some((nanoseconds, whole)) =
            units::duration(text, &found, unit_in_text.as_ref(), options)
    {
        let Some(size) = units::time(wanted) else {
            return Weighed::LeftOut;
        };
        weight = nanoseconds / size;
        span = in_line(whole);
    } else {
        if let Some(money) = signed_money.filter(|_| b"0123456789.".contains(&text[found.start])) {
            weight *= if &money[3] == b"+" { 1 } else { -1 };
            span.start -= money[2].len();
            erased.insert_str(0, str::from_utf8(&money[4]).unwrap());
        }
        if let Some((wanted, (word, end))) = options.unit.zip(unit) {
            let sizes = match units::time(wanted) {
                Some(size) => units::time(&word).map(|from| (from, size)),
                None => units::size(&word, wanted).zip(units::size(wanted, wanted)),
            };
            let Some((from, to)) = sizes else {
                return Weighed::LeftOut;
            };
            weight = weight * from / to;
            span.end = end;
        }
    }
    if is_too_large(&weight) {
        Weighed::TooLarge
    } else {
        Weighed::Number(weight, span, erased)
    }
}

fn ends_in_nan(text: &[u8], from: usize) -> bool {
    let last_word = regex("(?-u) ([a-zA-Z]+)[^a-zA-Z]*$")
        .captures(text)
        .filter(|found| {
            let word = str::from_utf8(&found[1]).unwrap();
            units::time(word).or(units::size(word, "B")).is_some()
        });
    let end = last_word.map_or(text.len(), |found| found.get_match().start());
    let nan = regex("(?i-u)(nan|inf|infinity)([^\\w/\\x80-\\xff][^a-z]*)?$").find(&text[..end]);
    nan.is_some_and(|nan| {
        let head = regex("[-+\u{2212}]$").replace(&text[..nan.start()], b"");
        nan.start() >= from && !regex(r"(?-u)[\w./\x80-\xff]$").is_match(&head)
    })
}

pub fn is_alone(text: &[u8], start: usize) -> bool {
    !regex(r"(?-u)[\w.]$").is_match(&text[..start])
}

pub fn last_number(text: &[u8], options: &Options) -> Option<Range<usize>> {
    let end = text.iter().rposition(u8::is_ascii_digit)? + 1;
    let is_alone = |start: usize| is_alone(text, start);
    let hex = (0..end).find_map(|start| {
        let found =
            regex(r"(?-u)^(0[xX][[:xdigit:]]+)([^[:alnum:]]|$)").captures(&text[start..])?;
        Some(start..start + found[1].len()).filter(|span| span.end >= end && is_alone(start))
    });
    let space = if options.weight_field.is_some() && options.delimiter.is_some() {
        " "
    } else {
        ""
    };
    let others = format!("'\u{2019}\u{a0}\u{202f}\u{2009}{space}");
    let (whole, point) = match options.numbers {
        Some("grouped") => (
            format!("([0-9]+|[0-9]{{1,3}}([,_{others}][0-9]{{3}})+)"),
            r"\.",
        ),
        Some("comma") => (
            format!("([0-9]+|[0-9]{{1,3}}([.{others}][0-9]{{3}})+)"),
            ",",
        ),
        _ => ("[0-9]+".into(), r"\."),
    };
    // The digits before one of the other marks must stand alone.
    let groups_alone = |start: usize, end: usize| {
        let marked = regex(&format!("[0-9]+[{others}]"));
        marked.find_iter(&text[start..end]).all(|group| {
            is_alone(start + group.start()) && !text[..start + group.start()].ends_with(b",")
        })
    };
    let fraction = if options.is_fractional() {
        format!("({point}[0-9]+)?")
    } else {
        String::new()
    };
    let plain = regex(&format!("^{whole}{fraction}$"));
    let leading_point = regex(r"^\.[0-9]+$");
    let has_leading_points = options.is_fractional() && point != ",";
    let mantissa = |end: usize| {
        (0..end).find(|&start| {
            let follows_digit = start > 0 && text[start - 1].is_ascii_digit();
            (plain.is_match(&text[start..end]) && !follows_digit && groups_alone(start, end))
                || (has_leading_points
                    && leading_point.is_match(&text[start..end])
                    && is_alone(start))
        })
    };
    let exponent = regex("[eE][-+\u{2212}]?[0-9]+$")
        .find(&text[..end])
        .filter(|_| options.is_fractional());
    let scientific = exponent
        .and_then(|found| mantissa(found.start()))
        .filter(|&start| is_alone(start));
    let span = hex.unwrap_or_else(|| scientific.or(mantissa(end)).unwrap()..end);
    let sign = regex("[-+\u{2212}]$").find(&text[..span.start]);
    Some(sign.map_or(span.start, |sign| sign.start())..span.end)
}

pub fn value(number: &[u8], numbers: Option<&str>) -> BigInt {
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
    let digits = digits.parse::<BigInt>().unwrap();
    let scale = BigInt::from(10).pow(shift.unsigned_abs());
    sign * if shift < 0 {
        digits / scale
    } else {
        digits * scale
    }
}
