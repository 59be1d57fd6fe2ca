//! A fast path for coloured output, which has terminal codes on every line.
//!
//! The general cleaner stops at each code and works out what it is. Here the codes of a 64-byte
//! block are all found at once with bit masks, which works only if every one sets a colour.

use super::buffer::{Buffer, PADDING};
use crate::sys::vectors::{BLOCK, Vectors};
use crate::text::scan::{equal, within};
use crate::tuning::input::COLOUR_PROBE_BYTES;

const ESCAPE: u8 = 0x1b;

/// Whether there is a code so near the start that there are likely to be many.
pub fn is_coloured(text: &[u8]) -> bool {
    memchr::memchr(ESCAPE, &text[..text.len().min(COLOUR_PROBE_BYTES)]).is_some()
}

/// Copies the first `len` bytes of `text` to `out` without their colour codes, and returns the
/// length of the copy. It returns `None` if the text needs the general cleaner.
pub fn copy_without_colours(
    text: &mut Buffer,
    len: usize,
    out: &mut Buffer,
    vectors: Vectors,
) -> Option<usize> {
    // Text is copied a whole block at a time, from anywhere in the last block.
    text.make_room(len + BLOCK);
    out.make_room(len + BLOCK);
    text[len..][..PADDING].fill(b' ');
    vectors.run(
        #[inline(always)]
        |vectors| copy_blocks(text, len, out, vectors),
    )
}

#[inline(always)]
fn copy_blocks(text: &[u8], len: usize, out: &mut [u8], vectors: Vectors) -> Option<usize> {
    let mut from = 0;
    let mut kept = 0;
    while from < len {
        let window: &[u8; 2 * BLOCK] = text[from..].first_chunk()?;
        let Codes {
            mut starts,
            mut lasts,
            block_len,
        } = find_codes(window.first_chunk()?, vectors)?;
        let mut copy = |start: usize, end: usize| {
            *out[kept..].first_chunk_mut::<BLOCK>()? = *window[start..].first_chunk()?;
            kept += end - start;
            Some(())
        };
        let mut text_start = 0;
        while starts != 0 {
            copy(text_start, starts.trailing_zeros() as usize)?;
            text_start = lasts.trailing_zeros() as usize + 1;
            starts &= starts - 1;
            lasts &= lasts.wrapping_sub(1);
        }
        copy(text_start, block_len.min(len - from))?;
        from += block_len;
    }
    Some(kept)
}

/// The colour codes of one block.
struct Codes {
    /// A bit for the first byte of each code, and a bit for its last.
    starts: u64,
    lasts: u64,
    /// How much of the block they cover. It stops short of a code that runs past the block's end.
    block_len: usize,
}

/// A colour code is `ESC [`, any digits, colons and semicolons, and `m`. `grep` also writes codes that
/// end in `K`, which erase the rest of the line and move nothing either.
#[inline(always)]
fn find_codes(block: &[u8; BLOCK], vectors: Vectors) -> Option<Codes> {
    let mut starts = vectors.mask(block, |bytes| equal(bytes, ESCAPE));
    let parameters = vectors.mask(block, |bytes| within(bytes, b'0', b';'));
    // Adding a bit at the start of a run of parameters carries it to just past that run.
    let lasts = (starts << 2).wrapping_add(parameters) & !parameters;
    let mut block_len = BLOCK;
    if starts != 0 && lasts >> starts.ilog2() == 0 {
        block_len = starts.ilog2() as usize;
        starts &= !(1 << block_len);
    }
    let is_all_colours = block_len > 0
        && starts.count_ones() == lasts.count_ones()
        && (starts << 1) & !vectors.mask(block, |bytes| equal(bytes, b'[')) == 0
        && lasts & !vectors.mask(block, |bytes| equal(bytes, b'm') | equal(bytes, b'K')) == 0;
    // Taking codes out could join NULs into a hole, or bytes into a byte-order mark.
    let has_other_marks = vectors.any(block, |bytes| equal(bytes, 0) | equal(bytes, 0xef));
    (is_all_colours && !has_other_marks).then_some(Codes {
        starts,
        lasts,
        block_len,
    })
}
