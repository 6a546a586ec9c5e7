//! [`Spool`]: bytes that wait until all are there, before they go into a file that must not be left
//! half written.
//!
//! A few wait in memory. More go to a file without a name, beside their target or else in the
//! temporary folder. Where neither can be had, they stay in memory, within the heap's limit.

use crate::heap::Buffer;
use crate::process::descriptor::write_all;
use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::fd::AsRawFd;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

const STEP: usize = 1 << 20;

#[derive(Default)]
pub struct Spool {
    /// Where to make the file, until that has been tried.
    folder: Option<PathBuf>,
    /// It holds the first `filed` bytes, and `tail` the rest.
    file: Option<File>,
    filed: u64,
    tail: Buffer<u8>,
}

impl Spool {
    pub fn new(folder: &Path) -> Self {
        Self { folder: Some(folder.into()), ..Self::default() }
    }

    /// What a file holds already.
    pub fn of(file: File) -> io::Result<Self> {
        Ok(Self { filed: file.metadata()?.len(), file: Some(file), ..Self::default() })
    }

    pub fn size(&self) -> u64 {
        self.filed + self.tail.len() as u64
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.tail.extend_from_slice(bytes);
        if self.tail.len() < STEP {
            return Ok(());
        }
        if let Some(folder) = self.folder.take() {
            self.file = tempfile::tempfile_in(folder).or_else(|_| tempfile::tempfile()).ok();
        }
        if let Some(file) = &self.file {
            write_all(file.as_raw_fd(), &self.tail)?;
            self.filed = self.size();
            self.tail.clear();
        }
        Ok(())
    }

    /// Writes some of the bytes at a file's position.
    pub fn copy_to(&self, target: &File, Range { start, end }: Range<u64>) -> io::Result<()> {
        if let Some(file) = &self.file {
            let (mut piece, end) = (vec![0; STEP], end.min(self.filed));
            for at in (start..end).step_by(STEP) {
                let piece = &mut piece[..STEP.min((end - at) as usize)];
                file.read_exact_at(piece, at).and_then(|()| write_all(target.as_raw_fd(), piece))?;
            }
        }
        let [start, end] = [start, end].map(|at| at.saturating_sub(self.filed) as usize);
        write_all(target.as_raw_fd(), &self.tail[start..end])
    }
}
