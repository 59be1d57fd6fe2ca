//! CSV, quoted as in RFC 4180, that a spreadsheet will not run.

use super::Drawing;
use crate::base::decimal::{Decimal, Unreadable};
use crate::base::scan::{self, equal};
use crate::report::Report;
use crate::report::digits::Digits;
use crate::report::row::{Cell, Row};

pub struct Csv<'a>(pub &'a Report<'a>);

impl Drawing for Csv<'_> {
    fn head(&self, out: &mut Vec<u8>) {
        out.extend_from_slice((self.0.kind.columns().join(",") + ",key\n").as_bytes());
    }

    fn row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        row.cells(|cell| {
            let mut digits = Digits::new(",");
            match cell {
                Cell::Weight(number) | Cell::Value(number) | Cell::Mean(number) => {
                    digits.exact(number)
                }
                Cell::Percent(Some(percent)) => digits.float(percent, self.0.percent_decimals()),
                Cell::Percent(None) => &mut digits,
                Cell::Count(count) => digits.integer(count.into()),
                Cell::Edge(edge) => digits.text(edge),
            }
            .write(0, out);
        });
        let key = self.0.shown_key(row.key);
        let is_quoted = scan::any(&key, |b| {
            equal(b, b',') | equal(b, b'"') | equal(b, b'\r') | equal(b, b'\n')
        });
        out.extend(is_quoted.then_some(b'"'));
        out.extend(is_formula(&key).then_some(b'\''));
        if is_quoted {
            for piece in key.split_inclusive(|&byte| byte == b'"') {
                out.extend_from_slice(piece);
                out.extend(piece.ends_with(b"\"").then_some(b'"'));
            }
            out.push(b'"');
        } else {
            out.extend_from_slice(&key);
        }
        out.push(b'\n');
    }
}

fn is_formula(key: &[u8]) -> bool {
    matches!(key, [b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r', ..])
        && Decimal::parse(key) == Err(Unreadable::NotANumber)
}
