//! Finds the line ends of a whole chunk, 64 bytes at a time.

use wide::{bytemuck::cast, i8x16, u8x16};

use super::buffer::PADDING;
use crate::sys::cpu::with_avx2;
use crate::text::scan;
use crate::tuning::input::{LINE_ENDS_GROWTH, LONG_LINE_BYTES};

/// What a scan learnt about the bytes of a chunk.
#[derive(PartialEq)]
pub enum Content {
    /// There are only printable ASCII characters, tabs and line feeds.
    PlainAscii,
    MayNeedCleaning,
}

/// The position of each LF in a chunk.
#[derive(Default)]
pub struct LineIndex {
    /// Only the first `count` are valid. The rest is room for the scan to write ahead.
    ends: Vec<u32>,
    count: usize,
    /// Whether the last chunk had long lines. The next probably has too.
    has_long_lines: bool,
}

impl LineIndex {
    #[inline]
    pub fn ends(&self) -> &[u32] {
        &self.ends[..self.count]
    }

    /// Indexes the first `len` bytes of `buffer`, and overwrites the padding after them.
    pub fn rebuild(&mut self, buffer: &mut [u8], len: usize, may_use_avx2: bool) -> Content {
        with_avx2(
            may_use_avx2,
            #[inline(always)]
            || {
                if self.has_long_lines {
                    self.scan_blocks::<2>(buffer, len)
                } else {
                    self.scan_blocks::<8>(buffer, len)
                }
            },
        )
    }

    /// Records `GROUP` line ends at a time, even if the block has fewer left. The extra ones are
    /// overwritten later, which costs less than mispredicting the end of a loop.
    #[inline(always)]
    fn scan_blocks<const GROUP: usize>(&mut self, buffer: &mut [u8], len: usize) -> Content {
        buffer[len..][..PADDING].fill(b' ');
        let (blocks, _) = buffer[..len.next_multiple_of(64)].as_chunks::<64>();
        let mut count = 0;
        let mut unusual = u8x16::ZERO;
        for (block, block_start) in blocks.iter().zip((0u32..).step_by(64)) {
            let mut line_feeds = scan::mask(block, |bytes| {
                unusual |= is_unusual(bytes);
                scan::equal(bytes, b'\n')
            });
            if self.ends.len() < count + 64 {
                self.ends.resize(count + LINE_ENDS_GROWTH, 0);
            }
            let (groups, _) = self.ends[count..count + 64].as_chunks_mut::<GROUP>();
            count += line_feeds.count_ones() as usize;
            for group in groups {
                if line_feeds == 0 {
                    break;
                }
                for end in group {
                    *end = block_start + line_feeds.trailing_zeros();
                    line_feeds &= line_feeds.wrapping_sub(1);
                }
            }
        }
        self.count = count;
        self.has_long_lines = count * LONG_LINE_BYTES < len;
        match unusual.to_bitmask() {
            0 => Content::PlainAscii,
            _ => Content::MayNeedCleaning,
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

/// Whether the text is [`Content::PlainAscii`], without indexing it. The loop has no early exit, so
/// that the compiler can use the widest vectors.
pub fn is_plain_ascii(text: &[u8], may_use_avx2: bool) -> bool {
    with_avx2(
        may_use_avx2,
        #[inline(always)]
        || {
            text.iter().fold(0, |any, &byte| {
                any | u8::from((byte as i8) < 32 && byte != b'\n' && byte != b'\t')
            }) == 0
        },
    )
}
