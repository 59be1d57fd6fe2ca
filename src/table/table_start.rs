//! Settles how a table is read, from the lines around its header.

use std::ops::Range;

use super::aligned::{Sample, SplitLine, learn_layout};
use super::columns::{Columns, is_padded};
use super::trimmings::{is_rule, is_rule_under};
use crate::text::blanks::trim;

/// The clean lines at the start of a table.
pub struct TableStart<'a> {
    /// The lines above the header.
    pub titles: &'a [Vec<u8>],
    pub header: &'a [u8],
    /// The first lines under the header. None is blank.
    pub below: &'a [Vec<u8>],
}

impl TableStart<'_> {
    /// How many lines under a header can change how its table is read, if `most` may be waited for.
    pub fn lines_needed(columns: &Columns, most: usize) -> usize {
        match columns.separator() {
            None => most,
            Some(_) if columns.names[0] == "#" => most,
            Some(b"|") => 1,
            Some(_) => usize::from(!columns.is_separated),
        }
    }

    /// Completes the `columns` that were read from the header alone. `names` are those in the flags.
    pub fn settle(&self, mut columns: Columns, names: &[String]) -> Columns {
        let mut header = self.header.to_vec();
        let has_fields_marker = columns.trimmings.has_comments;
        if self.has_lone_marker(&columns) && !names.iter().any(|name| name == "#") {
            columns.drop_lone_marker();
            if let Some(marker) = header.iter_mut().find(|byte| **byte == b'#') {
                *marker = b' ';
            }
        }
        let rule = self
            .below
            .first()
            .filter(|line| is_rule_under(&header, line));
        let trimmings = &mut columns.trimmings;
        // In a lone column, a line of dashes is likelier to be a value.
        trimmings.has_rules_and_footers = columns.names.len() > 1 || rule.is_some();
        let short_rule = rule.filter(|rule| !is_rule(rule));
        trimmings
            .titles
            .extend(short_rule.map(|rule| trim(rule).to_vec()));
        self.add_titles(&mut columns);

        if columns.separator().is_none() && !has_fields_marker {
            let rows: Vec<&[u8]> = (self.below.iter().map(Vec::as_slice))
                .take_while(|line| !columns.has_same_words(line))
                .filter(|line| !columns.trimmings.include(line))
                .collect();
            let learn = |rows: &[&[u8]]| with_layout(&columns, &header, rule, rows, names);
            // Another table may start among these lines, and must not shape this one.
            let if_table_ends_at = |at: usize| {
                let may_have_title = at > 0 && !is_padded(rows[at - 1]);
                let learnt = learn(&rows[..at - usize::from(may_have_title)]);
                let lacks_last_row = may_have_title && !learnt.may_be_title(rows[at - 1]);
                let is_end = learnt.judge(rows[at]).is_header();
                is_end.then(|| {
                    if lacks_last_row {
                        learn(&rows[..at])
                    } else {
                        learnt
                    }
                })
            };
            let mut ends = (0..rows.len()).filter(|&at| columns.shares_names_with(rows[at]));
            columns = ends
                .find_map(if_table_ends_at)
                .unwrap_or_else(|| learn(&rows));
        }
        columns.note_first_bytes();
        columns
    }

    /// Whether the header starts with a `#` that has no column under it.
    fn has_lone_marker(&self, columns: &Columns) -> bool {
        if columns.names.len() < 2 || columns.names[0] != "#" || columns.trimmings.has_comments {
            return false;
        }
        let counts: Vec<usize> = (self.below.iter())
            .filter(|line| !line.starts_with(b"#") && !is_rule(line))
            .map(|line| split(columns, line).words.len())
            .collect();
        let one_fewer = counts
            .iter()
            .filter(|&&count| count + 1 == columns.names.len());
        2 * one_fewer.count() > counts.len()
    }

    /// Lets the lines above the header be skipped when they come again, unless they could be rows.
    fn add_titles(&self, columns: &mut Columns) {
        let count = columns.names.len();
        let row_lens: Vec<usize> = (self.below.iter().take(1))
            .map(|row| split(columns, row).words.len())
            .collect();
        for title in self.titles.iter().filter(|_| count > 1) {
            let cells = split(columns, title).words;
            let texts = cells.iter().map(|&[start, end]| trim(&title[start..end]));
            let has_separator = columns.separator().is_some();
            let trimmings = &mut columns.trimmings;
            if has_separator {
                if cells.len() < count || texts.filter(|text| !text.is_empty()).count() == 1 {
                    trimmings.titles.push(trim(title).to_vec());
                }
                continue;
            }
            let with_letters = texts.filter(|text| text.iter().any(u8::is_ascii_alphabetic));
            let has_many_words = with_letters.count() > 3;
            let has_length_of_row = cells.len() == count || row_lens.contains(&cells.len());
            if has_many_words && (!has_length_of_row || title.contains(&b':')) {
                trimmings.changing_titles.push(trim(title).to_vec());
            } else if !has_length_of_row || !title.iter().any(u8::is_ascii_digit) {
                trimmings.titles.push(trim(title).to_vec());
            }
        }
    }
}

/// The columns with the layout that these rows show, if they are aligned.
fn with_layout(
    columns: &Columns,
    header: &[u8],
    rule: Option<&Vec<u8>>,
    rows: &[&[u8]],
    names: &[String],
) -> Columns {
    let sample = Sample {
        header: split(columns, header),
        rule: rule.map(|rule| split(columns, rule)),
        rows: rows.iter().map(|row| split(columns, row)).collect(),
        asked_for: asked_for(columns, names),
    };
    // A marker moves the names, so their places are not trusted unless they are needed.
    let has_word_for_each = |row: &SplitLine<'_>| row.words.len() == columns.names.len();
    let is_plain = columns.trimmings.has_comments && sample.rows.iter().all(has_word_for_each);
    let mut columns = columns.clone();
    if !is_plain && let Some(layout) = learn_layout(&sample) {
        columns.set_layout(layout);
    }
    columns
}

/// Which words of the header each of these names is.
fn asked_for(columns: &Columns, names: &[String]) -> Vec<Range<usize>> {
    let runs = names.iter().filter_map(|name| columns.run_of_words(name));
    runs.collect()
}

fn split<'a>(columns: &Columns, text: &'a [u8]) -> SplitLine<'a> {
    let words = columns.splitter.spans_in(text);
    SplitLine { text, words }
}
