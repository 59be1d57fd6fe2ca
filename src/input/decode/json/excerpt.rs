//! Keeps enough of a wrapper for a note to quote it, and to name its arrays.

/// Past this length, an array keeps only its latest element, to leave room for the members after it.
const LONG: usize = 1 << 10;
/// Past this length, nothing is added.
const FULL: usize = 64 << 10;
const LONGEST_TOKEN: usize = 256;

/// The tokens so far, with no white space between them, and with dots for what is left out.
#[derive(Default)]
pub struct Excerpt(Vec<u8>);

impl Excerpt {
    pub fn text(&self) -> &[u8] {
        &self.0
    }

    pub fn is_long(&self) -> bool {
        self.0.len() > LONG
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub fn push(&mut self, token: &[u8]) {
        match token {
            _ if self.0.len() > FULL => {}
            &[byte] => self.0.push(byte),
            _ if token.len() > LONGEST_TOKEN => self.0.extend_from_slice(b"..."),
            _ => self.0.extend_from_slice(token),
        }
    }

    #[inline]
    pub fn leave_out_from(&mut self, len: usize) {
        self.0.truncate(len);
        self.push(b"...");
    }
}
