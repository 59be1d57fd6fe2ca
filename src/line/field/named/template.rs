//! A fast path for lines with names: the text between their values.
//!
//! One program's lines mostly differ only in their values. Comparing the rest with an earlier line
//! takes a third of the instructions that parsing does. A template must never accept a line that
//! the parser would read otherwise, so it refuses any value that could change how the text around
//! it is read.

use std::ops::Range;

use wide::u8x16;

use super::json::{self, Visitor, word_end};
use super::marks::{Mark, PairValue, next_mark};
use super::wanted::{NameId, WantedName};
use crate::line::field::value::{FieldValue, string_end};
use crate::text::scan::{PaddedText, equal};

/// A line with its values taken out.
pub struct LineTemplate {
    slots: Vec<Slot>,
    /// The text after the last value.
    end: Vec<u8>,
    /// The optional names that such lines lack.
    pub absent: Vec<NameId>,
}

/// The place of one value, and the fixed text before it.
struct Slot {
    lead: Vec<u8>,
    /// The first 16 bytes of the lead, which are usually all of it.
    lead_vector: u8x16,
    /// A bit for each byte of that vector that is part of the lead.
    lead_bits: u32,
    kind: ValueKind,
    wanted: Option<NameId>,
}

/// How the end of a value is found.
#[derive(Clone, Copy)]
enum ValueKind {
    /// The inside of a string with this quote.
    String(u8),
    /// A JSON number or constant.
    Word,
    /// A pair's value with no quotes, and with nothing in it that could be markup.
    Bare,
}

impl LineTemplate {
    /// The template of a line that has just been parsed, and had the required names; or `None` if a
    /// template could not be trusted for such lines.
    #[cold]
    pub fn learn(line: PaddedText<'_>, wanted: &[WantedName]) -> Option<Self> {
        // A name with a space or a quote in it could reach back into the value before it.
        if wanted
            .iter()
            .flat_map(|wanted| &wanted.name)
            .any(|byte| b" \"'".contains(byte))
        {
            return None;
        }
        let mut slots = Vec::new();
        let mut from = 0;
        for (span, kind) in values_of(line)? {
            let name = wanted
                .iter()
                .position(|wanted| wanted.is_found() && wanted.best.value.span == span);
            slots.push(Slot::new(
                line.text().get(from..span.start)?,
                kind,
                name.map(NameId),
            ));
            from = span.end;
        }
        let template = Self {
            slots,
            end: line.text()[from..].into(),
            absent: (0..wanted.len())
                .filter(|&at| !wanted[at].is_found())
                .map(NameId)
                .collect(),
        };

        // It must give the parser's answer for the very line that it was learnt from.
        let mut agreements = Vec::new();
        let fits = template.read(line, |id, value| {
            agreements.push(wanted[id.0].best.value.span == value.span);
        });
        (fits && agreements == vec![true; wanted.len() - template.absent.len()]).then_some(template)
    }

    /// Whether the line fits. `take` is given each wanted value on the way.
    #[inline(always)]
    pub fn read(&self, line: PaddedText<'_>, mut take: impl FnMut(NameId, FieldValue)) -> bool {
        let mut at = 0;
        for slot in &self.slots {
            if !slot.has_lead_at(line, at) {
                return false;
            }
            let Some(value) = slot.kind.read(line, at + slot.lead.len()) else {
                return false;
            };
            at = value.span.end;
            if let Some(id) = slot.wanted {
                take(id, value);
            }
        }
        line.text()[at..].iter().eq(&self.end)
    }
}

impl Slot {
    fn new(lead: &[u8], kind: ValueKind, wanted: Option<NameId>) -> Self {
        Self {
            lead: lead.into(),
            lead_vector: u8x16::from_array(std::array::from_fn(|at| {
                lead.get(at).copied().unwrap_or(0)
            })),
            lead_bits: (1 << lead.len().min(16)) - 1,
            kind,
            wanted,
        }
    }

    #[inline]
    fn has_lead_at(&self, line: PaddedText<'_>, at: usize) -> bool {
        match line.buffer[at..].first_chunk() {
            Some(&block) if self.lead.len() <= 16 => {
                let equal_bits = u8x16::from_array(block)
                    .simd_eq(self.lead_vector)
                    .to_bitmask();
                equal_bits & self.lead_bits == self.lead_bits && at + self.lead.len() <= line.len
            }
            _ => line.text()[at..].starts_with(&self.lead),
        }
    }
}

impl ValueKind {
    #[inline(always)]
    fn read(self, line: PaddedText<'_>, start: usize) -> Option<FieldValue> {
        let end = match self {
            Self::String(quote) => {
                let (end, spelling) = string_end(line, start, quote)?;
                return Some(FieldValue {
                    span: start..end,
                    spelling,
                });
            }
            Self::Word => word_end(line, start)?,
            Self::Bare => simple_bare_end(line, start)?,
        };
        Some(FieldValue::plain(start..end))
    }
}

/// The end of a bare value that runs to a space or to the end of the line, and holds no markup.
#[inline]
fn simple_bare_end(line: PaddedText<'_>, start: usize) -> Option<usize> {
    let end = line.seek(start, |b| {
        let brackets = equal(b, b'{') | equal(b, b'}') | equal(b, b')') | equal(b, b']');
        equal(b, b' ') | equal(b, b'\t') | equal(b, b'=') | brackets
    });
    let text = line.text();
    // A `[` at its end would make an array of an object that follows.
    let is_markup = matches!(
        text[start..end],
        [] | [b'"' | b'\'', ..] | [.., b':' | b',' | b';' | b'[']
    );
    (!is_markup && text.get(end).is_none_or(|&next| next == b' ')).then_some(end)
}

/// Every value in the line, in order; or `None` if other values in their places could change which
/// objects and pairs the line has.
fn values_of(line: PaddedText<'_>) -> Option<Vec<(Range<usize>, ValueKind)>> {
    let text = line.text();
    let mut collector = ValueCollector {
        text,
        values: Vec::new(),
    };
    let mut from = 0;
    loop {
        let searched_from = from;
        let mark = next_mark(line, &mut from);
        let searched_to = match &mark {
            Some(Mark::Object(start)) => *start,
            Some(Mark::Pair { name_end, .. }) => *name_end,
            None => text.len(),
        };
        // Whether `{"` starts an object depends on the text after it, values included. So the only
        // such braces that a template may have are those that did start one.
        let has_quote_after = |at: usize| text[at + 1..].trim_ascii_start().starts_with(b"\"");
        if (searched_from..searched_to).any(|at| text[at] == b'{' && has_quote_after(at)) {
            return None;
        }
        let previous_end = collector.values.last().map_or(0, |(span, _)| span.end);
        match mark {
            None => return Some(collector.values),
            Some(Mark::Object(start)) => {
                from = json::walk_object(line, start, 1, (), &mut collector).ok()?
            }
            // In `a=b = c`, a value is also a name.
            Some(Mark::Pair { name_end, .. }) if name_end <= previous_end => return None,
            Some(Mark::Pair { value, .. }) => {
                let span = value.read(line).span;
                let kind = match value {
                    PairValue::Quoted(_) => ValueKind::String(text[span.end]),
                    PairValue::Bare(_) => ValueKind::Bare,
                };
                collector.values.push((span, kind));
            }
        }
    }
}

/// Collects the strings, numbers and constants among an object's members.
struct ValueCollector<'a> {
    text: &'a [u8],
    values: Vec<(Range<usize>, ValueKind)>,
}

impl Visitor for ValueCollector<'_> {
    type Context = ();

    fn enter(&mut self, (): (), _: &[u8]) {}

    fn leave(&mut self, (): (), FieldValue { span, .. }: FieldValue, _: usize) {
        match self.text[span.start - 1..] {
            [b'"', ..] => self.values.push((span, ValueKind::String(b'"'))),
            [_, b'{' | b'[', ..] => {}
            _ => self.values.push((span, ValueKind::Word)),
        }
    }
}
