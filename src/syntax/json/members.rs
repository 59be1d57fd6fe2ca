//! A fast path that finds top-level members in a line which is one object, 64 bytes at a time.
//!
//! The walker takes a branch for each token, and where members vary from line to line the processor
//! guesses many of those wrongly. Here only brackets take branches. It accepts nothing that the walker
//! would call broken, and leaves anything unusual to it, such as an escape.

use std::hint::select_unpredictable;
use std::ops::Range;

use wide::u8x16;

use super::strings::string_end;
use super::walk::{is_word_byte, word_end};
use crate::sys::cpu::window;
use crate::sys::vectors::{BLOCK, Vectors, set_bits};
use crate::text::scan::{PaddedText, Prefix, equal, within};

/// Each block starts with the last two bytes of the one before. So the masks show what comes before
/// each of its *fresh* bytes, and little has to be carried over.
const STEP: usize = BLOCK - 2;
const FRESH: u64 = !0b11;

/// The name of a member that is looked for.
pub struct MemberName {
    /// The name in its quotes.
    quoted: Prefix,
    first_letters: u8x16,
}

impl MemberName {
    /// Returns `None` if the name is empty or long, needs an escape, or has a dot and so may be a path.
    pub fn new(name: &[u8]) -> Option<Self> {
        (!name.iter().any(|byte| b".\"\\".contains(byte))).then_some(())?;
        Some(Self {
            quoted: Prefix::new(&[b"\"", name, b"\""].concat())?,
            first_letters: u8x16::splat(*name.first()?),
        })
    }
}

/// Where the top-level members of one line start. There is a mask for each block, which has a bit for
/// the opening quote of each name.
#[derive(Default)]
pub struct TopMembers(Vec<u64>);

impl TopMembers {
    /// Checks a line and marks its members, or returns `None` if it needs the walker.
    #[inline(always)]
    pub fn mark(&mut self, line: PaddedText<'_>, vectors: Vectors) -> Option<()> {
        line.text().starts_with(b"{\"").then_some(())?;
        self.0.clear();
        let mut nesting = Nesting::TOP;
        let (mut in_string, mut in_name) = (0, 0b10);
        let mut base = 0;
        while base < line.len {
            let block = window(line.buffer, base)?;
            let quotes = vectors.mask(block, |b| equal(b, b'"'));
            // Each opening quote, and the text after it.
            let strings = vectors.running_parity(quotes) ^ in_string;
            let outside = !(strings | quotes);
            let colons = vectors.mask(block, |b| equal(b, b':')) & outside;
            let separators = colons | vectors.mask(block, |b| equal(b, b',')) & outside;
            // A square bracket differs from its brace only in the bit that makes a letter small.
            let opens = vectors.mask(block, |b| equal(b | u8x16::splat(0x20), b'{')) & outside;
            let closes = vectors.mask(block, |b| equal(b | u8x16::splat(0x20), b'}')) & outside;
            let braces = vectors.mask(block, |b| equal(b & u8x16::splat(0x20), 0x20));
            // Many writers put one space after each colon and comma.
            let gaps = vectors.mask(block, |b| equal(b, b' ')) & separators << 1;
            let words = outside & !(separators | opens | closes | gaps);
            let containers = nesting.follow(opens & FRESH, closes & FRESH, braces);

            // A name or a value starts after each separator and opening bracket, and nowhere else.
            let word_starts = words & !(words << 1);
            let starts = quotes & strings | word_starts | opens;
            let mut wrong = starts ^ ((separators | gaps) << 1 & !gaps | opens << 1 & !closes);
            wrong |= closes & (braces ^ containers.in_object);

            // In an object, what follows no colon is a name, and a colon follows just those. Adding a
            // bit at a name's opening quote carries it to the closing one.
            let after_colons = (colons | colons << 1 & gaps) << 1;
            let name_starts = starts & containers.in_object & !after_colons & FRESH;
            let names = strings ^ strings.wrapping_add(name_starts | in_name);
            wrong |= name_starts & !quotes | colons ^ (names & !strings) << 1;

            wrong |= vectors.mask(block, |b| equal(b, b'\\'));
            if words & containers.in_line & !vectors.mask(block, |b| within(b, b'0', b'9')) != 0 {
                wrong |= words & !vectors.mask(block, is_word_byte)
                    | word_starts & !vectors.mask(block, starts_usual_word);
            }
            (wrong & containers.in_line == 0).then_some(())?;

            self.0.push(names & quotes & strings & containers.at_top);
            if !nesting.is_followed() {
                let end = base + BLOCK - containers.in_line.leading_zeros() as usize;
                return (nesting == Nesting::OUTSIDE && end == line.len).then_some(());
            }
            in_string = all_if(strings >> (STEP - 1) & 1 == 1);
            in_name = names >> STEP & 0b10;
            base += STEP;
        }
        None
    }

    /// The first value of this name in the line that was marked, without any quotes, if it is a string,
    /// a number or a constant.
    #[inline(always)]
    pub fn value_of(
        &self,
        name: &MemberName,
        line: PaddedText<'_>,
        vectors: Vectors,
    ) -> Option<Range<usize>> {
        let len = name.quoted.len();
        for (number, &starts) in self.0.iter().enumerate() {
            let base = number * STEP;
            let window: &[u8; 2 * BLOCK] = window(line.buffer, base)?;
            // Few names start with the same letter and are as long.
            let likely = starts
                & vectors.mask(window[1..].first_chunk()?, |b| {
                    b.simd_eq(name.first_letters)
                })
                & vectors.mask(window[len.checked_sub(1)?..].first_chunk()?, |b| {
                    equal(b, b'"')
                });
            for at in set_bits(likely) {
                if name.quoted.starts(window[at..].first_chunk()?, vectors) {
                    return value_after(line, base + at + len);
                }
            }
        }
        None
    }
}

/// The objects and arrays that are open. There is a bit for each, set for an object, under one more
/// set bit.
#[derive(Clone, Copy, PartialEq)]
struct Nesting(u64);

/// What the bytes of one block lie in. A bracket counts as lying in what the byte before it does.
struct Containers {
    /// The fresh bytes, up to the brace that closes the line's object.
    in_line: u64,
    /// Those whose innermost container is an object, and those for which it is the line's own.
    in_object: u64,
    at_top: u64,
}

impl Nesting {
    const OUTSIDE: Self = Self(0b1);
    const TOP: Self = Self(0b11);

    /// Whether the line's object is still open, and the word has room for all that is inside it.
    #[inline(always)]
    fn is_followed(self) -> bool {
        self.0 as i64 > Self::OUTSIDE.0 as i64
    }

    /// Follows the brackets of one block.
    #[inline(always)]
    fn follow(&mut self, opens: u64, closes: u64, braces: u64) -> Containers {
        let mut containers = Containers {
            in_line: FRESH,
            in_object: all_if(self.0 & 1 == 1),
            at_top: all_if(*self == Self::TOP),
        };
        let mut brackets = opens | closes;
        while brackets != 0 {
            let so_far = brackets ^ (brackets - 1);
            let bracket = brackets & so_far;
            let deeper = self.0 << 1 | u64::from(braces & bracket != 0);
            self.0 = select_unpredictable(opens & bracket != 0, deeper, self.0 >> 1);
            if !self.is_followed() {
                containers.in_line &= so_far;
                containers.at_top &= so_far;
                break;
            }
            containers.in_object =
                containers.in_object & so_far | all_if(self.0 & 1 == 1) & !so_far;
            containers.at_top = containers.at_top & so_far | all_if(*self == Self::TOP) & !so_far;
            brackets ^= bracket;
        }
        containers
    }
}

#[inline(always)]
fn all_if(condition: bool) -> u64 {
    u64::from(condition).wrapping_neg()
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
    let wanted = [b"k", &b"ms"[..]].map(|name| MemberName::new(name).unwrap());
    let mut members = TopMembers::default();
    let names = [
        "k",
        "ms",
        "k",
        "ms",
        "kk",
        "mm",
        "n",
        "a long name with k: in it",
    ];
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
        "[[[],[1]],{}]",
    ];
    let mut accepted = 0;
    for _ in 0..50_000 {
        let gap = ["", " "][rng.usize(..2)];
        let count = rng.usize(2..20);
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
        bytes.extend(br#""k":1}"#.repeat(24));
        let line = PaddedText {
            buffer: &bytes,
            len,
        };
        let vectors = [Vectors::default(), Vectors::new(&Tuning::DEFAULT)][rng.usize(..2)];
        let is_marked = members.mark(line, vectors).is_some();
        let found = wanted
            .each_ref()
            .map(|name| members.value_of(name, line, vectors));
        if is_marked && found.iter().all(Option::is_some) {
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
