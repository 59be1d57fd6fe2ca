//! Choosing what is counted: which lines, and what part of each is its key.

mod filter;
mod mask;
mod rewrite;

use crate::base::pattern::Pattern;
use crate::field::{FieldList, Splitter};
pub use filter::Filter;
pub use rewrite::Substitute;

/// What stands in for an erased or masked number.
pub const PLACEHOLDER: &[u8; 3] = b"NNN";

/// One change on the way from a line to its key.
#[derive(Clone)]
pub enum Step {
    Fields(Splitter, FieldList),
    Extract(Pattern),
    Substitute(Substitute),
    MaskNumbers,
    MaskWords,
    LowerCase,
}

/// Why a line has no key.
#[derive(PartialEq)]
pub enum Dropped {
    NoField,
    NoMatch,
}

/// The steps, in order, and the buffers between them.
#[derive(Clone)]
pub struct Keyer {
    steps: Vec<Step>,
    between: [Vec<u8>; 2],
}

impl Keyer {
    pub fn new(steps: Vec<Step>) -> Self {
        Self {
            steps,
            between: Default::default(),
        }
    }

    pub fn keeps_lines(&self) -> bool {
        self.steps.is_empty()
    }

    pub fn extracts(&self) -> bool {
        self.steps
            .iter()
            .any(|step| matches!(step, Step::Extract(_)))
    }

    /// Appends the line's key to `out`.
    #[inline]
    pub fn write(&mut self, line: &[u8], out: &mut Vec<u8>) -> Result<(), Dropped> {
        match &mut self.steps[..] {
            [] => {
                out.extend_from_slice(line);
                Ok(())
            }
            [only] => only.write(line, out),
            [first, middle @ .., last] => {
                let [text, next] = &mut self.between;
                text.clear();
                first.write(line, text)?;
                for step in middle {
                    next.clear();
                    step.write(text, next)?;
                    std::mem::swap(text, next);
                }
                last.write(text, out)
            }
        }
    }
}

impl Step {
    fn write(&mut self, text: &[u8], out: &mut Vec<u8>) -> Result<(), Dropped> {
        match self {
            Self::Fields(splitter, list) => {
                splitter.cut(text, list, out).ok_or(Dropped::NoField)?
            }
            Self::Extract(pattern) => {
                rewrite::extract(pattern, text, out).ok_or(Dropped::NoMatch)?
            }
            Self::Substitute(substitute) => substitute.write(text, out),
            Self::MaskNumbers => mask::numbers(text, out),
            Self::MaskWords => mask::words(text, out),
            Self::LowerCase => lower_case(text, out),
        }
        Ok(())
    }
}

fn lower_case(text: &[u8], out: &mut Vec<u8>) {
    if text.is_ascii() {
        return out.extend(text.iter().map(u8::to_ascii_lowercase));
    }
    for chunk in text.utf8_chunks() {
        out.extend_from_slice(chunk.valid().to_lowercase().as_bytes());
        out.extend_from_slice(chunk.invalid());
    }
}
