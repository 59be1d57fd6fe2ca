//! Writes JSON, with one row on each line.
//!
//! The JSON of a plain tally is also what `--load` reads, so every later release must be able to
//! read what is written here.

use std::io::Write;

use super::reverse_text::{PercentRounding, ReverseText};
use super::writer::FormatWriter;
use crate::report::column::{Base, Cell, Column};
use crate::report::contents::Report;
use crate::report::rank::Subtotal;
use crate::report::row::Row;
use crate::text::escape::is_control;
use crate::text::scan::{self, equal};
use crate::tuning::FastPath;

/// The value of `format` in the JSON. Every release loads all the earlier versions.
pub const SAVED_FORMAT_VERSION: u64 = 1;

pub struct Json<'a> {
    report: &'a Report<'a>,
    objects: Vec<Object<'a>>,
    rounding: PercentRounding,
    copies_plain_keys: bool,
}

/// The columns that are members of one JSON object.
struct Object<'a> {
    /// The name of an object within the row. The row's own object has none.
    name: Option<&'a str>,
    members: Vec<Member<'a>>,
}

struct Member<'a> {
    column: &'a Column,
    /// All that comes before the value, such as `,"weight":`.
    prefix: String,
}

// Writes to a `Vec` cannot fail, so their results are dropped.
impl FormatWriter for Json<'_> {
    fn write_header(&self, out: &mut Vec<u8>) {
        let weighting = self.report.settings.weighting;
        let all = &self.report.totals.all;
        let kind = self.report.kind.name;
        let weights = weighting.weights.name();
        let erased = weighting.erased;
        let unit = weighting
            .unit
            .map_or("null".into(), |unit| format!("\"{}\"", unit.name()));
        let _ = write!(
            out,
            r#"{{"format":{SAVED_FORMAT_VERSION},"kind":"{kind}","weights":"{weights}","#
        );
        let _ = write!(
            out,
            r#""erased":{erased},"unit":{unit},"total":{}"#,
            all.weight
        );
        let _ = writeln!(
            out,
            r#"{},"distinct":{},"rows":["#,
            self.bases(all),
            all.distinct
        );
    }

    fn write_row(&self, row: &Row<'_>, out: &mut Vec<u8>) {
        if row.is_remainder() {
            return;
        }
        out.extend_from_slice(if row.index == 0 {
            b"{\"key\":"
        } else {
            b",\n{\"key\":"
        });
        self.write_key(&self.report.joined_key(row.key), out);
        for Object { name, members } in &self.objects {
            if let Some(name) = name {
                let _ = write!(out, r#","{name}":"#);
                if matches!(members[0].column.cell(row), Cell::Missing) {
                    out.extend_from_slice(b"null");
                    continue;
                }
            }
            for Member { column, prefix } in members {
                out.extend_from_slice(prefix.as_bytes());
                self.write_cell(column.cell(row), out);
            }
            out.extend(name.map(|_| b'}'));
        }
        out.push(b'}');
    }

    fn write_footer(&self, remainder: Option<&Row<'_>>, out: &mut Vec<u8>) {
        let rest = remainder.map_or("null".into(), |_| {
            let Subtotal {
                distinct, weight, ..
            } = self.report.totals.rest;
            format!(
                r#"{{"distinct":{distinct},"weight":{weight}{}}}"#,
                self.bases(&self.report.totals.rest)
            )
        });
        out.extend((self.report.rows.len() > 0).then_some(b'\n'));
        let _ = writeln!(out, r#"],"rest":{rest}}}"#);
    }
}

impl<'a> Json<'a> {
    pub fn new(report: &'a Report<'a>) -> Self {
        let mut objects: Vec<Object<'a>> = Vec::new();
        for column in report.kind.columns.iter().filter(|column| column.in_json) {
            let (name, member_name) = (column.side, column.name);
            let member = |opening: char| Member {
                column,
                prefix: format!(r#"{opening}"{member_name}":"#),
            };
            match objects.iter_mut().find(|object| object.name == name) {
                Some(object) => object.members.push(member(',')),
                None => {
                    // The row's own object is already open, since it starts with the key.
                    let opening = if name.is_some() { '{' } else { ',' };
                    objects.push(Object {
                        name,
                        members: vec![member(opening)],
                    });
                }
            }
        }
        Self {
            report,
            objects,
            rounding: PercentRounding::of(report.settings),
            copies_plain_keys: report.settings.tuning.uses(FastPath::UnescapedKeys),
        }
    }

    /// The members that a diff or a rate adds to a total.
    fn bases(&self, Subtotal { base, weight, .. }: &Subtotal) -> String {
        match self.report.kind.base {
            Some(Base::EarlierWeight) => format!(r#","before":{base},"after":{}"#, *base + *weight),
            Some(Base::AllLines) => format!(r#","lines":{base}"#),
            None => String::new(),
        }
    }

    #[inline]
    fn write_cell(&self, cell: Cell<'_>, out: &mut Vec<u8>) {
        match (cell, self.report.settings.precision) {
            (Cell::Percent(None), _) => out.extend_from_slice(b"null"),
            // Without `--precision`, a percentage keeps all its digits.
            (Cell::Percent(percent), None) => drop(serde_json::to_writer(out, &percent)),
            _ => ReverseText::ending_in("")
                .cell(cell, self.rounding)
                .write(0, out),
        }
    }

    #[inline]
    fn write_key(&self, key: &[u8], out: &mut Vec<u8>) {
        if self.copies_plain_keys && is_plain(key) {
            out.push(b'"');
            out.extend_from_slice(key);
            out.push(b'"');
        } else {
            write_escaped_key(key, out);
        }
    }
}

/// Whether the key is printable ASCII with nothing to escape.
#[inline]
fn is_plain(key: &[u8]) -> bool {
    !scan::any(key, |b| {
        !scan::within(b, b' ', b'~') | equal(b, b'"') | equal(b, b'\\')
    })
}

/// A JSON string cannot hold a key that is not UTF-8, so its exact bytes follow as `key_hex`.
fn write_escaped_key(key: &[u8], out: &mut Vec<u8>) {
    // JSON allows some control characters to stay unescaped, but a terminal would obey them.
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
