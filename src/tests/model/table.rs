//! Ranks the keys, and draws the table as the program does by default.

use std::cmp::Reverse;

use num_bigint::BigInt;

use super::count::Counted;
use super::numbers::{exact, last_number, one, value};
use super::options::Options;
use super::regexes::fixed;

pub fn table(counted: &Counted, options: &Options) -> Vec<u8> {
    let sum = |weights: &[Option<BigInt>]| weights.iter().map(|w| w.clone().unwrap_or(one())).sum();
    let mut rows: Vec<(&[u8], BigInt)> = counted
        .weights
        .iter()
        .map(|(key, all)| (&key[..], sum(all)))
        .collect();
    let distinct = rows.len();
    let total = rows.iter().map(|row| &row.1).sum::<BigInt>();
    let size = |weight: &BigInt| BigInt::from(weight.magnitude().clone());
    let heaviest = rows
        .iter()
        .map(|row| size(&row.1))
        .max()
        .unwrap_or_default();
    let decimals = match options.precision {
        _ if !options.is_fractional() => 0,
        Some(decimals) => decimals,
        None if heaviest == BigInt::ZERO || heaviest >= one() => 1,
        None => 18 - heaviest.to_string().len() + 3,
    };

    rows.retain(|row| options.min.is_none_or(|min| size(&row.1) >= one() * min));
    rows.retain(|row| options.max.is_none_or(|max| size(&row.1) <= one() * max));
    if options.by_key {
        rows.sort_by_cached_key(|row| natural(row.0));
    } else {
        rows.sort_by_key(|row| Reverse(size(&row.1)));
    }
    if options.reverse {
        rows.reverse();
    }
    rows.truncate(options.top.unwrap_or(usize::MAX));
    let shown = rows.len();
    let label = format!("[{} more]", distinct - rows.len());
    if shown < distinct {
        rows.push((
            label.as_bytes(),
            &total - rows.iter().map(|row| &row.1).sum::<BigInt>(),
        ));
    }

    let mut out =
        format!("{} counts{}\n", rounded(&total, decimals), remarks(options)).into_bytes();
    let float = |value: &BigInt| exact(value).parse::<f64>().unwrap();
    let mut cumulative = 0.0;
    let places = options.precision.unwrap_or(1);
    for (i, (key, weight)) in rows.iter().enumerate() {
        let percent = if *weight == BigInt::ZERO {
            0.0
        } else {
            float(weight) * 100.0 / float(&total)
        };
        cumulative += percent;
        let shares = format!("{percent:4.places$}%,{cumulative:5.places$}%");
        let shares = if total == BigInt::ZERO {
            "  n/a,   n/a"
        } else {
            &shares
        };
        let rank = if i < shown {
            (i + 1).to_string()
        } else {
            "...".into()
        };
        out.extend(format!("({rank:>3}) {:>8} ({shares}): ", rounded(weight, decimals)).bytes());
        out.extend([key, &b"\n"[..]].concat());
    }
    out
}

/// Returns what the first line says about the weights.
fn remarks(options: &Options) -> String {
    if !options.is_weighted() {
        return String::new();
    }
    let kind = if options.is_fractional() {
        "fractional"
    } else {
        "integral"
    };
    let unit = options
        .unit
        .map_or(String::new(), |unit| format!(", in {unit}"));
    format!(
        " (weighted {kind}{}{unit})",
        if options.erase { ", erased" } else { "" }
    )
}

/// Writes a value with so many decimals. A half rounds to the even digit.
fn rounded(value: &BigInt, decimals: usize) -> String {
    let scaled = BigInt::from(value.magnitude().clone()) * BigInt::from(10).pow(decimals as u32);
    let mut kept = &scaled / one();
    let twice_dropped = scaled % one() * 2;
    if twice_dropped > one() || (twice_dropped == one() && kept.bit(0)) {
        kept += 1;
    }
    let mut text = format!("{kept:00$}", decimals + 1);
    if decimals > 0 {
        text.insert(text.len() - decimals, '.');
    }
    if *value < BigInt::ZERO {
        format!("-{text}")
    } else {
        text
    }
}

/// Returns what `--sort=key` orders by. Numbers come first, by value. Other keys compare as lists of
/// single bytes and of integers.
fn natural(key: &[u8]) -> Result<BigInt, Vec<(u8, BigInt)>> {
    let options = Options {
        weights: Some("-f"),
        ..Options::default()
    };
    if key.is_ascii() && last_number(key, &options) == Some(0..key.len()) {
        let number = value(key, None);
        let limit = if fixed!("[xX]").is_match(key) {
            one() << 64u8
        } else {
            one().pow(3)
        };
        if number.magnitude() < limit.magnitude() {
            return Ok(number);
        }
    }
    let token = |token: &[u8]| match token[0] {
        b'0'..=b'9' => (b'0', BigInt::parse_bytes(token, 10).unwrap()),
        byte => (byte, BigInt::ZERO),
    };
    Err(fixed!("(?s-u)[0-9]+|.")
        .find_iter(key)
        .map(|found| token(found.as_bytes()))
        .collect())
}
