//! A fast path for lines with names: the text between their values.
//!
//! One program's lines mostly differ only in their values. Comparing the rest with an earlier line
//! takes a third of the instructions that parsing does. A template must never accept a line that
//! the parser would read otherwise, so it refuses any value that could change how the text around
//! it is read.

use std::ops::Range;

use wide::bytemuck::cast;
use wide::u8x16;

use super::marks::{PairValue, blanks, brackets};
use super::outline::{Outline, Pair, may_open_string};
use super::wanted::{NameId, WantedName};
use crate::syntax::json::{
    Visitor, is_word_byte, may_start_word, string_end, walk_object, word_end,
};
use crate::syntax::value::FieldValue;
use crate::sys::cpu::window;
use crate::sys::vectors::Vectors;
use crate::text::scan::{PaddedText, Prefix, before, byte_at, equal, within};

/// How many bytes are compared or searched at a time.
const STEP: usize = Prefix::LONGEST;

/// A line with its values taken out.
pub struct LineTemplate {
    pub slots: Vec<Slot>,
    /// The optional names that such lines lack.
    pub absent: Vec<NameId>,
}

/// The place of one value, and the fixed text before it.
#[derive(Clone, Copy)]
pub struct Slot {
    lead: Prefix,
    kind: ValueKind,
    pub wanted: Option<NameId>,
}

/// How the end of a value is found.
#[derive(Clone, Copy)]
enum ValueKind {
    /// There is no value, because the line ends or the fixed text goes on in the next slot.
    Nothing,
    /// The inside of a string with this quote.
    String(u8),
    /// A JSON number or constant.
    Word,
    /// A pair's value with no quotes, and with nothing in it that could be markup.
    Bare,
    /// Such a value in brackets or beside a comma, where most punctuation could be markup.
    Item,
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
        // Other values could hold an `a.b` that this line lacks.
        if (wanted.iter()).any(|wanted| !wanted.is_found() && wanted.name.contains(&b'.')) {
            return None;
        }
        let mut slots = Vec::new();
        let mut from = 0;
        for (span, kind) in values_of(line)? {
            let name = wanted
                .iter()
                .position(|wanted| wanted.is_found() && wanted.best.value.span == span);
            let lead = line.text().get(from..span.start)?;
            push_slots(lead, kind, name.map(NameId), &mut slots);
            from = span.end;
        }
        push_slots(&line.text()[from..], ValueKind::Nothing, None, &mut slots);
        let template = Self {
            slots,
            absent: (0..wanted.len())
                .filter(|&at| !wanted[at].is_found())
                .map(NameId)
                .collect(),
        };

        // It must give the parser's answer for the very line that it was learnt from.
        let mut agreements = Vec::new();
        let fits = template.read(line, Vectors::default(), |id, value| {
            agreements.push(wanted[id].best.value.span == value.span);
        });
        (fits && agreements == vec![true; wanted.len() - template.absent.len()]).then_some(template)
    }

    /// Whether the line fits, and has padding enough to tell. `take` is given each wanted value on the
    /// way, and those mean nothing if it does not.
    #[inline(always)]
    pub fn read(
        &self,
        line: PaddedText<'_>,
        vectors: Vectors,
        mut take: impl FnMut(usize, FieldValue),
    ) -> bool {
        // A step may run past the end of the line, which shows in the last comparison.
        let mut at = 0;
        for slot in &self.slots {
            let value = slot
                .find(line.buffer, at, vectors)
                .and_then(|found| match found {
                    (start, Some(end)) => Some(FieldValue::plain(start..end)),
                    (start, None) => slot.read_from(line, start),
                });
            let Some(value) = value else { return false };
            at = value.span.end;
            if let Some(id) = slot.wanted {
                take(id.0, value);
            }
        }
        at == line.len
    }
}

impl Slot {
    /// Runs `work` as compiled for the commonest kinds of value alone.
    #[inline(always)]
    pub fn specialise(self, mut work: impl FnMut(Self)) {
        let with = |kind| Self { kind, ..self };
        match self.kind {
            ValueKind::String(b'"') => work(with(ValueKind::String(b'"'))),
            ValueKind::Word => work(with(ValueKind::Word)),
            ValueKind::Bare => work(with(ValueKind::Bare)),
            _ => work(self),
        }
    }

    /// Where the value starts, if this slot's lead stands at `at`, and where it ends, if it is of the
    /// most usual sort.
    #[inline(always)]
    pub fn find(&self, text: &[u8], at: usize, vectors: Vectors) -> Option<(usize, Option<usize>)> {
        let window: &[u8; 2 * STEP] = window(text, at)?;
        self.lead
            .starts(window.first_chunk()?, vectors)
            .then_some(())?;
        let start = at + self.lead.len();
        let step = *window[self.lead.len()..].first_chunk::<STEP>()?;
        let len = self.kind.short_len(cast(step), vectors);
        Some((start, len.map(|len| start + len)))
    }

    /// The value that starts there, whatever its sort.
    #[inline(always)]
    pub fn read_from(&self, line: PaddedText<'_>, start: usize) -> Option<FieldValue> {
        self.kind.read(line, start)
    }
}

/// Adds the slot of a value, after as many others as it takes to hold a long lead.
fn push_slots(lead: &[u8], kind: ValueKind, wanted: Option<NameId>, slots: &mut Vec<Slot>) {
    let slot = |lead: &[u8], kind: ValueKind, wanted: Option<NameId>| {
        Prefix::new(lead).map(|lead| Slot { lead, kind, wanted })
    };
    let (steps, rest) = lead.as_chunks::<STEP>();
    slots.extend(
        steps
            .iter()
            .filter_map(|step| slot(step, ValueKind::Nothing, None)),
    );
    slots.extend(slot(rest, kind, wanted));
}

impl ValueKind {
    /// The span of such a value together with its quotes.
    fn widen(self, span: &Range<usize>) -> Range<usize> {
        let quote_len = usize::from(matches!(self, Self::String(_)));
        span.start - quote_len..span.end + quote_len
    }

    /// The length of a value that starts these bytes, if it ends within them and is of the most
    /// usual sort. It is what [`Self::read`] would find.
    #[inline(always)]
    fn short_len(self, step: [u8x16; 2], vectors: Vectors) -> Option<usize> {
        let bytes: [u8; STEP] = cast(step);
        let [low, high] = step;
        match self {
            Self::Nothing => Some(0),
            Self::String(b'"') => {
                let quotes = vectors.bits([equal(low, b'"'), equal(high, b'"')]);
                let backslashes = vectors.bits([equal(low, b'\\'), equal(high, b'\\')]);
                let len = quotes.trailing_zeros();
                (len < backslashes.trailing_zeros()).then_some(len as usize)
            }
            Self::Word if may_start_word(bytes[0]) => {
                let len = vectors
                    .bits([is_word_byte(low), is_word_byte(high)])
                    .trailing_ones();
                Some(len as usize).filter(|&len| len < STEP)
            }
            Self::Bare => {
                // With only these bytes, it cannot be markup unless it ends in a colon.
                let is_safe = |b: u8x16| is_word_byte(b) | equal(b, b'/') | equal(b, b'_');
                let safe = vectors.bits([is_safe(low), is_safe(high)]);
                let colons = vectors.bits([equal(low, b':'), equal(high, b':')]);
                let spaces = vectors.bits([equal(low, b' '), equal(high, b' ')]);
                let len = (safe | colons).trailing_ones();
                (u64::from(spaces & safe << 1) >> len & 1 == 1).then_some(len as usize)
            }
            _ => None,
        }
    }

    #[inline(never)]
    fn read(self, line: PaddedText<'_>, start: usize) -> Option<FieldValue> {
        let end = match self {
            _ if start > line.len => return None,
            Self::Nothing => start,
            Self::String(quote) => {
                let (end, spelling) = string_end(line, start, quote)?;
                return Some(FieldValue {
                    span: start..end,
                    spelling,
                });
            }
            Self::Word => word_end(line, start)?,
            Self::Bare => simple_bare_end(line, start)?,
            Self::Item => item_end(line, start)?,
        };
        Some(FieldValue::plain(start..end))
    }
}

/// The end of a bare value that runs to a space or to the end of the line, and holds no markup.
#[inline(always)]
fn simple_bare_end(line: PaddedText<'_>, start: usize) -> Option<usize> {
    let end = line.seek(start, |b| blanks(b) | equal(b, b'=') | brackets(b));
    let text = line.text();
    let is_markup = matches!(
        text[start..end],
        [] | [b'"' | b'\'', ..] | [.., b':' | b',' | b';']
    );
    (!is_markup && text.get(end).is_none_or(|&next| next == b' ')).then_some(end)
}

/// The end of a value that has only letters, digits and `_-./`.
#[inline]
fn item_end(line: PaddedText<'_>, start: usize) -> Option<usize> {
    let end = line.seek(start, |b| {
        let letters = within(b | u8x16::splat(0x20), b'a', b'z') | within(b, 0x80, 0xff);
        !(letters | within(b, b'-', b'9') | equal(b, b'_'))
    });
    // Two slashes would make a URL of `{a:b}`, and dots stand for what was left out of a list.
    let is_markup = matches!(line.text()[start..end], [] | [b'/', b'/', ..] | [.., b'.']);
    (!is_markup).then_some(end)
}

/// The values that other lines may differ in, in order; or `None` if other values in their places
/// could change which objects and pairs the line has.
fn values_of(line: PaddedText<'_>) -> Option<Vec<(Range<usize>, ValueKind)>> {
    let text = line.text();
    let mut collector = ValueCollector {
        text,
        values: Vec::new(),
    };
    let mut objects = Vec::new();
    let mut outline = Outline::default();
    outline.read(line, |start| {
        let end = walk_object(line, start, 1, (), &mut collector).ok()?;
        objects.push(start..end);
        Some(end)
    });
    let mut values = collector.values;
    let mut pairs = outline.pairs.iter().peekable();
    while let Some(pair) = pairs.next() {
        let Some((span, kind)) = slot_of(line, pair, &objects) else {
            continue;
        };
        // In `a=b = c`, a value is also a name.
        if pairs.peek().is_some_and(|next| next.name.end <= span.end) {
            return None;
        }
        values.push((span, kind));
    }
    values.sort_by_key(|(span, _)| span.start);

    let mut varying: Vec<_> = values.iter().map(|(span, kind)| kind.widen(span)).collect();
    varying.extend(objects);
    varying.sort_by_key(|span| span.start);
    has_safe_quotes(text, &varying).then_some(values)
}

/// Whether the quotes outside these parts of the text mean the same whatever is in the parts.
///
/// Whether `{"` starts an object depends on the text after it, so the only such braces that a
/// template may have are those that did start one. And a string in brackets must end before the
/// next value starts.
fn has_safe_quotes(text: &[u8], varying: &[Range<usize>]) -> bool {
    let mut from = 0;
    let mut open_brackets = Vec::new();
    for part in varying.iter().chain([&(text.len()..text.len())]) {
        let mut quote = None;
        for at in from..part.start {
            match text[at] {
                b'{' if text[at + 1..].trim_ascii_start().starts_with(b"\"") => return false,
                byte if quote == Some(byte) => {
                    // Here the parser would not take it for the end of a string.
                    if !b")]},:".contains(&byte_at(text, at + 1)) || may_open_string(text, at) {
                        return false;
                    }
                    quote = None;
                }
                b'\\' | b'"' | b'\'' | b'(' | b'[' | b'{' | b')' | b']' | b'}'
                    if quote.is_some() =>
                {
                    return false;
                }
                b'(' => open_brackets.push(b')'),
                b'[' => open_brackets.push(b']'),
                b'{' => open_brackets.push(b'}'),
                byte if open_brackets.last() == Some(&byte) => drop(open_brackets.pop()),
                byte @ (b'"' | b'\'') if !open_brackets.is_empty() => quote = Some(byte),
                // This quote starts a value only if a later one ends it.
                b'\'' if b"=: \t".contains(&before(text, at, 1)) => return false,
                _ => {}
            }
        }
        if quote.is_some() {
            return false;
        }
        from = from.max(part.end);
    }
    true
}

/// The place of a pair's value. A value that has none becomes part of the fixed text.
fn slot_of(
    line: PaddedText<'_>,
    pair: &Pair,
    objects: &[Range<usize>],
) -> Option<(Range<usize>, ValueKind)> {
    let text = line.text();
    let start = match &pair.value {
        PairValue::Quoted(FieldValue { span, .. }) => {
            return Some((span.clone(), ValueKind::String(text[span.end])));
        }
        PairValue::Bare(start) => *start,
    };
    let (end, kind) = match simple_bare_end(line, start).filter(|_| !pair.is_among_punctuation()) {
        Some(end) => (end, ValueKind::Bare),
        None => (item_end(line, start)?, ValueKind::Item),
    };
    let is_object = |at: usize| objects.binary_search_by_key(&at, |span| span.start).is_ok();
    let is_whole_value = match text[end..] {
        // Whether the braces of `a=B { c: 1 }` are inside the value depends on the `B`.
        [b' ' | b'\t', b'{', ..] | [b',' | b';', b' ' | b'\t', b'{', ..] => is_object(end + 1),
        [] | [b' ' | b',' | b';' | b')' | b']' | b'}', ..] => true,
        _ => false,
    };
    is_whole_value.then_some((start..end, kind))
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
