//! Reads the values of flags. An error says what would be right.

use std::ffi::OsStr;
use std::ops::RangeInclusive;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use encoding_rs::Encoding;

use crate::number::decimal::Decimal;
use crate::number::{NumberStyle, bytes_per_unit};
use crate::report::{Format, MOST_DECIMALS};
use crate::tally::distribution::{BinScale, Percentile};
use crate::tally::spill::LEAST_BUDGET;
use crate::terminal::Colour;

/// More would not fit on any screen.
const MOST_PERCENTILES: usize = 20;

type Choices<T> = &'static [(&'static str, T)];

pub const NUMBERS: Choices<NumberStyle> = &[
    ("plain", NumberStyle::Plain),
    ("grouped", NumberStyle::Grouped),
    ("comma", NumberStyle::Comma),
    ("hex", NumberStyle::Hex),
];

pub const FORMATS: Choices<Format> = &[
    ("table", Format::Table),
    ("csv", Format::Csv),
    ("json", Format::Json),
    ("markdown", Format::Markdown),
    ("uniq", Format::Uniq),
    ("folded", Format::Folded),
];

pub const COLOURS: Choices<Colour> = &[
    ("auto", Colour::Auto),
    ("always", Colour::Always),
    ("never", Colour::Never),
];

/// Gives clap the names of a stage's own type, for its errors and for completions.
pub fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(move |name| {
        let chosen = choices.iter().find(|choice| choice.0 == name);
        chosen.map(|choice| choice.1).ok_or("no such choice")
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    Weight,
    Key,
    Lines,
    Mean,
    Percentile(Percentile),
    Max,
    Rate,
}

const SORTS: Choices<Sort> = &[
    ("weight", Sort::Weight),
    ("key", Sort::Key),
    ("lines", Sort::Lines),
    ("mean", Sort::Mean),
    ("p50", Sort::Percentile(Percentile::USUAL[0])),
    ("p99", Sort::Percentile(Percentile::USUAL[1])),
    ("max", Sort::Max),
    ("rate", Sort::Rate),
];

/// Reads one of the orders that completions offer, or else any percentile.
#[derive(Clone)]
pub struct SortParser;

impl TypedValueParser for SortParser {
    type Value = Sort;

    fn parse_ref(
        &self,
        command: &clap::Command,
        flag: Option<&clap::Arg>,
        text: &OsStr,
    ) -> Result<Sort, clap::Error> {
        let percent = text.to_str().and_then(|text| text.strip_prefix('p'));
        match percent.and_then(percentile) {
            Some(percentile) => Ok(Sort::Percentile(percentile)),
            None => one_of(SORTS).parse_ref(command, flag, text),
        }
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue>>> {
        Some(Box::new(SORTS.iter().map(|sort| sort.0.into())))
    }
}

/// Different percentiles, in rising order.
#[derive(Clone, Debug)]
pub struct Percentiles(pub Vec<Percentile>);

pub fn percentiles(text: &str) -> Result<Percentiles, String> {
    // The names of the columns are taken too, since they are what `--sort` takes.
    let items = text
        .split(',')
        .map(|item| item.trim().strip_prefix('p').unwrap_or(item.trim()));
    let mut list: Vec<_> = (items.map(percentile).collect::<Option<_>>())
        .ok_or("expected numbers above 0 and up to 100, as in 50,95,99.9")?;
    list.sort();
    list.dedup();
    if list.len() > MOST_PERCENTILES {
        return Err(format!(
            "the list may have at most {MOST_PERCENTILES} percentiles"
        ));
    }
    Ok(Percentiles(list))
}

fn percentile(text: &str) -> Option<Percentile> {
    exact(text).and_then(Percentile::new)
}

#[derive(Clone, Copy, Debug)]
pub enum Bins {
    Fixed(BinScale),
    Blocks,
}

fn exact(text: &str) -> Option<Decimal> {
    Decimal::parse(text.as_bytes())
        .ok()
        .and_then(|(number, exact)| exact.then_some(number))
}

fn weight(text: &str) -> Option<Decimal> {
    exact(text).filter(|number| number.is_weight())
}

/// A number of rows for each level.
#[derive(Clone, Debug)]
pub struct Tops(pub Vec<usize>);

pub fn tops(text: &str) -> Result<Tops, &'static str> {
    let numbers = text.split(',').map(str::parse).collect::<Result<_, _>>();
    numbers
        .map(Tops)
        .map_err(|_| "expected a number of rows, such as 20. With --tree, a list such as 20,3 has one for each level")
}

pub fn threshold(text: &str) -> Result<Decimal, &'static str> {
    let expected = "expected a number of 0 or more, with at most 18 decimals";
    exact(text)
        .filter(|number| !number.is_negative())
        .ok_or(expected)
}

pub fn precision(text: &str) -> Result<usize, String> {
    let decimals = text
        .parse()
        .ok()
        .filter(|&decimals| decimals <= MOST_DECIMALS);
    decimals.ok_or_else(|| format!("expected a number of decimals from 0 to {MOST_DECIMALS}"))
}

pub fn probability(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&p| 0.0 < p && p < 1.0)
        .ok_or("expected a chance of more than 0 and less than 1, such as 0.05")
}

pub fn bins(text: &str) -> Result<Bins, &'static str> {
    match (text, weight(text)) {
        ("log2", _) => Ok(Bins::Fixed(BinScale::Log2)),
        ("blocks", _) => Ok(Bins::Blocks),
        (_, Some(width)) if width > Decimal::ZERO => {
            Ok(Bins::Fixed(BinScale::Width(width.steps())))
        }
        _ => Err("expected log2, blocks, or a width greater than 0"),
    }
}

pub fn range(text: &str) -> Result<RangeInclusive<Decimal>, &'static str> {
    // `0...5` could be read in two ways.
    let ends = text.split_once("..").filter(|(_, hi)| !hi.starts_with('.'));
    match ends.and_then(|(lo, hi)| weight(lo).zip(weight(hi))) {
        Some((lo, hi)) if lo <= hi => Ok(lo..=hi),
        Some(_) => Err("the range is reversed. Put the smaller number first, as in 0..100"),
        None => Err("expected two numbers, as in 0..100"),
    }
}

pub fn delimiter(text: &str) -> Result<String, &'static str> {
    if text.is_empty() {
        Err("it must not be empty")
    } else {
        Ok(text.replace("\\t", "\t"))
    }
}

pub fn array_path(text: &str) -> Result<String, &'static str> {
    match text {
        "" | "." | ".[]" => Err(
            "expected the name of an array, such as items. If the whole input is an array of objects, leave out --each",
        ),
        _ => Ok(text.into()),
    }
}

pub fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    let expected = "expected the name of an encoding, such as latin1, shift_jis or utf-16le. The names are those of the WHATWG Encoding Standard";
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or(expected)
}

pub fn memory(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(
        text.find(|c: char| c.is_ascii_alphabetic())
            .unwrap_or(text.len()),
    );
    let size = weight(number.trim_end()).zip(if unit.is_empty() {
        Some(1)
    } else {
        bytes_per_unit(unit)
    });
    match size.map(|(number, unit)| number.times(unit)) {
        Some(bytes) if bytes < Decimal::from(LEAST_BUDGET as u64) => {
            Err("the size must be at least 16 MiB, which is written 16M")
        }
        Some(bytes) => Ok(usize::try_from(bytes.parts().0).unwrap_or(usize::MAX)),
        None => Err("expected a size, such as 500M or 2G"),
    }
}
