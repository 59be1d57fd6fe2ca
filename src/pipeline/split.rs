//! The pass that splits lines into fields by position, or into a table's cells, and picks out the
//! ones that were asked for. It drops the lines of a table that are not rows.

use std::sync::Arc;

use super::Pass;
use super::batch::{Batch, Column, MOST_ROWS, Row, Selection, TightLoop, line_at};
use super::fields::{FieldTable, Location};
use super::observations::Observations;
use super::plan::Plan;
use crate::notes::{Note, NoteSet};
use crate::syntax::field_masks::{FieldMasks, LineMarks, MOST_MASKED_FIELDS};
use crate::syntax::quotes::Quotes;
use crate::sys::vectors::{BLOCK, Vectors, inlined};
use crate::table::{Columns, Layout, RowMatcher, RowShape, RowShapes};
use crate::text::scan::{PaddedText, Span};
use crate::tuning::FastPath;

pub struct Split {
    trims: bool,
    uses_shapes: bool,
    by_marks: TightLoop,
    by_masks: TightLoop,
    vectors: Vectors,
    lines: LineSplitter,
}

/// What it takes to split one line after another.
#[derive(Default)]
struct LineSplitter {
    /// A line's fields are written here.
    room: Vec<Span>,
    aligned: AlignedRows,
}

impl Split {
    pub fn for_plan(plan: &Plan) -> Option<Self> {
        let has_position = plan.fields.iter().any(|(field, _)| field.name().is_none());
        (has_position || plan.fields.has_header).then(|| Self {
            trims: plan.filter.trim,
            uses_shapes: plan.tuning.uses(FastPath::RowShapes),
            by_marks: TightLoop::new(FastPath::LineMarks, plan.tuning),
            by_masks: TightLoop::new(FastPath::FieldMasks, plan.tuning),
            vectors: Vectors::new(plan.tuning),
            lines: LineSplitter::default(),
        })
    }
}

impl Pass for Split {
    fn run(&mut self, text: &[u8], batch: &mut Batch<'_>, observed: &mut Observations) {
        batch.fields.spans.clear();
        self.lines.aligned.follow(&batch.fields);
        // In a table, what was trimmed still shows which column a cell is in.
        let is_trimmed_table = self.trims && batch.fields.columns.is_some();
        let uses_shapes = self.uses_shapes && !is_trimmed_table;
        let mut selected = batch.selected;
        let left = match self.lines.aligned.columns {
            Some(_) if uses_shapes => self.lines.split_by_shapes(text, batch, self.vectors),
            None if !is_trimmed_table => {
                let mut left = selected;
                if let Some(masks) = batch.fields.splitter.masks
                    && !batch.fields.keeps_spans
                    && self.vectors.finds_bits_quickly()
                {
                    left = self
                        .by_marks
                        .run(&left, || pick_by_marks(text, batch, masks, self.vectors));
                }
                self.by_masks.run(&left, || {
                    self.lines.split_by_masks(text, batch, &left, self.vectors)
                })
            }
            _ => selected,
        };
        selected.keep_among(&left, |row| {
            let whole = if is_trimmed_table {
                batch.untrimmed[row]
            } else {
                batch.lines[row]
            };
            let line = batch.lines[row];
            let found = (self.lines).split_carefully(&mut batch.fields, text, whole, line, row);
            if uses_shapes && found.is_some() {
                let (aligned, whole) = (&mut self.lines.aligned, line_at(text, whole));
                self.vectors.run(
                    #[inline(always)]
                    |vectors| aligned.remember_shape(whole, vectors),
                );
            }
            found.map(|found| batch.doubts[row] |= found).is_some()
        });
        if batch.fields.lacks_column() {
            for row in std::mem::take(&mut selected).iter() {
                observed.note(Note::NoColumn, text, batch, row);
            }
        }
        batch.selected = selected;
    }
}

/// The first tight loop. It marks the start of every line, and then goes straight to each field that
/// is wanted, one column at a time.
#[inline(never)]
fn pick_by_marks(
    text: &[u8],
    batch: &mut Batch<'_>,
    masks: FieldMasks,
    vectors: Vectors,
) -> Selection {
    // A second block costs time, so a batch of short lines does without.
    let length_bits = (batch.selected).fold(&batch.lines, 0, |bits, [start, end]| {
        bits | (end - start + 1)
    });
    vectors.run(
        #[inline(always)]
        |vectors| {
            masks.specialise(
                #[inline(always)]
                |masks| match length_bits < BLOCK {
                    true => pick_in_blocks::<1>(text, batch, masks, vectors),
                    false => pick_in_blocks::<2>(text, batch, masks, vectors),
                },
            )
        },
    )
}

#[inline(always)]
fn pick_in_blocks<const BLOCKS: usize>(
    text: &[u8],
    batch: &mut Batch<'_>,
    masks: FieldMasks,
    vectors: Vectors,
) -> Selection {
    let Batch {
        selected,
        lines,
        fields,
        ..
    } = batch;
    let (columns, column_count) = (fields.columns.as_deref(), fields.column_count);
    // All of a row must be seen, to know that it has no more cells than the header.
    let reach = columns.map_or(fields.reach, |_| usize::MAX);
    let mut marks = Column([LineMarks::<BLOCKS>::NONE; MOST_ROWS]);
    let left = selected.left_by(
        #[inline(always)]
        |row| {
            marks[row] = masks.mark_start(text, lines[row], reach, vectors)?;
            let is_no_row = |columns: &Columns| {
                masks.count(marks[row]) > column_count
                    || columns.may_be_other_line(line_at(text, lines[row]).text())
            };
            (!columns.is_some_and(is_no_row)).then_some(())
        },
    );
    for &(place, number) in &fields.singles {
        let (values, splitter) = (&mut fields.values[place], &fields.splitter);
        let span_of = inlined(
            #[inline(always)]
            |row: Row, index: usize| {
                let [start, end] = masks.span_of(marks[row], index, vectors)?;
                Some([lines[row][0] + start, lines[row][0] + end])
            },
        );
        match number.index_from_start() {
            Some(index) => values.set_fields(
                text,
                selected,
                splitter,
                #[inline(always)]
                |row| span_of(row, index),
            ),
            None => values.set_fields(
                text,
                selected,
                splitter,
                #[inline(always)]
                |row| span_of(row, number.index(masks.count(marks[row]))?),
            ),
        }
    }
    left
}

impl LineSplitter {
    /// The second tight loop, for longer lines and for lists of fields. It takes each line that masks can split,
    /// unless it may be no plain row of its table.
    #[inline(never)]
    fn split_by_masks(
        &mut self,
        text: &[u8],
        batch: &mut Batch<'_>,
        selected: &Selection,
        vectors: Vectors,
    ) -> Selection {
        let Batch { lines, fields, .. } = batch;
        let Some(masks) = fields.splitter.masks else {
            return *selected;
        };
        let (reach, column_count, columns) =
            (fields.reach, fields.column_count, fields.columns.clone());
        let columns = columns.as_deref();
        self.room.resize(MOST_MASKED_FIELDS, [0; 2]);
        vectors.run(
            #[inline(always)]
            |vectors| {
                let room = &mut self.room[..MOST_MASKED_FIELDS];
                masks.specialise(
                    #[inline(always)]
                    |masks| {
                        selected.left_by(
                            #[inline(always)]
                            |row| {
                                let line = line_at(text, lines[row]);
                                let count =
                                    masks.split(line, reach, room.as_flattened_mut(), vectors)?;
                                if let Some(columns) = columns
                                    && (count > column_count
                                        || columns.may_be_other_line(line.text()))
                                {
                                    return None;
                                }
                                fields.set_spans(
                                    row,
                                    text,
                                    lines[row][0],
                                    room.get(..count.min(reach))?,
                                );
                                Some(())
                            },
                        )
                    },
                )
            },
        )
    }

    /// The tight loop for an aligned table. It takes each row whose words stand where those of an
    /// earlier one did.
    #[inline(never)]
    fn split_by_shapes(&self, text: &[u8], batch: &mut Batch<'_>, vectors: Vectors) -> Selection {
        vectors.run(
            #[inline(always)]
            |vectors| {
                batch.selected.left_by(
                    #[inline(always)]
                    |row| {
                        let shape = self
                            .aligned
                            .shape_of(line_at(text, batch.lines[row]), vectors)?;
                        let cells = self.aligned.shapes.cells_of(shape)?;
                        batch
                            .fields
                            .set_spans(row, text, batch.lines[row][0], cells);
                        Some(())
                    },
                )
            },
        )
    }

    /// The careful function. It splits the part of a line that `--trim` kept, and returns what is
    /// doubtful about that, or `None` if the line is no row of its table.
    fn split_carefully(
        &mut self,
        fields: &mut FieldTable<'_>,
        text: &[u8],
        whole: Span,
        [start, end]: Span,
        row: Row,
    ) -> Option<NoteSet> {
        let kept = start - whole[0]..end - whole[0];
        let (whole, line) = (line_at(text, whole), line_at(text, [start, end]));
        let Some(columns) = &fields.columns else {
            let spans = fields.splitter.split(line, fields.reach, &mut self.room);
            fields.set_spans(row, text, start, spans);
            return Some(NoteSet::default());
        };
        let is_separated = columns.separator().is_some();
        let cells = fields.splitter.split(
            if is_separated { whole } else { line },
            usize::MAX,
            &mut self.room,
        );
        if is_separated {
            for edge in cells.as_flattened_mut() {
                *edge = (*edge).clamp(kept.start, kept.end) - kept.start;
            }
        }
        if columns.is_not_a_row(cells, line) {
            return None;
        }
        let count = fields.column_count;
        let mut is_in_doubt = false;
        let cells: &[Span] = if let Some(layout) = &columns.layout {
            is_in_doubt = self.aligned.match_words(layout, line, kept.start, cells);
            &self.aligned.matcher.cells
        } else if !is_separated && cells.len() > count {
            // Between blanks, the last column takes the rest of the line.
            cells[count - 1][1] = cells[cells.len() - 1][1];
            &cells[..count]
        } else {
            cells
        };
        fields.set_spans(row, text, start, cells);
        let is_filled = |&cell: &Span| !fields.splitter.value_in(line, cell).span.is_empty();
        let has_extra = cells.iter().skip(count).any(is_filled);
        Some(Note::AmbiguousRow.when(is_in_doubt) | Note::ExtraColumns.when(has_extra))
    }
}

/// Does the whole pass for one line, as row 0. A line that is no row gets no fields.
pub(super) fn split_lone_line(fields: &mut FieldTable<'_>, text: &[u8], line: Span) {
    let mut splitter = LineSplitter::default();
    splitter.aligned.follow(fields);
    fields.set_spans(0, text, line[0], &[]);
    splitter.split_carefully(fields, text, line, line, 0);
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
    #[inline(always)]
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
    #[inline(always)]
    fn remember_shape(&mut self, line: PaddedText<'_>, vectors: Vectors) {
        if let Some(shape) = self
            .shape_of(line, vectors)
            .filter(|_| self.matcher.is_ordinary)
        {
            self.shapes.remember(shape, &self.matcher.cells);
        }
    }
}
