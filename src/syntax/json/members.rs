//! A fast path that finds top-level members in a line which is one object, 64 bytes at a time.
//!
//! The walker takes a branch for each token, and where members vary from line to line the processor
//! guesses many of those wrongly. Here only brackets take branches. It accepts nothing that the walker
//! would call broken, and leaves anything unusual to it, such as an escape.

use std::ops::Range;

use wide::u8x16;

use super::strings::string_end;
use super::walk::{is_word_byte, word_end};
use crate::sys::vectors::{BLOCK, Vectors, first_bits};
use crate::text::scan::{PaddedText, equal, within};

/// The names that are looked for, each in its quotes.
pub struct TopMembers(Vec<Vec<u8>>);

/// Shifts masks by one byte, and carries the last bit of each into the next block.
#[derive(Default)]
struct Carry(u64);

impl Carry {
    /// Marks each byte that follows a marked one.
    #[inline(always)]
    fn after(&mut self, marks: u64) -> u64 {
        marks << 1 | std::mem::replace(&mut self.0, marks >> (BLOCK - 1))
    }

    /// Marks the bytes from each odd mark up to the next even one, as an opening quote and its text.
    #[inline(always)]
    fn between(&mut self, marks: u64, vectors: Vectors) -> u64 {
        let inside = vectors.running_parity(marks) ^ self.0;
        self.0 = (inside >> (BLOCK - 1)).wrapping_neg();
        inside
    }
}

/// The objects and arrays that are open. There is a bit for each, set for an array, under one more
/// set bit.
struct Nesting(u64);

/// What the brackets of one block do.
#[derive(Default)]
struct Brackets {
    /// The opening ones that have something inside, and those of them that are braces.
    filled: u64,
    filled_braces: u64,
    /// Where the innermost container changes from an object to an array, or back.
    kind_changes: u64,
    /// Where the line's own object becomes the innermost container, or stops being that.
    top_changes: u64,
}

impl Nesting {
    const OUTSIDE: u64 = 1;
    const TOP: u64 = 2;

    /// Follows the brackets at these places. It returns `None` if they do not match, or if the line's
    /// object closes before its end.
    #[inline(always)]
    fn follow(
        &mut self,
        mut places: u64,
        bytes: &[u8; BLOCK + 1],
        rest_len: usize,
    ) -> Option<Brackets> {
        let mut found = Brackets::default();
        let mut is_wrong = false;
        while places != 0 {
            let at = places.trailing_zeros() as usize;
            // The four brackets differ in two bits.
            let is_array = u64::from(bytes[at] & 0x20 == 0);
            let opens = bytes[at] & 2 != 0;
            let after = std::hint::select_unpredictable(opens, self.0 << 1 | is_array, self.0 >> 1);
            let filled = u64::from(opens & (bytes[at + 1] | 0x20 != b'}'));
            is_wrong |= !opens & (self.0 & 1 != is_array);
            is_wrong |= (after >> 62 != 0) | ((after <= Self::OUTSIDE) & (at + 1 != rest_len));
            found.filled |= filled << at;
            found.filled_braces |= (filled & !is_array) << at;
            found.kind_changes |= ((self.0 ^ after) & 1) << at;
            found.top_changes |= u64::from((self.0 == Self::TOP) | (after == Self::TOP)) << at;
            self.0 = after;
            places &= places - 1;
        }
        (!is_wrong).then_some(found)
    }
}

impl TopMembers {
    /// Returns `None` if some name could be written otherwise, or could lead into a member.
    pub fn new<'a>(names: impl Iterator<Item = &'a [u8]>) -> Option<Self> {
        let quoted = |name: &[u8]| {
            let is_plain =
                name.len() + 2 < BLOCK && !name.iter().any(|byte| b".\"\\".contains(byte));
            is_plain.then(|| [b"\"", name, b"\""].concat())
        };
        let names: Vec<_> = names.map(quoted).collect::<Option<_>>()?;
        (names.len() <= BLOCK).then_some(Self(names))
    }

    /// Gives `take` the number of each name that the line has, and its first value. It returns a bit
    /// for each such name, or `None` if the line needs the walker.
    #[inline(always)]
    pub fn find(
        &self,
        line: PaddedText<'_>,
        vectors: Vectors,
        mut take: impl FnMut(usize, Range<usize>),
    ) -> Option<u64> {
        line.text().starts_with(b"{\"").then_some(())?;
        let mut nesting = Nesting(Nesting::OUTSIDE);
        let [mut in_string, mut in_object, mut in_top, mut in_name] =
            [(); 4].map(|()| Carry::default());
        let [mut separator, mut word] = [(); 2].map(|()| Carry::default());
        let mut lead = Carry(1);
        let mut earlier_openings = 0;
        let mut found = 0;
        let mut base = 0;
        while base < line.len {
            let bytes: &[u8; BLOCK + 1] = line.buffer.get(base..)?.first_chunk()?;
            let block = bytes.first_chunk()?;
            let in_line = first_bits(line.len - base);
            let quotes = vectors.mask(block, |b| equal(b, b'"')) & in_line;
            let strings = in_string.between(quotes, vectors);
            let outside = in_line & !(strings | quotes);
            let colons = vectors.mask(block, |b| equal(b, b':')) & outside;
            let commas = vectors.mask(block, |b| equal(b, b',')) & outside;
            let opens = vectors.mask(block, |b| equal(b | u8x16::splat(0x20), b'{')) & outside;
            let closes = vectors.mask(block, |b| equal(b | u8x16::splat(0x20), b'}')) & outside;
            // Many writers put one space after each colon and comma.
            let gaps = vectors.mask(block, |b| equal(b, b' '))
                & separator.after(colons | commas)
                & outside;
            let words = outside & !(colons | commas | opens | closes | gaps);
            let word_starts = words & !word.after(words);
            let brackets = nesting.follow(opens | closes, bytes, line.len - base)?;

            // A name or a value starts after each separator and opening bracket, and nowhere else.
            let openings = quotes & strings;
            let due = lead.after(colons | commas | gaps | brackets.filled) & !gaps & in_line;
            let mut wrong = due ^ (openings | word_starts | opens);
            // In an object, one string lies between each brace or comma and the next colon.
            let name_starts =
                brackets.filled_braces | commas & in_object.between(brackets.kind_changes, vectors);
            let names = in_name.between(name_starts | colons, vectors);
            wrong |=
                names & (colons | words | closes | opens & !name_starts) | name_starts & !names;
            wrong |= words & !vectors.mask(block, is_word_byte)
                | word_starts & !vectors.mask(block, starts_usual_word);
            wrong |= vectors.mask(block, |b| equal(b, b'\\')) & in_line;
            if wrong != 0 {
                return None;
            }

            let top_colons = colons & in_top.between(brackets.top_changes, vectors);
            for (number, name) in self.0.iter().enumerate() {
                let mut ends = top_colons
                    & (openings << name.len() | earlier_openings >> (BLOCK - name.len()));
                // Few names of that length also end alike. The last block is not looked at again.
                ends &= vectors.mask(block, |b| equal(b, name[name.len() - 2])) << 2 | 0b11;
                while ends != 0 {
                    let colon = base + ends.trailing_zeros() as usize;
                    let written = &line.buffer[colon - name.len()..colon];
                    // Names are too short to be worth a call to `memcmp`.
                    if written.iter().zip(name).all(|(a, b)| a == b) && found >> number & 1 == 0 {
                        found |= 1 << number;
                        take(number, value_after(line, colon)?);
                    }
                    ends &= ends - 1;
                }
            }
            earlier_openings = openings;
            base += BLOCK;
        }
        (nesting.0 == Nesting::OUTSIDE).then_some(found)
    }
}

#[inline(always)]
fn starts_usual_word(b: u8x16) -> u8x16 {
    within(b, b'0', b'9') | equal(b, b'-') | equal(b, b't') | equal(b, b'f') | equal(b, b'n')
}

/// The string, number or constant after a colon, without any quotes.
#[inline(always)]
fn value_after(line: PaddedText<'_>, colon: usize) -> Option<Range<usize>> {
    let start = colon + 1 + usize::from(*line.buffer.get(colon + 1)? == b' ');
    match line.text().get(start)? {
        b'"' => Some(start + 1..string_end(line, start + 1, b'"')?.0),
        _ => Some(start..word_end(line, start)?),
    }
}

#[test]
fn masks_find_the_members_that_the_parser_finds() {
    use crate::syntax::names::NameSearch;
    use crate::syntax::value::Spelling;
    use crate::tuning::{FastPaths, Tuning};

    let mut rng = fastrand::Rng::with_seed(1);
    let mut careful = NameSearch::new(&Tuning {
        fast_paths: FastPaths::NONE,
        ..Tuning::DEFAULT
    });
    let ids = ["k", "ms"].map(|name| careful.add(name, false));
    let members = TopMembers::new(careful.names()).unwrap();
    let names = ["k", "ms", "k", "ms", "kk", "n", "a long name with k: in it"];
    let values = [
        "1",
        "-2.5e3",
        "null",
        "true",
        r#""""#,
        r#""a b""#,
        r#""k=1 {[,:""#,
        r#""a\"b""#,
        "{}",
        "[]",
        r#"{"k":1,"ms":[{"k":2}]}"#,
        r#"[1, "k", {"ms": 3}]"#,
    ];
    let mut accepted = 0;
    for _ in 0..50_000 {
        let gap = ["", " "][rng.usize(..2)];
        let count = rng.usize(2..12);
        let mut member = |_| {
            format!(
                r#""{}":{gap}{}"#,
                names[rng.usize(..names.len())],
                values[rng.usize(..values.len())]
            )
        };
        let inside: Vec<String> = (0..count).map(&mut member).collect();
        let mut bytes = format!("{{{}}}", inside.join(&format!(",{gap}"))).into_bytes();
        for _ in 0..rng.usize(..3) {
            let (at, piece) = (rng.usize(..bytes.len()), br#"{}[]",: x1"#[rng.usize(..10)]);
            bytes.splice(at..at + rng.usize(..2), rng.bool().then_some(piece));
        }
        let len = bytes.len();
        bytes.extend(br#""k":1}"#.repeat(12));
        let line = PaddedText {
            buffer: &bytes,
            len,
        };
        let mut found = [None, None];
        let take = |name: usize, span| found[name] = Some(span);
        if members.find(line, Vectors::default(), take) == Some(0b11) {
            careful.search_by_parsing(line);
            let plain = |id| {
                careful
                    .value(id)
                    .filter(|value| value.spelling == Spelling::Plain)
            };
            let expected = ids.map(|id| Some(plain(id)?.span.clone()));
            let is_in_doubt = careful.fault.is_some() || careful.rival().is_some();
            assert!(
                found == expected && !is_in_doubt,
                "{}",
                line.text().escape_ascii()
            );
            accepted += 1;
        }
    }
    assert!(accepted > 2000, "{accepted}");
}
