//! Goes over a line once, to collect its pairs and to match its brackets.

use std::ops::Range;

use super::parts::{Form, Group, Outline, Pair, Separator, WHOLE_LINE};
use crate::syntax::json::{closing_bracket, starts_object, string_end};
use crate::syntax::names::marks::{
    PairValue, array_before, brackets, is_name_byte, pair_around, plain_name_start,
};
use crate::text::blanks::is_blank;
use crate::text::scan::{PaddedText, before, byte_at, equal, run_start};

impl Outline {
    /// Makes this the outline of `line`. `walk_object` is given the start of each JSON object, and
    /// returns its end if it is whole.
    pub fn read(&mut self, line: PaddedText<'_>, walk_object: impl FnMut(usize) -> Option<usize>) {
        self.pairs.clear();
        self.open_groups.clear();
        self.groups.clear();
        self.groups.push(Group {
            close: Some(line.len),
            ..Group::default()
        });
        let scanner = Scanner {
            outline: self,
            line,
            open_counts: [0; 3],
            string: 0..0,
            after_last_sign: 0,
        };
        scanner.run(walk_object);
        self.relate(line);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Bracket {
    Round,
    Square,
    Curly,
}

impl Bracket {
    fn of(byte: u8) -> Self {
        match byte {
            b'(' | b')' => Self::Round,
            b'[' | b']' => Self::Square,
            _ => Self::Curly,
        }
    }
}

struct Scanner<'a> {
    outline: &'a mut Outline,
    line: PaddedText<'a>,
    /// How many brackets of each kind are open.
    open_counts: [usize; 3],
    /// The latest string that is in brackets but is no pair's value, with its quotes. The brackets
    /// in it are only text.
    string: Range<usize>,
    /// No name reaches back beyond this.
    after_last_sign: usize,
}

impl Scanner<'_> {
    fn run(mut self, mut walk_object: impl FnMut(usize) -> Option<usize>) {
        let line = self.line;
        let mut from = Some(0);
        while let Some(start) = from {
            let at = line.seek(start, |b| {
                brackets(b) | equal(b, b'=') | equal(b, b':') | equal(b, b'"') | equal(b, b'\'')
            });
            let Some(&byte) = line.text().get(at) else {
                return;
            };
            from = Some(at + 1);
            match byte {
                b'=' | b':' => from = self.sign(at),
                b'{' if starts_object(line, at) => from = self.object(at, &mut walk_object),
                _ if at < self.string.end => {}
                b'"' | b'\'' => self.quote(at),
                b'(' | b'[' | b'{' => self.open(at),
                _ => self.close(at),
            }
        }
    }

    fn current_group(&self) -> usize {
        let innermost = self.outline.open_groups.last();
        innermost.copied().unwrap_or(WHOLE_LINE)
    }

    fn open(&mut self, at: usize) {
        let parent = self.current_group();
        self.outline.open_groups.push(self.outline.groups.len());
        self.outline.groups.push(Group {
            open: at,
            parent,
            ..Group::default()
        });
        self.open_counts[Bracket::of(self.line.text()[at]) as usize] += 1;
    }

    /// Closes the innermost bracket of the same kind. Any others inside that one never close.
    fn close(&mut self, at: usize) {
        let text = self.line.text();
        let mut kind = Bracket::of(text[at]);
        let innermost = self.outline.groups[self.current_group()].open;
        if self.current_group() != WHOLE_LINE
            && Bracket::of(text[innermost]) != kind
            && is_interval(text, innermost, at)
        {
            kind = Bracket::of(text[innermost]);
        }
        if self.open_counts[kind as usize] == 0 {
            return;
        }
        while let Some(index) = self.outline.open_groups.pop() {
            let group = &mut self.outline.groups[index];
            let opener = Bracket::of(text[group.open]);
            self.open_counts[opener as usize] -= 1;
            if opener == kind {
                group.close = Some(at);
                return;
            }
        }
    }

    /// Notes the string that starts here, unless the quote is only an apostrophe or an inch mark.
    fn quote(&mut self, at: usize) {
        let text = self.line.text();
        if self.current_group() != WHOLE_LINE
            && may_open_string(text, at)
            && let Some((end, _)) = string_end(self.line, at + 1, text[at])
            && b")]},;:. \t".contains(&byte_at(text, end + 1))
        {
            self.string = at..end + 1;
        }
    }

    /// Passes over a JSON object. It returns where the scan goes on, unless the line ends first.
    fn object(&mut self, at: usize, walk: impl FnOnce(usize) -> Option<usize>) -> Option<usize> {
        // No name leads to the members of an array's objects.
        if let Some(array) = array_before(self.line.text(), at) {
            return closing_bracket(self.line, array);
        }
        let end = walk(at).or_else(|| Some(closing_bracket(self.line, at)? + 1))?;
        if at >= self.string.end {
            let parent = self.current_group();
            self.outline.groups.push(Group {
                open: at,
                close: Some(end - 1),
                parent,
                ..Group::default()
            });
        }
        Some(end)
    }

    /// Adds the pair that has its sign here, if there is one. It returns where the scan goes on,
    /// unless the line was cut short within the value.
    fn sign(&mut self, at: usize) -> Option<usize> {
        let text = self.line.text();
        let is_in_string = at < self.string.end;
        let has_open_brace = self.open_counts[Bracket::Curly as usize] > 0;
        let sides = pair_around(text, at);
        let name_end = sides.as_ref().map_or(at, |sides| sides.name_end);
        let value_start = sides.as_ref().map_or(at + 1, |sides| sides.value_start);
        let may_be_in_dict = text[at] == b':' && has_open_brace && !is_in_string;
        let form = match sides {
            _ if may_be_in_dict && at == self.string.end && text[at - 1] == b'\'' => {
                Form::QuotedName
            }
            Some(_) if text[at] == b'=' => Form::Equals,
            Some(_) => Form::Colon,
            None if may_be_in_dict && is_tight_pair(text, at) => Form::TightColon,
            None => return Some(at + 1),
        };
        let value = match PairValue::at(self.line, value_start) {
            // In `Err("expected: ")`, the quote ends a string, and starts no value.
            _ if value_start + 1 == self.string.end => return Some(at + 1),
            Some(value) => value,
            None if sides.is_some() => return None,
            None => PairValue::Bare(value_start),
        };
        let name_start = if name_end == self.string.end {
            self.string.start
        } else {
            let floor = self.after_last_sign.min(name_end);
            let is_in_name = |byte: &u8| !matches!(byte, b' ' | b'\t' | b',' | b';');
            let floor = floor.max(self.after_opener().min(name_end));
            floor + run_start(&text[floor..], name_end - floor, is_in_name)
        };
        let resume = match &value {
            PairValue::Quoted(value) => value.span.end + 1,
            PairValue::Bare(_) => at + 1,
        };
        self.after_last_sign = resume;
        let pair = Pair {
            name: name_start..name_end,
            form,
            value,
            is_after_opener: self.current_group() != WHOLE_LINE,
            separator: self.separator_before(name_start),
            group: self.current_group(),
            is_stray: is_in_string,
            next: None,
            word_end: resume,
            is_in_word: false,
            follows_word: false,
            is_empty: false,
            joining_comma: None,
        };
        self.outline.pairs.push(pair);
        Some(resume)
    }

    /// Where the inside of the current group starts.
    fn after_opener(&self) -> usize {
        let innermost = self.outline.open_groups.last();
        innermost.map_or(0, |&index| self.outline.groups[index].open + 1)
    }

    fn separator_before(&self, name_start: usize) -> Separator {
        let text = self.line.text();
        let previous_end = run_start(text, name_start, is_blank);
        let has_blank = previous_end < name_start;
        match before(text, previous_end, 1) {
            _ if previous_end == self.after_opener() => Separator::Opener,
            b',' if has_blank => Separator::CommaAndBlank,
            b',' => Separator::Comma,
            _ if has_blank => Separator::Blank,
            _ => Separator::Other,
        }
    }
}

/// Whether the quote at `at` stands where a string could start.
pub fn may_open_string(text: &[u8], at: usize) -> bool {
    // Python and Rust put a letter before some strings, as in `b'…'`.
    let prefix_len = usize::from(matches!(before(text, at, 1), b'b' | b'r' | b'u'));
    b"([{,=: \t".contains(&before(text, at, prefix_len + 1))
}

/// Whether the colon is that of `Len:4`, and not of a time, a URL or a path such as `std::io`.
fn is_tight_pair(text: &[u8], colon: usize) -> bool {
    let start = plain_name_start(text, colon);
    let first = text[start];
    (is_name_byte(first) && !first.is_ascii_digit() && first != b'.')
        && b"{[(, \t".contains(&before(text, start, 1))
        && match text[colon + 1..] {
            [b'/', b'/', ..] => false,
            // Go prints the address `:80` as `Addr::80`.
            [b':', next, ..] => !next.is_ascii_alphabetic() && !b"_{<".contains(&next),
            _ => true,
        }
}

/// Whether two brackets of different kinds hold a half-open interval, such as `[0, 1)`.
fn is_interval(text: &[u8], open: usize, close: usize) -> bool {
    let is_in_bounds = |byte: &u8| byte.is_ascii_digit() || b"+-., ".contains(byte);
    text[open] != b'{'
        && text[close] != b'}'
        && run_start(text, close, is_in_bounds) == open + 1
        && text[open..close].contains(&b',')
}
