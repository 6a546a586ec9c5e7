//! [`TextBuffer`] and [`Text`]: what `String` and `Cow<str>` are elsewhere, for text that grows with
//! the data. Their memory is the heap's, so too long a text is WS FULL, and the system need not kill
//! the process.

use crate::heap::Buffer;
use std::fmt;
use std::ops::Deref;

/// It always holds valid UTF-8.
#[derive(Default)]
pub struct TextBuffer(Buffer<u8>);

impl TextBuffer {
    pub fn with_capacity(bytes: usize) -> Self {
        Self(Buffer::with_capacity(bytes))
    }

    /// # Safety
    /// The bytes are valid UTF-8.
    pub unsafe fn from_bytes(bytes: Buffer<u8>) -> Self {
        Self(bytes)
    }

    pub fn into_bytes(self) -> Buffer<u8> {
        self.0
    }

    #[inline]
    pub fn push(&mut self, character: char) {
        if character.is_ascii() {
            self.0.push(character as u8);
        } else {
            self.push_str(character.encode_utf8(&mut [0; 4]));
        }
    }

    #[inline]
    pub fn push_str(&mut self, text: &str) {
        self.0.extend_from_slice(text.as_bytes());
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl Deref for TextBuffer {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        // SAFETY: only whole characters are ever added.
        unsafe { str::from_utf8_unchecked(&self.0) }
    }
}

impl fmt::Write for TextBuffer {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push_str(text);
        Ok(())
    }
}

pub enum Text<'a> {
    Borrowed(&'a str),
    Owned(TextBuffer),
}

impl<'a> Text<'a> {
    #[inline]
    pub fn from_latin1(leaves: &'a [u8]) -> Self {
        if encoding_rs::mem::is_ascii(leaves) {
            // SAFETY: ASCII is UTF-8.
            return Self::Borrowed(unsafe { str::from_utf8_unchecked(leaves) });
        }
        let mut bytes = Buffer::filled(leaves.len() + leaves.iter().filter(|leaf| !leaf.is_ascii()).count(), 0);
        let (read, written) = encoding_rs::mem::convert_latin1_to_utf8_partial(leaves, &mut bytes);
        assert_eq!((read, written), (leaves.len(), bytes.len()), "each leaf takes one byte or two");
        Self::Owned(TextBuffer(bytes))
    }

    pub fn into_owned(self) -> TextBuffer {
        match self {
            Self::Borrowed(text) => TextBuffer(Buffer::from_slice(text.as_bytes())),
            Self::Owned(text) => text,
        }
    }
}

impl Deref for Text<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Owned(text) => text,
        }
    }
}
