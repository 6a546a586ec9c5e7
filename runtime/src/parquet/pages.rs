//! [`Pages`]: the pages of one column of a row group, unpacked.
//!
//! The `parquet` crate parses the headers and checks the checksums. It is told that nothing is
//! compressed, so that a page is unpacked here, into memory that counts towards the heap's limit.

use super::encodings::{take, take_counted, zigzag};
use super::fault::{Fault, Read, damaged, parsing};
use super::storage::{Storage, room};
use crate::heap::Buffer;
use bytes::Bytes;
use parquet::basic::{Compression, Encoding};
use parquet::column::page::{self, PageReader};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;
use std::io::{self, BufRead, BufReader};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Most headers are shorter.
const HEADER: usize = 512;
/// In Thrift: the next field of a structure, which is an integer of 32 bits.
pub const NEXT_INTEGER: u8 = 0x15;

struct Owned(Buffer<u8>);

impl AsRef<[u8]> for Owned {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

pub fn shared(bytes: Buffer<u8>) -> Bytes {
    Bytes::from_owner(Owned(bytes))
}

/// A file from some place on.
struct Rest(Arc<Storage>, u64);

impl io::Read for Rest {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let len = into.len().min(self.0.size().saturating_sub(self.1) as usize);
        into[..len].copy_from_slice(&self.0.read(self.1, len)?);
        self.1 += len as u64;
        Ok(len)
    }
}

struct Chunk {
    storage: Arc<Storage>,
    /// The length that the last header gives its page when unpacked. The crate does not pass it on.
    unpacked: AtomicUsize,
}

/// A header starts with the page's type and that length.
fn unpacked_len(mut header: &[u8]) -> Option<usize> {
    let mut integer = || (take(&mut header, 1).ok()? == [NEXT_INTEGER]).then(|| zigzag(&mut header).ok())?;
    integer().and_then(|_| usize::try_from(i32::try_from(integer()?).ok()?).ok())
}

impl Length for Chunk {
    fn len(&self) -> u64 {
        self.storage.size()
    }
}

impl ChunkReader for Chunk {
    type T = BufReader<Rest>;

    fn get_read(&self, start: u64) -> parquet::errors::Result<Self::T> {
        let mut header = BufReader::with_capacity(HEADER, Rest(self.storage.clone(), start));
        let len = unpacked_len(header.fill_buf()?).ok_or_else(|| io::Error::other("a page has no header"))?;
        self.unpacked.store(len, Relaxed);
        Ok(header)
    }

    fn get_bytes(&self, start: u64, len: usize) -> parquet::errors::Result<Bytes> {
        Ok(shared(self.storage.read(start, len)?))
    }
}

/// The blocks of Hadoop's LZ4, each after its two lengths. Gives none if the bytes are not that.
fn hadoop_blocks(mut packed: &[u8], out: &mut [u8]) -> Option<usize> {
    let mut filled = 0;
    while !packed.is_empty() {
        let mut length = || Some(u32::from_be_bytes(*packed.split_off(..4)?.first_chunk()?) as usize);
        let (len, packed_len) = (length()?, length()?);
        let block = out.get_mut(filled..filled + len)?;
        filled += lz4_flex::decompress_into(packed.split_off(..packed_len)?, block).ok()?;
    }
    Some(filled)
}

/// Fills the room, and gives more than its length if the stream goes on.
fn fill(mut stream: impl io::Read, out: &mut [u8]) -> Read<usize> {
    stream.read_exact(out).and_then(|()| Ok(out.len() + stream.read(&mut [0])?)).map_err(damaged)
}

fn unpack(codec: Compression, packed: Bytes, len: usize) -> Read<Bytes> {
    if codec == Compression::UNCOMPRESSED {
        return Ok(packed);
    }
    let mut out = room(len);
    let filled = match codec {
        _ if len == 0 => 0,
        Compression::SNAPPY => snap::raw::Decoder::new().decompress(&packed, &mut out).map_err(damaged)?,
        Compression::ZSTD(_) => zstd::bulk::decompress_to_buffer(&packed, &mut out).map_err(damaged)?,
        Compression::GZIP(_) => fill(flate2::bufread::MultiGzDecoder::new(&*packed), &mut out)?,
        Compression::BROTLI(_) => fill(brotli_decompressor::Decompressor::new(&*packed, 64 << 10), &mut out)?,
        // Writers have given this name both to Hadoop's blocks and to a bare one.
        Compression::LZ4 if let Some(filled) = hadoop_blocks(&packed, &mut out) => filled,
        Compression::LZ4 | Compression::LZ4_RAW => lz4_flex::decompress_into(&packed, &mut out).map_err(damaged)?,
        _ => return Err(Fault::Unread(format!("the codec {codec}"))),
    };
    if filled == len { Ok(shared(out)) } else { Err(damaged("a page does not unpack to its stated length")) }
}

pub struct Page {
    /// Of its entries, of which a null and an empty list are one each.
    pub count: usize,
    /// The levels of repetition and of definition, in the hybrid encoding. A dictionary has none.
    pub levels: Option<[Bytes; 2]>,
    pub encoding: Encoding,
    pub values: Bytes,
}

pub struct Pages {
    reader: SerializedPageReader<Chunk>,
    chunk: Arc<Chunk>,
    codec: Compression,
    /// Whether the column has levels of repetition, and of definition.
    has_levels: [bool; 2],
}

impl Pages {
    pub fn new(storage: Arc<Storage>, column: &ColumnChunkMetaData) -> Read<Self> {
        if column.file_path().is_some_and(|path| !path.is_empty()) {
            return Err(Fault::Unread("columns that lie in other files".into()));
        }
        // Some writers give 0 for the place of a dictionary that is not there, and old ones too small a length.
        let (dictionary, rest) = (column.dictionary_page_offset().filter(|&place| place > 0), storage.size() as i64);
        let chunk = Arc::new(Chunk { storage, unpacked: AtomicUsize::new(0) });
        let reader = parsing(|| {
            let stored = column.clone().into_builder().set_compression(Compression::UNCOMPRESSED);
            let stored = stored.set_dictionary_page_offset(dictionary).set_total_compressed_size(rest).build()?;
            SerializedPageReader::new(chunk.clone(), &stored, 0, None)
        })?;
        let has_levels = [column.column_descr().max_rep_level() > 0, column.column_descr().max_def_level() > 0];
        Ok(Self { reader, chunk, codec: column.compression(), has_levels })
    }

    /// The caller knows from the column's count of entries that there is another.
    pub fn next(&mut self) -> Read<Page> {
        let page = parsing(|| self.reader.get_next_page())?.ok_or_else(|| damaged("a column lacks a page"))?;
        let (count, encoding, len) = (page.num_values() as usize, page.encoding(), self.chunk.unpacked.load(Relaxed));
        let (levels, values) = match page {
            page::Page::DictionaryPage { buf, .. } => (None, unpack(self.codec, buf, len)?),
            page::Page::DataPage { buf, rep_level_encoding, def_level_encoding, .. } => {
                let all = unpack(self.codec, buf, len)?;
                let mut rest = &all[..];
                let mut levels = |are_there, encoding| match (are_there, encoding) {
                    (false, _) => Ok(Bytes::new()),
                    (true, Encoding::RLE) => take_counted(&mut rest).map(|levels| all.slice_ref(levels)),
                    _ => Err(Fault::Unread(format!("levels in the encoding {encoding}"))),
                };
                let repetitions = levels(self.has_levels[0], rep_level_encoding)?;
                (Some([repetitions, levels(self.has_levels[1], def_level_encoding)?]), all.slice_ref(rest))
            }
            page::Page::DataPageV2 { buf, rep_levels_byte_len, def_levels_byte_len, is_compressed, .. } => {
                let mut rest = &buf[..];
                let mut levels = |len: u32| take(&mut rest, len as usize).map(|levels| buf.slice_ref(levels));
                let levels = [levels(rep_levels_byte_len)?, levels(def_levels_byte_len)?];
                let codec = if is_compressed { self.codec } else { Compression::UNCOMPRESSED };
                (Some(levels), unpack(codec, buf.slice_ref(rest), len.saturating_sub(buf.len() - rest.len()))?)
            }
        };
        Ok(Page { count, levels, encoding, values })
    }
}
