//! Finds the line ends of a whole chunk, 64 bytes at a time.

use wide::{bytemuck::cast, i8x16, u8x16};

use super::buffer::PADDING;
use crate::sys::vectors::Vectors;
use crate::text::scan;

/// Lines that average more than this many bytes put at most two line ends in most 64-byte blocks,
/// so the scan for line ends records fewer at a time.
const LONG_LINE_BYTES: usize = 32;
/// How many places are added when the list of line ends is full, so that it seldom has to grow. It
/// must be at least 64, which is the most that one block can add.
const LINE_ENDS_GROWTH: usize = 1024;

/// What a scan learnt about the bytes of a chunk.
#[derive(PartialEq)]
pub enum Content {
    /// There are only printable ASCII characters, tabs and line feeds.
    PlainAscii,
    /// There is nothing to drop, but there are bytes that may not be UTF-8.
    Unchecked,
    MayNeedCleaning,
}

/// Where the text of each line in a chunk ends.
#[derive(Default)]
pub struct LineIndex {
    /// Only the first `count` are valid. The rest is room for the scan to write ahead.
    ends: Vec<u32>,
    count: usize,
    /// Whether the last chunk had long lines. The next probably has too.
    has_long_lines: bool,
    /// Whether every line ends in CRLF. The text then ends at the CR, and nothing need be moved.
    has_crlf: bool,
}

impl LineIndex {
    #[inline]
    pub fn ends(&self) -> &[u32] {
        &self.ends[..self.count]
    }

    /// How many bytes lie between the text of one line and the next.
    #[inline]
    pub fn line_end_len(&self) -> usize {
        1 + usize::from(self.has_crlf)
    }

    /// Indexes the first `len` bytes of `buffer`, and overwrites the padding after them.
    pub fn rebuild(&mut self, buffer: &mut [u8], len: usize, vectors: Vectors) -> Content {
        self.scan::<false>(buffer, len, vectors)
    }

    /// The same for text whose lines end in CRLF. It returns `None` if any do not, or if there is
    /// anything else to clean, and the index must then be rebuilt.
    pub fn rebuild_for_crlf(
        &mut self,
        buffer: &mut [u8],
        len: usize,
        vectors: Vectors,
    ) -> Option<Content> {
        Some(self.scan::<true>(buffer, len, vectors))
            .filter(|content| *content != Content::MayNeedCleaning)
    }

    fn scan<const CRLF: bool>(
        &mut self,
        buffer: &mut [u8],
        len: usize,
        vectors: Vectors,
    ) -> Content {
        self.has_crlf = CRLF;
        vectors.run(
            #[inline(always)]
            |vectors| {
                if self.has_long_lines {
                    self.scan_blocks::<2, CRLF>(buffer, len, vectors)
                } else {
                    self.scan_blocks::<8, CRLF>(buffer, len, vectors)
                }
            },
        )
    }

    /// Records `GROUP` line ends at a time, even if the block has fewer left. The extra ones are
    /// overwritten later, which costs less than mispredicting the end of a loop.
    #[inline(always)]
    fn scan_blocks<const GROUP: usize, const CRLF: bool>(
        &mut self,
        buffer: &mut [u8],
        len: usize,
        vectors: Vectors,
    ) -> Content {
        buffer[len..][..PADDING].fill(b' ');
        let (blocks, _) = buffer[..len.next_multiple_of(64)].as_chunks::<64>();
        let mut capacity = self.ends.len();
        let mut room = &mut self.ends[..];
        let mut unusual = 0;
        let mut past_ascii = 0;
        // These have a bit for each CR with no LF after it or the reverse, and for a CR that ended
        // the block before.
        let mut unpaired = 0;
        let mut carried_return = 0;
        for (block, block_start) in blocks.iter().zip((0u32..).step_by(64)) {
            let mut line_feeds = vectors.mask(block, |bytes| scan::equal(bytes, b'\n'));
            if CRLF {
                unusual |= vectors.overlay(block, may_start_mark);
                past_ascii |= vectors.overlay(block, |bytes| bytes);
                let returns = vectors.mask(block, |bytes| scan::equal(bytes, b'\r'));
                unpaired |= (returns << 1 | carried_return) ^ line_feeds;
                carried_return = returns >> 63;
            } else {
                unusual |= vectors.overlay(block, is_unusual);
            }
            let block_start = block_start.wrapping_sub(CRLF.into());
            if room.len() < 64 {
                let count = capacity - room.len();
                capacity = count + LINE_ENDS_GROWTH;
                self.ends.resize(capacity, 0);
                room = &mut self.ends[count..];
            }
            let found = line_feeds.count_ones() as usize;
            for group in room[..64].as_chunks_mut::<GROUP>().0 {
                for end in group {
                    *end = block_start.wrapping_add(line_feeds.trailing_zeros());
                    line_feeds &= line_feeds.wrapping_sub(1);
                }
                if line_feeds == 0 {
                    break;
                }
            }
            room = &mut room[found..];
        }
        let count = capacity - room.len();
        self.count = count;
        self.has_long_lines = count * LONG_LINE_BYTES < len;
        if unusual != 0 || unpaired != 0 {
            Content::MayNeedCleaning
        } else if past_ascii != 0 {
            Content::Unchecked
        } else {
            Content::PlainAscii
        }
    }
}

/// Marks the bytes that are not printable ASCII, a tab or a line feed.
#[inline(always)]
fn is_unusual(bytes: u8x16) -> u8x16 {
    // As signed numbers, the bytes past ASCII are below the space too.
    let below_space: u8x16 = cast(cast::<_, i8x16>(bytes).simd_lt(i8x16::splat(32)));
    below_space & !(scan::equal(bytes, b'\n') | scan::equal(bytes, b'\t'))
}

/// Marks the bytes that a terminal code, a hole or a byte-order mark starts with.
#[inline(always)]
fn may_start_mark(bytes: u8x16) -> u8x16 {
    scan::equal(bytes, 0x1b) | scan::equal(bytes, 0) | scan::equal(bytes, 0xef)
}

/// Whether the text is [`Content::PlainAscii`] but for any CRs, without indexing it. The loop has no early exit, so
/// that the compiler can use the widest vectors.
pub fn is_plain_ascii(text: &[u8], vectors: Vectors) -> bool {
    vectors.run(
        #[inline(always)]
        |_| {
            text.iter().fold(0, |any, &byte| {
                any | u8::from((byte as i8) < 32 && byte != b'\n' && byte != b'\t' && byte != b'\r')
            }) == 0
        },
    )
}
