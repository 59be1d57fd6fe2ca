//! Recognises terminal codes, and takes them out of text.
//!
//! [`code_at`] has the grammar. Coloured output has codes on every line, so [`copy_without_colours`]
//! finds those of a whole block at once, and gives up on text that has any other kind.

use crate::sys::vectors::{BLOCK, Vectors};
use crate::text::scan::{equal, run_end, within};

pub const ESCAPE: u8 = 0x1b;
const BELL: u8 = 0x07;
/// The final bytes of the control sequences that move the cursor.
const CURSOR_MOVES: &[u8] = b"ABCDEFGHIZ`adefu";
/// A code for two 24-bit colours and a few styles is no longer than this.
const LONGEST_COLOUR: usize = 65;

/// What a code does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effect {
    /// It is `ESC [`, any digits, colons and semicolons, and `m`. `grep` also writes codes that end
    /// in `K`, which erase the rest of the line and move nothing either.
    Colour,
    /// It moves the cursor, and so leaves a gap on the screen.
    Move,
    Other,
}

/// What some text starts with.
#[derive(Debug, PartialEq)]
pub enum Code {
    /// A code of this length.
    Whole(usize, Effect),
    /// Only more text can tell. No code has a line end in it, so whole lines never give this.
    Unfinished,
    Absent,
}

/// Reads the code that the text starts with, by the grammar of ECMA-48.
#[inline(always)]
pub fn code_at(text: &[u8]) -> Code {
    match text {
        // A control sequence, such as a colour, has parameters and then a final byte.
        [ESCAPE, b'[', ..] => {
            let numbers_end = run_end(text, 2, |byte| matches!(byte, b'0'..=b';'));
            if let Some(b'm' | b'K') = text.get(numbers_end) {
                return Code::Whole(numbers_end + 1, Effect::Colour);
            }
            let parameters_end = run_end(text, numbers_end, |byte| matches!(byte, b'0'..=b'?'));
            let last = run_end(text, parameters_end, |byte| matches!(byte, b' '..=b'/'));
            match text.get(last) {
                Some(byte) if last == parameters_end && CURSOR_MOVES.contains(byte) => {
                    Code::Whole(last + 1, Effect::Move)
                }
                Some(b'@'..=b'~') => Code::Whole(last + 1, Effect::Other),
                Some(_) => Code::Absent,
                None => Code::Unfinished,
            }
        }
        // An operating system command, such as a window title or a link, has a terminator.
        [ESCAPE, b']', ..] => {
            let end = run_end(text, 2, |byte| !matches!(*byte, BELL | ESCAPE | b'\n'));
            match text[end..] {
                [BELL, ..] => Code::Whole(end + 1, Effect::Other),
                [ESCAPE, b'\\', ..] => Code::Whole(end + 2, Effect::Other),
                [] | [ESCAPE] => Code::Unfinished,
                _ => Code::Absent,
            }
        }
        // `tput sgr0` starts with "use ASCII", and progress bars save and restore the cursor.
        [ESCAPE, b'(', b'B', ..] => Code::Whole(3, Effect::Other),
        [ESCAPE, b'7', ..] => Code::Whole(2, Effect::Other),
        [ESCAPE, b'8', ..] => Code::Whole(2, Effect::Move),
        [] | [ESCAPE] | [ESCAPE, b'('] => Code::Unfinished,
        _ => Code::Absent,
    }
}

/// A run of codes, which may be empty.
pub struct Codes {
    pub end: usize,
    pub moves_cursor: bool,
}

/// Skips the whole codes that start at `at`.
#[inline]
pub fn skip_codes(text: &[u8], at: usize) -> Codes {
    let mut codes = Codes {
        end: at,
        moves_cursor: false,
    };
    while let Code::Whole(len, effect) = code_at(&text[codes.end..]) {
        codes.end += len;
        codes.moves_cursor |= effect == Effect::Move;
    }
    codes
}

/// Where the code that ends the text starts, if one does.
#[inline]
pub fn last_code_start(text: &[u8]) -> Option<usize> {
    // The search stops at quotes, so that a search from each quote of a line is not quadratic. It
    // tries two places, because the terminator of a link starts with an escape too.
    let mut start = text.len();
    for _ in 0..2 {
        start = memchr::memrchr3(ESCAPE, b'"', b'\n', &text[..start])?;
        match code_at(&text[start..]) {
            Code::Whole(len, _) => return (start + len == text.len()).then_some(start),
            _ if text[start] != ESCAPE => break,
            _ => {}
        }
    }
    None
}

/// Like [`code_at`], but takes any code other than a colour for text. This is for a stream that has
/// no lines yet, where nothing else would limit the wait for the end of a code.
#[inline]
pub fn colour_at(text: &[u8]) -> Code {
    match code_at(&text[..text.len().min(LONGEST_COLOUR)]) {
        colour @ Code::Whole(_, Effect::Colour) => colour,
        Code::Unfinished if text.len() < LONGEST_COLOUR => Code::Unfinished,
        _ => Code::Absent,
    }
}

/// The lengths of a text after its colours were dropped.
pub struct Uncoloured {
    pub len: usize,
    /// The bytes after this many may be the start of a code.
    pub settled_len: usize,
}

/// Drops the colour codes from a piece of a stream, in place.
pub fn drop_colours(text: &mut [u8]) -> Uncoloured {
    let mut kept = 0;
    let mut from = 0;
    loop {
        let next = memchr::memchr(ESCAPE, &text[from..]).map_or(text.len(), |len| from + len);
        if kept != from {
            text.copy_within(from..next, kept);
        }
        kept += next - from;
        match colour_at(&text[next..]) {
            Code::Whole(len, _) => from = next + len,
            Code::Absent => {
                text[kept] = ESCAPE;
                kept += 1;
                from = next + 1;
            }
            Code::Unfinished => {
                text.copy_within(next.., kept);
                return Uncoloured {
                    len: kept + text.len() - next,
                    settled_len: kept,
                };
            }
        }
    }
}

/// Copies the first `len` bytes of `text`, which are whole lines, to `out` without their colour codes.
/// It returns the length of the copy, or `None` if the codes must be read one by one.
///
/// Text is copied a whole block at a time, from anywhere in the last block. So both buffers need two
/// blocks of room after `len` bytes.
pub fn copy_without_colours(
    text: &mut [u8],
    len: usize,
    out: &mut [u8],
    vectors: Vectors,
) -> Option<usize> {
    text[len..][..BLOCK].fill(b' ');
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
        let Colours {
            mut starts,
            mut lasts,
            block_len,
        } = find_colours(window.first_chunk()?, vectors)?;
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
struct Colours {
    /// A bit for the first byte of each code, and a bit for its last.
    starts: u64,
    lasts: u64,
    /// How much of the block they cover. It stops short of a code that runs past the block's end.
    block_len: usize,
}

/// Finds the codes of a block, unless one of them is not a colour.
///
/// One addition finds where they all end, because a bit that is added to the start of a run of set
/// bits is carried to just past that run. Here `E` is the escape, and the lowest bit is on the left:
///
/// ```text
/// text                 E[1;31mhits 42E[m
/// starts               1.............1..
/// starts << 2          ..1.............1
/// parameters           ..1111......11...
/// their sum            ......1.....11..1
/// without parameters   ......1.........1
/// ```
#[inline(always)]
fn find_colours(block: &[u8; BLOCK], vectors: Vectors) -> Option<Colours> {
    let mut starts = vectors.mask(block, |bytes| equal(bytes, ESCAPE));
    let parameters = vectors.mask(block, |bytes| within(bytes, b'0', b';'));
    let lasts = (starts << 2).wrapping_add(parameters) & !parameters;
    let mut block_len = BLOCK;
    // A code with no end in this block is left to start the next one.
    if starts != 0 && lasts >> starts.ilog2() == 0 {
        block_len = starts.ilog2() as usize;
        starts &= !(1 << block_len);
    }
    let is_all_colours = block_len > 0
        && starts.count_ones() == lasts.count_ones()
        && (starts << 1) & !vectors.mask(block, |bytes| equal(bytes, b'[')) == 0
        && lasts & !vectors.mask(block, |bytes| equal(bytes, b'm') | equal(bytes, b'K')) == 0;
    // Taking codes out could join NULs into a hole, or bytes into a byte-order mark.
    let has_other_marks = vectors.overlay(block, |bytes| equal(bytes, 0) | equal(bytes, 0xef)) != 0;
    (is_all_colours && !has_other_marks).then_some(Colours {
        starts,
        lasts,
        block_len,
    })
}

#[test]
fn the_masks_drop_just_the_colours_that_the_grammar_finds() {
    let mut rng = fastrand::Rng::with_seed(1);
    let usual = [
        "\x1b[1;31m",
        "\x1b[m",
        "\x1b[K",
        "12",
        "m",
        "[",
        "a word",
        "\n",
    ];
    let rare = ["\x1b", "\x1b[3", "\x1b[2A", "\x1b[?1m", "\x1b(B"];
    let mut copies = 0;
    for _ in 0..3000 {
        let piece = |_| match rng.u8(..80) {
            0 => rare[rng.usize(..rare.len())],
            _ => usual[rng.usize(..usual.len())],
        };
        let text: String = (0..60).map(piece).chain(["\n"]).collect();
        let mut padded = [text.as_bytes(), &[0; 2 * BLOCK]].concat();
        let mut out = padded.clone();
        if let Some(len) =
            copy_without_colours(&mut padded, text.len(), &mut out, Vectors::default())
        {
            let expected = drop_colours(&mut padded[..text.len()]).len;
            assert_eq!(out[..len], padded[..expected], "{text:?}");
            assert!(!out[..len].contains(&ESCAPE), "{text:?}");
            copies += 1;
        }
    }
    assert!(copies > 1000);
}

#[test]
fn a_code_is_unfinished_until_its_last_byte() {
    for (code, effect) in [
        ("\x1b[38:5:1;4m", Effect::Colour),
        ("\x1b[12G", Effect::Move),
        ("\x1b[?25l", Effect::Other),
        ("\x1b]0;title\x1b\\", Effect::Other),
        ("\x1b(B", Effect::Other),
    ] {
        assert_eq!(code_at(code.as_bytes()), Code::Whole(code.len(), effect));
        for start in (0..code.len()).map(|len| &code[..len]) {
            assert_eq!(code_at(start.as_bytes()), Code::Unfinished, "{start:?}");
            assert_eq!(code_at(format!("{start}\n").as_bytes()), Code::Absent);
        }
    }
}
