//! From the bytes of a file to its text: the one place that knows about encodings and line ends.
//! Source files and data files both come through a [`Decoder`]; [`decode`] takes a whole file.
//!
//! Without a byte-order mark or a named encoding, each line is decoded on its own. So the text is
//! the same whether it arrives whole or in lines.

use super::blocks::{BLOCK, each_block, first_bits, scan};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

pub struct Decoded<'a> {
    /// With LF for every line end.
    pub text: Cow<'a, str>,
    /// The first line that was not UTF-8, and so was read as Windows-1252.
    pub guessed: Option<usize>,
}

#[derive(Clone, Copy, Default)]
enum Scheme {
    #[default]
    Unknown,
    Web(&'static Encoding),
    Utf32 {
        is_big_endian: bool,
    },
}

/// That of UTF-32LE starts with that of UTF-16LE, so it comes first.
static MARKS: [(&[u8], Scheme); 5] = [
    (b"\xFF\xFE\0\0", Scheme::Utf32 { is_big_endian: false }),
    (b"\0\0\xFE\xFF", Scheme::Utf32 { is_big_endian: true }),
    (b"\xEF\xBB\xBF", Scheme::Web(UTF_8)),
    (b"\xFF\xFE", Scheme::Web(UTF_16LE)),
    (b"\xFE\xFF", Scheme::Web(UTF_16BE)),
];

/// How to read the bytes at some line of a file.
#[derive(Clone, Copy, Default)]
pub struct Decoder {
    scheme: Scheme,
    /// The length of the byte-order mark that the file starts with.
    pub mark: usize,
    /// Messages count the lines on from here.
    pub lines_before: usize,
}

impl Decoder {
    /// Whether more bytes could make these a byte-order mark.
    pub fn needs_more(start: &[u8]) -> bool {
        MARKS.iter().any(|(mark, _)| mark.len() > start.len() && mark.starts_with(start))
    }

    /// For a file that starts with these bytes.
    pub fn new(start: &[u8]) -> Self {
        let marked = MARKS.iter().find(|(mark, _)| start.starts_with(mark));
        marked.map_or_else(Self::default, |&(mark, scheme)| Self { scheme, mark: mark.len(), lines_before: 0 })
    }

    /// A byte-order mark overrules the encoding, as it is surer.
    pub fn or(self, named: Option<&'static Encoding>) -> Self {
        named.filter(|_| self.mark == 0).map_or(self, |encoding| Self { scheme: Scheme::Web(encoding), ..self })
    }

    /// The bytes of a line feed and of a carriage return.
    pub fn line_ends(self) -> [&'static [u8]; 2] {
        match self.scheme {
            Scheme::Utf32 { is_big_endian: false } => [b"\n\0\0\0", b"\r\0\0\0"],
            Scheme::Utf32 { is_big_endian: true } => [b"\0\0\0\n", b"\0\0\0\r"],
            Scheme::Web(encoding) if encoding == UTF_16LE => [b"\n\0", b"\r\0"],
            Scheme::Web(encoding) if encoding == UTF_16BE => [b"\0\n", b"\0\r"],
            _ => [b"\n", b"\r"],
        }
    }

    /// Whole lines, without the mark. Fails with the reason if they do not fit a known encoding.
    pub fn decode(self, bytes: &[u8]) -> Result<Decoded<'_>, String> {
        let (text, name) = match self.scheme {
            Scheme::Unknown => return Ok(self.line_by_line(bytes)),
            Scheme::Web(encoding) => (strictly(bytes, encoding), encoding.name()),
            Scheme::Utf32 { is_big_endian } => (utf32(bytes, is_big_endian).map(Cow::Owned), "UTF-32"),
        };
        match text {
            Ok(text) => Ok(Decoded { text: with_line_feeds(text), guessed: None }),
            Err(valid) => {
                let fault = format!("line {} is not valid {name}", self.line_after(&valid));
                Err(if self.mark > 0 { format!("it starts with the mark of {name}, but {fault}") } else { fault })
            }
        }
    }

    fn line_after(self, text: &str) -> usize {
        self.lines_before + 1 + with_line_feeds(text.into()).bytes().filter(|&byte| byte == b'\n').count()
    }

    fn line_by_line(self, mut rest: &[u8]) -> Decoded<'_> {
        let (mut text, mut guessed) = (String::new(), None);
        loop {
            let valid = Encoding::utf8_valid_up_to(rest);
            // SAFETY: the bytes have just been checked.
            let good = unsafe { str::from_utf8_unchecked(&rest[..valid]) };
            if valid == rest.len() {
                let text = if guessed.is_none() { Cow::Borrowed(good) } else { Cow::Owned(text + good) };
                return Decoded { text: with_line_feeds(text), guessed };
            }
            let start = memchr::memrchr2(b'\n', b'\r', good.as_bytes()).map_or(0, |end| end + 1);
            let end = memchr::memchr2(b'\n', b'\r', &rest[valid..]).map_or(rest.len(), |more| valid + more);
            text += &good[..start];
            guessed = guessed.or_else(|| Some(self.line_after(&text)));
            text += &WINDOWS_1252.decode_without_bom_handling(&rest[start..end]).0;
            rest = &rest[end..];
        }
    }
}

/// A whole file.
pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, String> {
    let decoder = Decoder::new(bytes);
    decoder.decode(&bytes[decoder.mark..])
}

/// Fails with the text before the fault.
fn strictly<'a>(mut bytes: &'a [u8], encoding: &'static Encoding) -> Result<Cow<'a, str>, String> {
    const STEP: usize = 4096;
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        return Ok(text);
    }
    let (mut decoder, mut valid) = (encoding.new_decoder_without_bom_handling(), String::new());
    loop {
        valid.reserve(STEP);
        match decoder.decode_to_string_without_replacement(bytes, &mut valid, true) {
            (DecoderResult::OutputFull, read) => bytes = &bytes[read..],
            _ => return Err(valid),
        }
    }
}

/// Fails with the text before the fault.
fn utf32(bytes: &[u8], is_big_endian: bool) -> Result<String, String> {
    let ((units, cut), mut text) = (bytes.as_chunks(), String::new());
    for &unit in units {
        let code = if is_big_endian { u32::from_be_bytes(unit) } else { u32::from_le_bytes(unit) };
        let Some(character) = char::from_u32(code) else { return Err(text) };
        text.push(character);
    }
    if cut.is_empty() { Ok(text) } else { Err(text) }
}

pub fn with_line_feeds(text: Cow<'_, str>) -> Cow<'_, str> {
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return text;
    }
    let (bytes, mut out) = (text.as_bytes(), vec![0; text.len()]);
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
    out.truncate(len);
    // SAFETY: only characters of ASCII have been dropped or changed.
    unsafe { String::from_utf8_unchecked(out) }.into()
}

pub fn guess_warning(name: &str, line: usize, remedy: &str) -> String {
    format!(
        "warning: {name} is not UTF-8, and was read as Windows-1252 on line {line} and any other such line; \
         if it is neither, {remedy}\n"
    )
}
