//! [`Loader`]: the records of a list of files, end to end, as batches.

use super::listing::{Listed, list};
use super::queue::Queue;
use super::tasks::{Begun, Product, Reading, Request, is_parquet, storage, within_the_limit};
use crate::batches::feed::{Feed, heeded};
use crate::batches::{Batch, Batches};
use crate::formats::records::{Column, Format, Reader};
use crate::language::error::Result;
use crate::language::fields::Fields;
use crate::process::progress::Progress;
use crate::system::files;
use std::path::PathBuf;
use std::sync::Arc;

pub struct Loader {
    request: Arc<Request>,
    queue: Queue<Reading>,
    /// The long text that is being read.
    text: Option<(Feed, Begun)>,
    /// The bytes of the arrays that each batch will search.
    searched: usize,
    are_regular: bool,
    has_ended: bool,
    progress: Option<Progress>,
    /// The stored bytes that have been read, apart from those of the long text.
    done: f64,
}

impl Loader {
    /// The folders are listed now, and each file is opened near its turn.
    pub fn new(fields: Fields, paths: Vec<PathBuf>) -> Result<Self> {
        // A wrong pattern or format shows even without a file.
        Reader::new(Format::Table(fields.clone()))?;
        let encoding = fields.encoding.as_deref().map(files::encoding_named).transpose()?;
        let (request, files, queue) = (Arc::new(Request { fields, encoding }), list(paths)?, Queue::new());
        let are_regular = files.iter().all(|file| file.size.is_some());
        let name = if let [file] = &files[..] { file.name() } else { format!("{} files", files.len()) };
        let progress = Progress::new(&name, files.iter().filter_map(|file| file.size).sum());
        queue.put_first(files.into_iter().map(|file| Reading::File(file, request.clone())));
        Ok(Self { request, queue, text: None, searched: 0, are_regular, has_ended: false, progress, done: 0.0 })
    }

    fn begin(&mut self, file: &Listed) -> Result<()> {
        let (source, begun) = self.request.open(file)?;
        if is_parquet(file, &source) {
            let groups = within_the_limit(&begun.name.clone(), || begun.row_groups(storage(file, source)?))?;
            self.queue.put_first(groups.into_iter());
            return Ok(());
        }
        source.keep_open();
        let mut feed = Feed::new(source, self.request.encoding, begun.reader()?);
        feed.heed(self.searched);
        self.text = Some((feed, begun));
        Ok(())
    }

    /// The columns of some more records.
    fn piece(&mut self) -> Result<Option<Vec<Column>>> {
        loop {
            let Some((feed, begun)) = &mut self.text else {
                match self.queue.next()? {
                    Some(Product::Records(columns, share)) => {
                        self.done += share;
                        return Ok(Some(columns));
                    }
                    Some(Product::Left(file)) => self.begin(&file)?,
                    None => return Ok(None),
                }
                continue;
            };
            let Some(columns) = feed.next()? else {
                self.done += feed.position() as f64;
                self.text = None;
                continue;
            };
            let records = columns[0].rows();
            if let Some(columns) = begun.complete(columns, records)? {
                return Ok(Some(columns));
            }
        }
    }
}

impl Batches for Loader {
    fn next_batch(&mut self) -> Result<Option<Batch>> {
        if self.has_ended {
            return Ok(None);
        }
        let (mut batch, mut bytes) = (Batch::default(), 0);
        // A long text cuts its own batches to size, and a pipe must not be waited for.
        while bytes == 0 || (bytes < heeded(self.searched) && self.text.is_none() && self.are_regular) {
            let piece = self.piece()?;
            self.has_ended = piece.is_none();
            let piece = piece.unwrap_or_else(|| self.request.fields.list.iter().map(Column::of).collect());
            bytes += 1 + piece.iter().map(Column::bytes).sum::<usize>();
            batch.add(piece);
            if self.has_ended {
                break;
            }
        }
        let done = self.done as u64 + self.text.as_ref().map_or(0, |(feed, _)| feed.position());
        self.progress.iter_mut().for_each(|progress| progress.reach(done));
        Ok(Some(batch))
    }

    fn is_used_up(&self) -> bool {
        self.has_ended
    }

    fn heed(&mut self, searched_bytes: usize) {
        self.searched = self.searched.max(searched_bytes);
    }

    fn is_regular(&self) -> bool {
        self.are_regular
    }
}
