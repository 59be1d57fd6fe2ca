//! Chooses the stamp that is a line's time: the one in `--time-field`, or else the one in a field
//! with a time's name, or else the first in the line.

use super::named::TimeNames;
use super::reader::Reader;
use crate::pipeline::fields::{FieldId, FieldRequests, LineFields};
use crate::syntax::field_list::FieldOrList;
use crate::time::{Found, Miss, Search, Stamp, StampSyntax};

pub struct StampPlan {
    pub(super) source: StampSource,
    pub syntax: StampSyntax,
    /// Whether the lines are saved keys, which may start with the label of a bucket.
    pub(super) reads_labels: bool,
}

pub(super) enum StampSource {
    /// The one field of `--time-field`.
    Field(FieldId),
    /// Its list, and the field that is named by all the text of that list.
    List(Vec<FieldId>, FieldId),
    Anywhere(TimeNames),
}

impl StampPlan {
    pub fn new(
        chosen: Option<&FieldOrList>,
        syntax: StampSyntax,
        reads_labels: bool,
        fields: &mut FieldRequests,
    ) -> Self {
        Self {
            source: match chosen {
                Some(FieldOrList::Field(field)) => StampSource::Field(fields.add(field)),
                Some(FieldOrList::List { text, items }) => {
                    let (items, whole) = fields.add_list(text, items);
                    StampSource::List(items, whole)
                }
                None => StampSource::Anywhere(TimeNames::new(fields)),
            },
            reads_labels: reads_labels && syntax.format.is_none(),
            syntax,
        }
    }
}

/// One thread's state for finding stamps.
pub struct StampFinder<'p> {
    plan: &'p StampPlan,
    reader: Reader<'p>,
}

impl<'p> StampFinder<'p> {
    pub fn new(plan: &'p StampPlan) -> Self {
        Self {
            plan,
            reader: Reader::new(&plan.syntax),
        }
    }

    #[inline(always)]
    pub fn find(&mut self, line: LineFields<'_>) -> Search {
        if self.plan.reads_labels {
            self.find_in_saved_key(line)
        } else {
            self.find_in_log(line)
        }
    }

    /// The text that the last stamp was joined from, if it was in several fields.
    pub fn joined_text(&self) -> &[u8] {
        &self.reader.decoded
    }

    #[inline(never)]
    fn find_in_saved_key(&mut self, line: LineFields<'_>) -> Search {
        let start = match self.plan.source {
            StampSource::Field(id) => line.value(id).ok_or(Miss::NoStamp)?.span.start,
            StampSource::List(..) => return self.find_in_log(line),
            StampSource::Anywhere(_) => 0,
        };
        let Some((label, len)) = Stamp::label_at_start(&line.bytes()[start..]) else {
            return self.find_in_log(line);
        };
        let mut found = Found::new(start, (label, start + len));
        found.is_in_zone = (self.plan.syntax.zone).is_some_and(|zone| zone.has_label(label));
        if label.is_written_as_number() {
            // A key such as `2026` may be a year, but any number can start a line.
            return self.find_in_log(line).or(Ok(found));
        }
        Ok(found)
    }

    #[inline(always)]
    fn find_in_log(&mut self, line: LineFields<'_>) -> Search {
        match &self.plan.source {
            StampSource::Anywhere(names) => names.find(&mut self.reader, line),
            StampSource::Field(id) => {
                let value = line.value(*id).ok_or(Miss::NoStamp)?;
                self.reader.in_value(*id, &value, line)
            }
            StampSource::List(_, whole) if line.value(*whole).is_some() => {
                self.reader.in_field(*whole, line)
            }
            StampSource::List(ids, _) => self.reader.in_fields(ids, line),
        }
    }
}
