//! Fits text into a number of screen columns, by wrapping it or by dropping its middle.
//!
//! The text must have been escaped, so that any terminal code in it is one of our colours.

use unicode_width::UnicodeWidthChar;

const ESCAPE: char = '\x1b';
const ELLIPSIS: char = '…';
const ZERO_WIDTH_JOINER: char = '\u{200d}';
/// This asks for the character before it to be drawn as an emoji, which is wide.
const EMOJI_SELECTOR: char = '\u{fe0f}';

/// A piece of text that must not be split: a colour code, or a character with all that modifies it.
struct Glyph<'a> {
    text: &'a str,
    width: usize,
}

impl<'a> Glyph<'a> {
    fn at_start_of(text: &'a str) -> Option<Self> {
        let mut chars = text.chars();
        let first = chars.next()?;
        if first == ESCAPE {
            let text = text.split_inclusive('m').next()?;
            return Some(Self { text, width: 0 });
        }
        let mut len = first.len_utf8();
        let mut width = first.width().unwrap_or(0);
        let mut previous = first;
        for c in chars {
            let completes_flag = len == first.len_utf8() && is_flag_half(first) && is_flag_half(c);
            let is_attached = c.width() == Some(0)
                || previous == ZERO_WIDTH_JOINER
                || is_skin_tone(c)
                || completes_flag;
            if c == ESCAPE || !is_attached {
                break;
            }
            // Some terminals draw each part of a joined emoji, so there must be room for them all.
            width = match c {
                EMOJI_SELECTOR => width.max(2),
                _ => width + c.width().unwrap_or(0),
            };
            len += c.len_utf8();
            previous = c;
        }
        let text = &text[..len];
        Some(Self { text, width })
    }
}

fn is_flag_half(c: char) -> bool {
    matches!(c, '\u{1f1e6}'..='\u{1f1ff}')
}

fn is_skin_tone(c: char) -> bool {
    matches!(c, '\u{1f3fb}'..='\u{1f3ff}')
}

fn glyphs(mut text: &str) -> impl Iterator<Item = Glyph<'_>> {
    std::iter::from_fn(move || {
        let glyph = Glyph::at_start_of(text)?;
        text = &text[glyph.text.len()..];
        Some(glyph)
    })
}

/// How many screen columns the text takes.
pub fn screen_width(text: &str) -> usize {
    glyphs(text).map(|glyph| glyph.width).sum()
}

/// Splits the text into lines of at most `columns`. A character that is wider gets a line to itself.
pub fn wrap(mut text: &str, columns: usize) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let mut len = 0;
        let mut width = 0;
        for glyph in glyphs(text) {
            width += glyph.width;
            if width > columns && len > 0 {
                break;
            }
            len += glyph.text.len();
        }
        let (line, rest) = text.split_at(len);
        text = rest;
        (len > 0).then_some(line)
    })
}

/// Replaces the middle of a text that is wider than `columns` with `…`. All colour codes are kept.
pub fn drop_middle(text: &str, columns: usize) -> String {
    let full_width = screen_width(text);
    if full_width <= columns {
        return text.into();
    }
    let room = columns.saturating_sub(1);
    let mut short = String::new();
    let mut passed = 0;
    // This is known once the start has ended. The end gets all the room that the start leaves.
    let mut end_room = None;
    for glyph in glyphs(text) {
        if end_room.is_none() && passed + glyph.width > room / 2 {
            end_room = Some(room - passed);
            short.push(ELLIPSIS);
        }
        if end_room.is_none_or(|room| full_width - passed <= room) || glyph.text.starts_with(ESCAPE)
        {
            short.push_str(glyph.text);
        }
        passed += glyph.width;
    }
    short
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_never_splits_a_character() {
        let lines = |text, columns| wrap(text, columns).collect::<Vec<_>>();
        assert_eq!(lines("abcdefg", 3), ["abc", "def", "g"]);
        assert_eq!(lines("ab漢字c", 3), ["ab", "漢", "字c"]);
        assert_eq!(lines("ae\u{301}b", 2), ["ae\u{301}", "b"]);
        assert_eq!(lines("a🇫🇷🇮🇹", 2), ["a", "🇫🇷", "🇮🇹"]);
        assert_eq!(lines("a❤\u{fe0f}👍🏽", 2), ["a", "❤\u{fe0f}", "👍🏽"]);
        assert_eq!(lines("漢a", 0), ["漢", "a"]);
    }

    #[test]
    fn dropping_the_middle_keeps_both_ends_and_the_colours() {
        assert_eq!(drop_middle("abcdef", 6), "abcdef");
        assert_eq!(drop_middle("abcdefg", 6), "ab…efg");
        assert_eq!(drop_middle("一二三四五六", 7), "一…五六");
        assert_eq!(drop_middle("一二三四五六", 8), "一…五六");
        assert_eq!(drop_middle("abc", 1), "…");
        assert_eq!(drop_middle("\x1b[2mabc\x1b[0mde", 3), "\x1b[2ma…\x1b[0me");
    }
}
