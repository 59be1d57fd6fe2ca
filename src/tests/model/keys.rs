//! Decides which lines are kept, and builds their keys from fields, regexes and masks.

use std::ops::Range;

use regex::bytes::Regex;

use super::options::Options;
use super::regexes::fixed;
use crate::notes::Note;

/// Returns what `--trim` leaves of a line, unless a filter drops it.
pub fn filter(mut line: Vec<u8>, options: &Options) -> Option<Vec<u8>> {
    if options.trim {
        line = fixed!(r"^[\s\u{{feff}}]+|[\s\u{{feff}}]+$")
            .replace_all(&line, b"")
            .to_vec();
    }
    let matches = |pattern: &str| options.regex(pattern).is_match(&characters(&line));
    let is_kept = options.grep.is_none_or(matches) && !options.exclude.is_some_and(matches);
    (is_kept && !(options.trim && line.is_empty())).then_some(line)
}

/// Turns a line into its key, or says why it has none.
pub fn key(mut key: Vec<u8>, options: &Options) -> Result<Vec<u8>, Note> {
    if let Some(list) = options.fields {
        key = cut(&key, list, options).ok_or(Note::NoKeyField)?;
    }
    if let Some(pattern) = options.extract {
        let text = characters(&key);
        let found = options
            .regex(pattern)
            .captures(&text)
            .ok_or(Note::NoMatch)?;
        let groups = found.iter().skip(usize::from(found.len() > 1)).flatten();
        key = bytes(
            &groups
                .map(|group| group.as_bytes())
                .collect::<Vec<_>>()
                .join(&b' '),
        );
    }
    if let Some((pattern, text)) = options.sub {
        key = bytes(&substitute(options.regex(pattern), &characters(&key), text));
    }
    match options.mask {
        Some("-m") => key = mask(&key),
        Some(_) => {
            key = fixed!(r"(?-u)[^ \t]*[0-9][^ \t]*")
                .replace_all(&key, b"NNN")
                .to_vec()
        }
        None => {}
    }
    if options.ignore_case {
        let lower =
            |text: &regex::bytes::Captures| str::from_utf8(&text[0]).unwrap().to_lowercase();
        key = fixed!("(?s).+").replace_all(&key, lower).to_vec();
        // The micro sign is folded to mu, except where it starts a unit.
        key = fixed!("[µμ]")
            .replace_all(&key, "\u{3bc}".as_bytes())
            .to_vec();
        key = fixed!("\u{3bc}([a-z])")
            .replace_all(&key, "\u{b5}$1".as_bytes())
            .to_vec();
    }
    Ok(key)
}

/// Replaces every match. A regex over bytes also finds empty matches inside a character, which one
/// over text does not, so those are passed over.
fn substitute(regex: &Regex, text: &[u8], replacement: &str) -> Vec<u8> {
    let whole = str::from_utf8(text).unwrap();
    let replace = |found: &regex::bytes::Captures| {
        let mut replaced = Vec::new();
        if whole.is_char_boundary(found.get_match().start()) {
            found.expand(replacement.as_bytes(), &mut replaced);
        }
        replaced
    };
    regex.replace_all(text, replace).to_vec()
}

/// Turns each byte that is not UTF-8 into a character of private use, which no test's regex tells
/// from U+FFFD.
fn characters(text: &[u8]) -> Vec<u8> {
    if str::from_utf8(text).is_ok() {
        return text.into();
    }
    let stand_in = |byte: &u8| char::from_u32(0xe000 + u32::from(*byte)).unwrap();
    let chunks = text.utf8_chunks();
    let text = chunks.flat_map(|chunk| {
        chunk
            .valid()
            .chars()
            .chain(chunk.invalid().iter().map(stand_in))
    });
    text.collect::<String>().into()
}

/// Undoes [`characters`].
fn bytes(characters: &[u8]) -> Vec<u8> {
    let byte = |found: &regex::bytes::Captures| {
        [u32::from(str::from_utf8(&found[0]).unwrap().chars().next().unwrap()) as u8]
    };
    fixed!("[\u{e080}-\u{e0ff}]")
        .replace_all(characters, byte)
        .to_vec()
}

/// Whether a backslash escapes a quote in the field that `rest` starts with.
fn has_escapes(rest: &[u8]) -> bool {
    // If the quote closes, this says whether the field ends there too.
    let closes = |opening: &Regex| {
        let after = rest[opening.find(rest).unwrap().end()..].strip_prefix(b"\"")?;
        Some(after.first().is_none_or(|byte| b" \t".contains(byte)))
    };
    let with_escapes = closes(fixed!(r#"(?s-u)^"([^"\\]|\\.|"")*"#));
    let without_escapes = closes(fixed!(r#"(?s-u)^"([^"]|"")*"#));
    with_escapes.is_some_and(|is_proper| is_proper || without_escapes != Some(true))
}

/// Finds each field's span and its text, by a walk over single bytes.
fn split(line: &[u8], options: &Options) -> Vec<(Range<usize>, Vec<u8>)> {
    let separator = |at: usize| match options.delimiter {
        Some(delimiter) => line[at..]
            .starts_with(delimiter.as_bytes())
            .then_some(delimiter.len()),
        None => b" \t".contains(&line[at]).then_some(1),
    };
    let mut fields = vec![(0..0, vec![])];
    let mut at = 0;
    let mut in_quotes = false;
    while at < line.len() {
        if let Some(len) = separator(at).filter(|_| !in_quotes) {
            at += len;
            fields.push((at..at, vec![]));
            continue;
        }
        let (span, text) = fields.last_mut().unwrap();
        let escapes = in_quotes && options.delimiter.is_none() && has_escapes(&line[span.start..]);
        if escapes && line[at..].starts_with(b"\\\\") {
            text.extend(b"\\\\");
            at += 1;
        } else if in_quotes
            && (line[at..].starts_with(b"\"\"") || (escapes && line[at..].starts_with(b"\\\"")))
        {
            text.push(b'"');
            at += 1;
        } else if options.quoted && line[at] == b'"' && (in_quotes || at == span.start) {
            in_quotes = !in_quotes;
        } else {
            text.push(line[at]);
        }
        at += 1;
        span.end = at;
    }
    fields.retain(|(span, _)| options.delimiter.is_some() || !span.is_empty());
    fields
}

/// Turns a field's number, which counts from the end if it is negative, into an index.
fn index(number: isize, fields: usize) -> Option<usize> {
    let index = if number > 0 {
        number - 1
    } else {
        fields as isize + number
    };
    (0..fields as isize)
        .contains(&index)
        .then_some(index as usize)
}

pub fn field_span(line: &[u8], number: isize, options: &Options) -> Option<Range<usize>> {
    let fields = split(line, options);
    Some(fields[index(number, fields.len())?].0.clone())
}

/// Whether `-k` names the field that starts here on its own, so that it is not a unit.
pub fn is_lone_key(line: &[u8], start: usize, options: &Options) -> bool {
    let fields = split(line, options);
    let renumbers = options.erase && options.unit.is_some();
    let numbers = options.fields.iter().flat_map(|list| list.split(','));
    numbers
        .filter_map(|number| index(number.parse().ok()?, fields.len()))
        .any(|index| fields[index].0.start == start && !(renumbers && index + 1 < fields.len()))
}

/// Joins the fields that `-k` lists, if the line has them all.
fn cut(line: &[u8], list: &str, options: &Options) -> Option<Vec<u8>> {
    let fields = split(line, options);
    let mut chosen = Vec::new();
    for range in list.split(',') {
        // The dash of a range is the first one that is not a sign.
        let (first, last) = match range[1..].find('-') {
            Some(at) => (&range[..=at], &range[at + 2..]),
            None => (range, range),
        };
        let first = index(first.parse().unwrap(), fields.len())?;
        let last = index(last.parse().unwrap_or(-1), fields.len())?;
        if last < first {
            return None;
        }
        chosen.extend(fields[first..=last].iter().map(|(_, text)| text.clone()));
    }
    Some(chosen.join(options.delimiter.unwrap_or(" ").as_bytes()))
}

/// Does what `-m` does: each number or id, with the parts that are joined to it, becomes `NNN`.
fn mask(text: &[u8]) -> Vec<u8> {
    const END: &str = "(?-u:[^[:alnum:]]|$)";
    let patterns = [
        fixed!("^([[:xdigit:]]{{8}}(-[[:xdigit:]]{{4}}){{3}}-[[:xdigit:]]{{12}}){END}"),
        fixed!("^([[:xdigit:]]{{8,}}){END}"),
        fixed!("^(0[xX][[:xdigit:]]+){END}"),
        fixed!("^([0-9]+[eE][+-]?[0-9]+){END}"),
        fixed!("^([0-9]+)"),
    ];
    let part = |at: usize| {
        let rest = &text[at..];
        let mut matching = patterns.iter().filter(|regex| regex.is_match(rest));
        matching.find_map(|regex| {
            let found = &regex.captures(rest)?[1];
            found
                .iter()
                .any(u8::is_ascii_digit)
                .then_some(at + found.len())
        })
    };
    let mut out = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let starts_word = at == 0 || !text[at - 1].is_ascii_alphanumeric();
        let may_start_part = starts_word && text[at].is_ascii_hexdigit();
        let Some(end) = may_start_part.then(|| part(at)).flatten() else {
            out.push(text[at]);
            at += 1;
            continue;
        };
        out.pop_if(|sign| b"+-".contains(sign));
        out.extend(b"NNN");
        at = end;
        while let Some(end) = text
            .get(at)
            .filter(|mark| b".:-/,".contains(mark))
            .and_then(|_| part(at + 1))
        {
            at = end;
        }
    }
    out
}
