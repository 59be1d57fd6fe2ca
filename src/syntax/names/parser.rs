//! Finds the wanted names among the members and pairs of one line.
//!
//! The general way makes an outline of the line. Most JSON and logfmt lines are *flat*, though:
//! no pair is in brackets, and each wanted value is one word. A fast path reads those in one pass.

use std::ops::Range;

use super::marks::{PairValue, array_before, blanks, brackets, is_name_byte, openers, pair_around};
use super::members::{MemberSearch, NameTree};
use super::outline::{Form, Outline, Pair};
use super::wanted::{NameId, Precedence, Standing, WantedName};
use crate::syntax::json::{JsonFault, closing_bracket, starts_object, walk_object};
use crate::syntax::value::{FieldValue, without_end_punctuation};
use crate::text::blanks::is_blank;
use crate::text::scan::{PaddedText, before, byte_at, equal};

#[derive(Default)]
pub struct Parser {
    pub wanted: Vec<WantedName>,
    tree: NameTree,
    /// There is a bit for the last byte of each name, which rules out most pairs at once.
    last_bytes: u64,
    outline: Outline,
    /// What was wrong with the line's JSON, if anything.
    pub fault: Option<JsonFault>,
    /// A pair that has a required name too, but with the other sign and another value.
    pub rival: Option<Range<usize>>,
    /// Whether the line has such a pair at all, even with the same value.
    pub has_both_signs: bool,
    /// Whether the `a` of a wanted `a.b` could be a string or a pair in this line.
    pub may_have_holder: bool,
}

impl Parser {
    /// Adds a name to look for, unless it is wanted already.
    pub fn add(&mut self, name: &[u8], is_optional: bool) -> NameId {
        let known = self.wanted.iter().position(|wanted| wanted.name == name);
        let id = NameId(known.unwrap_or(self.wanted.len()));
        if known.is_none() {
            self.tree.add(name, id);
            self.last_bytes |= 1 << (name.last().unwrap_or(&0) % 64);
            self.wanted.push(WantedName::new(name));
        }
        self.wanted[id.0].is_required |= !is_optional;
        id
    }

    #[inline]
    fn forget_line(&mut self) {
        for wanted in &mut self.wanted {
            wanted.best.precedence = Precedence::NOT_FOUND;
        }
        self.fault = None;
        self.has_both_signs = false;
        self.may_have_holder = false;
    }

    /// The general way, which reads any line.
    #[inline(never)]
    pub fn parse(&mut self, line: PaddedText<'_>) {
        self.forget_line();
        self.may_have_holder = true;
        let mut outline = std::mem::take(&mut self.outline);
        outline.read(line, |start| self.search_object(line, start));
        for index in 0..self.wanted.len() {
            self.choose_pair(line, &outline, index);
        }
        self.outline = outline;
    }

    /// Offers a wanted name the best of its pairs, and looks for a rival to that one.
    fn choose_pair(&mut self, line: PaddedText<'_>, outline: &Outline, index: usize) {
        let text = line.text();
        let wanted = &mut self.wanted[index];
        let mut best: Option<&Pair> = None;
        let mut best_precedence = wanted.best.precedence;
        let mut rival = None;
        for pair in &outline.pairs {
            let Some(precedence) = precedence_of(text, outline, pair, &wanted.name) else {
                continue;
            };
            if precedence < best_precedence {
                best = Some(pair);
                best_precedence = precedence;
                rival = None;
            } else if precedence == best_precedence
                && precedence != Precedence::PAIR_IN_WORD
                && best.is_some_and(|best| !best.form.has_same_sign(pair.form))
            {
                rival.get_or_insert(pair);
            }
        }
        let Some(best) = best else { return };
        wanted.offer(outline.value(line, best), best_precedence);
        if let Some(rival) = rival.filter(|_| wanted.is_required) {
            self.has_both_signs = true;
            let value = outline.value(line, rival).span;
            if text[value.clone()] != text[wanted.best.value.span.clone()] {
                let quote_len = usize::from(matches!(rival.value, PairValue::Quoted(_)));
                let start = rival.name.end - wanted.name.len();
                self.rival.get_or_insert(start..value.end + quote_len);
            }
        }
    }

    /// Gives what [`Self::parse`] would give, or `None` if the line may not be flat.
    #[inline]
    pub fn parse_flat(&mut self, line: PaddedText<'_>) -> Option<()> {
        self.forget_line();
        let text = line.text();
        let mut has_pair_in_word = false;
        let mut may_stop_early = true;
        let mut from = 0;
        loop {
            let at = line.seek(from, |b| equal(b, b'=') | equal(b, b':') | openers(b));
            from = at + 1;
            match text.get(at) {
                None => break,
                // Most colons are those of a clock.
                Some(b':') if !is_blank(&byte_at(text, from)) => continue,
                Some(b'=' | b':') => {}
                Some(b'{') if starts_object(line, at) && array_before(text, at).is_none() => {
                    from = match self.search_object(line, at) {
                        Some(end) => end,
                        None => closing_bracket(line, at).map_or(line.len, |close| close + 1),
                    };
                    continue;
                }
                Some(_) => {
                    from = end_of_remark(line, at)?;
                    continue;
                }
            }
            let Some(sides) = pair_around(text, at) else {
                continue;
            };
            let Some(value) = PairValue::at(line, sides.value_start) else {
                break;
            };
            if let PairValue::Quoted(value) = &value {
                from = value.span.end + 1;
            }
            self.may_have_holder = true;
            if !self.may_end_name(text[sides.name_end - 1]) {
                continue;
            }
            let mut is_settled = may_stop_early;
            for wanted in &mut self.wanted {
                match start_of_name(&text[..sides.name_end], &wanted.name) {
                    None => {}
                    Some(start) if is_blank(&before(text, start, 1)) => {
                        if wanted.best.precedence > Precedence::PAIR {
                            wanted.offer(flat_value(line, &value)?, Precedence::PAIR);
                            wanted.sign = text[at];
                            may_stop_early &= wanted.sign == b'=';
                        } else if wanted.sign != text[at] {
                            return None;
                        }
                    }
                    Some(start) if is_separator(text[start - 1]) => return None,
                    Some(_) => has_pair_in_word = true,
                }
                is_settled &= wanted.is_found();
            }
            if is_settled && may_stop_early {
                if self.has_only_equals_from(line, from) {
                    return Some(());
                }
                may_stop_early = false;
            }
        }
        (!has_pair_in_word || self.wanted.iter().all(WantedName::is_found)).then_some(())
    }

    #[inline]
    pub fn may_end_name(&self, byte: u8) -> bool {
        self.last_bytes >> (byte % 64) & 1 == 1
    }

    /// Whether the rest of the line has no JSON, which would beat a pair, and no `name: value`,
    /// which would rival one.
    #[inline]
    fn has_only_equals_from(&self, line: PaddedText<'_>, mut from: usize) -> bool {
        let text = line.text();
        loop {
            let at = line.seek(from, |b| equal(b, b'{') | equal(b, b':'));
            match text.get(at) {
                None => return true,
                Some(b':')
                    if !is_blank(&byte_at(text, at + 1)) || !self.may_end_name(text[at - 1]) =>
                {
                    from = at + 1;
                }
                Some(_) => return false,
            }
        }
    }

    /// Returns where the object ends, if it is whole.
    fn search_object(&mut self, line: PaddedText<'_>, start: usize) -> Option<usize> {
        for wanted in &mut self.wanted {
            wanted.before_object = wanted.best.clone();
        }
        let mut search = MemberSearch {
            text: line.text(),
            wanted: &mut self.wanted,
            has_met_string: &mut self.may_have_holder,
        };
        let walked = walk_object(line, start, 1, MemberSearch::top(&self.tree), &mut search);
        if let Err(fault) = walked {
            // What was found in a broken object may be cut short, or belong to another line.
            for wanted in &mut self.wanted {
                wanted.best = wanted.before_object.clone();
            }
            self.fault = Some(fault);
        }
        walked.ok()
    }
}

/// How well a pair answers to a name, if it does at all.
#[inline]
fn precedence_of(text: &[u8], outline: &Outline, pair: &Pair, name: &[u8]) -> Option<Precedence> {
    if pair.form == Form::QuotedName && text[pair.name.start + 1..pair.name.end - 1] == *name {
        let depth = outline.depth(pair, false);
        return Some(Precedence::pair(depth, Standing::InBraces));
    }
    let start = start_of_name(&text[..pair.name.end], name)?;
    let previous = before(text, start, 1);
    let depth = outline.depth(pair, is_blank(&previous));
    let standing = match pair.form {
        Form::TightColon => Standing::InBraces,
        _ if is_blank(&previous) || is_separator(previous) => Standing::Alone,
        _ if previous == b':' && before(text, start, 2) != b':' && depth == 0 => {
            Standing::AfterLabel
        }
        _ => return Some(Precedence::PAIR_IN_WORD),
    };
    Some(Precedence::pair(depth, standing))
}

/// Where the name starts, if the text ends in it and it is not just the end of a longer name.
#[inline]
fn start_of_name(text: &[u8], name: &[u8]) -> Option<usize> {
    let start = text.len().checked_sub(name.len())?;
    // Names are too short to be worth a call to `memcmp`.
    if !text[start..].iter().zip(name).all(|(a, b)| a == b) {
        return None;
    }
    let is_part_of_name = match before(text, start, 1) {
        b' ' => false,
        // `size` does not match `max-size`, but it does match `--size`.
        b'-' => is_name_byte(before(text, start, 2)),
        previous => is_name_byte(previous),
    };
    (!is_part_of_name).then_some(start)
}

/// Whether a name that follows this byte stands alone, as it does after a blank.
#[inline]
fn is_separator(byte: u8) -> bool {
    matches!(byte, b'{' | b'(' | b'[' | b',' | b';' | b'|')
}

/// The value of a pair in a flat line, unless it has brackets or may be joined to other pairs.
#[inline]
fn flat_value(line: PaddedText<'_>, value: &PairValue) -> Option<FieldValue> {
    let start = match value {
        PairValue::Quoted(value) => return Some(value.clone()),
        PairValue::Bare(start) => *start,
    };
    let text = line.text();
    let mut end = line.seek(start, |b| blanks(b) | brackets(b) | equal(b, b','));
    if byte_at(text, end) == b',' {
        end = line.seek(end, |b| blanks(b) | brackets(b) | equal(b, b'='));
    }
    is_blank(&byte_at(text, end))
        .then(|| FieldValue::plain(without_end_punctuation(text, start..end)))
}

/// The end of brackets such as `[INFO]` or `[10:11:12]`, if they hold no pair and nothing nested.
fn end_of_remark(line: PaddedText<'_>, open: usize) -> Option<usize> {
    let text = line.text();
    let mut at = open;
    loop {
        at = line.seek(at + 1, |b| {
            brackets(b) | equal(b, b'=') | equal(b, b':') | equal(b, b'"') | equal(b, b'\'')
        });
        match (text[open], *text.get(at)?) {
            (b'(', b')') | (b'[', b']') => return Some(at + 1),
            (b'(' | b'[', b':') if !is_blank(&byte_at(text, at + 1)) => {}
            _ => return None,
        }
    }
}
