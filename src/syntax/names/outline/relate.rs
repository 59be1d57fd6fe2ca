//! Works out how the pairs and brackets of a line belong together: what separates the pairs in
//! each group, and what lies inside another pair's value.

use super::parts::{Form, Outline, Pair, Separator, WHOLE_LINE};
use crate::syntax::names::marks::{is_name_byte, plain_name_start};
use crate::text::blanks::is_blank;
use crate::text::scan::{PaddedText, before, byte_at, run_end};

impl Outline {
    pub(super) fn relate(&mut self, line: PaddedText<'_>) {
        let text = line.text();
        self.pass_over_unclosed_groups(text);
        let mut next_group = WHOLE_LINE + 1;
        for index in 0..self.pairs.len() {
            let name_end = self.pairs[index].name.end;
            while (self.groups.get(next_group)).is_some_and(|group| group.open < name_end) {
                self.place_group(text, next_group);
                next_group += 1;
            }
            self.place_pair(line, index);
        }
        for index in WHOLE_LINE + 1..next_group {
            self.groups[index].list_separator = self.list_separator(text, index);
            let group = &self.groups[index];
            let parent = &self.groups[group.parent];
            let is_in_value =
                group.starts_value || (group.follows_pair && parent.list_separator.is_some());
            self.groups[index].depth = parent.depth + usize::from(is_in_value);
        }
        self.split_joined_words(text);
    }

    /// Gives whatever is in a bracket that never closes to the group around it. The forms that need
    /// braces are no pairs if those never close, since the line may have been cut within a value.
    fn pass_over_unclosed_groups(&mut self, text: &[u8]) {
        let groups = &mut self.groups;
        for index in WHOLE_LINE + 1..groups.len() {
            let mut parent = groups[index].parent;
            if groups[parent].close.is_none() {
                parent = groups[parent].parent;
            }
            groups[index].parent = parent;
            groups[index].is_in_braces =
                groups[parent].is_in_braces || text[groups[index].open] == b'{';
            groups[index].is_in_braces &= groups[index].close.is_some();
        }
        self.pairs.retain_mut(|pair| {
            if groups[pair.group].close.is_none() {
                pair.group = groups[pair.group].parent;
            }
            let is_in_braces = groups[pair.group].is_in_braces;
            if pair.form == Form::QuotedName && !is_in_braces {
                pair.form = Form::Colon;
            }
            pair.form != Form::TightColon || is_in_braces
        });
    }

    /// Relates a group to the pair before it.
    fn place_group(&mut self, text: &[u8], index: usize) {
        let group = &self.groups[index];
        let parent = &self.groups[group.parent];
        let (Some(close), Some(last_pair)) = (group.close, parent.last_pair) else {
            return;
        };
        let pair = &self.pairs[last_pair];
        let is_braces = text[group.open] == b'{';
        let after = byte_at(text, close + 1);
        // The `request{id=7}:` of `tracing` is no value, whatever comes before it.
        let is_in_word = group.open < parent.word_end && !(is_braces && after == b':');
        // In `state=Open { fd: 3 }`, the braces belong to the type. But `main: Open { fd: 3 }` is
        // more likely a label and a message.
        let follows_type = is_braces
            && group.open == pair.word_end + 1
            && (pair.bare_start()).is_some_and(|start| text[start].is_ascii_uppercase())
            && (pair.form == Form::Equals || after == b',');
        self.groups[index].starts_value = is_in_word || follows_type;
        self.groups[index].follows_pair = true;
    }

    /// Relates a pair to the one before it in its group.
    fn place_pair(&mut self, line: PaddedText<'_>, index: usize) {
        let text = line.text();
        if self.pairs[index].is_stray {
            return;
        }
        let group_index = self.pairs[index].group;
        let group = &self.groups[group_index];
        if let (Some(first), Some(previous)) = (group.first_pair, group.last_pair) {
            if self.follows_empty_value(text, first, previous, index) {
                self.pairs[previous].is_empty = true;
                self.pairs[previous].word_end = self.pairs[index].name.start;
                self.pairs[previous].form = Form::TightColon;
            }
            // In `{ addr: localhost:80 }`, the colon is part of a value.
            if self.pairs[index].form == Form::TightColon
                && self.pairs[first].form != Form::TightColon
            {
                self.pairs[index].is_stray = true;
                return;
            }
            self.link(text, first, previous, index);
        }

        let mut word_end = self.groups[group_index].word_end;
        if let Some(start) = self.pairs[index].bare_start() {
            // Pairs that share a word share its end too, so that it is looked for only once.
            if start >= word_end {
                word_end = self.word_at(line, start, group_index).end;
            }
            self.pairs[index].word_end = word_end;
        }
        let group = &mut self.groups[group_index];
        group.word_end = word_end;
        group.first_pair.get_or_insert(index);
        group.last_pair = Some(index);
    }

    /// Whether these are the two pairs of Go's `{Name: Len:4}`. It takes more than their form to
    /// tell that from `{addr: localhost:80}`.
    fn follows_empty_value(
        &self,
        text: &[u8],
        first: usize,
        previous: usize,
        index: usize,
    ) -> bool {
        let [first, previous, pair] = [first, previous, index].map(|at| &self.pairs[at]);
        previous.form == Form::Colon
            && previous.bare_start() == Some(pair.name.start)
            && matches!(pair.form, Form::Colon | Form::TightColon)
            && self.groups[pair.group].is_in_braces
            && (first.form == Form::TightColon
                || (before(text, previous.name.start, 1) == b'{'
                    && text[pair.name.start].is_ascii_uppercase()))
    }

    fn link(&mut self, text: &[u8], first: usize, previous: usize, index: usize) {
        let pair = &self.pairs[index];
        let earlier = &self.pairs[previous];
        let group = &mut self.groups[pair.group];
        let is_after_blank = pair.separator == Separator::Blank;
        let follows_word = is_after_blank
            && pair.form.has_same_sign(earlier.form)
            && pair.name.start == run_end(text, earlier.word_end, is_blank);
        match pair.separator {
            Separator::Comma => group.after_comma += 1,
            Separator::CommaAndBlank => group.after_comma_and_blank += 1,
            _ => {
                group.after_word += usize::from(follows_word);
                group.has_pair_without_comma |= pair.form.has_same_sign(self.pairs[first].form);
            }
        }
        let is_in_word = !is_after_blank && pair.name.end < group.word_end;
        self.pairs[index].is_in_word = is_in_word;
        self.pairs[index].follows_word = follows_word;
        self.pairs[previous].next = Some(index);
    }

    /// What separates the pairs of a group, if commas do.
    fn list_separator(&self, text: &[u8], index: usize) -> Option<Separator> {
        let group = &self.groups[index];
        let first = &self.pairs[group.first_pair?];
        if group.after_comma_and_blank > group.after_word {
            return Some(Separator::CommaAndBlank);
        }
        if group.after_comma > group.after_word {
            return Some(Separator::Comma);
        }
        // One pair has no separator to go by. `App(name=a b)` is a record, but `(size=4 or so)` is
        // only a remark.
        let is_record = text[group.open] == b'{' || is_name_byte(before(text, group.open, 1));
        let has_one_pair = !group.has_pair_without_comma && group.after_word == 0;
        (is_record && has_one_pair && first.separator == Separator::Opener)
            .then_some(Separator::CommaAndBlank)
    }

    /// Finds the words such as `user=u,db=shop,app=psql`, and marks the commas that join them.
    fn split_joined_words(&mut self, text: &[u8]) {
        if self.groups.iter().all(|group| group.after_comma == 0) {
            return;
        }
        let is_named = |pair: &&Pair| {
            has_tight_equals(text, pair) && is_name_byte(before(text, pair.name.end, 1))
        };
        let pairs_in_line = self.pairs.iter().filter(is_named).count();
        for head in 0..self.pairs.len() {
            let count = self.pairs_joined_to(text, head).unwrap_or(0);
            if count < 2 || (count == 2 && pairs_in_line > 2) {
                continue;
            }
            let mut index = head;
            while let Some(next) = self.next_joined(text, index) {
                self.pairs[index].joining_comma = Some(self.pairs[next].name.start - 1);
                self.pairs[next].is_in_word = false;
                index = next;
            }
        }
    }

    /// How many pairs there are in the word that starts with this one, if it has nothing else.
    fn pairs_joined_to(&self, text: &[u8], head: usize) -> Option<usize> {
        let pair = &self.pairs[head];
        let name_start = plain_name_start(text, pair.name.end);
        // A label may touch the word, as in Python's `INFO:root:a=1,b=2`.
        let starts_word = !pair.is_in_word
            && !matches!(pair.separator, Separator::Comma | Separator::Other)
            && (name_start == pair.name.start || before(text, name_start, 1) == b':');
        if !starts_word || !has_tight_equals(text, pair) {
            return None;
        }
        let mut count = 1;
        let mut index = head;
        while let Some(next) = self.next_joined(text, index) {
            count += 1;
            index = next;
        }
        // What is left of the word must be the last pair's value.
        let last = &self.pairs[index];
        let ends_word = last.bare_start().is_none_or(|start| {
            let stop = self.next_comma(text, start, last);
            stop + 1 >= last.word_end
        });
        ends_word.then_some(count)
    }

    /// The pair that a comma joins to the value of this one.
    fn next_joined(&self, text: &[u8], index: usize) -> Option<usize> {
        let pair = &self.pairs[index];
        let next_index = pair.next?;
        let next = &self.pairs[next_index];
        let is_joined = next.separator == Separator::Comma
            && has_tight_equals(text, next)
            && !next.name.is_empty()
            && plain_name_start(text, next.name.end) == next.name.start
            && next.name.start - 1
                == match pair.bare_start() {
                    Some(start) => self.next_comma(text, start, pair),
                    None => pair.word_end,
                }
            && (next.name.start <= pair.word_end || pair.bare_start().is_none());
        is_joined.then_some(next_index)
    }

    /// The first comma outside brackets in the first word of a pair's value, or else the word's end.
    fn next_comma(&self, text: &[u8], mut at: usize, pair: &Pair) -> usize {
        while at < pair.word_end && text[at] != b',' {
            if matches!(text[at], b'(' | b'[' | b'{') {
                at = self.close_of(at).unwrap_or(at);
            }
            at += 1;
        }
        at
    }
}

/// Whether it is written `a=1`, and not `a = 1` or with a colon.
fn has_tight_equals(text: &[u8], pair: &Pair) -> bool {
    text[pair.name.end] == b'='
}
