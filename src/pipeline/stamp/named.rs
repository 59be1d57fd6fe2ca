//! Finds a line's time when no flag says where it is.
//!
//! A field with a time's name comes first if it plainly holds a stamp. One that is doubtful, such as
//! the `ts` in a URL or an `elapsed time`, is weighed against the stamps that stand alone.

use std::ops::Range;

use super::cells::{self, is_json};
use super::reader::Reader;
use crate::pipeline::fields::{FieldId, FieldRequests, LineFields};
use crate::syntax::value::FieldValue;
use crate::text::blanks::is_blank;
use crate::text::scan::{before, byte_at, run_end, run_start};
use crate::time::{Found, Largest, Miss, Search};

/// The members, pairs and columns that usually hold a line's time, in the order they are tried.
const USUAL_NAMES: [&str; 4] = ["time", "ts", "timestamp", "@timestamp"];
/// Those of journalctl, log4j and CloudTrail. They count only at the top of a line of JSON.
const JSON_NAMES: [&str; 3] = ["__REALTIME_TIMESTAMP", "timeMillis", "eventTime"];

pub struct TimeNames {
    usual: [FieldId; USUAL_NAMES.len()],
    json: [FieldId; JSON_NAMES.len()],
    date: FieldId,
}

/// A field with a time's name that may not hold the time of its line, or not all of it.
struct Doubtful {
    id: FieldId,
    span: Range<usize>,
    search: Search,
    /// The word that it is a pair within, if it is.
    word: Option<Range<usize>>,
}

impl TimeNames {
    pub fn new(fields: &mut FieldRequests) -> Self {
        // Any cell may hold the stamp, if none has such a name.
        fields.needs_every_cell = fields.has_header;
        Self {
            usual: USUAL_NAMES.map(|name| fields.add_optional(name)),
            json: JSON_NAMES.map(|name| fields.add_optional(name)),
            date: fields.add_optional("date"),
        }
    }

    /// The usual names, in the order that they are tried.
    pub fn usual(&self) -> impl Iterator<Item = (FieldId, &'static str)> {
        self.usual.into_iter().zip(USUAL_NAMES)
    }

    /// The names that may give a line's time if it has none of those.
    pub fn others(&self) -> impl Iterator<Item = FieldId> {
        self.json.into_iter()
    }

    #[inline(always)]
    pub fn find(&self, reader: &mut Reader<'_>, line: LineFields<'_>) -> Search {
        for (index, &id) in self.usual.iter().enumerate() {
            let Some(value) = line.value(id) else {
                continue;
            };
            // A clock is joined to its date at once, which spares reading it twice.
            let is_clock = byte_at(line.bytes(), value.span.start + 2) == b':';
            if is_clock
                && let Ok(joined) = reader.in_fields(&[self.date, id], line)
                && joined.stamp.has_seconds()
            {
                return Ok(joined);
            }
            let search = reader.in_value(id, &value, line);
            let word = word_around_pair(line, id, USUAL_NAMES[index], &value);
            match &search {
                Ok(found) if word.is_none() && is_plain(found, reader) => return search,
                Err(Miss::NoStamp) => {}
                _ => {
                    let span = value.span;
                    return self.settle(
                        Doubtful {
                            id,
                            span,
                            search,
                            word,
                        },
                        reader,
                        line,
                    );
                }
            }
        }
        if let Some(found) = self.find_in_json_names(reader, line) {
            return Ok(found);
        }
        let first = cells::first_stamp(reader.syntax, line);
        if first.as_ref().is_ok_and(|found| found.stamp.is_full()) {
            return first;
        }
        // Some times are stamps only after their dates, as `10:11` is.
        match reader.in_fields(&[self.date, self.usual[0]], line) {
            Err(Miss::NoStamp) => first,
            joined => joined,
        }
    }

    #[inline(always)]
    fn find_in_json_names(&self, reader: &mut Reader<'_>, line: LineFields<'_>) -> Option<Found> {
        if !is_json(line.bytes()) || line.table.columns.is_some() {
            return None;
        }
        let mut members = self.json.iter().filter(|&&id| line.value(id).is_some());
        members.find_map(|&id| reader.in_field(id, line).ok())
    }

    /// The first field with a time's name, other than `doubtful`, that plainly holds a stamp.
    fn find_in_others(
        &self,
        doubtful: FieldId,
        reader: &mut Reader<'_>,
        line: LineFields<'_>,
    ) -> Option<Found> {
        let others = self.usual.iter().zip(USUAL_NAMES);
        let mut later = others.filter(|(id, _)| id.index() > doubtful.index());
        let usual = later.find_map(|(&id, name)| {
            let value = line.value(id)?;
            let found = reader.in_value(id, &value, line).ok()?;
            let is_apart = word_around_pair(line, id, name, &value).is_none();
            (is_apart && is_plain(&found, reader)).then_some(found)
        });
        usual.or_else(|| self.find_in_json_names(reader, line))
    }

    /// Chooses between a doubtful field and the rest of its line.
    #[inline(never)]
    fn settle(&self, field: Doubtful, reader: &mut Reader<'_>, line: LineFields<'_>) -> Search {
        let Doubtful {
            id,
            span,
            mut search,
            word,
        } = field;
        if let Some(found) = self.find_in_others(id, reader, line) {
            return Ok(found);
        }
        let is_dateless =
            |search: &Search| matches!(search, Ok(found) if found.stamp.largest == Largest::Hour);
        if is_dateless(&search) {
            match reader.in_fields(&[self.date, id], line) {
                Ok(joined) => return Ok(joined),
                Err(Miss::NoStamp) => {}
                unreadable => search = unreadable,
            }
        }

        let syntax = reader.syntax;
        let text = line.bytes();
        let other = match &word {
            Some(word) => match syntax.find(&text[..word.start]) {
                Err(Miss::NoStamp) => syntax.find_from(text, word.end),
                earlier => earlier,
            },
            None => cells::first_stamp(syntax, line),
        };
        let is_in_url = word.is_some_and(|word| {
            let head = &text[word.start..span.start];
            head.iter().any(|byte| b"/?&".contains(byte))
        });
        let gives_way = match (&search, &other) {
            (_, Err(Miss::NoStamp)) => false,
            _ if is_in_url => true,
            (_, Err(Miss::Unreadable(other))) => is_dateless(&search) && other.start < span.start,
            (Err(_), Ok(other)) if other.span.start < span.start && other.stamp.is_full() => true,
            (Err(_), Ok(_)) => return cells::pass_over(span, syntax, line),
            (Ok(own), Ok(other)) => outranks(other, other.span.start < span.start, own, reader),
        };
        if !gives_way {
            return search;
        }
        // In prose, a later `time:` is often that of something else. A member or a column seldom is.
        let is_rival = search.is_ok_and(|own| own.is_rare_form && own.stamp.is_full())
            && (line.table.columns.is_some() || is_json(text));
        other.map(|other| Found {
            has_rival: other.has_rival || is_rival,
            ..other
        })
    }
}

/// Whether a stamp that was found under a time's name needs no second opinion.
#[inline]
fn is_plain(found: &Found, reader: &Reader<'_>) -> bool {
    found.stamp.largest != Largest::Hour
        && !found.is_rare_form
        && !reader.syntax.doubts(found.stamp)
}

/// Whether a stamp that stands alone is more likely the line's time than a doubtful field's `own`.
fn outranks(other: &Found, is_earlier: bool, own: &Found, reader: &Reader<'_>) -> bool {
    if reader.syntax.doubts(own.stamp) {
        !reader.syntax.doubts(other.stamp)
    } else if own.stamp.largest == Largest::Hour {
        is_earlier
    } else if own.is_rare_form && own.stamp.is_full() {
        is_earlier && other.stamp.is_full()
    } else if own.is_rare_form {
        !other.is_rare_form
    } else {
        // It is a pair in a list such as `a=1;ts=1777803072`.
        is_earlier || other.stamp.is_full()
    }
}

/// The word that a pair lies within, unless the pair starts it or only follows a bracket.
#[inline(always)]
fn word_around_pair(
    line: LineFields<'_>,
    id: FieldId,
    name: &str,
    value: &FieldValue,
) -> Option<Range<usize>> {
    let text = line.bytes();
    let name_start = value.span.start.checked_sub(name.len() + "=".len())?;
    if text[name_start + name.len()] != b'='
        || is_blank(&before(text, name_start, 1))
        || !line.table.is_named(id)
    {
        return None;
    }
    let start = run_start(text, name_start, |byte| !is_blank(byte));
    let is_opener = |byte: &u8| b"([{\"'".contains(byte);
    let end = run_end(text, value.span.end, |byte| !is_blank(byte));
    (!text[start..name_start].iter().all(is_opener)).then_some(start..end)
}
