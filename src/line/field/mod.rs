//! Where a line's fields are: by position, column, JSON member or pair. One pass over the line
//! serves the weight and the key alike.

mod columns;
mod json;
mod list;
mod marks;
mod members;
mod named;
mod quotes;
mod shape;
mod split;
mod value;

use std::sync::Arc;

use crate::notes::{Note, NoteSet};
use crate::text::scan::PaddedText;
pub use columns::Columns;
use json::Fault;
use list::Place;
pub use list::{Field, FieldList};
use named::Named;
pub use named::{describe_broken_json, names_in};
pub use quotes::Quotes;
pub use split::Splitter;
pub use value::{Erasure, FieldValue, PLACEHOLDER, Spelling};

/// A field, with its name resolved as far as it can be before a line is seen.
#[derive(Clone, Copy)]
enum Pick {
    Range(Place, Place),
    Named(usize),
}

/// Finds the fields that were asked for, in one line after another.
#[derive(Clone)]
pub struct Fields {
    /// As asked for: those of the key, then that of the weight.
    asked: Arc<(Vec<Field>, Option<Field>)>,
    key: Vec<Pick>,
    weight: Option<Pick>,
    joiner: Vec<u8>,
    splitter: Splitter,
    /// How many fields must be split off.
    reach: usize,
    named: Named,
    /// Those of the current input, and how many there are.
    columns: Option<(Arc<Columns>, usize)>,
}

impl Fields {
    pub fn new(
        key: Vec<Field>,
        weight: Option<Field>,
        splitter: Splitter,
        joiner: &[u8],
        erases_units: bool,
    ) -> Self {
        let mut named = Named::default();
        let mut pick = |field: &Field| match field {
            &Field::Range(first, last) => Pick::Range(first, last),
            Field::Name(name) => Pick::Named(named.add(name)),
        };
        let picks: (Vec<Pick>, _) = (
            key.iter().map(&mut pick).collect(),
            weight.as_ref().map(pick),
        );
        let reach = |pick: &Pick| match pick {
            // One more shows whether a field would move up, were a unit erased.
            Pick::Range(first, last) => first
                .reach()
                .max(last.reach())
                .saturating_add(usize::from(erases_units)),
            Pick::Named(_) => 0,
        };
        Self {
            asked: Arc::new((key, weight)),
            reach: picks.0.iter().chain(&picks.1).map(reach).max().unwrap_or(0),
            key: picks.0,
            weight: picks.1,
            joiner: joiner.into(),
            splitter,
            named,
            columns: None,
        }
    }

    /// From now on, names are those of these columns, which must have them all.
    pub fn use_columns(&mut self, columns: &Arc<Columns>) {
        let mut count = columns.names.len();
        let mut pick = |field: &Field| match field {
            &Field::Range(first, last) => Pick::Range(first, last),
            Field::Name(name) => {
                let (index, all) = columns.find(name).unwrap_or((count, count));
                count = count.min(all);
                Pick::Range(Place::of_index(index), Place::of_index(index))
            }
        };
        self.key = self.asked.0.iter().map(&mut pick).collect();
        self.weight = self.asked.1.as_ref().map(pick);
        (self.splitter, self.reach, self.named) =
            (columns.splitter.clone(), usize::MAX, Named::default());
        self.columns = Some((Arc::clone(columns), count));
    }

    pub fn has_key(&self) -> bool {
        !self.key.is_empty()
    }

    /// What cut the weight's field, if a separator did.
    pub fn weight_separator(&self) -> Option<&[u8]> {
        self.splitter
            .delimiter()
            .filter(|_| matches!(self.weight, Some(Pick::Range(..))))
    }

    pub fn weight_is_named(&self) -> bool {
        self.asked
            .1
            .as_ref()
            .is_some_and(|field| field.name().is_some())
    }

    /// The names that lines are searched for, each with whether the last line had it.
    pub fn names(&self) -> impl Iterator<Item = (&[u8], bool)> {
        self.named
            .names()
            .enumerate()
            .map(|(number, name)| (name, self.named.value(number).is_some()))
    }

    /// Takes up a line. Either way the result has notes on it; after an error it is left out.
    #[inline(always)]
    pub fn find(&mut self, line: PaddedText<'_>) -> Result<NoteSet, NoteSet> {
        if self.reach > 0 {
            self.splitter.split(line, self.reach);
        }
        if let Some((columns, count)) = &self.columns {
            if columns.is_no_row(&self.splitter, line) {
                return Err(NoteSet::default());
            }
            let extra = self.splitter.spans().get(*count..).unwrap_or_default();
            if extra.is_empty() {
                return Ok(NoteSet::default());
            } else if columns.separator().is_some() {
                let is_filled = |&[start, end]: &[usize; 2]| {
                    !columns::cell(&self.splitter, line, start..end)
                        .span
                        .is_empty()
                };
                return Ok(Note::ExtraColumns.when(extra.iter().any(is_filled)));
            }
            self.splitter.join_from(*count);
        } else if self.named.names().len() > 0 {
            return match (self.named.search(line), self.named.fault) {
                (true, _) => Ok(Note::HadNames.into()),
                (false, Some(Fault::TooDeep)) => Err(Note::TooDeep.into()),
                (false, Some(Fault::Broken(_))) => Err(Note::BrokenJson.into()),
                (false, None) => Err(Note::NoName.into()),
            };
        }
        Ok(NoteSet::default())
    }

    /// The `-W` field of the line that was last taken up, which is empty if the line lacks it.
    #[inline(always)]
    pub fn weight(&self, line: PaddedText<'_>) -> Option<FieldValue> {
        let value = match self.weight? {
            Pick::Named(number) => self.named.value(number).cloned(),
            Pick::Range(place, _) => place
                .index(self.splitter.spans().len())
                .map(|index| self.at(line, index)),
        };
        Some(value.unwrap_or(FieldValue::plain(0..0)))
    }

    /// Where each field starts that the key names on its own, and not as a part of a range. With
    /// `renumbers`, erasing a unit is about to move the later fields up by one; then a field is
    /// left out if another will take its place.
    #[inline(always)]
    pub fn lone_key_starts(&self, renumbers: bool) -> impl Iterator<Item = usize> {
        let spans = self.splitter.spans();
        let renumbers = renumbers && self.columns.is_none();
        self.key.iter().filter_map(move |pick| match *pick {
            Pick::Range(first, last) if first == last => {
                let index = first.index(spans.len())?;
                let is_replaced = renumbers && index + 1 < spans.len();
                (!is_replaced).then(|| spans[index][0])
            }
            _ => None,
        })
    }

    /// Appends the key of the line that was last taken up, if it has all the fields.
    #[inline(always)]
    pub fn write_key(
        &mut self,
        line: PaddedText<'_>,
        erasure: Option<&Erasure>,
        out: &mut Vec<u8>,
    ) -> Option<()> {
        match erasure {
            Some(erasure)
                if self.reach > 0
                    && self.columns.is_none()
                    && self.splitter.depends_on(&line.text()[erasure.span.clone()]) =>
            {
                self.write_key_anew(line, erasure, out)
            }
            _ => self.write_values(line, erasure, line, erasure, out),
        }
    }

    /// Fields are numbered as they are after erasing, which may take a separator away: `2 s`.
    #[cold]
    fn write_key_anew(
        &mut self,
        line: PaddedText<'_>,
        erasure: &Erasure,
        out: &mut Vec<u8>,
    ) -> Option<()> {
        let mut erased = Vec::with_capacity(line.len + 64);
        erasure.write(line, 0..line.len, &mut erased);
        self.splitter.split(PaddedText::bare(&erased), self.reach);
        self.write_values(line, Some(erasure), PaddedText::bare(&erased), None, out)
    }

    /// Names were found in `line`, and positions in `split`.
    #[inline(always)]
    fn write_values(
        &self,
        line: PaddedText<'_>,
        erasure: Option<&Erasure>,
        split: PaddedText<'_>,
        split_erasure: Option<&Erasure>,
        out: &mut Vec<u8>,
    ) -> Option<()> {
        let (count, mut is_first) = (self.splitter.spans().len(), true);
        let mut join = |out: &mut Vec<u8>| {
            if !std::mem::take(&mut is_first) {
                out.extend_from_slice(&self.joiner);
            }
        };
        for pick in &self.key {
            match *pick {
                Pick::Named(number) => {
                    join(out);
                    self.named.value(number)?.write(line, erasure, out);
                }
                Pick::Range(first, last) => {
                    let indexes = first.index(count)?..last.index(count)? + 1;
                    for index in Some(indexes).filter(|indexes| !indexes.is_empty())? {
                        join(out);
                        self.at(split, index).write(split, split_erasure, out);
                    }
                }
            }
        }
        Some(())
    }

    #[inline(always)]
    fn at(&self, line: PaddedText<'_>, index: usize) -> FieldValue {
        let ([start, end], quotes) = (self.splitter.spans()[index], self.splitter.quotes);
        if self.splitter.trims {
            columns::cell(&self.splitter, line, start..end)
        } else if quotes != Quotes::Ignored && line.text()[start..end].starts_with(b"\"") {
            FieldValue {
                span: start..end,
                spelling: Spelling::Quoted(quotes),
            }
        } else {
            FieldValue::plain(start..end)
        }
    }
}
