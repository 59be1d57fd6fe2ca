//! Makes random logs and options that are rich in the cases that are easy to get wrong.

use std::io::Write;

use fastrand::Rng;

use super::model::Options;

/// Lines are strung together from these.
#[rustfmt::skip]
const PIECES: &[&str] = &[
    "0", "1", "5", "7", "12", "007", "345", "000", "999", ".", ".", ",", "_", "-", "-", "+", "e", "E",
    "e-", "0x", "0X", "x", "f", "ab", "L", " ", " ", " ", " ", "  ", "\t", ":", "/", "\"", "\"\"", "::",
    "ms", "s", "µs", " min", "h", "KB", " KiB", "B", "É", "ΟΣ", "\u{a0}", "\u{feff}", "\0", "\r", "(", ")",
    "\x1b[1;32m", "\x1b[m", "\x1b[K", "\x1b(B", "\x1b[", "\x1b", "m", "deadbeef", "7f3a9c01",
    "18446744073709551615", "0.000000000000000001", "550e8400-e29b-41d4-a716-446655440000",
    "abcdefab-abcd-41d4-a716-446655440000", "a long prefix that many of the lines have in common ",
    "\u{2212}", "$", "-€", "'", "\u{202f}", " nan", "Inf", "d", "G", "k", " sec", "PT", "M", "S", "30", ":59",
    "1m", "2h ", "3 min ", "2026-05-03 ",
    "\\", "\\\"", " \"", "\x1b[2K", "\x1b[?25h", "\x1b[1G", "\x1b]8;;URL", "\x07", "\x1b\\", "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0",
];

/// These are whole values, and things that are nearly values.
#[rustfmt::skip]
const VALUES: &[&str] = &[
    "1m30.5s", "1m 30.5s", "1 min 30.5 s", "1min 200ms", "-2h0m1s", "1d2h", "2 hours, 5 minutes", "1s 200ms",
    "PT1M30.5S", "P1DT2H", "PT-5M", "1:30.5", "0:01:30.500000", "1-02:03:04", "-1 day, 23:59:59", "10:11:12",
    "2026-05-03T10:11:12+02:00", "May  3 10:11:12", "main.rs:10:25", "1.5G", "1536m", "968K", "1.5Gi", "5 Seconds",
    "95 Mb/s", "1.2 Gbits/sec", "3 Mbps", "9 req/min", "12 bytes", "-$40.00", "\u{2212}100", "1'234.5", "1 234,5", "3000 loss nan", "-inf", "/item/9f3d", " ", " ", "=",
];

/// These are what a spreadsheet or a report may hold in place of a small integer.
#[rustfmt::skip]
const CELLS: &[&str] = &[
    "1.234", "1.234", "12.500", "$1.234", "0.125", "1.5", "1234", "1,234", "1.234.567", "1 234", "1_234", "(40)", "40-",
    "0x1f", "1e-30", "5 ms", "2 s", "3m", "4 kB", "1000K", "1 KiB", "2 weeks", "1:30", "PT5M", "p99", "v1.2", "nan", "",
];

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn sometimes<T: Copy>(rng: &mut Rng, choices: &[T]) -> Option<T> {
    (rng.u8(..4) == 0).then(|| pick(rng, choices))
}

/// Makes a log in which some lines repeat. Its last line may have no line end.
pub fn log(rng: &mut Rng) -> Vec<u8> {
    // A small alphabet makes its pieces meet often.
    let sources = pick(rng, &[[PIECES, PIECES], [PIECES, VALUES]]);
    let alphabet: Vec<&str> = (0..rng.usize(2..30))
        .map(|i| pick(rng, sources[i % 2]))
        .collect();
    let longest = pick(rng, &[2, 5, 12, 30]);
    let is_garbled = rng.u8(..8) == 0;
    let mut lines: Vec<Vec<u8>> = Vec::new();
    for _ in 0..rng.usize(..80) {
        let fresh: String = (0..rng.usize(..=longest))
            .map(|_| pick(rng, &alphabet))
            .collect();
        let mut line = fresh.into_bytes();
        if is_garbled && rng.bool() {
            line.insert(rng.usize(..=line.len()), rng.u8(0x80..0xc3));
        }
        let repeated = rng.choice(&lines).filter(|_| rng.u8(..3) == 0).cloned();
        lines.push(repeated.unwrap_or(line));
    }
    // NULs in a first line may make it UTF-16, which has tests of its own.
    let has_nuls = lines.iter().take(2).flatten().any(|&byte| byte == 0)
        || lines.first().is_some_and(Vec::is_empty);
    let mut log = if has_nuls {
        b"first\n".to_vec()
    } else {
        Vec::new()
    };
    for line in lines {
        log.extend([&line[..], pick(rng, &[&b"\n"[..], b"\n", b"\r\n"])].concat());
    }
    log.truncate(log.len().saturating_sub(usize::from(rng.bool())));
    log
}

/// Makes a tidy table of names and values, which may close with their total. Some notes need every
/// line of an input to be tidy, so [`log`] almost never gives them.
pub fn sheet(rng: &mut Rng, options: &Options) -> Vec<u8> {
    let separator = options.delimiter.unwrap_or(" ");
    let odd_cells: Vec<&str> = (0..rng.usize(..4)).map(|_| pick(rng, CELLS)).collect();
    let mut sheet = String::new();
    let mut sum = 0;
    for _ in 0..rng.usize(..8) {
        let name = pick(rng, &["a", "b", "subtotal", "sum"]);
        if let Some(cell) = rng.choice(&odd_cells).filter(|_| rng.bool()) {
            sheet += &format!("{name}{separator}{cell}\n");
        } else {
            let value = rng.i32(-1..9);
            sum += value;
            sheet += &format!("{name}{separator}{value}\n");
        }
    }
    if rng.bool() {
        let name = pick(rng, &["Total", "grand total", "SUMME", "subtotal", "a"]);
        let after = pick(rng, &["", "\n", "\n---\n\n", "\nend\n"]);
        sheet += &format!("{name}{separator}{sum}{after}");
    }
    sheet.into()
}

/// Picks options that suit a [`sheet`].
pub fn sheet_options(rng: &mut Rng) -> Options {
    Options {
        weight_field: pick(rng, &[Some(2), Some(2), Some(-1), None]),
        delimiter: pick(rng, &[None, Some(";"), Some(";"), Some("\t")]),
        exclude: sometimes(rng, &["^b", "^Total"]),
        extract: sometimes(rng, &["^a", "z"]),
        ..weighting(rng)
    }
}

/// Saves the same text in some other way: in another encoding, or compressed, or both.
pub fn saved_otherwise(text: &[u8], rng: &mut Rng) -> Vec<u8> {
    let units = || str::from_utf8(text).unwrap().encode_utf16();
    let encoded = match rng.u8(..4) {
        _ if text.starts_with(b"\xef\xbb\xbf") || text.starts_with(b"\0") => text.to_vec(),
        0 => [b"\xef\xbb\xbf", text].concat(),
        _ if str::from_utf8(text).is_err() => text.to_vec(),
        1 => [0xfeff]
            .into_iter()
            .chain(units())
            .flat_map(u16::to_le_bytes)
            .collect(),
        2 => [0xfeff]
            .into_iter()
            .chain(units())
            .flat_map(u16::to_be_bytes)
            .collect(),
        _ if text.starts_with(b"first\n") => units()
            .flat_map(pick(
                rng,
                &[u16::to_le_bytes as fn(_) -> _, u16::to_be_bytes],
            ))
            .collect(),
        _ => text.to_vec(),
    };
    let padding = vec![0; pick(rng, &[0, 0, 1, 512])];
    let frames = <[&[u8]; 2]>::from(encoded.split_at(rng.usize(..=encoded.len())));
    let gzip = |frame: &[u8]| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(frame).unwrap();
        encoder.finish().unwrap()
    };
    match rng.u8(..4) {
        0 => [frames.map(gzip).concat(), padding].concat(),
        1 => [
            frames
                .map(|frame| zstd::bulk::compress(frame, 1).unwrap())
                .concat(),
            padding,
        ]
        .concat(),
        _ => encoded,
    }
}

/// Picks only the options that say how lines are weighed.
pub fn weighting(rng: &mut Rng) -> Options {
    Options {
        weights: pick(rng, &[None, Some("-i"), Some("-f"), Some("-f")]),
        erase: rng.bool(),
        numbers: sometimes(rng, &["grouped", "comma"]),
        unit: pick(
            rng,
            &[
                None,
                None,
                None,
                None,
                Some("ms"),
                Some("min"),
                Some("KiB"),
                Some("MB"),
            ],
        ),
        ..Options::default()
    }
}

/// Picks options for filters, weights and keys.
pub fn all_options(rng: &mut Rng) -> Options {
    Options {
        trim: rng.u8(..4) == 0,
        grep: sometimes(
            rng,
            &["[0-9]", "^.?1", "l|é|s$", "ms|12", r"\d+ min", "^0x"],
        ),
        exclude: sometimes(rng, &["^$", "5$", "X"]),
        weight_field: sometimes(rng, &[1, 2, -1, -2]),
        fields: sometimes(
            rng,
            &["1", "2", "-1", "2,1", "2-", "1-3", "-2-", "2--2", "9"],
        ),
        delimiter: sometimes(rng, &[",", "::", " ", "\t"]),
        quoted: rng.u8(..4) == 0,
        extract: sometimes(
            rng,
            &[r"\S+$", r"(\d)?([a-z])", r"(?:\b(\d)|(\d))(?:($)|\B)", "x*"],
        ),
        sub: sometimes(
            rng,
            &[
                (r"(\d)(\d)?", "<${2}${1}$$>"),
                ("^|e", "#"),
                (r"\s*", "_"),
                (r"\b", "${0}|"),
            ],
        ),
        mask: sometimes(rng, &["-m", "-m", "-mm"]),
        ignore_case: rng.u8(..4) == 0,
        ..weighting(rng)
    }
}

/// Adds options that choose and order the rows.
pub fn selection(rng: &mut Rng, options: Options) -> Options {
    Options {
        min: sometimes(rng, &[1, 2]),
        max: sometimes(rng, &[2, 100]),
        by_key: rng.u8(..3) == 0,
        reverse: rng.u8(..3) == 0,
        top: sometimes(rng, &[0, 1, 2, 5]),
        precision: sometimes(rng, &[0, 2, 5, 20]),
        ..options
    }
}
