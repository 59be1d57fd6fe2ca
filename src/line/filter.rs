//! `--trim`, `--grep` and `--exclude`.

use crate::text::blanks::trimmed;
use crate::text::pattern::Pattern;
use crate::text::scan::PaddedText;

#[derive(Clone)]
pub struct Filter {
    pub trim: bool,
    pub grep: Vec<Pattern>,
    pub exclude: Vec<Pattern>,
}

impl Filter {
    pub fn passes_all(&self) -> bool {
        !self.trim && self.grep.is_empty() && self.exclude.is_empty()
    }

    /// What is left of the line, if it is kept.
    #[inline(always)]
    pub fn apply<'a>(&mut self, mut line: PaddedText<'a>) -> Option<PaddedText<'a>> {
        if self.passes_all() {
            return Some(line);
        }
        if self.trim {
            line = line.part(Some(trimmed(line.text())).filter(|kept| !kept.is_empty())?);
        }
        let matches = |pattern: &mut Pattern| pattern.is_match(line.text());
        let wanted = self.grep.is_empty() || self.grep.iter_mut().any(matches);
        (wanted && !self.exclude.iter_mut().any(matches)).then_some(line)
    }
}
