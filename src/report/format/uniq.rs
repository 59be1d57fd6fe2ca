//! What `sort | uniq -c | sort -rn` prints.

use super::Drawing;
use super::digits::Digits;
use super::readable::Readable;
use crate::report::column::Cell;
use crate::report::row::Row;

pub struct Uniq<'a>(pub Readable<'a>);

impl Drawing for Uniq<'_> {
    fn row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        self.0
            .cell(Cell::Weight(row.weight), &mut Digits::new(" "))
            .write(8, out);
        out.extend_from_slice(&self.0.report.shown_key(row.key));
        out.push(b'\n');
    }
}
