//! JSON, one row a line. A tally's is also its saved form, which every later release must load.

use std::io::Write;

use super::Drawing;
use super::digits::Digits;
use crate::report::column::{Cell, Column};
use crate::report::rank::Sums;
use crate::report::row::{Report, Row};
use crate::saved::FORMAT;
use crate::text::escape::is_control;
use crate::text::scan::{self, equal};

pub struct Json<'a> {
    report: &'a Report<'a>,
    groups: Vec<Group<'a>>,
}

/// The columns that are members of one object: the row, or one within it.
struct Group<'a> {
    name: Option<&'a str>,
    /// Each with the text that comes before its number.
    columns: Vec<(&'a Column, String)>,
}

// Writes to a `Vec` cannot fail, so their results are dropped.
impl Drawing for Json<'_> {
    fn head(&self, out: &mut Vec<u8>) {
        let (weighting, all) = (self.report.settings.weighting, &self.report.totals.all);
        let kind = self.report.kind.name;
        let (weights, erased) = (weighting.weights.name(), weighting.erased);
        let unit = weighting
            .unit
            .map_or("null".into(), |unit| format!("\"{}\"", unit.name()));
        let _ = write!(
            out,
            r#"{{"format":{FORMAT},"kind":"{kind}","weights":"{weights}","#
        );
        let _ = write!(
            out,
            r#""erased":{erased},"unit":{unit},"total":{}"#,
            all.weight
        );
        let _ = writeln!(
            out,
            r#"{},"distinct":{},"rows":["#,
            self.sides(all),
            all.distinct
        );
    }

    fn row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        if row.rank.is_none() {
            return;
        }
        out.extend_from_slice(if row.index == 0 {
            b"{\"key\":"
        } else {
            b",\n{\"key\":"
        });
        self.key(&self.report.whole_key(row.key), out);
        for Group { name, columns } in &self.groups {
            if let Some(name) = name {
                let _ = write!(out, r#","{name}":"#);
                if matches!((columns[0].0.cell)(row), Cell::Missing) {
                    out.extend_from_slice(b"null");
                    continue;
                }
            }
            for (column, text) in columns {
                out.extend_from_slice(text.as_bytes());
                self.cell((column.cell)(row), out);
            }
            out.extend(name.map(|_| b'}'));
        }
        out.push(b'}');
    }

    fn foot(&self, remainder: Option<&Row<'_>>, out: &mut Vec<u8>) {
        let rest = remainder.map_or("null".into(), |_| {
            let Sums {
                distinct, weight, ..
            } = self.report.totals.rest;
            format!(
                r#"{{"distinct":{distinct},"weight":{weight}{}}}"#,
                self.sides(&self.report.totals.rest)
            )
        });
        out.extend((self.report.rows.len() > 0).then_some(b'\n'));
        let _ = writeln!(out, r#"],"rest":{rest}}}"#);
    }
}

impl<'a> Json<'a> {
    pub fn new(report: &'a Report<'a>) -> Self {
        let mut groups: Vec<Group<'a>> = Vec::new();
        for column in report.kind.columns.iter().filter(|column| column.in_json) {
            let (name, member) = column
                .name
                .split_once('.')
                .map_or((None, column.name), |(name, member)| (Some(name), member));
            let text = |first: char| (column, format!(r#"{first}"{member}":"#));
            match groups.iter_mut().find(|group| group.name == name) {
                Some(group) => group.columns.push(text(',')),
                None => groups.push(Group {
                    name,
                    columns: vec![text(name.map_or(',', |_| '{'))],
                }),
            }
        }
        Self { report, groups }
    }

    fn sides(&self, sums: &Sums) -> String {
        match self.report.kind.compares {
            true => format!(
                r#","before":{},"after":{}"#,
                sums.before,
                sums.before + sums.weight
            ),
            false => String::new(),
        }
    }

    #[inline(always)]
    fn cell(&self, cell: Cell<'_>, out: &mut Vec<u8>) {
        match (cell, self.report.settings.precision) {
            (Cell::Percent(None), _) => out.extend_from_slice(b"null"),
            (Cell::Percent(percent), None) => drop(serde_json::to_writer(out, &percent)),
            (_, decimals) => Digits::new("")
                .cell(cell, decimals.unwrap_or(0))
                .write(0, out),
        }
    }

    #[inline]
    fn key(&self, key: &[u8], out: &mut Vec<u8>) {
        if !scan::any(key, |b| {
            !scan::within(b, b' ', b'~') | equal(b, b'"') | equal(b, b'\\')
        }) {
            out.push(b'"');
            out.extend_from_slice(key);
            return out.push(b'"');
        }
        // JSON lets some controls stand bare, which a terminal would obey.
        let string = serde_json::Value::from(String::from_utf8_lossy(key)).to_string();
        for c in string.chars() {
            let _ = if is_control(c) {
                write!(out, "\\u{:04x}", u32::from(c))
            } else {
                write!(out, "{c}")
            };
        }
        if str::from_utf8(key).is_err() {
            out.extend_from_slice(br#","key_hex":""#);
            key.iter().for_each(|byte| drop(write!(out, "{byte:02x}")));
            out.push(b'"');
        }
    }
}
