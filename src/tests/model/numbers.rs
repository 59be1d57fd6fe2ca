//! A line's weight, found by trying every span that holds its last digit.

use std::ops::Range;

use num_bigint::BigInt;

use super::{Options, keys, regex};

#[derive(PartialEq)]
pub enum Weighed {
    Number(BigInt, Range<usize>),
    Nothing,
    TooLarge,
    WrongUnit,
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
    let Some(found) = last_number(&line[field.clone()], options) else {
        return Weighed::Nothing;
    };
    let mut span = field.start + found.start..field.start + found.end;
    let mut weight = value(&line[span.clone()], options.numbers);
    let is_too_large = |weight: &BigInt| weight.magnitude() >= (one() << 64u8).magnitude();
    let unit = "^[ \u{a0}\u{202f}]?(ns|[uµμm]?s|min|h|[kKMGT]?B|[KMGT]iB)(?-u:\\b)";
    if let Some(wanted) = options.unit
        && let Some(found) = regex(unit).captures(&line[span.end..])
        && !is_too_large(&weight)
    {
        let (from, to) = (str::from_utf8(&found[1]).unwrap(), wanted);
        if from.ends_with('B') != to.ends_with('B') {
            return Weighed::WrongUnit;
        }
        weight = weight * size(from) / size(to);
        span.end += found[0].len();
    }
    if is_too_large(&weight) {
        Weighed::TooLarge
    } else {
        Weighed::Number(weight, span)
    }
}

fn size(unit: &str) -> u64 {
    let step = |prefixes: &str| {
        prefixes
            .find(unit.to_uppercase().chars().next().unwrap())
            .unwrap() as u32
    };
    match unit {
        "ns" => 1,
        "us" | "µs" | "μs" => 1000,
        "ms" => 1000 * size("us"),
        "s" => 1000 * size("ms"),
        "min" => 60 * size("s"),
        "h" => 60 * size("min"),
        _ if unit.contains('i') => 1024u64.pow(step("BKMGT")),
        _ => 1000u64.pow(step("BKMGT")),
    }
}

pub fn last_number(text: &[u8], options: &Options) -> Option<Range<usize>> {
    let end = text.iter().rposition(u8::is_ascii_digit)? + 1;
    let is_alone = |start: usize| !regex(r"(?-u)[\w.]$").is_match(&text[..start]);
    let hex = (0..end).find_map(|start| {
        let found =
            regex(r"(?-u)^(0[xX][[:xdigit:]]+)([^[:alnum:]]|$)").captures(&text[start..])?;
        Some(start..start + found[1].len()).filter(|span| span.end >= end && is_alone(start))
    });
    let (whole, point) = match options.numbers {
        Some("grouped") => (r"([0-9]+|[0-9]{1,3}([,_][0-9]{3})+)", r"\."),
        Some("comma") => (r"([0-9]+|[0-9]{1,3}(\.[0-9]{3})+)", ","),
        _ => ("[0-9]+", r"\."),
    };
    let fraction = if options.is_fractional() {
        format!("({point}[0-9]+)?")
    } else {
        String::new()
    };
    let (plain, leading_point) = (regex(&format!("^{whole}{fraction}$")), regex(r"^\.[0-9]+$"));
    let has_leading_points = options.is_fractional() && point != ",";
    let mantissa = |end: usize| {
        (0..end).find(|&start| {
            let follows_digit = start > 0 && text[start - 1].is_ascii_digit();
            (plain.is_match(&text[start..end]) && !follows_digit)
                || (has_leading_points
                    && leading_point.is_match(&text[start..end])
                    && is_alone(start))
        })
    };
    let exponent = regex("[eE][+-]?[0-9]+$")
        .find(&text[..end])
        .filter(|_| options.is_fractional());
    let scientific = exponent
        .and_then(|found| mantissa(found.start()))
        .filter(|&start| is_alone(start));
    let span = hex.unwrap_or_else(|| scientific.or(mantissa(end)).unwrap()..end);
    Some(span.start - usize::from(regex("[+-]$").is_match(&text[..span.start]))..span.end)
}

pub fn value(number: &[u8], numbers: Option<&str>) -> BigInt {
    let text = str::from_utf8(number).unwrap().to_lowercase();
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
    let (digits, shift) = (
        format!("{whole}{fraction}"),
        exponent + 18 - fraction.len() as i32,
    );
    let (digits, scale) = (
        digits.parse::<BigInt>().unwrap(),
        BigInt::from(10).pow(shift.unsigned_abs()),
    );
    sign * if shift < 0 {
        digits / scale
    } else {
        digits * scale
    }
}
