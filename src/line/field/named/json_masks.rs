//! A fast path for JSON whose members vary: it checks an object's grammar with bit masks.
//!
//! A walk stops at every name and value, and the processor cannot guess what comes next. Here each
//! kind of token in a block is a mask. Shifting a mask gives the places that follow such tokens, so
//! one comparison checks a rule for the whole block. Only the members that may be wanted are walked.
//!
//! It accepts a little less than [`walk_object`](super::json::walk_object) does, and never more.

use std::hint::select_unpredictable;

use wide::u8x16;

use super::json::is_word_byte;
use crate::sys::vectors::{BLOCK, Vectors, first_bits};
use crate::text::scan::{PaddedText, equal, escaping_backslashes, within};

/// The bit by which a brace differs from its square bracket.
const BRACE_BIT: u8 = 0x20;

/// Returns where the object that opens at `start` ends, if it is surely whole.
///
/// `members` is set to the opening quotes of the object's own members whose names start with one of
/// `first_bytes`.
#[inline(always)]
pub fn check_object(
    line: PaddedText<'_>,
    start: usize,
    first_bytes: &[u8],
    members: &mut Vec<usize>,
    vectors: Vectors,
) -> Option<usize> {
    members.clear();
    let mut tokenizer = Tokenizer::default();
    let mut nesting = Nesting::OUTSIDE;
    let mut grammar = Grammar::default();
    let mut base = start;
    while base < line.len {
        let window: &[u8; BLOCK + 1] = line.buffer[base..].first_chunk()?;
        let block = window.first_chunk()?;
        let tokens = tokenizer.read(block, vectors);
        let levels = nesting.read(block, &tokens)?;
        let checked = grammar.check(&tokens, levels.in_array);
        let in_object = first_bits(levels.end.unwrap_or(BLOCK));
        if checked.faults & in_object != 0 {
            return None;
        }

        let next_bytes = window.last_chunk()?;
        let mut before_first_bytes = 0;
        for &first in first_bytes {
            before_first_bytes |= vectors.mask(next_bytes, |b| equal(b, first));
        }
        let mut names = checked.names & levels.at_top & before_first_bytes & in_object;
        while names != 0 {
            members.push(base + names.trailing_zeros() as usize);
            names &= names - 1;
        }
        if let Some(end) = levels.end {
            return Some(base + end).filter(|&end| end <= line.len);
        }
        base += BLOCK;
    }
    None
}

/// Moves each bit to the byte after its own. The last bit of a block waits here for the next block.
#[derive(Default)]
struct Shift(u64);

impl Shift {
    #[inline(always)]
    fn after(&mut self, bits: u64) -> u64 {
        bits << 1 | std::mem::replace(&mut self.0, bits >> (BLOCK - 1))
    }

    /// Moves each bit that starts a run on to the byte after that run. Adding carries it there.
    #[inline(always)]
    fn past(&mut self, runs: u64, bits: u64) -> u64 {
        let (sum, has_overflowed) = runs.overflowing_add(bits | self.0);
        self.0 = has_overflowed.into();
        sum & !runs
    }

    /// Moves each bit to the next byte that is not one of the `spaces`.
    #[inline(always)]
    fn next_token(&mut self, bits: u64, spaces: u64) -> u64 {
        let next = self.past(spaces, bits << 1);
        self.0 |= bits >> (BLOCK - 1);
        next
    }
}

/// What the bytes of a block are. Those within a string are nothing else.
struct Tokens {
    /// The opening quote of each string, and its inside.
    strings: u64,
    quotes: u64,
    openers: u64,
    closers: u64,
    colons: u64,
    commas: u64,
    spaces: u64,
    /// Any other bytes make *words*, which should be numbers and constants.
    word_starts: u64,
    after_words: u64,
    /// The bytes of words that no number or constant has in such a place.
    bad_bytes: u64,
}

#[derive(Default)]
struct Tokenizer {
    /// All bits are set if the last block ended within a string, and none otherwise.
    in_string: u64,
    escapes: Shift,
    words: Shift,
}

impl Tokenizer {
    #[inline(always)]
    fn read(&mut self, block: &[u8; BLOCK], vectors: Vectors) -> Tokens {
        let places_of = |byte: u8| vectors.mask(block, |b| equal(b, byte));
        let places_of_either =
            |brace: u8| vectors.mask(block, |b| equal(b | u8x16::splat(BRACE_BIT), brace));
        let escapes = escaping_backslashes(places_of(b'\\') & !self.escapes.0);
        let quotes = places_of(b'"') & !self.escapes.after(escapes);
        let strings = vectors.running_parity(quotes) ^ self.in_string;
        self.in_string = (strings >> (BLOCK - 1)).wrapping_neg();

        let outside = !(strings | quotes);
        let openers = places_of_either(b'{') & outside;
        let closers = places_of_either(b'}') & outside;
        let colons = places_of(b':') & outside;
        let commas = places_of(b',') & outside;
        let spaces = places_of(b' ') & outside;
        let words = outside & !(openers | closers | colons | commas | spaces);
        let after_word_bytes = self.words.after(words);
        let word_starts = words & !after_word_bytes;
        let may_start_word = vectors.mask(block, |b| {
            let constants = equal(b, b't') | equal(b, b'f') | equal(b, b'n');
            within(b, b'0', b'9') | equal(b, b'-') | constants
        });
        Tokens {
            strings,
            quotes,
            openers,
            closers,
            colons,
            commas,
            spaces,
            word_starts,
            after_words: after_word_bytes & !words,
            bad_bytes: words & !vectors.mask(block, is_word_byte) | word_starts & !may_start_word,
        }
    }
}

/// The brackets that are open, as a stack of bits with 1 for an array. Above them is one more 1.
#[derive(Clone, Copy, PartialEq)]
struct Nesting(u64);

/// What each byte of a block lies in. An opening bracket lies in what it opens.
struct Levels {
    in_array: u64,
    /// The bytes that are directly in the outermost object.
    at_top: u64,
    /// Where that object ends, if it does so in this block.
    end: Option<usize>,
}

impl Nesting {
    const OUTSIDE: Self = Self(0b1);
    const AT_TOP: Self = Self(0b10);

    /// Returns `None` if a bracket is closed by the other kind, or if the stack is full.
    #[inline(always)]
    fn read(&mut self, block: &[u8; BLOCK], tokens: &Tokens) -> Option<Levels> {
        let mut in_array = (self.0 & 1).wrapping_neg();
        let mut at_top = u64::from(*self == Self::AT_TOP).wrapping_neg();
        let mut end = None;
        let mut brackets = tokens.openers | tokens.closers;
        while brackets != 0 {
            let at = brackets.trailing_zeros() as usize;
            let opens = tokens.openers >> at & 1;
            let is_square = u64::from(block[at] & BRACE_BIT == 0);
            let is_mismatched = !opens & (self.0 ^ is_square) & 1;
            if is_mismatched | self.0 >> (u64::BITS - 1) != 0 {
                return None;
            }
            self.0 = select_unpredictable(opens == 1, self.0 << 1 | is_square, self.0 >> 1);
            if *self == Self::OUTSIDE {
                end = Some(at + 1);
                break;
            }
            let before = first_bits(at);
            in_array = in_array & before | (self.0 & 1).wrapping_neg() << at;
            at_top = at_top & before | u64::from(*self == Self::AT_TOP).wrapping_neg() << at;
            brackets &= brackets - 1;
        }
        Some(Levels {
            in_array,
            at_top,
            end,
        })
    }
}

/// What the last block left to be checked. Each field leads on from one kind of token.
#[derive(Default)]
struct Grammar {
    opener: Shift,
    before_name: Shift,
    /// This one leads from the quote that opens a name to the one that closes it.
    name_start: Shift,
    name_end: Shift,
    before_value: Shift,
    value_end: Shift,
    after_value: Shift,
}

struct Checked {
    /// The opening quotes of the names of members.
    names: u64,
    /// The tokens that may not stand where they do.
    faults: u64,
}

impl Grammar {
    /// Every token but the first follows some other, so it is enough to check what follows each kind.
    #[inline(always)]
    fn check(&mut self, tokens: &Tokens, in_array: u64) -> Checked {
        let Tokens {
            strings,
            quotes,
            openers,
            closers,
            colons,
            commas,
            spaces,
            word_starts,
            after_words,
            bad_bytes,
        } = *tokens;
        let opening_quotes = quotes & strings;
        let empty_ends = self.opener.next_token(openers, spaces) & closers;
        let before_items = openers | commas;

        let name_places = self
            .before_name
            .next_token(before_items & !in_array, spaces);
        let names = name_places & opening_quotes;
        let name_ends = self.name_start.past(strings, names);
        let colon_places = self.name_end.next_token(name_ends, spaces);
        let value_places = self
            .before_value
            .next_token(before_items & in_array | colons, spaces);
        let value_ends = quotes & !strings & !name_ends | closers;
        let after_values = self.value_end.after(value_ends) | after_words;
        let separator_places = self.after_value.past(spaces, after_values);

        let faults = name_places & !(names | empty_ends)
            | colon_places & !colons
            | value_places & !(opening_quotes | word_starts | openers | empty_ends)
            | separator_places & !(commas | closers)
            | bad_bytes;
        Checked { names, faults }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::line::field::FieldValue;
    use crate::line::field::named::json::{Visitor, walk_object};

    /// Counts the names of the outermost object that start with `a`.
    struct Names(usize);

    impl Visitor for Names {
        type Context = bool;

        fn enter(&mut self, is_at_top: bool, name: &[u8]) -> bool {
            self.0 += usize::from(is_at_top && name.starts_with(b"a"));
            false
        }

        fn leave(&mut self, _: bool, _: FieldValue, _: usize) {}
    }

    fn list(rng: &mut Rng, mut item: impl FnMut(&mut Rng) -> String) -> String {
        let items: Vec<_> = (0..rng.usize(..5)).map(|_| item(rng)).collect();
        items.join([",", ", ", "  ,   "][rng.usize(..3)])
    }

    fn object(rng: &mut Rng, depth: u8) -> String {
        let member = |rng: &mut Rng| {
            let name = ["a", "ab", "b", "", r#"b\""#][rng.usize(..5)];
            let colon = [":", ": ", " :"][rng.usize(..3)];
            format!("\"{name}\"{colon}{}", value(rng, depth))
        };
        format!("{{{}}}", list(rng, member))
    }

    fn value(rng: &mut Rng, depth: u8) -> String {
        let plain = ["1", "-2.5e+3", "true", "null", r#""a\\""#, r#""\"}:, [""#];
        match rng.u8(..8) {
            0 if depth < 4 => object(rng, depth + 1),
            1 if depth < 4 => format!("[{}]", list(rng, |rng| value(rng, depth + 1))),
            2 => format!("\"{}\"", "a".repeat(rng.usize(..140))),
            _ => plain[rng.usize(..plain.len())].into(),
        }
    }

    #[test]
    fn masks_accept_whole_objects_and_nothing_that_a_walk_refuses() {
        let mut rng = Rng::with_seed(1);
        for round in 0..60_000 {
            let mut text = object(&mut rng, 0).into_bytes();
            let changes = rng.usize(..3);
            for _ in 0..changes {
                let at = rng.usize(1..text.len().max(2));
                let new = rng.choice(*b"{}[]\",: \\1x\t").filter(|_| rng.bool());
                let old_len = usize::from(rng.bool() && at < text.len());
                text.splice(at..at + old_len, new);
            }
            let len = text.len();
            text.extend(br#"1]}"}"#.iter().cycle().skip(round % 5).take(BLOCK + 1));
            let line = PaddedText { buffer: &text, len };

            let mut names = Names(0);
            let walked = walk_object(line, 0, 1, true, &mut names).ok();
            let vectors = [Vectors::default(), Vectors::new(&crate::Tuning::DEFAULT)][round % 2];
            let mut members = Vec::new();
            let end = check_object(line, 0, b"a", &mut members, vectors);
            let shown = line.text().escape_ascii();
            assert!(end == walked || (end.is_none() && changes > 0), "{shown}");
            if end.is_some() {
                assert_eq!(members.len(), names.0, "{shown}");
            }
        }
    }
}
