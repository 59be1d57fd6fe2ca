//! Words the notes on values that do not go together: weights in different units or rates, and stamps
//! with different offsets from UTC.

use crate::notes::{GivenFlags, Message, Note, Notes, Sample, tip};
use crate::number::{Rate, Unit, UnitScale};
use crate::time::Offset;

pub fn notes_on_mixtures(notes: &Notes, given: &GivenFlags) -> impl Iterator<Item = Message> {
    [
        mixed_units(notes),
        mixed_rates(notes, given),
        mixed_offsets(notes),
    ]
    .into_iter()
    .flatten()
}

/// The note, if times or sizes came in units of more than one size, such as `1.5s` and `900ms`.
fn mixed_units(notes: &Notes) -> Option<Message> {
    let sample_of = |unit: Unit| {
        let mut details = notes.details(Note::MixedUnits);
        details.find_map(|(place, sample)| (place as usize == unit.place()).then_some(sample))
    };
    let seen = || Unit::all().filter(|&unit| sample_of(unit).is_some());
    let has_scale = |scale: UnitScale| seen().any(|unit| unit.scale() == Some(scale));
    // A lone letter such as `m` or `K` means what the units beside it suggest.
    let size_scale = if has_scale(UnitScale::Thousands) {
        UnitScale::Thousands
    } else {
        UnitScale::Binary
    };
    let is_time =
        |unit: &Unit| has_scale(UnitScale::Time) && unit.size_on(UnitScale::Time).is_some();
    let (times, sizes): (Vec<Unit>, Vec<Unit>) = seen().partition(is_time);

    let mut lines = Sample::default();
    let mut names = Vec::new();
    let mut suggestion = None;
    for (units, scale) in [(times, UnitScale::Time), (sizes, size_scale)] {
        if units
            .iter()
            .all(|unit| unit.size_on(scale) == units[0].size_on(scale))
        {
            continue;
        }
        for unit in &units {
            lines.merge(sample_of(*unit)?);
            names.push(unit.name());
        }
        let smallest = units[0].size_on(scale);
        suggestion = suggestion.or(smallest.and_then(|size| Unit::of_size(size, scale)));
    }
    let text = format!(
            "{}. Use --unit {} to convert them",
            lines.describe(
                "there is a mix of different units ({units}) among {lines}{example}. They were added up as if the units were the same",
                &[("units", names.join(", "))]
            ),
            suggestion?.name()
        );
    Some(lines.message(Note::MixedUnits, text))
}

/// The note, if there were rates of several kinds, such as `940 Mbits/sec` and `1.2 Gbits/sec`.
fn mixed_rates(notes: &Notes, given: &GivenFlags) -> Option<Message> {
    let rates = notes.details(Note::MixedRates);
    rates.clone().nth(1)?;
    let mut lines = Sample::default();
    rates.clone().for_each(|(_, sample)| lines.merge(sample));
    let names: Vec<String> = rates
        .filter_map(|(code, _)| Some(Rate::of_code(code)?.to_string()))
        .collect();
    let what = lines.describe(
        "added up rates in different units ({units}) as if they were the same in {lines}{example}",
        &[("units", names.join(", "))],
    );
    let keep_one = tip(
        "-g",
        "Use -g with one unit, as the log writes it, to count only those lines",
    )
    .or("Narrow the regex of -g to one unit");
    Some(lines.message(
        Note::MixedRates,
        format!("{what}. {}", keep_one.text(given)),
    ))
}

fn mixed_offsets(notes: &Notes) -> Option<Message> {
    let mut offsets = notes
        .details(Note::MixedOffsets)
        .map(|(minutes, _)| Offset(minutes as i16));
    let (least, greatest) = (offsets.next()?, offsets.last()?);
    Some(Message::from(format!(
        "the time stamps have different offsets from UTC, such as {least} and {greatest}. Times are used as written, so one moment can be in two rows. Use --time-zone UTC, or another zone, to convert them"
    )))
}
