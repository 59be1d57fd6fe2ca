//! Searches a line for the wanted names.

use super::json::{self, JsonFault};
use super::marks::{Mark, PairValue, brackets_end, is_name_byte, next_mark};
use super::members::{MemberSearch, NameTree};
use super::template::LineTemplate;
use super::wanted::{Candidate, NameId, Precedence, WantedName};
use crate::line::field::value::FieldValue;
use crate::text::scan::{PaddedText, before, equal};
use crate::tuning::{FastPath, Tuning};

pub struct NameSearch {
    wanted: Vec<WantedName>,
    tree: NameTree,
    /// There is a bit for the last byte of each name, which rules out most pairs at once.
    last_bytes: u64,
    template: Option<LineTemplate>,
    /// How often a new template is learnt. It is `None` if that fast path is off.
    lines_between_templates: Option<usize>,
    /// How many lines have had all the names, but did not fit the template.
    misfits: usize,
    /// Whether the last line had every required name.
    pub has_all: bool,
    /// What was wrong with the JSON of the last line that was parsed, if anything.
    pub fault: Option<JsonFault>,
}

impl NameSearch {
    pub fn new(tuning: &Tuning) -> Self {
        let uses_templates = tuning.uses(FastPath::LineTemplate);
        Self {
            wanted: Vec::new(),
            tree: NameTree::default(),
            last_bytes: 0,
            template: None,
            lines_between_templates: uses_templates.then_some(tuning.lines_between_templates),
            misfits: 0,
            has_all: true,
            fault: None,
        }
    }

    /// Adds a name to look for, unless it is wanted already.
    pub fn add(&mut self, name: &str, is_optional: bool) -> NameId {
        let name = name.as_bytes();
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
    pub fn is_empty(&self) -> bool {
        self.wanted.is_empty()
    }

    /// The name's value in the last line searched.
    #[inline]
    pub fn value(&self, id: NameId) -> Option<&FieldValue> {
        let wanted = &self.wanted[id.0];
        wanted.is_found().then_some(&wanted.best.value)
    }

    /// The names that the last line had.
    pub fn found(&self) -> impl Iterator<Item = &[u8]> {
        let found = self.wanted.iter().filter(|wanted| wanted.is_found());
        found.map(|wanted| &wanted.name[..])
    }

    #[inline(never)]
    pub fn search(&mut self, line: PaddedText<'_>) {
        let take = |id: NameId, value: FieldValue| {
            self.wanted[id.0].best = Candidate {
                value,
                precedence: Precedence::BEST,
            };
        };
        self.has_all = self
            .template
            .as_ref()
            .is_some_and(|template| template.read(line, take));
        if let Some(template) = self.template.as_ref().filter(|_| self.has_all) {
            for id in &template.absent {
                self.wanted[id.0].best.precedence = Precedence::NOT_FOUND;
            }
            return;
        }
        self.parse(line);
        self.has_all = self
            .wanted
            .iter()
            .all(|wanted| wanted.is_found() || !wanted.is_required);
        if self.has_all
            && let Some(interval) = self.lines_between_templates
        {
            if self.misfits.is_multiple_of(interval) {
                self.template = LineTemplate::learn(line, &self.wanted);
            }
            self.misfits += 1;
        }
    }

    /// The general way: visits every object and pair in the line.
    fn parse(&mut self, line: PaddedText<'_>) {
        for wanted in &mut self.wanted {
            wanted.best.precedence = Precedence::NOT_FOUND;
        }
        self.fault = None;
        let mut from = 0;
        while let Some(mark) = next_mark(line, &mut from) {
            match mark {
                Mark::Object(start) => from = self.search_object(line, start),
                Mark::Pair { name_end, value } => {
                    if self.last_bytes >> (line.text()[name_end - 1] % 64) & 1 == 0 {
                        continue;
                    }
                    self.offer_pair(line, name_end, &value);
                    if self.is_settled(line, from) {
                        return;
                    }
                }
            }
        }
    }

    /// Returns where the object ends.
    fn search_object(&mut self, line: PaddedText<'_>, start: usize) -> usize {
        for wanted in &mut self.wanted {
            wanted.before_object = wanted.best.clone();
        }
        let top = MemberSearch::top(&self.tree);
        json::walk_object(line, start, 1, top, &mut MemberSearch(&mut self.wanted)).unwrap_or_else(
            |fault| {
                // What was found in a broken object may be cut short, or belong to another line.
                for wanted in &mut self.wanted {
                    wanted.best = wanted.before_object.clone();
                }
                self.fault = Some(fault);
                brackets_end(line, start)
            },
        )
    }

    #[inline]
    fn offer_pair(&mut self, line: PaddedText<'_>, name_end: usize, value: &PairValue) {
        for wanted in &mut self.wanted {
            if wanted.best.precedence > Precedence::PAIR
                && let Some(precedence) = ends_in_name(&line.text()[..name_end], &wanted.name)
            {
                wanted.offer(value.read(line), precedence);
            }
        }
    }

    /// Whether nothing from `from` on can change the result. Only a JSON member beats a pair.
    #[inline]
    fn is_settled(&self, line: PaddedText<'_>, from: usize) -> bool {
        self.wanted
            .iter()
            .all(|wanted| wanted.best.precedence <= Precedence::PAIR)
            && line.seek(from, |b| equal(b, b'{')) == line.len
    }
}

/// Whether the text ends in the name as a whole word, and if so, what kind of pair it names.
#[inline]
fn ends_in_name(text: &[u8], name: &[u8]) -> Option<Precedence> {
    let start = text.len().checked_sub(name.len())?;
    // Names are too short to be worth a call to `memcmp`.
    if !text[start..].iter().zip(name).all(|(a, b)| a == b) {
        return None;
    }
    match before(text, start, 1) {
        b' ' | b'\t' | b'{' | b'(' | b'[' | b',' | b';' | b'|' => Some(Precedence::PAIR),
        // `size` does not match `max-size`, but it does match `--size`.
        b'-' if is_name_byte(before(text, start, 2)) => None,
        previous => (!is_name_byte(previous)).then_some(Precedence::PAIR_IN_WORD),
    }
}
