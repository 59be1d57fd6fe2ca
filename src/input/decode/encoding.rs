//! Byte-order marks and encodings other than UTF-8.

use std::io::{self, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::unmarked_utf16;
use crate::input::{FatalError, Stream};

const PIECE: usize = 32 << 10;
/// How far back from the last byte it took the decoder may report a malformed sequence.
const HISTORY: usize = 6;

/// A byte-order mark outranks the label, as in the WHATWG standard.
pub fn decode<'a>(
    mut stream: Stream<'a>,
    label: Option<&'static Encoding>,
) -> io::Result<Stream<'a>> {
    if stream.starts_with(b"\xff\xfe\0\0") || stream.starts_with(b"\0\0\xfe\xff") {
        let cause = "UTF-32 is not read directly; pipe it through `iconv -f utf-32 -t utf-8`";
        return Err(FatalError::Refused(cause.into()).into());
    }
    let marks: [(&[u8], _); 3] = [
        (b"\xef\xbb\xbf", UTF_8),
        (b"\xff\xfe", UTF_16LE),
        (b"\xfe\xff", UTF_16BE),
    ];
    let marked = marks.into_iter().find(|(mark, _)| stream.skip(mark));
    let encoding = marked.map(|(_, encoding)| encoding).or(label);
    Ok(
        match encoding.or_else(|| unmarked_utf16::utf16(&mut stream)) {
            Some(encoding) if encoding != UTF_8 => Stream::new(Decoded {
                stream,
                decoder: encoding.new_decoder_without_bom_handling(),
                encoded: vec![0; HISTORY + PIECE],
                text: Vec::new(),
                taken: 0,
                kept: Vec::new(),
                ended: false,
                odd_length: false,
            }),
            _ => stream,
        },
    )
}

struct Decoded<'a> {
    stream: Stream<'a>,
    decoder: Decoder,
    /// The last `HISTORY` bytes of the piece before, then this piece.
    encoded: Vec<u8>,
    text: Vec<u8>,
    taken: usize,
    /// The last few bytes of the text, as far back as they could not be decoded.
    kept: Vec<u8>,
    ended: bool,
    odd_length: bool,
}

impl Decoded<'_> {
    fn decode_piece(&mut self) -> io::Result<()> {
        let len = self.stream.read(&mut self.encoded[HISTORY..])?;
        let encoding = self.decoder.encoding();
        self.odd_length ^= len % 2 == 1;
        if len == 0 && self.odd_length && (encoding == UTF_16LE || encoding == UTF_16BE) {
            return Err(io::Error::other(
                "the UTF-16 text is cut short, within a character",
            ));
        }
        (self.ended, self.taken) = (len == 0, 0);
        self.text.clear();
        let (mut at, mut out) = (HISTORY, [0; 4096]);
        loop {
            let encoded = &self.encoded[at..HISTORY + len];
            let (result, read, written) = self
                .decoder
                .decode_to_utf8_without_replacement(encoded, &mut out, self.ended);
            at += read;
            self.text.extend_from_slice(&out[..written]);
            if written > 0 {
                self.kept.clear();
            }
            match result {
                DecoderResult::InputEmpty => break,
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(len, since) => {
                    let end = at - usize::from(since);
                    keep(
                        &self.encoded[end - usize::from(len)..end],
                        encoding,
                        &mut self.kept,
                        &mut self.text,
                    );
                }
            }
        }
        self.encoded.copy_within(len..len + HISTORY, 0);
        Ok(())
    }
}

/// Keeps what cannot be decoded. U+FFFD in its place would silently merge distinct keys; these
/// bytes stay distinct and earn the note on lines that are not text.
fn keep(malformed: &[u8], encoding: &'static Encoding, kept: &mut Vec<u8>, text: &mut Vec<u8>) {
    match *malformed {
        // Not as they are, because one of a surrogate's own bytes may be a line feed.
        [low, high, ..] if encoding == UTF_16LE => {
            push_surrogate(u16::from_be_bytes([high, low]), text)
        }
        [high, low, ..] if encoding == UTF_16BE => {
            push_surrogate(u16::from_be_bytes([high, low]), text)
        }
        _ => {
            for &byte in malformed {
                kept.drain(..kept.len().saturating_sub(3));
                kept.push(byte);
                if kept
                    .utf8_chunks()
                    .last()
                    .is_some_and(|last| last.invalid().is_empty())
                {
                    // It would pass for UTF-8, so it stands as Python's `surrogateescape` has it.
                    push_surrogate(0xdc00 | u16::from(byte), text);
                    text.extend((byte == b'\n').then_some(byte));
                    kept.clear();
                } else {
                    text.push(byte);
                }
            }
        }
    }
}

/// Spelled as UTF-8 would spell it, were it allowed.
fn push_surrogate(unit: u16, text: &mut Vec<u8>) {
    text.extend([
        0xed,
        0x80 | (unit >> 6 & 0x3f) as u8,
        0x80 | (unit & 0x3f) as u8,
    ]);
}

impl Read for Decoded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.taken == self.text.len() && !self.ended {
            self.decode_piece()?;
        }
        let len = (&self.text[self.taken..]).read(buffer)?;
        self.taken += len;
        Ok(len)
    }
}
