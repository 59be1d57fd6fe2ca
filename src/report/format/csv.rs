//! CSV, quoted as in RFC 4180, that a spreadsheet will not run.

use super::Drawing;
use super::digits::Digits;
use crate::base::decimal::{Decimal, Unreadable};
use crate::base::scan::{self, equal};
use crate::report::row::{Column, Report, Row};

pub struct Csv<'a> {
    report: &'a Report<'a>,
    columns: Vec<&'a Column>,
}

impl<'a> Csv<'a> {
    pub fn new(report: &'a Report<'a>) -> Self {
        Self {
            report,
            columns: report
                .kind
                .columns
                .iter()
                .filter(|column| column.in_csv)
                .collect(),
        }
    }
}

impl Drawing for Csv<'_> {
    fn head(&self, out: &mut Vec<u8>) {
        let names = self
            .columns
            .iter()
            .map(|column| format!("{},", column.name.replace('.', "_")));
        out.extend_from_slice((names.collect::<String>() + "key\n").as_bytes());
    }

    fn row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        if row.rank.is_none() {
            return;
        }
        for column in &self.columns {
            Digits::new(",")
                .cell((column.cell)(row), self.report.percent_decimals())
                .write(0, out);
        }
        let key = self.report.shown_key(row.key);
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
