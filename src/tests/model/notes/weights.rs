//! The marks on a line that was counted by a number.

use std::ops::Range;

use num_bigint::BigInt;

use super::doubts::{doubts, has_number};
use super::marks::{Fact, Mark};
use crate::notes::Note;
use crate::tests::model::durations::{Duration, Form, duration};
use crate::tests::model::numbers::{is_too_large, last_number, value};
use crate::tests::model::options::Options;
use crate::tests::model::regexes::fixed;
use crate::tests::model::units;
use crate::tests::model::weights::Weight;

/// Returns each set of marks that the line may have. Nearly every line has just one.
pub fn on_weight(weight: &Weight<'_>, options: &Options) -> Vec<Vec<Mark>> {
    let mut readings = match &weight.duration {
        Some(duration) => vec![on_duration(weight, duration, options)],
        None => on_number(weight, options),
    };
    if options.weighs_cells() {
        for marks in &mut readings {
            marks.extend(on_cell(weight.field, marks, options));
        }
    }
    readings
}

fn when(holds: bool, mark: impl Into<Mark>) -> Option<Mark> {
    holds.then(|| mark.into())
}

fn all(marks: impl IntoIterator<Item = Option<Mark>>) -> Vec<Mark> {
    marks.into_iter().flatten().collect()
}

/// Marks a duration that `--unit` read whole.
fn on_duration(weight: &Weight<'_>, duration: &Duration, options: &Options) -> Vec<Mark> {
    let follows_number = has_number(&weight.text[..duration.span.start]);
    all([
        when(duration.form == Form::Clock, Note::Clock),
        when(duration.form != Form::Clock, Fact::HasUnit),
        when(
            weight.value == BigInt::ZERO && duration.nanoseconds != BigInt::ZERO,
            Note::Vanished,
        ),
        when(
            options.weight_field.is_some() && follows_number,
            Note::UnclearField,
        ),
    ])
}

/// Marks a weight that is one number.
fn on_number(weight: &Weight<'_>, options: &Options) -> Vec<Vec<Mark>> {
    let text = weight.text;
    let number = &text[weight.number.clone()];
    let is_hex = fixed!("[xX]").is_match(number);
    let has_fraction = match options.numbers {
        Some("comma") => fixed!(r"^[-+\u2212]?[0-9]+,[0-9]+$").is_match(number),
        _ => fixed!(r"^[-+\u2212]?[0-9]*\.[0-9]+$").is_match(number),
    };
    let is_written_as_zero = match is_hex {
        true => !fixed!("[1-9a-fA-F]").is_match(number),
        false => !fixed!("^[^eE]*[1-9]").is_match(number),
    };
    let common = [
        when(is_hex, Note::Hex),
        when(has_fraction, Fact::HasFraction),
        when(
            weight.value == BigInt::ZERO && !is_written_as_zero,
            Note::Vanished,
        ),
    ];
    let with_common = |marks: Vec<Mark>| [all(common.clone()), marks].concat();

    // Under `-i`, the number may be the tail of a longer one, which is what `-f` would read.
    let fractional = Options {
        weights: Some("-f"),
        ..options.clone()
    };
    let whole = match options.is_fractional() {
        true => weight.number.clone(),
        false => last_number(text, &fractional).unwrap(),
    };
    let doubts = if weight.is_before_nan() {
        vec![Some(Note::BeforeNan)]
    } else if weight.is_time_of_day(options) {
        vec![Some(Note::NameTail)]
    } else if options.unit.is_none()
        && let Some(duration) = duration(text, &whole, weight.unit.as_ref(), &fractional)
        && !is_too_large(&value(&text[whole.clone()], options.numbers))
    {
        return vec![with_common(match duration.form {
            Form::Single(unit) => all([
                Some(Mark::Unit(unit.into())),
                when(whole != weight.number, Note::FractionTail),
            ]),
            _ => vec![Note::DurationTail.into()],
        })];
    } else {
        doubts(weight, &whole, options)
    };
    let reading = |doubt: Option<Note>| {
        let mut marks = on_unit(weight, &whole, doubt.is_some(), options);
        marks.extend(doubt.map(Mark::Note));
        with_common(marks)
    };
    doubts.into_iter().map(reading).collect()
}

/// Marks the unit that follows a number, or the lack of one.
fn on_unit(
    weight: &Weight<'_>,
    whole: &Range<usize>,
    has_doubt: bool,
    options: &Options,
) -> Vec<Mark> {
    let has_unit = weight.unit.is_some();
    let rate = rate(weight);
    let is_in_bits = rate.as_ref().is_some_and(|(bits, _)| bits.is_some());
    let rate = rate.map(|(bits, per)| Mark::Rate(bits, per));
    let Some(wanted) = options.unit else {
        let has_suffix = has_unit && fixed!(r"^[kmgtKMGTP](?-u:\b)").is_match(weight.rest);
        return all([
            weight.unit.clone().map(|unit| Mark::Unit(unit.word)),
            rate,
            when(has_suffix, Note::Suffix),
            when(
                !has_unit && weight.value != BigInt::ZERO,
                Fact::HasBareNumber,
            ),
        ]);
    };
    let wants_time = units::time(wanted).is_some();
    let before = &weight.text[..weight.number.start];
    let has_earlier_unit = fixed!("[0-9]+").find_iter(before).any(|number| {
        units::after(before, &(0..before.len()), &number.range()).is_some_and(|unit| {
            let is_lone_letter = unit.word.len() == 1 && !"shB".contains(&unit.word);
            !is_lone_letter && units::time(&unit.word).is_some() == wants_time
        })
    });
    let has_unknown_word = !has_unit && units::starts_with_unknown(weight.rest);
    // The `m` of `5 m.txt` and the `30s` of `30s1m` look like units, but were not read.
    let has_unread_part = (!has_unit && units::starts_with_lone_letter(weight.rest))
        || units::ends_in_time(&weight.text[..whole.start]);
    all([
        rate,
        when(is_in_bits && !wants_time, Note::MayBeBits),
        when(
            !has_unit && options.weight_field.is_none() && has_earlier_unit,
            Note::EarlierUnit,
        ),
        when(has_unit, Fact::HasUnit),
        when(
            has_unknown_word || (has_unread_part && !has_doubt),
            Note::UnknownUnit,
        ),
        when(
            !has_unit && !has_unknown_word && weight.value != BigInt::ZERO,
            Note::Unitless,
        ),
    ])
}

/// The rate after the number: its prefix in lower case if it is in bits, and the time that it is per.
fn rate(weight: &Weight<'_>) -> Option<(Option<String>, u64)> {
    let rest = fixed!("^[ \u{a0}\u{202f}]").replace(weight.rest, b"");
    let prefix = |found: regex::bytes::Captures| String::from_utf8_lossy(&found[1]).to_lowercase();
    if let Some(found) = fixed!("(?s-u)^([kKmMgGtT]?)b(?:its?)?ps([^a-zA-Z/=]|$)").captures(&rest) {
        return Some((Some(prefix(found)), units::time("s")?));
    }
    let found = fixed!(r"^[a-zA-Z]*/([µμ]?[a-zA-Z]+)(?-u:\b)(/|[.-][0-9a-z])?").captures(&rest)?;
    let per = str::from_utf8(&found[1]).unwrap();
    let is_cut_off = weight.number.end == weight.text.len() && weight.rest.starts_with(b"/");
    if found.get(2).is_some() || ["m", "d"].contains(&per) || is_cut_off {
        return None;
    }
    let bits = fixed!("^([kKmMgGtT]?)b(?:its?)?/")
        .captures(&rest)
        .map(prefix);
    Some((bits, units::time(per)?))
}

/// Marks the ways in which a spreadsheet writes numbers. `marks` are those that the line has so far.
fn on_cell(cell: &[u8], marks: &[Mark], options: &Options) -> Vec<Mark> {
    let has = |note: Note| marks.contains(&note.into());
    let has_unit = marks
        .iter()
        .any(|mark| matches!(mark, Mark::Unit(_) | Mark::Fact(Fact::HasUnit)));
    let digits = fixed!("(?s-u)[0-9](.*[0-9])?")
        .find(cell)
        .unwrap()
        .as_bytes();
    let mut marks = if has_unit || !options.is_fractional() || options.numbers.is_some() {
        vec![Fact::CannotGroup.into()]
    } else if fixed!("^[0-9]{{1,3}}$").is_match(digits) {
        vec![Fact::MayGroup.into()]
    } else if fixed!(r"(?s-u)^[1-9][0-9]{{0,2}}\..{{3}}$").is_match(digits) {
        // Any three bytes count, so `1.2.3` does. Semicolons suggest a locale with decimal commas.
        all([
            Some(Note::PointGroups.into()),
            when(options.delimiter == Some(";"), Fact::MayGroup),
        ])
    } else {
        all([when(
            !has(Note::GroupTail) && !has(Note::AfterSeparator),
            Fact::CannotGroup,
        )])
    };
    marks.extend(when(
        fixed!(r"(?s-u)^\(.*\)$|[0-9]-$").is_match(cell),
        Note::OddSign,
    ));
    marks
}
