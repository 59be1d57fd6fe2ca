//! A buffer of whole lines, and where each ends.

mod buffer;
pub mod cutter;
pub mod header;
pub mod prefilter;
pub mod quoted_rows;
pub mod records;

use std::sync::Arc;

use wide::{bytemuck::cast, i8x16, u8x16};

use super::chunk::buffer::{Buffer, PADDING};
use super::decode::clean::clean;
use super::{Prefilter, Settings};
use crate::line::field::Columns;
use crate::notes::{Note, Notes};
use crate::sys::cpu::with_bit_instructions;
use crate::text::pattern::Matcher;
use crate::text::scan::{self, PaddedText};

/// One thread's reusable buffer. The reader fills it; the thread then splits it, unlocked.
#[derive(Default)]
pub struct Chunk {
    /// `len` bytes of lines that each end in LF, then at least `PADDING` more.
    pub(in crate::input) buffer: Buffer,
    pub(in crate::input) len: usize,
    pub(in crate::input) raw: bool,
    record_start: Option<Matcher>,
    prefilter: Option<Prefilter>,
    /// The number of the input that the lines are from, and its columns.
    pub input: usize,
    pub columns: Option<Arc<Columns>>,
    /// How many bytes of it came before them.
    pub offset: u64,
    /// Whether they come from a writer that is far slower than we are.
    pub was_awaited: bool,
    /// Whether the input ended without a line end. Such a line comes alone, but for its record.
    pub(in crate::input) is_unended: bool,
    /// The position of each LF, in the first `count` places.
    ends: Vec<u32>,
    count: usize,
    /// Whether the last lines were mostly longer than half a block.
    has_long_lines: bool,
}

impl Chunk {
    pub fn new(settings: &Settings) -> Self {
        Self {
            raw: settings.raw,
            record_start: settings.records.as_ref().map(Matcher::new),
            prefilter: settings.prefilter.clone(),
            ..Self::default()
        }
    }

    pub(in crate::input) fn set(&mut self, text: &[u8]) {
        self.buffer = Buffer::new(text.len() + 1);
        self.buffer[..text.len()].copy_from_slice(text);
        self.buffer[text.len()] = b'\n';
        self.len = text.len() + usize::from(!text.ends_with(b"\n"));
    }

    /// Cleans the lines, joins them into records if there are any, and finds their ends.
    pub fn split(&mut self, notes: &mut Notes) {
        let text = &mut self.buffer[..self.len];
        if let Some(prefilter) = &mut self.prefilter
            && prefilter.is_due()
            && (self.raw || is_plain(text))
        {
            self.len = prefilter.sift(text);
        }
        if !self.find_ends() && !self.raw {
            self.clean(notes);
        }
        if let Some(start) = &mut self.record_start {
            self.len = records::join(
                &mut self.buffer[..self.len],
                &self.ends[..self.count],
                start,
                notes,
            );
            self.find_ends();
        }
    }

    /// Also notes the lines that are not text.
    fn clean(&mut self, notes: &mut Notes) {
        let (text, mut holes) = (&mut self.buffer[..self.len], Vec::new());
        let may_be_no_line = self.is_unended && !text.contains(&b'\r');
        let len = clean(text, &mut holes);
        for rest in holes.into_iter().map(|start| &text[start..len]) {
            notes.add(
                Note::Hole,
                rest.split(|&byte| byte == b'\n').next().unwrap_or(rest),
                1,
            );
        }
        if len < self.len {
            // A last line needs no line end, but a lone colour reset is no line.
            self.len = if may_be_no_line && len == 1 { 0 } else { len };
            self.find_ends();
        }
        if !scan::is_text(&self.buffer[..self.len]) {
            for line in self
                .lines()
                .map(PaddedText::text)
                .filter(|line| !scan::is_text(line))
            {
                notes.add(self.why_not_text(line), line, 1);
            }
        }
    }

    fn why_not_text(&self, line: &[u8]) -> Note {
        // In UTF-16, most NULs are one letter apart.
        let names = line.split(|&byte| byte == 0);
        let is_list = self.is_unended
            || (line.ends_with(b"\0") && names.filter(|name| name.len() > 1).count() > 1);
        if is_list && line[0] != 0 && line.contains(&0) {
            Note::NulSeparated
        } else {
            Note::NotText
        }
    }

    #[inline]
    pub fn lines(&self) -> impl ExactSizeIterator<Item = PaddedText<'_>> {
        let (buffer, mut next) = (&self.buffer[..], 0);
        self.ends[..self.count].iter().map(move |&end| {
            let start = std::mem::replace(&mut next, end as usize + 1);
            PaddedText {
                buffer: &buffer[start..],
                len: end as usize - start,
            }
        })
    }

    pub fn mean_line_len(&self) -> usize {
        (self.len - self.count) / self.count.max(1)
    }

    pub fn lines_backwards(&self) -> impl Iterator<Item = &[u8]> {
        self.buffer[..self.len].rsplit(|&byte| byte == b'\n')
    }

    /// Also says whether the lines are all printable ASCII and tabs, and so need no cleaning.
    fn find_ends(&mut self) -> bool {
        with_bit_instructions(
            #[inline(always)]
            || {
                if self.has_long_lines {
                    self.scan_blocks::<2>()
                } else {
                    self.scan_blocks::<8>()
                }
            },
        )
    }

    #[inline(always)]
    fn scan_blocks<const GROUP: usize>(&mut self) -> bool {
        self.buffer[self.len..][..PADDING].fill(b' ');
        let (blocks, _) = self.buffer[..self.len.next_multiple_of(64)].as_chunks::<64>();
        let (mut count, mut unusual) = (0, u8x16::ZERO);
        for (block, base) in blocks.iter().zip((0u32..).step_by(64)) {
            let mut feeds = scan::mask(block, |bytes| {
                unusual |= is_unusual(bytes);
                scan::equal(bytes, b'\n')
            });
            if self.ends.len() < count + 64 {
                self.ends.resize(count + 1024, 0);
            }
            // Writing several ends at a time, wanted or not, beats a mispredicted loop exit.
            let (groups, _) = self.ends[count..count + 64].as_chunks_mut::<GROUP>();
            count += feeds.count_ones() as usize;
            for group in groups {
                if feeds == 0 {
                    break;
                }
                for end in group {
                    *end = base + feeds.trailing_zeros();
                    feeds &= feeds.wrapping_sub(1);
                }
            }
        }
        (self.count, self.has_long_lines) = (count, count * 32 < self.len);
        unusual.to_bitmask() == 0
    }
}

/// Not printable ASCII, a tab or a line feed.
#[inline(always)]
fn is_unusual(bytes: u8x16) -> u8x16 {
    // As signed numbers, the bytes past ASCII are below the space too.
    let low: u8x16 = cast(cast::<_, i8x16>(bytes).simd_lt(i8x16::splat(32)));
    low & !(scan::equal(bytes, b'\n') | scan::equal(bytes, b'\t'))
}

/// Whether the text needs no cleaning. With no early exit, the compiler uses the widest vectors.
fn is_plain(text: &[u8]) -> bool {
    with_bit_instructions(
        #[inline(always)]
        || {
            text.iter().fold(0, |any, &byte| {
                any | u8::from((byte as i8) < 32 && byte != b'\n' && byte != b'\t')
            }) == 0
        },
    )
}
