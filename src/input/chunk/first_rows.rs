//! Looks at the first lines under a header, which show how its table is laid out.

use memchr::memchr;

use crate::input::decode::clean::copy_line;
use crate::input::source::stream::Stream;
use crate::text::blanks::trim;

/// How much of the input under a header is looked at.
const MOST_BYTES: usize = 64 << 10;

/// Clean copies of up to `count` of the next lines that are not blank. They end early at a blank
/// line among them, since a legend or another table may follow. The stream is left as it was, and
/// the result does not depend on the sizes of the reads.
pub fn peek_lines(stream: &mut Stream<'_>, count: usize, raw: bool) -> Vec<Vec<u8>> {
    let mut first = FirstLines::new(count, raw);
    let head = stream.peek(|head| first.take_from(head) || head.len() > MOST_BYTES);
    if !first.take_from(head) && head.len() <= MOST_BYTES {
        // The input has ended, and its last line may lack a line end.
        first.take_from(&[head, b"\n"].concat());
    }
    first.lines
}

/// The same for whole lines that have been read. It returns `None` if more of them are needed.
pub fn first_lines(text: &[u8], count: usize, raw: bool, is_last: bool) -> Option<Vec<Vec<u8>>> {
    let mut first = FirstLines::new(count, raw);
    (first.take_from(text) || text.len() > MOST_BYTES || is_last).then_some(first.lines)
}

struct FirstLines {
    lines: Vec<Vec<u8>>,
    count: usize,
    raw: bool,
    /// How many bytes have been made into lines, and how many have been searched for a line end.
    taken: usize,
    searched: usize,
}

impl FirstLines {
    fn new(count: usize, raw: bool) -> Self {
        Self {
            lines: Vec::new(),
            count,
            raw,
            taken: 0,
            searched: 0,
        }
    }

    /// Takes the whole lines of `head` that are new, and says whether there are now enough.
    fn take_from(&mut self, head: &[u8]) -> bool {
        let head = &head[..head.len().min(MOST_BYTES)];
        while self.lines.len() < self.count {
            let Some(len) = memchr(b'\n', &head[self.searched..]) else {
                self.searched = head.len();
                return false;
            };
            self.searched += len + 1;
            let mut line = Vec::new();
            copy_line(&head[self.taken..self.searched], self.raw, &mut line);
            self.taken = self.searched;
            if !trim(&line).is_empty() {
                self.lines.push(line);
            } else if self.lines.len() > 1 {
                self.count = self.lines.len();
            }
        }
        true
    }
}
