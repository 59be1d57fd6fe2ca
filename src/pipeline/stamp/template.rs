//! A fast path for stamps. Neighbouring lines of a log mostly have the same one but for its seconds,
//! and comparing that with the last takes a few instructions where reading it takes hundreds.
//!
//! A template must never match a line that the finder would put in another bucket. So it is used only
//! where it is plain which stamp the finder would read, and that no later text could change it.

use wide::u8x16;

use super::cells::is_json;
use super::finder::{StampPlan, StampSource};
use crate::pipeline::batch::{Batch, Row};
use crate::pipeline::fields::FieldTable;
use crate::syntax::value::{FieldValue, Spelling};
use crate::sys::cpu::window;
use crate::sys::vectors::Vectors;
use crate::text::blanks::is_blank;
use crate::text::scan::{PaddedText, before, byte_at, run_end};
use crate::time::{BucketSpan, Largest, Precision, Stamp, start_of_line, start_of_plain_search};

const LONGEST: usize = 32;

/// Where the finder would read a line's stamp, if there is one there.
#[derive(Clone, Copy, PartialEq)]
pub struct StampPlace {
    start: usize,
    kind: PlaceKind,
}

#[derive(Clone, Copy, PartialEq)]
enum PlaceKind {
    Field,
    StartOfLine,
    InsideLine,
}

/// The fields that may hold the stamps of one batch, by their places in its table.
pub struct StampFields {
    /// In the order that they are tried, each with the length of its name if it could be a pair
    /// within a word.
    usual: Vec<(usize, Option<usize>)>,
    /// A line that has one of these is left to the finder.
    others: Vec<usize>,
    searches_line: bool,
    is_table: bool,
}

impl StampFields {
    /// Returns `None` if no template can be used under this plan.
    pub fn new(plan: &StampPlan, fields: &FieldTable<'_>) -> Option<Self> {
        let (usual, others) = match &plan.source {
            _ if plan.reads_labels || plan.syntax.format.is_some() => return None,
            StampSource::List(..) => return None,
            StampSource::Field(id) => (vec![(fields.place_of(*id), None)], Vec::new()),
            StampSource::Anywhere(names) => {
                let usual = names.usual().filter(|&(id, _)| fields.may_have(id));
                let usual = usual.map(|(id, name)| {
                    (
                        fields.place_of(id),
                        fields.is_named(id).then_some(name.len()),
                    )
                });
                (
                    usual.collect(),
                    names
                        .others()
                        .filter(|&id| fields.may_have(id))
                        .map(|id| fields.place_of(id))
                        .collect(),
                )
            }
        };
        let searches_line = matches!(plan.source, StampSource::Anywhere(_));
        Some(Self {
            usual,
            others,
            searches_line,
            is_table: fields.columns.is_some(),
        })
    }

    /// A stamp that is in no field is taken to be at the start of the line, unless it `is_inside`.
    #[inline(always)]
    pub fn place_in(
        &self,
        text: &[u8],
        batch: &Batch<'_>,
        row: Row,
        is_inside: bool,
        vectors: Vectors,
    ) -> Option<StampPlace> {
        let value_of = |place: usize| batch.fields.values[place].get(row, batch.lines[row][0]);
        let line = batch.line(text, row);
        let text = line.text();
        let place = |start, kind| Some(StampPlace { start, kind });
        for &(column, name_len) in &self.usual {
            let Some(FieldValue { span, spelling }) = value_of(column) else {
                continue;
            };
            let is_in_word = name_len.is_some_and(|len| {
                before(text, span.start, 1) == b'=' && !is_blank(&before(text, span.start, len + 2))
            });
            let is_plain = spelling == Spelling::Plain && !span.is_empty() && !is_in_word;
            return place(span.start, PlaceKind::Field).filter(|_| is_plain);
        }
        if !self.searches_line || self.others.iter().any(|&column| value_of(column).is_some()) {
            return None;
        }
        if self.is_table {
            return place(0, PlaceKind::StartOfLine);
        }
        let lead = start_of_line(text);
        if !is_inside {
            return place(lead, PlaceKind::StartOfLine);
        }
        let start = start_of_plain_search(line, vectors)?;
        place(start, PlaceKind::InsideLine).filter(|_| start > lead && !is_json(text))
    }
}

/// A stamp and the bytes that end it, with any digit allowed where that keeps it in its bucket.
pub struct StampTemplate {
    kind: PlaceKind,
    len: usize,
    /// The least that each byte may be, and how much greater. Past `len`, any byte is in range.
    least: [u8; LONGEST],
    range: [u8; LONGEST],
}

impl StampTemplate {
    /// The template of a line for which the finder gave `stamp`, with no doubt.
    #[inline(never)]
    pub fn learn(
        line: &[u8],
        StampPlace { start, kind }: StampPlace,
        stamp: Stamp,
        fields: &FieldTable<'_>,
        span: BucketSpan,
        plan: &StampPlan,
    ) -> Option<Self> {
        let is_chosen = matches!(plan.source, StampSource::Field(_));
        let separator = match plan.source {
            StampSource::Field(id) => fields.separator_of(id),
            _ => fields
                .columns
                .as_ref()
                .and_then(|columns| columns.separator()),
        };
        let cell_len = line[start..]
            .iter()
            .position(|&byte| separator == Some(b",") && byte == b',');
        let reach = cell_len.map_or(line, |len| &line[..start + len]);
        let found = plan
            .syntax
            .find_in_field(reach, start..reach.len().min(start + 1))
            .ok()?;
        let may_be_outranked = match kind {
            PlaceKind::Field => stamp.largest == Largest::Hour && !is_chosen,
            PlaceKind::StartOfLine => false,
            // Inside a line, a long number is no Unix time.
            PlaceKind::InsideLine => {
                !stamp.is_full() || run_end(line, start, u8::is_ascii_digit) > start + 4
            }
        };
        if found.stamp != stamp
            || found.span.start != start
            || found.is_rare_form
            || may_be_outranked
        {
            return None;
        }
        let end = found.span.end;
        let ending_len = match line[end..] {
            // In a table, another cell may rival a stamp that does not fill its own.
            _ if kind == PlaceKind::StartOfLine && fields.columns.is_some() => separator
                .filter(|&separator| {
                    line[end..].starts_with(separator) && !is_blank(&separator[0])
                })?
                .len(),
            [b'"' | b']' | b')' | b'|' | b';', ..] => 1,
            [b',', ..] if end == reach.len() => 1,
            [b' ' | b'\t' | b',', ..] if stamp.offset.is_some() => 1,
            [b' ' | b'\t', next, ..]
                if stamp.has_seconds() && starts_other_word(next, stamp, plan) =>
            {
                2
            }
            _ => return None,
        };
        let text = &line[start..end + ending_len];
        let mut template = Self {
            kind,
            len: text.len(),
            least: [0; LONGEST],
            range: [u8::MAX; LONGEST],
        };
        template.least.get_mut(..text.len())?.copy_from_slice(text);
        template.range[..text.len()].fill(0);
        // Before 1973, some zones changed their offsets in the middle of a minute.
        if plan.syntax.zone.is_none() || stamp.date.year() >= 1973 {
            template.free_seconds(&line[start..end], span);
        }
        Some(template)
    }

    /// Lets the seconds of a clock and their decimals be any, if no bucket is so short that they count.
    fn free_seconds(&mut self, stamp: &[u8], span: BucketSpan) {
        let needs = |part: Precision| matches!(span, BucketSpan::Clock { precision, .. } if precision >= part);
        let is_end_of_clock =
            |part: &[u8]| matches!(part, [b':', _, _, b':', b'0'..=b'5', b'0'..=b'9']);
        let Some(tens) = stamp.windows(6).rposition(is_end_of_clock).map(|at| at + 4) else {
            return;
        };
        let mut free = |at: usize, most: u8| (self.least[at], self.range[at]) = (b'0', most);
        if !needs(Precision::Second) {
            free(tens, 5);
            free(tens + 1, 9);
        }
        if !needs(Precision::Decimals(1)) && matches!(byte_at(stamp, tens + 2), b'.' | b',') {
            (tens + 3..run_end(stamp, tens + 3, u8::is_ascii_digit)).for_each(|at| free(at, 9));
        }
    }

    pub fn is_inside_line(&self) -> bool {
        self.kind == PlaceKind::InsideLine
    }

    #[inline(always)]
    pub fn matches(&self, line: PaddedText<'_>, StampPlace { start, kind }: StampPlace) -> bool {
        let halves = |bytes: &[u8; LONGEST]| -> [u8x16; 2] { wide::bytemuck::cast(*bytes) };
        let Some(bytes) = window(line.buffer, start) else {
            return false;
        };
        let [bytes, least, range] = [bytes, &self.least, &self.range].map(halves);
        let is_in_range = |half: usize| {
            let above = bytes[half] - least[half];
            above.min(range[half]).simd_eq(above)
        };
        (is_in_range(0) & is_in_range(1)).to_bitmask() == 0xffff
            && kind == self.kind
            && start + self.len <= line.len
    }
}

/// Whether the word after a clock that starts with this byte cannot be its `PM`, its zone or its year.
fn starts_other_word(first: u8, stamp: Stamp, plan: &StampPlan) -> bool {
    match first {
        b'a' | b'p' => false,
        b'a'..=b'z' | b'[' => true,
        // These start the usual levels of a log, but also the names of some zones.
        b'D' | b'E' | b'I' | b'W' => stamp.largest == Largest::Year && plan.syntax.zone.is_none(),
        _ => false,
    }
}
