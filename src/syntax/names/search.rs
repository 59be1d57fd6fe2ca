//! Searches a line for the wanted names: by a template if one fits, or else by parsing it, and
//! last of all inside its strings.

use std::ops::Range;

use super::marks::blanks;
use super::parser::Parser;
use super::template::LineTemplate;
use super::wanted::{Candidate, NameId, Precedence};
use crate::syntax::json::{JsonFault, unescape, written_len};
use crate::syntax::value::{FieldValue, Spelling};
use crate::sys::cpu::window;
use crate::sys::vectors::{BLOCK, Vectors, first_bits, set_bits};
use crate::text::scan::{PaddedText, before, equal};
use crate::tuning::{FastPath, Tuning};

/// How many values, each inside the last, a name may lead through. It bounds the work on a line.
const DEEPEST_HOLDER: usize = 4;

pub struct NameSearch {
    parser: Parser,
    template: Option<LineTemplate>,
    shortcuts: Shortcuts,
    /// How many lines have had all the names, but did not fit the template.
    misfits: usize,
    /// Whether a line has been parsed since one last fitted the template.
    has_parsed: bool,
    /// There is one for each dot in a wanted name.
    holders: Vec<Holder>,
    /// How many more values, each inside the last, this search may look into.
    depth_left: usize,
    /// Whether any name is not optional.
    pub requires_names: bool,
    /// Whether the last line had every required name.
    pub has_all: bool,
    /// What was wrong with the JSON of the last line that was parsed, if anything.
    pub fault: Option<JsonFault>,
}

/// The fast paths that a search may take.
#[derive(Clone, Copy)]
struct Shortcuts {
    /// How often a new template is learnt. It is `None` if templates are off.
    lines_between_templates: Option<usize>,
    reads_flat_lines: bool,
    vectors: Vectors,
}

/// One way to read a name such as `log.level`: as a `level` inside the value of `log`.
struct Holder {
    name: NameId,
    /// These look for the part before the dot in the line, and for the rest in that part's value.
    outer: NameSearch,
    inner: NameSearch,
    /// That value without its escapes, and then padding for the fast paths.
    unescaped: Vec<u8>,
}

/// The only name that each search of a [`Holder`] wants.
const ONLY_NAME: NameId = NameId(0);

impl NameSearch {
    pub fn new(tuning: &Tuning) -> Self {
        let uses_templates = tuning.uses(FastPath::LineTemplate);
        let shortcuts = Shortcuts {
            lines_between_templates: uses_templates.then_some(tuning.lines_between_templates),
            reads_flat_lines: tuning.uses(FastPath::FlatLines),
            vectors: Vectors::new(tuning),
        };
        Self::with(shortcuts, DEEPEST_HOLDER)
    }

    fn with(shortcuts: Shortcuts, depth_left: usize) -> Self {
        Self {
            parser: Parser::default(),
            template: None,
            shortcuts,
            misfits: 0,
            has_parsed: false,
            holders: Vec::new(),
            depth_left,
            requires_names: false,
            has_all: true,
            fault: None,
        }
    }

    /// Adds a name to look for, unless it is wanted already.
    pub fn add(&mut self, name: &str, is_optional: bool) -> NameId {
        self.requires_names |= !is_optional;
        let known_names = self.parser.wanted.len();
        let id = self.parser.add(name.as_bytes(), is_optional);
        if id.0 < known_names || self.depth_left == 0 {
            return id;
        }
        let search_for = |name: &str, depth_left: usize| {
            let mut search = Self::with(self.shortcuts, depth_left);
            search.add(name, false);
            search
        };
        let splits = name.match_indices('.').take(DEEPEST_HOLDER);
        let splits = splits.filter(|&(dot, _)| dot > 0 && dot + 1 < name.len());
        let holders: Vec<_> = splits
            .map(|(dot, _)| Holder {
                name: id,
                outer: search_for(&name[..dot], 0),
                inner: search_for(&name[dot + 1..], self.depth_left - 1),
                unescaped: Vec::new(),
            })
            .collect();
        self.holders.extend(holders);
        id
    }

    pub fn len(&self) -> usize {
        self.parser.wanted.len()
    }

    pub fn is_optional(&self, name: usize) -> bool {
        !self.parser.wanted[name].is_required
    }

    /// The template that was learnt from the lines that have been parsed.
    pub fn template(&self) -> Option<&LineTemplate> {
        self.template.as_ref()
    }

    pub fn is_in_template(&self, name: usize) -> bool {
        self.template()
            .is_some_and(|template| template.absent.iter().all(|id| id.0 != name))
    }

    /// Whether it is plain at a glance that a line has none of the names: it has no braces, and no
    /// sign of a pair after a byte that one of them ends in.
    #[inline(always)]
    pub fn has_none(&self, line: PaddedText<'_>, vectors: Vectors) -> bool {
        let text = line.text();
        let mut base = 0;
        while base < line.len {
            let Some(bytes) = window::<{ BLOCK + 1 }>(line.buffer, base) else {
                return false;
            };
            let (Some(block), Some(next)) = (bytes.first_chunk(), bytes.last_chunk()) else {
                return false;
            };
            let in_line = first_bits(line.len - base);
            let before_blanks = vectors.mask(next, blanks) | !first_bits(line.len - base - 1);
            let colons = vectors.mask(block, |b| equal(b, b':')) & before_blanks;
            let signs =
                (vectors.mask(block, |b| equal(b, b'=') | equal(b, b'{')) | colons) & in_line;
            for at in set_bits(signs).map(|at| base + at) {
                let last = before(text, at, 1);
                if text[at] == b'{'
                    || !last.is_ascii_alphanumeric()
                    || self.parser.may_end_name(last)
                {
                    return false;
                }
            }
            base += BLOCK;
        }
        true
    }

    pub fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.parser.wanted.iter().map(|wanted| &wanted.name[..])
    }

    /// The value of each name in the last line searched.
    #[inline]
    pub fn values(&self) -> impl Iterator<Item = Option<FieldValue>> {
        (0..self.len()).map(|name| self.value(NameId(name)).cloned())
    }

    /// The name's value in the last line searched.
    #[inline]
    pub fn value(&self, id: NameId) -> Option<&FieldValue> {
        let wanted = &self.parser.wanted[id.0];
        wanted.is_found().then_some(&wanted.best.value)
    }

    /// Where the last line has a pair that could have been meant in place of one that was used, as
    /// `cache=hit` could in `cache: lookup cache=hit`.
    #[inline]
    pub fn rival(&self) -> Option<Range<usize>> {
        self.parser.rival.clone()
    }

    #[inline]
    pub fn search(&mut self, line: PaddedText<'_>) {
        self.parser.rival = None;
        self.has_all = self.shortcuts.vectors.run(
            #[inline(always)]
            |vectors| self.search_by_template(line, vectors),
        );
        if !self.has_all {
            self.search_by_parsing(line);
        }
    }

    /// Returns whether the line fits the template.
    #[inline(always)]
    fn search_by_template(&mut self, line: PaddedText<'_>, vectors: Vectors) -> bool {
        let Some(template) = &self.template else {
            return false;
        };
        let wanted = &mut self.parser.wanted[..];
        let fits = template.read(line, vectors, |id, value| {
            wanted[id].best = Candidate {
                value,
                precedence: Precedence::BEST,
            };
        });
        // Only parsing can find a name that the template lacks.
        if fits && std::mem::take(&mut self.has_parsed) {
            for id in &template.absent {
                wanted[id.0].best.precedence = Precedence::NOT_FOUND;
            }
        }
        fits
    }

    #[inline(never)]
    pub fn search_by_parsing(&mut self, line: PaddedText<'_>) {
        self.parser.rival = None;
        if !self.shortcuts.reads_flat_lines || self.parser.parse_flat(line).is_none() {
            self.parser.parse(line);
        }
        self.has_parsed = true;
        self.fault = self.parser.fault;
        self.has_all = self.has_required_names();
        if self.has_all
            && !self.parser.has_both_signs
            && let Some(interval) = self.shortcuts.lines_between_templates
        {
            if self.misfits.is_multiple_of(interval) {
                self.template = LineTemplate::learn(line, &self.parser.wanted);
            }
            self.misfits += 1;
        }
        if !self.holders.is_empty() && self.parser.may_have_holder {
            self.search_holders(line);
        }
    }

    #[inline]
    fn has_required_names(&self) -> bool {
        let mut wanted = self.parser.wanted.iter();
        !self.requires_names || wanted.all(|wanted| wanted.is_found() || !wanted.is_required)
    }

    /// Looks inside values for the names that the line itself lacks.
    #[inline(never)]
    fn search_holders(&mut self, line: PaddedText<'_>) {
        for holder in &mut self.holders {
            let wanted = &mut self.parser.wanted[holder.name.0];
            if !wanted.is_found()
                && let Some(found) = holder.search(line)
            {
                wanted.offer(found.value, Precedence::BEST);
                if wanted.is_required && self.parser.rival.is_none() {
                    self.parser.rival = found.rival;
                }
            }
        }
        self.has_all = self.has_required_names();
    }
}

/// What a [`Holder`] found, with spans in the line itself.
struct Held {
    value: FieldValue,
    rival: Option<Range<usize>>,
}

impl Holder {
    fn search(&mut self, line: PaddedText<'_>) -> Option<Held> {
        self.outer.search(line);
        let holder = self.outer.value(ONLY_NAME)?;
        let text = line.text();
        let written = &text[holder.span.clone()];
        let is_string = matches!(before(text, holder.span.start, 1), b'"' | b'\'');
        // No name leads into an array.
        let is_record = matches!(written, [.., b')' | b'}'])
            || matches!(written, [first, .., b']'] if *first != b'[');
        if !is_string && !is_record {
            return None;
        }
        let has_escapes = holder.spelling == Spelling::Escaped;
        if has_escapes {
            self.unescaped.clear();
            unescape(written, &mut self.unescaped);
            let len = self.unescaped.len();
            self.unescaped.resize(len + BLOCK + 1, 0);
            let buffer = &self.unescaped;
            self.inner.search(PaddedText { buffer, len });
        } else {
            self.inner.search(line.part(holder.span.clone()));
        }
        let place_in_line = |at: usize| {
            holder.span.start
                + if has_escapes {
                    written_len(written, at)
                } else {
                    at
                }
        };
        let span_in_line = |span: Range<usize>| place_in_line(span.start)..place_in_line(span.end);
        let FieldValue { span, mut spelling } = self.inner.value(ONLY_NAME)?.clone();
        let span = span_in_line(span);
        if has_escapes && text[span.clone()].contains(&b'\\') {
            spelling = spelling.inside_escapes();
        }
        Some(Held {
            value: FieldValue { span, spelling },
            rival: self.inner.rival().map(span_in_line),
        })
    }
}
