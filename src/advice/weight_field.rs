//! Works out which `-W` to suggest for a line whose weight is in doubt. Each field that it names has
//! been tried on that line.

use std::ops::Range;

use super::positions::spans_of;
use crate::notes::{GivenFlags, Note};
use crate::number::{NoWeight, Weight, WeightExtractor};
use crate::pipeline::Plan;
use crate::syntax::names::names_in;
use crate::text::escape::quote;
use crate::text::scan::{PaddedText, before};

/// The notes whose cause may be that the line's last number is not its amount.
pub const ABOUT_LAST_NUMBER: [Note; 9] = [
    Note::AfterSeparator,
    Note::DurationTail,
    Note::Clock,
    Note::NameTail,
    Note::BeforeNan,
    Note::Hex,
    Note::EarlierUnit,
    Note::Nan,
    Note::TimeOfDay,
];

/// Each name that is tried takes a search of the whole line.
const MOST_NAMES: usize = 100;

/// Tries the fields of lines as `-W` would weigh them.
pub struct FieldTrials<'a> {
    plan: &'a Plan,
    of_line: WeightExtractor,
    of_field: WeightExtractor,
    /// The field that holds a sound weight in most of the first lines, counted from the end.
    usual: Option<usize>,
}

impl<'a> FieldTrials<'a> {
    /// Returns `None` if `-W` is not for this run to suggest. In a table, the names are better.
    pub fn new(plan: &'a Plan, given: &GivenFlags, first_lines: &[PaddedText<'_>]) -> Option<Self> {
        let weight =
            (plan.weight.as_ref()).filter(|_| !given.has("-W") && !plan.fields.has_header)?;
        let [of_line, of_field] = [false, true].map(|has_field| {
            WeightExtractor::new(weight.syntax, weight.unit, has_field, false, plan.tuning)
        });
        let mut trials = Self {
            plan,
            of_line,
            of_field,
            usual: None,
        };
        let place_of_sound_weight = |line: &PaddedText<'_>| {
            let fields = trials.fields(line.text());
            let place = trials.place_of_weight(line.text(), &fields)?;
            trials
                .is_sound(line.text(), &fields[fields.len() - place])
                .then_some(place)
        };
        let places: Vec<usize> = first_lines
            .iter()
            .filter_map(place_of_sound_weight)
            .collect();
        let is_usual = |place: &usize| {
            2 * places.iter().filter(|&other| other == place).count() > first_lines.len()
        };
        trials.usual = places.iter().copied().find(is_usual);
        Some(trials)
    }

    /// The advice, if the line has no number where most lines have theirs, as an unfinished call of
    /// `strace -T` has none. Nothing else that its note could suggest would help.
    pub fn usual_field_tip(&self, line: &[u8]) -> Option<String> {
        let place = self.usual?;
        let fields = self.fields(line);
        let field = fields.get(fields.len().checked_sub(place)?)?;
        (self.of_field.weigh(line, field.clone()) == Err(NoWeight::NoNumber)).then(|| {
            format!("Most lines have their number in field -{place}. Use -W -{place} to add up only those")
        })
    }

    /// The advice to pick the field that is likeliest to be the line's amount, if it has one.
    pub fn pick_field_tip(&self, note: Note, line: &[u8]) -> Option<String> {
        if note == Note::BeforeNan {
            return Some("Use -W -1 to leave such lines out".into());
        }
        let fields = self.fields(line);
        let by_position = (1..).map(|number: usize| number.to_string()).zip(fields);
        let names = names_in(PaddedText::unpadded(line));
        let by_name = names.into_iter().take(MOST_NAMES).filter_map(|name| {
            let name = String::from_utf8(name)
                .ok()
                .filter(|name| needs_no_quotes(name))?;
            let span = spans_of(self.plan, None, &name, line).pop()?;
            Some((name, span))
        });
        let used = self.weight_of(line).map(|weight| weight.span.start);
        let is_used = |span: &Range<usize>| used.is_some_and(|start| span.contains(&start));
        let has_unit = |span: &Range<usize>| {
            let weight = self.of_field.weigh(line, span.clone());
            weight.is_ok_and(|weight| weight.unit.is_some() || weight.notes.has(Note::HasUnit))
        };
        // Of those that are equally good, the last is chosen. So a name beats a position.
        let (field, span) = (by_position.chain(by_name))
            .filter(|(_, span)| self.is_sound(line, span) && !is_used(span))
            .max_by_key(|(_, span)| has_unit(span))?;
        let value = quote(&line[span]);
        Some(format!("Use -W {field} if the amount is {value}"))
    }

    /// The advice for digits after a separator, in case they are a field of their own.
    pub fn split_tip(&self, line: &[u8]) -> Option<String> {
        let start = self.weight_of(line)?.span.start;
        let separator = [before(line, start, 1)];
        let fields = spans_of(self.plan, Some(&separator), "1-", line);
        let place = self.place_of_weight(line, &fields)?;
        let delimiter = match self.plan.fields.delimiter.as_deref() {
            None => format!("-d '{}' ", char::from(separator[0])),
            Some(delimiter) if delimiter == separator => String::new(),
            Some(_) => return None,
        };
        Some(format!(
            "Use {delimiter}-W -{place} if the digits are a field of their own"
        ))
    }

    fn fields(&self, line: &[u8]) -> Vec<Range<usize>> {
        spans_of(self.plan, self.plan.fields.delimiter.as_deref(), "1-", line)
    }

    fn weight_of(&self, line: &[u8]) -> Option<Weight> {
        self.of_line.weigh(line, 0..line.len()).ok()
    }

    /// Which of these fields holds the line's weight, counted from 1 at the end.
    fn place_of_weight(&self, line: &[u8], fields: &[Range<usize>]) -> Option<usize> {
        let start = self.weight_of(line)?.span.start;
        Some(
            fields
                .iter()
                .rev()
                .position(|field| field.contains(&start))?
                + 1,
        )
    }

    /// Whether `-W` would weigh this field with no doubt.
    fn is_sound(&self, line: &[u8], field: &Range<usize>) -> bool {
        let weight = self.of_field.weigh(line, field.clone());
        weight.is_ok_and(|weight| {
            weight
                .notes
                .worded_places()
                .all(|place| place == Note::Unitless as usize)
        })
    }
}

fn needs_no_quotes(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "_.-".contains(c))
}
