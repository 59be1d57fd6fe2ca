//! What `sort | uniq -c | sort -rn` prints.

use super::Drawing;
use crate::report::Report;
use crate::report::digits::Digits;
use crate::report::row::Row;

pub struct Uniq<'a>(pub &'a Report<'a>);

impl Drawing for Uniq<'_> {
    fn row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        Digits::new(" ")
            .rounded(row.weight, self.0.decimals)
            .write(8, out);
        out.extend_from_slice(&self.0.shown_key(row.key));
        out.push(b'\n');
    }
}
