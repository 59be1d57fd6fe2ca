//! How fields are written on the command line: `7`, `-1`, `2-4`, `route`, and lists of those.

use std::fmt;
use std::num::NonZero;

/// A field's number: from 1 at the start of the line, or from -1 at its end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FieldNumber(NonZero<isize>);

impl FieldNumber {
    const LAST: Self = Self(NonZero::new(-1).unwrap());

    fn parse(text: &str) -> Result<Self, String> {
        text.parse().map(Self).map_err(|_| {
            "expected the name or number of a field. Fields count from 1, or from -1 at the end"
                .into()
        })
    }

    /// The number of the field with this index, which counts from 0.
    pub fn of_index(index: usize) -> Self {
        NonZero::new(index as isize + 1).map_or(Self::LAST, Self)
    }

    /// The number as it would be written, if it counts from the start and is beyond this many fields.
    pub fn name_beyond(self, fields: usize) -> Option<String> {
        (self.0.get() > fields as isize).then(|| self.0.to_string())
    }

    /// How many fields must be split off to find this one.
    pub fn reach(self) -> usize {
        usize::try_from(self.0.get()).unwrap_or(usize::MAX)
    }

    /// Its index from 0, unless it counts from the end.
    #[inline]
    pub fn index_from_start(self) -> Option<usize> {
        usize::try_from(self.0.get()).ok().map(|number| number - 1)
    }

    /// Its index from 0 in a line with this many fields, if the line has it.
    #[inline]
    pub fn index(self, fields: usize) -> Option<usize> {
        match self.index_from_start() {
            Some(index) => (index < fields).then_some(index),
            None => fields.checked_add_signed(self.0.get()),
        }
    }
}

/// One item of a list of fields.
#[derive(Clone, Debug)]
pub enum Field {
    /// The first and the last field. They are the same for a single field.
    Range(FieldNumber, FieldNumber),
    Name(String),
}

impl Field {
    /// Reads one field, by number or by name, and refuses a range.
    pub fn parse_one(text: &str) -> Result<Self, String> {
        match Self::parse(text)? {
            Self::Range(first, last) if first != last => {
                Err("expected one field, not a range".into())
            }
            field => Ok(field),
        }
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        // What starts with a dash is more likely a flag whose value was forgotten.
        if !text.starts_with('-')
            && text.contains(|c: char| !c.is_ascii_digit() && !"+-,".contains(c))
        {
            return Ok(Self::Name(text.into()));
        }
        // A dash at the very start is a sign.
        let Some((dash, _)) = text.match_indices('-').find(|&(at, _)| at > 0) else {
            return FieldNumber::parse(text).map(|number| Self::Range(number, number));
        };
        let first = FieldNumber::parse(&text[..dash])?;
        let last = match &text[dash + 1..] {
            "" => FieldNumber::LAST,
            last => FieldNumber::parse(last)?,
        };
        if first.0 > last.0 && first.0.is_positive() == last.0.is_positive() {
            return Err(format!(
                "the range {text} runs backwards. Put the earlier field first, as in 2-4"
            ));
        }
        Ok(Self::Range(first, last))
    }

    /// Whether it is one field, and not a range of them.
    pub fn is_single(&self) -> bool {
        !matches!(self, Self::Range(first, last) if first != last)
    }

    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Name(name) => Some(name),
            Self::Range(..) => None,
        }
    }
}

/// Spells the field as the command line does.
impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => f.write_str(name),
            Self::Range(first, last) if first == last => write!(f, "{}", first.0),
            Self::Range(first, FieldNumber::LAST) => write!(f, "{}-", first.0),
            Self::Range(first, last) => write!(f, "{}-{}", first.0, last.0),
        }
    }
}

#[derive(Clone, Debug)]
pub struct FieldList(pub Vec<Field>);

impl FieldList {
    pub fn parse(text: &str) -> Result<Self, String> {
        text.split(',')
            .map(Field::parse)
            .collect::<Result<_, _>>()
            .map(Self)
    }
}

/// The value of a flag that takes one field, or a list of them.
#[derive(Clone, Debug)]
pub enum FieldOrList {
    Field(Field),
    /// It is one field after all where a column or a member has all of `text` for its name.
    List {
        text: String,
        items: Vec<Field>,
    },
}

impl FieldOrList {
    /// Refuses ranges.
    pub fn parse(text: &str) -> Result<Self, String> {
        Self::parse_by(text, Field::parse_one)
    }

    pub fn parse_with_ranges(text: &str) -> Result<Self, String> {
        Self::parse_by(text, Field::parse)
    }

    fn parse_by(text: &str, item: fn(&str) -> Result<Field, String>) -> Result<Self, String> {
        match text.split(',').map(item).collect() {
            Ok(items) if text.contains(',') => Ok(Self::List {
                text: text.trim().into(),
                items,
            }),
            Err(cause) if !text.contains(char::is_alphabetic) => Err(cause),
            _ => item(text).map(Self::Field),
        }
    }

    /// The names that a header must have. `has_column` says which it does have.
    pub fn names_of_list(&self, has_column: impl Fn(&str) -> bool) -> Vec<&str> {
        match self {
            Self::Field(_) => Vec::new(),
            Self::List { text, .. } if has_column(text) => vec![text],
            Self::List { items, .. } => items.iter().filter_map(Field::name).collect(),
        }
    }
}

impl fmt::Display for FieldOrList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Field(field) => field.fmt(f),
            Self::List { text, .. } => f.write_str(text),
        }
    }
}
