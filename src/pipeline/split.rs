//! The pass that splits lines into fields by position, or into a table's cells, and then picks out
//! the ones that were asked for. It drops the lines of a table that are not rows.

use std::ops::Range;
use std::sync::Arc;

use super::Pass;
use super::batch::{Batch, Column, Row, Selection, line_at};
use super::fields::{FieldTable, Location};
use super::observations::Observations;
use super::plan::Plan;
use crate::notes::{Note, NoteSet};
use crate::syntax::quotes::Quotes;
use crate::sys::vectors::Vectors;
use crate::table::{Columns, Layout, RowMatcher, RowShape, RowShapes};
use crate::text::scan::{PaddedText, Span};
use crate::tuning::FastPath;

pub struct Split {
    trims: bool,
    uses_shapes: bool,
    vectors: Vectors,
    aligned: AlignedRows,
}

impl Split {
    pub fn for_plan(plan: &Plan) -> Option<Self> {
        let has_position = plan.fields.iter().any(|(field, _)| field.name().is_none());
        (has_position || plan.fields.has_header).then(|| Self {
            trims: plan.filter.trim,
            uses_shapes: plan.tuning.uses(FastPath::RowShapes),
            vectors: Vectors::new(plan.tuning),
            aligned: AlignedRows::default(),
        })
    }
}

impl Pass for Split {
    fn run(&mut self, text: &[u8], batch: &mut Batch<'_>, observed: &mut Observations) {
        let Batch {
            selected,
            lines,
            untrimmed,
            fields,
            doubts,
            ..
        } = batch;
        fields.spans.clear();
        self.aligned.follow(fields);
        // In a table, what was trimmed still shows which column a cell is in.
        let is_trimmed_table = self.trims && fields.columns.is_some();
        let whole_lines = if is_trimmed_table { untrimmed } else { &*lines };
        let left = match &self.aligned.columns {
            _ if is_trimmed_table => *selected,
            Some(_) => self.split_by_shapes(text, lines, selected, fields),
            None => split_by_masks(text, lines, selected, fields, self.vectors),
        };
        selected.keep_among(&left, |row| {
            let whole = line_at(text, whole_lines[row]);
            let [start, end] = lines[row].map(|edge| edge - whole_lines[row][0]);
            let found = split_carefully(fields, &mut self.aligned, whole, start..end, row);
            if self.uses_shapes && !is_trimmed_table && found.is_some() {
                self.aligned.remember_shape(whole, self.vectors);
            }
            found.map(|found| doubts[row] |= found).is_some()
        });
        if fields.lacks_column() {
            for row in std::mem::take(selected).iter() {
                observed.note(Note::NoColumn, text, batch, row);
            }
        }
        let Batch {
            selected,
            lines,
            fields,
            ..
        } = batch;
        pick(text, lines, selected, fields);
    }
}

/// The tight loop. It takes each line that masks can split, unless it may be no plain row of its table.
#[inline(never)]
fn split_by_masks(
    text: &[u8],
    lines: &Column<Span>,
    selected: &Selection,
    fields: &mut FieldTable<'_>,
    vectors: Vectors,
) -> Selection {
    let FieldTable {
        splitter,
        spans,
        places,
        ..
    } = fields;
    let (reach, column_count) = (fields.reach, fields.column_count);
    let columns = fields.columns.as_deref();
    let Some(masks) = splitter.masks else {
        return *selected;
    };
    vectors.run(
        #[inline(always)]
        |vectors| {
            masks.specialise(
                #[inline(always)]
                |masks| {
                    selected.left_by_loop(
                        true,
                        #[inline(always)]
                        |row| {
                            let line = line_at(text, lines[row]);
                            let count = masks.split(line, reach, spans.room(), vectors)?;
                            if let Some(columns) = columns
                                && (count > column_count || columns.may_be_other_line(line.text()))
                            {
                                return None;
                            }
                            places[row] = spans.keep(count.min(reach));
                            Some(())
                        },
                    )
                },
            )
        },
    )
}

impl Split {
    /// The tight loop for an aligned table. It takes each row whose words stand where those of an
    /// earlier one did.
    #[inline(never)]
    fn split_by_shapes(
        &self,
        text: &[u8],
        lines: &Column<Span>,
        selected: &Selection,
        fields: &mut FieldTable<'_>,
    ) -> Selection {
        selected.left_by_loop(self.uses_shapes, |row| {
            let shape = self
                .aligned
                .shape_of(line_at(text, lines[row]), self.vectors)?;
            fields.places[row] = fields.spans.add(self.aligned.shapes.cells_of(shape)?);
            Some(())
        })
    }
}

/// The careful function. It splits the part of a line that `--trim` kept, and returns what is
/// doubtful about that, or `None` if the line is no row of its table.
fn split_carefully(
    fields: &mut FieldTable<'_>,
    aligned: &mut AlignedRows,
    whole: PaddedText<'_>,
    kept: Range<usize>,
    row: Row,
) -> Option<NoteSet> {
    let FieldTable {
        splitter,
        spans,
        places,
        ..
    } = fields;
    let line = whole.part(kept.clone());
    let Some(columns) = &fields.columns else {
        places[row] = splitter.split(line, fields.reach, spans);
        return Some(NoteSet::default());
    };
    let is_separated = columns.separator().is_some();
    let [first, mut end] =
        splitter.split(if is_separated { whole } else { line }, usize::MAX, spans);
    let cells = &mut spans[first..end];
    if is_separated {
        for edge in cells.as_flattened_mut() {
            *edge = (*edge).clamp(kept.start, kept.end) - kept.start;
        }
    }
    if columns.is_not_a_row(cells, line) {
        return None;
    }
    if let Some(layout) = &columns.layout {
        let is_in_doubt = aligned.match_words(layout, line, kept.start, cells);
        places[row] = spans.add(&aligned.matcher.cells);
        let extra = aligned.matcher.cells.iter().skip(fields.column_count);
        let has_extra = extra
            .clone()
            .any(|&cell| !splitter.value_in(line, cell).span.is_empty());
        return Some(Note::AmbiguousRow.when(is_in_doubt) | Note::ExtraColumns.when(has_extra));
    }
    // Between blanks, the last column takes the rest of the line.
    if !is_separated && cells.len() > fields.column_count {
        cells[fields.column_count - 1][1] = cells[cells.len() - 1][1];
        end = first + fields.column_count;
    }
    places[row] = [first, end];
    let mut extra = spans[first..end].iter().skip(fields.column_count);
    Some(Note::ExtraColumns.when(extra.any(|&cell| !splitter.value_in(line, cell).span.is_empty())))
}

/// Fills the column of each request that is one field by position.
#[inline(never)]
fn pick(text: &[u8], lines: &Column<Span>, selected: &Selection, fields: &mut FieldTable<'_>) {
    let (splitter, spans, places) = (&fields.splitter, &fields.spans[..], &fields.places);
    let columns = &mut fields.values[fields.names.len()..];
    for (location, values) in fields.locations.iter().zip(columns) {
        if let Location::Range(number, last) = *location
            && number == last
        {
            for row in selected.iter() {
                let [first, end] = places[row];
                let span = number.index(end - first).map(|index| spans[first + index]);
                values[row] = span.map(|span| splitter.value_in(line_at(text, lines[row]), span));
            }
        }
    }
}

/// Does the whole pass for one line, as row 0. A line that is no row gets no fields.
pub(super) fn split_lone_line(fields: &mut FieldTable<'_>, line: PaddedText<'_>) {
    let mut aligned = AlignedRows::default();
    aligned.follow(fields);
    fields.places[0] = [0; 2];
    split_carefully(fields, &mut aligned, line, 0..line.len, 0);
    let mut lines = Column::default();
    lines[0] = [0, line.len];
    pick(line.buffer, &lines, &Selection::first(1), fields);
}

/// What has been learnt about the rows under the current header, if they are aligned.
#[derive(Default)]
struct AlignedRows {
    columns: Option<Arc<Columns>>,
    matcher: RowMatcher,
    shapes: RowShapes,
}

impl AlignedRows {
    /// Starts again if the header has changed.
    fn follow(&mut self, fields: &FieldTable<'_>) {
        let columns = fields
            .columns
            .as_ref()
            .filter(|columns| columns.is_aligned());
        if self.columns.as_ref().map(Arc::as_ptr) == columns.map(Arc::as_ptr) {
            return;
        }
        self.columns = columns.cloned();
        self.shapes = RowShapes::default();
        let count = columns.map_or(0, |columns| columns.names.len());
        self.matcher.wanted = vec![false; count];
        for location in &fields.locations {
            if let Location::Range(first, last) = location
                && let (Some(first), Some(last)) = (first.index(count), last.index(count))
                && first <= last
            {
                self.matcher.wanted[first..=last].fill(true);
            }
        }
    }

    /// Finds a row's cells, and says whether one that is wanted could well be another.
    fn match_words(
        &mut self,
        layout: &Layout,
        line: PaddedText<'_>,
        indent: usize,
        words: &[Span],
    ) -> bool {
        self.matcher.indent = indent;
        self.matcher.read(layout, line, words);
        self.matcher.is_in_doubt
    }

    /// The shape of a line, if that is enough to tell its cells and that it is a row.
    #[inline]
    fn shape_of(&self, line: PaddedText<'_>, vectors: Vectors) -> Option<RowShape> {
        let columns = self
            .columns
            .as_ref()
            .filter(|columns| columns.splitter.quotes == Quotes::Ignored)?;
        let shape = RowShape::of(line, vectors)?;
        let row = line.text().get(shape.first_word()..)?;
        // A row that starts with punctuation may start with a mark, which is not a cell.
        (row.first()?.is_ascii_alphanumeric() && !columns.may_be_other_line(row)).then_some(shape)
    }

    /// Remembers the cells of the row that was last matched, if it raised no doubt.
    fn remember_shape(&mut self, line: PaddedText<'_>, vectors: Vectors) {
        if let Some(shape) = self
            .shape_of(line, vectors)
            .filter(|_| self.matcher.is_ordinary)
        {
            self.shapes.remember(shape, &self.matcher.cells);
        }
    }
}
