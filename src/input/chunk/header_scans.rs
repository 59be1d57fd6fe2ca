//! Passes quickly over the lines of a table that cannot be headers.

use memchr::memrchr;
use wide::u8x16;

use crate::sys::vectors::{BLOCK, Vectors, set_bits};
use crate::text::scan::{equal, within};

/// The bit that makes an ASCII letter small.
const CASE_BIT: u8 = 0x20;

/// Where the first of these whole lines starts that may have no integer among its words.
#[inline(always)]
pub fn first_line_without_integer(text: &[u8], vectors: Vectors) -> Option<usize> {
    let (blocks, tail) = text.as_chunks::<BLOCK>();
    let mut last_block = [b'x'; BLOCK];
    last_block[..tail.len()].copy_from_slice(tail);
    // This is 1 if the line that runs into the next block has had no integer so far.
    let mut has_none = 1;
    for (number, block) in blocks.iter().chain([&last_block]).enumerate() {
        let line_feeds = vectors.mask(block, |b| equal(b, b'\n'));
        let blanks = vectors.mask(block, |b| equal(b, b' ')) | line_feeds;
        let digits = vectors.mask(block, |b| within(b, b'0', b'9'));
        // Adding a bit at the start of a run of set bits carries it to just past that run. So one
        // bit runs over the digits that start each word, and one from the start of each line.
        let after_integers = digits.wrapping_add(digits & blanks << 1) & blanks;
        let stops = after_integers | line_feeds;
        let (stopped, runs_on) = (!stops).overflowing_add(line_feeds << 1 | has_none);
        let ends = stopped & line_feeds & !after_integers;
        if ends != 0 {
            let end = BLOCK * number + ends.trailing_zeros() as usize;
            return Some(memrchr(b'\n', &text[..end]).map_or(0, |at| at + 1));
        }
        has_none = u64::from(runs_on) | line_feeds >> (BLOCK - 1);
    }
    None
}

/// Where `word` first stands in the text, in any case, and not within a longer word.
#[inline(always)]
pub fn find_word(text: &[u8], word: &[u8], vectors: Vectors) -> Option<usize> {
    let is_at = |at: usize| {
        let end = at + word.len();
        // A colour code ends in `m`.
        text[at..end].eq_ignore_ascii_case(word)
            && !text.get(end).is_some_and(u8::is_ascii_alphanumeric)
            && !text[..at]
                .last()
                .is_some_and(|&b| b.is_ascii_alphanumeric() && b != b'm')
    };
    let last = word.len() - 1;
    let places_of = |byte: u8, block: &[u8; BLOCK]| {
        vectors.mask(block, |bytes| {
            equal(bytes | u8x16::splat(CASE_BIT), byte | CASE_BIT)
        })
    };
    // The first and the last byte of the word are tested at 64 places at a time.
    let starts = text.as_chunks::<BLOCK>().0;
    let ends = text.get(last..)?.as_chunks::<BLOCK>().0;
    for (block, (starts, ends)) in starts.iter().zip(ends).enumerate() {
        let likely = set_bits(places_of(word[0], starts) & places_of(word[last], ends));
        for at in likely {
            if is_at(BLOCK * block + at) {
                return Some(BLOCK * block + at);
            }
        }
    }
    (BLOCK * ends.len()..text.len() - last).find(|&at| is_at(at))
}

#[test]
fn no_line_without_an_integer_is_passed_over() {
    let mut rng = fastrand::Rng::with_seed(1);
    let pieces = ["12", " 3 ", " 45\n", " ", "a", "a long word or two", "\n"];
    let mut passed_over = 0;
    for _ in 0..5000 {
        let piece = |_| pieces[rng.usize(..pieces.len())];
        let text: String = (0..60).map(piece).chain(["\n"]).collect();
        let start = first_line_without_integer(text.as_bytes(), Vectors::default());
        for line in text[..start.unwrap_or(text.len())].lines() {
            let is_integer = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
            assert!(line.split_whitespace().any(is_integer), "{text}");
            passed_over += 1;
        }
    }
    assert!(passed_over > 5000);
}
