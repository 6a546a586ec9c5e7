//! [`Storage`]: the bytes of a Parquet file, which several threads read at once, and its footer.

use super::fault::{Fault, Read, damaged, parsing};
use crate::heap::Buffer;
use corosensei::stack::DefaultStack;
use parquet::file::metadata::{
    FooterTail, ParquetMetaData, ParquetMetaDataOptions, ParquetMetaDataReader, ParquetStatisticsPolicy,
};
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;

/// With more groups around a column, a walk of the schema could outgrow a thread's stack.
const MAX_DEPTH: usize = 250;
/// The footer's parser recurs for each group of the schema. It needs less stack than this for each byte.
const STACK_FOR_A_BYTE: usize = 256;
const MAX_STACK: usize = 256 << 20;

pub enum Storage {
    /// With its length.
    Disk(File, u64),
    /// What a pipe has given.
    Memory(Buffer<u8>),
}

fn is_deeper(group: &parquet::schema::types::Type, depth: usize) -> bool {
    group.is_group() && (depth == 0 || group.get_fields().iter().any(|field| is_deeper(field, depth - 1)))
}

impl Storage {
    pub fn size(&self) -> u64 {
        match self {
            Self::Disk(_, size) => *size,
            Self::Memory(bytes) => bytes.len() as u64,
        }
    }

    pub fn read(&self, start: u64, len: usize) -> io::Result<Buffer<u8>> {
        if start.saturating_add(len as u64) > self.size() {
            return Err(io::Error::other("a part lies past the file's end"));
        }
        match self {
            Self::Memory(bytes) => Ok(Buffer::from_slice(&bytes[start as usize..][..len])),
            Self::Disk(file, _) => {
                let mut bytes = room(len);
                file.read_exact_at(&mut bytes, start).map(|()| bytes)
            }
        }
    }

    pub fn footer(&self) -> Read<ParquetMetaData> {
        self.footer_with(ParquetStatisticsPolicy::SkipAll)
    }

    pub fn footer_with(&self, statistics: ParquetStatisticsPolicy) -> Read<ParquetMetaData> {
        let no_footer = || damaged("it does not end with a footer");
        let end = self.size().checked_sub(8).ok_or_else(no_footer)?;
        let tail = self.read(end, 8).map_err(damaged)?;
        let tail = tail.first_chunk().and_then(|tail| FooterTail::try_new(tail).ok()).ok_or_else(no_footer)?;
        if tail.is_encrypted_footer() {
            return Err(Fault::Unread("encryption".into()));
        }
        let len = tail.metadata_length();
        let footer = self.read(end.checked_sub(len as u64).ok_or_else(no_footer)?, len).map_err(damaged)?;
        let options = ParquetMetaDataOptions::new()
            .with_column_stats_policy(statistics)
            .with_size_stats_policy(ParquetStatisticsPolicy::SkipAll)
            .with_encoding_stats_policy(ParquetStatisticsPolicy::SkipAll);
        let stack = DefaultStack::new(((1 << 20) + STACK_FOR_A_BYTE * len).min(MAX_STACK)).map_err(damaged)?;
        corosensei::on_stack(stack, || {
            let parsed = parsing(|| ParquetMetaDataReader::decode_metadata_with_options(&footer, Some(&options)))?;
            if is_deeper(parsed.file_metadata().schema(), MAX_DEPTH) {
                return Err(Fault::Unread(format!("a schema of more than {MAX_DEPTH} levels")));
            }
            Ok(parsed)
        })
    }
}

/// So many bytes, which are about to be written over.
pub fn room(len: usize) -> Buffer<u8> {
    let mut bytes = Buffer::with_capacity(len);
    // SAFETY: there is room, and the heap's memory is always initialised.
    unsafe { bytes.set_len(len) };
    bytes
}
