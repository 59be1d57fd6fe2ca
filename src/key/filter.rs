//! `--trim`, `--grep` and `--exclude`.

use super::Pattern;
use crate::base::scan::Padded;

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
    pub fn apply<'a>(&mut self, mut line: Padded<'a>) -> Option<Padded<'a>> {
        if self.passes_all() {
            return Some(line);
        }
        if self.trim {
            let kept = Some(trim(line.text())).filter(|kept| !kept.is_empty())?;
            let start = kept.as_ptr().addr() - line.buffer.as_ptr().addr();
            line = line.part(start..start + kept.len());
        }
        let matches = |pattern: &mut Pattern| pattern.is_match(line.text());
        let wanted = self.grep.is_empty() || self.grep.iter_mut().any(matches);
        (wanted && !self.exclude.iter_mut().any(matches)).then_some(line)
    }
}

/// Drops Unicode's white space at both ends, and U+FEFF, the no-break space of no width.
pub fn trim(line: &[u8]) -> &[u8] {
    let line = line.trim_ascii();
    if matches!(line, [b'!'..=b'~', .., b'!'..=b'~']) {
        return line;
    }
    let is_space = |c: char| c.is_whitespace() || c == '\u{feff}';
    let first = line.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let line = &line[first.len() - first.trim_start_matches(is_space).len()..];
    let last = line
        .utf8_chunks()
        .last()
        .filter(|chunk| chunk.invalid().is_empty());
    let last = last.map_or("", |chunk| chunk.valid());
    &line[..line.len() - (last.len() - last.trim_end_matches(is_space).len())]
}
