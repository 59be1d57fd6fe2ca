//! The fields that `-k` and `-W` ask for.

use std::num::NonZero;

/// A field's number: from 1 at the start of the line, or from -1 at its end.
#[derive(Clone, Copy, Debug)]
pub struct Field(NonZero<isize>);

impl Field {
    const LAST: Self = Self(NonZero::new(-1).unwrap());

    pub fn parse(text: &str) -> Result<Self, String> {
        text.parse()
            .map(Self)
            .map_err(|_| "fields count from 1, or from -1 at the end".into())
    }

    /// How many fields must be split off to find this one.
    pub(super) fn reach(self) -> usize {
        usize::try_from(self.0.get()).unwrap_or(usize::MAX)
    }

    pub(super) fn index(self, fields: usize) -> Option<usize> {
        match self.0.get() {
            number @ 1.. => Some(number as usize - 1).filter(|&index| index < fields),
            number => fields.checked_add_signed(number),
        }
    }
}

/// Ranges of fields, first and last.
#[derive(Clone, Debug)]
pub struct FieldList {
    pub(super) ranges: Vec<(Field, Field)>,
    pub(super) reach: usize,
}

impl FieldList {
    pub fn parse(text: &str) -> Result<Self, String> {
        let ranges: Vec<_> = text.split(',').map(parse_range).collect::<Result<_, _>>()?;
        let reach = ranges
            .iter()
            .map(|(first, last)| first.reach().max(last.reach()))
            .max();
        Ok(Self {
            reach: reach.unwrap_or(0),
            ranges,
        })
    }
}

fn parse_range(text: &str) -> Result<(Field, Field), String> {
    // A dash at the very start is a sign.
    let Some((dash, _)) = text.match_indices('-').find(|&(at, _)| at > 0) else {
        return Field::parse(text).map(|field| (field, field));
    };
    let (first, last) = (Field::parse(&text[..dash])?, &text[dash + 1..]);
    let last = if last.is_empty() {
        Field::LAST
    } else {
        Field::parse(last)?
    };
    if first.0 > last.0 && first.0.is_positive() == last.0.is_positive() {
        return Err(format!("the range {text} runs backwards"));
    }
    Ok((first, last))
}
