//! Weighs a line: picks its field, finds the number there, and converts it to the unit of `--unit`.

use std::ops::Range;

use num_bigint::BigInt;

use super::durations::{self, Duration};
use super::numbers::{is_too_large, last_number, value};
use super::options::Options;
use super::regexes::fixed;
use super::units::{self, Unit};
use super::{keys, shapes};
use crate::notes::Note;

/// A line's weight, with what the notes need to know about how it was read.
pub struct Weight<'a> {
    pub value: BigInt,
    /// The part of the line that `-e` erases.
    pub span: Range<usize>,
    /// What `-e` puts there.
    pub erased: String,
    /// The whole `-W` field, or else the line.
    pub field: &'a [u8],
    /// The part of that field which was searched. The places below are places in this.
    pub text: &'a [u8],
    pub number: Range<usize>,
    /// What follows the number, even beyond its field.
    pub rest: &'a [u8],
    pub unit: Option<Unit>,
    /// The duration that was read whole, as it is only under `--unit`.
    pub duration: Option<Duration>,
}

pub enum Weighed<'a> {
    Number(Box<Weight<'a>>),
    /// The line has no number and weighs 1, perhaps with a note.
    One(Option<Note>),
}

/// Weighs a line, or says why it is left out.
pub fn weigh<'a>(line: &'a [u8], options: &Options) -> Result<Weighed<'a>, Note> {
    let mut field = match options.weight_field {
        Some(number) => keys::field_span(line, number, options).unwrap_or_default(),
        None => 0..line.len(),
    };
    let whole_field = &line[field.clone()];
    let mut line = line;
    if let Some(end) = end_before_key(line, &field, options) {
        line = &line[..end];
        field.end = end;
    }
    let text = &line[field.clone()];
    let Some(number) = last_number(text, options) else {
        return without_number(text, options).map(Weighed::One);
    };
    let in_line = |span: &Range<usize>| field.start + span.start..field.start + span.end;
    let unit = units::after(line, &field, &in_line(&number));
    let mut weight = Weight {
        value: value(&text[number.clone()], options.numbers),
        span: number.clone(),
        erased: "NNN".into(),
        field: whole_field,
        text,
        rest: &line[in_line(&number).end..],
        number,
        unit: unit.map(|unit| Unit {
            end: unit.end - field.start,
            ..unit
        }),
        duration: None,
    };
    if is_too_large(&weight.value) {
        return Err(Note::TooLarge);
    }
    if (options.stats || options.unit.is_some()) && weight.is_before_nan() {
        return Err(Note::Nan);
    }
    if options.unit.is_some() {
        if weight.is_time_of_day(options) {
            return Err(Note::TimeOfDay);
        }
        weight.duration = durations::duration(text, &weight.number, weight.unit.as_ref(), options);
    }
    if weight.duration.is_none() {
        weight.take_sign_of_money();
    }
    if let Some(wanted) = options.unit {
        weight.convert(wanted).ok_or(Note::WrongUnit)?;
    }
    if is_too_large(&weight.value) {
        return Err(Note::TooLarge);
    }
    weight.span = in_line(&weight.span);
    Ok(Weighed::Number(Box::new(weight)))
}

/// Finds the end of the last number, if the word after it looks like its unit but is a `-k` field.
fn end_before_key(line: &[u8], field: &Range<usize>, options: &Options) -> Option<usize> {
    options.fields?;
    let end = field.start + line[field.clone()].iter().rposition(u8::is_ascii_digit)? + 1;
    let rest = &line[end..];
    let is_unit = units::after(line, &(0..line.len()), &(end..end)).is_some()
        || units::starts_with_lone_letter(rest)
        || units::starts_with_unknown(rest);
    (is_unit && rest[0] == b' ' && keys::is_lone_key(line, end + 1, options)).then_some(end)
}

/// Returns the note on a line that has no number, as an error if the line is left out.
fn without_number(text: &[u8], options: &Options) -> Result<Option<Note>, Note> {
    let has_field = options.weight_field.is_some();
    let is_nan = shapes::ends_in_nan(text, 0);
    if is_nan && (has_field || options.stats || options.unit.is_some()) {
        Err(Note::Nan)
    } else if has_field {
        Err(Note::NoWeightField)
    } else if options.stats {
        Err(Note::NoNumber)
    } else if is_nan {
        Ok(Some(Note::BeforeNan))
    } else if fixed!(r"^[\s\ufeff]*$").is_match(text) {
        Ok(Some(Note::Blank))
    } else {
        Ok(options.unit.map(|_| Note::WholeUnit))
    }
}

impl Weight<'_> {
    pub fn is_before_nan(&self) -> bool {
        self.unit.is_none() && shapes::ends_in_nan(self.text, self.number.end)
    }

    pub fn is_time_of_day(&self, options: &Options) -> bool {
        options.weight_field.is_none() && shapes::is_time_of_day(self.text, self.number.end)
    }

    /// Takes in the sign of `-$40`, and keeps the currency symbol in the key.
    fn take_sign_of_money(&mut self) {
        let (head, number) = self.text.split_at(self.number.start);
        if let Some(money) = fixed!(r"(^|(?-u:[^\w.]))(([-+\u2212])([$€£¥]))$").captures(head)
            && b"0123456789.".contains(&number[0])
        {
            self.value *= if &money[3] == b"+" { 1 } else { -1 };
            self.span.start -= money[2].len();
            self.erased
                .insert_str(0, str::from_utf8(&money[4]).unwrap());
        }
    }

    /// Converts the weight to the unit `wanted`, unless it has a unit of the other kind.
    fn convert(&mut self, wanted: &str) -> Option<()> {
        if let Some(duration) = &self.duration {
            self.value = &duration.nanoseconds / units::time(wanted)?;
            self.span = duration.span.clone();
        } else if let Some(unit) = &self.unit {
            let size = |word: &str| match units::time(wanted) {
                Some(_) => units::time(word),
                None => units::size(word, wanted),
            };
            self.value = &self.value * size(&unit.word)? / size(wanted)?;
            self.span.end = unit.end;
        }
        Some(())
    }
}
