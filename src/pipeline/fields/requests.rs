//! The fields that a plan needs, and how its lines are to be split.

use crate::number::NumberStyle;
use crate::syntax::field_list::Field;
use crate::syntax::quotes::Quotes;

/// A handle for one requested field. A batch has a column of values for each.
#[derive(Clone, Copy)]
pub struct FieldId(pub(super) usize);

impl FieldId {
    /// Its place among the requests, counting from 0.
    pub fn index(self) -> usize {
        self.0
    }
}

pub(super) struct Request {
    pub field: Field,
    /// Whether a line, or a header, may lack this name and still be counted.
    pub is_optional: bool,
}

/// Every field that is wanted from each line, whatever it is wanted for.
pub struct FieldRequests {
    pub(super) fields: Vec<Request>,
    /// What separates fields that go by number. Runs of blanks do if there is none.
    pub delimiter: Option<Vec<u8>>,
    pub quotes: Quotes,
    /// Whether `--header` was given, so that names are columns and some lines are not rows.
    pub has_header: bool,
    /// The style of `--numbers`, if it was given. Otherwise each cell shows its own.
    pub numbers: Option<NumberStyle>,
    /// Whether a line is split one field further than the requests reach. That shows whether
    /// another field would move up, were one erased.
    pub splits_one_more: bool,
    /// Whether every cell of a row is split off, and not only those that were asked for.
    pub needs_every_cell: bool,
}

impl FieldRequests {
    pub fn new(delimiter: Option<&[u8]>, quotes: Quotes, has_header: bool) -> Self {
        Self {
            fields: Vec::new(),
            delimiter: delimiter.map(Vec::from),
            quotes,
            has_header,
            numbers: None,
            splits_one_more: false,
            needs_every_cell: false,
        }
    }

    pub fn add(&mut self, field: &Field) -> FieldId {
        self.push(field.clone(), false)
    }

    /// Requests a name that lines may lack. It then has no value, and there is no note.
    pub fn add_optional(&mut self, name: &str) -> FieldId {
        self.push(Field::Name(name.into()), true)
    }

    /// Requests the items of a list, and the field that is named by all its text. A line needs only
    /// the one or the others, so all the names are optional.
    pub fn add_list(&mut self, text: &str, items: &[Field]) -> (Vec<FieldId>, FieldId) {
        let add = |item: &Field| self.push(item.clone(), item.name().is_some());
        (items.iter().map(add).collect(), self.add_optional(text))
    }

    fn push(&mut self, field: Field, is_optional: bool) -> FieldId {
        self.fields.push(Request { field, is_optional });
        FieldId(self.fields.len() - 1)
    }

    /// Each field, and whether it is optional.
    pub fn iter(&self) -> impl Iterator<Item = (&Field, bool)> {
        self.fields
            .iter()
            .map(|request| (&request.field, request.is_optional))
    }

    pub fn ids(&self) -> impl Iterator<Item = FieldId> {
        (0..self.fields.len()).map(FieldId)
    }

    /// Whether lines need not be split at all.
    pub fn is_empty(&self) -> bool {
        self.fields.is_empty() && !self.has_header
    }

    /// The field as it was asked for.
    pub fn field(&self, id: FieldId) -> &Field {
        &self.fields[id.0].field
    }

    /// The name of a field, if it was asked for by name.
    pub fn name_of(&self, id: FieldId) -> Option<&str> {
        self.fields[id.0].field.name()
    }

    /// The names that every line must have.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let required = self.fields.iter().filter(|request| !request.is_optional);
        required.filter_map(|request| request.field.name())
    }
}
