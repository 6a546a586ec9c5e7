//! From the bytes of a file to its text: the one place that knows about encodings and line ends.
//! Source files and data files both come through a [`Decoder`]; [`decode`] takes a whole file.
//!
//! Text is UTF-8, or what its byte-order mark or its reader says, as `encoding_rs` decodes it.

use super::blocks::{BLOCK, each_block, first_bits, scan};
use super::utf8::{Text, TextBuffer};
use crate::heap::{Buffer, limit};
use encoding_rs::{CoderResult, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::fmt;

/// How many bytes of text are decoded at a time.
const STEP: usize = 16 << 10;
const LONGEST_MARK: usize = 3;

/// An encoding, and what becomes of bytes that do not fit it.
#[derive(Clone, Copy)]
pub struct Decoding {
    encoding: &'static Encoding,
    /// Whether each bad sequence is U+FFFD, and no error.
    replaces: bool,
}

impl Default for Decoding {
    fn default() -> Self {
        Self { encoding: UTF_8, replaces: false }
    }
}

impl Decoding {
    /// A label of the web, perhaps with the word `replace` after it.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_ascii_lowercase();
        let (label, replaces) = name.strip_suffix(" replace").map_or((&*name, false), |label| (label, true));
        let known = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
        let encoding =
            known(label).or_else(|| known(&label.replace('_', "-"))).or_else(|| known(&label.replace('-', "")));
        encoding.map(|encoding| Self { encoding, replaces })
    }
}

/// Bytes that do not fit their encoding.
#[derive(Debug)]
pub struct Misfit {
    line: usize,
    encoding: &'static Encoding,
    is_marked: bool,
}

impl fmt::Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (line, name) = (self.line, self.encoding.name());
        if self.is_marked {
            write!(f, "it starts with the mark of {name}, but ")?;
        }
        write!(f, "line {line} is not valid {name}")
    }
}

impl Misfit {
    /// The fault and its cures, for a file that a program reads.
    pub fn in_data(&self) -> String {
        let lenient = format!("'{} replace'", self.encoding.name().to_lowercase());
        match self.is_marked {
            true => format!("{self}; {lenient} ⎕LINES P reads each bad sequence as U+FFFD"),
            false => format!(
                "{self}; name its encoding, as in 'windows-1252' ⎕LINES P, or {lenient} to read each bad sequence as U+FFFD"
            ),
        }
    }

    /// The same for `⎕LOAD`.
    pub fn in_a_load(&self) -> String {
        let lenient = format!("'encoding={} replace'", self.encoding.name().to_lowercase());
        let named =
            if self.is_marked { "" } else { "name its encoding with an item such as 'encoding=windows-1252', or " };
        format!("{self}; {named}add the item {lenient} to read each bad sequence as U+FFFD")
    }

    /// The fault and its cure, for a file whose encoding cannot be named.
    pub fn in_source(&self) -> String {
        format!("{self}; save it as UTF-8")
    }
}

/// How to read the bytes at some line of a file.
#[derive(Clone, Copy, Default)]
pub struct Decoder {
    decoding: Decoding,
    /// The length of the byte-order mark that the file starts with.
    pub mark: usize,
    /// Messages count the lines on from here.
    pub lines_before: usize,
}

impl Decoder {
    /// Whether these are too few bytes to tell if they start with a byte-order mark. No mark has any ASCII.
    pub fn needs_more(start: &[u8]) -> bool {
        start.len() < LONGEST_MARK && !start.iter().any(u8::is_ascii)
    }

    /// For a file that starts with these bytes.
    pub fn new(start: &[u8]) -> Self {
        let (encoding, mark) = Encoding::for_bom(start).unwrap_or((UTF_8, 0));
        Self { decoding: Decoding { encoding, replaces: false }, mark, lines_before: 0 }
    }

    /// A byte-order mark overrules the encoding, as it is surer.
    pub fn or(self, named: Option<Decoding>) -> Self {
        let Some(Decoding { encoding, replaces }) = named else { return self };
        let encoding = if self.mark > 0 { self.decoding.encoding } else { encoding };
        Self { decoding: Decoding { encoding, replaces }, ..self }
    }

    /// The bytes of a line feed and of a carriage return.
    pub fn line_ends(self) -> [&'static [u8]; 2] {
        match self.decoding.encoding {
            encoding if encoding == UTF_16LE => [b"\n\0", b"\r\0"],
            encoding if encoding == UTF_16BE => [b"\0\n", b"\0\r"],
            _ => [b"\n", b"\r"],
        }
    }

    /// Takes whole lines, without the mark, and gives them with LF for every line end.
    pub fn decode(self, bytes: &[u8]) -> Result<Text<'_>, Misfit> {
        let Decoding { encoding, replaces } = self.decoding;
        let same = match encoding {
            _ if encoding == UTF_8 => Encoding::utf8_valid_up_to(bytes),
            _ if encoding.is_ascii_compatible() => Encoding::ascii_valid_up_to(bytes),
            _ => 0,
        };
        // SAFETY: the bytes have just been checked.
        let start = unsafe { str::from_utf8_unchecked(&bytes[..same]) };
        if same == bytes.len() {
            return Ok(with_line_feeds(start));
        }
        if encoding == UTF_8 && !replaces {
            return Err(self.misfit_after(start));
        }
        let text = self.convert(bytes)?;
        Ok(Text::Owned(if let Text::Owned(changed) = with_line_feeds(&text) { changed } else { text }))
    }

    fn convert(self, mut bytes: &[u8]) -> Result<TextBuffer, Misfit> {
        let mut decoder = self.decoding.encoding.new_decoder_without_bom_handling();
        let (mut text, mut piece) = (TextBuffer::with_capacity(bytes.len()), String::with_capacity(STEP));
        loop {
            piece.clear();
            let (outcome, read) = match self.decoding.replaces {
                false => decoder.decode_to_string_without_replacement(bytes, &mut piece, true),
                true => match decoder.decode_to_string(bytes, &mut piece, true) {
                    (CoderResult::InputEmpty, read, _) => (DecoderResult::InputEmpty, read),
                    (CoderResult::OutputFull, read, _) => (DecoderResult::OutputFull, read),
                },
            };
            text.push_str(&piece);
            match outcome {
                DecoderResult::InputEmpty => return Ok(text),
                DecoderResult::OutputFull => bytes = &bytes[read..],
                DecoderResult::Malformed(..) => return Err(self.misfit_after(&text)),
            }
        }
    }

    fn misfit_after(self, text: &str) -> Misfit {
        let text = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', text).filter(|&at| !text[at..].starts_with(b"\r\n")).count();
        Misfit { line: self.lines_before + ends + 1, encoding: self.decoding.encoding, is_marked: self.mark > 0 }
    }
}

/// A whole source file, or any other that a command reads. Fails with the reason and its cure.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let decoder = Decoder::new(bytes);
    let text = limit::within(|| decoder.decode(&bytes[decoder.mark..])).ok_or("out of memory")?;
    text.map(|text| text.to_string()).map_err(|misfit| misfit.in_source())
}

pub fn with_line_feeds(text: &str) -> Text<'_> {
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return Text::Borrowed(text);
    }
    let (bytes, mut out) = (text.as_bytes(), Buffer::filled(text.len(), 0));
    let len = scan(
        #[inline(always)]
        |scanner| {
            let mut len = 0;
            each_block(
                bytes,
                #[inline(always)]
                |base, block| {
                    let follows = u64::from(bytes.get(base + BLOCK) == Some(&b'\n')) << 63;
                    let halves = scanner.places_of(b'\r', block) & (scanner.places_of(b'\n', block) >> 1 | follows);
                    let ended = block.map(|byte| if byte == b'\r' { b'\n' } else { byte });
                    len += scanner.write_kept(&mut out[len..], &ended, first_bits(bytes.len() - base) & !halves);
                },
            );
            len
        },
    );
    out.resize(len, 0);
    // SAFETY: only characters of ASCII have been dropped or changed.
    Text::Owned(unsafe { TextBuffer::from_bytes(out) })
}
