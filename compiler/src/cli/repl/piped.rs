//! [`Piped`]: reading entries from a pipe or a file. It reads no further than it must, as an entry
//! may read the next lines itself.

use super::is_unfinished;
use crate::Result;
use crate::files::{cannot, decoded};
use std::collections::VecDeque;
use std::io::{self, BufRead, Read};
use std::path::Path;

#[derive(Default)]
pub struct Piped {
    lines: VecDeque<String>,
}

impl Piped {
    /// With its end. It is empty at the end of the input.
    fn line(&mut self) -> Result<String> {
        if self.lines.is_empty() {
            let (mut input, mut bytes) = (io::stdin().lock(), Vec::new());
            let mut read = input.read_until(b'\n', &mut bytes);
            // In UTF-16, that byte need not end a line.
            if matches!(bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) {
                read = read.and_then(|_| input.read_to_end(&mut bytes));
            }
            read.map_err(|error| cannot("read", Path::new("standard input"), &error))?;
            self.lines.extend(decoded(&bytes, "standard input")?.split_inclusive('\n').map(String::from));
        }
        Ok(self.lines.pop_front().unwrap_or_default())
    }

    /// `None` at the end of the input.
    pub fn read(&mut self) -> Result<Option<String>> {
        let mut entry = String::new();
        loop {
            let line = self.line()?;
            // A long definition is not read again for each of its lines.
            let cannot_finish = !entry.is_empty() && !line.contains(['∇', '}', ':', '`']);
            entry += &line;
            if line.is_empty() || !(cannot_finish || is_unfinished(&entry)) {
                return Ok((!entry.is_empty()).then_some(entry));
            }
        }
    }
}
