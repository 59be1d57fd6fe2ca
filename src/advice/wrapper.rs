//! Finds the path by which `--each` takes objects out of a wrapper, such as `{"items":[…]}`.

use crate::notes::{GivenFlags, Note, sentences};
use crate::pipeline::{FieldTable, Observations, Plan, StampFinder};
use crate::syntax::json::{Piece, closing_bracket, find_piece, unescape};
use crate::text::escape::{escape, plain_list, quote};
use crate::text::scan::PaddedText;
use crate::text::similar::did_you_mean;

/// A wrapper is not followed further than this, since its path would be too long to read.
const DEEPEST: usize = 16;
/// Each array is looked up among those before it, so a line with very many would be slow.
const MOST_ARRAYS: usize = 200;

/// The arrays that a line has at one path.
struct Array<'a> {
    path: String,
    depth: usize,
    /// The line from the start of the first element that is an object.
    first_object: Option<&'a [u8]>,
    /// Whether some element has one of the names that were asked for.
    has_name: bool,
}

/// A note, if each input is one object that has the names or the time itself, but also wraps objects
/// that have them, as the list of `kubectl get -o json` has a `kind`. Only the outer object was counted.
pub fn only_wrapper_was_counted<'a>(
    plan: &Plan,
    given: &GivenFlags,
    observed: &Observations,
    inputs: usize,
    first_lines: impl Iterator<Item = PaddedText<'a>>,
) -> Option<String> {
    let lines = first_lines.map(PaddedText::text);
    let mut lines = lines.filter(|line| !line.trim_ascii().is_empty());
    let (Some(line), None) = (lines.next(), lines.next()) else {
        return None;
    };
    // Other lines may have come after the first few, and been skipped.
    let has_skipped = observed.notes.has(Note::NoName) || observed.notes.has(Note::BrokenJson);
    let is_one_each = (1..=inputs as u64).contains(&observed.lines) && !has_skipped;
    if !is_one_each || given.each.is_some() || !line.trim_ascii_start().starts_with(b"{") {
        return None;
    }
    let arrays = arrays_in(line, &Vec::from_iter(plan.fields.names()));
    let (array, what) = match arrays.iter().find(|array| array.has_name) {
        Some(array) => (array, "that field"),
        None => (
            arrays.iter().find(|array| has_stamp(plan, array))?,
            "time stamps",
        ),
    };
    let each = if inputs > 1 { " in each input" } else { "" };
    Some(format!(
        "counted one JSON object{each}, but the objects inside it have {what} too. To count those, use {}",
        flag_for(&array.path, given)?
    ))
}

/// Whether `--every` would find a time in the array's first object.
fn has_stamp(plan: &Plan, array: &Array<'_>) -> bool {
    let (Some(bucket), Some(text)) = (&plan.bucket, array.first_object) else {
        return false;
    };
    let text = PaddedText::unpadded(text);
    let object = closing_bracket(text, 0).map_or(text, |end| text.part(0..end + 1));
    let mut table = FieldTable::new(&plan.fields, plan.tuning);
    let search = StampFinder::new(&bucket.stamps).find(table.of_lone_line(object));
    search.is_ok()
}

/// The advice, if names that no line has are those of the objects inside this one, or lead into an
/// array as `tags.id` and `tags[0].id` do.
pub fn unwrapping_advice(line: &[u8], names: &[&str], given: &GivenFlags) -> Option<String> {
    let arrays = arrays_in(line, names);
    if let Some(array) = arrays.iter().find(|array| array.has_name) {
        let flag = flag_for(&array.path, given)?;
        return Some(format!("To count the objects inside, use {flag}"));
    }
    let leads_into = |path: &str| {
        let mut rests = names.iter().filter_map(|name| name.strip_prefix(path));
        rests.any(|rest| rest.starts_with(['.', '[']))
    };
    let array = arrays.iter().rfind(|array| leads_into(&array.path))?;
    Some(format!(
        "A name cannot lead into the array {}. To count its elements, leave it out of the name, and use {}",
        quote(array.path.as_bytes()),
        flag_for(&array.path, given)?
    ))
}

/// Names the arrays of an object that has none at the path of `--each`.
pub fn other_arrays(object: &[u8], given: &GivenFlags) -> String {
    let arrays = arrays_in(object, &[]).into_iter();
    let paths: Vec<String> = arrays.map(|array| array.path).collect();
    if paths.is_empty() {
        return "That object has no arrays".into();
    }
    sentences([
        did_you_mean(given.each.as_deref().as_slice(), &paths).unwrap_or_default(),
        format!("That object has arrays at: {}", plain_list(&paths)),
    ])
}

/// The flag as a shell must be given it, unless the other flags rule it out.
fn flag_for(path: &str, given: &GivenFlags) -> Option<String> {
    let rivals = ["--header", "--records", "--raw", "--load"];
    if rivals.iter().any(|flag| given.has(flag)) {
        return None;
    }
    // Under `--each`, the line that was looked at is itself an element.
    let path = match &given.each {
        Some(outer) => format!("{outer}.{path}"),
        None => path.into(),
    };
    let is_plain = |c: char| c.is_alphanumeric() || "._-@/:".contains(c);
    Some(match path.chars().all(is_plain) {
        true => format!("--each {path}"),
        false => format!(
            "--each '{}'",
            escape(path.as_bytes()).replace('\'', r"'\''")
        ),
    })
}

/// The arrays that a path can reach in the line's JSON, with those nearest the top first. Only the
/// start of a long line is kept, so it need not be whole.
fn arrays_in<'a>(line: &'a [u8], names: &[&str]) -> Vec<Array<'a>> {
    /// An object is known by its latest member, and an array by its place in the list, if it has one.
    enum Open<'a> {
        Object(&'a [u8]),
        Array(Option<usize>),
    }
    let mut arrays: Vec<Array<'_>> = Vec::new();
    let mut open = Vec::new();
    let mut last_string: &[u8] = b"\"\"";
    let mut from = memchr::memchr(b'{', line).unwrap_or(line.len());
    let mut piece = Piece::Close;
    while let Some(at) = find_piece(PaddedText::unpadded(line), from, |next| {
        piece = next;
        true
    }) {
        from = at + 1;
        match (piece, &mut open[..]) {
            (Piece::String(string), _) => last_string = string,
            (Piece::Close, _) => drop(open.pop()),
            (Piece::OpenObject, outer) => {
                if let [.., Open::Array(Some(place))] = outer {
                    arrays[*place].first_object.get_or_insert(&line[at..]);
                }
                open.push(Open::Object(b"\"\""));
            }
            (Piece::Colon, [outer @ .., Open::Object(member)]) => {
                *member = last_string;
                if let [.., Open::Array(Some(place))] = outer {
                    arrays[*place].has_name |= starts_a_name(&text_of(member), names);
                }
            }
            (Piece::Colon, _) => {}
            (Piece::OpenArray, outer @ [.., Open::Object(_)])
                if outer.len() < DEEPEST && arrays.len() < MOST_ARRAYS =>
            {
                let members = outer.iter().filter_map(|open| match open {
                    Open::Object(member) => Some(text_of(member)),
                    Open::Array(_) => None,
                });
                let path = Vec::from_iter(members).join(".");
                let known = arrays.iter().position(|array| array.path == path);
                let place = known.unwrap_or(arrays.len());
                arrays.extend(known.is_none().then_some(Array {
                    path,
                    depth: outer.len(),
                    first_object: None,
                    has_name: false,
                }));
                open.push(Open::Array(Some(place)));
            }
            (Piece::OpenArray, _) => open.push(Open::Array(None)),
        }
    }
    arrays.retain(|array| !array.path.is_empty());
    arrays.sort_by_key(|array| array.depth);
    arrays
}

/// What a string in quotes says.
fn text_of(string: &[u8]) -> String {
    let mut text = Vec::new();
    unescape(&string[1..string.len() - 1], &mut text);
    String::from_utf8_lossy(&text).into()
}

/// Whether this member is one of the names, or the part of one before a dot.
fn starts_a_name(member: &str, names: &[&str]) -> bool {
    let mut rests = names.iter().filter_map(|name| name.strip_prefix(member));
    rests.any(|rest| rest.is_empty() || rest.starts_with('.'))
}
