//! What flame graph tools read: each key, a space and its weight.

use super::Drawing;
use super::digits::Digits;
use crate::report::row::{Report, Row};

pub struct Folded<'a>(pub &'a Report<'a>);

impl Drawing for Folded<'_> {
    fn row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        if row.is_leaf {
            out.extend_from_slice(&self.0.shown_key(row.key));
            Digits::new("\n").exact(row.weight).text(" ").write(0, out);
        }
    }
}
