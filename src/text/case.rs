//! Case folding, which gives one spelling to texts that differ only in case.

/// Converts text to lower case. Two texts get the same result if Unicode's simple case folding
/// makes them equal, which is also when a regex that ignores case takes them for the same.
pub fn fold(text: &str) -> String {
    // Letters with two small forms, such as σ and ς, have one capital. Lowering that chooses the
    // form by its place in the word, so ordinary text keeps its spelling.
    let folded = text.chars().map(capital).collect::<String>().to_lowercase();
    if !folded.contains('μ') {
        return folded;
    }
    // The micro sign has become the Greek letter mu. Before an ASCII letter it is part of a unit,
    // as in "µs", so it is changed back.
    let spell = |(at, letter): (usize, char)| match folded.as_bytes().get(at + letter.len_utf8()) {
        Some(b'a'..=b'z') if letter == 'μ' => '\u{b5}',
        _ => letter,
    };
    folded.char_indices().map(spell).collect()
}

/// The capital that stands for all the cases of a letter, or the letter itself if there is no
/// single one.
fn capital(letter: char) -> char {
    let mut capitals = letter.to_uppercase();
    match letter {
        // The dotless i of Turkish is a different letter from i, though both have the capital I.
        'ı' => letter,
        // These are second spellings of letters that have no single capital.
        '\u{1fd3}' => '\u{390}',
        '\u{1fe3}' => '\u{3b0}',
        '\u{fb05}' => '\u{fb06}',
        _ if capitals.len() > 1 => letter,
        _ => capitals.next().unwrap_or(letter),
    }
}

/// Appends the folded text. Bytes that are not UTF-8 stay as they are.
pub fn fold_bytes(text: &[u8], out: &mut Vec<u8>) {
    if text.is_ascii() {
        return out.extend(text.iter().map(u8::to_ascii_lowercase));
    }
    for chunk in text.utf8_chunks() {
        out.extend_from_slice(fold(chunk.valid()).as_bytes());
        out.extend_from_slice(chunk.invalid());
    }
}

#[test]
fn letters_fold_together_just_where_a_regex_takes_them_for_the_same() {
    use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

    // No letter with case lies beyond the second plane.
    for letter in '\0'..'\u{20000}' {
        let mut class = ClassUnicode::new([ClassUnicodeRange::new(letter, letter)]);
        class.case_fold_simple();
        let same: Vec<char> = class.iter().flat_map(|r| r.start()..=r.end()).collect();
        for other in same.iter().filter(|&&other| other != letter) {
            for (before, after) in [("", ""), ("α", ""), ("α", "α"), ("5", "s")] {
                let [one, other] = [letter, *other].map(|c| fold(&format!("{before}{c}{after}")));
                assert_eq!(one, other);
            }
        }
        let folded = fold(&letter.to_string());
        assert!(
            same.iter().any(|other| folded == other.to_string())
                || folded == letter.to_lowercase().to_string(),
            "{letter} became {folded}"
        );
    }
}
