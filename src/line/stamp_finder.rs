//! Chooses the stamp that is a line's time: the one in a field, or else the first in the line.

use super::field::{Field, FieldFinder, FieldId, FieldRequests, FieldValue, Spelling};
use crate::text::scan::PaddedText;
use crate::time::{Largest, Stamp, TimeFormat};

/// The members, pairs and columns that usually hold a line's time, in the order they are tried.
const USUAL_NAMES: [&str; 4] = ["time", "ts", "timestamp", "@timestamp"];

pub struct StampPlan {
    source: StampSource,
    /// With a format, no built-in form is read.
    format: Option<TimeFormat>,
    /// Whether the lines are saved keys, which may start with the label of a bucket.
    reads_labels: bool,
}

enum StampSource {
    /// The field of `--time-field`.
    Field(FieldId),
    /// The first of the usual names that holds a stamp, or else the line.
    Anywhere([FieldId; USUAL_NAMES.len()]),
}

impl StampPlan {
    pub fn new(
        field: Option<&Field>,
        format: Option<TimeFormat>,
        reads_labels: bool,
        fields: &mut FieldRequests,
    ) -> Self {
        Self {
            source: match field {
                Some(field) => StampSource::Field(fields.add(field)),
                None => StampSource::Anywhere(USUAL_NAMES.map(|name| fields.add_optional(name))),
            },
            reads_labels: reads_labels && format.is_none(),
            format,
        }
    }
}

/// One worker's state for finding stamps.
pub struct StampFinder<'p> {
    plan: &'p StampPlan,
    /// A string that had escapes, as in `2026\/05\/03`, without them.
    unescaped: Vec<u8>,
}

impl<'p> StampFinder<'p> {
    pub fn new(plan: &'p StampPlan) -> Self {
        Self {
            plan,
            unescaped: Vec::new(),
        }
    }

    /// The time of the line that `fields` last split.
    #[inline]
    pub fn find(&mut self, line: PaddedText<'_>, fields: &FieldFinder<'_>) -> Option<Stamp> {
        if !self.plan.reads_labels {
            return self.find_in_log(line, fields);
        }
        let start = match self.plan.source {
            StampSource::Field(id) => fields.value(id, line)?.span.start,
            StampSource::Anywhere(_) => 0,
        };
        let text = &line.text()[start..];
        match Stamp::label_at_start(text) {
            Some(label) if !label.is_written_as_number() => Some(label),
            // A key such as `2026` may be a year, but any number can start a line.
            label => self.find_in_log(line, fields).or(label),
        }
    }

    #[inline]
    fn find_in_log(&mut self, line: PaddedText<'_>, fields: &FieldFinder<'_>) -> Option<Stamp> {
        let ids = match &self.plan.source {
            StampSource::Field(id) => return self.find_in_field(*id, line, fields),
            StampSource::Anywhere(ids) => ids,
        };
        let named = ids
            .iter()
            .find_map(|&id| self.find_in_field(id, line, fields));
        match named {
            Some(stamp) if stamp.largest != Largest::Hour => Some(stamp),
            // Where the columns are `date` and `time`, the line's first stamp spans both.
            Some(time) => self
                .find_in_line(line.text())
                .filter(|whole| whole.clock == time.clock && whole.precision == time.precision)
                .or(named),
            None => self.find_in_line(line.text()),
        }
    }

    fn find_in_line(&self, line: &[u8]) -> Option<Stamp> {
        match &self.plan.format {
            Some(format) => format.find(line, 0..line.len()),
            None => Stamp::find(line),
        }
    }

    #[inline]
    fn find_in_field(
        &mut self,
        id: FieldId,
        line: PaddedText<'_>,
        fields: &FieldFinder<'_>,
    ) -> Option<Stamp> {
        let value = fields.value(id, line)?;
        let FieldValue { span, spelling } = value.clone();
        let (text, span) = if spelling == Spelling::Escaped {
            self.unescaped.clear();
            value.write(line, None, &mut self.unescaped);
            (&self.unescaped[..], 0..self.unescaped.len())
        } else {
            (line.text(), span)
        };
        match &self.plan.format {
            Some(format) => format.find(text, span),
            // The number in the next column is not the decimals of a second.
            None if fields.separator_of(id) == Some(b",") => {
                Stamp::find_in_field(&text[..span.end], span)
            }
            None => Stamp::find_in_field(text, span),
        }
    }
}
