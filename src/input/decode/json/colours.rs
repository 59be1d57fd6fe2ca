//! Recognises the colour codes that `jq -C` and `grep --color` put between the tokens of JSON.
//!
//! They hold a `[`, so they must go before brackets are counted. `clean` cannot do that, because it
//! needs whole lines, and an array on one line may be of any length.

pub const ESCAPE: u8 = 0x1b;
/// A code for two 24-bit colours and a few styles is shorter than this.
const LONGEST_CODE: usize = 64;

/// What some text starts with.
#[derive(PartialEq)]
pub enum ColourCode {
    /// A code of this length.
    Whole(usize),
    /// Only more text can tell.
    Unfinished,
    Absent,
}

pub fn colour_code(text: &[u8]) -> ColourCode {
    for (at, &byte) in text.iter().enumerate() {
        match (at, byte) {
            (0, ESCAPE) | (1, b'[') | (2..LONGEST_CODE, b'0'..=b';') => {}
            (2.., b'm' | b'K') => return ColourCode::Whole(at + 1),
            _ => return ColourCode::Absent,
        }
    }
    ColourCode::Unfinished
}

/// The lengths of a text after its colours were dropped.
pub struct Uncoloured {
    pub len: usize,
    /// The bytes after this many may be the start of a code.
    pub settled_len: usize,
}

/// Drops the colour codes in place.
pub fn drop_colours(text: &mut [u8]) -> Uncoloured {
    let mut kept = 0;
    let mut from = 0;
    loop {
        let next = memchr::memchr(ESCAPE, &text[from..]).map_or(text.len(), |len| from + len);
        if kept != from {
            text.copy_within(from..next, kept);
        }
        kept += next - from;
        match colour_code(&text[next..]) {
            ColourCode::Whole(len) => from = next + len,
            ColourCode::Absent => {
                text[kept] = ESCAPE;
                kept += 1;
                from = next + 1;
            }
            ColourCode::Unfinished => {
                text.copy_within(next.., kept);
                return Uncoloured {
                    len: kept + text.len() - next,
                    settled_len: kept,
                };
            }
        }
    }
}
