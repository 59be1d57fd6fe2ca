//! Choosing what is counted: which lines, and what part of each is its key.

mod mask;
mod rewrite;

use crate::text::case;
pub use rewrite::{Extract, Substitute};

/// What stands between the fields or groups of a key that is nested by them. No line holds it.
pub const PART_END: u8 = b'\n';

/// One change to a key, once it has been cut from its line.
#[derive(Clone)]
pub enum Rewrite {
    Substitute(Substitute),
    MaskNumbers,
    MaskWords,
    FoldCase,
}

/// The steps, in order, and the buffers between them.
#[derive(Clone)]
pub struct KeyRewriter {
    steps: Vec<Rewrite>,
    /// Whether the steps apply to each part of a key.
    has_parts: bool,
    between: [Vec<u8>; 2],
}

impl KeyRewriter {
    pub fn new(steps: Vec<Rewrite>, has_parts: bool) -> Self {
        Self {
            steps,
            has_parts,
            between: Default::default(),
        }
    }

    pub fn changes_nothing(&self) -> bool {
        self.steps.is_empty()
    }

    /// Appends what the steps make of `key`.
    #[inline]
    pub fn write(&mut self, key: &[u8], out: &mut Vec<u8>) {
        if !self.has_parts {
            return self.write_part(key, out);
        }
        for (i, part) in key.split(|&byte| byte == PART_END).enumerate() {
            out.extend((i > 0).then_some(PART_END));
            self.write_part(part, out);
        }
    }

    #[inline]
    fn write_part(&mut self, key: &[u8], out: &mut Vec<u8>) {
        match &mut self.steps[..] {
            [] => out.extend_from_slice(key),
            [only] => only.write(key, out),
            [first, middle @ .., last] => {
                let [text, next] = &mut self.between;
                text.clear();
                first.write(key, text);
                for step in middle {
                    next.clear();
                    step.write(text, next);
                    std::mem::swap(text, next);
                }
                last.write(text, out)
            }
        }
    }
}

impl Rewrite {
    fn write(&mut self, text: &[u8], out: &mut Vec<u8>) {
        match self {
            Self::Substitute(substitute) => substitute.write(text, out),
            Self::MaskNumbers => mask::numbers(text, out),
            Self::MaskWords => mask::words(text, out),
            Self::FoldCase => fold_case(text, out),
        }
    }
}

fn fold_case(text: &[u8], out: &mut Vec<u8>) {
    if text.is_ascii() {
        return out.extend(text.iter().map(u8::to_ascii_lowercase));
    }
    for chunk in text.utf8_chunks() {
        out.extend_from_slice(case::fold(chunk.valid()).as_bytes());
        out.extend_from_slice(chunk.invalid());
    }
}
